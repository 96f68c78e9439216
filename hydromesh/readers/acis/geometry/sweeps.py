"""Revolved and extruded profiles that were saved without a B-spline. Theirs is exact."""

from collections.abc import Sequence

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.readers.acis.geometry.curves import SplineCurve
from hydromesh.readers.acis.geometry.frames import unit
from hydromesh.readers.acis.geometry.profiles import Profile, read_profiles, unit_arc
from hydromesh.readers.acis.geometry.spline_surface import (
    SplineSurface,
    require_few_controls,
    spline_surface,
)
from hydromesh.readers.acis.geometry.subtypes import Subtype
from hydromesh.readers.acis.records import Record

_UNBOUNDED = np.array([-np.inf, np.inf])


def _revolution(subtype: Subtype, subtypes: Sequence[Subtype]) -> SplineSurface:
    """u follows the profile, and v turns it about the axis: right round, since edges trim it."""
    record, profile = subtype[0], read_profiles(subtype, subtypes, 1)[0]
    root, axis = record.numbers(6, profile.end).reshape(2, 3)
    curve = profile.between(_ranges(record, profile.end + 6)[0])
    circle, axis = unit_arc(0, 2 * np.pi), unit(axis)
    require_few_controls(len(curve.controls) * len(circle.controls))
    points = _points(curve)
    feet = root + np.outer((points - root) @ axis, axis)
    spokes = np.stack([points - feet, np.cross(axis, points - feet)], axis=1)
    return _surface(curve, circle, feet[:, None] + _points(circle)[:, :2] @ spokes)


def _extrusion(subtype: Subtype, subtypes: Sequence[Subtype]) -> SplineSurface:
    """The profile at u, plus v times a direction."""
    record, profile = subtype[0], read_profiles(subtype, subtypes, 1)[0]
    numbers = np.concatenate([np.zeros(3), record.numbers(3, profile.end)])
    path = Profile("straight", numbers, None, _UNBOUNDED, profile.end)
    return _added(profile, path, np.zeros(3), _ranges(record, profile.end + 6))


def _translation(subtype: Subtype, subtypes: Sequence[Subtype]) -> SplineSurface:
    """One curve at u, plus another at v, less a point."""
    record, (profile, path, *_) = subtype[0], read_profiles(subtype, subtypes, 2)
    return _added(profile, path, record.numbers(3, path.end), _ranges(record, path.end + 3))


def _added(profile: Profile, path: Profile, less: Floats, ranges: list[Floats]) -> SplineSurface:
    u, v = profile.between(ranges[0]), path.between(ranges[1])
    require_few_controls(len(u.controls) * len(v.controls))
    return _surface(u, v, _points(u)[:, None] + _points(v) - less)


def _ranges(record: Record, start: int) -> list[Floats]:
    """Of u and v. Later versions first say what is kept of the B-spline: a summary, or none."""
    level = record.values[start] if start < len(record.values) else None
    if level == "summary":
        return [_UNBOUNDED, _UNBOUNDED]
    u, after = record.interval(start + (level in ("none", 2)))
    return [u, record.interval(after)[0]]


def _points(curve: SplineCurve) -> Floats:
    return curve.controls[:, :3] / curve.controls[:, 3:]


def _surface(u: SplineCurve, v: SplineCurve, points: Floats) -> SplineSurface:
    net = np.dstack([points, np.outer(u.controls[:, 3], v.controls[:, 3])])
    return spline_surface((u.degree, v.degree), (u.knots, v.knots), net, u.fit + v.fit)


SWEEPS = {
    **dict.fromkeys(("rotsur", "rot_spl_sur"), _revolution),
    **dict.fromkeys(("cylsur", "cyl_spl_sur"), _extrusion),
    **dict.fromkeys(("sumsur", "sum_spl_sur"), _translation),
}
