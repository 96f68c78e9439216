"""The watertight envelope of a solid: its sealed voids and its dry hollows, filled."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hydromesh.geometry.hull.overflow_levels import SLIGHT, overflow_levels
from hydromesh.geometry.mesh.booleans import difference, from_manifold, to_manifold, union
from hydromesh.geometry.mesh.contact import contact_gap
from hydromesh.geometry.mesh.primitives import box
from hydromesh.geometry.mesh.topology import area_vectors, flipped, split_shells
from hydromesh.geometry.mesh.triangle_mesh import Floats, Mesh, concatenate

DRAINED = 0.25  # of a solid's volume: a flooded hollow this large was likely meant to be dry
_SLICES = 16
_UNCOVERED = 1e-5  # the share of an opening that rounding may leave bare


@dataclass(frozen=True, eq=False)
class Basin:
    """The dry inside of an open-topped solid, up to the level at which the sea would get in."""

    mesh: Mesh
    rim: Floats
    lid: Mesh  # a film across its top, reaching just into the walls


def fill_voids(mesh: Mesh) -> tuple[Mesh, list[Mesh]]:
    """The solid without its sealed voids, and those voids as solids."""
    shells = split_shells(mesh)
    voids = [flipped(shell) for shell in shells if shell.volume < 0]
    outer = [shell for shell in shells if shell.volume > 0]
    if len(outer) == len(shells):
        return mesh, []
    return union(outer), voids  # the union absorbs whatever lay loose inside a void


def fill_basins(mesh: Mesh) -> tuple[Mesh, list[Basin]]:
    """The same for the hollows of a solid that has no voids. A moonpool holds no water."""
    gap = contact_gap([mesh])
    levels = overflow_levels(mesh)
    basins: list[Basin] = []
    for level, lower in zip(levels, [*levels[1:], -np.inf], strict=False):
        found = _basins_at(mesh, level, gap) if level - lower > gap else []
        if found:
            origin = np.round(mesh.centre)
            lids = to_manifold(concatenate([basin.lid for basin in found]), origin)
            mesh, _ = fill_voids(from_manifold(to_manifold(mesh, origin) + lids, origin))
            basins += found
    return mesh, basins


def _basins_at(mesh: Mesh, level: float, gap: float) -> list[Basin]:
    """The air just below `level` that the air outside does not reach."""
    film = gap / 10
    low, high = mesh.bounds[0] - 1, mesh.bounds[1] + 1
    air = difference(box((low[0], high[0]), (low[1], high[1]), (low[2], level - film)), [mesh])
    basins = []
    for pocket in split_shells(air):
        top = pocket.vertices[:, 2] > level - 1.01 * film
        if pocket.size[0] < mesh.size[0] + 1 and pocket.volume > SLIGHT * mesh.volume and top.any():
            vertices = pocket.vertices.copy()
            vertices[top, 2] = level
            lid = _lid(pocket, level, film)
            basins.append(Basin(Mesh(vertices, pocket.faces), vertices[top], lid))
    return sorted(basins, key=lambda basin: tuple(basin.mesh.centre.round(4)))


def _lid(pocket: Mesh, level: float, film: float) -> Mesh:
    import manifold3d

    origin = np.array([*np.round(pocket.centre[:2]), level])
    outline = to_manifold(pocket, origin).slice(-2 * film)
    slab = from_manifold(outline.offset(3 * film, manifold3d.JoinType.Miter).extrude(1.0), origin)
    slab.vertices[:, 2] = np.where(slab.vertices[:, 2] > level + 0.5, level, level - 3 * film)
    return slab


def drained_hollow(mesh: Mesh) -> tuple[float, Floats] | None:
    """The volume and the middle of a large hollow that has walls and a floor, yet holds no air.

    It is what a drain hole leaves of a caisson. A moonpool has no floor, and the space within a
    bulwark has its floor in the solid's upper half.
    """
    upward = np.maximum(area_vectors(mesh.vertices, mesh.faces)[:, 2], 0)
    if upward @ (mesh.vertices[mesh.faces[:, 0], 2] < mesh.centre[2]) < 0.1 * upward.sum():
        return None
    solid, step = to_manifold(mesh, mesh.centre), mesh.size[2] / _SLICES
    levels: list[float] = []
    areas, middle = [], np.zeros(2)
    for level in (np.arange(_SLICES) + 0.47) * step - mesh.size[2] / 2:
        if level > 0 and not levels:
            return None
        hollows = _holes(solid.slice(level))
        if hollows.area() * mesh.size[2] < DRAINED * mesh.volume:
            continue
        floor = solid.trim_by_plane((0, 0, -1), -level).project()
        if (area := sum(it.area() for it in hollows.decompose() if _is_floored(it, floor))) > 0:
            levels.append(level)
            areas.append(area)
            middle = np.reshape(hollows.bounds(), (2, 2)).mean(axis=0)
    if sum(areas) * step < DRAINED * mesh.volume:
        return None
    return sum(areas) * step, mesh.centre + np.append(middle, np.mean(levels))


def _holes(section: Any) -> Any:
    """What the clockwise rings of a cross-section enclose, less the islands in it."""
    import manifold3d
    import shapely

    rings = [np.array(ring[::-1]) for ring in section.to_polygons()]
    return manifold3d.CrossSection([it for it in rings if shapely.LinearRing(it).is_ccw]) - section


def _is_floored(hollow: Any, floor: Any) -> bool:
    return bool((hollow - floor).area() < 0.05 * hollow.area())


def is_plugged(basin: Basin, solids: list[Mesh]) -> bool:
    """Whether solids fill the whole of a basin's mouth, as a deck let into it does."""
    return difference(basin.lid, solids).volume < _UNCOVERED * basin.lid.volume


def is_covered(part: Mesh, rim: Floats, whole: Mesh) -> bool:
    """Whether `whole` lies on all of the part's top within its rim."""
    import manifold3d

    origin, lift = np.round(part.centre), np.array([0, 0, 2 * contact_gap([whole])])
    points: Any = np.concatenate([rim - lift, rim + 2 * lift]) - origin
    solid = to_manifold(part, origin)
    film = (solid.translate(lift) - solid) ^ manifold3d.Manifold.hull_points(points)
    return bool((film - to_manifold(whole, origin)).volume() < _UNCOVERED * film.volume())
