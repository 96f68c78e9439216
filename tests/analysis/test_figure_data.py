"""What figures show, against closed forms."""

import numpy as np
import pytest
import shapely

import hydromesh as hm
from hydromesh.analysis.figure_data import (
    corner_freeboards,
    diagram_of,
    heeled_sections,
    on_section,
)
from hydromesh.errors import ConvergenceError
from hydromesh.studies import report_data
from tests.report.report_designs import barge, box, checked_barge

GM, BM = 0.5 + 4 / 3 - 1.2, 4 / 3


def test_a_diagram_is_smooth_whatever_the_step():
    diagram = diagram_of(hm.gz_curve(barge(), heel=[0, 25]))
    angle = np.radians(diagram.heel)
    assert np.diff(diagram.heel).max() < 0.5
    assert diagram.gz == pytest.approx(np.sin(angle) * (GM + BM / 2 * np.tan(angle) ** 2), abs=1e-9)


def test_each_heeled_waterline_cuts_off_the_displaced_area():
    sections = heeled_sections(hm.gz_curve(barge(), heel=[0]))
    assert len(sections.waterlines) == 6
    for water in sections.waterlines:
        turn, level = on_section(water, sections.station)
        wet = shapely.Polygon(sections.rings[0] @ turn.T) & shapely.box(-9, -9, 9, level)
        assert wet.area == pytest.approx(4)
        assert wet.centroid.coords[0] == pytest.approx(turn @ water.cob[1:], abs=1e-8)


def test_the_section_is_not_taken_in_the_gap_between_floats():
    ends = [{"name": "aft", "box": box(x=(0, 3))}, {"name": "fore", "box": box(x=(7, 10))}]
    sections = heeled_sections(hm.gz_curve(barge(mass=20, hull=ends), heel=[0]))
    assert shapely.Polygon(sections.rings[0]).area == pytest.approx(8)


def test_corner_freeboards_of_a_listed_box():
    position = hm.float_position(barge(at=(5, -0.05, 1.2)))
    heel, corners = np.radians(position.heel_deg), corner_freeboards(position)
    assert len(corners) == 4
    for (_, y, _), freeboard in corners:
        assert freeboard == pytest.approx(np.cos(heel) + y * np.sin(heel))


def test_corners_are_not_read_off_the_hull_where_the_design_gives_its_own_deck_edge():
    edge = [[0, -2, 1.5], [10, -2, 1.5], [10, 2, 1.5], [0, 2, 1.5]]
    position = hm.float_position(barge(deck_edge=edge))
    assert [it for _, it in corner_freeboards(position)] == pytest.approx([0.5] * 4)


def test_centres_and_levers():
    found = report_data.gather_report_data(hm.check(checked_barge()))
    heights = {name: at[2] for name, at in found.marks.items()}
    assert heights == pytest.approx({"B": 0.5, "G": 1.2, "M": 0.5 + BM, "W": 3})
    assert found.heel_figures[0].levers == pytest.approx({"Wind": 45 / 392.4, "Crowd": 0.6 / 40})


def test_a_figure_that_cannot_be_solved_is_named(monkeypatch):
    def fail(*_, **__):
        raise ConvergenceError("no")

    monkeypatch.setattr(report_data, "cross_curves", fail)
    found = report_data.gather_report_data(hm.check(barge()))
    assert found.cross_curves is None
    assert "Cross curves" in found.unsolved[0]


def test_a_group_of_deductions_keeps_its_place():
    masses = [
        {"name": "all", "mass": 41, "at": [5, 0, 1.2]},
        {"name": "cut out", "group": "less", "mass": -1, "at": [2, 0, 2]},
    ]
    design = hm.make_design({"format": 1, "hull": [{"name": "h", "box": box()}], "mass": masses})
    assert report_data.group_totals(design, "full load")[1].at == (2, 0, 2)
