"""Text that a report can say again in another language."""

from collections.abc import Sequence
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

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values


def shortened_list(words: Sequence[str], most: int) -> str:
    """The first few, and an ellipsis where there are more."""
    return ", ".join([*words[:most], "…"] if len(words) > most else words)
