"""Notes on figures that are allowed but look like a slip of units or of the origin."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.design.items import WindPart
from hydromesh.design.schema.document import DesignSpec
from hydromesh.geometry.hull.model import Hull
from hydromesh.geometry.mesh.triangle_mesh import Point
from hydromesh.message import Message, shortened_list

LEAST_PRESSURE = 20  # Pa; below it, kPa were probably meant
_LONGEST_HULL = 600
_NAMED = 5


def slip_notes(spec: DesignSpec, hull: Hull, places: Sequence[tuple[str, ArrayLike]]) -> list[str]:
    """`places` are the names and positions of the things that were built from the entries."""
    named = [*places, *(("deck_edge", point) for point in spec.deck_edge or ())]
    if spec.people and spec.people.at:
        named.append((Message("people"), spec.people.at))
    notes = _far_notes(hull, named)
    if (length := float(hull.mesh.size.max())) > _LONGEST_HULL:
        notes.append(
            Message(
                "The hull is {length:,.0f} m long. Check the units: a bare number is in metres.",
                length=length,
            )
        )
    pressure = spec.wind and (spec.wind.pressure or spec.wind.w0)
    if pressure and pressure < LEAST_PRESSURE:
        notes.append(
            Message(
                "The wind pressure is only {pressure:g} Pa. If kPa were meant, write the unit.",
                pressure=pressure,
            )
        )
    return notes


def _far_notes(hull: Hull, named: Sequence[tuple[str, ArrayLike]]) -> list[str]:
    low, high = hull.bounds
    places = np.array([point for _, point in named], dtype=float).reshape(-1, 3)
    gaps = np.maximum(np.maximum(low - places, places - high), 0)
    size = hull.mesh.size.max()
    beside = gaps[:, :2].max(axis=1) > max(size / 2, 2)
    below = low[2] - places[:, 2] > max(hull.mesh.size[2], 2)
    far = np.flatnonzero(beside | below | (gaps[:, 2] > max(size, 10)))
    notes: list[str] = [
        Message(
            "“{name}” lies {distance:,.1f} m outside the hull. Check its units and its origin.",
            name=named[index][0],
            distance=float(np.linalg.norm(gaps[index])),
        )
        for index in far[:_NAMED]
    ]
    if len(far) > _NAMED:
        notes.append(Message("{count} more lie far from the hull.", count=len(far) - _NAMED))
    return notes


def astray_notes(hull: Hull, superstructure: Sequence[WindPart]) -> list[str]:
    """Swept along the wrong axis, a house stands off its hull with another face to the wind."""
    low, high = hull.bounds[:, :2]
    astray = []
    for part in superstructure:
        plan = part.triangles[..., :2]
        start, end = plan.min(axis=(0, 1)), plan.max(axis=(0, 1))
        over = np.minimum(end, high) - np.maximum(start, low)
        # Small parts, such as a gangway or a fender, do stand beside the hull.
        is_large = np.prod(end - start) > np.prod(high - low) / 5
        if is_large and np.prod(np.maximum(over, 0)) < np.prod(end - start) / 2:
            astray.append(part.name)
    if not astray:
        return []
    return [
        Message(
            "Warning: these stand mostly beside the hull: {names}. Check their origin, their "
            "axes and the axis of `extrude`.",
            names=shortened_list(astray, _NAMED),
        )
    ]


def total_notes(hull: Hull, water: float, condition: str, mass: float, cog: Point) -> list[str]:
    notes: list[str] = []
    capacity = hull.volume * water / 1000
    if not capacity / 200 < mass < 5 * capacity:
        notes.append(
            Message(
                "In “{condition}” the mass is {mass:,.4g} t, and the whole hull displaces "
                "{capacity:,.4g} t. Check the units: a bare number is in tonnes.",
                condition=condition,
                mass=mass,
                capacity=capacity,
            )
        )
    low, high = hull.bounds
    ceiling = np.add(high, (0, 0, max(hull.mesh.size.max(), 10)))
    if np.any(cog < low - 1e-9) or np.any(cog > ceiling + 1e-9):
        notes.append(
            Message(
                "In “{condition}” G is at ({x:.2f}, {y:.2f}, {z:.2f}) m: beside, below or far "
                "above the hull. Check the units and the origin of the masses.",
                condition=condition,
                x=cog[0],
                y=cog[1],
                z=cog[2],
            )
        )
    return notes
