"""How many times a closed mesh wraps a point: once inside, and not at all outside."""

import numpy as np

from hydromesh.geometry.mesh.topology import ranks_within, run_starts
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh

_MOST_RAYS = 128  # along each side
_MOST_TRIALS = 500_000


def winding_numbers(mesh: Mesh, points: Floats) -> Floats:
    """By solid angles, so a point on the surface gets a fraction."""
    corners = mesh.triangles.transpose(1, 0, 2)
    numbers = np.empty(len(points))
    for index, point in enumerate(points):
        a, b, c = rays = corners - point
        la, lb, lc = np.linalg.norm(rays, axis=2)
        below = la * lb * lc + (a * b).sum(1) * lc + (b * c).sum(1) * la + (c * a).sum(1) * lb
        above = (a * np.cross(b, c)).sum(axis=1)
        off_plane = np.abs(above) > 1e-7 * la * lb * lc
        numbers[index] = np.arctan2(above, below)[off_plane].sum() / (2 * np.pi)
    return numbers


def self_overlap(mesh: Mesh) -> tuple[float, Floats]:
    """The share of a shell's volume that it wraps twice or inside out, and a point in it.

    It is sampled on a grid of vertical rays, so a crossing narrower than the grid can be missed.
    """
    side = int(np.clip(6 * np.sqrt(len(mesh.faces)), 24, _MOST_RAYS))
    ray, z, sign, side = _ray_hits(mesh, side)
    # Most rays go in once and come out above that, and need no sorting.
    is_plain = (np.bincount(ray) <= 2) & (np.bincount(ray, sign) == 0)
    if (is_plain & (np.bincount(ray, sign * z) <= 0)).all():
        return 0.0, mesh.centre
    order = np.lexsort((z, ray))
    ray, z, sign = ray[order], z[order], sign[order]
    fresh = run_starts(ray)
    total = np.cumsum(sign)
    winding = (total - (total - sign)[fresh][np.cumsum(fresh) - 1])[:-1]
    lengths = np.diff(z) * ~fresh[1:]
    wrong = lengths * ((winding < 0) | (winding > 1))
    if not wrong.any():
        return 0.0, mesh.centre
    worst = wrong.argmax()
    origin, cell = _ray_grid(mesh, side)
    point = np.append(origin + cell * divmod(ray[worst], side + 2), z[worst : worst + 2].mean())
    return float(wrong.sum() / lengths[winding != 0].sum()), point


def _ray_hits(mesh: Mesh, side: int) -> tuple[Ints, Floats, Ints, int]:
    """Which ray crosses a face, at what height, whether going in (+1), and the rays to a side."""
    origin, cell = _ray_grid(mesh, side)
    grid = (mesh.vertices[:, :2] - origin) / cell
    next_ray = np.ceil(grid).astype(np.int16)
    a, b, c = (next_ray.take(corner, axis=0) for corner in mesh.faces.T)
    low = np.minimum(np.minimum(a, b), c)
    spans = np.maximum(np.maximum(a, b), c) - low
    crossed = np.flatnonzero(spans[:, 0] * spans[:, 1])
    low, spans, faces = low[crossed], spans[crossed], mesh.faces[crossed]
    trials = spans[:, 0].astype(np.int64) * spans[:, 1]
    if trials.sum() > _MOST_TRIALS and side > 4:
        return _ray_hits(mesh, side // 2)
    # Each face's columns of rays, and then each column's rays.
    of_column = np.repeat(np.arange(len(trials)), spans[:, 0])
    column = low[of_column, 0] + ranks_within(spans[:, 0].astype(np.int64))
    corners = faces.T.take(of_column, axis=1)
    x, y = grid[:, 0].take(corners) - column, grid[:, 1].take(corners)
    first, count = _rows_crossed(x, y)
    row = np.repeat(first, count) + ranks_within(count)
    (xa, xb, xc), (ya, yb, yc) = np.repeat(x, count, axis=1), np.repeat(y, count, axis=1) - row
    wa, wb, wc = xb * yc - xc * yb, xc * ya - xa * yc, xa * yb - xb * ya
    hit = ((wa > 0) & (wb > 0) & (wc > 0)) | ((wa < 0) & (wb < 0) & (wc < 0))
    za, zb, zc = np.repeat(mesh.vertices[:, 2].take(corners), count, axis=1)
    z = (wa * za + wb * zb + wc * zc)[hit] / (wa + wb + wc)[hit]
    ray = (np.repeat(column * (side + 2), count) + row)[hit]
    return ray, z, np.where(wa[hit] < 0, 1, -1), side


def _rows_crossed(x: Floats, y: Floats) -> tuple[Ints, Ints]:
    """The first whole y in each triangle at x = 0, and how many there are; in doubt, one more."""
    next_x, next_y = np.roll(x, 1, axis=0), np.roll(y, 1, axis=0)
    crosses = (x < 0) != (next_x < 0)
    at = y + (next_y - y) * x / np.where(crosses, x - next_x, 1)
    first = np.ceil(np.where(crosses, at, _MOST_RAYS + 1).min(axis=0) - 1e-6).astype(np.int64)
    last = np.floor(np.where(crosses, at, -1).max(axis=0) + 1e-6).astype(np.int64)
    return first, np.maximum(last - first + 1, 0)


def _ray_grid(mesh: Mesh, side: int) -> tuple[Floats, Floats]:
    """Where the first ray stands in plan, and the step to the next."""
    cell = mesh.size[:2] / side
    return mesh.bounds[0, :2] + cell * (np.sqrt([2, 3]) - 1), cell  # off every drawn edge
