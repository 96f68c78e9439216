"""Outlines of meshes laid one over another, each by the quickest way for its detail."""

from collections.abc import Sequence

from hydromesh.geometry.mesh.triangle_mesh import Floats, Mesh, concatenate
from hydromesh.geometry.planar.detailed_silhouette import DetailedOutliner
from hydromesh.geometry.planar.panels import with_whole_panels
from hydromesh.geometry.planar.region import boundary_edges
from hydromesh.geometry.planar.silhouette import FEW_EDGES, Outliner

_DETAILED = 2 * FEW_EDGES
_MOST_IN_FLOATS = 40_000
_ROUND = 60  # edges to a piece, which a drum has and furniture has not


def _is_detailed(outliner: Outliner) -> bool:
    edges = outliner.edges_to_fill()
    return edges > _DETAILED and (edges > _MOST_IN_FLOATS or edges < _ROUND * outliner.piece_count)


class Layers:
    """Meshes prepared to be seen from many directions."""

    def __init__(self, meshes: Sequence[Mesh]) -> None:
        self._plain: list[Outliner] = []
        self._detailed: list[DetailedOutliner] = []
        so_far = []
        for mesh in meshes:
            outliner = Outliner(mesh)
            so_far.append(mesh)
            if _is_detailed(outliner):
                so_far[-1] = with_whole_panels(mesh)
                outliner = Outliner(so_far[-1])
            if self._detailed or _is_detailed(outliner):
                self._detailed.append(DetailedOutliner(concatenate(so_far)))
            else:
                self._plain.append(outliner)

    def outlines(self, u: Floats, v: Floats) -> list[Floats]:
        """Of the first mesh, of the first two, and so on: anticlockwise, as (edge, end, axis)."""
        found, covered = [], None
        for outliner in self._plain:
            region = outliner.region(u, v)
            covered = region if covered is None else covered + region
            found.append(boundary_edges(covered))
        return found + [outliner.edges(u, v) for outliner in self._detailed]
