"""What a cell's number format adds to its value: a unit, a percentage or a scale."""

import re
from functools import lru_cache

from hydromesh.readers.tables.sheet import FormattedNumber

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(General|E[+-]|.)')


def formatted(value: float, code: str) -> float:
    """The value, as a `FormattedNumber` if the format shows more than its digits."""
    if code == "General":
        return value
    sections = _sections(code[:255])
    # The second section is for negative numbers, unless conditions choose between them.
    unit, thousands, percent = sections[value < 0 and len(sections) > 1]
    if re.search(r"\[[<>=]", code) and len(set(sections)) > 1:
        return FormattedNumber(value, unclear=True)
    if not value or not (unit or thousands or percent):
        return value
    shown = value / 1000.0**thousands
    return FormattedNumber(shown, unit, unclear=percent or bool(thousands and not unit))


@lru_cache(maxsize=256)
def _sections(code: str) -> tuple[tuple[str, int, bool], ...]:
    """For each section: its text, the thousands by which it divides, and whether it is in %."""
    parts = [["", ""]]  # the digits' pattern and the literal text
    for quoted, escaped, currency, bare in _TOKEN.findall(code):
        if bare == ";":
            parts.append(["", ""])
        elif re.fullmatch(r"General|E[+-]|[0#?.,%/@]", bare):
            parts[-1][0] += "0" if bare == "General" else bare
        else:
            parts[-1][1] += quoted + escaped + currency + bare
    return tuple(
        (
            text.strip(" \xa0()+-−~≈") if re.search(r"[^\W\d]|['\"%]", text) else "",
            min(sum(map(len, re.findall(r"(?<=[0#?.]),+(?![,0#?])", digits))), 4),
            "%" in digits,
        )
        for digits, text in parts
    )
