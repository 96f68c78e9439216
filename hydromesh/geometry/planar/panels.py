"""Redraw finely tiled walls and roofs with a few large triangles."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydromesh.geometry.mesh.topology import area_vectors, groups, hash64, submesh
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints, Mesh, concatenate
from hydromesh.geometry.planar.region import (
    Loops,
    Region,
    fill_loops,
    join_edges,
    rings,
    without_cracks,
)
from hydromesh.geometry.planar.silhouette import Outliner

ROUNDING = 1e-6  # of the model's size: how far a file's digits put a corner off its plane or edge
_FEWEST_TILES = 40
_MOST_PANELS = 200
_MOST_CORNERS = 5000  # of one; the time to triangulate it grows as the square of its holes


def with_whole_panels(mesh: Mesh, among: Bools) -> Mesh:
    """The same surface, to within `ROUNDING`. Tiles `among` its faces need share no corners."""
    points, size = mesh.vertices - mesh.centre, float(np.linalg.norm(mesh.size))
    if not among.any():
        return mesh
    loose = mesh.faces[among]
    normals = area_vectors(points, loose)
    normals *= np.sign(normals @ (0.31, 0.53, 0.79))[:, None]
    areas = np.linalg.norm(normals, axis=1)
    unit = normals / np.maximum(areas, 1e-300)[:, None]
    offset = np.einsum("ij,ij->i", unit, points[loose[:, 0]]) / size
    keys = np.zeros(len(areas), dtype=np.uint64)
    for column in (*unit.T * 200, offset * 4000):
        keys = hash64(keys + column.round().astype(np.int64).view(np.uint64))
    _, plane, counts = np.unique(keys, return_inverse=True, return_counts=True)
    worth = np.bincount(plane, areas) * (counts >= _FEWEST_TILES)
    least = max(1e-3 * size**2, np.sort(worth)[-_MOST_PANELS:][0] * (len(worth) > _MOST_PANELS))
    tiles = np.flatnonzero(worth[plane] > least)
    kept, panels = np.ones(len(areas), dtype=bool), []
    for group in groups(plane[tiles]):
        faces = tiles[group]
        flat, panel = _panel(
            points, loose.take(faces, axis=0), normals.take(faces, axis=0), ROUNDING * size
        )
        kept[faces[flat]] = False
        panels.append(panel.moved(mesh.centre))
    if kept.all():
        return mesh
    others = np.concatenate([mesh.faces[~among], loose[kept]])
    return concatenate([submesh(mesh.vertices, others), *panels])


def _panel(points: Floats, faces: Ints, normals: Floats, within: float) -> tuple[Ints, Mesh]:
    """Those of the faces that lie in one plane, and their union; or none, if that gains nothing."""
    import manifold3d

    frame = np.linalg.svd(normals.sum(axis=0)[None])[2]
    mesh = submesh(points, faces)
    heights = (mesh.vertices @ frame[0]).take(mesh.faces.T)
    level = np.median(heights)
    flat = np.flatnonzero(np.abs(heights - level).max(axis=0) <= within)
    region = _union(Mesh(mesh.vertices, mesh.faces[flat]), frame, within / 8)
    whole = without_cracks(region, within)
    is_simpler = 0 < whole.num_vert() < min(len(flat) / 2, _MOST_CORNERS)
    if not is_simpler or abs(whole.area() - region.area()) > 1e-5 * region.area():
        return flat[:0], Mesh(points[:0], faces[:0])
    loops = rings(whole)
    triangles = np.array(manifold3d.triangulate(loops), dtype=np.int64)
    return flat, Mesh(np.concatenate(loops) @ frame[1:] + level * frame[0], triangles)


def _union(tiles: Mesh, frame: Floats, within: float) -> Region:
    """Tiles that share corners make strips, and a strip's straight sides need only their ends."""
    outliner, flat = Outliner(tiles), tiles.vertices @ frame[1:].T
    front = outliner.contours.normals @ np.cross(*frame[1:]) > 0
    strips = _straightened(flat, join_edges(*outliner.contours.of_all(front)), within)
    if len(strips.corners) > _MOST_CORNERS:
        return outliner.region(*frame[1:])
    return fill_loops(flat, strips)


def _straightened(points: Floats, loops: Loops, within: float) -> Loops:
    """Without the corners that are so near a straight line between others."""
    place = points.take(loops.corners, axis=0) @ (1, 1j)
    kept = np.zeros(len(place), dtype=bool)
    kept[[end for run in loops.runs for end in (run.start, run.stop - 1)]] = True
    kept[:1] = kept[-1:] = True
    here = np.arange(1, len(place) - 1)
    kept[here] |= _is_off(place[here], place[:-2], place[2:], within)
    # A gentle curve is straight from each corner to the next, but not from end to end.
    ends, here = np.flatnonzero(kept), np.flatnonzero(~kept)
    after = ends.searchsorted(here)
    kept[here] = _is_off(place[here], place[ends[after - 1]], place[ends[after]], within)
    number = np.append(0, kept.cumsum()).tolist()
    runs = [slice(number[run.start], number[run.stop]) for run in loops.runs]
    return Loops(loops.corners[kept], [run for run in runs if run.stop - run.start > 2])


def _is_off(point: NDArray[Any], start: NDArray[Any], end: NDArray[Any], within: float) -> Bools:
    """Whether each point, as a complex number, is so far from a chord, or beyond its ends."""
    length, along = np.abs(end - start), (point - start) * (end - start).conj()
    return (np.abs(along.imag) >= within * length) | (along.real < 0) | (along.real > length**2)
