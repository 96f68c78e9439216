"""Some bodies that are cut again and again, in whichever way is quickest for them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hydromesh.geometry.clipping.bvh import Bvh, build_bvh
from hydromesh.geometry.clipping.flat_scan import FlatScan, is_small
from hydromesh.geometry.clipping.kernel_choice import compiled_kernel
from hydromesh.geometry.clipping.submerged_integrals import WETTED, submerged_integrals
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh

_DRY = -1e30  # a level
_SCAN_WORK = 1 / 150  # of a triangle, in the units by which Numba is chosen


class Bodies:
    """Each case has some of the meshes, one to a column. Levels count from `origin`."""

    def __init__(self, cases: Sequence[Sequence[Mesh | None]], origin: Floats) -> None:
        """The cases are of one length, with None in a column that is not used."""
        known: dict[Mesh, int] = {}
        found = [[known.setdefault(it, len(known)) if it else -1 for it in some] for some in cases]
        self._meshes, self._origin, self._columns = list(known), origin, np.array(found).T
        self._is_plain = all(it == list(range(len(known))) for it in found)
        # A scan cuts a mesh only once in a frame.
        is_twice = any(it.count(body) > 1 for it in found for body in it if body >= 0)
        self._can_scan = bool(known) and is_small(self._meshes) and not is_twice
        self._work, self._work_per_plane = 0.0, _SCAN_WORK * sum(len(it.faces) for it in known)

    def cut(self, case: Ints, frames: Floats, levels: Floats) -> Floats:
        """For `levels` as (column, plane), all rows of a cut but the last: (row, column, plane)."""
        self._work += self._work_per_plane * len(case)
        by_scan = self._can_scan and not compiled_kernel(self._work)
        if by_scan and self._is_plain:
            return self._scan.cut(frames, levels)
        bodies, rows = self._columns.take(case, axis=1), np.zeros((WETTED, *levels.shape))
        column, plane = np.nonzero(bodies >= 0)
        body, level = bodies[column, plane], levels[column, plane]
        if by_scan:
            by_body = np.full((len(self._meshes), len(case)), _DRY)
            by_body[body, plane] = level
            rows[:, column, plane] = self._scan.cut(frames, by_body)[:, body, plane]
        elif len(body):
            found = submerged_integrals(self._bvh, body, frames[plane], level)
            rows[:, column, plane] = found[:WETTED]
        return rows

    @cached_property
    def _scan(self) -> FlatScan:
        return FlatScan(self._meshes, self._origin)

    @cached_property
    def _bvh(self) -> Bvh:
        return build_bvh(self._meshes, self._origin)
