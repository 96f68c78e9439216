"""What went wrong, in words for the page, and at which key of the design."""

import re
import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydromesh.errors import HydromeshError
from hydromesh.web.bench.editing import Place

_BLANK = "Fill this in."
_ON_THE_PAGE = {
    ", give mirror.": ", tick the box for a half.",
    ", give axes so that it faces up.": ", choose the axes so that it faces up.",
    ", give close. inspect --plot shows the holes.": ", tick the box for that.",
}


@dataclass(frozen=True)
class Fault:
    text: str
    cause: str  # the text without its place
    places: tuple[Place, ...] = ()  # several where entries share a name


def words_for(error: Exception, folder: Path) -> str:
    if isinstance(error, HydromeshError):
        # The page needs neither the folder's path nor the flags of the command line.
        text = re.sub(rf"{re.escape(str(folder))}[/\\]| \(--[a-z-]+\)", "", str(error))
        for words, on_page in _ON_THE_PAGE.items():
            text = text.replace(words, on_page)
        return text
    if isinstance(error, MemoryError):
        return "There is not enough memory. Use a coarser mesh."
    traceback.print_exception(error)
    return (
        f"A fault in hydromesh stopped this ({type(error).__name__}: {str(error)[:300]}). Please "
        "report it, with the trace in the terminal."
    )


def locate(message: str, data: Mapping[str, Any]) -> tuple[Fault, ...]:
    """A fault for each line of the reader's message, which names the table and the key."""
    headings: dict[str, list[Place]] = {"": [()]}
    for table, value in data.items():
        headings[f", [{table}]"] = [(table,)]
        for name in value if table == "rules" and isinstance(value, Mapping) else ():
            headings[f", [rules.{name}]"] = [(table, name)]
        for index, entry in enumerate(value if isinstance(value, list) else ()):
            name = entry.get("name") if isinstance(entry, Mapping) else None
            which = repr(name[:80]) if isinstance(name, str) else f"number {index + 1}"
            headings.setdefault(f", [[{table}]] {which}", []).append((table, index))
    faults = []
    for line in message.split("\n"):
        rest = line.removeprefix("design")
        heading = max((it for it in headings if rest.startswith(it)), key=len)
        found = re.match(r"(?:, key '(.*?)')?: (.*)", rest[len(heading) :])
        if found is None or rest == line:
            faults.append(Fault(line, line))
            continue
        keys = tuple(found[1].split(".")) if found[1] else ()
        places = tuple((*it, *keys) for it in headings[heading] if it or keys)
        cause = re.sub(r"^'' is (not a number|unknown. The nearest is '.*?')\.", _BLANK, found[2])
        cause = cause[:1].upper() + cause[1:] if re.match(r"[a-z]+ ", cause) else cause
        where = [re.sub(r"^, \[+([\w.]+)\]+", r"\1", heading), *keys]
        where_text = " › ".join(filter(None, where))
        faults.append(Fault(f"{where_text}: {cause}" if where_text else cause, cause, places))
    return tuple(faults)
