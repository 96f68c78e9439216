"""Close the holes of a shell, each by its kind, and find those that may not be closed.

A pinhole is at most `PINHOLE` of the shell's area, or no wider, on average, than two of the seams
that are welded. A crack is slender, and no wider than `CRACK` of the shell's size. An opening that
runs through several planes, such as a deck and a transom, is closed plane by plane.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Literal

import numpy as np

from hydromesh.geometry.mesh.topology import boundary, face_areas
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh
from hydromesh.geometry.repair.boundary_loops import (
    boundary_loops,
    flat_dips,
    loop_area,
    loop_edges,
    slopes,
    warp,
)
from hydromesh.geometry.repair.caps import deck_cap, doubles_back, flat_cap, zipped_cap
from hydromesh.geometry.repair.nesting import lies_within
from hydromesh.geometry.repair.open_shell import BOWED, FLAT, OpenShell
from hydromesh.geometry.repair.welding import CRACK, SEAM, seam_width

PINHOLE = 5e-5
_SLENDER = 0.02  # a crack's width over its length
_SHALLOW = 0.02  # of the shell's height: a dip in the rim that is no opening of its own
_WARPED = 0.1  # of a lid's drop: one that strays less from its plane is flat
_LEANING = np.sin(np.radians(0.5))  # of a lid, from side to side
_MOST_PLANES = 12

Kind = Literal["pinhole", "crack", "tangle", "buried", "deck", "notch", "transom", "plate"]
_FLOODS = ("deck", "notch", "transom")


@dataclass(frozen=True, eq=False)
class Patch:
    """A hole that was closed."""

    kind: Kind
    corners: Floats
    area: float
    doubt: float = 0.0  # the volume by which another way of closing it might differ
    cuts_corner: bool = False  # it spans what may be several open planes


@dataclass(frozen=True, eq=False)
class FilledShell:
    mesh: Mesh
    rim: Floats = field(default_factory=lambda: np.empty((0, 3)))
    patches: Sequence[Patch] = ()
    refused: Sequence[Floats] = ()  # the corners of each opening that is left

    @property
    def guesses(self) -> int:
        """The openings that are left, or that were closed for want of a better reading."""
        return len(self.refused) + sum(it.kind in ("transom", "plate") for it in self.patches)


@dataclass(frozen=True, eq=False)
class _Cap:
    kind: Kind
    outline: list[Ints]  # a loop, and the loops of its islands
    faces: Ints
    doubt: float = 0.0
    cuts_corner: bool = False


def fill_holes(
    mesh: Mesh, close: bool = False, tangles: Sequence[Floats] = (), hosts: Sequence[Mesh] = ()
) -> FilledShell:
    """`tangles` are the bounds of faces that were cut out, and `hosts` may bury an opening."""
    shell = OpenShell(mesh)
    caps, loops, refused = [], [], []
    for loop in boundary_loops(boundary(mesh.faces)[:, ::-1]):
        if cap := _small_hole(shell, loop, tangles) or _buried(shell, loop, hosts):
            caps.append(cap)
        else:
            loops.append(loop)
    for outline in _outlines(shell, loops):
        if found := _plane_by_plane(shell, outline, close):
            caps += found
        else:
            refused += outline
    rims = [loop for cap in caps if cap.kind in _FLOODS for loop in cap.outline]
    return FilledShell(
        Mesh(mesh.vertices, np.concatenate([mesh.faces, *(cap.faces for cap in caps)])),
        mesh.vertices[np.unique(np.concatenate(rims))] if rims else np.empty((0, 3)),
        [
            Patch(
                c.kind, mesh.vertices[c.outline[0]], _area(shell, c.faces), c.doubt, c.cuts_corner
            )
            for c in caps
        ],
        [mesh.vertices[loop] for loop in refused],
    )


def _area(shell: OpenShell, faces: Ints) -> float:
    return float(face_areas(shell.vertices, faces).sum())


def _small_hole(shell: OpenShell, loop: Ints, tangles: Sequence[Floats]) -> _Cap | None:
    points = shell.vertices[loop]
    drawn = shell.mesh.vertices[loop]
    if any(((low <= drawn) & (drawn <= high)).all() for low, high in tangles):
        cap = zipped_cap(shell.vertices, loop)
        return _Cap("tangle", [loop], cap, _area(shell, cap) * np.ptp(points, axis=0).max())
    normal = loop_area(points)
    length = np.linalg.norm(loop_edges(points), axis=1).sum() / 2
    pinhole = max(PINHOLE * shell.areas.sum(), 2 * length * seam_width(shell.size))
    crack = length * min(CRACK * shell.size, _SLENDER * length)
    if np.linalg.norm(normal) > max(pinhole, crack):
        return None
    cap = flat_cap(shell.vertices, [loop], normal)
    if _area(shell, cap) > pinhole:
        cap = min(cap, zipped_cap(shell.vertices, loop), key=lambda faces: _area(shell, faces))
    if (area := _area(shell, cap)) <= pinhole:
        return _Cap("pinhole", [loop], cap)
    return _Cap("crack", [loop], cap, area * area / length) if area <= crack else None


def _buried(shell: OpenShell, loop: Ints, hosts: Sequence[Mesh]) -> _Cap | None:
    if not hosts:
        return None
    cap = flat_cap(shell.vertices, [loop], shell.normal(loop))
    return _Cap("buried", [loop], cap) if lies_within(shell.mesh.vertices[cap], hosts) else None


def _outlines(shell: OpenShell, loops: list[Ints]) -> list[list[Ints]]:
    """Each opening with its islands: the wells in a deck, or the inner skin of a tube's end."""
    import shapely

    points = [shell.vertices[loop] for loop in loops]
    normals = np.reshape([shell.normal(loop) for loop in loops], (-1, 3))
    starts = np.reshape([some[0] for some in points], (-1, 3))
    areas = np.array([np.linalg.norm(loop_area(some)) for some in points])
    wells = np.array([shell.is_level(loop) and shell.is_high(loop) for loop in loops])
    free, outlines = np.ones(len(loops), dtype=bool), []
    for outer in np.argsort(-areas, kind="stable"):
        if not free[outer]:
            continue
        free[outer], normal = False, normals[outer]
        if shell.is_deck(loops[outer]):
            near = wells & (normals[:, 2] < 0)
        else:
            near = np.abs((starts - starts[outer]) @ normal) < SEAM * shell.size
            near &= normals @ normal < -0.99
        plane = np.arange(3) != np.abs(normal).argmax()
        area = shapely.Polygon(points[outer][:, plane])
        inner = np.flatnonzero(free & near).tolist()
        inner = [i for i in inner if shapely.contains_xy(area, points[i][:, plane]).all()]
        free[inner] = False
        outlines.append([loops[index] for index in (outer, *inner)])
    return outlines


def _plane_by_plane(shell: OpenShell, outline: list[Ints], close: bool) -> list[_Cap]:
    """Caps for the whole of an opening, or none."""
    rest, *islands = outline
    caps: list[_Cap] = []
    best: list[_Cap] = []
    for _ in range(_MOST_PLANES):
        last = _last_cap(shell, [rest, *islands], close)
        best = [*caps, _beside(shell, last, caps)] if last else best
        if (last and last.kind != "deck") or not (found := _next_dip(shell, rest, last, close)):
            break
        run, kind = found
        caps.append(_flat(shell, kind, [rest[run]]))
        rest = np.roll(rest, -run[-1])[: len(rest) - len(run) + 2]
    return best


def _beside(shell: OpenShell, lid: _Cap, caps: list[_Cap]) -> _Cap:
    """Three open planes meet at a corner that nobody drew, so the lid cuts that corner off."""
    chords = [cap.outline[0][[0, -1]] for cap in caps]
    drop = max((float(np.ptp(shell.vertices[chord, 2])) for chord in chords), default=0.0)
    # A slanting cap that stands on the chord of an earlier one spans that corner too.
    spanning = [lid]
    for index, cap in enumerate(caps):
        slants = _LEANING < abs(shell.normal(cap.outline[0])[2]) < 1 - _LEANING
        if slants and any(np.isin(chord, cap.outline[0]).all() for chord in chords[:index]):
            spanning.append(cap)
    rim = shell.vertices[np.concatenate([cap.outline[0] for cap in spanning])]
    if lid.kind == "deck" and shell.lean(lid.outline[0]) > _LEANING:
        drop = max(drop, float(np.ptp(rim[:, 2])))  # an open side looks like a low sheer
    if drop <= _SHALLOW * shell.mesh.size[2] or warp(rim) < _WARPED * drop:
        return lid
    doubt = max(lid.doubt, sum(_area(shell, cap.faces) for cap in spanning) * drop / 3)
    return replace(lid, doubt=doubt, cuts_corner=True)


def _flat(shell: OpenShell, kind: Kind, outline: list[Ints]) -> _Cap:
    faces = flat_cap(shell.vertices, outline, shell.normal(outline[0]))
    return _Cap(kind, outline, faces, _area(shell, faces) * warp(shell.vertices[outline[0]]))


def _last_cap(shell: OpenShell, outline: list[Ints], close: bool) -> _Cap | None:
    """One cap for all that is left of an opening."""
    loop = outline[0]
    # A low opening that faces up is closed on request only, and floods like any deck.
    if shell.is_level(loop) and shell.normal(loop)[2] > 0:
        if not (shell.is_high(loop) or (close and shell.is_flat(loop))):
            return None
        cap = deck_cap(shell.vertices, outline, shell.lengthwise)
        sound = not doubles_back(shell.vertices, cap)
        return _Cap("deck", outline, cap, shell.sag(loop, cap)) if sound else None
    is_transom = shell.is_end(loop) and not shell.is_cut_out(loop)
    if not shell.is_flat(loop, BOWED if is_transom else FLAT) or shell.folds_back(loop):
        return None
    return _flat(shell, "plate" if close else "transom", outline) if close or is_transom else None


def _next_dip(
    shell: OpenShell, loop: Ints, deck: _Cap | None, close: bool
) -> tuple[Ints, Kind] | None:
    """A flat stretch of the loop to close by itself. `deck` is the lid that would do otherwise."""
    runs = flat_dips(shell.vertices[loop], SEAM * shell.size)
    if deck and slopes(loop_edges(shell.vertices[loop])).max() > np.pi / 4:
        bowed = flat_dips(shell.vertices[loop], BOWED * shell.mesh.size[:2].min())
        runs = chain(runs, (run for run in bowed if shell.is_end(loop[run])))
    for run in runs:
        dip, points = loop[run], shell.vertices[loop[run]]
        depth = points[[0, -1], 2].min() - points[:, 2].min()
        is_deep = depth > _SHALLOW * shell.mesh.size[2]
        if not 3 <= len(run) < len(loop) or shell.folds_back(dip):
            continue
        rises = slopes(np.diff(points, axis=0))
        is_abrupt = is_deep and min(-rises[0], rises[-1]) > np.pi / 4
        if is_deep and shell.is_cut_out(dip):
            # A sheer line is no notch, and a lid that does not sag needs no help.
            if (is_abrupt and deck.doubt > 0) if deck else (close or shell.is_end(dip)):
                return run, "notch"
        elif (is_deep and shell.is_end(dip)) or (deck and is_abrupt):
            return run, "plate" if close else "transom"
        elif close and not deck and len(run) > 3 and (is_deep or shell.normal(dip)[2] < 0):
            return run, "plate"
    return None
