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
    ray, z, sign, plan = _ray_hits(mesh, side)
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
    point = np.append(plan[order[worst]], z[worst : worst + 2].mean())
    return float(wrong.sum() / lengths[winding != 0].sum()), point


def _ray_hits(mesh: Mesh, side: int) -> tuple[Ints, Floats, Ints, Floats]:
    """Which ray crosses a face, at what height, whether going in (+1), and where in plan."""
    cell = mesh.size[:2] / side
    origin = mesh.bounds[0, :2] + cell * (np.sqrt([2, 3]) - 1)  # off every drawn edge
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
    face = np.repeat(np.arange(len(trials)), trials)
    points = low[face] + np.column_stack(np.divmod(ranks_within(trials), spans[face, 1]))
    x, y = (grid[faces[face]] - points[:, None]).transpose(2, 1, 0)
    weights = x[[1, 2, 0]] * y[[2, 0, 1]] - x[[2, 0, 1]] * y[[1, 2, 0]]
    hit = (weights > 0).all(axis=0) | (weights < 0).all(axis=0)
    weights, points = weights[:, hit], points[hit]
    z = (weights * mesh.vertices[faces[face[hit]], 2].T).sum(axis=0) / weights.sum(axis=0)
    ray = points[:, 0] * (side + 2) + points[:, 1]
    return ray, z, np.where(weights[0] < 0, 1, -1), origin + points * cell
