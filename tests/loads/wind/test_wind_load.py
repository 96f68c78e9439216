import pickle

import numpy as np
import pytest

from hydromesh.design.items import WindPart
from hydromesh.design.schema.wind import WindSpec
from hydromesh.errors import InputError
from hydromesh.geometry.hull.model import Hull, Part
from hydromesh.geometry.mesh.primitives import box
from hydromesh.loads.wind import dbn
from hydromesh.loads.wind.load import compare_pressures, pressure_working, wind_loads
from hydromesh.loads.wind.windage import Windage

UP = (0, 0, 1)


def part(x, y, z, factor=1.0):
    return WindPart("part", box(x, y, z).triangles, factor)


def windage(*parts, shift=(0, 0, 0)):
    """On a hull of 12 × 5 × 1.5 m; the tests float it at 0.5 m."""
    mesh = box((0, 12), (-2.5, 2.5), (0, 1.5)).moved(shift)
    return Windage(Hull(mesh, (Part("hull", mesh),), 0.0, mesh.volume), parts)


def load(parts=(), toward=90, **keys):
    spec = WindSpec(**(keys if "model" in keys else {"model": "dbn", "region": 3, **keys}))
    return wind_loads(spec, windage(*parts), [(UP, 0.5, toward)], [0.5])[0]


def says(result, words):
    return any(words in note for note in result.notes)


CABIN = part((1, 11), (-2, 2), (1.5, 4))
TOWER = part((0, 12), (-2.5, 2.5), (1.5, 10.5))


def test_overlaps_count_once_and_the_centre_is_the_same_from_both_sides():
    house = windage(CABIN, part((3, 7), (-1, 1), (3.5, 5.5)))
    for toward in (90, 270, -90, 450):
        seen = house.above(UP, 0.5, toward)
        assert seen.area == pytest.approx(12 + 25 + 6)
        assert seen.height == pytest.approx((12 * 0.5 + 25 * 2.25 + 6 * 4.25) / 43)
        assert seen.centre == pytest.approx(((37 * 6 + 6 * 5) / 43, 0, seen.height + 0.5))


def test_bearings_run_from_the_bow_toward_starboard():
    # A wall along x = y lies along a wind that pushes to the port bow, which is 315°.
    wall = np.array([[(0, 0, 2), (2, 2, 2), (0, 0, 3)]], dtype=float)
    house, hull = windage(WindPart("wall", wall)), 17 / 2**0.5
    assert house.above(UP, 0.5, 315).area == pytest.approx(hull)
    assert house.above(UP, 0.5, 45).area == pytest.approx(hull + 2**0.5)


def test_heeled_hull_shows_its_high_side():
    heel = np.radians(5)
    up = np.array([0, np.sin(heel), np.cos(heel)])
    seen = windage().above(up, 0.5 * up[2], 90)
    assert seen.area == pytest.approx(12 * (np.cos(heel) + 2.5 * np.sin(heel)))
    assert seen.height == pytest.approx(seen.area / 24)


def test_trimmed_hull_is_a_trapezium():
    up = np.array([-0.05, 0, 1]) / np.hypot(0.05, 1)  # bow down: freeboards 1.3 and 0.7 m
    seen = windage().above(up, up @ (6, 0, 0.5), 270)
    assert seen.area == pytest.approx(12)
    assert seen.centre[0] == pytest.approx(12 * (1.3 + 2 * 0.7) / (3 * 2))


def test_survey_coordinates_and_pickling():
    far = pickle.loads(pickle.dumps(windage(shift=(5e5, 6e6, 100))))
    assert far.above(UP, 100.5, 30).area == pytest.approx(6 + 5 * 3**0.5 / 2, abs=1e-9)


def test_nothing_above_the_water():
    assert windage().above(UP, 2, 90).area == 0


@pytest.mark.parametrize(("factor", "area"), [(0.3, 37 + 0.3 * 2), (1.5, 37 - 16 + 1.5 * 18)])
def test_the_greater_factor_counts_where_parts_overlap(factor, area):
    railing = part((0, 12), (2.4, 2.5), (1, 2.5), factor)
    assert windage(CABIN, railing).above(UP, 0.5, 90).area == pytest.approx(area)


def test_profile_serves_abeam_and_is_as_broad_as_the_hull_otherwise():
    gable = np.array([[(2, 0, 1.5), (10, 0, 1.5), (6, 0, 4.5)]])
    parts = [WindPart("side", gable, profile=True)]
    assert load(parts).area_m2 == pytest.approx(12 + 12)
    assert load(parts, 0).area_m2 == pytest.approx(5 + 15)
    assert load(parts, 45).area_m2 == pytest.approx((24 + 20) / 2**0.5)
    assert says(load(parts, 0), "as broad as the hull")


def test_profile_without_a_side_view_is_refused():
    plan = np.array([[(0, 0, 2), (1, 0, 2), (0, 1, 2)]], dtype=float)
    with pytest.raises(InputError, match="no area"):
        windage(WindPart("plan", plan, profile=True))


def test_moment_and_defaults():
    result = load([CABIN])
    assert result.moment_knm == pytest.approx(0.4104 * (12 * 1 + 25 * 2.75))
    assert all(says(result, words) for words in ("γ = 1.14", "Ch = 0.9", "leeward", "a1·a2 = 1"))
    assert not says(result, "Warning")
    assert result.notes == load([CABIN], 15).notes
    assert not load([CABIN], gamma=1, ch=1, c=1, a1=1, a2=0.5).notes


def test_hand_values_of_the_worked_example():
    spec = WindSpec(model="register", speed=31, eta=0.842, area=80.5, height=4.45, a1=1.22, a2=0.05)
    (result,) = wind_loads(spec, windage(), [(UP, 1.22, 90)], [1.22])
    assert result.moment_knm == pytest.approx(217.4, abs=0.05)
    assert result.centre == pytest.approx((6, 0, 5.67))
    assert pressure_working(spec, result)[1] == "p = 0.61·0.75·31²·(1 + 0.5·0.85·0.842) = 596.99 Pa"


@pytest.mark.parametrize(
    ("keys", "pressure"),
    [
        ({"return_period": 60}, 1.035 * 500 * 0.9 * 0.8),
        ({"leeward": True}, 1.14 * 500 * 0.9 * 1.4),
        ({"height_profile": True, "flexible": True}, 1.14 * 500 * 1.4 * 0.8),
        ({"model": "dbn", "w0": 700, "gamma": 1.1, "ch": 1.2, "c": 1.3}, 700 * 1.1 * 1.2 * 1.3),
        ({"model": "register", "category": "D"}, 0.61 * 0.75 * 169 * 1.425),
        ({"model": "register", "speed": 20, "eta": 0}, 0.61 * 0.75 * 400),
        ({"model": "pressure", "pressure": 250}, 250),
    ],
)
def test_every_factor_is_settable(keys, pressure):
    assert load([CABIN], **keys).pressure_pa == pytest.approx(pressure)
    rows = compare_pressures(
        WindSpec(**(keys if "model" in keys else {"model": "dbn", "region": 3, **keys}))
    )
    assert [row.pressure_pa for row in rows if row.used] == pytest.approx([pressure])
    assert len(rows) >= 7


@pytest.mark.parametrize(("parts", "keys"), [([TOWER], {}), ([], {"area": 120, "height": 5})])
def test_height_profile_on_a_wall_10_m_high(parts, keys):
    # Ch is 0.9 throughout, plus a triangle that grows from 0 at 5 m to 0.3 at 10 m.
    result = load(parts, height_profile=True, **keys)
    assert result.pressure_pa == pytest.approx(1.14 * 500 * 0.8 * (9 + 0.75) / 10)
    assert result.height_m == pytest.approx((9 * 5 + 0.75 * 25 / 3) / 9.75)
    assert result.area_m2 == pytest.approx(120)
    spec = WindSpec(model="dbn", region=3, height_profile=True)
    assert pressure_working(spec, result)[1] == "p = 1.14·500·0.975·0.8 = 444.60 Pa"


def test_height_profile_on_a_spire_against_thin_strips():
    spire = WindPart("spire", np.array([[(0, 0, 1.5), (12, 0, 1.5), (3, 0, 25.5)]]))
    h = (np.arange(250_000) + 0.5) * 1e-4
    ch = np.interp(h, [5, 10, 20, 40], [0.9, 1.2, 1.35, 1.6])
    force = 456 * ch * np.interp(h, [1, 25], [12, 0]) * 1e-4
    expected = force @ (h + 0.5) / 1000
    assert load([spire], 270, height_profile=True).moment_knm == pytest.approx(expected, rel=1e-8)


def test_beyond_the_tables_is_refused():
    with pytest.raises(InputError, match="40 m"):
        load([part((0, 1), (0, 1), (0, 41))], height_profile=True)
    with pytest.raises(InputError, match="500 years"):
        dbn.return_period_factor(1000)


@pytest.mark.parametrize(
    ("parts", "keys", "words"),
    [
        ([TOWER], {}, "more than 5 m"),
        ([], {"area": 80, "height": 4.45}, "more than 5 m"),
        ([], {}, "only the hull"),
        ([], {"area": 80}, "without its height"),
        ([CABIN], {"area": 20}, "20 m², is well below"),
        ([CABIN], {"height": 1}, "1 m, is well below"),
    ],
)
def test_warnings(parts, keys, words):
    assert says(load(parts, **keys), words)


def test_a_detailed_part_counts_once_with_the_greatest_factor():
    slats = [box((x, x + 0.005), (-2, 2), (1.5, 5)).triangles for x in np.arange(1100) / 100]
    fence = WindPart("fence", np.concatenate(slats), 0.5)
    found = windage(CABIN, fence).above(UP, 0.5, 90)
    assert found.area == pytest.approx(12 + 25 + 0.5 * (11 * 3.5 - 25) / 2, rel=1e-6)


def test_views_in_one_batch_keep_their_own_water_and_notes():
    spec = WindSpec(model="dbn", region=3)
    views = [(UP, level, toward) for level in (0.25, 1, 9) for toward in (90, 0, 270)]
    loads = wind_loads(spec, windage(part((0, 12), (-2.5, 2.5), (1.5, 5.5))), views, [0] * 9)
    expected = [wide * high for high in (5.25, 4.5, 0) for wide in (12, 5, 12)]
    assert [it.area_m2 for it in loads] == pytest.approx(expected)
    assert [says(it, "more than 5 m") for it in loads] == [True] * 3 + [False] * 6
