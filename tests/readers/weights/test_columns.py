import pytest

from hydromesh.message import doubts_in
from hydromesh.readers.weights.read import read_weights
from tests.readers.tables.table_files import text_file

HEAD = "name,mass,x,y,z,x_from,x_to,y_from,y_to\n"


def test_spread(tmp_path):
    body = "Hull,36,6,0,1,0,12,2.5,-2.5\nKeel,2,6,0,0,2,10,,\nStove,1,3,1,2,3,3,0,0\nTotal,39\n"
    rows, _ = read_weights(text_file(tmp_path, HEAD + body))
    assert [row.spread for row in rows] == [((0, 12), (-2.5, 2.5)), ((2, 10), None), (None, None)]


@pytest.mark.parametrize(
    "ends", ["X from (mm),X to (mm)", "xmin_mm,xmax_mm", "von x [mm],bis x [mm]"]
)
def test_spread_has_its_own_unit(tmp_path, ends):
    text = f"name,mass,X from AP (m),y (m),z (m),{ends}\nHull,36,6,0,1,500,12000"
    (row,), _ = read_weights(text_file(tmp_path, text))
    assert (row.at, row.spread) == ((6, 0, 1), ((0.5, 12), None))


def test_x_from_alone_is_the_centre(tmp_path):
    (row,), _ = read_weights(text_file(tmp_path, "name,mass,x from,y,z\nHull,36,6,0,1"))
    assert (row.at, row.spread) == ((6, 0, 1), (None, None))


def test_a_bare_spread_has_the_unit_of_the_centre(tmp_path):
    text = "name,mass,x (mm),y (mm),z (mm),x_from,x_to\nHull,36,6000,0,1000,0,12000"
    assert read_weights(text_file(tmp_path, text))[0][0].spread == ((0, 12), None)


@pytest.mark.parametrize("ends", ["2,,,", "0,5,,", "aft,fore,,"])
def test_a_spread_that_cannot_be(tmp_path, ends):
    (row,), notes = read_weights(text_file(tmp_path, f"{HEAD}Hull,36,6,0,1,{ends}"))
    assert row.spread == (None, None)
    assert [doubt.id for doubt in doubts_in(notes)] == ["unused_spread"]


def test_german_columns_in_an_english_table(tmp_path):
    text = "name,mass,x,y,z,Gewicht,Anzahl\nHull,36,6,0,1,36,2"
    (row,), notes = read_weights(text_file(tmp_path, text))
    assert (row.mass, [doubt.id for doubt in doubts_in(notes)]) == (36, ["skipped_weight"])


@pytest.mark.parametrize(
    "head",
    [
        "Bezeichnung;Anzahl;Einzelgewicht [kg];x [m];y [m];z [m]",
        "Bauteil;Stück;Masse je Stück in kg;Schwerpunkt längs;Schwerpunkt quer;z über Basis",
        "Benennung;Menge;Stückgewicht (kg);xs;ys;zs",
    ],
)
def test_german(tmp_path, head):
    body = "\nSchwimmkörper;3;1.200,0;6;0;0,5\nHaus;1;4.500,0;5,5;0;2,4\nSumme;;;;;"
    rows, notes = read_weights(text_file(tmp_path, head + body, "cp1252"))
    assert [row.name for row in rows] == ["Schwimmkörper", "Haus"]
    assert [(row.mass, *row.at) for row in rows] == [
        pytest.approx((3.6, 6, 0, 0.5)),
        pytest.approx((4.5, 5.5, 0, 2.4)),
    ]
    assert not doubts_in(notes)


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("Hull,36,6,0,1\nAnchor: 20 kg", "skipped_weight"),
        ("Hull,36,6,0,1\nLightship,5,2,0,3", "total_as_item"),
    ],
)
def test_rows_in_doubt(tmp_path, rows, doubt):
    _, notes = read_weights(text_file(tmp_path, "name,mass,x,y,z\n" + rows))
    assert [found.id for found in doubts_in(notes)] == [doubt]
