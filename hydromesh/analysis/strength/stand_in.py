"""A stand-in for the hull that is balanced on thousands of waves at once.

It is points of the surface, each with the plan area of its neighbourhood and a column of water
above it. A *plane* is the mean water in the body's axes, z = plane·(1, x, y), and a *wave* is a
row of its wave vector (x, y) and its phase at the middle of the plan.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hydromesh.analysis.strength.cuts import Cuts, gaps_along
from hydromesh.geometry.clipping.slabs import slice_triangles
from hydromesh.geometry.clipping.wave_integrals import plan_area
from hydromesh.geometry.hull.model import Hull
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints, Mesh
from hydromesh.statics.solver.loading import GRAVITY, Loading
from hydromesh.statics.solver.solutions import Solutions

_CELLS = 40  # along each of the hull's axes
_LAYERS = 8
_CHUNK = 128  # waves at a time, which stay in the processor's cache
_STEPS = 40
_SETTLED = 0.01  # of the wave's height: the last step, at a corner of the plan
_OVER = 0.7  # slope from the position of rest, past which it counts as going over


class Still(NamedTuple):
    """The hull itself in still water. Loads are for each set of cuts, its rows in turn."""

    rest: Solutions
    loads: Floats
    tilting: Floats  # how the weights change those loads, for each slope of the plane
    running: Floats  # how the liquids' moments in t·m change, likewise


class Trials(NamedTuple):
    """A row for each wave."""

    values: Floats  # the loads, the same with their signs turned, and the depth of the deck
    planes: Floats
    is_lost: Bools  # it found no balance, and its values are -inf


def surface_points(hull: Hull, mesh: Mesh, cuts: Sequence[Cuts]) -> tuple[Floats, Floats]:
    """Points from the hull's centre as columns, and their plan areas, positive on a bottom."""
    corners, cell = mesh.corners_from(hull.mesh.centre), np.zeros(len(mesh.faces), dtype=np.int64)
    grids = [(it.normal, np.unique(it.planes)) for it in cuts]
    middle = hull.axes.middle - hull.mesh.centre
    for normal, size in zip(hull.axes.turn[:2], hull.size, strict=False):
        # Narrow floats far apart would get too few cells each.
        filled = 1 - np.diff(gaps_along(hull, normal)).sum() / size
        count = round(_CELLS * float(np.clip(0.4 / filled, 1, 4)))
        grids.append((normal, middle @ normal + size * np.linspace(-0.5, 0.5, count + 1)))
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
    def __init__(
        self,
        hull: Hull,
        surface: tuple[Floats, Floats],
        deck: Floats,
        cuts: Sequence[Cuts],
        loading: Loading,
        still: Still,
        height: float,
    ) -> None:
        (points, area), rest, single = surface, still.rest, np.float32
        self.hull, self.height, self.still, self._count = hull, height, still, len(area)
        self.start = np.array([rest.levels[0, 0], *-rest.up[0, :2]]) / rest.up[0, 2]
        both = np.hstack([points, deck.T])
        self._plan = (both[:2].T - (hull.axes.middle - hull.mesh.centre)[:2]).T.astype(single)
        self._basis = np.vstack([np.ones(both.shape[1]), both[:2]]).astype(single)
        self._z = both[2].astype(single)
        basis = self._wetted = np.ascontiguousarray(self._basis[:, : self._count])
        self._moments = (basis * area).T.astype(single)
        self._inertia = (basis[:, None] * basis * area).reshape(9, -1).T.astype(single)
        self._toppling = np.diag([0, 1, 1]) * loading.volume * rest.energy[0]
        self._toppling[1:, 1:] += (still.running + still.running.T) * 500 / loading.water
        whole = (basis * np.abs(area)) @ basis.T
        self._scale = np.linalg.inv(np.linalg.cholesky(whole))  # makes heave and slopes alike
        self._following = np.linalg.solve(whole, basis * np.abs(area)).T.astype(single)

        cog, weight = loading.cog - hull.mesh.centre, GRAVITY * loading.water / 1000
        levers, rows, leans = list[Floats](), [], []
        for it in cuts:
            arm, aside = it.planes[:, None] - it.normal @ points, np.cross((0, 0, 1), it.normal)
            rows += [sum(map(len, levers)) + np.arange(len(arm))] * 3
            levers += [arm > 0, np.maximum(arm, 0), (arm > 0) * (aside @ (points - cog[:, None]))]
            leans += [np.tile(way[:2], (len(arm), 1)) for way in (0 * aside, -it.normal, aside)]
        self._levers = (weight * np.vstack(levers) * area).astype(single)
        shears, self._shear_of = np.unique(np.concatenate(rows), return_inverse=True)
        self._shears, self._leans = self._levers[shears], np.vstack(leans)
        self._above_g = (points[2] - cog[2]).astype(single)
        wet = np.maximum(self.start @ basis - points[2], 0)[None].astype(single)
        self._balance = wet[0] @ self._moments
        self._offset = still.loads - self._loads(wet, self.start[None])[0]

    def tried(self, waves: Floats) -> Trials:
        parts = [self._tried(waves[i : i + _CHUNK]) for i in range(0, len(waves), _CHUNK)]
        return Trials(*map(np.concatenate, zip(*parts, strict=True)))

    def value(self, waves: Floats, columns: Ints) -> Floats:
        """Of each wave, only that column of its values."""
        chunks = [slice(i, i + _CHUNK) for i in range(0, len(waves), _CHUNK)]
        return np.concatenate([self._value(waves[it], columns[it]) for it in chunks])

    def _value(self, waves: Floats, columns: Ints) -> Floats:
        (wet, deck, planes, is_lost), count = self._afloat(waves), len(self._offset)
        k = columns % count
        heights = np.vecdot(wet * (self._above_g + wet / 2), self._shears[self._shear_of[k]])
        loads = np.vecdot(wet, self._levers[k]) + self._offset[k]
        loads += heights * np.vecdot(planes[:, 1:], self._leans[k])
        loads += np.vecdot((planes - self.start)[:, 1:], self.still.tilting.T[k])
        values = np.select([columns < count, columns < 2 * count], [loads, -loads], deck)
        return np.where(is_lost, -np.inf, values)

    def _tried(self, waves: Floats) -> Trials:
        wet, deck, planes, is_lost = self._afloat(waves)
        loads = self._loads(wet, planes) + self._offset
        values = np.column_stack([loads, -loads, deck])
        values[is_lost] = -np.inf
        return Trials(values, planes, is_lost)

    def _afloat(self, waves: Floats) -> tuple[Floats, Floats, Floats, Bools]:
        """The water over each point, the deck's greatest depth, the planes, and which are lost."""
        waves, count = waves.astype(np.float32), self._count
        rise = np.cos(waves[:, :2] @ self._plan - waves[:, 2:]) * np.float32(self.height / 2)
        planes = self.start - rise[:, :count] @ self._following
        rise -= self._z
        planes, is_lost = self._balanced(rise[:, :count], planes)
        depth = planes.astype(np.float32) @ self._basis + rise
        return np.maximum(depth[:, :count], 0), depth[:, count:].max(axis=1), planes, is_lost

    def _loads(self, wet: Floats, planes: Floats) -> Floats:
        # Tilted, a force above or below G has a lever too.
        heights = (wet * (self._above_g + wet / 2)) @ self._shears.T
        leaning = heights[:, self._shear_of] * (planes[:, 1:] @ self._leans.T)
        return wet @ self._levers.T + leaning + (planes - self.start)[:, 1:] @ self.still.tilting

    def _balanced(self, rise: Floats, planes: Floats) -> tuple[Floats, Bools]:
        """Newton's steps, always downhill. One that turns back halves the longest allowed."""
        live, is_lost = np.arange(len(planes)), np.zeros(len(planes), dtype=bool)
        longest, last = np.full(len(planes), 0.5), np.zeros_like(planes)
        corner = np.array([1, *self.hull.mesh.size[:2] / 2]) / self.height
        for _ in range(_STEPS):
            depth = planes[live].astype(np.float32) @ self._wetted + rise
            wet = np.maximum(depth, 0, out=depth)
            miss = self._balance - wet @ self._moments
            miss = miss + (planes[live] - self.start) @ self._toppling
            lifting = ((wet > 0).astype(np.float32) @ self._inertia).reshape(-1, 3, 3)
            # With the deck under or a float out it may be unstable here, though not at its balance.
            sizes, ways = np.linalg.eigh(self._scale @ (lifting - self._toppling) @ self._scale.T)
            ways = self._scale.T @ ways
            along = np.einsum("pij,pi->pj", ways, miss) / np.maximum(np.abs(sizes), 1e-3)
            step = np.einsum("pij,pj->pi", ways, along)
            longest[live] *= np.where((miss * last[live]).sum(axis=1) < 0, 0.5, 1.2)
            reach = np.abs(step) @ corner
            last[live] = step = step / np.maximum(reach / longest[live], 1)[:, None]
            planes[live] += step
            is_lost[live] = np.hypot(*(planes[live] - self.start)[:, 1:].T) > _OVER
            goes_on = (np.minimum(reach, 4 * longest[live]) > _SETTLED) & ~is_lost[live]
            if not goes_on.all():
                live, rise = live[goes_on], rise[goes_on]
            if not len(live):
                break
        is_lost[live] = True
        return planes, is_lost
