"""Change one thing in the text of a design file, and leave every other line as it was.

tomlkit is given one table at a time. Given the whole file, it gathers scattered [[entries]] in one
place, and takes the comment above a heading for the end of the table before.
"""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from hydromesh.errors import InputError

Place = tuple[str | int, ...]  # such as ("mass", 2, "at", 0)

_HEADING = re.compile(r"\s*\[.*\]\s*(#.*)?$")
_OWN_HEADING = ("parameters", "people", "wind", "damage", "site", "accept", "rules")
_UNEDITABLE = "The form cannot change this as it is written. Change it on the File tab."


@dataclass
class _Table:
    place: Place
    above: str = ""  # the blank lines and comments before its heading
    heading: str = ""
    body: str = ""


def value_at(data: Any, place: Place) -> Any:
    """None where there is nothing."""
    for step in place:
        if isinstance(step, int):
            data = data[step] if isinstance(data, list) and step < len(data) else None
        else:
            data = data.get(step) if isinstance(data, Mapping) else None
    return data


def entries_of(data: Any, table: str) -> list[dict[str, Any]]:
    """Its [[entries]]. Whatever else stands in their list counts as an empty one."""
    found = value_at(data, (table,))
    return [it if isinstance(it, dict) else {} for it in found] if isinstance(found, list) else []


def with_value(text: str, place: Place, value: Any) -> str:
    """None removes the key, table or entry."""
    tables = _split(text)
    within = [it for it in tables if it.place[: len(place)] == place]
    for table in within:
        # The user's remarks outlive the table.
        lines = (table.above + table.body).splitlines()
        remarks = "".join(f"{it}\n" for it in lines if it.lstrip().startswith("#"))
        table.above, table.heading, table.body = remarks and f"\n{remarks}", "", ""
    if within and value is None:
        return _joined(tables)
    holders = [it for it in tables if place[: len(it.place)] == it.place and it not in within]
    table = max(holders, key=lambda it: len(it.place))
    keys = place[len(table.place) :]
    try:
        body = tomlkit.parse(table.body)
        if value is not None and place[0] in _OWN_HEADING and _lacks_heading(table, keys, body):
            depth = 2 if place[0] == "rules" else 1
            heading = tomlkit.key([str(it) for it in place[:depth]]).as_string()
            for key in reversed(place[depth:]):
                value = {key: value}
            tables.append(_Table(place[:depth], "\n", f"[{heading}]\n", _lines(value)))
        else:
            _set(body, keys, value)
            table.body = tomlkit.dumps(body)
    except (TOMLKitError, LookupError, TypeError, AttributeError):
        raise InputError(_UNEDITABLE) from None
    return _joined(tables)


def with_entries(text: str, name: str, entries: Sequence[Mapping[str, Any]]) -> str:
    """More [[name]] entries, after the last that there is."""
    tables = _split(text)
    if isinstance(inline := tomllib.loads(tables[0].body).get(name), list):
        for index, entry in enumerate(entries, len(inline)):
            text = with_value(text, (name, index), entry)
        return text
    last = max((i for i, it in enumerate(tables) if it.place[:1] == (name,)), default=None)
    if last is None:  # with the other lists, above the people, wind and rules
        last = max((i for i, it in enumerate(tables) if "[[" in it.heading), default=0)
    new = [_Table((name,), "\n", f"[[{name}]]\n", _lines(it)) for it in entries]
    return _joined([*tables[: last + 1], *new, *tables[last + 1 :]])


def remark_on(text: str, place: Place) -> str:
    """The comment at the end of a key's line."""
    for table in _split(text):
        if table.place == place[:-1]:
            item = tomlkit.parse(table.body).item(str(place[-1]))
            return str(getattr(getattr(item, "trivia", None), "comment", "")).lstrip("# ")
    return ""


def merged(base: str, mine: str, theirs: str) -> str | None:
    """Both sets of changes to the base; None if they touch the same lines."""
    lines, changes = base.splitlines(keepends=True), set()
    for text in mine, theirs:
        other = text.splitlines(keepends=True)
        steps = SequenceMatcher(None, lines, other, autojunk=False).get_opcodes()
        changes |= {(a, b, "".join(other[c:d])) for kind, a, b, c, d in steps if kind != "equal"}
    pieces, done, was_plain = list[str](), 0, True
    for start, stop, new in sorted(changes):
        # Next to lines that come or go, a change may land under another heading.
        is_plain = new.count("\n") == stop - start
        if start < done or (pieces and start == done and not (is_plain and was_plain)):
            return None
        pieces += [*lines[done:start], new]
        done, was_plain = stop, is_plain
    return "".join([*pieces, *lines[done:]])


def _lacks_heading(table: _Table, keys: Place, body: Mapping[str, Any]) -> bool:
    return len(table.place) < (2 if table.place == ("rules",) else 1) and keys[0] not in body


def _split(text: str) -> list[_Table]:
    tables, counts = [_Table(())], dict[Place, int]()
    for line in re.findall(r".*\n", text if text.endswith("\n") or not text else f"{text}\n"):
        # A line in the middle of a list or a long text may look like a heading.
        if not (_HEADING.match(line) and _is_toml(line) and _is_toml(tables[-1].body)):
            tables[-1].body += line
            continue
        place: Place = ()
        node: Any = tomllib.loads(line)
        while isinstance(node, dict) and node:
            ((key, node),) = node.items()
            place += (key,)
            if isinstance(node, list):
                counts[place] = counts.get(place, -1) + 1
            if place in counts:
                place += (counts[place],)
        kept, above = tables[-1].body.split("\n")[:-1], ""
        while kept and kept[-1].lstrip()[:1] in ("", "#") and _is_toml("\n".join(kept[:-1])):
            above = f"{kept.pop()}\n{above}"
        tables[-1].body = tables[-1].body.removesuffix(above)
        tables.append(_Table(place, above, line))
    return tables


def _joined(tables: Sequence[_Table]) -> str:
    text = "".join(it.above + it.heading + it.body for it in tables)
    if not _is_toml(text):
        raise InputError(_UNEDITABLE)
    return text


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return False
    return True


def _set(holder: Any, keys: Place, value: Any) -> None:
    key, rest = keys[0], keys[1:]
    is_there = key < len(holder) if isinstance(key, int) else key in holder
    if is_there and rest:
        _set(holder[key], rest, value)
    elif value is None:
        if is_there:
            del holder[key]
    else:
        for inner in reversed(rest):
            value = {inner: value}
        if isinstance(key, int) and not is_there:
            holder.append(_item(value))
        else:
            holder[key] = _item(value)


def _lines(table: Mapping[str, Any]) -> str:
    return "".join(f"{_pair(key, value)}\n" for key, value in table.items())


def _pair(key: str, value: Any) -> str:
    return f"{tomlkit.key(key).as_string()} = {_written(value)}"


def _written(value: Any) -> str:
    """On one line, as the manual writes it."""
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pair(*it) for it in value.items())} }}" if value else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, str):
        # tomlkit would write ESC as \e, which only TOML 1.1 knows.
        return tomlkit.string(value.replace("\x1b", " ")).as_string()
    return str(value).lower()


def _item(value: Any) -> Any:
    return tomlkit.value(_written(value))
