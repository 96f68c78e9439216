"""Turn surfaces as drawn into closed solids, with a note of every repair.

Each surface is first taken alone. Those that are not closed are taken together, since they may be
patches of one hull. A shell inside another of the same surface is a void if it faces the other
way. A shell that passes through itself is refused above `MOST_SELF_OVERLAP` of its volume.
"""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.booleans import difference, near_pairs
from hydromesh.geometry.mesh.drawn import Surface
from hydromesh.geometry.mesh.topology import edge_ends, face_areas, index_corners, open_half_edges
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh, concatenate
from hydromesh.geometry.mesh.winding import self_overlap, winding_numbers
from hydromesh.geometry.repair.face_order import closed_runs, separate_runs
from hydromesh.geometry.repair.hole_filling import PINHOLE, FilledShell, fill_holes
from hydromesh.geometry.repair.open_mesh import (
    OpenMeshError,
    describe_openings,
    describe_patches,
    point_text,
)
from hydromesh.geometry.repair.repair_notes import RepairLog
from hydromesh.geometry.repair.shells import Shell, clean_shells, find_shells, require_few_shells
from hydromesh.geometry.repair.solid import Solid, number_names
from hydromesh.geometry.repair.welding import WorkingMesh, drop_repeats, weld, weld_soup

MOST_SELF_OVERLAP = 1e-3
_FIN = 0.02  # of the area: where the two sides of a fine keel or stem coincide
_MOST_SOLID_ANGLES = 30_000_000
_MANY_LOOSE = 2000  # triangles


@dataclass(frozen=True, eq=False)
class _Batch:
    """Surfaces that were welded as one mesh, and what that came to."""

    surfaces: Sequence[Surface]
    work: WorkingMesh
    shells: list[Shell]
    loose: Ints

    @property
    def is_closed(self) -> bool:
        return not len(self.loose) and all(shell.closed for shell in self.shells)

    def surface_of(self, faces: Ints) -> Surface:
        """The surface that drew most of their area."""
        if len(self.surfaces) == 1:
            return self.surfaces[0]
        ends = np.cumsum([len(surface.triangles) for surface in self.surfaces])
        owner = np.searchsorted(ends, self.work.source[faces], side="right")
        areas = face_areas(self.work.vertices, self.work.faces[faces])
        return self.surfaces[int(np.bincount(owner, areas).argmax())]


def repair(surfaces: Sequence[Surface], place: str) -> tuple[list[Solid], list[str]]:
    """Solids in the order of their surfaces; those of one surface by x, then y, then z."""
    alone = [_weld_batch([surface], place) for surface in surfaces]
    batches = [batch for batch in alone if batch.is_closed]
    patches = [batch for batch in alone if not batch.is_closed]
    if len(patches) > 1:
        patches = [_weld_batch([batch.surfaces[0] for batch in patches], place)]
    batches += patches
    require_few_shells(sum(len(batch.shells) for batch in batches), place)

    repairs = RepairLog()
    found: list[tuple[Surface, Solid]] = []
    for batch in batches:
        closed = _close(batch, [solid.outer for _, solid in found], surfaces, place)
        repairs.add(batch.work, batch.shells, closed)
        found += _solids(batch, closed, repairs, place)
    if not found:
        raise InputError(f"{place}: its faces enclose no volume. Export the hull as a solid.")
    order = {surface: index for index, surface in enumerate(surfaces)}
    found.sort(key=lambda pair: (order[pair[0]], *pair[1].outer.centre.round(3)))
    names = number_names([solid.name for _, solid in found])
    solids = [replace(solid, name=name) for (_, solid), name in zip(found, names, strict=True)]
    return solids, repairs.notes(solids)


def weld_loose(triangles: Floats, place: str) -> tuple[Floats, list[str]]:
    """Weld a large surface whose triangles all just miss each other; its outline would be lace."""
    if len(triangles) < _MANY_LOOSE:
        return triangles, []
    work = WorkingMesh.of(index_corners(triangles), place)
    weld_soup(work)
    if work.counts["welded"] < len(triangles):
        return triangles, []
    return work.vertices[work.faces], RepairLog(work.counts, work.widest_gap).notes([])


def _weld_batch(surfaces: Sequence[Surface], place: str) -> _Batch:
    drawn = [surface.triangles for surface in surfaces]
    mesh = index_corners(drawn[0] if len(drawn) == 1 else np.concatenate(drawn))
    work = WorkingMesh.of(mesh, place)
    if (shells := clean_shells(work)) is not None:
        return _Batch(surfaces, work, shells, work.source[:0])
    weld_soup(work)
    drop_repeats(work)
    run = closed_runs(work.faces)
    if len(run) and run.all():
        return _weld_shells(surfaces, work, run)
    # A solid may borrow a wall from the one before it, so first try the faces all together.
    together = _weld_shells(surfaces, deepcopy(work), None)
    if together.is_closed or not run.any():
        return together
    apart = _weld_shells(surfaces, work, run)
    return apart if len(apart.loose) < len(together.loose) else together


def _weld_shells(surfaces: Sequence[Surface], work: WorkingMesh, run: Ints | None) -> _Batch:
    if run is not None:
        separate_runs(work, run)
        if (shells := clean_shells(work)) is not None:
            return _Batch(surfaces, work, shells, work.source[:0])
    weld(work)
    shells, loose = find_shells(work) if len(work.faces) else ([], work.source)
    return _Batch(surfaces, work, shells, loose)


def _close(
    batch: _Batch, others: list[Mesh], drawn: Sequence[Surface], place: str
) -> list[FilledShell]:
    """Every shell closed, or a refusal."""
    work = batch.work
    closed = [
        FilledShell(shell.mesh, np.empty((0, 3)), [], [])
        if shell.closed
        else fill_holes(shell.mesh)
        for shell in batch.shells
    ]
    openings = [corners for one in closed for corners in one.refused]
    if openings:
        worst = int(np.argmax([sum(map(len, one.refused)) for one in closed]))
        faces, edges = batch.shells[worst].faces, _loop_edges(openings)
        cause = describe_openings(openings, closed[worst].mesh.bounds)
    elif _drop_loose(batch, others + [one.mesh for one in closed]):
        return closed
    else:
        faces, corners = batch.loose, work.faces[batch.loose]
        edges = work.vertices[np.column_stack(edge_ends(corners))[open_half_edges(corners)]]
        area = float(face_areas(work.vertices, corners).sum())
        cause = describe_patches(work.vertices[corners.ravel()], area)
    triangles = np.concatenate([surface.triangles for surface in drawn])
    raise OpenMeshError(f"{_name(batch.surface_of(faces), place)} {cause}", triangles, edges)


def _name(surface: Surface, place: str) -> str:
    return f"{place}: {'the mesh' if place.endswith(surface.place) else surface.place}"


def _loop_edges(openings: list[Floats]) -> Floats:
    return np.concatenate([np.stack([one, np.roll(one, -1, axis=0)], axis=1) for one in openings])


def _drop_loose(batch: _Batch, solids: list[Mesh]) -> bool:
    """Whether loose faces are harmless: specks, fins of no thickness, or plates inside."""
    work = batch.work
    if not len(batch.loose):
        return True
    if not solids:
        return False
    whole = concatenate(solids)
    area = face_areas(work.vertices, work.faces[batch.loose]).sum()
    share = area / face_areas(whole.vertices, whole.faces).sum()
    if share <= (_FIN if work.double_sided[batch.loose].all() else PINHOLE):
        work.counts["flat"] += len(batch.loose)
        return True
    corners = work.vertices[work.faces[batch.loose]]
    middles = corners.mean(axis=1, keepdims=True)
    points = np.concatenate([middles, corners + 0.01 * (middles - corners)], axis=1).reshape(-1, 3)
    if len(points) * max(len(whole.faces), 1000) > _MOST_SOLID_ANGLES:
        return False
    work.counts["inner"] += len(batch.loose)
    return bool((winding_numbers(whole, points) > 0.2).all())


def _solids(
    batch: _Batch, closed: list[FilledShell], repairs: RepairLog, place: str
) -> list[tuple[Surface, Solid]]:
    owners = [batch.surface_of(shell.faces) for shell in batch.shells]
    for owner, one in zip(owners, closed, strict=True):
        share, point = self_overlap(one.mesh)
        if share > MOST_SELF_OVERLAP:
            raise InputError(
                f"{_name(owner, place)} passes through itself near {point_text(point)}, so about "
                f"{100 * share:.2g}% of its volume would count wrongly. Make it one valid solid "
                "(UNION in AutoCAD) and export it again."
            )
        repairs.add_crossing(share, point)
    hosts = _void_hosts(batch.shells, closed)
    solids = []
    for index, (owner, one) in enumerate(zip(owners, closed, strict=True)):
        if index not in hosts:
            voids = tuple(closed[void].mesh for void, host in hosts.items() if host == index)
            solids.append((owner, Solid(owner.name, one.mesh, one.rim, voids)))
            repairs.counts["inverted"] += batch.shells[index].inverted
    return solids


def _void_hosts(shells: list[Shell], closed: list[FilledShell]) -> dict[int, int]:
    """For each shell that is a void, the solid that holds it."""
    if len({shell.inverted for shell in shells}) < 2:
        return {}
    meshes = [one.mesh for one in closed]
    around: dict[int, list[int]] = {}
    for pair in near_pairs(meshes):
        inner, outer = sorted(pair, key=lambda index: meshes[index].volume)
        margins = (meshes[outer].bounds - meshes[inner].bounds) * [[-1], [1]]
        if shells[inner].closed and (margins > 0).all():
            outside = difference(meshes[inner], [meshes[outer]])
            if outside.volume <= 1e-9 * meshes[inner].volume:
                around.setdefault(inner, []).append(outer)
    hosts: dict[int, int] = {}
    for inner in sorted(around, key=lambda index: -meshes[index].volume):
        outer = min(around[inner], key=lambda index: meshes[index].volume)
        if outer not in hosts and shells[inner].inverted != shells[outer].inverted:
            hosts[inner] = outer
    return hosts
