"""What the wind sees of the hull and the superstructure above a waterline."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.design.items import WindPart
from hydromesh.errors import InputError
from hydromesh.geometry.hull.model import Hull
from hydromesh.geometry.mesh.topology import index_corners
from hydromesh.geometry.mesh.triangle_mesh import Floats, Point, as_point, blocks, concatenate
from hydromesh.geometry.planar.layers import Layers
from hydromesh.geometry.planar.region import boundary_edges
from hydromesh.geometry.planar.silhouette import Outliner
from hydromesh.message import Message

_OUTLINES_KEPT = 256
_EDGES_KEPT = 5_000_000  # 160 MB
_GAUSS = 0.5 + np.array([[-0.5], [0.5]]) / np.sqrt(3)  # on [0, 1]; exact for cubics


@dataclass(frozen=True, eq=False)
class Band:
    """The silhouette of all that has some factor or more, and the step down to the next factor."""

    factor: float
    # Its boundary, anticlockwise, as (n, 2, 2): edge, end, (across the wind, above the water).
    # Edges run on below the water, where they do not count.
    edges: Floats


@dataclass(frozen=True, eq=False)
class Exposure:
    area: float  # m², each band times its factor
    height: float  # of that area's centre above the water
    centre: Point  # in body axes, in the plane across the wind through the hull's middle
    bands: tuple[Band, ...]
    top: float  # of the highest point above the water
    frame: Floats  # rows, in body axes: the bands' origin, across the wind, up

    @classmethod
    def of(cls, bands: tuple[Band, ...], frame: Floats) -> "Exposure":
        top = max((float(band.edges[..., 1].max(initial=0)) for band in bands), default=0.0)
        return cls(*_integrate(bands, frame, (0.0, top), (1.0, 1.0)), bands, top, frame)

    def weighted(
        self, heights: Sequence[float], weights: Sequence[float]
    ) -> tuple[float, float, Point]:
        """Area, height and centre under a weight that is linear between `heights`, 0 to `top`."""
        return _integrate(self.bands, self.frame, heights, weights)


def _integrate(
    bands: Sequence[Band], frame: Floats, heights: Sequence[float], weights: Sequence[float]
) -> tuple[float, float, Point]:
    """Green's theorem, ∬ f(h) du dh = ∮ u·f(h) dh, on the edges cut at each of the heights."""
    sums = np.zeros(3)
    runs = ((it.factor, it.edges[run]) for it in bands for run in blocks(len(it.edges), 8192))
    for factor, edges in runs:
        (u0, h0), (u1, h1) = edges.transpose(1, 2, 0)
        slope = (u1 - u0) / np.where(h1 == h0, 1.0, h1 - h0)
        for low, high in pairwise(heights):
            start = h0.clip(low, high)
            rise = h1.clip(low, high) - start
            h = start + _GAUSS * rise
            u = u0 + slope * (h - h0)
            term = u * np.interp(h, heights, weights) * (factor * rise / 2)
            sums += term.sum(), (term * u).sum() / 2, (term * h).sum()
    if sums[0] <= 0:
        return 0.0, 0.0, as_point(frame[0])
    place = sums / sums[0]
    return float(sums[0]), float(place[2]), as_point(place @ frame)


class Windage:
    """The silhouettes of one design. It keeps the outlines that it has made."""

    def __init__(self, hull: Hull, superstructure: Sequence[WindPart] = ()) -> None:
        self.has_superstructure = bool(superstructure)
        self.notes = tuple(_profile_note(part, hull) for part in superstructure if part.profile)
        self._origin = hull.mesh.centre
        groups = defaultdict(list, {1.0: [hull.mesh.moved(-self._origin)]})
        for part in superstructure:
            triangles = part.triangles - self._origin
            if part.profile:
                triangles = _swept(part.name, triangles, hull.mesh.size[1])
            groups[part.factor].append(index_corners(triangles))
        factors = sorted(groups, reverse=True)
        self._steps = [high - low for high, low in pairwise([*factors, 0.0])]
        self._layers = Layers([concatenate(groups[factor]) for factor in factors])
        self._outlines: dict[tuple[float, ...], tuple[Floats, list[Band]]] = {}
        self._edges_kept = 0

    def above(self, up: ArrayLike, level: float, toward: float) -> Exposure:
        """What stands above the water plane up·p = level, in a wind that pushes `toward`."""
        up = np.asarray(up, dtype=float)
        key = (*up.round(12).tolist(), round(toward % 180, 9))
        if key not in self._outlines:
            while len(self._outlines) >= _OUTLINES_KEPT or self._edges_kept > _EDGES_KEPT:
                _, oldest = self._outlines.pop(next(iter(self._outlines)))
                self._edges_kept -= sum(len(band.edges) for band in oldest)
            self._outlines[key] = self._outline(up, toward % 180)
            self._edges_kept += sum(len(band.edges) for band in self._outlines[key][1])
        across, outline = self._outlines[key]
        depth = level - up @ self._origin
        bands = [Band(band.factor, band.edges - (0, depth)) for band in outline]
        if toward % 360 >= 180:
            across = -across
            bands = [Band(band.factor, band.edges[:, ::-1] * (-1, 1)) for band in bands]
        return Exposure.of(tuple(bands), np.array([self._origin + depth * up, across, up]))

    def _outline(self, up: Floats, toward: float) -> tuple[Floats, list[Band]]:
        # The wind blows along the water, square to the axis about which it heels the body.
        sin, cos = np.sin(np.radians(toward)).round(15), np.cos(np.radians(toward)).round(15)
        axis = np.array([sin, cos, 0.0])
        across = axis - (axis @ up) * up
        if np.linalg.norm(across) < 1e-6:  # standing on end
            across = np.cross(up, (cos, -sin, 0.0))
        across /= np.linalg.norm(across)
        outlines = zip(self._steps, self._layers.outlines(across, up), strict=True)
        return across, [Band(step, edges) for step, edges in outlines if len(edges)]


def _swept(name: str, triangles: Floats, breadth: float) -> Floats:
    """A side view made into a solid of the given breadth, about y = 0."""
    edges = boundary_edges(Outliner(index_corners(triangles)).region(*np.eye(3)[[0, 2]]))
    if not len(edges):
        raise InputError(
            f"[[superstructure]] {name!r}: the profile has no area when seen from the side. "
            "Draw it as closed outlines, with X forward and Y up."
        )
    start, end = np.insert(edges, 1, 0, axis=2).transpose(1, 0, 2)
    side, cap = np.array([0, breadth / 2, 0]), triangles * (1, 0, 1)
    first = np.stack([start - side, end - side, end + side], axis=1)
    second = np.stack([start - side, end + side, start + side], axis=1)
    return np.concatenate([cap - side, cap[:, ::-1] + side, first, second])


def _profile_note(part: WindPart, hull: Hull) -> Message:
    return Message(
        "The superstructure “{name}” is a side view only. For wind that is not abeam it was "
        "taken to be as broad as the hull, {breadth:.2f} m, which errs on the safe side unless "
        "it overhangs the hull.",
        name=part.name,
        breadth=float(hull.mesh.size[1]),
    )
