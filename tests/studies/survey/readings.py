"""What a tape and a pendulum read on a wall-sided box, from the closed form alone."""

import numpy as np

import hydromesh as hm

CORNERS = [(0, -1), (0, 1), (1, -1), (1, 1)]


def slopes(mass, cog, size, tank=None):
    """The water plane z = d + a·x + b·y about the middle, at which G lies over B.

    `tank` is the (length, breadth) of a free surface of fresh water, with its depth.
    """
    plan, ab = np.array(size[:2]), np.zeros(2)
    draft = mass / plan.prod()
    radius = plan**2 / (12 * draft)
    if tank:
        radius = radius - np.prod(tank[:2]) * np.array(tank[:2]) ** 2 / 12 / mass
    for _ in range(200):
        ab = (np.array(cog[:2]) - [size[0] / 2, 0]) / (
            radius + draft / 2 + radius @ ab**2 / 2 - cog[2]
        )
    return draft, ab


def readings(mass, cog, size=(12, 5, 1.5), moments=(), places=CORNERS, tank=None):
    draft, ab = slopes(mass, cog, size, tank)
    marks = []
    for along, side in places:
        x, y = along * size[0], side * size[1] / 2
        gap = size[2] - draft - ab @ [x - size[0] / 2, y]
        marks.append({"at": [x, y, size[2]], "freeboard": gap / np.sqrt(1 + ab @ ab)})
    shifts = []
    for moment in moments:
        _, moved = slopes(mass, (cog[0], cog[1] - moment / mass, cog[2]), size, tank)
        heel = np.degrees(np.arctan(ab[1]) - np.arctan(moved[1]))
        shifts.append({"moment": f"{moment} t m", "heel": heel})
    return {"mark": marks, "shift": shifts}


def house(survey, mass=40.5, at=(6, 0, 1.8), size=(12, 5, 1.5), more=(), **tables):
    box = {"x": [0, size[0]], "y": [-size[1] / 2, size[1] / 2], "z": [0, size[2]]}
    masses = [{"name": "all", "mass": mass, "at": list(at)}, *more]
    return hm.make_design(
        {"hull": [{"name": "hull", "box": box}], "mass": masses, "survey": survey, **tables}
    )


def ids(result):
    return {it.id for it in result.warnings}
