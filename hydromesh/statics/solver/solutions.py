"""Solved poses, as a table with a row for each. Angles are in radians."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.statics.solver.pose import frames

_COLUMNS = 23
_CHUNK = 1 << 20


def _column(index: int | slice) -> Floats:
    return property(lambda solutions: solutions.table[:, index])  # type: ignore[return-value]


@dataclass(frozen=True, eq=False)
class Solutions:
    """One array behind all the names, so that picking and joining rows is one step."""

    table: Floats

    toward = _column(1)
    heel = _column(2)
    trim = _column(3)
    gz = _column(4)
    energy = _column(5)  # the height of G above B: potential energy per unit weight
    trim_lever = _column(6)  # how far G lies forward of B; zero with free trim
    gm_trim = _column(7)
    gm_heel = _column(8)
    gm_cross = _column(9)
    gz_slope = _column(10)  # by heel, along the curve
    trim_slope = _column(11)
    area = _column(12)  # under the curve; a `RightingLevers` fills it in, with `curve`
    up = _column(slice(14, 17))
    across = _column(slice(17, 20))  # level, toward the high side
    buoyancy = _column(slice(20, 23))  # B from the hull's centre, in the body's axes

    @property
    def case(self) -> Ints:
        return self.table[:, 0].astype(np.int64)

    @property
    def curve(self) -> Ints:
        return self.table[:, 13].astype(np.int64)

    @property
    def levels(self) -> Floats:
        """By fluid, along `up` from the hull's centre."""
        return self.table[:, _COLUMNS::3]

    @property
    def level_slopes(self) -> Floats:
        """By heel, along the curve."""
        return self.table[:, _COLUMNS + 1 :: 3]

    @property
    def flotation(self) -> Floats:
        """By fluid, how far along the heel axis the centre of its surface lies."""
        return self.table[:, _COLUMNS + 2 :: 3]

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, index: np.ndarray | slice) -> "Solutions":
        return Solutions(self.table[index])

    def on_curves(self, curve: Ints) -> "Solutions":
        table = self.table.copy()
        table[:, 13] = curve
        return Solutions(table)

    def advanced(self, step: Floats | float) -> "Solutions":
        """A tiny step of heel further along their curves, by their slopes and with no new cut."""
        moved, rise = Solutions(self.table.copy()), self.gz_slope * step
        work = (self.gz + rise / 2) * step
        moved.heel[:] += step
        moved.trim[:] += self.trim_slope * step
        moved.gz[:] += rise
        moved.energy[:] += work * np.cos(self.trim)
        moved.area[:] += work
        moved.levels.T[:] += self.level_slopes.T * step
        axes = frames(moved.toward, moved.heel, moved.trim)
        moved.across[:], moved.up[:] = axes[:, 1], axes[:, 2]
        return moved

    def clearance(self, points: Floats) -> Floats:
        """The least height above the water of points given from the hull's centre."""
        if not len(points):
            return np.full(len(self), np.inf)
        lowest, step = np.empty(len(self)), max(1, _CHUNK // len(points))
        for start in range(0, len(self), step):
            lowest[start : start + step] = (self.up[start : start + step] @ points.T).min(axis=1)
        return lowest - self.levels[:, 0]


def solutions_of(
    case: Ints,
    numbers: Sequence[Floats],
    *,
    up: Floats,
    across: Floats,
    buoyancy: Floats,
    levels: Floats,
    level_slopes: Floats,
    flotation: Floats,
) -> Solutions:
    """`numbers` are the columns from `toward` to `trim_slope`. Here the pose is the last axis."""
    rows = np.empty((_COLUMNS + 3 * len(levels), len(case)))
    rows[0], rows[1:12], rows[12:14] = case, numbers, 0
    rows[14:17], rows[17:20], rows[20:23] = up, across, buoyancy
    for i, by_fluid in enumerate((levels, level_slopes, flotation)):
        rows[_COLUMNS + i :: 3] = by_fluid
    return Solutions(rows.T.copy())


def join_solutions(parts: Sequence[Solutions]) -> Solutions:
    return Solutions(np.concatenate([part.table for part in parts]))
