"""Triangles from 2D entities that have a thickness."""

from typing import Any

import numpy as np
import shapely

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.facets import prism, walls
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.readers.dxf.curves import drawn_vertices, object_points
from hydromesh.readers.dxf.transforms import object_axes


def thick_triangles(entity: Any, place: str, notes: list[str]) -> list[Floats]:
    """A prism if the entity bounds an area, and else the wall that AutoCAD shows."""
    kind, dxf, axes = entity.dxftype(), entity.dxf, object_axes(entity)
    if kind == "LINE":
        return [walls(np.array([dxf.start.xyz, dxf.end.xyz]), dxf.thickness * axes[2])]
    if kind in ("SOLID", "TRACE"):
        # These list their corners in a zigzag.
        corners = (dxf.vtx0, dxf.vtx1, dxf.get("vtx3", dxf.vtx2), dxf.vtx2, dxf.vtx0)
        points = np.array([corner.xyz for corner in corners])
    else:
        points = object_points(entity)
    if len(points) < 2 or not np.isfinite(points).all():
        raise ValueError("it has no outline")

    closed = np.linalg.norm(points[-1] - points[0]) <= 1e-9 * np.ptp(points, axis=0).max()
    closed = closed and len(points) > 3
    if width := _width(entity, place):
        line = shapely.LinearRing(points[:-1, :2]) if closed else shapely.LineString(points[:, :2])
        area = line.buffer(width / 2, cap_style="flat", join_style="mitre")
        notes.append(
            Message("A polyline with both a width and a thickness was read as a wall that wide.")
        )
    elif closed:
        area = shapely.Polygon(points[:-1, :2])
        notes.append(
            Message(
                "Each closed outline with a thickness was read as a solid, closed at both ends. "
                "One inside another cuts no hole."
            )
        )
    else:
        return [walls(points @ axes, dxf.thickness * axes[2])]
    if not area.is_valid or area.geom_type != "Polygon" or area.is_empty:
        raise InputError(f"{place} has a thickness, but its outline crosses itself. Redraw it.")
    low, high = sorted((points[0, 2], points[0, 2] + dxf.thickness))
    return [prism(area, low, high) @ axes]


def _width(entity: Any, place: str) -> float:
    """The one width of all a polyline's segments."""
    dxf = entity.dxf
    if entity.dxftype() == "LWPOLYLINE":
        widths = np.array(entity.get_points("se"))
        if not widths.any():
            return abs(dxf.const_width)
    elif entity.dxftype() == "POLYLINE":
        start, end = dxf.default_start_width, dxf.default_end_width
        vertices = drawn_vertices(entity)
        widths = np.array(
            [(v.get("start_width", start), v.get("end_width", end)) for v in vertices]
        )
    else:
        return 0.0
    widths = widths if entity.is_closed else widths[:-1]
    if np.ptp(widths):
        raise InputError(
            f"{place} has a thickness and a width that varies. In AutoCAD, give it one width "
            "with PEDIT, or draw its outline and EXTRUDE that."
        )
    return abs(float(widths[0, 0]))
