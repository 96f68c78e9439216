"""The plane cut's kernel as compiled loops. It gives what `numpy_kernel` gives."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numba
import numpy as np
from numba import uint64

from hydromesh.geometry.clipping.bvh import FAN, Bvh, Leaves
from hydromesh.geometry.clipping.compiling import compiled
from hydromesh.geometry.clipping.tetrahedra import SUMS
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Point

_REPAYS_A_THREAD = 1_200  # planes × √triangles
_BATCH = 64  # leaves or boxes
_STACK = 16 * FAN  # deep enough for FAN¹⁶ triangles


def sum_below(bvh: Bvh, roots: Ints, frames: Floats, levels: Floats) -> tuple[Floats, Floats]:
    whole, corners = np.zeros((len(levels), SUMS)), np.zeros((len(levels), 11))
    work = len(levels) * bvh.work_per_plane
    threads = max(1, min(int(work / _REPAYS_A_THREAD), os.cpu_count() or 1))
    arrays = (bvh.vertices, bvh.faces, bvh.boxes, bvh.box_sums, bvh.children)
    job: tuple[Any, ...] = (*arrays, roots, frames, levels, whole, corners)
    if threads == 1:
        _sum_below(0, 1, *job)
    else:
        # Plain threads, since Numba's own pools abort under a caller's threads or forks.
        with ThreadPoolExecutor(threads - 1) as pool:
            others = [pool.submit(_sum_below, i, threads, *job) for i in range(1, threads)]
            _sum_below(0, threads, *job)
            for other in others:
                other.result()
    return whole, np.ascontiguousarray(corners.T)


@compiled
def _sum_below(
    start: int,
    step: int,
    vertices: Floats,
    faces: Ints,
    boxes: Floats,
    box_sums: Floats,
    children: Ints,
    roots: Ints,
    frames: Floats,
    levels: Floats,
    whole: Floats,
    out: Floats,
) -> None:
    # Everything stays in this one function, with flat arrays and unsigned indices: passing an
    # array on costs a reference count, and a signed index a test for wrapping round.
    # What is wet and what is crossed are listed first, with no branch to mispredict.
    xs, ys, zs, corners = vertices[0], vertices[1], vertices[2], faces.ravel()
    stack, wet_at = np.empty(_STACK, dtype=np.int64), np.empty(3 * FAN, dtype=np.int64)
    rows, leaves = np.empty(_BATCH + FAN, dtype=np.uint64), np.empty(_BATCH + FAN, dtype=np.int64)
    wet_list, crossed = np.empty((2, FAN * len(leaves)), dtype=np.int64)
    # Summed here and copied at the end, or the threads would fight over cache lines.
    total, terms = np.empty(SUMS), np.empty(11)
    for p in range(start, len(levels), step):
        (ux, uy, uz), (vx, vy, vz), (nx, ny, nz) = frames[p, 0], frames[p, 1], frames[p, 2]
        level, stack[0], depth = levels[p], roots[p], 1
        total[:], terms[:] = 0.0, 0.0
        while depth:
            row_count = leaf_count = wet_count = crossed_count = 0
            while depth and max(row_count, leaf_count) < _BATCH:
                depth -= 1
                node = stack[uint64(depth)]
                g = uint64(node)
                for j in range(FAN):
                    middle = boxes[g, j, 0] * nx + boxes[g, j, 1] * ny + boxes[g, j, 2] * nz - level
                    reach = boxes[g, j, 3] * abs(nx) + boxes[g, j, 4] * abs(ny)
                    reach += boxes[g, j, 5] * abs(nz)
                    row = uint64(node * FAN + j)
                    child, is_cut = children[row], (middle < reach) & (middle >= -reach)
                    rows[uint64(row_count)], stack[uint64(depth)] = row, child
                    leaves[uint64(leaf_count)] = ~child
                    row_count += middle < -reach
                    depth += is_cut & (child >= 0)
                    leaf_count += is_cut & (child < 0)
            for n in range(row_count):
                row = rows[n]
                for k in range(SUMS):
                    total[k] += box_sums[row, k]

            for n in range(leaf_count):
                base = leaves[n] * (3 * FAN)
                for j in range(3 * FAN):
                    i = corners[uint64(base + j)]
                    wet_at[j] = xs[i] * nx + ys[i] * ny + zs[i] * nz - level < 0
                for j in range(FAN):
                    wet1, wet2 = wet_at[j + FAN], wet_at[j + 2 * FAN]
                    wet = wet_at[j] + wet1 + wet2
                    mostly = wet >> 1
                    lone = (wet1 ^ mostly) + 2 * (wet2 ^ mostly)
                    wet_list[uint64(wet_count)] = base + j
                    crossed[uint64(crossed_count)] = 4 * (base + j) + lone
                    wet_count += mostly
                    crossed_count += (wet & 1) ^ mostly

            # Working out a triangle's sums is quicker than fetching them from memory.
            for n in range(wet_count):
                first = wet_list[n]
                a, b = corners[uint64(first)], corners[uint64(first + FAN)]
                c = corners[uint64(first + 2 * FAN)]
                sums = _sums((xs[a], ys[a], zs[a]), (xs[b], ys[b], zs[b]), (xs[c], ys[c], zs[c]))
                for k in range(SUMS):
                    total[k] += sums[k]
            for n in range(crossed_count):
                first, lone = crossed[n] >> 2, crossed[n] & 3
                a = corners[uint64(first + FAN * lone)]
                b = corners[uint64(first + FAN * ((lone + 1) % 3))]
                c = corners[uint64(first + FAN * ((lone + 2) % 3))]
                pa, pb, pc = (xs[a], ys[a], zs[a]), (xs[b], ys[b], zs[b]), (xs[c], ys[c], zs[c])
                u, v, up = (ux, uy, uz), (vx, vy, vz), (nx, ny, nz)
                cut = _corner_terms(
                    _dot(pa, u),
                    _dot(pa, v),
                    _dot(pb, u),
                    _dot(pb, v),
                    _dot(pc, u),
                    _dot(pc, v),
                    (_dot(pa, up) - level, _dot(pb, up) - level, _dot(pc, up) - level),
                    _sums(pa, pb, pc),
                )
                for k in range(11):
                    terms[k] += cut[k]
        for k in range(SUMS):
            whole[p, k] = total[k]
        for k in range(11):
            out[p, k] = terms[k]


@numba.njit
def _dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@numba.njit(nogil=True, error_model="numpy")
def _corner_terms(
    u0: float,
    v0: float,
    ub: float,
    vb: float,
    uc: float,
    vc: float,
    h: tuple[float, float, float],
    sums: tuple[float, ...],
) -> tuple[float, ...]:
    t1, t2 = h[0] / (h[0] - h[1]), h[0] / (h[0] - h[2])
    u1, v1 = u0 + t1 * (ub - u0), v0 + t1 * (vb - v0)
    u2, v2 = u0 + t2 * (uc - u0), v0 + t2 * (vc - v0)
    sign = 1.0 if h[0] < 0 else -1.0
    cross, su, sv = sign * (u2 * v1 - u1 * v2), u1 + u2, v1 + v2
    share = sign * t1 * t2
    volume = share * sums[0]
    return (
        volume,
        volume * (u0 + su),
        volume * (v0 + sv),
        volume * h[0],
        cross,
        cross * su,
        cross * sv,
        cross * (su * su - u1 * u2),
        cross * (sv * sv - v1 * v2),
        cross * (su * sv + u1 * v1 + u2 * v2),
        share * sums[SUMS - 1],
    )


@numba.njit(nogil=True, error_model="numpy")
def _sums(a: Point, b: Point, c: Point) -> tuple[float, ...]:
    (ax, ay, az), (bx, by, bz), (cx, cy, cz) = a, b, c
    ux, uy, uz, vx, vy, vz = bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az
    nx, ny, nz = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
    d, x, y, z = ax * nx + ay * ny + az * nz, ax + bx + cx, ay + by + cy, az + bz + cz
    return d, d * x, d * y, d * z, np.sqrt(nx * nx + ny * ny + nz * nz) / 2


@compiled
def curve_keys(cells: Ints, faces: Ints, spread: Ints) -> Ints:
    """As `bvh` finds them in NumPy."""
    keys = np.empty(len(faces), dtype=np.int32)
    for t in range(len(faces)):
        m = cells[uint64(faces[t, 0])] + cells[uint64(faces[t, 1])] + cells[uint64(faces[t, 2])]
        x, y, z = spread[m & 1023], spread[m >> 10 & 1023], spread[m >> 20 & 1023]
        keys[t] = x | y << 1 | z << 2
    return keys


@compiled
def fill_leaves(vertices: Floats, faces: Ints, order: Ints, leaves: Ints) -> Leaves:
    """As `bvh` fills them in NumPy."""
    count, (xs, ys, zs) = len(leaves), (vertices[0], vertices[1], vertices[2])
    sums, low, high = np.empty((count, SUMS)), np.empty((3, count)), np.empty((3, count))
    total = np.empty(SUMS)
    for leaf in range(count):
        total[:] = 0.0
        x0 = y0 = z0 = np.inf
        x1 = y1 = z1 = -np.inf
        for slot in range(FAN):
            t = uint64(order[uint64(min(leaf * FAN + slot, len(order) - 1))])
            a, b, c = uint64(faces[t, 0]), uint64(faces[t, 1]), uint64(faces[t, 2])
            if leaf * FAN + slot >= len(order):
                b = c = a
            leaves[leaf, 0, slot], leaves[leaf, 1, slot], leaves[leaf, 2, slot] = a, b, c
            found = _sums((xs[a], ys[a], zs[a]), (xs[b], ys[b], zs[b]), (xs[c], ys[c], zs[c]))
            for k in range(SUMS):
                total[k] += found[k]
            x0, x1 = min(x0, min(xs[a], xs[b], xs[c])), max(x1, max(xs[a], xs[b], xs[c]))
            y0, y1 = min(y0, min(ys[a], ys[b], ys[c])), max(y1, max(ys[a], ys[b], ys[c]))
            z0, z1 = min(z0, min(zs[a], zs[b], zs[c])), max(z1, max(zs[a], zs[b], zs[c]))
        for k in range(SUMS):
            sums[leaf, k] = total[k]
        low[0, leaf], low[1, leaf], low[2, leaf] = x0, y0, z0
        high[0, leaf], high[1, leaf], high[2, leaf] = x1, y1, z1
    return sums, low, high
