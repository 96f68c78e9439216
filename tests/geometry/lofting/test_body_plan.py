import numpy as np
import pytest

from hydromesh.errors import InputError
from hydromesh.geometry.lofting.body_plan import place_stations
from hydromesh.geometry.mesh.drawn import Curve
from tests.geometry.lofting.test_loft import CHINE, CHINE_AREA, loft


def drawn(layer, points=CHINE):
    return Curve(np.insert(np.array(points, float), 2, 0, axis=1), layer, f"POLYLINE on {layer}")


def positions(layers, stations):
    curves, _ = place_stations([drawn(layer) for layer in layers], stations, "plan.dxf")
    assert all(np.array_equal(curve.points[:, 1:], CHINE) for curve in curves)
    return [curve.points[0, 0] for curve in curves]


def test_by_layer_in_any_case():
    assert positions(["Aft", "НІС", "AFT"], {"aft": 0, "ніс": 9}) == [0, 9, 0]


def test_in_drawing_order_by_curve_or_by_layer():
    assert positions("000", [4, 0, 2]) == [4, 0, 2]
    assert positions("bab", [4, 0]) == [4, 0, 4]


def test_from_layer_names():
    layers = ["x=2.5", "X 2500 mm", "St3_x_4", "x-1.5", "Х 7,5 м", "X10ft"]
    assert positions(layers, None) == pytest.approx([2.5, 2.5, 4, -1.5, 7.5, 3.048])


@pytest.mark.parametrize(
    ("layers", "stations", "words"),
    [
        (["Station 1", "Station 2"], None, "number is not a length"),
        (["x=0", "x=3", "5"], None, "layer '5'"),
        (["box1", "box2"], None, "does not say"),
        (["X0", "X2500"], None, "Add the unit"),
        (["X-0", "X-2"], None, "minus or not"),
        (["a", "b"], {"a": 0, "c": 1}, "'c', which has no curves"),
        (["a", "b"], [0, 1, 2], "3 values, for 2 curves"),
    ],
)
def test_refusals(layers, stations, words):
    with pytest.raises(InputError, match=words):
        positions(layers, stations)


@pytest.mark.parametrize("centre", [0, 40])
def test_fore_body_on_one_side_and_aft_body_on_the_other(centre):
    scales = {"x=0": -0.5, "x=4": -1, "X=4": 1, "x=8": 0.5, "x=10": 0}
    curves = [
        drawn(name, np.add(np.multiply(CHINE, (k, 1)), (centre, 0))) for name, k in scales.items()
    ]
    placed, notes = place_stations([*curves, drawn("Grid", [(-3, 1), (3, 1)])], None, "plan.dxf")
    mesh, _ = loft([(curve.points[0, 0], curve.points[:, 1:]) for curve in placed], mirror=True)
    assert mesh.volume == pytest.approx(CHINE_AREA * (3 + 3 + 0.5))
    assert mesh.centroid[1] == pytest.approx(centre)
    assert "left out: Grid" in notes[1]
