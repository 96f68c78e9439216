"""Geometry as it was drawn, before any repair."""

from dataclasses import dataclass

from hydromesh.geometry.mesh.triangle_mesh import Floats


@dataclass(frozen=True, eq=False)
class Surface:
    """Loose triangles, shape (n, 3, 3). They may be open, doubled or face either way."""

    name: str  # what a part made from it is called: block, layer or object name
    triangles: Floats
    place: str  # for messages: "3DSOLID 2E1 on layer Hull"


@dataclass(frozen=True, eq=False)
class Curve:
    """A polyline, shape (n, 3). A closed one repeats its first point at the end."""

    points: Floats
    layer: str
    place: str
