"""Turn surfaces as drawn into closed solids, with a note of every repair.

Each surface is first taken alone. Those that are not closed are taken together, since they may be
patches of one hull. A shell inside another of the same surface is a void if it faces the other
way. A shell that passes through itself is refused above `MOST_SELF_OVERLAP` of its volume.
"""

from collections import Counter
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Surface
from hydromesh.geometry.mesh.topology import face_areas, index_corners
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh, concatenate
from hydromesh.geometry.mesh.winding import self_overlap
from hydromesh.geometry.repair.boundary_loops import loop_area
from hydromesh.geometry.repair.face_order import closed_runs, separate_runs
from hydromesh.geometry.repair.hole_filling import PINHOLE, FilledShell, fill_holes
from hydromesh.geometry.repair.nesting import lies_along, lies_within, void_hosts
from hydromesh.geometry.repair.open_mesh import (
    OpenMeshError,
    holes_error,
    patches_error,
    point_text,
)
from hydromesh.geometry.repair.repair_notes import RepairLog
from hydromesh.geometry.repair.shells import Shell, clean_shells, find_shells, require_few_shells
from hydromesh.geometry.repair.solid import Solid, number_names
from hydromesh.geometry.repair.tangles import cut_out_tangles
from hydromesh.geometry.repair.welding import (
    SEAM,
    WorkingMesh,
    corners_that_meet,
    drop_repeats,
    weld,
    weld_cracks,
    weld_soup,
)

MOST_SELF_OVERLAP = 1e-3
_FIN = 0.02  # of the area: where the two sides of a fine keel or stem coincide
_MANY_LOOSE = 2000  # triangles


@dataclass(frozen=True, eq=False)
class _Batch:
    """Surfaces that were welded as one mesh, and what that came to."""

    surfaces: Sequence[Surface]
    work: WorkingMesh
    shells: list[Shell]
    loose: Ints
    filled: Sequence[FilledShell] = ()  # the shells, once their holes have been filled

    @property
    def is_watertight(self) -> bool:
        return not len(self.loose) and not any(one.refused for one in self.filled)

    @property
    def guesses(self) -> int:
        return sum(one.guesses for one in self.filled)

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


def repair(
    surfaces: Sequence[Surface], place: str, close: bool = False
) -> tuple[list[Solid], list[str]]:
    """Solids in the order of their surfaces; those of one surface by x, then y, then z.

    With `close`, every flat opening is capped.
    """
    alone = [_weld_batch([surface], place) for surface in surfaces]
    batches = [batch for batch in alone if batch.is_closed]
    patches = [batch for batch in alone if not batch.is_closed]
    if len(patches) > 1:
        patches = [_weld_batch([batch.surfaces[0] for batch in patches], place)]
    batches += patches
    require_few_shells(sum(len(batch.shells) for batch in batches), place)

    log = RepairLog()
    found: list[tuple[Surface, Solid, FilledShell]] = []
    for drawn in batches:
        others = [] if drawn.is_closed else [solid.outer for _, solid, _ in found]
        batch = _best_filling(drawn, others, close)
        if not batch.is_watertight:
            raise _refusal(batch, surfaces, place)
        log.add(batch.work, batch.shells, batch.filled)
        found += _solids(batch, log, place)
    if not found:
        raise InputError(f"{place}: its faces enclose no volume. Export the hull as a solid.")
    order = {surface: index for index, surface in enumerate(surfaces)}
    found.sort(key=lambda one: (order[one[0]], *one[1].outer.centre.round(3)))
    names = number_names([solid.name for _, solid, _ in found])
    solids = [replace(one[1], name=name) for one, name in zip(found, names, strict=True)]
    return solids, log.notes(dict(zip(names, (one[2] for one in found), strict=True)), close)


def weld_loose(triangles: Floats, place: str) -> tuple[Floats, list[str]]:
    """Weld a large surface whose triangles all just miss each other; its outline would be lace."""
    if len(triangles) < _MANY_LOOSE:
        return triangles, []
    work = WorkingMesh.of(index_corners(triangles), place)
    if corners_that_meet(work) < 0.8 * len(triangles):
        return triangles, []
    weld_soup(work)
    if work.counts["welded"] < len(triangles):
        return triangles, []
    return work.vertices[work.faces], RepairLog(work.counts, work.widest_gap).notes({})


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


def _best_filling(batch: _Batch, others: list[Mesh], close: bool) -> _Batch:
    """The holes filled. Where that leaves guesses, cracks are welded and tangles cut out first."""
    best = _filled(batch, others, close)
    for with_cracks, with_tangles in (False, True), (True, False), (True, True):
        if best.is_watertight and not best.guesses:
            break
        work = deepcopy(batch.work)
        if with_cracks and not weld_cracks(work):
            break
        tangles = cut_out_tangles(work) if with_tangles else []
        if len(work.faces) and (tangles or not with_tangles):
            again = _filled(
                _Batch(batch.surfaces, work, *find_shells(work)), others, close, tangles
            )
            if again.is_watertight and (not best.is_watertight or again.guesses < best.guesses):
                best = again
    return best


def _filled(
    batch: _Batch, others: list[Mesh], close: bool, tangles: Sequence[Floats] = ()
) -> _Batch:
    filled = [
        FilledShell(shell.mesh) if shell.closed else fill_holes(shell.mesh, close, tangles)
        for shell in batch.shells
    ]
    # Only what is closed beyond doubt buries an end, or two open tubes would close each other.
    hosts = others + [one.mesh for one in filled if not one.guesses]
    filled = [
        fill_holes(shell.mesh, close, tangles, hosts) if one.guesses and hosts else one
        for shell, one in zip(batch.shells, filled, strict=True)
    ]
    batch = replace(batch, filled=filled)
    if any(one.refused for one in filled) or not len(batch.loose):
        return batch
    if why := _harmless(batch, others + [one.mesh for one in filled]):
        work = replace(batch.work, counts=batch.work.counts + Counter({why: len(batch.loose)}))
        return replace(batch, work=work, loose=batch.loose[:0])
    return batch


def _harmless(batch: _Batch, solids: list[Mesh]) -> str | None:
    """Why loose faces may be dropped, if so: specks or fins of no thickness, inside, or twins."""
    if not solids:
        return None
    work, whole = batch.work, concatenate(solids)
    shares = face_areas(work.vertices, work.faces[batch.loose])
    shares /= face_areas(whole.vertices, whole.faces).sum()
    if shares.sum() <= (_FIN if work.double_sided[batch.loose].all() else PINHOLE):
        return "flat"
    loose = work.vertices[work.faces[batch.loose]]
    if lies_within(loose, [whole]):
        return "inner"
    # A patch that was drawn twice, and divided into other triangles the second time.
    astray = ~lies_along(loose, [whole], SEAM * work.size)
    return "doubled" if shares[astray].sum() <= PINHOLE else None


def _refusal(batch: _Batch, drawn: Sequence[Surface], place: str) -> OpenMeshError:
    triangles = np.concatenate([surface.triangles for surface in drawn])
    pairs = zip(batch.shells, batch.filled, strict=True)
    holes = [(corners, shell) for shell, one in pairs for corners in one.refused]
    if not holes:
        name = _name(batch.surface_of(batch.loose), place)
        return patches_error(name, triangles, batch.work.vertices, batch.work.faces[batch.loose])
    holes.sort(key=lambda hole: -float(np.linalg.norm(loop_area(hole[0]))))
    worst = holes[0][1]
    name = _name(batch.surface_of(worst.faces), place)
    return holes_error(name, triangles, [corners for corners, _ in holes], worst.mesh)


def _name(surface: Surface, place: str) -> str:
    return f"{place}: {'the mesh' if place.endswith(surface.place) else surface.place}"


def _solids(batch: _Batch, log: RepairLog, place: str) -> list[tuple[Surface, Solid, FilledShell]]:
    owners = [batch.surface_of(shell.faces) for shell in batch.shells]
    meshes = [one.mesh for one in batch.filled]
    for owner, mesh in zip(owners, meshes, strict=True):
        share, point = self_overlap(mesh)
        if share > MOST_SELF_OVERLAP:
            raise InputError(
                f"{_name(owner, place)} passes through itself near {point_text(point)}, so about "
                f"{100 * share:.2g}% of its volume would count wrongly. Make it one valid solid "
                "(UNION in AutoCAD) and export it again."
            )
        log.add_crossing(share, point)
    hosts = void_hosts(batch.shells, meshes)
    solids = []
    for index, (owner, one) in enumerate(zip(owners, batch.filled, strict=True)):
        if index not in hosts:
            voids = tuple(meshes[void] for void, host in hosts.items() if host == index)
            solids.append((owner, Solid(owner.name, one.mesh, one.rim, voids), one))
            log.counts["inverted"] += batch.shells[index].inverted
    return solids
