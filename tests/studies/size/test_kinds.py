"""A value that is set or varied keeps the kind of its parameter; and a search can be stopped."""

import pytest

import hydromesh as hm
from hydromesh.design.template.templates import template_text
from tests.builders import block


def dock(load):
    return hm.make_design(
        {
            "parameters": {"load": load, "n": 1},
            "hull": [
                block((0, 10), (-2, 2), (0, 1), repeat={"count": ["= n", 1], "step": [11, 0]})
            ],
            "mass": [
                {"mass": 10, "at": [5, 0, 0.5]},
                {"load": "= load", "over": {"x": [0, 10], "y": [-2, 2], "z": 1}},
            ],
            "criterion": [{"name": "it", "quantity": "immersion", "max": 0.5}],
        }
    )


@pytest.mark.parametrize(("written", "most"), [("20 psf", 0.25), ("1 kPa", 0.25 * 9810)])
@pytest.mark.parametrize("within", ["400 kg/m2:50 kg/m2", "4 kPa:0.5 kPa"])
def test_a_load_is_varied_as_a_pressure_or_as_a_mass(written, most, within):
    """10 t more on 40 m² put it half under."""
    design = dock(written)
    best = hm.size(design, vary={"load": within}).best
    assert best["load"] == pytest.approx(most, rel=2e-3)
    assert design.with_parameters(**best).loading().mass == pytest.approx(20, rel=2e-3)


def test_another_kind_is_refused():
    for attempt in (
        lambda: dock("20 psf").with_parameters(load="4 mm"),
        lambda: hm.size(dock("20 psf"), vary={"load": "1 t:2 t"}),
        lambda: template_text("tubes", {"plating": "4mm"}),
    ):
        with pytest.raises(hm.InputError, match="another kind of quantity"):
            attempt()


def test_a_count_that_is_not_whole_names_its_formula():
    with pytest.raises(hm.InputError, match=r"the formula 'n' gives 2\.5"):
        dock("20 psf").with_parameters(n=2.5)
