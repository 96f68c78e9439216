"""Lofted hulls, from the drawing to the hydrostatics."""

from pathlib import Path

import ezdxf
import numpy as np
import pytest

import hydromesh as hm
from fixtures.lofted_hull.draw import port_side
from tests.readers.acis import lofts
from tests.readers.acis.spline_writer import SplineModel

FIXTURE = Path(__file__).parents[3] / "fixtures" / "lofted_hull"


def drawn(path, model, kind="3DSOLID", version="R2010"):
    document = ezdxf.new(version, units=6)
    space = document.modelspace()
    entity = space.add_3dsolid() if kind == "3DSOLID" else space.add_lofted_surface()
    if version == "R2018":
        entity.sab = model.sab()
    else:
        entity.sat = model.sat(106 if version == "R2000" else 700)
    document.saveas(path)
    text = path.read_text().replace("  0\nLOFTEDSURFACE", f"  0\n{kind}")
    path.write_text(text.replace("AC1015", "AC1014"))
    return path


@pytest.mark.parametrize("version", ["R2000", "R2018"])
def test_wigley_hydrostatics_at_every_draft(tmp_path, version):
    model = SplineModel()
    lofts.wigley(model)
    hull = hm.read_hull(drawn(tmp_path / "a.dxf", model, version=version))
    for row in hm.hydrostatics(hull, draft=[0.3, 0.75, 1.2, 1.49]).to_dict()["rows"]:
        s = row["draft_m"] / 1.5
        volume, breadth = 60 * (s**2 - s**3 / 3), 3 * s * (2 - s)
        assert row["volume_m3"] == pytest.approx(volume, rel=1e-4)
        assert row["kb_m"] == pytest.approx(90 * (2 * s**3 / 3 - s**4 / 4) / volume, rel=1e-4)
        assert row["waterplane_area_m2"] == pytest.approx(40 / 3 * breadth, rel=5e-4)
        assert row["bmt_m"] == pytest.approx(4 / 105 * 20 * breadth**3 / volume, rel=1.5e-3)


@pytest.mark.parametrize("version", ["R2010", "R2018"])
@pytest.mark.parametrize("kind", ["LOFTEDSURFACE", "NURBSURFACE"])
def test_a_half_surface_is_mirrored_and_closed(tmp_path, kind, version):
    model = SplineModel()
    model.skin([lofts.wigley_side()], lids=False)
    hull = hm.read_hull(drawn(tmp_path / "a.dxf", model, kind, version), mirror=True)
    assert hull.to_trimesh().volume == pytest.approx(40, rel=1e-4)


def cruiser_volume():
    """Sections by the shoelace formula, summed by Simpson's rule."""
    side, areas = port_side(), []
    for v in np.linspace(0, 1, 201):
        _, y, z = side.at(v, 1).at(np.linspace(0, 1, 2001)).T / 1000
        areas.append((y[1:] + y[:-1]) @ np.diff(z))
    return 14 / 600 * (np.array(areas) @ [1, *[4, 2] * 99, 4, 1])


def test_the_example_hull():
    hull = hm.read_hull(FIXTURE / "cruiser.dxf", layer="hull")
    assert hull.to_trimesh().volume == pytest.approx(cruiser_volume(), rel=1e-5)


def test_the_example_half_surface():
    hull = hm.read_hull(FIXTURE / "half_surface.dxf", mirror=True, close=True)
    assert hull.to_trimesh().volume == pytest.approx(cruiser_volume(), rel=1e-5)
