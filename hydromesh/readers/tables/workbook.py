"""Excel workbooks. openpyxl gives the values; a scan of the XML finds what it passes over."""

import io
import re
import warnings
import zipfile
from dataclasses import dataclass, field
from typing import IO, Any
from xml.etree.ElementTree import iterparse

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.readers.tables.number_formats import formatted
from hydromesh.readers.tables.numerals import is_number
from hydromesh.readers.tables.sheet import (
    Cell,
    FormattedNumber,
    Row,
    UnreadableCell,
    Worksheet,
    clean_text,
    quoted,
)

_LAST_ROW = 1_048_576
SMALLER = "Copy the table alone into a new workbook."
# Strict Open XML differs from the usual kind, where values are concerned, only in these names.
_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": (
        b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    ),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
}
_UNSAVED = UnreadableCell(
    "=",
    "a formula with no saved value. Open the workbook in Excel or LibreOffice, "
    "recalculate it and save it.",
)


@dataclass
class _SheetScan:
    cells: int = 0  # with the gaps in each row, which openpyxl fills
    hidden_rows: list[int] = field(default_factory=list)
    unsaved: set[tuple[int, int]] = field(default_factory=set)  # row and column, from 1
    zeros: set[tuple[int, int]] = field(default_factory=set)  # formulas whose value is 0
    calculated: bool = False  # some formula has another value
    merged_down: dict[tuple[int, int], int] = field(default_factory=dict)  # top cell: last row


def read_workbook(data: bytes, place: str) -> list[Worksheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            return _sheets(data, place)
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each have their own
        raise InputError(
            f"{place}: this is not an .xlsx workbook, or it is cut short or damaged "
            f"({type(error).__name__}). "
            "Open it in Excel or LibreOffice and save it as .xlsx or CSV."
        ) from error


def _sheets(data: bytes, place: str) -> list[Worksheet]:
    uncalculated = _check_archive(data, place)
    import openpyxl

    book = openpyxl.load_workbook(
        _transitional(data), read_only=True, data_only=True, keep_links=False
    )
    sheets, cells = [], 0
    for page in book.worksheets:
        with page._get_source() as source:
            scan = _scan(source, cells, place)
        cells = scan.cells
        # Programs that cannot calculate store zeros, and ask Excel to recalculate on loading.
        if scan.calculated or not uncalculated:
            scan.zeros.clear()
        rows = _rows(page, scan)
        input_limits.require_within(
            len(rows), input_limits.TABLE_ROWS, "rows", place, "Split the table."
        )
        hidden_rows = sorted({row.number for row in rows}.intersection(scan.hidden_rows))
        sheets.append(
            Worksheet(
                f'{place}, sheet "{page.title}"',
                rows,
                name=page.title,
                hidden=page.sheet_state != "visible",
                hidden_rows=tuple(hidden_rows),
            )
        )
    return sheets


def _check_archive(data: bytes, place: str) -> bool:
    """Apply the limits before any parsing, and say whether the formulas await calculation."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        size = sum(part.file_size for part in parts)
        input_limits.require_within(
            size,
            input_limits.UNPACKED_WORKBOOK_BYTES,
            "bytes in the unpacked workbook",
            place,
            SMALLER,
        )
        texts = (archive.read(part) for part in parts if part.filename.endswith(".xml"))
        cells = sum(text.count(b"<c ") + text.count(b"<c>") for text in texts)
        input_limits.require_within(cells, input_limits.TABLE_CELLS, "cells", place, SMALLER)
        return bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))


def _transitional(data: bytes) -> IO[bytes]:
    """The workbook in the namespaces that openpyxl knows."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(name in archive.read("xl/workbook.xml") for name in _STRICT):
            return io.BytesIO(data)
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as renamed:
            for part in archive.infolist():
                content = archive.read(part)
                for strict, usual in _STRICT.items():
                    content = content.replace(strict, usual)
                renamed.writestr(part.filename, content)
    return copy


def _scan(source: IO[bytes], cells: int, place: str) -> _SheetScan:
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    scan, number = _SheetScan(cells), 0
    for _, element in iterparse(source):
        if element.tag.endswith("}mergeCell"):
            left, top, _, bottom = range_boundaries(element.get("ref", ""))
            scan.merged_down[top, left] = bottom
        if not element.tag.endswith("}row"):
            continue
        previous, number = number, int(element.get("r", number + 1))
        if not previous < number <= _LAST_ROW:
            raise ValueError("rows out of order, which openpyxl would drop")
        if element.get("hidden") in ("1", "true"):
            scan.hidden_rows.append(number)
        column = 0
        for cell in element:
            column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            _scan_formula(cell, (number, column), scan)
        scan.cells += column
        input_limits.require_within(scan.cells, input_limits.TABLE_CELLS, "cells", place, SMALLER)
        element.clear()
    return scan


def _scan_formula(cell: Any, key: tuple[int, int], scan: _SheetScan) -> None:
    parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
    if "f" not in parts:
        return
    if parts.get("v") == "0":
        scan.zeros.add(key)
    elif parts.get("v"):
        scan.calculated = True
    elif cell.get("t") != "str" or "v" not in parts:
        scan.unsaved.add(key)


def _rows(page: Any, scan: _SheetScan) -> tuple[Row, ...]:
    page.reset_dimensions()  # the size that a sheet claims may be far too large, or too small
    rows = []
    merged: dict[int, tuple[int, str]] = {}  # by column: the last row, and the text
    for number, found in enumerate(page.iter_rows(), 1):
        cells = [_cell(cell) for cell in found]
        merged = {column: held for column, held in merged.items() if number <= held[0]}
        cells += [""] * (max(merged, default=0) + 1 - len(cells)) if cells else []
        for column, cell in enumerate(cells):
            key = (number, column + 1)
            if key in scan.unsaved:
                cells[column] = _UNSAVED
            elif key in scan.zeros:
                cells[column] = FormattedNumber(0, uncalculated=True)
            elif key in scan.merged_down and is_label(cell):
                merged[column] = scan.merged_down[key], str(cell)
            elif cell == "" and column in merged:
                cells[column] = merged[column][1]
        if any(cell != "" for cell in cells):
            rows.append(Row(number, tuple(cells)))
    return tuple(rows)


def is_label(cell: Cell) -> bool:
    """A merged label belongs to each of its rows. A merged mass does not."""
    return isinstance(cell, str) and not is_number(cell)


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return error_cell(value)
    if isinstance(value, str):
        return clean_text(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return formatted(float(value), cell.number_format or "General")
    return date_cell(value)


def error_cell(value: object) -> UnreadableCell:
    return UnreadableCell(str(value), f"the error {quoted(value)}. Mend the formula.")


def date_cell(value: object) -> UnreadableCell:
    return UnreadableCell(
        str(value),
        f"a date or a time ({value}). Excel turns entries such as 1.5 into dates: "
        "format the cell as a number and type it again.",
    )
