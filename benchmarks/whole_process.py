"""Whole commands against `python -c "import numpy"`: python -m benchmarks.whole_process"""

import compileall
import os
import tempfile
from functools import partial
from pathlib import Path

import hydromesh as hm
from benchmarks.timing import best_in_turns, process, show

FIXTURES = Path(__file__).parents[1] / "fixtures"
FLOATS = FIXTURES / "three_floats" / "design.toml"
# The jobs whose yardstick is a `check`, and not the import.
AGAINST = {
    "strength, the worst waves": "check",
    "size of the tubes": "check of the tubes",
    "size of the drums": "check of the drums",
}


def commands(folder):
    tubes, drums, pdf = (Path(folder, it) for it in ("tubes.toml", "drums.toml", "a.pdf"))
    for path in (tubes, drums):
        process("-m", "hydromesh", "init", path, "--template", path.stem)
    return {
        "--help": ["--help"],
        "check": ["check", FLOATS],
        "check, PDF": ["check", FLOATS, "--report", pdf],
        "check, PDF with no owner's page": ["check", FLOATS, "--report", pdf, "--no-owner-page"],
        "limits": ["limits", FLOATS],
        "strength, the worst waves": ["strength", FLOATS, "--wave", 0.4],
        "check of the tubes": ["check", tubes],
        "size of the tubes": ["size", tubes, "--vary", "diameter=0.6:1.8"],
        "check of the drums": ["check", drums],
        "size of the drums": ["size", drums, "--vary", "drums=4:60:2"],
    }


def main():
    os.environ["HYDROMESH_KERNEL"] = "numpy"  # as in the default install
    compileall.compile_dir(FIXTURES.parent / "hydromesh", quiet=1)  # as pip does on installing
    with tempfile.TemporaryDirectory() as folder:
        jobs = {"import numpy": partial(process, "-c", "import numpy")}
        jobs |= {
            key: partial(process, "-m", "hydromesh", *it) for key, it in commands(folder).items()
        }
        jobs["read_design and check, again"] = lambda: hm.check(hm.read_design(FLOATS))
        times = best_in_turns(jobs, 2)
    for label, seconds in times.items():
        other = AGAINST.get(label, "import numpy")
        show(label, seconds, f"{seconds / times[other]:.1f} × {other}")


if __name__ == "__main__":
    main()
