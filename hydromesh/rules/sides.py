"""The sides that a ship's rules heel a hull toward."""

import numpy as np

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.message import Message
from hydromesh.statics.solver.equilibrium import principal_gm, weakest_bearing


def sides(load_cases: LoadCases) -> tuple[float, ...]:
    """Starboard and port; and the ends too, where the hull is drawn broader than it is long."""
    length, breadth, _ = load_cases.design.hull.mesh.size
    return (90.0, 270.0, 0.0, 180.0) if breadth > length * (1 + 1e-9) else (90.0, 270.0)


def side_notes(load_cases: LoadCases) -> list[str]:
    """Say so where the sides are not simply the weakest way to heel."""
    notes: list[str] = []
    if len(sides(load_cases)) > 2:
        text = Message(
            "The hull is broader than it is long, so the ship rules also heel it by the bow "
            "and by the stern."
        )
        notes.append(text)
    case = np.arange(len(load_cases))
    tried = np.min(
        [load_cases.gm(case, np.full(len(case), it)) for it in sides(load_cases)], axis=0
    )
    least = principal_gm(load_cases.gm_poses)[0][:, 0]
    if (is_weaker := (least > 0) & (least < 0.95 * tried)).any():
        text = Message(
            "The hull is weakest toward {bearing:.0f}°, but the ship rules heel it to its sides "
            "only. If it is drawn askew, turn it to lie along x.",
            bearing=float(weakest_bearing(load_cases.gm_poses)[is_weaker][0]),
        )
        notes.append(text)
    return notes
