"""Complete a half hull with its image in the plane of its open side.

The plane is y = constant where such a side is open, else x = constant, else the upright plane
that holds all the open edges. A half that is closed must rest against y = 0. Edges may stray
from the plane by half of what the welding closes.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Surface
from hydromesh.geometry.mesh.topology import index_corners, open_half_edges
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.geometry.repair.welding import SLIVER, WorkingMesh, seam_width, weld
from hydromesh.message import Message

Plane = tuple[Floats, float]  # a unit normal, and its product with any point of the plane


def mirror_surfaces(surfaces: Sequence[Surface], place: str) -> tuple[list[Surface], list[str]]:
    mesh = index_corners(np.concatenate([surface.triangles for surface in surfaces]))
    work = WorkingMesh.of(mesh, place)
    weld(work)
    lone = open_half_edges(work.faces)[:, None]
    borders = work.vertices[work.faces[lone // 3, (lone + np.arange(3)) % 3]]
    reach = seam_width(work.size) / 2
    plane = _open_side(borders, reach, mesh.centre[2])
    if plane is None and np.abs(mesh.bounds[:, 1]).min() <= SLIVER * work.size:
        plane = np.array([0.0, 1.0, 0.0]), 0.0
    if plane is None:
        raise InputError(
            f"{place}: mirror needs a half hull with one flat, upright side open, or one that "
            "rests against y = 0. This model is neither. If it is whole, leave mirror out; if it "
            "lies on its side, give axes."
        )
    wholes = [_with_image(surface, plane, SLIVER * work.size) for surface in surfaces]
    return [whole for whole in wholes if len(whole.triangles)], [_note(plane)]


def _with_image(surface: Surface, plane: Plane, tolerance: float) -> Surface:
    normal, offset = plane
    heights = surface.triangles @ normal - offset
    off_plane = np.abs(heights) > tolerance
    kept = off_plane.any(axis=1)  # a face in the plane would be a wall down the middle
    half = (surface.triangles - (heights * ~off_plane)[..., None] * normal)[kept]
    image = half - 2 * (heights * off_plane)[kept, :, None] * normal
    return replace(surface, triangles=np.concatenate([half, image[:, ::-1]]))


def _open_side(borders: Floats, reach: float, half_height: float) -> Plane | None:
    """`borders` holds each open edge's two ends, then the third corner of its face."""
    if not len(borders):
        return None
    ends = borders[:, :2].reshape(-1, 3)
    plan = ends[:, :2] - ends[:, :2].mean(axis=0)
    across = np.append(np.linalg.eigh(plan.T @ plan)[1][:, 0], 0)
    for normal in np.eye(3)[1], np.eye(3)[0], across:
        heights = borders @ normal
        found = []
        for extreme in heights[:, :2].min(), heights[:, :2].max():
            near = np.abs(heights - extreme) <= 2 * reach
            # The top of an upright wall lies in a plane too, but so does the wall.
            within = near[:, 0] & near[:, 1]
            edges = borders[within & ~near[:, 2], :2]
            if len(edges) and _is_side(edges, half_height):
                local = edges - edges.mean(axis=(0, 1))
                area = np.abs(np.cross(local[:, 0], local[:, 1]) @ normal).sum() / 2
                found.append((float(area), float(np.median(heights[within, :2]))))
        if found:
            return normal, max(found)[1]
    return None


def _is_side(edges: Floats, half_height: float) -> bool:
    """Whether edges in one plane outline an open side, and are not just part of a deck's rim."""
    points = edges.reshape(-1, 3)
    breadths = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    if breadths[1] <= 1e-3 * breadths[0]:
        return False
    is_loop = (np.unique(points, axis=0, return_counts=True)[1] % 2 == 0).all()
    return bool(is_loop or points[:, 2].min() < half_height)


def _note(plane: Plane) -> str:
    normal, offset = plane
    if normal.max() < 1:
        return Message("The half hull was mirrored in the slanting plane of its open side.")
    return Message(
        "The half hull was mirrored in the plane {axis} = {offset:.3f} m.",
        axis="xyz"[normal.argmax()],
        offset=offset + 0.0,
    )
