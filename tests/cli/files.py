"""Inputs for the tests of the command line: a box of 12 × 5 × 1.5 m at a draft of 0.675 m."""

import numpy as np

from hydromesh.geometry.mesh.primitives import box

LOAD = "--mass 40.5 --cog 6,0,1.8"
BM = 5**2 / (12 * 0.675)
GM = 0.675 / 2 + BM - 1.8

BARGE = """\
format = 1
name = "barge"
[[hull]]
name = "barge"
box = { x = [0, 12], y = [-2.5, 2.5], z = [0, 1.5] }
[[mass]]
name = "all"
group = "cargo"
mass = 40.5
at = [6, 0, 1.8]
"""
CHECKED = f"""{BARGE}
[people]
count = 4
in_masses = true
[wind]
model = "dbn"
region = 2
area = 20
height = 1.5
[rules.ukraine]
min_freeboard = 0.3
directions = [90]
"""
CONDITIONS = """
[[condition]]
name = "laden"
[[condition]]
name = "light"
factors = { cargo = 0.5 }
"""
# A slice across the middle, and a longer one at the bow.
COMPARTMENTS = """
[[compartment]]
name = "middle"
box = { x = [5, 7], y = [-3, 3], z = [0, 1.5] }
permeability = 1
[[compartment]]
name = "bow"
box = { x = [7, 12], y = [-3, 3], z = [0, 1.5] }
permeability = 1
"""


def wall_sided(heel):
    angle = np.radians(heel)
    return np.sin(angle) * (GM + BM / 2 * np.tan(angle) ** 2)


def box_stl(scale=1, keep=lambda corners: True):
    triangles = scale * box([0, 12], [-2.5, 2.5], [0, 1.5]).triangles
    facets = [
        "facet normal 0 0 0\nouter loop\n"
        + "".join(f"vertex {x} {y} {z}\n" for x, y, z in corners)
        + "endloop\nendfacet\n"
        for corners in triangles
        if keep(corners)
    ]
    return "".join(["solid barge\n", *facets, "endsolid barge\n"])
