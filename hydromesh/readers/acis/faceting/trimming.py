"""Triangles that cover a face on its chart.

Cells well inside the face are cut in two. The band between them and the boundary gets Delaunay
triangles, which stay about a cell wide and so never cut through the solid.
"""

import numpy as np
import shapely
from numpy.typing import NDArray

from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints
from hydromesh.readers.acis.delaunay import delaunay_triangles
from hydromesh.readers.acis.faults import DamagedError, MeshingError
from hydromesh.readers.acis.uv_grid import Chart

_CLEARANCE = 0.2137  # of a cell, from a grid point to the boundary; no round number, so no ties
_LEAST_CELLS = 16  # across a doubly curved face
_MOST_HALVINGS = 6
_SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])


def cover_cone(chart: Chart) -> Floats:
    """Anticlockwise triangles, shape (n, 3, 2)."""
    pieces = _face_pieces(chart)
    bounds = shapely.bounds(pieces)
    if bounds[:, 3].max() == 1 or (bounds[:, 1].min() == 0 and not len(chart.poles)):
        raise DamagedError("a conical or cylindrical face has no end")
    return _delaunay(pieces, chart)


def cover_torus(chart: Chart, fineness: int) -> tuple[Chart, Floats]:
    """A chart fine enough for the face, and anticlockwise triangles on it."""
    region = shapely.multipolygons(_face_pieces(chart))
    bounds = shapely.bounds(region).reshape(2, 2)
    wanted = np.maximum(_LEAST_CELLS / np.ptp(bounds, axis=0), 1) * np.sqrt(fineness)
    factors = 2 ** np.minimum(np.log2(wanted).round(), _MOST_HALVINGS).astype(np.int64)
    chart = chart.finer(factors)
    region = shapely.transform(region, lambda points: points * factors)
    shapely.prepare(region)
    low, high = np.floor(bounds[0] * factors), np.ceil(bounds[1] * factors)
    nodes = low + np.moveaxis(np.indices(tuple((high - low + 1).astype(int))), 0, -1)
    crowded_nodes, crowded_cells = _crowded(chart.lines, low, nodes.shape[:2])
    inner = shapely.contains_xy(region, nodes[..., 0] + 0.5, nodes[..., 1] + 0.5) & ~crowded_cells
    walls = np.concatenate([chart.lines, _walls(inner) + low])
    pieces = _pieces(walls, _rim(chart, nodes[~crowded_nodes]))
    samples = shapely.get_coordinates(shapely.point_on_surface(pieces))
    within = shapely.contains_xy(region, samples)
    in_band = ~inner[tuple((samples[within] - low).astype(int).T)]
    halves = nodes[inner][:, None, None] + _SQUARE[[[0, 1, 2], [0, 2, 3]]]
    band = _delaunay(pieces[within][in_band], chart)
    return chart, np.concatenate([halves.reshape(-1, 3, 2), band])


def _face_pieces(chart: Chart) -> NDArray:
    """The polygons of the rectangle that lie to the left of the boundary."""
    pieces = _pieces(chart.lines, _rim(chart, np.empty((0, 2))))
    samples = shapely.get_coordinates(shapely.point_on_surface(pieces))
    pieces = pieces[((samples > 0) & (samples < chart.counts)).all(axis=1)]
    if not len(chart.lines):
        return pieces
    boundary = set(map(tuple, chart.lines.reshape(-1, 4).tolist()))
    kept = []
    for piece in shapely.orient_polygons(pieces):
        rings = map(shapely.get_coordinates, shapely.get_rings(piece))
        sides = np.concatenate([np.hstack([ring[:-1], ring[1:]]) for ring in rings])
        left = not boundary.isdisjoint(map(tuple, sides.tolist()))
        right = not boundary.isdisjoint(map(tuple, sides[:, [2, 3, 0, 1]].tolist()))
        if left and right:
            raise MeshingError("the edges of a curved face cross or disagree on its inside")
        kept.append(left or not (right or _holds_right_side(piece, chart.lines)))
    if not any(kept):
        raise MeshingError("a curved face has no inside")
    return pieces[kept]


def _holds_right_side(piece: shapely.Polygon, lines: Floats) -> bool:
    """For a corner that a seam cuts off, which has only parts of lines round it."""
    sample = piece.point_on_surface()
    start, end = lines[np.argmin(shapely.distance(shapely.linestrings(lines), sample))]
    (x, y), (dx, dy) = shapely.get_coordinates(sample)[0] - start, end - start
    return bool(dx * y < dy * x)


def _rim(chart: Chart, nodes: Floats) -> Floats:
    """The rectangle's outline, through those of `nodes` that lie on it and all along a pole."""
    width, height = chart.counts
    parts = [_SQUARE * chart.counts, nodes[((nodes == 0) | (nodes == chart.counts)).any(axis=1)]]
    for v in (0, height)[: len(chart.poles)]:
        parts.append(np.column_stack([np.arange(width), np.full(width, v)]))
    points = np.unique(np.concatenate(parts), axis=0)
    x, y = (points / chart.counts - 0.5).T
    points = points[np.argsort(np.arctan2(y, x))]
    return np.stack([points, np.roll(points, -1, axis=0)], axis=1)


def _pieces(lines: Floats, rim: Floats) -> NDArray:
    network = shapely.node(shapely.multilinestrings(np.concatenate([lines, rim])))
    return shapely.get_parts(shapely.polygonize([network]))


def _crowded(lines: Floats, low: Floats, shape: tuple[int, ...]) -> tuple[Bools, Bools]:
    """The grid points, and the cells above and right of them, that the boundary comes near."""
    dense = shapely.segmentize(shapely.linestrings(lines), _CLEARANCE / 2)
    points = shapely.get_coordinates(dense) - low

    def marked(places: Floats) -> Bools:
        index: Ints = places[((places >= 0) & (places < shape)).all(axis=1)].astype(np.int64)
        marks = np.zeros(shape, dtype=bool)
        marks[tuple(index.T)] = True
        return marks

    close = (np.abs(points - points.round()) < _CLEARANCE).all(axis=1)
    around = np.floor(points[:, None] + (2 * _SQUARE - 1) * _CLEARANCE).reshape(-1, 2)
    return marked(points[close].round()), marked(around)


def _walls(cells: Bools) -> Floats:
    """The sides between marked cells and the rest."""
    walls = []
    for axis, along in enumerate([(0, 1), (1, 0)]):
        starts = np.argwhere(np.diff(cells, axis=axis, prepend=False, append=False))
        walls.append(np.stack([starts, starts + along], axis=1))
    return np.concatenate(walls).astype(float)


def _delaunay(polygons: NDArray, chart: Chart) -> Floats:
    """Poles are held off meanwhile, or they would join points along an edge in flat fins."""

    def held_off(points: Floats) -> Floats:
        polar = np.isin(points[:, 1], (0, chart.counts[1])[: len(chart.poles)])
        return points + np.outer(polar * np.where(points[:, 1] > 0, 3, -3), [0, 1])

    triangles = map(delaunay_triangles, shapely.transform(polygons, held_off))
    return np.clip(np.concatenate([np.empty((0, 3, 2)), *triangles]), 0, chart.counts)
