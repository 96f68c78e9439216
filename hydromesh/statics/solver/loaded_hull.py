"""One hull under many loadings, ready to be cut in any mix of poses at once.

The sea and each slack tank are alike to the solver: a *fluid* whose level must hold a given
volume. Fluid 0 is the hull less its flooded spaces.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydromesh.errors import InputError, SinksError
from hydromesh.geometry.clipping import submerged_integrals as rows
from hydromesh.geometry.clipping.bvh import Bvh, build_bvh
from hydromesh.geometry.clipping.column_integrals import STEEPEST, column_integrals
from hydromesh.geometry.clipping.submerged_integrals import submerged_integrals
from hydromesh.geometry.clipping.wave_integrals import wave_integrals
from hydromesh.geometry.hull.model import Hull
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh
from hydromesh.message import Message
from hydromesh.statics.solver.loading import Loading
from hydromesh.statics.solver.solutions import Solutions
from hydromesh.statics.solver.wave import heights_above


class Residuals(NamedTuple):
    """What the cuts say of some poses, in the water's axes. Rows by pose, columns by fluid."""

    volume_residual: Floats  # the volume still to be taken in
    area: Floats
    flotation: Floats  # (u or v, pose, fluid): the centre of each free surface
    lever: Floats  # (u, v or up; pose): from B to G, corrected for the miss
    buoyancy: Floats  # (u, v or up; pose): B
    stiffness: Floats  # (uu, vv or uv; pose): GM against trim, against heel, and their coupling


@dataclass(frozen=True, eq=False)
class LoadedHull:
    """Arrays have a row for each loading. Points are measured from the hull's centre."""

    hull: Hull
    loadings: tuple[Loading, ...]
    inner: Bvh | None  # tanks and flooded spaces
    solid_cog: Floats  # G, less the share of the liquids that move
    volumes: Floats  # by fluid: what its level must hold
    capacities: Floats
    shares: Floats  # of the mass: −1 for the sea, 0 for padding
    bodies: Ints  # by fluid from 1 on, then by flooded space; −1 for padding
    permeabilities: Floats
    centres: Floats  # by fluid: the middle of its bounds
    half_sizes: Floats

    @property
    def radius(self) -> float:
        """The length that tolerances are scaled by."""
        return float(np.linalg.norm(self.half_sizes[0, 0]))

    @cached_property
    def has_waves(self) -> bool:
        """On a wave the height of G above B is no potential energy."""
        return any(it.wave for it in self.loadings)

    def clearance(self, poses: Solutions, points: Floats) -> Floats:
        """As `Solutions.clearance`, but above each loading's wave."""
        if not self.has_waves:
            return poses.clearance(points)
        each = enumerate(self._of(poses.case))
        found = (heights_above(it.wave, poses[i : i + 1], points) for i, it in each)
        return np.array([it.min(initial=np.inf) for it in found])

    def _of(self, case: Ints) -> list[Loading]:
        return [self.loadings[i] for i in case]

    def level_range(self, case: Ints, up: Floats) -> tuple[Floats, Floats]:
        """Levels at which each fluid is surely empty, and surely full."""
        middle = np.einsum("pki,pi->pk", self.centres[case], up)
        reach = np.einsum("pki,pi->pk", self.half_sizes[case], np.abs(up))
        if self.has_waves:
            reach[:, 0] += [it.wave.height_m if it.wave else 0 for it in self._of(case)]
        return middle - reach, middle + reach

    def first_levels(self, case: Ints, up: Floats) -> Floats:
        low, high = self.level_range(case, up)
        return low + (high - low) * (self.volumes / self.capacities)[case]

    def residuals(self, case: Ints, frames: Floats, levels: Floats, toward: Floats) -> Residuals:
        sums = self._cut(case, frames, levels)
        if self.has_waves:
            for i, loading in enumerate(self._of(case)):
                sums[: rows.WETTED, i, 0] = self._cut_wave(
                    loading, frames[i], levels[i, 0], toward[i]
                )
        volumes, shares = self.volumes[case], self.shares[case]
        volume_residual = np.where(shares != 0, volumes - sums[rows.VOLUME], 0.0)
        # Between floats, and off either end, what is left of the waterplane is rounding.
        is_open = sums[rows.AREA] > 1e-13 * self.radius**2
        area = np.where(is_open, sums[rows.AREA], 0.0)
        per_area = is_open / np.where(is_open, area, 1.0)
        first = sums[rows.AREA_MOMENT]
        flotation = first * per_area

        # Add the missing layer at the free surface, which leaves an error of the second order.
        centres = sums[rows.MOMENT]
        centres[:2] += volume_residual * flotation
        centres[2] += volume_residual * levels
        centres /= volumes
        lever = np.einsum("pij,pj->ip", frames, self.solid_cog[case]) + (centres * shares).sum(2)
        inertia = sums[rows.INERTIA] - first[[0, 1, 0]] * flotation[[0, 1, 1]]
        stiffness = -(inertia * (is_open * shares / volumes)).sum(axis=2)
        stiffness[:2] -= lever[2]
        return Residuals(volume_residual, area, flotation, lever, centres[:, :, 0], stiffness)

    def _cut(self, case: Ints, frames: Floats, levels: Floats) -> Floats:
        """The rows of a cut, by pose and fluid."""
        sea = self._cut_hull(frames, levels[:, 0])
        if self.inner is None:
            return sea[:, :, None]
        tanks, bodies = levels.shape[1] - 1, self.bodies[case]
        pose, column = np.nonzero(bodies >= 0)
        level = levels[pose, np.where(column < tanks, column + 1, 0)]
        inner = np.zeros((len(sea), *bodies.shape))
        inner[:, pose, column] = submerged_integrals(
            self.inner, bodies[pose, column], frames[pose], level
        )
        sea -= (inner[:, :, tanks:] * self.permeabilities[case]).sum(axis=2)
        return np.concatenate([sea[:, :, None], inner[:, :, :tanks]], axis=2)

    def _cut_wave(self, loading: Loading, frame: Floats, level: float, toward: float) -> Floats:
        ripple = loading.wave.ripple(frame, toward) if loading.wave else None
        bodies = [(self.hull.mesh, 1.0), *((it.mesh, -it.permeability) for it in loading.flooded)]
        origin = self.hull.mesh.centre
        cuts = (
            share * wave_integrals(it.corners_from(origin), frame, level, ripple)
            for it, share in bodies
        )
        return np.sum(list(cuts), axis=0)[:, 0]

    def _cut_hull(self, frames: Floats, levels: Floats) -> Floats:
        if self.hull.columns and (np.abs(frames[:, 2, 2]) > STEEPEST).all():
            return column_integrals(self.hull.columns, frames, levels)
        return submerged_integrals(
            self.hull.bvh, np.zeros(len(levels), dtype=np.int64), frames, levels
        )


def capacity(hull: Hull, loading: Loading) -> float:
    """All the buoyancy there is, in m³."""
    return hull.volume - sum(space.permeability * space.mesh.volume for space in loading.flooded)


def sinks(hull: Hull, loading: Loading) -> bool:
    return loading.volume >= capacity(hull, loading) - 1e-10 * hull.volume


def loaded_hull(hull: Hull, loadings: Sequence[Loading]) -> LoadedHull:
    """Raises SinksError if a loading is too heavy to float."""
    origin, count = hull.mesh.centre, len(loadings)
    slack = [[it for it in loading.liquids if it.is_slack] for loading in loadings]
    tanks, spaces = max(map(len, slack)), max(len(loading.flooded) for loading in loadings)
    solid_cog = np.empty((count, 3))
    volumes, capacities = np.ones((2, count, 1 + tanks))
    shares = np.zeros((count, 1 + tanks))
    centres, half_sizes = np.zeros((2, count, 1 + tanks, 3))
    bodies, permeabilities = np.full((count, tanks + spaces), -1), np.zeros((count, spaces))
    meshes: dict[Mesh, int] = {}
    for i, loading in enumerate(loadings):
        _require_afloat(hull, loading)
        solid_cog[i] = loading.cog - origin
        volumes[i, 0], capacities[i, 0], shares[i, 0] = loading.volume, capacity(hull, loading), -1
        half_sizes[i, 0] = hull.mesh.size / 2
        for k, liquid in enumerate(slack[i], start=1):
            mesh = liquid.tank.mesh
            volumes[i, k], capacities[i, k] = liquid.volume, mesh.volume
            shares[i, k] = liquid.mass / loading.mass
            centres[i, k], half_sizes[i, k] = mesh.centre - origin, mesh.size / 2
            solid_cog[i] -= shares[i, k] * (liquid.centre - origin)
            bodies[i, k - 1] = meshes.setdefault(mesh, len(meshes))
        for k, space in enumerate(loading.flooded):
            if len(space.mesh.faces):
                bodies[i, tanks + k] = meshes.setdefault(space.mesh, len(meshes))
                permeabilities[i, k] = space.permeability
    inner = build_bvh(list(meshes), origin) if meshes else None
    fluids = (volumes, capacities, shares, bodies, permeabilities, centres, half_sizes)
    return LoadedHull(hull, tuple(loadings), inner, solid_cog, *fluids)


def _require_afloat(hull: Hull, loading: Loading) -> None:
    if not (np.isfinite([loading.mass, *loading.cog]).all() and loading.mass > 0):
        raise InputError(
            f"the mass is {loading.mass:g} t at {loading.cog}. "
            "Give a mass above zero and a finite centre of gravity."
        )
    if loading.volume < 1e-7 * hull.volume:
        raise InputError(
            f"a mass of {loading.mass:g} t is too small to float a hull of {hull.volume:g} m³ by. "
            "Check the units of both."
        )
    if sinks(hull, loading):
        most = max(capacity(hull, loading), 0) * loading.water / 1000
        raise SinksError(
            Message(
                "It sinks: it weighs {mass:.3f} t, and wholly under water it would displace only "
                "{most:.3f} t.",
                mass=loading.mass,
                most=most,
            )
        )
