"""Parameters, and formulas in place of numbers."""

import math
import pickle
import re

import pytest

import hydromesh as hm
from tests.builders import barge, block

TUBES = """format = 1
[parameters]
d = "600 mm"
n = 2
step = "= 2 * d + 0.1"
[[hull]]
cylinder = { start = [0, 0, "= d / 2"], end = [12, 0, "= d / 2"], diameter = "= d" }
repeat = { count = [1, "= n"], step = [0, "= step"] }
[[mass]]
mass = "= 2 ^ n"
at = [6, 0, 1]
"""


def mass_of(formula, **parameters):
    return barge(mass=formula, parameters=parameters).loading().mass


@pytest.fixture
def path(tmp_path):
    (tmp_path / "tubes.toml").write_text(TUBES)
    return tmp_path / "tubes.toml"


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("= 1 + 2 * 3 ^ 2 / (4 - 1)", 7),
        ("=-2^2 + 2^3^2 / 64", 4),
        ("= max(1, sqrt(a), min(9, 2)) * pi", 4 * math.pi),
        (" = a − 1.5e1", 1),
    ],
)
def test_arithmetic(formula, value):
    assert mass_of(formula, a=16) == pytest.approx(value)


def test_a_parameter_is_held_in_its_default_unit(path):
    design = hm.read_design(path, parameters={"n": 3})
    assert design.parameters == pytest.approx({"d": 0.6, "n": 3, "step": 1.3})
    assert design.hull.volume == pytest.approx(3 * 12 * math.pi * 0.09)
    wider = pickle.loads(pickle.dumps(design.overridden(water="sea"))).with_parameters(d="1 m")
    assert (wider.hull.volume, wider.water) == pytest.approx((9 * math.pi, 1025))


def test_kilograms_to_the_square_metre_are_a_load_or_a_mass_as_the_key_says():
    over = {"x": [0, 10], "y": [0, 2], "z": 1}
    masses = [{"load": "= w", "over": over}, block((0, 1), (0, 1), (0, 1), mass_per_area="= w")]
    data = {"parameters": {"w": "100 kg/m2"}, "hull": [block((0, 9), (0, 9), (0, 1))]}
    design = hm.make_design(data | {"mass": masses})
    assert [item.mass for item in design.masses] == pytest.approx([2, 0.6])


def test_every_kind_of_number_takes_a_formula_and_text_stays_text():
    design = barge(
        name="= 1 + 1",
        parameters={"a": 2},
        water="= 1000 + a",
        tank=[block((0, 1), (0, 1), (0, 1), density="= 400 * a", fill="= 1 / a")],
        rules={"ukraine": {"area": "= a", "directions": "= 45 * a"}},
        criterion=[{"name": "c", "quantity": "gm", "min": "= a", "directions": ["= a"]}],
        claimed={"draft_m": "= a"},
    )
    assert (design.name, design.water, design.tanks[0].density) == ("= 1 + 1", 1002, 800)
    assert (design.rules.ukraine.directions, design.criteria[0].min) == ((90,), 2)
    assert design.claimed.draft_m.value == 2


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("= laod", "nearest is 'load'"),
        ("= 1 / (load - 4)", "divides by zero"),
        ("= load.real", "not a formula"),
        ("= __import__('os')", "not a formula"),
        ("= exec(load)", "not a formula"),
        ("= load if load else 2", "not a formula"),
        ("= 7 // 2", "not a formula"),
        ("= 1j", "not a formula"),
        ("=", "not a formula"),
        ("= 9 ^ 9 ^ 9", "exponent"),
        ("= (9 ^ 20) ^ 60", "no value"),
        ("= sqrt(-load)", "no value"),
        ("= (-load) ^ 0.5", "no value"),
        ("= sqrt(1, 2)", "sqrt takes one"),
        ("= " + "-" * 100 + "1", "too deeply"),
        ("= " + "1 + " * 200 + "1", "characters long"),
    ],
)
def test_a_formula_is_refused(formula, cause):
    with pytest.raises(hm.InputError, match=re.escape(cause)):
        mass_of(formula, load=4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('d = "600 mm"', 'd = "= step"', "line 3, [parameters], key 'd': these parameters form a"),
        ("2 * d + 0.1", "d / 0", "line 5, [parameters], key 'step': the formula 'd / 0' divides"),
        ("2 ^ n", "2 ^ m", "line 10, [[mass]] number 1, key 'mass': the formula names 'm'"),
        (
            "n = 2",
            "n = 2.5",
            "line 8, [[hull]] number 1, key 'repeat.count': the formula 'n' gives",
        ),
        ("n = 2", "n = 2\npi = 3", "line 5, [parameters], key 'pi': this cannot name"),
    ],
)
def test_a_fault_has_its_line(path, old, new, message):
    path.write_text(TUBES.replace(old, new))
    with pytest.raises(hm.InputError, match=re.escape(f"tubes.toml, {message}")):
        hm.read_design(path)


def test_only_a_declared_parameter_can_be_set(path):
    with pytest.raises(hm.InputError, match="nearest is 'd'"):
        hm.read_design(path, parameters={"dd": 1})
