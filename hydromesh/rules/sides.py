"""The sides that a ship's rules heel a hull toward."""

import numpy as np

from hydromesh.analysis.load_cases import Study
from hydromesh.message import Phrase
from hydromesh.statics.solver.equilibrium import principal_gm, weakest_bearing


def sides(study: Study) -> tuple[float, ...]:
    """Starboard and port; and the ends too, where the hull is drawn broader than it is long."""
    length, breadth, _ = study.design.hull.mesh.size
    return (90.0, 270.0, 0.0, 180.0) if breadth > length * (1 + 1e-9) else (90.0, 270.0)


def side_notes(study: Study) -> list[str]:
    """Say so where the sides are not simply the weakest way to heel."""
    notes: list[str] = []
    if len(sides(study)) > 2:
        text = Phrase(
            "The hull is broader than it is long, so the ship rules also heel it by the bow "
            "and by the stern."
        )
        notes.append(text)
    case = np.arange(len(study))
    tried = np.min([study.gm(case, np.full(len(case), it)) for it in sides(study)], axis=0)
    least = principal_gm(study.gm_poses)[0][:, 0]
    if (is_weaker := (least > 0) & (least < 0.95 * tried)).any():
        text = Phrase(
            "The hull is weakest toward {bearing:.0f}°, but the ship rules heel it to its sides "
            "only. If it is drawn askew, turn it to lie along x.",
            bearing=float(weakest_bearing(study.gm_poses)[is_weaker][0]),
        )
        notes.append(text)
    return notes
