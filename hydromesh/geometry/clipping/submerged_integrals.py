"""The part of a body below a plane, for many planes at once and with no cut mesh built.

A plane is a frame, whose rows are the water's axes (u, v, up) in the body's coordinates, and a
level along `up` from the tree's origin. A result has one column for each plane, and these rows,
all in the frame's axes about the tree's origin:
"""

import numpy as np

from hydromesh.geometry.clipping import numpy_kernel
from hydromesh.geometry.clipping.bvh import Bvh
from hydromesh.geometry.clipping.kernel_choice import compiled_kernel
from hydromesh.geometry.clipping.tetrahedra import add_whole_triangles
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints

VOLUME = 0
MOMENT = slice(1, 4)  # of the volume: ∫u, ∫v, ∫up
AREA = 4  # of the waterplane
AREA_MOMENT = slice(5, 7)  # ∫u, ∫v
INERTIA = slice(7, 10)  # ∫u², ∫v², ∫uv
WETTED = 10


def submerged_integrals(bvh: Bvh, bodies: Ints, frames: Floats, levels: Floats) -> Floats:
    """Cut body `bodies[i]` by the plane `frames[i]`, `levels[i]`. Points on a plane are dry."""
    frames = np.ascontiguousarray(frames)
    work = len(levels) * bvh.work_per_plane
    bvh.work_done[0] += work
    # A job is taken to go on for as long again as it has, and to make a few calls like this one.
    kernel = compiled_kernel(bvh.work_done[0] + 3 * work) or numpy_kernel
    whole, result = kernel.sum_below(bvh, bvh.roots[bodies], frames, np.ascontiguousarray(levels))
    add_whole_triangles(result[:, None], whole.T[:, None], frames, levels[None])
    result[WETTED] += whole[:, -1]
    return result
