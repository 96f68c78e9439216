"""A survey finds again the mass and centre that the closed form's readings were made from."""

import tomllib

import numpy as np
import pytest

import hydromesh as hm
from hydromesh.errors import InputError
from tests.studies.survey.readings import CORNERS, house, ids, readings

BUILT = 42.93, (6.12, -0.03, 1.875)
MOMENTS = (2, 4, -2, -4)
SIX = [*CORNERS, (0.5, -1), (0.5, 1)]


def test_marks_give_the_mass_and_the_centre_in_plan():
    found = hm.survey(house(readings(*BUILT), at=(6, 0, 1.875)))
    assert (found.mass_t, found.lcg_m, found.tcg_m) == pytest.approx((42.93, 6.12, -0.03), abs=1e-7)
    assert (found.kg_m, found.kg_uncertainty_m, found.agrees) == (None, None, False)
    assert "6.0%) heavier" in found.differences[0]
    # The mean of four readings of 5 mm, over 60 m² of fresh water.
    assert found.mass_uncertainty_t == pytest.approx(0.0025 * 60, rel=0.01)


def test_an_inclining_finds_kg_from_a_listed_and_trimmed_start():
    found = hm.survey(house(readings(*BUILT, moments=MOMENTS), at=(6, 0, 1)))
    assert (found.kg_m, found.lcg_m, found.tcg_m) == pytest.approx((1.875, 6.12, -0.03), abs=1e-6)
    assert max(abs(it.residual_deg) for it in found.shifts) < 1e-5
    assert not found.warnings


def test_the_classical_formula_is_low_by_the_wall_sided_term():
    size = (12, 6, 1.5)
    survey = readings(43.2, (6, 0, 1.8), size, moments=(8, -8))
    found = hm.survey(house(survey, size=size))
    low = 5 / 2 * np.tan(np.radians(survey["shift"][0]["heel"])) ** 2  # ½·BM·tan²φ
    assert (found.kg_m, found.kg_classical_m, found.gm_m) == pytest.approx((1.8, 1.8 - low, 3.5))


def test_the_free_surface_is_taken_out():
    tank = {"name": "t", "box": {"x": [4, 8], "y": [-1.5, 1.5], "z": [0, 1]}, "fill": 0.5}
    found = hm.survey(house(readings(*BUILT, moments=MOMENTS, tank=(4, 3)), mass=34.5, tank=[tank]))
    assert (found.kg_m, found.lcg_m, found.tcg_m) == pytest.approx((1.875, 6.12, -0.03), abs=1e-6)
    assert found.free_surface_m == pytest.approx(4 * 3**3 / 12 / 42.93, rel=1e-3)
    assert found.kg_classical_m == pytest.approx(1.875, abs=0.015)


def test_a_pendulum_the_water_and_the_baseline_count():
    survey = readings(*BUILT, moments=MOMENTS) | {"water": "sea"}
    for moment, shift in zip(MOMENTS, survey["shift"], strict=True):
        swing = 2 * np.tan(np.radians(shift.pop("heel")))
        shift |= {"moment": f"{1.025 * moment} t m", "pendulum": 2, "deflection": swing}
    found = hm.survey(house(survey).overridden(baseline=-1))
    assert (found.mass_t, found.kg_m) == pytest.approx((1.025 * 42.93, 2.875))


def test_a_hull_drawn_along_y_needs_the_bearing_of_its_shifts():
    survey = readings(*BUILT, moments=MOMENTS)
    for mark in survey["mark"]:
        x, y, z = mark["at"]
        mark["at"] = [-y, x, z]
    hull = [{"name": "hull", "box": {"x": [-2.5, 2.5], "y": [0, 12], "z": [0, 1.5]}}]
    assert "inclined_lengthwise" in ids(hm.survey(house(survey, at=(0, 6, 1.8), hull=hull)))
    found = hm.survey(house(survey | {"toward": 0}, at=(0, 6, 1.8), hull=hull))
    assert (found.kg_m, found.lcg_m, found.tcg_m) == pytest.approx((1.875, 0.03, 6.12), abs=1e-6)


def test_the_uncertainty_of_kg_is_that_of_misreading_each_in_turn():
    errors = []
    for table, key, error in ("mark", "freeboard", 0.005), ("shift", "heel", 0.05):
        for row in range(4):
            survey = readings(*BUILT, moments=MOMENTS)
            survey[table][row][key] += error
            errors.append(hm.survey(house(survey)).kg_m - 1.875)
    stated = hm.survey(house(readings(*BUILT, moments=MOMENTS))).kg_uncertainty_m
    assert stated == pytest.approx(np.linalg.norm(errors), rel=0.03)


def test_small_heels_on_a_stiff_pontoon_are_named_and_the_drawn_kg_is_kept():
    size = (12, 10, 1.5)
    survey = readings(40.5, (6, 0, 1.3), size, moments=(2, -2))
    found = hm.survey(house(survey, size=size))
    assert ids(found) == {"small_heels", "uncertain_kg"}
    assert (found.kg_m, found.agrees, found.reconcile) == (pytest.approx(1.3), True, ())


@pytest.mark.parametrize(
    ("built", "count"),
    [
        (BUILT, 1),
        ((38.0, (6.05, 0, 1.8)), 1),
        ((40.5, (6, 0, 2.1)), 2),
        ((40.6, (6.3, 0.05, 1.6)), 2),
    ],
)
def test_the_printed_entries_reconcile_the_design(built, count):
    survey = readings(*built, moments=MOMENTS)
    entries = tomllib.loads(hm.survey(house(survey)).reconcile_toml)["mass"]
    design = house(survey, more=entries)
    assert len(entries) == count
    assert (design.loading().mass, *design.loading().cog) == pytest.approx(
        (built[0], *built[1]), abs=2e-4
    )
    again = hm.survey(design)
    assert (again.agrees, again.reconcile, again.warnings) == (True, (), ())


@pytest.mark.parametrize(
    ("mass", "cog", "agrees"),
    [
        (40.5 * 1.019, (6.11, 0, 1.91), True),
        (40.5 * 1.021, (6, 0, 1.8), False),
        (40.5 * 0.979, (6, 0, 1.8), False),
        (40.5, (6.13, 0, 1.8), False),
        (40.5, (6, 0, 1.93), False),
    ],
)
def test_it_agrees_within_two_percent_of_the_mass_and_one_of_the_length(mass, cog, agrees):
    assert hm.survey(house(readings(mass, cog, moments=MOMENTS))).agrees == agrees


def test_a_stray_mark_is_named_where_the_others_can_tell():
    survey = readings(*BUILT, places=SIX)
    survey["mark"][4]["freeboard"] += 0.05
    (doubt,) = hm.survey(house(survey)).warnings
    assert doubt.blocking
    assert doubt.startswith("Mark 5 disagrees with the rest: its freeboard is +50 mm")
    survey = readings(*BUILT)
    survey["mark"][0]["freeboard"] += 0.05
    assert "one of marks 1, 2, 3, 4 is off by about 50 mm" in hm.survey(house(survey)).warnings[0]


def test_marks_nearly_in_a_row_and_a_stray_heel_are_named():
    narrow = [(along, side / 20) for along, side in CORNERS]
    assert ids(hm.survey(house(readings(*BUILT, places=narrow)))) == {"marks_in_a_row"}
    survey = readings(*BUILT, moments=MOMENTS)
    survey["shift"][2]["heel"] += 0.5
    assert "look at shift 3," in hm.survey(house(survey)).warnings[0]


def test_heels_of_zero_give_no_kg():
    found = hm.survey(house(readings(*BUILT) | {"shift": [{"moment": "1 t m", "heel": 0}]}))
    assert (found.kg_m, ids(found)) == (None, {"small_heels"})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mark": readings(*BUILT)["mark"][:2]}, "takes three marks"),
        (readings(*BUILT, places=[(0, -1), (0.5, 0), (1, 1)]), "lie in a row"),
        ({"mark": [it | {"freeboard": 800} for it in readings(*BUILT)["mark"]]}, "wholly above"),
        (
            {
                "mark": [
                    it | {"freeboard": 1e3 * it["freeboard"]} for it in readings(*BUILT)["mark"]
                ]
            },
            "No water plane",
        ),
        ({"shift": [{"moment": 4}]}, "heel, pendulum"),
        ({"shift": [{"moment": 4, "pendulum": 2}]}, "goes with 'deflection'"),
        ({"shift": [{"moment": 4, "pendulum": 2, "deflection": 35}]}, "longer than the pendulum"),
        ({"shift": [{"moment": 40, "heel": -2}]}, "run against the moments"),
    ],
)
def test_readings_that_cannot_be_used_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        hm.survey(house(readings(*BUILT) | change))


def test_a_design_with_no_survey_is_refused():
    with pytest.raises(InputError, match="there is no survey"):
        hm.survey(house(None))
