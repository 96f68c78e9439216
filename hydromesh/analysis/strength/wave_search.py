"""Which waves of a given height are the worst.

Thousands are tried on a stand-in for the hull: points of its surface, each with the plan area of
its neighbourhood. It only points the way. Every figure that is reported comes from the hull itself.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hydromesh.analysis.strength.cuts import Cuts
from hydromesh.geometry.clipping.slabs import slice_triangles
from hydromesh.geometry.clipping.wave_integrals import plan_area
from hydromesh.geometry.hull.model import Hull
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Mesh
from hydromesh.statics.solver.loading import GRAVITY, Loading
from hydromesh.statics.solver.pose import bearing, direction
from hydromesh.statics.solver.solutions import Solutions
from hydromesh.statics.solver.wave import STEEPEST, Wave

_CELLS = 40  # along each of the hull's axes
_LAYERS = 8
_SHORTEST, _LONGEST = 0.1, 6.0  # of the hull's extent along the wave, and of its diagonal
_BEARINGS, _LENGTHS, _CRESTS = 12, 12, 8
_ROUNDS = 14
_CHUNK = 128  # waves at a time, which stay in the processor's cache
_NEAR_ENOUGH = 0.04  # of a load's peak: a cut that is not the worst may share another's wave
_WAYS = np.vstack([np.eye(3), -np.eye(3)])


class Found(NamedTuple):
    wave: Wave
    plane: Floats  # near the hull's balance on it, the mean water is z = plane·(1, x, y)


def surface_points(hull: Hull, mesh: Mesh, cuts: Sequence[Cuts]) -> tuple[Floats, Floats]:
    """Points from the hull's centre as columns, and their plan areas, positive on a bottom."""
    corners, cell = mesh.corners_from(hull.mesh.centre), np.zeros(len(mesh.faces), dtype=np.int64)
    grids = [(it.normal, np.unique(it.planes)) for it in cuts]
    middle = hull.axes.middle - hull.mesh.centre
    for normal, size in zip(hull.axes.turn[:2], hull.size, strict=False):
        grids.append((normal, middle @ normal + size * np.linspace(-0.5, 0.5, _CELLS + 1)))
    grids.append((np.eye(3)[2], hull.size[2] * np.linspace(-0.5, 0.5, _LAYERS + 1)[1:-1]))
    for normal, planes in grids:
        along = np.tensordot(normal, corners, 1)
        kept = np.abs(plan_area(corners)) > 1e-10 * hull.size[0] * hull.size[1]
        corners, slab, source = slice_triangles(corners[:, :, kept], along[:, kept], planes)
        cell = np.unique(cell[kept][source] * (len(planes) + 1) + slab, return_inverse=True)[1]
    area = -plan_area(corners)
    cell = np.unique(2 * cell + (area > 0), return_inverse=True)[1]
    total = np.bincount(cell, area)
    centres = np.array([np.bincount(cell, area * it) for it in corners.mean(axis=1)])
    return centres[:, total != 0] / total[total != 0], total[total != 0]


class StandIn:
    """A wave is a row of its wave vector (x, y) and its phase at the middle of the plan."""

    def __init__(
        self,
        hull: Hull,
        surface: tuple[Floats, Floats],
        deck: Floats,
        cuts: Sequence[Cuts],
        loading: Loading,
        rest: Solutions,
        still: Floats,
        height: float,
    ) -> None:
        """`still` holds the exact loads in still water: for each set of cuts, its rows in turn."""
        (points, area), up = surface, rest.up[0]
        self._hull, self._height, self._count = hull, height, len(area)
        self._start = np.array([rest.levels[0, 0], -up[0], -up[1]]) / up[2]
        both = np.hstack([points, deck.T])
        self._plan = (both[:2].T - (hull.axes.middle - hull.mesh.centre)[:2]).T.astype(np.float32)
        self._basis = np.vstack([np.ones(both.shape[1]), both[:2]]).astype(np.float32)
        self._z = both[2].astype(np.float32)
        basis = self._basis[:, : self._count]
        self._moments = (basis * area).T.astype(np.float32)
        self._inertia = (basis[:, None] * basis * area).reshape(9, -1).T.astype(np.float32)
        self._toppling = np.diag([0, 1, 1]) * loading.volume * rest.energy[0]
        self._firm = np.diag(np.abs(area) @ basis.T**2) * 1e-3  # where no waterplane is left
        cog, levers = loading.cog - hull.mesh.centre, []
        for it in cuts:
            arm = it.planes[:, None] - it.normal @ points
            aside = np.cross((0, 0, 1), it.normal) @ (points - cog[:, None])
            levers += [arm > 0, np.maximum(arm, 0), (arm > 0) * aside]
        weight = GRAVITY * loading.water / 1000
        self._levers = (weight * np.vstack(levers) * area).T.astype(np.float32)
        depth = np.maximum(self._start @ basis - points[2], 0)
        self._balance, self._offset = depth @ self._moments, still - depth @ self._levers

    def worst(self, is_exact: Bools, kinds: Floats) -> list[Found]:
        """Waves among which each load is at its worst, and the freeboard.

        `is_exact` marks the loads that get a wave of their own, and `kinds` labels those that
        share a peak.
        """
        grid = self._grid()
        values = self._tried(grid)[0]
        each, count = np.arange(values.shape[1]), len(kinds)
        waves, best = grid[values.argmax(axis=0)], values.max(axis=0)
        # The columns are the loads, the same with their signs turned, and the depth of the deck.
        kinds = np.concatenate([kinds, kinds + 0.5, [-1]])
        peaks = np.array([best[kinds == it].max() for it in kinds])
        greatest = np.array([best[kinds // 1 == it // 1].max() for it in kinds])
        is_greater = np.append(best[:-1] >= 0.8 * np.roll(best[:-1], count), True)
        is_exact = np.append(np.tile(is_exact, 2), True) & is_greater
        matters = (best > 1e-4 * np.abs(self._offset).max(initial=1e-9)) | (kinds < 0)
        wanted = each[matters & (is_exact | (best >= 0.85 * peaks))]
        waves[wanted], best[wanted] = self._climb(waves[wanted], best[wanted], wanted)

        chosen = {*each[is_exact & matters].tolist()}
        chosen |= {int(np.where(kinds == it, best, -np.inf).argmax()) for it in kinds[wanted]}
        values, planes = self._tried(waves)
        is_met = (values >= best - _NEAR_ENOUGH * np.abs(greatest)) | ~(matters & is_greater)
        while len(left := np.flatnonzero(~is_met[sorted(chosen)].any(axis=0))):
            chosen.add(int(is_met[:, left].sum(axis=1).argmax()))
        distinct = {waves[i].tobytes(): i for i in sorted(chosen)}.values()
        return [Found(self._wave(waves[i]), planes[i]) for i in distinct]

    def _climb(self, waves: Floats, best: Floats, columns: np.ndarray) -> tuple[Floats, Floats]:
        each, length = np.arange(len(waves)), np.ones(len(waves))
        steps = np.column_stack([*[0.15 * np.hypot(*waves.T[:2])] * 2, np.full(len(waves), 0.4)])
        for _ in range(_ROUNDS):
            if not len(live := each[length > 0.04]):
                break
            around = waves[live, None] + (length[:, None] * steps)[live, None] * _WAYS
            around = self._allowed(around.reshape(-1, 3))
            values = self._tried(around)[0][
                np.arange(len(around)), columns[live].repeat(len(_WAYS))
            ]
            pick = values.reshape(len(live), -1).argmax(axis=1) + len(_WAYS) * np.arange(len(live))
            gains = values[pick] > best[live] + 1e-5 * np.abs(best[live])
            waves[live[gains]], best[live[gains]] = around[pick[gains]], values[pick[gains]]
            length[live[~gains]] /= 3
        return waves, best

    def _numbers(self, headings: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest wave number along each heading."""
        extent = np.ptp(self._hull.axes.outline @ headings.T, axis=0)
        shortest = np.maximum(self._height / STEEPEST, _SHORTEST * extent)
        longest = np.maximum(shortest, _LONGEST * np.hypot(*self._hull.size[:2]))
        return 2 * np.pi / longest, 2 * np.pi / shortest

    def _grid(self) -> Floats:
        # Evenly round the hull as if it were square, so that a long one gets its oblique waves.
        turns = np.arange(_BEARINGS) * np.pi / _BEARINGS
        own = direction(turns)[:, :2] / np.sqrt(self._hull.size[:2])
        headings = (own / np.hypot(*own.T)[:, None]) @ self._hull.axes.turn[:2, :2]
        low, high = np.sqrt(self._numbers(headings))
        vectors = (np.linspace(low, high, _LENGTHS)[..., None] ** 2 * headings).reshape(-1, 2)
        phases = np.arange(_CRESTS) * 2 * np.pi / _CRESTS
        return np.column_stack([vectors.repeat(_CRESTS, axis=0), np.tile(phases, len(vectors))])

    def _allowed(self, waves: Floats) -> Floats:
        number = np.hypot(*waves.T[:2]) + 1e-300
        headings = waves[:, :2] / number[:, None]
        return np.column_stack(
            [headings * number.clip(*self._numbers(headings))[:, None], waves[:, 2]]
        )

    def _wave(self, row: Floats) -> Wave:
        """In round figures, which can be typed in again."""
        number = float(np.hypot(*row[:2]))
        length = float(np.ceil(2 * np.pi / number * 1e3 - 1e-6)) / 1e3
        crest = float((row[2] + np.pi) % (2 * np.pi) - np.pi) / number
        return Wave(self._height, length, round(bearing(row), 1) % 360, round(crest, 3) + 0.0)

    def _tried(self, waves: Floats) -> tuple[Floats, Floats]:
        parts = [self._balanced(waves[i : i + _CHUNK]) for i in range(0, len(waves), _CHUNK)]
        return np.vstack([it[0] for it in parts]), np.vstack([it[1] for it in parts])

    def _balanced(self, waves: Floats) -> tuple[Floats, Floats]:
        """For each wave, the loads with both signs and the deck's depth; and the mean water."""
        waves, count = waves.astype(np.float32), self._count
        rise = np.cos(waves[:, :2] @ self._plan - waves[:, 2:]) * np.float32(self._height / 2)
        rise -= self._z
        planes = np.tile(self._start, (len(waves), 1))
        depth = planes.astype(np.float32) @ self._basis + rise
        wet = np.maximum(depth[:, :count], 0)
        for _ in range(12):
            miss = self._balance - wet @ self._moments + (planes - self._start) @ self._toppling
            stiffness = (np.sign(wet) @ self._inertia).reshape(-1, 3, 3) - self._toppling
            step = np.linalg.solve(stiffness + self._firm, miss[..., None])[..., 0]
            reach = np.abs(step) @ (1, *(self._hull.mesh.size[:2] / 2)) / self._height
            step /= np.maximum(reach, 1)[:, None]
            planes += step
            depth += step.astype(np.float32) @ self._basis
            wet = np.maximum(depth[:, :count], 0)
            if reach.max() < 0.02:
                break
        loads = wet @ self._levers + self._offset
        return np.column_stack([loads, -loads, depth[:, count:].max(axis=1)]), planes
