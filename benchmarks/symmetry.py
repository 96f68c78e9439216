"""The properties of tests/rules/test_symmetry.py, one change at a time, on more houses:
python -m benchmarks.symmetry [COUNT] [FIRST SEED]
"""

import sys

import numpy as np

from tests.rules.random_designs import (
    differences,
    gains,
    random_house,
    redrawn,
    verdict_of,
    worsened,
)


def faults(seed):
    house, rng = random_house(seed), np.random.default_rng(seed)
    verdict = verdict_of(house)
    found = {name: differences(verdict, verdict_of(it)) for name, it in redrawn(house, rng).items()}
    found |= {name: gains(verdict, verdict_of(it)) for name, it in worsened(house, rng).items()}
    return {name: it for name, it in found.items() if it}


def main():
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 15
    first, is_sound = int(sys.argv[2]) if len(sys.argv) > 2 else 0, True
    for seed in range(first, first + count):
        found = faults(seed)
        print(f"{seed}: {found or 'no fault'}", flush=True)
        is_sound &= not found
    sys.exit(not is_sound)


if __name__ == "__main__":
    main()
