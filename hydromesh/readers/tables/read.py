"""Open a table file of any kind, and pick the sheet to read."""

import os
from collections.abc import Callable

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.message import Message
from hydromesh.readers.tables.delimited import read_delimited
from hydromesh.readers.tables.sheet import Worksheet, clean_text, first_few, quoted
from hydromesh.readers.text import decode_text, read_bytes


def read_table(
    path: str | os.PathLike[str], name: str | None, fits: Callable[[Worksheet], int], advice: str
) -> tuple[Worksheet, list[str]]:
    """The sheet called `name`, or else the one that `fits` best; 0 is not at all.

    `advice` tells the user how to choose when several fit as well.
    """
    data, place = read_bytes(path, input_limits.TABLE_FILE_BYTES), str(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from hydromesh.readers.tables.xls import read_xls

        return _choose(read_xls(data, place), name, fits, advice, place)
    if data.startswith(b"PK\x03\x04"):
        from hydromesh.readers.tables.workbook import read_workbook

        return _choose(read_workbook(data, place), name, fits, advice, place)
    if name is not None:
        raise InputError(f"{place}: a text table has no sheet {quoted(name)}. Leave `sheet` out.")
    text, notes = decode_text(data, place)
    if text.lstrip()[:5].lower() in ("<?xml", "<html", "<!doc", "<tabl"):
        raise InputError(f"{place}: this is a web page or XML. Save it as .xlsx or CSV.")
    return read_delimited(text, place), list(notes)


def _choose(
    sheets: list[Worksheet],
    name: str | None,
    fits: Callable[[Worksheet], int],
    advice: str,
    place: str,
) -> tuple[Worksheet, list[str]]:
    used = [sheet for sheet in sheets if sheet.rows]
    if name is not None:
        found = [
            sheet
            for sheet in sheets
            if clean_text(sheet.name).casefold() == clean_text(name).casefold()
        ]
        if not found:
            raise InputError(f"{place}: there is no sheet {quoted(name)}. It has {_names(sheets)}.")
    elif not used:
        raise InputError(f"{place}: the workbook is empty. Fill in the table and save it.")
    else:
        scores = {sheet: fits(sheet) if len(used) > 1 else 1 for sheet in used}
        fitting = [sheet for sheet in used if scores[sheet]]
        found = [sheet for sheet in fitting if not sheet.hidden] or fitting or used[:1]
        best = max(scores[sheet] for sheet in found)
        found = [sheet for sheet in found if scores[sheet] == best]
    if len(found) > 1:
        raise InputError(f"{place}: the sheets {_names(found)} each hold such a table. {advice}")
    chosen = found[0]
    notes: list[str] = []
    if name is None and len(used) > 1:
        others = _names([sheet for sheet in used if sheet is not chosen])
        notes.append(
            Message("{place} was read, and not {others}.", place=chosen.place, others=others)
        )
    if chosen.hidden_rows:
        notes.append(
            Message(
                "{place}: hidden rows were read like the others: {rows}.",
                place=chosen.place,
                rows=first_few(chosen.hidden_rows),
            )
        )
    return chosen, notes


def _names(sheets: list[Worksheet]) -> str:
    return first_few(quoted(sheet.name) for sheet in sheets)
