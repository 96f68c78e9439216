"""The plane cut's kernel as compiled loops. It gives what `numpy_kernel` gives."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numba
import numpy as np
from numba import uint64

from hydromesh.geometry.clipping.bvh import FAN, SUMS, Bvh, Leaves
from hydromesh.geometry.clipping.compiling import compiled
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints

_REPAYS_A_THREAD = 1_200  # planes × √triangles
_STACK = 16 * FAN  # deep enough for FAN¹⁶ triangles


def sum_below(bvh: Bvh, roots: Ints, frames: Floats, levels: Floats) -> tuple[Floats, Floats]:
    whole, corners = np.zeros((len(levels), SUMS)), np.zeros((len(levels), 11))
    work = len(levels) * np.sqrt(len(bvh.triangle_sums) / len(bvh.roots))
    threads = max(1, min(int(work / _REPAYS_A_THREAD), os.cpu_count() or 1))
    arrays = (bvh.corners, bvh.triangle_sums, bvh.boxes, bvh.box_sums, bvh.children)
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
    corners: Floats,
    triangle_sums: Floats,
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
    xs, ys, zs = corners[0].ravel(), corners[1].ravel(), corners[2].ravel()
    sums = triangle_sums.ravel()
    stack, h = np.empty(_STACK, dtype=np.int64), np.empty(3 * FAN)
    # Summed here and copied at the end, or the threads would fight over cache lines.
    total, terms = np.empty(SUMS), np.empty(11)
    for p in range(start, len(levels), step):
        (ux, uy, uz), (vx, vy, vz), (nx, ny, nz) = frames[p, 0], frames[p, 1], frames[p, 2]
        level, stack[0], depth = levels[p], roots[p], 1
        total[:], terms[:] = 0.0, 0.0
        while depth:
            depth -= 1
            node = stack[depth]
            if node >= 0:
                g = uint64(node)
                for j in range(FAN):
                    middle = boxes[g, j, 0] * nx + boxes[g, j, 1] * ny + boxes[g, j, 2] * nz - level
                    reach = boxes[g, j, 3] * abs(nx) + boxes[g, j, 4] * abs(ny)
                    reach += boxes[g, j, 5] * abs(nz)
                    if middle >= reach:
                        continue
                    row = uint64(node * FAN + j)
                    if middle < -reach:
                        for k in range(SUMS):
                            total[k] += box_sums[row, k]
                    else:
                        stack[depth] = children[row]
                        depth += 1
                continue

            base = ~node * (3 * FAN)
            for j in range(3 * FAN):
                i = uint64(base + j)
                h[j] = xs[i] * nx + ys[i] * ny + zs[i] * nz - level
            for j in range(FAN):
                wet0, wet1, wet2 = int(h[j] < 0), int(h[j + FAN] < 0), int(h[j + 2 * FAN] < 0)
                wet, first = wet0 + wet1 + wet2, (~node * FAN + j) * SUMS
                if wet >= 2:
                    for k in range(SUMS):
                        total[k] += sums[uint64(first + k)]
                if wet == 0 or wet == 3:
                    continue
                lone = (wet1 + 2 * wet2) if wet == 1 else 3 - wet1 - 2 * wet2
                a, b = j + FAN * lone, j + FAN * (0 if lone == 2 else lone + 1)
                c = 3 * (j + FAN) - a - b
                ia, ib, ic = uint64(base + a), uint64(base + b), uint64(base + c)
                found = _corner_terms(
                    xs[ia] * ux + ys[ia] * uy + zs[ia] * uz,
                    xs[ia] * vx + ys[ia] * vy + zs[ia] * vz,
                    xs[ib] * ux + ys[ib] * uy + zs[ib] * uz,
                    xs[ib] * vx + ys[ib] * vy + zs[ib] * vz,
                    xs[ic] * ux + ys[ic] * uy + zs[ic] * uz,
                    xs[ic] * vx + ys[ic] * vy + zs[ic] * vz,
                    (h[uint64(a)], h[uint64(b)], h[uint64(c)]),
                    sums[uint64(first + SUMS - 1)],
                )
                for k in range(11):
                    terms[k] += found[k]
        whole[p] = total
        out[p] = terms


@numba.njit(nogil=True, error_model="numpy", inline="always")
def _corner_terms(
    u0: float,
    v0: float,
    ub: float,
    vb: float,
    uc: float,
    vc: float,
    h: tuple[float, float, float],
    area: float,
) -> tuple[float, ...]:
    t1, t2 = h[0] / (h[0] - h[1]), h[0] / (h[0] - h[2])
    u1, v1 = u0 + t1 * (ub - u0), v0 + t1 * (vb - v0)
    u2, v2 = u0 + t2 * (uc - u0), v0 + t2 * (vc - v0)
    sign = 1.0 if h[0] < 0 else -1.0
    cross, su, sv = sign * (u2 * v1 - u1 * v2), u1 + u2, v1 + v2
    volume = -h[0] * cross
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
        sign * area * t1 * t2,
    )


@compiled
def fill_leaves(vertices: Floats, faces: Ints) -> Leaves:
    """As `bvh` fills them in NumPy."""
    count = len(faces) // FAN
    corners, sums = np.empty((3, count, 3, FAN)), np.empty((len(faces), SUMS))
    low, high = np.full((3, count), np.inf), np.full((3, count), -np.inf)
    p = np.empty((3, 3))
    for t in range(len(faces)):
        leaf, slot = uint64(t // FAN), uint64(t % FAN)
        for i in range(3):
            for axis in range(3):
                value = vertices[axis, uint64(faces[t, i])]
                p[i, axis] = corners[axis, leaf, i, slot] = value
                low[axis, leaf] = min(low[axis, leaf], value)
                high[axis, leaf] = max(high[axis, leaf], value)
        ux, uy, uz = p[1, 0] - p[0, 0], p[1, 1] - p[0, 1], p[1, 2] - p[0, 2]
        vx, vy, vz = p[2, 0] - p[0, 0], p[2, 1] - p[0, 1], p[2, 2] - p[0, 2]
        nx, ny, nz = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
        d = p[0, 0] * nx + p[0, 1] * ny + p[0, 2] * nz
        sums[t, 0], sums[t, 1], sums[t, 2], sums[t, 3] = d, nx, ny, nz
        for axis in range(3):
            s = p[0, axis] + p[1, axis] + p[2, axis]
            sums[t, 4 + axis], sums[t, 7 + axis] = d * s, nx * s
            sums[t, 10 + axis], sums[t, 13 + axis] = ny * s, nz * s
        sums[t, 16] = np.sqrt(nx * nx + ny * ny + nz * nz) / 2
    return corners, sums, low, high
