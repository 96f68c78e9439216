"""How far facets stray from the curved faces, measured by the true normals at their corners."""

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats

_POLE = 0.5  # the cosine between a facet and a normal, below which that normal is undefined


def faceting_error(triangles: Floats, normals: Floats) -> tuple[float, float]:
    """The greatest gap at the middle of an edge, and the volume between facets and faces.

    An arc stands off its chord by an eighth of the chord times the change of the normal along it.
    Gaps on both sides are added, so the volume errs on the large side.
    """
    edges = np.roll(triangles, -1, axis=1) - triangles
    facing = np.cross(edges[:, 0], edges[:, 1])
    areas = np.linalg.norm(facing, axis=1) / 2
    sound = np.abs(np.einsum("fck,fk->fc", normals, facing)) > _POLE * 2 * areas[:, None]
    gaps = np.einsum("fck,fck->fc", np.roll(normals, -1, axis=1) - normals, edges) / 8
    gaps *= sound & np.roll(sound, -1, axis=1)
    return float(np.abs(gaps).max(initial=0)), float(areas @ np.abs(gaps.mean(axis=1)))
