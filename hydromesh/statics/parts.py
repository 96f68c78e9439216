"""What each float carries at a given waterline."""

from dataclasses import dataclass

import numpy as np

from hydromesh.geometry.clipping.bvh import build_bvh
from hydromesh.geometry.clipping.submerged_integrals import VOLUME, submerged_integrals
from hydromesh.geometry.clipping.wave_integrals import wave_integrals
from hydromesh.geometry.hull.deck_edge import points_along
from hydromesh.geometry.hull.model import Hull
from hydromesh.geometry.mesh.booleans import intersection
from hydromesh.geometry.mesh.triangle_mesh import Floats, Mesh
from hydromesh.message import Message
from hydromesh.statics.solver.loading import Loading
from hydromesh.statics.solver.pose import frames
from hydromesh.statics.solver.solutions import Solutions
from hydromesh.statics.solver.wave import Wave, heights_above


@dataclass(frozen=True)
class PartLoad:
    """What one part of the hull carries. Where parts overlap, the earlier one has the overlap.

    Attributes:
        name: The part's.
        buoyancy_t: What it displaces.
        share: Of the whole mass.
        immersion: The share of its volume that lies below the waterline.
        reserve_t: The buoyancy that it still has above the waterline.
        freeboard_m: The least height of its deck edge above the water.
    """

    name: str
    buoyancy_t: float
    share: float
    immersion: float
    reserve_t: float
    freeboard_m: float


def part_loads(
    hull: Hull, loading: Loading, solution: Solutions, freeboard: float
) -> tuple[tuple[PartLoad, ...], tuple[str, ...]]:
    """The load on each part in one pose, with warnings. `freeboard` is that of the whole."""
    density, centre = loading.water / 1000, hull.mesh.centre
    owned = hull.owned_meshes
    pieces = [(i, mesh, 1.0) for i, mesh in enumerate(owned)]
    for space in loading.flooded:
        pieces += [
            (i, mesh if mesh is space.mesh else intersection(mesh, space.mesh), -space.permeability)
            for i, mesh in enumerate(owned)
            if _may_overlap(mesh, space.mesh)
        ]
    owner, meshes, weight = zip(*(it for it in pieces if len(it[1].faces)), strict=True)
    below = _volumes_below(hull, meshes, solution, loading.wave)
    buoyancy = np.bincount(owner, below * weight, len(owned)) * density
    whole = (
        np.bincount(owner, np.array([it.volume for it in meshes]) * weight, len(owned)) * density
    )
    immersed = np.bincount(owner, below * (np.array(weight) > 0), len(owned))

    loads, dry, drowned = [], [], []
    for i, part in enumerate(hull.parts):
        heights = heights_above(loading.wave, solution, _points(part.mesh, loading.wave) - centre)
        dry += [part.name] * bool(heights.min() >= 0)
        drowned += [part.name] * bool(heights.max() <= 0)
        if len(hull.parts) > 1:
            deck = part.deck
            edge = np.concatenate([deck.points, part.rim])
            if loading.wave:
                lines = deck.lines[deck.lines[:, :, 2].min(axis=1) >= edge[:, 2].min()]
                edge = np.concatenate([edge, points_along(lines, loading.wave.spacing)])
            freeboard = float(heights_above(loading.wave, solution, edge - centre).min())
        immersion = immersed[i] / owned[i].volume if owned[i].volume > 0 else heights.max() <= 0
        carried, reserve = float(buoyancy[i]), max(float(whole[i] - buoyancy[i]), 0.0)
        share = carried / loading.mass
        loads.append(PartLoad(part.name, carried, share, float(immersion), reserve, freeboard))
    notes = []
    if dry:
        notes.append(Message("Clear of the water, and carrying nothing: {names}.", names=_few(dry)))
    if drowned:
        notes.append(Message("Wholly under water, with no reserve: {names}.", names=_few(drowned)))
    return tuple(loads), tuple(notes)


def _points(mesh: Mesh, wave: Wave | None) -> Floats:
    """Among them is the first to get wet, and the last."""
    return points_along(mesh.triangles[:, :2], 4 * wave.spacing) if wave else mesh.vertices


def _may_overlap(first: Mesh, second: Mesh) -> bool:
    if not (len(first.faces) and len(second.faces)):
        return False
    low, high = (
        np.maximum(first.bounds[0], second.bounds[0]),
        np.minimum(first.bounds[1], second.bounds[1]),
    )
    return bool((high > low).all())


def _volumes_below(
    hull: Hull, meshes: tuple[Mesh, ...], solution: Solutions, wave: Wave | None
) -> Floats:
    if wave:
        (frame,) = frames(solution.toward, solution.heel, solution.trim)
        water = frame, solution.levels[0, 0], wave.ripple(frame, solution.toward[0])
        corners = (it.corners_from(hull.mesh.centre) for it in meshes)
        return np.array([wave_integrals(it, *water)[VOLUME, 0] for it in corners])
    if meshes == (hull.mesh,):
        bvh = hull.bvh
    elif meshes == tuple(part.mesh for part in hull.parts):
        bvh = hull.part_bvh
    else:
        bvh = build_bvh(meshes, hull.mesh.centre)
    same = solution[np.zeros(len(meshes), dtype=np.int64)]
    axes = frames(same.toward, same.heel, same.trim)
    return submerged_integrals(bvh, np.arange(len(meshes)), axes, same.levels[:, 0])[VOLUME]


def _few(names: list[str]) -> str:
    return ", ".join(names[:12]) + (f" (+{len(names) - 12})" if len(names) > 12 else "")
