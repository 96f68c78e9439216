"""Outlines of meshes laid one over another, each by the quickest way for its detail."""

from collections.abc import Iterator, Sequence

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats, Mesh, blocks, concatenate
from hydromesh.geometry.planar.detailed_silhouette import DetailedOutliner
from hydromesh.geometry.planar.panels import with_whole_panels
from hydromesh.geometry.planar.region import Region, boundaries
from hydromesh.geometry.planar.silhouette import FEW_EDGES, Outliner

_VIEWS_AT_ONCE = 64
_MOST_EDGES = 8000  # in view, at one to a face: there both ways take about as long
_EDGES_TO_A_FACE = 0.55  # a leaf has 3, a box 0.5, and a round bar 0.3


def _is_loose(outliner: Outliner) -> bool:
    """Whether most faces in view add edges, as in foliage, whose crossings are too many to fill."""
    if len(outliner.contours.oblique_edges) <= 2 * FEW_EDGES:
        return False
    frame = np.array([(0.8, 0.6, 0.0), (-0.006, 0.008, 1.0), (0.6, -0.8, 0.01)])
    contours, shown = outliner.contours, outliner.screened(frame)[1]
    edges = len(contours.of_clusters(shown, frame[2])[0])
    share = edges / max(int(contours.clusters.counts[shown].sum()), 1)
    return share > _EDGES_TO_A_FACE and edges * share > _MOST_EDGES


class Layers:
    """Meshes prepared to be seen from many directions."""

    def __init__(self, meshes: Sequence[Mesh]) -> None:
        self._plain: list[Outliner] = []
        self._detailed: list[DetailedOutliner] = []
        so_far = []
        for mesh in meshes:
            outliner = Outliner(mesh)
            so_far.append(mesh)
            if len(outliner.contours.oblique_edges) > 2 * FEW_EDGES:
                so_far[-1] = with_whole_panels(mesh, outliner.contours.has_border)
                if so_far[-1] is not mesh:
                    outliner = Outliner(so_far[-1])
            if self._detailed or _is_loose(outliner):
                self._detailed.append(DetailedOutliner(concatenate(so_far)))
            else:
                self._plain.append(outliner)

    def outlines(self, frames: Floats) -> Iterator[list[Floats]]:
        """For each orthonormal (u, v, u × v): of the first mesh, of the first two, and so on.

        They are anticlockwise, as (edge, end, axis).
        """
        for block in blocks(len(frames), _VIEWS_AT_ONCE):
            some = frames[block]
            regions: list[Region | None] = [None] * len(some)
            for outliner in self._plain:
                regions += list(outliner.regions(some, regions[-len(some) :]))
            plain = boundaries(regions[len(some) :])
            for i, (u, v, _) in enumerate(some):
                yield plain[i :: len(some)] + [it.edges(u, v) for it in self._detailed]
