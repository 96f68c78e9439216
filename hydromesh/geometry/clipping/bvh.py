"""A tree of boxes over closed meshes, holding the sums that serve every plane.

For a triangle (a, b, c) let N = (b − a) × (c − a), D = a·N and S = a + b + c. The tetrahedron
from it to a point p has the volume (D − p·N)/6 and the moment (D − p·N)(S + p)/24. So D, N, D·S
and N⊗S add up over triangles, and a box that is wholly under water costs one addition.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from hydromesh.geometry.clipping.flat_scan import MOST_TRIANGLES, SmallMesh, small_mesh
from hydromesh.geometry.clipping.kernel_choice import compiled_kernel
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh, blocks

FAN = 8  # triangles in a leaf, and boxes in a group
SUMS = 17  # D, N, D·S, N⊗S and the area
_BLOCK = 2048

# From corners as (axis, vertex, triangle), a column of sums for each triangle.
Sums = Callable[[Floats], Floats]
# A tree's corners and triangle sums, and the least and greatest corner as (axis, leaf).
Leaves = tuple[Floats, Floats, Floats, Floats]


@dataclass(frozen=True, eq=False)
class Bvh:
    """Several bodies about one origin. Slot j of group or leaf g is row FAN·g + j of its sums."""

    corners: Floats  # (axis, leaf, corner, slot)
    triangle_sums: Floats
    boxes: Floats  # (group, slot, centre and half size)
    box_sums: Floats
    children: Ints  # by row: a group, or ~leaf
    roots: Ints  # the top group of each body
    work_done: Floats  # one number, planes × √triangles so far, by which the kernel is chosen
    small: dict[int, SmallMesh]  # by root, the bodies that have few triangles


def build_bvh(meshes: Sequence[Mesh], origin: Floats, sums_of: Sums | None = None) -> Bvh:
    """The sums are those of tetrahedra, unless `sums_of` gives others."""
    compiled = None if sums_of else compiled_kernel()
    fill = compiled.fill_leaves if compiled else partial(_fill_leaves, sums_of or _tetrahedron_sums)
    corners, triangle_sums, boxes, box_sums, children, roots = [], [], [], [], [], []
    leaves = groups = 0
    small = {}
    for mesh in meshes:
        vertices = np.ascontiguousarray((mesh.vertices - origin).T)
        faces = _in_order(vertices, mesh.faces)
        by_leaf, sums, low, high = fill(vertices, faces)
        corners.append(by_leaf)
        triangle_sums.append(sums)
        below = ~np.arange(leaves, leaves + by_leaf.shape[1])
        leaves += len(below)
        # Wider than any rounding, so that a box never disagrees with the corners in it.
        slack = 1e-12 * max(np.abs(low).max(), np.abs(high).max())
        while True:
            sums = np.einsum("gsk->gk", sums.reshape(-1, FAN, sums.shape[1]))
            count, spare = len(below), -len(below) % FAN
            # A spare slot has a negative size, which puts it on both sides of any plane: no
            # plane crosses it, and it adds zero.
            box = np.tile([0.0, 0, 0, -1e30, -1e30, -1e30], (count + spare, 1))
            box[:count] = np.concatenate([(low + high) / 2, (high - low) / 2 + slack]).T
            sums = np.concatenate([sums, np.zeros((spare, sums.shape[1]))])
            boxes.append(box.reshape(-1, FAN, 6))
            box_sums.append(sums)
            children.append(np.concatenate([below, np.zeros(spare, dtype=np.int64)]))
            below = np.arange(groups, groups + (count + spare) // FAN)
            groups += len(below)
            if len(below) == 1:
                break
            low, high = _by_fan(np.minimum, low), _by_fan(np.maximum, high)
        roots.append(groups - 1)
        if len(faces) <= MOST_TRIANGLES and not sums_of:
            small[groups - 1] = small_mesh(vertices, faces, triangle_sums[-1])
    return Bvh(
        corners[0] if len(meshes) == 1 else np.concatenate(corners, axis=1),
        triangle_sums[0] if len(meshes) == 1 else np.concatenate(triangle_sums),
        np.concatenate(boxes),
        np.concatenate(box_sums),
        np.concatenate(children),
        np.array(roots),
        np.zeros(1),
        small,
    )


def _by_fan(combine: np.ufunc, values: Floats) -> Floats:
    return combine.reduceat(values, np.arange(0, values.shape[1], FAN), axis=1)


def _in_order(vertices: Floats, faces: Ints) -> Ints:
    """The faces along a Morton curve, filled up to whole leaves with points."""
    if len(faces) > 2 * FAN:
        # Each axis is scaled to the mesh, so boxes are long where the hull is long and flat.
        local = vertices - vertices.min(axis=1, keepdims=True)
        x, y, z = (local * (341 / (local.max(axis=1, keepdims=True) + 1e-300))).astype(np.int64)
        # A vertex's three cells share one integer, so that a face adds them all in one go.
        a, b, c = (x | y << 10 | z << 20).take(faces).T
        middle = a + b + c
        spread = sum(((np.arange(1024) >> bit) & 1) << (3 * bit) for bit in range(10))
        x, y, z = (np.take(spread, middle >> shift & 1023) for shift in (0, 10, 20))
        # Sorting keys with the index in their low bits is quicker than sorting the indices.
        keys = np.sort((x | y << 1 | z << 2) << 32 | np.arange(len(faces)))
        faces = faces.take(keys & 0xFFFFFFFF, axis=0)
    return np.concatenate([faces, np.full((-len(faces) % FAN, 3), faces[-1, 0])], dtype=np.int64)


def _fill_leaves(sums_of: Sums, vertices: Floats, faces: Ints) -> Leaves:
    corners = np.empty((3, len(faces) // FAN, 3, FAN))
    sums = np.empty((len(faces), len(sums_of(np.zeros((3, 3, 1))))))
    low, high = np.empty((2, *corners.shape[:2]))
    # A block at a time stays in the processor's cache.
    for block in blocks(len(faces), _BLOCK):
        points = vertices.take(faces[block].T, axis=1)
        leaves = slice(block.start // FAN, block.stop // FAN)
        sums[block] = sums_of(points).T
        corners[:, leaves] = points.reshape(3, 3, -1, FAN).transpose(0, 2, 1, 3)
        low[:, leaves] = _by_fan(np.minimum, points.min(axis=1))
        high[:, leaves] = _by_fan(np.maximum, points.max(axis=1))
    return corners, sums, low, high


def _tetrahedron_sums(points: Floats) -> Floats:
    a, b, c = points.transpose(1, 0, 2)
    (ux, uy, uz), (vx, vy, vz), s = b - a, c - a, a + b + c
    n = np.array([uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx])
    d = (a * n).sum(axis=0)
    area = np.sqrt((n * n).sum(axis=0)) / 2
    return np.concatenate([d[None], n, d * s, (n[:, None] * s).reshape(9, -1), area[None]])
