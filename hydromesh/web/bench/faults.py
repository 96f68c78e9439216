"""What went wrong, in words for the page, and at which key of the design."""

import re
import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydromesh.errors import HydromeshError
from hydromesh.web.bench.editing import Place


@dataclass(frozen=True)
class Fault:
    text: str
    cause: str  # the text without its place
    places: tuple[Place, ...] = ()  # several where entries share a name


def words_for(error: Exception, folder: Path) -> str:
    if isinstance(error, HydromeshError):
        return re.sub(rf"{re.escape(str(folder))}[/\\]", "", str(error))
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
        faults.append(Fault(rest.lstrip(",: "), found[2][:1].upper() + found[2][1:], places))
    return tuple(faults)
