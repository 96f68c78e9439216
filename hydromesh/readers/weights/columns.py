"""Which column of a weights table is which."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from hydromesh.errors import InputError
from hydromesh.readers.tables.headings import (
    Heading,
    is_unit_row,
    parse_heading,
    split_words,
    stacked,
)
from hydromesh.readers.tables.numerals import is_number
from hydromesh.readers.tables.sheet import Row, Worksheet, column_letters, first_few, quoted

AXES = ("x", "y", "z")
SPREADS = (("x from", "x to"), ("y from", "y to"))
MASSES = ("mass", "unit mass", "total mass")

# Cyrillic х and у stand for x and y, which they look like.
_AXIS = {
    "x": r"[xх](g|c|s|cg|цт|цв)?|(cg|cog)x|lcg|long|longitudinal|längs|абсцисс?а"
    r"|(поз?довжн|продольн)\w+",
    "y": r"[yу](g|c|s|cg|цт|цв)?|(cg|cog)y|tcg|trans|transverse|quer|ордината|поперечн\w+",
    "z": r"z(g|c|s|cg|цт|цв)?|(cg|cog)z|vcg|kg|vert|verti[ck]al|апп?л[іи]ката|вертикальн\w+",
}
_SHORT_MOMENT = {"x": r"[mмpрw][xх]|lmom|lm", "y": r"[mмpрw][yу]|tmom", "z": r"[mмpрw]z|vmom|vm"}
_MOMENT = r"moments?|mom|момент\w*"
_MASS = (
    r"mass(es|e)?|weights?|wt|wgt|масс?[аиы]|вага|вес|навантаження|нагрузка"
    r"|(einzel|stück|gesamt)?(gewicht|masse)"
)
_EACH = (
    r"unit|each|ea|per|piece|pcs?|од|одиниці|одного|ед|единицы|шт|1|je|pro|stück|(einzel|stück)\w+"
)
_TOTAL = (
    r"total|sum|overall|загальна|сумарна|всього|разом|общ(ая|ий)|суммарн\w+|всего|итого"
    r"|summe|gesamt\w*"
)
_FILLER = (
    r"cg|cog|cent(re|er)|centroid|of|gravity|the|item|position|pos|coord(inate)?s?|location|arms?"
    r"|levers?|from|above|abv|about|ap|bl|cl|base|baseline|keel|origin|cent(re|er)line|fwd|forward"
    r"|port|up|to|цт|цв|цм|центра?|ваги|тяжести|тяжіння|масс?|координат[аиы]?|плеч[оіи]|по|ос[іи]"
    r"|від|от|над|оп|дп|schwerpunkt|lage|koordinate|hebel(arm)?|über|ab|von|basis|kiel"
)
_ENDS = {"from": r"from|start|min|von|від|от", "to": r"to|end|max|bis|до"}
# In order of preference: a table may have both an item number and a description.
_LABELS = {
    "name": (
        r"(item |part |component )?name|(назва|найменування|название|наименование)( .*)?",
        r"(item )?description|опис|описание|bezeichnung|benennung|beschreibung",
        r"items?|bauteil|component|part|element|label|(стаття|статья)( .*)?|[еэ]лемент|деталь",
    ),
    "group": (
        r"((mass|weight|load) )?group( name)?|gruppe|груп+а",
        r"category|kategorie|baugruppe|категор[іи]я|розділ|раздел",
    ),
    "quantity": (
        r"(qty|quantity|count|pcs|pieces|кількість|к сть|кіл|кільк|количество|кол во|к во|кол|шт)"
        r"( .*)?|(no|number) (of .*|off)|amount|anzahl|menge|stück(zahl)?|stk",
    ),
    "unit": (
        r"(mass |weight )?units?|uom|einheit|од( вим\w*)?"
        r"|одиниц[яі]( вим\w*)?|ед(иница)?( изм\w*)?",
    ),
}


@dataclass(frozen=True)
class Column:
    index: int
    heading: Heading
    rank: int = 0  # 0 for a plain synonym; more where other words came with it

    @property
    def is_german(self) -> bool:
        return bool(re.search(r"(?i)gewicht|masse\b|anzahl|menge|stück|\bstk\b", self.heading.text))


@dataclass(frozen=True)
class Header:
    start: int  # its rows are sheet.rows[start:stop]
    stop: int
    texts: list[str]
    candidates: dict[str, list[Column]]  # by role: "mass", "x", "moment x", "name", ...

    @property
    def missing(self) -> list[str]:
        found = self.candidates.keys()
        mass = [] if found & set(MASSES) else ["mass"]
        return mass + [axis for axis in AXES if not found & {axis, f"moment {axis}"}]


def _nearest_header(sheet: Worksheet) -> Header | None:
    """The first rows that name a mass and three coordinates, or else those that come nearest."""
    best = None
    rows = sheet.top_rows
    for stop in range(1, len(rows) + 1):
        for start in range(stop - 1, max(stop - 4, -1), -1):
            if sum(map(is_number, rows[start].cells)) > 1:
                break
            header = _header(rows, start, stop)
            if not header.missing:
                has_units = stop < len(rows) and is_unit_row(rows[stop])
                return _header(rows, start, stop + 1) if has_units else header
            if best is None or len(header.missing) < len(best.missing):
                best = header
    return best


def has_header(sheet: Worksheet) -> bool:
    header = _nearest_header(sheet)
    return header is not None and not header.missing


def find_header(sheet: Worksheet) -> Header:
    header = _nearest_header(sheet)
    if header and not header.missing:
        return header
    advice = "A weights table needs the headings name, mass, x, y and z."
    if header is None or len(header.missing) == 4:
        raise InputError(f"{sheet.place}: no row of headings was found. {advice}")
    raise InputError(
        f"{sheet.place}, row {sheet.rows[header.start].number}: there is no column for "
        f"{first_few(header.missing)} among "
        f"{first_few(quoted(t) for t in header.texts if t)}. {advice}"
    )


def choose_columns(sheet: Worksheet, header: Header) -> dict[str, Column]:
    """One column for each role that is needed."""
    columns = {}
    for role, candidates in header.candidates.items():
        if role.startswith("moment") and role[-1] in header.candidates:
            continue
        if role in MASSES:  # a table in two languages may give the mass in both
            candidates = [column for column in candidates if not column.is_german] or candidates
        least = min(column.rank for column in candidates)
        # "Mass" beside "Mass with margin" is a real choice; "Name" beside "Item" is not.
        rivals = [c for c in candidates if c.rank == least or role in MASSES]
        units = {column.heading.unit for column in rivals}
        restated = len(units) == len(rivals) and len({c.heading.words for c in rivals}) == 1
        if len(rivals) > 1 and role != "name" and not (restated and all(units)):
            names = first_few(f"{column_letters(c.index)} {quoted(c.heading.text)}" for c in rivals)
            raise InputError(
                f"{sheet.place}: the columns {names} could each be the {role}. Keep one of them."
            )
        columns[role] = rivals[0]
        _require_understood(sheet, sheet.rows[header.start], role, rivals[0])
    for ends in SPREADS:
        if not columns.keys() >= set(ends):  # half of a pair is a column like any other
            columns = {role: column for role, column in columns.items() if role not in ends}
    return columns


def _require_understood(sheet: Worksheet, row: Row, role: str, column: Column) -> None:
    text = column.heading.text
    wrong_way = (
        r"(stbd|starboard|steuerbord|stb|sb|aft|achtern"
        r"|down|правий борт|правый борт|пр?б|корм[ау])"
    )
    if (
        role[-1] in AXES
        and role not in _LABELS
        and re.search(
            rf"(\+(ve)?|positive) ?(to |на |в )?{wrong_way}\b(?! ?[-−])"
            rf"|\b{wrong_way} ?(\+|positive)"
            r"|\baft of\b|\bto (stbd|starboard)\b(?! ?[-−])|\bbelow\b",
            text.casefold(),
        )
    ):
        raise sheet.error(
            row,
            column.index,
            f"{quoted(text)} counts the other way: x runs forward, y to port and z up. "
            "Convert the column and change its heading.",
        )
    # An unknown word may be a unit, or may make it a mass per metre.
    per = role in MASSES and re.search(r"(?i)(/|\bper )\s*([mм]|ft|sq|met)|%", text)
    if per or (role not in _LABELS and column.rank and not column.heading.unit):
        raise sheet.error(
            row,
            column.index,
            f"the heading {quoted(text)} has no known unit for the {role}. "
            'Write it as in "Mass (kg)", "Mass (t)" or "X (m)".',
        )


def _header(rows: Sequence[Row], start: int, stop: int) -> Header:
    texts = stacked(rows[start:stop])
    candidates: dict[str, list[Column]] = {}
    for index, text in enumerate(texts):
        if text and (found := _label(text) or _end(text) or _moment(text) or _measure(text)):
            role, heading, rank = found
            candidates.setdefault(role, []).append(Column(index, heading, rank))
    for axis, (low, high) in zip(AXES, SPREADS, strict=False):
        if low in candidates and not candidates.keys() & {axis, high}:
            candidates[axis] = candidates.pop(low)  # "X from", with its datum left out
    return Header(start, stop, texts, candidates)


def _having(pattern: str, words: Sequence[str]) -> list[str]:
    return [word for word in words if re.fullmatch(pattern, word)]


def _unknown(words: Sequence[str], *patterns: str) -> int:
    return sum(not any(re.fullmatch(it, word) for it in (*patterns, _FILLER)) for word in words)


def _label(text: str) -> tuple[str, Heading, int] | None:
    words = split_words(text)
    for role, patterns in _LABELS.items():
        for rank, pattern in enumerate(patterns):
            if re.fullmatch(pattern, " ".join(words)):
                return role, Heading(text, tuple(words), ""), rank
    return None


def _end(text: str) -> tuple[str, Heading, int] | None:
    """One end of the stretch over which a mass is spread."""
    heading = parse_heading(text, "length")
    words = " ".join(heading.words).translate(str.maketrans("ху", "xy"))
    for end, pattern in _ENDS.items():
        if found := re.fullmatch(rf"([xy]) ?(?:{pattern})|(?:{pattern}) ([xy])", words):
            return f"{found[1] or found[2]} {end}", heading, 0
    return None


def _moment(text: str) -> tuple[str, Heading, int] | None:
    heading = parse_heading(text, "moment")
    product = re.search(r"\w ?[*×·] ?\w", text) and not heading.unit
    is_moment = heading.unit or product or _having(_MOMENT, heading.words)
    for axis in AXES:
        short = _having(_SHORT_MOMENT[axis], heading.words)
        if short or (is_moment and _having(_AXIS[axis], heading.words)):
            known = (_AXIS[axis], _SHORT_MOMENT[axis], _MOMENT, _MASS, "[mмwp]")
            return f"moment {axis}", heading, _unknown(heading.words, *known)
    return None


def _measure(text: str) -> tuple[str, Heading, int] | None:
    length, mass = parse_heading(text, "length"), parse_heading(text, "mass")
    # "KG" is a height; "Mass kg" is not. Nor is "Маса у кг" a y.
    is_mass = _having(_MASS, mass.words[:1]) or (mass.unit and not length.unit)
    axes = [axis for axis in AXES if _having(_AXIS[axis], length.words)]
    if len(axes) == 1 and not is_mass:
        return axes[0], length, _unknown(length.words, _AXIS[axes[0]])
    symbol = r"[mмpрwg]" if mass.unit else _MASS
    if _having(f"{_MASS}|{symbol}", mass.words) or (mass.unit and _having(_TOTAL, mass.words)):
        role = "unit mass" if _having(_EACH, mass.words) else "mass"
        role = "total mass" if _having(_TOTAL, mass.words) else role
        if "%" not in mass.words:
            return role, mass, _unknown(mass.words, _MASS, symbol, _EACH, _TOTAL)
    return None
