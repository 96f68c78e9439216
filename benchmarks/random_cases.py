"""The solver against manifold3d on random cases: python -m benchmarks.random_cases [COUNT]"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.statics.solver.random_cases import Refusal, curve_error, random_case, rest_error


def outcomes(seed):
    case = random_case(seed)
    return curve_error(case), rest_error(case)


def summarise(title, found):
    """Print the outcomes, and say whether every answer and every refusal was right."""
    errors = {seed: it for seed, it in enumerate(found) if not isinstance(it, Refusal)}
    refusals = {seed: it for seed, it in enumerate(found) if isinstance(it, Refusal)}
    wrong = [seed for seed, error in errors.items() if not error < 1e-6]
    print(f"{title}: {len(errors)} answered, within {max(errors.values()):.1e} breadths")
    for kind, times in Counter(it.kind for it in refusals.values()).items():
        doubted = [seed for seed, it in refusals.items() if it == (kind, False)]
        print(f"  {times} refused: {kind}; seeds that manifold3d doubts: {doubted or 'none'}")
    print(f"  seeds off by 1e-6 breadths or more: {wrong or 'none'}")
    return not wrong and all(it.confirmed for it in refusals.values())


def main():
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 400
    with ProcessPoolExecutor() as pool:
        levers, rests = zip(*pool.map(outcomes, range(count), chunksize=10), strict=True)
    sys.exit(not all([summarise("GZ", levers), summarise("Floating position", rests)]))


if __name__ == "__main__":
    main()
