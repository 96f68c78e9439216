"""Every printed wind figure of [2015] and [Example], to half of its last printed digit."""

import pytest

from hydromesh.loads.wind import dbn, register


def printed(value):
    return pytest.approx(value, abs=0.005)


@pytest.mark.parametrize(
    ("speed", "static", "gust", "total"), [(13, 77.32, 23.66, 100.98), (17, 132.22, 40.46, 172.68)]
)
def test_2015_table_3(speed, static, gust, total):
    assert register.static_pressure(speed) == printed(static)
    assert register.gust_pressure(speed, eta=0.72) == printed(gust)
    assert register.pressure(speed, eta=0.72) == printed(total)


def test_categories_follow_2015_table_1_where_tables_3_and_4_swap_them():
    assert register.CATEGORY_SPEED == {"C": 17, "D": 13}


@pytest.mark.parametrize(
    ("region", "pressure"), [(1, 328.32), (2, 369.36), (3, 410.40), (4, 451.44), (5, 492.48)]
)
def test_2015_table_4(region, pressure):
    assert dbn.pressure(dbn.REGION_W0[region]) == printed(pressure)


@pytest.mark.parametrize(
    ("region", "speed", "ratio"),
    # For region 2 the paper prints 3.67, but its own 369.36 / 100.98 is 3.66.
    [(1, 13, 3.25), (5, 13, 4.88), (1, 17, 1.90), (5, 17, 2.85), (2, 13, 3.66)],
)
def test_2015_table_4_ratios(region, speed, ratio):
    assert dbn.pressure(dbn.REGION_W0[region]) / register.pressure(speed, eta=0.72) == printed(
        ratio
    )


def test_pressure_of_the_worked_example():
    assert register.static_pressure(31) == printed(439.66)
    assert register.gust_pressure(31, eta=0.842) == printed(157.33)
    assert round(register.pressure(31, eta=0.842)) == 597


def test_return_period_table():
    years = [5, 10, 15, 25, 40, 50, 70, 100, 150, 200, 300, 500]
    gammas = [0.55, 0.69, 0.77, 0.87, 0.96, 1.00, 1.07, 1.14, 1.22, 1.28, 1.35, 1.45]
    assert [dbn.return_period_factor(each) for each in years] == pytest.approx(gammas)


@pytest.mark.parametrize(
    ("flexible", "row"), [(False, [0.9, 0.9, 1.2, 1.35, 1.6]), (True, [1.4, 1.4, 1.8, 1.95, 2.25])]
)
def test_height_table(flexible, row):
    found = [dbn.height_factor(height, flexible=flexible) for height in (1, 5, 10, 20, 40)]
    assert found == pytest.approx(row)
