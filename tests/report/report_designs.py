"""Small designs with closed forms, for the tests of figures and reports."""

import numpy as np

from hydromesh.rules.read import make_design

HOSTILE = (
    "</script><script>alert(1)</script>",
    "=1+1",
    "$x^$",
    '#table #panic("x")',
    "[bold]",
    "_*\\",
)


def box(x=(0, 10), y=(-2, 2), z=(0, 2)):
    return {"x": list(x), "y": list(y), "z": list(z)}


def barge(mass=40, at=(5, 0, 1.2), **tables):
    """10 × 4 × 2 m. At 40 t it draws 1 m, with BM = 4/3 m."""
    data = {
        "format": 1,
        "name": "Barge",
        "hull": [{"name": "hull", "box": box()}],
        "mass": [{"name": "all", "mass": mass, "at": list(at)}],
    }
    return make_design(data | tables)


def checked_barge(**tables):
    """With a wind moment of 500 Pa × 30 m² × (2 + 1) m = 45 kN·m, and four people 2 m off."""
    usual = {
        "wind": {"model": "pressure", "pressure": 500, "area": 30, "height": 2},
        "people": {"count": 4, "in_masses": True, "offset": 2},
        "rules": {"ukraine": {"area": 4, "directions": [90, 270]}},
    }
    return barge(**usual | tables)


def hostile_tables():
    title, first, second, mass, condition, opening = HOSTILE
    return {
        "name": " ".join(HOSTILE),
        "hull": [{"name": first, "box": box(x=(0, 5))}, {"name": second, "box": box(x=(5, 10))}],
        "mass": [{"name": mass, "group": title, "mass": 40, "at": [5, 0, 1.2]}],
        "opening": [{"name": opening, "at": [5, 2, 2]}],
        "condition": [{"name": f"{condition} {second}"}],
        "criterion": [
            {"name": f"_{second}", "quantity": "heel", "max": 30, "moment": 10, "directions": [90]}
        ],
        "damage": {},
        "wind": {"model": "pressure", "pressure": 500},
        "people": {"count": 4, "in_masses": True},
        "rules": {"ukraine": {"area": 4, "directions": [90, 270]}},
        "format": 1,
    }


def sphere(rows):
    """About 4·rows² triangles of unit radius."""
    polar, around = np.meshgrid(
        np.linspace(0, np.pi, rows + 1), np.linspace(0, 2 * np.pi, 2 * rows + 1)
    )
    points = np.dstack(
        [np.sin(polar) * np.cos(around), np.sin(polar) * np.sin(around), np.cos(polar)]
    )
    a, b, c, d = points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)
