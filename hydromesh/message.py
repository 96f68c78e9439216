"""Text that a report can say again in another language, and the doubts among it."""

from collections.abc import Iterable, Sequence
from typing import Any, Self


class Message(str):
    """An English string that remembers the template and the values it was made from.

    The template is always a literal, since it is the key into each language's catalogue.
    Users' text goes in as a value, never into the template.
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        self = super().__new__(cls, template.format(**values))
        self.template = template
        self.values = values
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.template,), self.values


class Doubt(Message):
    """A warning: a message that doubts the input, and says how to settle the doubt.

    It travels among the notes, so that whoever shows only those still shows it.

    Attributes:
        id: The kind of doubt, and its key under `[accept]` in a design file.
        blocking: Whether it could turn a fail into a pass. A verdict is then at best incomplete.
        accepted: The reason that the design gives for accepting it, or None.

    Example:
        >>> doubt = Doubt("low_wind", Message("Only {p:g} Pa.", p=0.9), blocking=True)
        >>> doubt.to_dict()
        {'id': 'low_wind', 'text': 'Only 0.9 Pa.', 'blocking': True, 'accepted': None}
    """

    id: str
    blocking: bool
    accepted: str | None

    def __new__(
        cls, id: str, message: Message, *, blocking: bool = False, accepted: str | None = None
    ) -> Self:
        self = super().__new__(cls, message.template, **message.values)
        self.id, self.blocking, self.accepted = id, bool(blocking), accepted
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.id, Message.__new__(Message, self.template, **self.values)), {}

    @property
    def text(self) -> str:
        return self[:]

    def to_dict(self) -> dict[str, Any]:
        """The warning as `--json` prints it."""
        return {key: getattr(self, key) for key in ("id", "text", "blocking", "accepted")}


def doubts_in(notes: Iterable[object]) -> tuple[Doubt, ...]:
    """The doubts among notes. A message that quotes one, to say where it arose, is one too."""
    found = []
    for note in notes:
        if isinstance(note, Doubt):
            found.append(note)
        elif isinstance(note, Message):
            quoted = doubts_in(note.values.values())[:1]
            found += [Doubt(it.id, note, blocking=it.blocking) for it in quoted]
    return tuple(dict.fromkeys(found))


def sentences(texts: Sequence[str]) -> str:
    """One after another, and each still fit to translate."""
    first, *others = [text for text in texts if text] or [""]
    return Message("{first} {rest}", first=first, rest=sentences(others)) if others else first


def shortened_list(words: Sequence[str], most: int) -> str:
    """The first few, and an ellipsis where there are more."""
    return ", ".join([*words[:most], "…"] if len(words) > most else words)
