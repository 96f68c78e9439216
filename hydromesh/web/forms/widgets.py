"""The few plain widgets that the page is made of. Each takes text as text, never as markup."""

from collections.abc import Callable
from typing import Any

from nicegui import ui
from nicegui.element import Element
from nicegui.elements.mixins.text_element import TextElement

FIELD = "dense outlined hide-bottom-space no-error-icon stack-label"


def box(classes: str = "", tag: str = "div") -> Element:
    return ui.element(tag).classes(classes)


def text(words: str, classes: str = "", tag: str = "div") -> TextElement:
    return TextElement(tag=tag, text=str(words)).classes(classes)


def heading(words: str, hint: str = "") -> None:
    text(words, tag="h2")
    if hint:
        text(hint, "hint")


def named(element: Any, name: str) -> Any:
    """Give it the name that a screen reader says. It must not pass through `props("...")`."""
    element.props["aria-label"] = name
    return element


def button(
    label: str, action: Callable[..., Any] | None, icon: str | None = None, main: bool = False
) -> ui.button:
    look = "unelevated" if main else "outline"
    return ui.button(label, on_click=action, icon=icon).props(f"no-caps dense {look}")


def icon_button(label: str, action: Callable[..., Any], icon: str) -> ui.button:
    made = ui.button(on_click=action, icon=icon, color=None).props("flat dense round size=sm")
    made.props["title"] = label
    return named(made, label)


def text_box(label: str, value: str, change: Callable[[str], Any], name: str = "") -> ui.input:
    made = ui.input(label or None, value=value, on_change=lambda it: change(it.value or ""))
    return named(made.props(f"{FIELD} autocomplete=off spellcheck=false"), name or label)


def select(
    label: str, options: dict[Any, str], value: Any, change: Callable[[Any], Any], name: str = ""
) -> ui.select:
    """A value that is not among the options is shown all the same."""
    if value is not None and not isinstance(value, str | int):
        value = str(value)
    if value is not None and value not in options:
        options = {**options, value: str(value)}
    made = ui.select(options, label=label or None, value=value)
    made.on_value_change(lambda it: change(it.value))
    return named(made.props(f"{FIELD} options-dense"), name or label)


def pick_files(label: str, icon: str = "upload_file", main: bool = False) -> ui.button:
    """A file dialog opens only from the click itself, so this does not ask the server."""
    return button(label, None, icon, main).on("click", js_handler="() => workbench.pickFiles()")
