"""The units of a table of offsets, which may differ from one axis to the next."""

from collections.abc import Mapping, Sequence

from hydromesh.errors import InputError
from hydromesh.message import Doubt, Message
from hydromesh.readers.offsets.numbering import Spacing
from hydromesh.readers.tables.headings import unit_in_titles, unit_size
from hydromesh.readers.tables.numerals import written_unit
from hydromesh.readers.tables.sheet import Cell, Row, Worksheet

_FILE_UNITS = ("mm", "cm", "m", "in", "ft")


def axis_units(
    sheet: Worksheet,
    headings: Mapping[str, str],
    cells: Mapping[str, Sequence[Cell]],
    titles: Sequence[Row],
    spacings: Mapping[str, Spacing | None],
) -> tuple[dict[str, float], str | None, list[str]]:
    """Each axis's unit in metres, the table's unit, and notes. With no unit stated, 1 and None.

    The unit of an axis whose positions are numbered is their spacing.
    """
    spaced = {axis: spacing for axis, spacing in spacings.items() if spacing}
    in_headings = any(headings.values())
    headings = {**headings, **{axis: spacing.unit for axis, spacing in spaced.items()}}
    factors, units, notes = _stated_units(sheet, headings, cells, titles, in_headings)
    factors |= {axis: factors[axis] * spacing.length for axis, spacing in spaced.items()}
    return factors, units, [*notes, *(spacing.note for spacing in spaced.values())]


def _stated_units(
    sheet: Worksheet,
    headings: Mapping[str, str],
    cells: Mapping[str, Sequence[Cell]],
    titles: Sequence[Row],
    in_headings: bool,
) -> tuple[dict[str, float], str | None, list[str]]:
    sizes: dict[str, float | None] = {}
    for axis, found in cells.items():
        units = [headings.get(axis, "")] if headings.get(axis) else set(map(written_unit, found))
        stated = {size for unit in units if (size := unit_size(unit, "length"))}
        bare = any(cell not in ("", "0", 0.0) and not written_unit(cell) for cell in found)
        if len(stated) > 1 and bare:
            raise InputError(f"{sheet.place}: {axis} is in several units. Give each cell its own.")
        sizes[axis] = min(stated, default=None)
    missing = [axis for axis, size in sizes.items() if size is None]
    known = {size for size in sizes.values() if size}
    titled = unit_size(unit_in_titles(sheet, titles, "length"), "length") if missing else None
    if not known and not titled:
        return dict.fromkeys(sizes, 1.0), None, []
    if missing and not titled and len(known) > 1:
        raise InputError(
            f"{sheet.place}: the table mixes units and gives none for {missing[0]}. "
            'Give it in the heading or a title, as in "Half-breadths in mm".'
        )
    default = titled or min(known)
    notes: list[str] = []
    where = {"place": sheet.place, "axes": ", ".join(missing), "unit": _name(default)}
    # Feet and inches are too near each other for the hull's proportions to give a mix away.
    if missing and not (titled or in_headings) and _name(default) in ("ft", "in"):
        doubt = Message(
            "{place}: the bare numbers of {axes} may be feet or inches, and were taken in {unit}. "
            "Write their unit in the heading or in each cell.",
            **where,
        )
        notes.append(Doubt("column_unit", doubt, blocking=True))
    elif missing:
        notes.append(
            Message("{place}: {axes} taken in {unit}, as named elsewhere in the table.", **where)
        )
    factors = {axis: size or default for axis, size in sizes.items()}
    return factors, _name(factors["x"]) if len(set(factors.values())) == 1 else "m", notes


def _name(size: float) -> str:
    return next((unit for unit in _FILE_UNITS if unit_size(unit, "length") == size), "m")
