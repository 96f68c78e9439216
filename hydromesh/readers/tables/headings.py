"""The words and the unit in a column's heading."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from hydromesh.errors import InputError
from hydromesh.readers.tables.sheet import Row, Worksheet, quoted
from hydromesh.units import typed_unit_factor

_SPELT_OUT = (
    (r"kilogram(me?)?s?|kilos?|к[іи]лограм\w*", "kg"),
    (r"тонн?[аиыі]?|тонн?ах|tonnen?|mt|metric ton(ne)?s?", "t"),
    (r"pounds?", "lb"),
    (r"millimet(re|er)s?|м[іи]лл?[іи]метр\w*", "mm"),
    (r"[cz]entimet(re|er)s?|сантиметр\w*", "cm"),
    (r"метр(и|ы|ах|ів|ов)?", "m"),
)
# Units that a title cannot hold by chance, as it can "in", "t" or "m".
_IN_TITLE = re.compile(
    r"(?<![\w/])(?<!\d )(kgs?|кг|lbs?|kn|кн|[mc]m|[мс]м|ft|feet|inches|pounds|kilogram\w*"
    r"|(?:milli|centi)met\w+|(?:к[іи]лограм|м[іи]лл?[іи]метр|сантиметр)\w*)(?![\w/])"
)
# These words name a way of writing, and no unit for a bare number.
_EIGHTHS = re.compile(r"(?i)\b(f(ee)?t\W{1,3})?in(ches|s)?\W{1,3}(and )?(eighth?s|8ths)")
_HEADING_LENGTH = 200


@dataclass(frozen=True)
class Heading:
    text: str
    words: tuple[str, ...]  # in lower case, without the unit
    unit: str  # "" if there is none


def unit_size(unit: str, kind: str) -> float | None:
    """In metres, tonnes or tonne-metres. A weight may be given as a force."""
    if kind == "count":
        return 1.0 if re.fullmatch(r"pcs?\.?|st(c?k|ück)?\.?|шт\.?|x|×", unit.casefold()) else None
    if kind == "moment":
        size = typed_unit_factor(unit, kind)
        return size and size / (typed_unit_factor("t m", kind) or 1)
    if size := typed_unit_factor(unit, kind):
        return size
    for pattern, short in _SPELT_OUT:
        if re.fullmatch(pattern, unit.casefold()):
            return typed_unit_factor(short, kind)
    is_force = kind == "mass" and unit.casefold() in ("kn", "кн", "n", "н", "kgf", "кгс", "тс")
    return unit_size(f"{unit} m", "moment") if is_force else None


def split_words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:_HEADING_LENGTH])  # MassKg
    text = unicodedata.normalize("NFKC", text.replace("№", " no ")).casefold().replace("ё", "е")
    # C.G. and Ц.Т. are one word each.
    text = re.sub(r"\b(\w)\.(?=\w\b)", r"\1", text)
    return re.findall(r"[^\W_]+|[%\"]", text)


def parse_heading(text: str, kind: str) -> Heading:
    """Take a unit of `kind` out of "Mass (kg)", "Маса, т", "x_mm" or "LCG in m from AP"."""
    words = split_words(_EIGHTHS.sub("", text))
    spans = [(start, length) for length in (2, 1) for start in range(len(words) - length + 1)]
    # "in" is inches only where nothing else is a unit and it is not a preposition.
    for start, length in sorted(
        spans, key=lambda span: (words[span[0]] == "in", -span[1], -span[0])
    ):
        unit = " ".join(words[start : start + length])
        rest = words[:start] + words[start + length :]
        if unit == "in" and start < len(words) - 1 and not re.search(r"(?i)[(\[]in\b", text):
            continue
        if rest and (length == 1 or kind != "length") and unit_size(unit, kind):
            if start > 1 and rest[start - 1] in ("in", "в", "у"):
                del rest[start - 1]
            return Heading(text, tuple(rest), unit)
    return Heading(text, tuple(words), "")


def is_unit_row(row: Row) -> bool:
    """Whether the row holds the units of the headings above it."""
    texts = [row.text(column).strip("()[] ") for column in row.filled]
    kinds = ("length", "mass", "moment")
    units = sum(any(unit_size(text, kind) for kind in kinds) for text in texts)
    if set(texts) == {"-"}:
        return True
    return units > 0 and not any(re.match(r"[-+]?[.,]?\d", text) for text in texts)


def is_numbering(row: Row) -> bool:
    """Whether the row only numbers the columns, as forms often do under their headings."""
    texts = [row.text(column) for column in row.filled]
    return len(texts) > 4 and texts == [str(number + 1) for number in range(len(texts))]


def stacked(rows: Sequence[Row]) -> list[str]:
    """One heading for each column, from headings that take up several rows."""
    width = max(len(row.cells) for row in rows)
    texts = [rows[0].text(column) for column in range(width)]
    for row in rows[1:]:
        above = ""
        for column in range(width):
            below = row.text(column)
            # A heading that spans several columns is stored in the first of them.
            above = texts[column] or (above if below else "")
            texts[column] = above if below in ("", above) else f"{above} {below}".strip()
    return texts


def unit_in_titles(sheet: Worksheet, titles: Sequence[Row], kind: str) -> str:
    """The unit that a line such as "All dimensions in mm" gives, or ""."""
    found = {
        unit_size(unit, kind): (unit, row)
        for row in titles
        for unit in _IN_TITLE.findall(_EIGHTHS.sub("", row.words.casefold()))
        if unit_size(unit, kind)
    }
    if len(found) > 1:
        (first, _), (second, row), *_ = found.values()
        raise InputError(
            f"{sheet.place}, row {row.number}: the text names both {quoted(first)} and "
            f"{quoted(second)}. Put each column's unit in its heading."
        )
    return next((unit for unit, _ in found.values()), "")
