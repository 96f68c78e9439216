"""What one change costs in the workbench, beside a bare check of the three-float example."""

import itertools
from pathlib import Path

import hydromesh as hm
from benchmarks.timing import best_in_turns, show
from hydromesh.web.bench.state import Bench

DESIGN = Path(__file__).parents[1] / "fixtures" / "three_floats" / "design.toml"


def main():
    bench, design, counts = Bench.at(DESIGN), hm.read_design(DESIGN), itertools.cycle([5, 6, 7])

    def change(is_done):
        bench.document.set((("people", "count"), next(counts)))  # it is never saved
        bench.wake()
        while not is_done():
            bench.step()

    jobs = {
        "check alone": lambda: hm.check(design.with_parameters()),
        "a change, to the pose and the GZ curve": lambda: change(lambda: not bench.is_pose_stale),
        "a change, to the verdict": lambda: change(lambda: not bench.is_stale),
    }
    times = best_in_turns(jobs, 3)
    for label, seconds in times.items():
        show(label, seconds, f"{seconds / times['check alone']:.2f} × check")


if __name__ == "__main__":
    main()
