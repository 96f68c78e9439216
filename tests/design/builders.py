"""Small designs and drawings for the tests of the design file."""

import ezdxf
from ezdxf.render import forms

from hydromesh.rules.read import make_design

BARGE = """\
format = 1
[[hull]]
name = "barge"
box = { x = [0, 12], y = [-2.5, 2.5], z = [0, 1.5] }
[[mass]]
name = "all"
mass = 40
at = [6, 0, 2]
"""


def box(x, y, z):
    return {"box": {"x": x, "y": y, "z": z}}


def barge(folder=".", **keys):
    """A box of 12 × 5 × 1.5 m with 40 t at (6, 0, 2), unless the keys say otherwise."""
    hull = {"name": "barge", **box([0, 12], [-2.5, 2.5], [0, 1.5])}
    mass = {"name": "all", "mass": 40, "at": [6, 0, 2]}
    return make_design({"hull": [hull], "mass": [mass], **keys}, folder)


def draw(path, boxes=(), outlines=(), units=ezdxf.units.M):
    """A drawing of (layer, corner, size) boxes and (layer, points) closed outlines."""
    doc = ezdxf.new(units=units)
    for layer, corner, size in boxes:
        cube = forms.cube(center=False).scale(*size).translate(*corner)
        cube.render_mesh(doc.modelspace(), dxfattribs={"layer": layer})
    for layer, points in outlines:
        doc.modelspace().add_lwpolyline(points, close=True, dxfattribs={"layer": layer})
    doc.saveas(path)
    return path


def rectangle(x, y):
    return [(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])]
