"""A tree of boxes over closed meshes. A box that is wholly under water costs one addition."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydromesh.geometry.clipping.kernel_choice import compiled_kernel, keep_memory
from hydromesh.geometry.clipping.tetrahedra import tetrahedron_sums
from hydromesh.geometry.mesh.topology import morton_spread
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh, blocks

FAN = 8  # triangles in a leaf, and boxes in a group: a byte for each fills a word
MOST_STORED = 250_000  # triangles
_WIDEST_LEVEL = 2000  # boxes
_BLOCK = 4096
_SPREAD = morton_spread()

# From corners as (axis, vertex, triangle), a column of sums for each triangle.
Sums = Callable[[Floats], Floats]
# Each leaf's sums, and its least and greatest corner as (axis, leaf).
Leaves = tuple[Floats, Floats, Floats]


@dataclass(frozen=True, eq=False)
class Bvh:
    """Several bodies about one origin. Slot j of group or leaf g is row FAN·g + j of its sums."""

    vertices: Floats  # (axis, vertex)
    faces: NDArray[np.uint32]  # (leaf, corner, slot)
    sums_of: Sums
    face_sums: Floats | None  # which NumPy would sooner look up than work out again
    boxes: Floats  # (group, slot, centre and half size)
    box_sums: Floats
    children: Ints  # by row: a group, or ~leaf
    roots: Ints  # the top group of each body
    wide_level: slice | None  # the groups of a level that is best tried all at once
    work_done: Floats  # one number, planes × √triangles so far, by which the kernel is chosen

    @property
    def work_per_plane(self) -> float:
        """The root of a body's triangles, with which those on a waterline grow."""
        return float(np.sqrt(FAN * len(self.faces) / len(self.roots)))


def build_bvh(meshes: Sequence[Mesh], origin: Floats, sums_of: Sums | None = None) -> Bvh:
    """The sums are those of tetrahedra, unless `sums_of` gives others."""
    keep_memory()
    compiled = None if sums_of else compiled_kernel()
    summed = sums_of or tetrahedron_sums
    counts = [-(-len(mesh.faces) // FAN) for mesh in meshes]
    faces, stored = np.empty((sum(counts), 3, FAN), dtype=np.uint32), None
    if not compiled and FAN * len(faces) <= MOST_STORED:
        width = len(summed(np.zeros((3, 3, 1))))
        stored = np.empty((FAN * len(faces), width))
    points, boxes, box_sums, children, roots = [], [], [], [], []
    leaves = groups = first_vertex = 0
    wide_level = None
    for mesh, count in zip(meshes, counts, strict=True):
        vertices = np.subtract(mesh.vertices.T, origin[:, None], order="C")
        own, rows = slice(leaves, leaves + count), slice(FAN * leaves, FAN * (leaves + count))
        kept = None if stored is None else stored[rows]
        order = _along_a_curve(vertices, mesh.faces, compiled.curve_keys if compiled else _keys)
        fill = compiled.fill_leaves if compiled else partial(_fill_leaves, summed, kept)
        sums, low, high = fill(vertices, np.ascontiguousarray(mesh.faces), order, faces[own])
        if first_vertex:
            faces[own] += first_vertex
        points.append(vertices)
        below = ~np.arange(leaves, leaves + count)
        leaves, first_vertex = leaves + count, first_vertex + vertices.shape[1]
        for box, level_sums in _levels(sums, low, high):
            boxes.append(box.reshape(-1, FAN, 6))
            box_sums.append(level_sums)
            children += [below, np.zeros(len(box) - len(below), dtype=np.int64)]
            below = np.arange(groups, groups + len(box) // FAN)
            if len(meshes) == 1 and groups and not wide_level and len(box) <= _WIDEST_LEVEL:
                wide_level = slice(groups, groups + len(below))
            groups += len(below)
        roots.append(groups - 1)
    return Bvh(
        points[0] if len(meshes) == 1 else np.concatenate(points, axis=1),
        faces,
        summed,
        stored,
        np.concatenate(boxes),
        np.concatenate(box_sums),
        np.concatenate(children),
        np.array(roots),
        wide_level,
        np.zeros(1),
    )


def _levels(sums: Floats, low: Floats, high: Floats) -> Iterator[tuple[Floats, Floats]]:
    """The boxes and their sums in whole groups, from the leaves up to one group."""
    # Wider than any rounding, so that a box never disagrees with the corners in it.
    slack = 1e-12 * max(-low.min(), high.max())
    while True:
        count, spare = len(sums), -len(sums) % FAN
        box = np.empty((count + spare, 6))
        box[:count, :3], box[:count, 3:] = ((low + high) / 2).T, ((high - low) / 2 + slack).T
        # A spare slot has a negative size, which puts it on both sides of any plane: no plane
        # crosses it, and it adds zero.
        box[count:] = 0, 0, 0, -1e30, -1e30, -1e30
        if spare:
            sums = np.concatenate([sums, np.zeros((spare, sums.shape[1]))])
        yield box, sums
        if count <= FAN:
            return
        sums = np.einsum("gsk->gk", sums.reshape(-1, FAN, sums.shape[1]))
        low, high = _by_fan(np.minimum, low), _by_fan(np.maximum, high)


def _by_fan(combine: np.ufunc, values: Floats) -> Floats:
    return combine.reduceat(values, np.arange(0, values.shape[1], FAN), axis=1)


def _along_a_curve(vertices: Floats, faces: Ints, keys_of: Callable[..., Any]) -> Ints:
    """The order of the faces along a Morton curve."""
    if len(faces) <= 2 * FAN:
        return np.arange(len(faces))
    # A vertex's three cells share one integer, so that a face adds them all in one go.
    cells = np.zeros(vertices.shape[1], dtype=np.int32)
    for shift, axis in zip((0, 10, 20), vertices, strict=True):
        # Each axis is scaled to the mesh, so boxes are long where the hull is long and flat.
        local = axis - axis.min()
        cells |= (local * (341 / (local.max() + 1e-300))).astype(np.int32) << shift
    keys = keys_of(cells, np.ascontiguousarray(faces), _SPREAD)
    # NumPy sorts numbers of 16 bits by counting, so two passes are quicker than one.
    order = keys.astype(np.uint16).argsort(kind="stable")
    return order.take((keys >> 16).astype(np.uint16).take(order).argsort(kind="stable"))


def _keys(cells: Ints, faces: Ints, spread: Ints) -> NDArray[np.int32]:
    keys = np.empty(len(faces), dtype=np.int32)
    for block in blocks(len(faces), 4 * _BLOCK):
        a, b, c = cells.take(faces[block]).T
        middle = a + b + c
        x, y, z = (spread.take(middle >> shift & 1023) for shift in (0, 10, 20))
        keys[block] = x | y << 1 | z << 2
    return keys


def _fill_leaves(
    sums_of: Sums, stored: Floats | None, vertices: Floats, faces: Ints, order: Ints, leaves: Any
) -> Leaves:
    """Put the faces into `leaves` in that order, and fill the last leaf up with points."""
    sums = np.empty((len(leaves), len(sums_of(np.zeros((3, 3, 1))))))
    low, high = np.empty((2, 3, len(leaves)))
    # A block at a time stays in the processor's cache.
    for block in blocks(len(faces), _BLOCK):
        some = faces.take(order[block], axis=0)
        if len(some) % FAN:
            some = np.concatenate([some, np.full((-len(some) % FAN, 3), some[-1, 0])])
        own = slice(block.start // FAN, block.stop // FAN)
        some = some.reshape(-1, FAN, 3)
        leaves[own] = some.transpose(0, 2, 1)
        # With the leaf last, what is gathered over a leaf is gathered over whole rows.
        points = vertices.take(some.T, axis=1)
        each = sums_of(points.reshape(3, 3, -1)).reshape(-1, FAN, len(some))
        sums[own] = each.sum(axis=1).T
        low[:, own], high[:, own] = points.min(axis=(1, 2)), points.max(axis=(1, 2))
        if stored is not None:
            stored[block].reshape(each.T.shape)[:] = each.T
    return sums, low, high
