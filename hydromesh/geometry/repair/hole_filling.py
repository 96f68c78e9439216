"""Close a shell's pinholes and its open deck, and find the openings that may not be closed.

A pinhole is at most `PINHOLE` of the shell's area, or is a crack no wider, on average, than two
of the seams that are welded. An open deck faces up to within `DECK_SLOPE`, does not double back
in plan, and its rim stays above `LOWEST_RIM` of the shell's height.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydromesh.geometry.mesh.topology import area_vectors, boundary, face_areas, run_starts
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh
from hydromesh.geometry.repair.welding import seam_width

PINHOLE = 5e-5
DECK_SLOPE = 25.0  # degrees
LOWEST_RIM = 0.3


@dataclass(frozen=True, eq=False)
class FilledShell:
    mesh: Mesh
    rim: Floats
    pinholes: list[float]  # their areas
    refused: list[Floats]  # the corners of each opening that is left


def fill_holes(mesh: Mesh) -> FilledShell:
    vertices = mesh.vertices - mesh.centre
    speck = PINHOLE * face_areas(vertices, mesh.faces).sum()
    caps, pinholes, refused = [], [], []
    decks: list[Ints] = []
    wells: list[Ints] = []
    for loop in boundary_loops(boundary(mesh.faces)[:, ::-1]):
        points = vertices[loop]
        normal = loop_area(points)
        perimeter = np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1).sum()
        largest_pinhole = max(speck, perimeter * seam_width(mesh.size.max()))
        if np.linalg.norm(normal) <= largest_pinhole:
            cap = _flat_cap(vertices, [loop], normal)
            if (area := float(face_areas(vertices, cap).sum())) <= largest_pinhole:
                caps.append(cap)
                pinholes.append(area)
                continue
        level = abs(normal[2]) > np.cos(np.radians(DECK_SLOPE)) * np.linalg.norm(normal)
        if level and points[:, 2].min() > (LOWEST_RIM - 0.5) * mesh.size[2]:
            (decks if normal[2] > 0 else wells).append(loop)
        else:
            refused.append(loop)
    rims = []
    for deck in decks:
        within = [_is_within(vertices[well], vertices[deck]) for well in wells]
        outline = [deck, *(well for well, inside in zip(wells, within, strict=True) if inside)]
        wells = [well for well, inside in zip(wells, within, strict=True) if not inside]
        cap = _deck_cap(vertices, outline)
        if _doubles_back(vertices, cap):
            refused.append(deck)
        else:
            caps.append(cap)
            rims += outline
    rim = mesh.vertices[np.concatenate(rims)] if rims else np.empty((0, 3))
    closed = Mesh(mesh.vertices, np.concatenate([mesh.faces, *caps]))
    return FilledShell(closed, rim, pinholes, [mesh.vertices[loop] for loop in refused + wells])


def boundary_loops(edges: Ints) -> list[Ints]:
    """Chain directed edges, as many into each vertex as out of it, into simple loops."""
    leaving = defaultdict(list)
    for tail, head in edges.tolist():
        leaving[tail].append(head)
    found = []
    for start in list(leaving):
        path, position = [start], {start: 0}
        while leaving[path[-1]]:
            corner = leaving[path[-1]].pop()
            if corner in position:
                found.append(np.array(path[position[corner] :]))
                while path[-1] != corner:
                    del position[path.pop()]
            else:
                position[corner] = len(path)
                path.append(corner)
    return found


def loop_area(points: Floats) -> Floats:
    """The normal of a loop, as long as the area that it shows in that direction."""
    local = points - points[0]
    return np.cross(local[:-1], local[1:]).sum(axis=0) / 2


def _is_within(well: Floats, deck: Floats) -> bool:
    import shapely

    return bool(shapely.contains_xy(shapely.Polygon(deck[:, :2]), well[:, :2]).all())


def _doubles_back(vertices: Floats, cap: Ints) -> bool:
    plan = area_vectors(vertices, cap)[:, 2]
    return bool(-plan[plan < 0].sum() > 1e-3 * plan.sum())


def _flat_cap(vertices: Floats, outline: list[Ints], normal: Floats) -> Ints:
    """Triangles that span the loops, as seen against `normal`."""
    import manifold3d

    axis = int(np.abs(normal).argmax())
    plane = [(axis + 1) % 3, (axis + 2) % 3][:: 1 if normal[axis] >= 0 else -1]
    polygons: Any = [np.ascontiguousarray(vertices[loop][:, plane]) for loop in outline]
    return np.concatenate(outline)[np.array(manifold3d.triangulate(polygons, allow_convex=False))]


def _deck_cap(vertices: Floats, outline: list[Ints]) -> Ints:
    """A sheered rim is ruled from side to side, where its plan allows."""
    points = vertices[outline[0]]
    if len(outline) == 1 and np.ptp(points[:, 2]):
        ruled = [outline[0][_ruled(points[:, axis])] for axis in (0, 1)]
        if sound := [cap for cap in ruled if not _doubles_back(vertices, cap)]:
            return min(sound, key=lambda cap: face_areas(vertices, cap).sum())
    return _flat_cap(vertices, outline, np.array([0.0, 0.0, 1.0]))


def _ruled(along: Floats) -> Ints:
    """Triangles that lace the two sides of a loop together, from one end to the other."""
    count = len(along)
    station = np.round((along - along.min()) / np.ptp(along) * 1e5)
    ring = np.roll(np.arange(count), -station.argmin())
    far = int(station[ring].argmax())
    sides = ring[1:far], ring[:far:-1]
    steps: list[tuple[float, int, int, int]] = []
    for side, corners in enumerate(sides):
        reached = np.maximum.accumulate(station[corners])
        # Where both sides step up at one station, they do so together.
        fresh = run_starts(reached)
        turn = np.arange(len(corners)) - np.flatnonzero(fresh)[np.cumsum(fresh) - 1]
        steps += zip(reached.tolist(), turn.tolist(), [side] * len(turn), corners, strict=True)
    front, triangles = [ring[0], ring[0]], []
    for *_, side, corner in sorted(steps):
        triangles.append((front[0], corner, front[1]))
        front[side] = corner
    triangles.append((front[0], ring[far], front[1]))
    return np.array(triangles[1:])
