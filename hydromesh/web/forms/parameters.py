"""A slider and a text box for each parameter."""

import math
import re
from typing import Any

from nicegui import ui

from hydromesh.design.schema.formulas import is_formula
from hydromesh.web.bench.editing import remark_on
from hydromesh.web.bench.state import Answer
from hydromesh.web.bench.weights import tidy
from hydromesh.web.forms import widgets as w
from hydromesh.web.forms.form import Form, shown_value

_QUANTITY = re.compile(r"\s*([+-]?\d{1,12}(?:\.\d+)?)(\s*[^\W\d].*|\s*[°%])?\s*")


def parameters_of(form: Form) -> dict[str, Any]:
    found = form.document.get("parameters")
    return found if isinstance(found, dict) else {}


def show_parameters(form: Form) -> None:
    w.heading("Parameters", "Drag a slider or type a value, with a unit if you like.")
    for name in parameters_of(form):
        _parameter(form, name)


def slider_range(value: float, is_count: bool) -> tuple[float, float, float]:
    """From about a third of the value to twice it, in round steps."""
    size = abs(value) or 1
    step = 10.0 ** math.floor(math.log10(size / 20))
    step = max(step, 1) if is_count else step
    low, high = (
        step * max(math.floor(size / 3 / step + 1e-9), 1) if value else 0,
        step * math.ceil((2 * size + 2 * is_count) / step),
    )
    low, high = (-high, -low) if value < 0 else (low, high)
    return tidy(low), tidy(high), tidy(step)


def is_count(form: Form, name: str) -> bool:
    """Whether a count is made from it, so that it takes whole numbers."""
    used = re.search(rf"count\s*=[^\]\n]*\b{re.escape(name)}\b", form.document.text)
    return bool(used) and isinstance(form.document.get("parameters", name), int)


def split_quantity(value: Any) -> tuple[float, str] | None:
    """Its number, and its unit as it is written."""
    found = _QUANTITY.fullmatch(shown_value(value))
    return (float(found[1]), found[2] or "") if found else None


def _parameter(form: Form, name: str) -> None:
    place, whole = ("parameters", name), is_count(form, name)
    is_derived = is_formula(form.document.get(*place))
    with form.group(classes="parameter" + " formula" * is_derived):
        label = w.text(name, tag="label")
        slider = w.named(ui.slider(min=0, max=1).props("dense"), f"Slider for {name}")
        typed = form.number("", *place, name=name)
        label.props["for"] = typed.html_id
        hint = w.text(remark := remark_on(form.document.text, place), "hint")

    def follow_box() -> None:
        quantity = split_quantity(typed.value)
        slider.set_enabled(quantity is not None)
        if quantity and quantity[0] != slider.value:
            if (
                slider.value is None
                or not slider.props["min"] <= quantity[0] <= slider.props["max"]
            ):
                low, high, step = slider_range(quantity[0], whole)
                slider.props.update(min=low, max=high, step=step)
            slider.value = quantity[0]

    def follow_slider(value: float) -> None:
        if (quantity := split_quantity(typed.value)) and value != quantity[0]:
            typed.value = f"{tidy(value)}{quantity[1]}"

    def follow_answer(answer: Answer) -> None:
        value = answer.design.parameters.get(name) if answer.design else None
        hint.text = f"= {value:.6g}" if is_formula(typed.value) and value is not None else remark

    follow_box()
    typed.on_value_change(follow_box)
    slider.on_value_change(lambda it: follow_slider(it.value))
    form.followers.append(follow_answer)
