"""Which waves of a given height are the worst.

Thousands are tried on a stand-in for the hull. It only points the way: every figure that is
reported comes from the hull itself.
"""

from typing import NamedTuple

import numpy as np

from hydromesh.analysis.strength.stand_in import StandIn
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats
from hydromesh.statics.solver.pose import bearing, direction
from hydromesh.statics.solver.wave import STEEPEST, Wave

_SHORTEST, _LONGEST = 0.1, 6.0  # of the hull's extent along the wave, and of its diagonal
_BEARINGS, _LENGTHS, _CRESTS = 12, 12, 8
_ROUNDS = 14
_NEAR_ENOUGH = 0.04  # of a load's peak: a cut that is not the worst may share another's wave
_LOST_TRIED = 4
_WAYS = np.vstack([np.eye(3), -np.eye(3)])


class Found(NamedTuple):
    wave: Wave
    plane: Floats  # near the hull's balance on it
    loads: Floats | None  # those expected; None where the stand-in went over


class WaveSearch:
    """A wave is a row, as the stand-in takes it."""

    def __init__(self, stand_in: StandIn) -> None:
        self._stand_in, self._hull, self._height = stand_in, stand_in.hull, stand_in.height
        self._tried = stand_in.tried

    def worst(self, is_exact: Bools, kinds: Floats) -> list[Found]:
        """Waves among which each load is at its worst, and the freeboard.

        `is_exact` marks the loads that get a wave of their own, and `kinds` labels those that
        share a peak.
        """
        grid = self._grid()
        values, _, is_lost = self._tried(grid)
        # Whether it capsizes on those is for the hull itself to say.
        lost = np.flatnonzero(is_lost)
        lost = lost[
            np.unique(np.linspace(0, len(lost) - 1, min(len(lost), _LOST_TRIED), dtype=int))
        ]
        found = [Found(self._wave(grid[i]), self._stand_in.start, None) for i in lost]
        if is_lost.all():
            return found
        each, count = np.arange(values.shape[1]), len(kinds)
        waves, best = grid[values.argmax(axis=0)], values.max(axis=0)
        # The columns are the loads, the same with their signs turned, and the depth of the deck.
        kinds = np.concatenate([kinds, kinds + 0.5, [-1]])
        peaks = np.array([best[kinds == it].max() for it in kinds])
        greatest = np.array([best[kinds // 1 == it // 1].max() for it in kinds])
        is_greater = np.append(best[:-1] >= 0.8 * np.roll(best[:-1], count), True)
        is_exact = np.append(np.tile(is_exact, 2), True) & is_greater
        matters = (best > 1e-4 * np.abs(best[:-1]).max(initial=1e-9)) | (kinds < 0)
        wanted = each[matters & (is_exact | (best >= 0.85 * peaks))]
        # The freeboard has many troughs of about one depth, so it starts on every bearing.
        by_bearing = values[:, -1].reshape(_LENGTHS, _BEARINGS, _CRESTS).swapaxes(0, 1)
        places = np.arange(len(grid)).reshape(_LENGTHS, _BEARINGS, _CRESTS).swapaxes(0, 1)
        starts = [own.flat[it.argmax()] for own, it in zip(places, by_bearing, strict=True)]
        columns = np.append(wanted, np.full(len(starts), each[-1]))
        tops, heights = self._climb(
            np.vstack([waves[wanted], grid[starts]]),
            np.append(best[wanted], values[starts, -1]),
            columns,
        )
        for k in heights.argsort():
            waves[columns[k]], best[columns[k]] = tops[k], heights[k]

        chosen = {*each[is_exact & matters].tolist()}
        chosen |= {int(np.where(kinds == it, best, -np.inf).argmax()) for it in kinds[wanted]}
        values, planes, _ = self._tried(waves)
        is_met = (values >= best - _NEAR_ENOUGH * np.abs(greatest)) | ~(matters & is_greater)
        is_met[each, each] = True
        while len(left := np.flatnonzero(~is_met[sorted(chosen)].any(axis=0))):
            chosen.add(int(is_met[:, left].sum(axis=1).argmax()))
        distinct = {waves[i].tobytes(): i for i in sorted(chosen)}.values()
        return found + [Found(self._wave(waves[i]), planes[i], values[i, :count]) for i in distinct]

    def _climb(self, waves: Floats, best: Floats, columns: np.ndarray) -> tuple[Floats, Floats]:
        each, length = np.arange(len(waves)), np.ones(len(waves))
        steps = np.column_stack([*[0.15 * np.hypot(*waves.T[:2])] * 2, np.full(len(waves), 0.4)])
        for _ in range(_ROUNDS):
            if not len(live := each[length > 0.04]):
                break
            around = waves[live, None] + (length[:, None] * steps)[live, None] * _WAYS
            around = self._allowed(around.reshape(-1, 3))
            values = self._stand_in.value(around, columns[live].repeat(len(_WAYS)))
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
