"""The hull's own axes in plan, whichever way it lies in the drawing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.geometry.mesh.topology import split_shells
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Mesh

LONG = 1.2  # length over breadth, from which a plan has a long axis
_WALLED = 0.5  # of the outline runs along its least rectangle, as on a barge
_SNUG = 1.15  # a rectangle along the principal axes may be this much larger than the least
_MOST_SIDES = 720
_STRIPS = 512


@dataclass(frozen=True, eq=False)
class HullAxes:
    """Bearings are in degrees, in the drawing's axes: 0 along x and 90 against y."""

    forward: float  # of the two ends, the one nearer to the drawing's x
    middle: Floats  # of the hull's extent along its own axes
    outline: Floats  # the corners of the convex plan, from the middle, as rows of (x, y)
    # "square": either axis could be the length. "round": so could others.
    form: Literal["long", "square", "round"]

    @property
    def starboard(self) -> float:
        return (self.forward + 90) % 360

    @cached_property
    def turn(self) -> Floats:
        """Its rows point forward, to port and up."""
        return np.array([[*_unit(self.forward), 0], [*_unit(self.forward - 90), 0], [0, 0, 1]])

    @property
    def length(self) -> float:
        return self.extent(self.forward)

    @property
    def breadth(self) -> float:
        return self.extent(self.starboard)

    def extent(self, bearing: float) -> float:
        """The size of the plan along a bearing."""
        return float(np.ptp(self.outline @ _unit(bearing)))

    def local(self, points: ArrayLike) -> Floats:
        """Points along the hull's own axes, from its middle."""
        return (np.asarray(points, dtype=float) - self.middle) @ self.turn.T

    def bounds(self, points: ArrayLike) -> Floats:
        """The least and the greatest corner of some points, as `local` gives them."""
        local = self.local(np.reshape(points, (-1, 3)))
        return np.array([local.min(axis=0), local.max(axis=0)])


def hull_axes(mesh: Mesh, has_parts: bool = False) -> HullAxes:
    """Along the walls of a plan that has them, and else along its principal axes."""
    outline = convex_outline(np.subtract(mesh.vertices[:, :2], mesh.centre[:2], order="F"))
    bearing, is_round = _orientation(outline)
    bearing = (bearing + 45) % 90 - 45
    along, across = _sizes(outline, bearing)
    is_long = max(along, across) >= LONG * min(along, across)
    length_wise = bearing if along >= across else bearing + (90 if bearing < 0 else -90)
    if is_long and has_parts:
        # On a wide catamaran the floats say one thing and the plan another.
        largest = max(split_shells(mesh), key=lambda shell: shell.volume)
        along, across = _sizes(largest.vertices[:, :2] - mesh.centre[:2], length_wise)
        is_long = across < LONG * along
    forward = round(length_wise if is_long else bearing, 9) + 0.0
    frame = np.array([_unit(forward), _unit(forward - 90)])
    local = outline @ frame.T
    shift = (local.min(axis=0) + local.max(axis=0)) / 2 @ frame
    shift[np.abs(shift) < 1e-12 * mesh.size.max()] = 0
    middle = mesh.centre + np.append(shift, 0)
    return HullAxes(
        forward, middle, outline - shift, "round" if is_round else "long" if is_long else "square"
    )


def convex_outline(points: Floats) -> Floats:
    """The corners of the convex hull of points in a plane, in their order round it."""
    import shapely

    points = points[_near_outline(points)] if len(points) > 2 * _STRIPS else points
    corners = shapely.get_coordinates(shapely.linestrings(points).convex_hull)
    return corners[:-1] if len(corners) > 3 else corners


def _near_outline(points: Floats) -> Bools:
    """False for a point that has others beyond it on all four diagonals, as most have."""
    x, y = points.T
    strip = ((x - x.min()) * ((_STRIPS - 1) / (np.ptp(x) + 1e-300))).astype(np.int64)
    near = np.zeros(len(points), dtype=bool)
    for out in (y + 0.0, -y):
        most = np.full(_STRIPS + 2, -np.inf)
        np.maximum.at(most, strip + 1, out)
        before, after = np.maximum.accumulate(most), np.maximum.accumulate(most[::-1])[::-1]
        near |= out >= np.minimum(before[:-2], after[2:]).take(strip)
    return near


def _orientation(outline: Floats) -> tuple[float, bool]:
    """The bearing of one axis, and whether unrelated ones fit the plan as well."""
    sides = np.roll(outline, -1, axis=0) - outline
    lengths, bearings = np.hypot(*sides.T), np.degrees(np.arctan2(-sides[:, 1], sides[:, 0]))
    tried = bearings[np.argsort(-lengths)[:_MOST_SIDES]]
    sizes = np.array([np.ptp(outline @ _unit(tried + it), axis=0) for it in (0, 90)]).T
    areas, widths = sizes.prod(axis=1), sizes.min(axis=1)
    ties = areas <= areas.min() * (1 + 1e-5)
    ties &= widths <= widths[ties].min() * (1 + 1e-5)
    nearest = tried[ties][_apart(tried[ties], 0).argmin()]
    least = float(tried[ties & (_apart(tried, nearest) < 0.01)][0])  # the longest side is surest
    if lengths[_apart(bearings, least) < 0.05].sum() >= _WALLED * lengths.sum():
        return _snapped(least, 1e-4), bool((_apart(tried[ties], least) > 1).any())
    principal, slenderness = _principal_axis(outline)
    if slenderness > 1.05 and np.prod(_sizes(outline, principal)) <= _SNUG * areas.min():
        return _snapped(principal, 0.25), False  # a mesh is seldom quite symmetric
    return _snapped(least, 1e-4), slenderness < LONG


def _principal_axis(outline: Floats) -> tuple[float, float]:
    """The bearing of a polygon's long axis of inertia, and the ratio of its radii of gyration."""
    a, b = outline, np.roll(outline, -1, axis=0)
    areas = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    share = areas / areas.sum()
    centre = share @ (a + b) / 3
    second = sum((share * p.T) @ p for p in (a, b, a + b)) / 12 - np.outer(centre, centre)
    (least, greatest), axes = np.linalg.eigh(second)
    bearing = np.degrees(np.arctan2(-axes[1, 1], axes[0, 1]))
    return float(bearing), float(np.sqrt(greatest / least))


def _apart(bearings: ArrayLike, other: float) -> Floats:
    """The angle between two sets of square axes."""
    return np.abs((np.subtract(bearings, other) + 45) % 90 - 45)


def _snapped(bearing: float, within: float) -> float:
    return 0.0 if _apart(bearing, 0) < within else bearing


def _sizes(points: Floats, bearing: float) -> tuple[float, float]:
    return float(np.ptp(points @ _unit(bearing))), float(np.ptp(points @ _unit(bearing + 90)))


def _unit(bearing: float | Floats) -> Floats:
    return np.array([np.cos(np.radians(bearing)), -np.sin(np.radians(bearing))]).round(15) + 0.0
