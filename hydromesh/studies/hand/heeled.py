"""Floats at any heel with the trim held level, from rectangular and circular sections."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.studies.hand.floats import Float
from hydromesh.studies.hand.upright import Upright

_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_STEPS = 19  # of each round of a search over heel
_SECANT_STEPS = 25
_CELLS = 100_000  # sections times heels that are worked at once


@dataclass(frozen=True, eq=False)
class _Slices:
    """Sections across x or y, all round or all rectangular, each standing for some length."""

    is_round: bool
    plane: list[int]  # the two axes that they lie in
    centres: Floats
    halves: Floats
    lengths: Floats

    def wet(self, up: Floats, level: Floats) -> tuple[Floats, Floats]:
        """For each heel, the volume under the plane up·p = level and its moment."""
        size = np.maximum(np.linalg.norm(up[:, self.plane], axis=1, keepdims=True), 1e-30)
        normal = (up[:, self.plane] / size)[:, None, :]
        depth = (level[:, None] - up @ self.centres.T) / size
        area, own = (_segment if self.is_round else _rectangle)(self.halves, normal, depth)
        moment = (area * self.lengths) @ self.centres
        moment[:, self.plane] += self.lengths @ own
        return area @ self.lengths, moment


def _segment(halves: Floats, normal: Floats, depth: Floats) -> tuple[Floats, Floats]:
    radius = halves[:, 1]
    phi = np.arccos(np.clip(-depth / radius, -1, 1))
    area = radius**2 * (phi - np.sin(phi) * np.cos(phi))
    return area, -2 / 3 * (radius * np.sin(phi))[..., None] ** 3 * normal


def _rectangle(halves: Floats, normal: Floats, depth: Floats) -> tuple[Floats, Floats]:
    """All four cases at once: triangles from a point of the waterline to each side's wet part."""
    # Points are complex numbers, turned so that the water lies left of the imaginary axis.
    reach, turn = halves.sum(axis=1), normal[..., 0] + 1j * normal[..., 1]
    apex = np.clip(depth, -reach, reach)
    start = ((_CORNERS * (1, 1j)) @ halves.T)[:, None, :] * turn.conj() - apex
    end = np.roll(start, -1, axis=0)
    run = start.real - end.real
    crossing = start + np.clip(start.real / np.where(run == 0, 1, run), 0, 1) * (end - start)
    a, b = np.where(start.real > 0, crossing, start), np.where(end.real > 0, crossing, end)
    areas = (a.conj() * b).imag / 2
    moment = (areas * (apex + (a + b) / 3)).sum(axis=0) * turn
    return areas.sum(axis=0), np.stack([moment.real, moment.imag], axis=-1)


def _stations(body: Float, side: Floats, count: int) -> tuple[int, Floats]:
    """The axis to cut across, and rows of centre, half sizes and length."""
    axis = body.axis if body.kind == "tube" else int(np.abs(side).argmin())
    if body.kind == "drum":
        turn = np.pi * np.arange(1, 49) / 49
        at, width, weight = np.cos(turn), np.sin(turn), np.sin(turn) * np.pi / 49
    else:
        # Where the heel is about the float's own axis, one section tells all.
        at, weight = np.polynomial.legendre.leggauss(count if abs(side[axis]) > 1e-12 else 1)
        width = np.ones_like(at)
    half = body.size / 2
    centres = body.centre + np.outer(at * half[axis], np.eye(3)[axis])
    heights = np.full(len(at), half[2])
    return axis, np.column_stack([centres, width * half[1 - axis], heights, weight * half[axis]])


@dataclass(frozen=True, eq=False)
class Heeling:
    """Heel toward one bearing. All angles are in degrees."""

    rest: Upright
    cog: Floats
    toward: float
    free_surface: float  # the loss of GM

    @property
    def side(self) -> Floats:
        return side_of(self.toward)

    @property
    def bm(self) -> float:
        return self.rest.bm(self.side)

    @property
    def gm(self) -> float:
        return float(self.rest.buoyancy[2] + self.bm - self.cog[2] - self.free_surface)

    @property
    def offset(self) -> float:
        """Of G from the upright B, toward the low side."""
        return float((self.cog - self.rest.buoyancy)[:2] @ self.side)

    @cached_property
    def wall_sided_to(self) -> float:
        """Until a deck edge dips or a bilge lifts. A tube has no walls."""
        floats = self.rest.floats
        if any(it.kind == "tube" for it in floats):
            return 0.0
        edges = np.vstack([it.edge(z) for it in floats for z in (it.bottom, it.top)])
        height, reach = self.from_flotation(edges)
        return float(np.degrees(np.arctan2(np.abs(height), reach * np.sign(height)).min()))

    def from_flotation(self, points: Floats) -> tuple[Floats, Floats]:
        """Each point's height above the upright water, and its offset to the low side."""
        local = points - self.rest.flotation
        return local[:, 2], local[:, :2] @ self.side

    def wall_sided(self, heel: float) -> float:
        angle = np.radians(heel)
        lever = np.sin(angle) * (self.gm + self.bm * np.tan(angle) ** 2 / 2)
        return float(lever - self.offset * np.cos(angle))

    def shift(self, heel: ArrayLike) -> tuple[Floats, Floats]:
        """How far B moves from its upright place: to the low side, and up."""
        moved = self._solve(heel)[2] + self.rest.flotation - self.rest.buoyancy
        return moved[:, :2] @ self.side, moved[:, 2]

    @property
    def rise(self) -> float:
        """Of G above the upright B, with free surface as a rise of G."""
        return self.bm - self.gm

    def gz(self, heel: ArrayLike) -> Floats:
        angle, (out, up) = np.radians(heel), self.shift(heel)
        return (out - self.offset) * np.cos(angle) + (up - self.rise) * np.sin(angle)

    def immersion(self, points: Floats) -> float | None:
        """The heel at which the first of the points reaches the water."""

        def clearance(heel: Floats) -> Floats:
            up, level, _ = self._solve(heel)
            return (up @ (points - self.rest.flotation).T).min(axis=1) - level

        return _first_zero(clearance, 0, 180)

    def peak(self, limit: float) -> tuple[float, float]:
        """The heel of the greatest GZ up to a limit, and that GZ."""
        low, high = 0.0, limit
        for _ in range(4):
            heel = np.linspace(low, high, _STEPS)
            best = int((gz := self.gz(heel)).argmax())
            low, high = heel[max(best - 1, 0)], heel[min(best + 1, _STEPS - 1)]
        return float(heel[best]), float(gz[best])

    def vanishing(self, limit: float) -> float | None:
        """The heel past the peak at which GZ is back at zero, if that is within the limit."""
        heel = np.linspace(0, limit, _STEPS)
        return _first_zero(self.gz, float(heel[self.gz(heel).argmax()]), limit)

    @cached_property
    def _slices(self) -> list[_Slices]:
        groups: dict[tuple[bool, int], list[Floats]] = {}
        count = int(np.clip(300 // len(self.rest.floats), 3, 64))
        for body in self.rest.floats:
            axis, rows = _stations(body, self.side, count)
            groups.setdefault((body.kind == "tube", axis), []).append(rows)
        tables = {key: np.vstack(rows) for key, rows in groups.items()}
        return [
            _Slices(is_round, [1 - axis, 2], it[:, :3] - self.rest.flotation, it[:, 3:5], it[:, 5])
            for (is_round, axis), it in tables.items()
        ]

    def _solve(self, heel: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """Equal-volume waterlines: up, the level and B, from the upright centre of flotation."""
        angle = np.radians(np.atleast_1d(heel))
        up = np.column_stack([np.outer(-np.sin(angle), self.side), np.cos(angle)])
        cells = len(up) * sum(len(it.lengths) for it in self._slices)
        found = [self._level(it) for it in np.array_split(up, min(cells // _CELLS + 1, len(up)))]
        return up, np.concatenate([it[0] for it in found]), np.vstack([it[1] for it in found])

    def _level(self, up: Floats) -> tuple[Floats, Floats]:
        """By secant steps, halving the bracket wherever one would leave it or is slow."""
        reach = 2 * max(float(np.abs(it.centres).max() + it.halves.max()) for it in self._slices)
        level, wanted = np.zeros(len(up)), self.rest.volume
        low, high = level - reach, level + reach
        last, last_excess = low, level - wanted
        for step in range(_SECANT_STEPS + 50):
            wet = [it.wet(up, level) for it in self._slices]
            excess = np.sum([it[0] for it in wet], axis=0) - wanted
            if (is_done := np.abs(excess) < 1e-11 * wanted).all():
                break
            low, high = np.where(excess < 0, level, low), np.where(excess < 0, high, level)
            rise = np.where(excess == last_excess, np.nan, excess - last_excess)
            ahead = level - excess * (level - last) / rise
            is_good = (low < ahead) & (ahead < high) & (step < _SECANT_STEPS)
            last, last_excess = level, excess
            level = np.where(is_done, level, np.where(is_good, ahead, (low + high) / 2))
        return level, np.sum([it[1] for it in wet], axis=0) / (wanted + excess)[:, None]


def side_of(toward: float) -> Floats:
    """The unit vector in plan that points to a bearing."""
    return np.array([np.cos(np.radians(toward)), -np.sin(np.radians(toward))]).round(15)


def _first_zero(value: Callable[[Floats], Floats], low: float, high: float) -> float | None:
    for _ in range(4):
        heel = np.linspace(low, high, _STEPS)
        values = value(heel)
        if values.min() > 0:
            return None
        if not (first := int((values <= 0).argmax())):
            return low
        low, high = float(heel[first - 1]), float(heel[first])
    return float(low + (high - low) * values[first - 1] / (values[first - 1] - values[first]))
