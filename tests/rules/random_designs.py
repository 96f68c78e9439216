"""Random houses on several floats, and other ways to draw the same house."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

import hydromesh as hm
from hydromesh.design.items import Deck
from hydromesh.geometry.mesh.booleans import intersection
from hydromesh.geometry.mesh.primitives import box, cylinder
from hydromesh.geometry.mesh.triangle_mesh import Mesh
from tests.builders import subdivided

# For each rule set in the registry, keys with which it can pass.
SAMPLE_KEYS = {
    "ukraine": {"area": 4, "max_tilt": 3},
    "netherlands": {"consequence_class": "CC2", "wave_height": 0.2, "handover": "light"},
    "imo": {},
    "us_deck_barge": {"service": "lakes"},
    "us_pontoon": {"waters": "protected"},
    "us_pontoon_test": {},
    "us_small_vessel": {"waters": "protected"},
    "eu_passenger": {"speed": 2},
    "eu_equipment": {},
    "imo_pontoon": {},
}
CRITERIA = [
    {"name": "heel", "quantity": "heel", "max": 6, "wind": True, "crowd": True},
    {"name": "area", "quantity": "area", "min": 0.01, "to": 20, "wind": True},
    {"name": "holed", "quantity": "opening_clearance", "min": 0.05, "damaged": True},
]
# Each rule set alone, the criteria alone, and damage alone.
JUDGES = {name: {"rules": {name: keys}} for name, keys in SAMPLE_KEYS.items()} | {
    "criteria": {"criterion": CRITERIA},
    "damage": {"damage": {"pairs": True, "max_heel": 12}},
}
EVERYTHING = {"rules": SAMPLE_KEYS} | JUDGES["criteria"] | JUDGES["damage"]
LAYOUTS = ("boxes", "tubes", "modules", "staggered", "narrow")


@dataclass(frozen=True)
class House:
    floats: list
    compartments: list
    cabin: Mesh
    tank: Mesh
    terrace: np.ndarray  # its corners
    openings: np.ndarray
    people: np.ndarray  # where they stand
    cog: np.ndarray  # of the structure
    mass: float
    pressure: float


def random_house(seed, layout=None):
    """It floats upright with a small list. Of its checks some pass and some fail."""
    rng = np.random.default_rng(seed)
    layout = layout or LAYOUTS[seed % len(LAYOUTS)]
    length, breadth, depth = rng.uniform([8, 5, 1.2], [15, 8, 2.2])
    if layout == "narrow":
        length, breadth = rng.uniform([18, 2.8], [40, 4])
    floats = _floats(rng, layout, length, breadth, depth)
    cuts = 1 if layout == "modules" else 3
    compartments = [it for mesh in floats for it in _slices(rng, mesh, cuts)]
    volumes = np.array([it.volume for it in floats])
    x, y, _ = volumes @ [it.centroid for it in floats] / volumes.sum()
    half = np.array([length, breadth]) / 2

    def above(low, high, z):
        return box(*np.transpose([(x, y) + low * half, (x, y) + high * half]), z)

    def place(spread, z):
        return np.array([*((x, y) + spread * rng.uniform(-1, 1, 2) * half), z])

    walls = rng.uniform(0.4, 0.85, (2, 2))
    terrace = above(-rng.uniform(0.6, 1.1, 2), rng.uniform(0.6, 1.1, 2), (depth, depth + 1))
    return House(
        floats,
        compartments,
        cabin=above(-walls[0], walls[1], (depth, depth + rng.uniform(2, 3))),
        tank=above(-0.12, 0.1, (depth - 0.2, depth + 0.4)),
        terrace=terrace.vertices[[0, 2, 6, 4]],
        openings=np.array([place(0.9, depth + rng.uniform(0.1, 1)) for _ in range(2)]),
        people=place(0.3, depth + 1),
        cog=place(0.01, depth * (rng.uniform(0.3, 0.5) + 0.5 * (layout != "narrow"))),
        mass=rng.uniform(0.25, 0.45) * volumes.sum(),
        pressure=rng.uniform(150, 600),
    )


def _floats(rng, layout, length, breadth, depth):
    if layout == "narrow":
        return [box((0, length), (-breadth / 2, breadth / 2), (0, depth))]
    if layout == "modules":
        steps = np.array([length / 3, breadth / 2])
        size = steps * rng.uniform(0.8, 0.97, 2)
        corners = [steps * it for it in np.ndindex(3, 2)]
        return [box(*np.transpose([it, it + size]), (0, depth)) for it in corners]
    floats, count = [], rng.integers(2, 4)
    for y in np.linspace(depth - breadth, breadth - depth, count) / 2:
        aft, fore = rng.uniform(0, 0.3 if layout == "staggered" else 0.05, 2) * length
        if layout == "tubes":
            ends = (aft, y, depth / 2), (length - fore, y, depth / 2)
            floats.append(cylinder(*ends, min(depth, 0.9 * breadth / count), sides=24))
        else:
            half = rng.uniform(0.3, 0.45) * min(breadth / count, 1.5 * depth)
            floats.append(box((aft, length - fore), (y - half, y + half), (0, depth)))
    return floats


def _slices(rng, mesh, count):
    """Boxes that share out a float along x."""
    low, high = mesh.bounds[0] - 0.01, mesh.bounds[1] + 0.01
    shares = np.linspace(0, 1, count + 1)
    shares[1:-1] += rng.uniform(-0.1, 0.1, count - 1)
    x = low[0] + shares * (high - low)[0]
    return [box(x[i : i + 2], (low[1], high[1]), (low[2], high[2])) for i in range(count)]


def placed(house, degrees=0.0, shift=(0, 0, 0), mirror=False):
    """Mirrored in y = 0 if asked, then turned from x toward y, then moved."""
    cos, sin, side = np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 1 - 2 * mirror
    matrix = np.array([[cos, sin, 0], [-side * sin, side * cos, 0], [0, 0, 1]])

    def carried(it):
        if isinstance(it, list):
            return [carried(each) for each in it]
        if isinstance(it, Mesh):
            return Mesh(carried(it.vertices), it.faces[:, ::side])
        return it @ matrix + shift if isinstance(it, np.ndarray) else it

    return House(**{key: carried(it) for key, it in vars(house).items()})


def split(house, rng):
    """Each float as two parts that touch. The house must not have been turned."""
    halves = [intersection(it, half) for it in house.floats for half in _slices(rng, it, 2)]
    return replace(house, floats=halves)


def remeshed(house):
    fine = [subdivided(it) for it in house.floats]
    return replace(house, floats=fine, cabin=subdivided(house.cabin), tank=subdivided(house.tank))


def redrawn(house, rng):
    """By name, drawings of the same house."""
    survey = rng.uniform([3e5, 5e6, -20], [7e5, 6e6, 200])
    return {
        "turned": placed(house, rng.uniform(0, 360)),
        "moved": placed(house, shift=survey),
        "mirrored": placed(house, mirror=True),
        "split": split(house, rng),
        "re-meshed": remeshed(house),
        "all at once": placed(remeshed(split(house, rng)), rng.uniform(0, 360), survey, True),
    }


def worsened(house, rng):
    """By name, the house with one thing made worse."""
    up = np.array([0, 0, 1])
    return {
        "more wind": replace(house, pressure=house.pressure * rng.uniform(1.1, 3)),
        "a higher G": replace(house, cog=house.cog + up * rng.uniform(0.05, 0.6)),
        "a lower opening": replace(house, openings=house.openings - up * rng.uniform(0.05, 0.6)),
    }


def design_of(house, tables, extra=()):
    """Through files, as a drawing would come. `extra` holds more [[mass]] entries."""
    with tempfile.TemporaryDirectory() as folder:

        def drawn(name, meshes, **keys):
            paths = [Path(folder, f"{name}{i}.obj") for i in range(len(meshes))]
            for path, mesh in zip(paths, meshes, strict=True):
                lines = [f"v {x!r} {y!r} {z!r}" for x, y, z in mesh.vertices.tolist()]
                lines += [f"f {a} {b} {c}" for a, b, c in mesh.faces + 1]
                path.write_text("\n".join(lines) + "\n")
            return [{"name": it.stem, "file": str(it), "units": "m", **keys} for it in paths]

        data = {
            "hull": drawn("float", house.floats),
            "compartment": drawn("space", house.compartments, permeability=0.9),
            "superstructure": drawn("cabin", [house.cabin]),
            "tank": drawn("tank", [house.tank], density=1000, fill=0.5),
            "mass": [{"mass": house.mass, "at": house.cog.tolist()}, *extra],
            "opening": [{"at": it} for it in house.openings.tolist()],
            "condition": [{"name": "light"}],
            "people": {"count": 6, "at": house.people.tolist()},
            "wind": {"model": "pressure", "pressure": house.pressure},
        }
        design = hm.make_design(data | tables)
    # A design file takes a turned deck only as a drawing.
    terrace = Deck("terrace", shapely.Polygon(house.terrace[:, :2]), house.terrace[0, 2])
    return replace(design, decks=(terrace,))


def verdict_of(house, tables=EVERYTHING):
    return hm.check(design_of(house, tables))


def margins(verdict):
    return {check.id: check.margin for check in verdict.conditions[0].checks}


def differences(verdict, other):
    """What two verdicts on one house disagree on, beyond the tolerance of the bearing search."""

    def findings(it):
        (condition,) = it.conditions
        return (
            margins(it)
            | {" + ".join(case.flooded): case.margin for case in condition.damage}
            | {doubt.id: float(doubt.blocking) for doubt in it.warnings}
            | {it.verdict: 0.0}
        )

    first, second = findings(verdict), findings(other)
    pairs = {key: (first.get(key, np.nan), second.get(key, np.nan)) for key in first | second}
    return {key: it for key, it in pairs.items() if not np.isclose(*it, rtol=2e-3, atol=2e-3)}


def gains(verdict, worse):
    """The checks that fail in a verdict, and pass in that on a worse house."""
    before, after = margins(verdict), margins(worse)
    found = [key for key, it in before.items() if it < 0 <= after.get(key, -1)]
    return found + ["verdict"] * (worse.passed and not verdict.passed)
