"""What a workbook shows is what is read, in each kind of workbook."""

import re

import pytest

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.message import doubts_in
from hydromesh.readers.offsets.read import read_offsets
from hydromesh.readers.weights.read import read_weights
from tests.readers.tables.table_files import old_workbook, rewritten, strict, workbook

HEAD = ["name", "mass", "x", "y", "z"]


def new_workbook(folder, rows, formats=()):
    def change(book):
        for (i, j), code in dict(formats).items():
            book["A"].cell(i + 1, j + 1).number_format = code

    return workbook(folder, change, A=rows)


def strict_workbook(folder, rows, formats=()):
    return strict(new_workbook(folder, rows, formats))


KINDS = pytest.mark.parametrize("kind", [new_workbook, strict_workbook, old_workbook])


@KINDS
@pytest.mark.parametrize(
    ("code", "tonnes", "doubts"),
    [
        ("#,##0.00", 4000, []),
        ('0 "kg"', 4, []),
        (r"#,##0\ \k\g;[Red]\-#,##0\ \k\g", 4, []),
        ('General" lb"', 4 * 0.45359237, []),
        ('0.0,"t"', 4, []),
        ('_-* #,##0.0_-;-* #,##0.0_-;_-* "-"??_-;_-@_-', 4000, []),
        ("0.0,", 4, ["number_format"]),
        ("0%", 4000, ["number_format"]),
        ('0 "kg/m"', 4000, ["number_format"]),
        ('[>=1000]0.0,"t";0"kg"', 4000, ["number_format"]),
    ],
)
def test_number_formats(tmp_path, kind, code, tonnes, doubts):
    rows, notes = read_weights(kind(tmp_path, [HEAD, ["Hull", 4000, 6, 0, 1]], {(1, 1): code}))
    assert rows[0].mass == pytest.approx(tonnes)
    assert [doubt.id for doubt in doubts_in(notes)] == doubts


@KINDS
def test_formats_in_offsets(tmp_path, kind):
    rows = [["x (m)", 0, 1.5], [0, 2000, 2500], [12, 2000, 2500]]
    formats = {(i, j): '0 "mm"' if i else '"WL "0.0' for i in range(3) for j in (1, 2)}
    rows[0][0] = "x (m) \\ z (m)"
    reading = read_offsets(kind(tmp_path, rows, formats))
    assert reading.curves[1].points.max(axis=0) == pytest.approx([12, 2.5, 1.5])
    assert not doubts_in(reading.notes)


@KINDS
@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_a_file_cut_short(tmp_path, kind, share):
    path = kind(tmp_path, [HEAD, ["Hull", 36, 6, 0, 1]])
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match="cut short"):
        read_weights(path)


@KINDS
def test_too_many_cells(tmp_path, kind, monkeypatch):
    monkeypatch.setattr(input_limits, "TABLE_CELLS", 9)
    with pytest.raises(InputError, match="too many cells"):
        read_weights(kind(tmp_path, [HEAD, ["Hull", 36, 6, 0, 1]]))


def test_a_zero_among_calculated_formulas_is_a_zero(tmp_path):
    path = new_workbook(tmp_path, [HEAD, ["Hull", "=6*6", 6, "=1-1", 1]])
    values = iter([b"<v>36</v>", b"<v>0</v>"])
    rewritten(path, lambda xml: re.sub(rb"<v ?/>|<v></v>", lambda _: next(values), xml))
    rows, notes = read_weights(path)
    assert (rows[0].mass, rows[0].at, notes) == (36, (6, 0, 1), ())
