"""The shape of a MESH at its smoothing level. The file holds only the unsmoothed cage."""

from typing import Any

import numpy as np

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.geometry.mesh.subdivision import subdivide
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message


def smoothed(
    entity: Any, points: Floats, faces: list[list[int]], place: str, notes: list[str]
) -> Floats:
    """Quadrilaterals, shape (n, 4, 3)."""
    levels = entity.dxf.subdivision_levels
    most = sum(map(len, faces)) * 4 ** min(levels, 20)
    advice = "Lower its smoothness with MESHSMOOTHLESS."
    input_limits.require_within(
        most, input_limits.TRIANGLES, "triangles after smoothing", place, advice
    )

    edges = np.array(entity.edges.values, dtype=np.int64).reshape(-1, 2)
    creases = np.array(entity.creases, dtype=float)
    if len(creases) != len(edges) and creases.any():
        raise ValueError(f"it has {len(creases)} creases for {len(edges)} edges")
    if (creases != np.round(creases)).any():
        raise InputError(
            f"{place} has creases between two smoothing levels, which cannot be read. "
            "In AutoCAD, set them to Always, or turn the mesh into a solid with CONVTOSOLID."
        )
    # A crease holds up to the level that it names; -1 is "Always".
    sharp = {
        (int(a), int(b)): levels if crease < 0 else min(crease, levels)
        for (a, b), crease in zip(edges, creases, strict=False)
        if crease
    }
    notes.append(
        Message(
            "The MESH {handle} was smoothed to its level {level} by Catmull-Clark subdivision. "
            "AutoCAD's own facets may differ slightly.",
            handle=entity.dxf.handle,
            level=levels,
        )
    )
    return subdivide(points, faces, sharp, levels)
