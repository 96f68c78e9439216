"""The refusal of a surface that cannot be closed without guessing."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.geometry.repair.hole_filling import loop_area


class OpenMeshError(InputError):
    """Carries what was read, in metres, so that it can be drawn with its open edges marked."""

    def __init__(self, message: str, triangles: Floats, open_edges: Floats) -> None:
        super().__init__(message)
        self.triangles = triangles  # shape (n, 3, 3)
        self.open_edges = open_edges  # shape (k, 2, 3)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.triangles, self.open_edges)


def point_text(point: Floats) -> str:
    return "({:.3f}, {:.3f}, {:.3f}) m".format(*(point.round(3) + 0.0))


def describe_openings(openings: Sequence[Floats], bounds: Floats) -> str:
    """Where the largest opening is, how large, and what to do. Each is a loop of corners."""
    areas = [float(np.linalg.norm(loop_area(corners))) for corners in openings]
    largest = openings[int(np.argmax(areas))]
    normal, extent = np.abs(loop_area(largest)), bounds[1] - bounds[0]
    count = "a hole" if len(openings) == 1 else f"{len(openings):,} holes, the largest"
    advice = "Close it in the CAD program, or join its patches into one solid, and export it again."
    if normal[1] > 0.3 * extent[0] * extent[2] and normal[1] > normal[0]:
        advice += " It looks like a half hull: if so, give mirror (--mirror)."
    if normal.max() > 0.3 * extent.prod() / max(extent[normal.argmax()], 1e-300):
        advice += " If the opening is the deck, give axes so that it faces up."
    return f"is open: it has {count} of {max(areas):.3g} m², {_where(largest)}. {advice}"


def describe_patches(corners: Floats, area: float) -> str:
    return (
        f"is open: {area:.3g} m² of loose patches form no closed shell, {_where(corners)}. In "
        "the CAD program, delete them or join them into one solid, and export it again."
    )


def _where(corners: Floats) -> str:
    low, high = corners.min(axis=0), corners.max(axis=0)
    size = " × ".join(f"{extent:.3g}" for extent in (high - low).round(6))
    return f"spanning {size} m around {point_text((low + high) / 2)}"
