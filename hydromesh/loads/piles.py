"""How piles with sliding guides share the wind's force and its turning moment."""

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats


def pile_forces(guides: Floats, force: Floats, at: Floats) -> Floats:
    """The size of the force on each, as equal springs share it. All are in plan.

    `guides` has a row for each pile; `force` and `at` have one for each load, as the result has.
    One pile alone takes the whole force, and the hull swings round it.
    """
    middle = guides.mean(axis=0)
    arms, lever = guides - middle, at - middle
    turning = lever[:, 0] * force[:, 1] - lever[:, 1] * force[:, 0]
    across = arms[:, ::-1] * (-1, 1) / max(float((arms**2).sum()), 1e-12)
    return np.linalg.norm(force[:, None] / len(guides) + turning[:, None, None] * across, axis=2)
