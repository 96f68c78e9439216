"""Drawings for the DXF tests, and measures of what is read from them."""

from collections import Counter

import ezdxf
import numpy as np

from hydromesh.readers.dxf.drawing import read_dxf

QUADS = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]


def new(version="R2010", units=6):
    document = ezdxf.new(version, units=units)
    return document, document.modelspace()


def box_corners(size=(4, 2, 1), at=(0, 0, 0)):
    return np.indices((2, 2, 2)).reshape(3, -1).T * np.array(size, dtype=float) + at


def add_box(layout, size=(4, 2, 1), at=(0, 0, 0), **attributes):
    polyface = layout.add_polyface(dxfattribs=attributes)
    polyface.append_faces(box_corners(size, at)[QUADS].tolist())
    return polyface


def add_mesh(layout, points, faces, **attributes):
    mesh = layout.add_mesh(dxfattribs=attributes)
    mesh.vertices, mesh.faces = np.asarray(points, dtype=float).tolist(), faces
    return mesh


def read(document, folder, fmt="asc", **options):
    document.saveas(folder / "hull.dxf", fmt=fmt)
    return read_dxf(folder / "hull.dxf", **options)


def volumes(reading):
    """The signed volume of each surface, all of which must be closed."""
    found = []
    for surface in reading.surfaces:
        triangles = surface.triangles
        edges = Counter((tuple(t[i - 1]), tuple(t[i])) for t in triangles for i in range(3))
        assert all(edges[b, a] == count for (a, b), count in edges.items())
        found.append(np.linalg.det(triangles - triangles[0, 0]).sum() / 6)
    return found


def bounds(points):
    points = points.reshape(-1, 3)
    return np.array([points.min(axis=0), points.max(axis=0)])


def enclosed(points):
    """The area of a flat curve, closed by its chord."""
    local = points - points[0]
    return np.linalg.norm(np.cross(local[:-1], local[1:]).sum(axis=0)) / 2
