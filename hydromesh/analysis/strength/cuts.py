"""Where the hull is cut."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.design.items import MassItem
from hydromesh.geometry.clipping.slabs import slice_triangles
from hydromesh.geometry.hull.model import Hull
from hydromesh.geometry.mesh.topology import split_shells
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.statics.solver.pose import direction

_INTERVALS = 20
_BEAM = 0.1  # of the largest part's volume: a smaller part fills no gap
_HEAVY = 0.05  # of all the weight: shear steps at such a point mass, and bending peaks


@dataclass(frozen=True, eq=False)
class Cuts:
    """Parallel planes through the body."""

    axis: str  # "x" or "y": the drawing's axis that is nearest to their normal
    normal: Floats
    at: Floats  # as they are told
    planes: Floats  # along the normal, from the hull's centre
    gaps: Floats  # rows of (from, to) along it, in which there is no float

    def is_in_a_gap(self, index: int) -> bool:
        low, high = (self.gaps - self.planes[index]).T
        return bool(((low < 1e-6) & (high > -1e-6)).any())


def given_cuts(hull: Hull, axis: str, at: Floats, level: float | None = None) -> Cuts:
    """Square to an axis of the drawing. The water is at `level` above the hull's centre."""
    normal = np.eye(3)["xy".index(axis)]
    return Cuts(axis, normal, at, at - hull.mesh.centre @ normal, gaps_along(hull, normal, level))


def default_cuts(hull: Hull, masses: Sequence[MassItem], level: float | None = None) -> list[Cuts]:
    """Along the hull's length, and through each gap between floats, in its own axes.

    A place counts so that the middle of the plan keeps its coordinate in the drawing.
    """
    askew, found = (hull.axes.forward + 45) % 90 - 45, []
    heavy = _HEAVY * sum(it.mass for it in masses)
    for index, axis in enumerate("xy"):
        normal = direction(np.radians(askew - 90 * index)).round(15)
        gaps, places = gaps_along(hull, normal, level), list[float]()
        middle = (hull.axes.middle - hull.mesh.centre) @ normal
        if abs(normal @ hull.axes.turn[0]) > 0.5 or (hull.axes.form != "long" and not len(gaps)):
            reach = hull.axes.extent(askew - 90 * index) / 2
            places += np.linspace(middle - reach, middle + reach, _INTERVALS + 1).tolist()
        # Shear is greatest where a beam leaves a float, and bending may be over an inner one.
        places += [*gaps.ravel(), *gaps.mean(axis=1), *(gaps[:-1, 1] + gaps[1:, 0]) / 2]
        if not places:
            continue
        for item in masses:
            if abs(item.mass) > heavy and is_point(item, normal):
                place = float((item.at - hull.mesh.centre) @ normal)
                places += [place - 1e-3, place + 1e-3]
        at = np.unique(np.round(np.array(places) - middle + hull.axes.middle[index], 7)) + 0.0
        found.append(Cuts(axis, normal, at, at - hull.axes.middle[index] + middle, gaps))
    return found


def kinds_of(cuts: Sequence[Cuts]) -> Floats:
    """A number for each set's shear, bending and torque in turn, repeated for each of its cuts."""
    counts = np.repeat([len(it.planes) for it in cuts], 3)
    return np.repeat(np.arange(len(counts), dtype=float), counts)


def is_point(item: MassItem, normal: Floats) -> bool:
    """Whether it has no stated extent along a direction."""
    return item.extent is None and item.spread[int(abs(normal[1]) > abs(normal[0]))] is None


def gaps_along(hull: Hull, normal: Floats, level: float | None = None) -> Floats:
    """Modules that touch have a gap of no width."""
    largest = max(it.mesh.volume for it in hull.parts)
    floats = [it.mesh for it in hull.parts if it.mesh.volume >= _BEAM * largest]
    if len(floats) == 1:
        floats = split_shells(floats[0])
    along = [(it.vertices - hull.mesh.centre) @ normal for it in floats]
    gaps = _between(np.array([(it.min(), it.max()) for it in along]), -1e-6 * hull.size.max())
    if level is None:
        return gaps
    # A catamaran drawn in one piece, or a small outrigger, shows its gap only under water.
    corners = hull.mesh.corners_from(hull.mesh.centre)
    pieces, slab, _ = slice_triangles(corners, corners[2], np.array([level]))
    wet = np.tensordot(normal, pieces[:, :, slab == 0], 1)
    more = _between(np.column_stack([wet.min(axis=0), wet.max(axis=0)]), 1e-3 * hull.size.max())
    is_known = (more[:, :1] <= gaps[:, 1] + 1e-6) & (gaps[:, 0] - 1e-6 <= more[:, 1:])
    return np.unique(np.vstack([gaps, more[~is_known.any(axis=1)]]), axis=0)


def _between(spans: Floats, least: float) -> Floats:
    low, high = spans[spans[:, 0].argsort()].T
    gaps = np.column_stack([np.maximum.accumulate(high)[:-1], low[1:]])
    return gaps[gaps[:, 1] > gaps[:, 0] + least]
