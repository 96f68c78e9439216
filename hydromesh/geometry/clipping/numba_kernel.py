"""The plane cut's kernel as compiled loops. It gives what `numpy_kernel` gives."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numba
import numpy as np
from numba import uint64
from numpy.typing import NDArray

from hydromesh.geometry.clipping.bvh import FAN, Bvh, Leaves
from hydromesh.geometry.clipping.compiling import compiled
from hydromesh.geometry.clipping.tetrahedra import SUMS
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Point

_REPAYS_A_THREAD = 5_000  # planes × √triangles
_BATCH = 64  # leaves or boxes
_STACK = 16 * FAN  # deep enough for FAN¹⁶ triangles
# For loops whose sums may be added in any order.
_summing = numba.njit(nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})


def sum_below(bvh: Bvh, roots: Ints, frames: Floats, levels: Floats) -> tuple[Floats, Floats]:
    whole, corners = np.zeros((len(levels), SUMS)), np.zeros((len(levels), 11))
    threads = int(len(levels) * bvh.work_per_plane / _REPAYS_A_THREAD)
    threads = min(threads, os.cpu_count() or 1) if threads > 1 else 1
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
    # The arrays are flat and the indices unsigned, since a signed one costs a test for wrapping
    # round. What is to be summed is listed first, with no branch to mispredict.
    xs, ys, zs, corners = vertices[0], vertices[1], vertices[2], faces.ravel()
    stack, heights = np.empty(_STACK, dtype=np.int64), np.empty(3 * FAN)
    rows, leaves = np.empty(_BATCH + FAN, dtype=np.uint64), np.empty(_BATCH + FAN, dtype=np.int64)
    unlike, crossed = np.empty((2, FAN * len(leaves)), dtype=np.int64)
    # A column for each listed triangle, so that several are worked out in one instruction.
    picked = np.empty((12, FAN * len(leaves)))
    # Summed here and copied at the end, or the threads would fight over cache lines.
    total, terms = np.empty(SUMS), np.empty(11)
    for p in range(start, len(levels), step):
        nx, ny, nz = frames[p, 2]
        level, stack[0], depth = levels[p], roots[p], 1
        total[:], terms[:] = 0.0, 0.0
        while depth:
            row_count = leaf_count = unlike_count = crossed_count = 0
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
                    # A leaf with its middle under water counts whole, less its dry triangles.
                    is_low = is_cut & (child < 0) & (middle < 0)
                    rows[uint64(row_count)], stack[uint64(depth)] = row, child
                    leaves[uint64(leaf_count)] = 2 * ~child + is_low
                    row_count += (middle < -reach) | is_low
                    depth += is_cut & (child >= 0)
                    leaf_count += is_cut & (child < 0)
            for n in range(row_count):
                row = rows[n]
                for k in range(SUMS):
                    total[k] += box_sums[row, k]

            for n in range(leaf_count):
                base, is_low = (leaves[n] >> 1) * (3 * FAN), leaves[n] & 1
                for j in range(3 * FAN):
                    i = corners[uint64(base + j)]
                    heights[j] = xs[i] * nx + ys[i] * ny + zs[i] * nz
                for j in range(FAN):
                    wet1, wet2 = int(heights[j + FAN] < level), int(heights[j + 2 * FAN] < level)
                    wet = int(heights[j] < level) + wet1 + wet2
                    mostly = wet >> 1
                    lone = (wet1 ^ mostly) + 2 * (wet2 ^ mostly)
                    unlike[uint64(unlike_count)] = 2 * (base + j) + is_low
                    crossed[uint64(crossed_count)] = 4 * (base + j) + lone
                    unlike_count += mostly ^ is_low
                    crossed_count += (wet & 1) ^ mostly

            # Working out a triangle's sums is quicker than fetching them from memory.
            for n in range(unlike_count):
                first = unlike[n] >> 1
                for k in range(3):
                    i = corners[uint64(first + FAN * k)]
                    picked[3 * k, n], picked[3 * k + 1, n], picked[3 * k + 2, n] = (
                        xs[i],
                        ys[i],
                        zs[i],
                    )
                picked[9, n] = 1 - 2 * (unlike[n] & 1)
            _add_triangles(picked, unlike_count, total)
            for n in range(crossed_count):
                first, lone = crossed[n] >> 2, crossed[n] & 3
                for k in range(3):
                    i = corners[uint64(first + FAN * (lone + k - 3 * (lone + k > 2)))]
                    picked[3 * k, n], picked[3 * k + 1, n], picked[3 * k + 2, n] = (
                        xs[i],
                        ys[i],
                        zs[i],
                    )
                    # Here, and as above: the loops below may round otherwise.
                    picked[9 + k, n] = xs[i] * nx + ys[i] * ny + zs[i] * nz - level
            _add_corners(picked, crossed_count, frames[p], terms)
        for k in range(SUMS):
            whole[p, k] = total[k]
        for k in range(11):
            out[p, k] = terms[k]


@numba.njit(inline="always")
def _corners(picked: Floats, n: int) -> tuple[Point, Point, Point]:
    return (
        (picked[0, n], picked[1, n], picked[2, n]),
        (picked[3, n], picked[4, n], picked[5, n]),
        (picked[6, n], picked[7, n], picked[8, n]),
    )


@_summing
def _add_triangles(picked: Floats, count: int, total: Floats) -> None:
    """The row after the corners holds each one's sign."""
    s0 = s1 = s2 = s3 = s4 = 0.0
    for n in range(count):
        a, b, c = _corners(picked, n)
        sums, sign = _sums(a, b, c), picked[9, n]
        s0, s1, s2 = s0 + sign * sums[0], s1 + sign * sums[1], s2 + sign * sums[2]
        s3, s4 = s3 + sign * sums[3], s4 + sign * sums[4]
    for k, it in enumerate((s0, s1, s2, s3, s4)):
        total[k] += it


@_summing
def _add_corners(picked: Floats, count: int, frame: Floats, terms: Floats) -> None:
    """As `corner_terms`. The lone corner is the first, and three rows of heights follow."""
    u, v, _ = _corners(frame.reshape(9, 1), 0)
    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = 0.0
    for n in range(count):
        a, b, c = _corners(picked, n)
        h0, h1, h2 = picked[9, n], picked[10, n], picked[11, n]
        t1, t2, u0, v0 = h0 / (h0 - h1), h0 / (h0 - h2), _dot(a, u), _dot(a, v)
        u1, v1 = u0 + t1 * (_dot(b, u) - u0), v0 + t1 * (_dot(b, v) - v0)
        u2, v2 = u0 + t2 * (_dot(c, u) - u0), v0 + t2 * (_dot(c, v) - v0)
        sign, sums = 1.0 if h0 < 0 else -1.0, _sums(a, b, c)
        cross, su, sv = sign * (u2 * v1 - u1 * v2), u1 + u2, v1 + v2
        volume = sign * t1 * t2 * sums[0]
        s0, s1, s2 = s0 + volume, s1 + volume * (u0 + su), s2 + volume * (v0 + sv)
        s3, s4, s5, s6 = s3 + volume * h0, s4 + cross, s5 + cross * su, s6 + cross * sv
        s7, s8 = s7 + cross * (su * su - u1 * u2), s8 + cross * (sv * sv - v1 * v2)
        s9, s10 = s9 + cross * (su * sv + u1 * v1 + u2 * v2), s10 + sign * t1 * t2 * sums[4]
    for k, it in enumerate((s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10)):
        terms[k] += it


@numba.njit(inline="always")
def _dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@numba.njit(inline="always")
def _sums(a: Point, b: Point, c: Point) -> tuple[float, ...]:
    (ax, ay, az), (bx, by, bz), (cx, cy, cz) = a, b, c
    ux, uy, uz, vx, vy, vz = bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az
    nx, ny, nz = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
    d, x, y, z = ax * nx + ay * ny + az * nz, ax + bx + cx, ay + by + cy, az + bz + cz
    return d, d * x, d * y, d * z, np.sqrt(nx * nx + ny * ny + nz * nz) / 2


@compiled
def curve_keys(cells: Ints, faces: Ints, spread: Ints) -> NDArray[np.int32]:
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
