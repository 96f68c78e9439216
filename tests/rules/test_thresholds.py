"""Either side of a guess about the input: crossing it must not pass a house in silence."""

import numpy as np
import pytest

import hydromesh as hm
from hydromesh.analysis.damage_cases import holed_spaces
from hydromesh.geometry.hull.deck_edge import deck_edge
from hydromesh.geometry.mesh.primitives import cylinder
from tests.builders import block, subdivided, turned
from tests.rules.test_doubts import BARE, ONLY_GM, SOUND, masses, verdict_of, wind

RAILING = {"superstructure": [block((-5, 5), (-2, 2), (1.5, 1.6))]}
HOLED = {"name": "holed", "quantity": "freeboard", "min": 0.1, "damaged": True}
LADEN = ONLY_GM | masses((80, 1))
CORNERS = [(x, y) for x in (-6, 6) for y in (-3, 3)]


def post(width):
    return masses((32, 0.8), (10, 3.5)) | {
        "superstructure": [block((0, width), (0, 0.1), (1.5, 6))]
    }


def terrace(z):
    return BARE | {"deck": [{"over": {"x": [-5, 5], "y": [-2, 2], "z": z}}]}


def tank(z):
    return BARE | {"tank": [block((-1, 1), (-1, 1), (z, z + 1), density=1000, fill=1)]}


def walkway(draft):
    """The hull with a ledge 0.26 m high at each end."""
    hull = [block((-6, 6), (-3, 3), (0, 2.2)), block((-6.4, 6.4), (-3, 3), (0, 0.26))]
    return {"hull": hull} | masses((72 * draft + 0.8 * 6 * 0.26, 1)) | wind(100)


def edge(corners, z):
    return {"deck_edge": [[x, y, z] for x, y in corners]}


def holed_outside(length):
    space = block((-6, -6 + length), (-3, 3), (0, 2), permeability=0.1)
    return {"rules": {}, "criterion": [HOLED], "compartment": [space]}


# The id of the warning that blocks, a design that raises it, and one close by that is sound.
SIDES = {
    "a mast is no house": ("weights_above_windage", post(0.55), post(0.65)),
    "a deck in the air": ("weights_above_windage", terrace(2.8), terrace(2.6)),
    "a tank in the air": ("weights_above_windage", tank(2.3), tank(2.1)),
    "an area on a railing": (
        "wind_area_without_height",
        RAILING | wind(400, area=19),
        RAILING | wind(400, area=17),
    ),
    "a low area and a low height": (
        "small_wind_area",
        wind(400, area=25, height=1.6 * 0.75),
        wind(400, area=31, height=1.6 * 0.9),
    ),
    "a walkway awash": ("submerged_deck", walkway(0.34), walkway(0.36)),
    "a deck edge in the air": ("deck_edge_off_hull", edge(CORNERS, 1.6), edge(CORNERS, 1.55)),
    "a deck edge on one side": ("deck_edge_off_hull", edge(CORNERS[::2], 1.5), edge(CORNERS, 1.5)),
    "a criterion when holed": ("undivided_hull", holed_outside(1), holed_outside(11)),
    "a deck that the wind dips": ("wind_floods", LADEN | wind(3400), LADEN | wind(2000)),
}


@pytest.mark.parametrize("name", SIDES)
def test_one_side_blocks_and_the_other_passes(name):
    doubt, doubtful, sound = SIDES[name]
    verdict = verdict_of(doubtful)
    assert verdict.verdict == "incomplete"
    assert doubt in {it.id for it in verdict.warnings if it.blocking}
    assert verdict_of(sound).verdict == "pass"


def test_a_walkway_that_a_load_just_covers_is_no_pass():
    assert [verdict_of(walkway(it)).verdict for it in (0.25, 0.28)] == ["fail", "incomplete"]


def test_a_small_outrigger_outside_the_compartments_is_holed_too():
    hull = [block((-6, 6), (-1, 1), (0, 4)), block((-0.5, 0.5), (9, 9.4), (0, 2))]
    tables = {
        "hull": hull,
        "compartment": [block((-6, 6), (-1, 1), (0, 4), permeability=0.01)],
        "mass": [{"mass": 24.4, "at": [0, 0.4 * 9.2 / 24.4, 1.2]}],
        "damage": {},
    }
    verdict = hm.check(hm.make_design(tables))
    assert (verdict.verdict, [it.id for it in verdict.warnings]) == (
        "incomplete",
        ["undivided_hull"],
    )


@pytest.mark.parametrize(("width", "count"), [(0.2, 2), (1.1, 2), (1.3, 1)])
def test_a_cross_beam_does_not_make_one_compartment_of_two_floats(width, count):
    floats = [block((-6, 6), (y, y + 2), (0, 1.5)) for y in (-3, 1)]
    beam = block((-width / 2, width / 2), (-3, 3), (1, 1.5))
    rules = {"netherlands": {"consequence_class": "CC2"}}
    verdict = verdict_of({"hull": [*floats, beam], "rules": rules}, masses((30, 1.5)))
    values = {it.id: it.value for it in verdict.conditions[0].checks}
    assert values["netherlands_compartments"] == count


def pairs_of(*hull):
    design = hm.make_design(SOUND | {"hull": list(hull), "damage": {"pairs": True}})
    return holed_spaces(design)


@pytest.mark.parametrize(("length", "paired"), [(0.2, True), (2.9, True), (3.1, False)])
def test_a_strut_between_two_floats_does_not_part_them(length, paired):
    floats = [block((-6, 6), (y, y + 1), (0, 1.5), name=name) for name, y in (("a", -3), ("b", 2))]
    strut = block((-length / 2, length / 2), (-2, 2), (0, 1.5))
    assert (("a", "b") in pairs_of(*floats, strut)) == paired


def test_a_part_that_reaches_round_two_floats_does_not_part_them():
    floats = [block((-6, 6), (y, y + 1), (0, 1.5), name=name) for name, y in (("a", -1), ("b", 0))]
    assert ("a", "b") in pairs_of(*floats, block((-1, 1), (-3, 3), (0.5, 1)))


@pytest.mark.parametrize("sides", [24, 192])
def test_the_crest_of_a_tube_does_not_depend_on_its_mesh(sides):
    tube = turned(subdivided(cylinder((0, 0, 0), (6, 0, 0), 1, sides)), 33)
    points = deck_edge(tube.moved((5e5, 5e6, 0))).points
    assert np.abs(points[:, 2] - 0.5).max() < 1e-9
