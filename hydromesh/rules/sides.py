"""The sides that a ship's rules heel a hull toward."""

from collections.abc import Callable

import numpy as np

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.message import Message
from hydromesh.statics.solver.equilibrium import principal_gm, weakest_bearing


def sides(load_cases: LoadCases) -> Callable[[int], list[float] | None]:
    """For a case: abeam; the ends too with no long axis; and its weak axis if that is another.

    None, for all round, where the plan has no axes at all.
    """
    axes = load_cases.design.hull.axes
    turns = (90, 270) if axes.form == "long" else (90, 270, 0, 180)
    abeam = [(axes.forward + turn) % 360 for turn in turns]

    def of_case(case: int) -> list[float] | None:
        if axes.form == "round":
            return None
        pose = load_cases.gm_poses[case : case + 1]
        tried = load_cases.gm(np.full(len(abeam), case), abeam).min()
        if not 0 < principal_gm(pose)[0][0, 0] < 0.99 * tried:
            return abeam
        weakest = float(weakest_bearing(pose)[0])
        return [*abeam, weakest, weakest + 180]

    return of_case


def side_notes(load_cases: LoadCases) -> list[str]:
    """Say so where the sides are not simply starboard and port."""
    if load_cases.design.hull.axes.form != "long":
        return [Message("The plan has no long axis, so the ship rules heel it every way.")]
    if any(len(it or ()) > 2 for it in map(sides(load_cases), range(len(load_cases)))):
        return [Message("The hull is not weakest abeam, so the ship rules heel it that way too.")]
    return []
