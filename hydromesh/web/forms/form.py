"""Fields that stand for keys of the design file, and the faults that are shown beside them."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from nicegui import ui

from hydromesh.errors import InputError
from hydromesh.web.bench.document import Document
from hydromesh.web.bench.editing import Place
from hydromesh.web.bench.faults import Fault
from hydromesh.web.bench.plating import same_in_plating
from hydromesh.web.bench.state import Answer, Bench
from hydromesh.web.forms import widgets as w

_WHOLE = re.compile(r"[+-]?\d{1,15}")
_DECIMAL = re.compile(r"[+-]?(\d{1,15}\.?\d{0,20}|\.\d{1,20})([eE][+-]?\d{1,2})?")
_GONE_WHEN_EMPTY = ("repeat", "factors", "fill", "accept")


def typed_value(text: str) -> Any:
    """A number if it is one. Any other text is kept, for the design's reader to judge."""
    if _WHOLE.fullmatch(text := text.strip()):
        return int(text)
    return float(text) if _DECIMAL.fullmatch(text) else text or None


def shown_value(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(shown_value, value))
    return "" if value is None else str(value)


@dataclass
class Memory:
    """What one page keeps while its form is built again."""

    opened: set[object] = field(default_factory=set)
    typed: dict[str, Any] = field(default_factory=dict)  # in fields that are not in the design
    mark: Callable[[str], None] = lambda name: None  # point out a weight on the model


@dataclass
class _Group:
    place: Place
    message: Any = None
    fields: list[tuple[Place, Any]] = field(default_factory=list)


class Form:
    """It is built again whenever the text changes other than by typing in it."""

    def __init__(
        self, bench: Bench, document: Document, memory: Memory, refresh: Callable[[], None]
    ) -> None:
        self.bench, self.document, self.memory, self.refresh = bench, document, memory, refresh
        self.text: str | None = document.text  # that which its fields show
        self.followers: list[Callable[[Answer], None]] = []
        self.tickers: list[Callable[[], None]] = []
        self._groups: list[_Group] = []
        self._within: list[_Group] = []
        self._last: Any = None  # the field that was typed in last

    def act(self, change: Callable[[], Any], rebuild: bool = True) -> None:
        # A form that is out of date may count its entries wrongly.
        if self.text == self.document.text:
            try:
                change()
                self.text = None if rebuild else self.document.text
            except InputError as error:
                ui.notify(str(error), type="negative", multi_line=True)
        self.refresh()

    def rebuild(self) -> None:
        self.act(lambda: None)

    def put(self, place: Place, value: Any, rebuild: bool = False) -> None:
        target, holder = place, self.document.get(*place[:-1])
        if value is None and place[-2:-1] and place[-2] in _GONE_WHEN_EMPTY:
            target = place[:-1] if list(holder or ()) == [place[-1]] else place
        typing = None if rebuild else place
        changes = [(it, value) for it in (target, *same_in_plating(self.document, target))]
        self.act(lambda: self.document.set(*changes, field=typing), rebuild)

    def change(self, *changes: tuple[Place, Any]) -> None:
        self.act(lambda: self.document.set(*changes))

    def add(self, table: str, *entries: dict[str, Any]) -> None:
        """Each under a name that is not taken, and opened."""
        taken, named = [it.get("name") for it in self.document.entries(table)], []
        for entry in entries:
            names = [entry["name"], *(f"{entry['name']} {n}" for n in range(2, len(taken) + 2))]
            self.memory.opened.add((table, len(taken)))
            taken.append(next(it for it in names if it not in taken))
            named.append(entry | {"name": taken[-1]})
        self.act(lambda: self.document.add(table, named))

    @contextmanager
    def group(self, *place: str | int, classes: str = "fields") -> Iterator[None]:
        """Fields, with room beneath them for what is wrong with them."""
        self._groups.append(group := _Group(place))
        self._within.append(group)
        with w.box(classes):
            yield
        self._within.pop()
        group.message = w.text("", "fault").props("role=alert")

    @contextmanager
    def entry(self, table: str, index: int, caption: str = "") -> Iterator[bool]:
        """A card that folds. Gives whether it is open: a shut one needs no fields."""
        key, opened = (table, index), self.memory.opened
        name = shown_value(self.document.get(table, index, "name")) or f"{table} {index + 1}"

        def toggle() -> None:
            opened.symmetric_difference_update([key])
            self.rebuild()

        with w.box("entry"), self.group(table, index, classes=""):
            with w.box("entry-head"):
                head = w.box("entry-title", "button").on("click", toggle)
                head.props["aria-expanded"] = str(key in opened).lower()
                head.props["data-key"] = f"{table}-{index}"
                with head:
                    ui.icon("expand_more" if key in opened else "chevron_right")
                    w.text(name, "name", "span")
                    w.text(caption, "hint", "span")
                w.icon_button(f"Remove {name}", lambda: self.change((key, None)), "delete_outline")
            yield key in opened

    def words(self, label: str, *place: str | int, name: str = "") -> ui.input:
        return self._box(label, place, lambda it: it if it.strip() else None, name)

    def number(self, label: str, *place: str | int, name: str = "", empty: str = "") -> ui.input:
        """`empty` says what holds while it is left blank."""
        made = self._box(label, place, typed_value, name)
        made.props["placeholder"] = empty
        return made

    def listing(self, label: str, *place: str | int, numbers: bool = False) -> ui.input:
        def items(text: str) -> Any:
            if numbers and ":" in text:  # a range
                return text
            pieces = [it.strip() for it in text.split(",") if it.strip()]
            return [typed_value(it) if numbers else it for it in pieces] or None

        return self._box(label, place, items, "")

    def row(
        self, labels: Sequence[str], *place: str | int, names: Sequence[str] = ()
    ) -> list[ui.input]:
        """A box for each number of a point or a span."""
        now = self.document.get(*place)
        now = now.split(",") if isinstance(now, str) else now if isinstance(now, list) else []
        texts = [*map(shown_value, now), *[""] * len(labels)][: len(labels)]
        boxes: list[ui.input] = []

        def edit(index: int, text: str) -> None:
            texts[index], self._last = text, boxes[index]
            values = ["" if (it := typed_value(one)) is None else it for one in texts]
            self.put(place, values if any(it != "" for it in values) else None)

        for i, label in enumerate(labels):
            name = names[i] if names else ""
            boxes.append(w.text_box(label, texts[i], lambda it, i=i: edit(i, it), name))  # type: ignore[misc]
            self._keep(place, boxes[-1])
        return boxes

    def choice(self, label: str, options: dict[Any, str], *place: str | int) -> ui.select:
        """The option "" leaves the key out."""
        value = self.document.get(*place)
        value = "" if value is None and "" in options else value
        made = w.select(label, options, value, lambda it: self.put(place, it if it != "" else None))
        return self._keep(place, made)

    def switch(self, label: str, *place: str | int, default: bool = False) -> None:
        value = self.document.get(*place)
        tick = ui.checkbox(label, value=default if value is None else bool(value)).props("dense")
        tick.on_value_change(lambda it: self.put(place, None if it.value == default else it.value))

    def show(self, answer: Answer) -> None:
        messages: dict[int, list[str]] = {}
        wrong: list[Any] = []
        for fault in answer.faults:
            for group, fields in self._beside(fault):
                messages.setdefault(id(group), []).append(fault.cause)
                wrong += fields
        for group in self._groups:
            group.message.text = " ".join(dict.fromkeys(messages.get(id(group), ())))
            for _, made in group.fields:
                if (is_wrong := any(it is made for it in wrong)) != bool(made.props.get("error")):
                    made.props.update({"error": is_wrong, "aria-invalid": str(is_wrong).lower()})
                    made.props["aria-describedby"] = group.message.html_id
        for follow in self.followers:
            follow(answer)

    def _beside(self, fault: Fault) -> list[tuple[_Group, list[Any]]]:
        found = []
        for place in fault.places:
            inside = [
                (group, [it for at, it in group.fields if at[: len(place)] == place])
                for group in self._groups
            ]
            inside = [it for it in inside if it[1]]
            around = [it for it in self._groups if place[: len(it.place)] == it.place != ()]
            if inside and not any(it.place == place for it in around):
                found.append(inside[0])
            elif around:
                found.append((max(around, key=lambda it: len(it.place)), []))
        typed = [(group, [self._last]) for group, fields in found if self._last in fields]
        return typed or found

    def _box(self, label: str, place: Place, parse: Callable[[str], Any], name: str) -> ui.input:
        def edit(text: str) -> None:
            self._last = made
            self.put(place, parse(text))

        made = w.text_box(label, shown_value(self.document.get(*place)), edit, name)
        return self._keep(place, made)

    def _keep(self, place: Place, made: Any) -> Any:
        self._within[-1].fields.append((place, made))
        return made
