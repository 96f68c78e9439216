"""The curves that edges lie on, other than straight lines."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.readers.acis.errors import DamagedError, MeshingError
from hydromesh.readers.acis.geometry.frames import ellipse_frame
from hydromesh.readers.acis.records import Record

_HIGHEST_DEGREE = 25


@dataclass(frozen=True, eq=False)
class Ellipse:
    centre: Floats
    frame: Floats
    radii: Floats

    def points(self, angles: Floats) -> Floats:
        flat = np.column_stack([np.cos(angles), np.sin(angles)]) * self.radii
        return self.centre + flat @ self.frame[:2]

    def locate(self, point: Floats) -> float:
        x, y = self.frame[:2] @ (point - self.centre) / self.radii
        return float(np.arctan2(y, x))

    def extremes(self, world: Floats) -> Floats:
        """The angles at which a coordinate of the drawing is least or greatest."""
        x, y = self.frame[:2] @ world.T
        varies = np.hypot(x, y) > 1e-9 * np.linalg.norm(world, axis=1)
        angles = np.arctan2(y * self.radii[1], x * self.radii[0])[varies]
        return np.concatenate([angles, angles + np.pi])


@dataclass(frozen=True, eq=False)
class SplineCurve:
    """A clamped rational B-spline. Parameters beyond its ends wrap round."""

    degree: int
    knots: Floats
    controls: Floats  # x·w, y·w, z·w, w

    @property
    def period(self) -> float:
        return float(self.knots[-1] - self.knots[0])

    def points(self, parameters: Floats) -> Floats:
        """De Boor's algorithm."""
        knots, degree = self.knots, self.degree
        beyond = np.abs(parameters - (knots[0] + knots[-1]) / 2) > self.period * (0.5 + 1e-9)
        t = np.where(beyond, knots[0] + (parameters - knots[0]) % self.period, parameters)
        span = np.clip(np.searchsorted(knots, t, "right") - 1, degree, len(self.controls) - 1)
        rows = span[:, None] + np.arange(-degree, 1)
        blend = self.controls[rows]
        for level in range(1, degree + 1):
            low, high = knots[rows[:, level:]], knots[rows[:, level:] + degree + 1 - level]
            share = ((t[:, None] - low) / (high - low))[:, :, None]
            blend = (1 - share) * blend[:, :-1] + share * blend[:, 1:]
        return blend[:, 0, :3] / blend[:, 0, 3:]

    def locate(self, point: Floats) -> float:
        """The parameter of the nearest point, by closing in from every knot span."""
        breaks = np.unique(self.knots)
        low, high = breaks[:-1], breaks[1:]
        for _ in range(12):
            trials = np.linspace(low, high, 17, axis=1)
            misses = np.linalg.norm(self.points(trials.ravel()) - point, axis=1)
            misses = misses.reshape(trials.shape)
            rows = np.argsort(misses.min(axis=1))[:8]
            best = misses[rows].argmin(axis=1)
            low, high = (trials[rows, np.clip(best + side, 0, 16)] for side in (-1, 1))
        return float(low[0] + high[0]) / 2


Subtypes = Sequence[tuple[Record, int]]


def list_subtypes(records: Sequence[Record]) -> Subtypes:
    """Where each `{ … }` starts, in the order by which `{ ref n }` counts them."""
    return [
        (record, position)
        for record in records
        for position, value in enumerate(record.values)
        if value == "{" and record.values[position + 1 : position + 2] != ["ref"]
    ]


def read_curve(
    record: Record, subtypes: Subtypes, world: Floats
) -> tuple[Ellipse | SplineCurve | None, bool]:
    """The curve (None if straight), and whether it runs against its parameter."""
    if record.name == "straight-curve":
        return None, False
    if record.name == "ellipse-curve":
        numbers = record.numbers(10)
        return Ellipse(numbers[:3], *ellipse_frame(numbers[3:], world)), False
    if record.name != "intcurve-curve" or "{" not in record.values:
        raise MeshingError("an edge is a curve of an unknown kind")
    owner, start = record, record.values.index("{")
    if record.values[start + 1 : start + 2] == ["ref"]:
        index = int(record.numbers(1, start + 2)[0])
        if not 0 <= index < len(subtypes):
            raise DamagedError("a curve is missing")
        owner, start = subtypes[index]
    return _read_spline(owner, start), record.flag(0)


def _read_spline(record: Record, start: int) -> SplineCurve:
    # The curve's class comes first and, by version, a release number and the word "full".
    opening = record.values[start : start + 6]
    form = next((value for value in opening if value in ("nubs", "nurbs")), None)
    if form is None:
        raise MeshingError("a curved edge was saved without its points")
    start += opening.index(form)
    degree, count = int(record.numbers(1, start + 1)[0]), int(record.numbers(1, start + 3)[0])
    if not 1 <= degree <= _HIGHEST_DEGREE or count < 2:
        raise DamagedError("a spline has no degree or no knots")
    breaks, repeats = record.numbers(2 * count, start + 4).reshape(-1, 2).T
    if (np.diff(breaks) <= 0).any() or repeats.min() < 1 or repeats.max() > degree + 1:
        raise DamagedError("a spline's knots are out of order")
    repeats[[0, -1]] = degree + 1  # the file leaves one out at each end
    knots = np.repeat(breaks, repeats.astype(int))
    width, rows = (4 if form == "nurbs" else 3), len(knots) - degree - 1
    stored = record.numbers(width * rows, start + 4 + 2 * count).reshape(rows, width)
    weights = stored[:, 3:] if form == "nurbs" else np.ones((rows, 1))
    if weights.min() <= 0:
        raise DamagedError("a spline has a weight that is not positive")
    return SplineCurve(degree, knots, np.hstack([stored[:, :3] * weights, weights]))
