"""Outlines of meshes laid one over another, each by the quickest way for its detail."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats, Mesh, blocks, concatenate
from hydromesh.geometry.planar.detailed_silhouette import DetailedOutliner
from hydromesh.geometry.planar.panels import with_whole_panels
from hydromesh.geometry.planar.region import boundaries
from hydromesh.geometry.planar.silhouette import FEW_EDGES, Outliner

_VIEWS_AT_ONCE = 64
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

    def outlines(self, frames: Floats) -> Iterator[list[Floats]]:
        """For each orthonormal (u, v): of the first mesh, of the first two, and so on.

        They are anticlockwise, as (edge, end, axis).
        """
        for block in blocks(len(frames), _VIEWS_AT_ONCE):
            some = frames[block]
            # np.cross would take longer than a view.
            rows = some.reshape(-1, 6).tolist()
            sights = np.array(
                [(b * f - c * e, c * d - a * f, a * e - b * d) for a, b, c, d, e, f in rows]
            )
            views = zip(*(it.regions(some, sights) for it in self._plain), strict=True)
            plain = iter(boundaries([region for view in views for region in accumulate(view)]))
            for u, v in some:
                yield [*islice(plain, len(self._plain)), *(it.edges(u, v) for it in self._detailed)]
