"""`check` with a PDF against `python -c "import numpy"`: python -m benchmarks.report"""

import compileall
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import best_in_turns, process, show

DESIGN = Path(__file__).parents[1] / "fixtures" / "three_floats" / "design.toml"


def main():
    # As pip does on installing.
    compileall.compile_dir(DESIGN.parents[2] / "hydromesh", quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        check = partial(process, "-m", "hydromesh", "check", DESIGN)
        report = partial(check, "--report", Path(folder, "report.pdf"))
        jobs = {
            "import numpy": partial(process, "-c", "import numpy"),
            "check": check,
            "with a PDF, but no owner's page": partial(report, "--no-owner-page"),
            "with a PDF (target: 50 ×)": report,
        }
        times = best_in_turns(jobs, 2)
    for label, seconds in times.items():
        show(label, seconds, f"{seconds / times['import numpy']:.1f} ×")


if __name__ == "__main__":
    main()
