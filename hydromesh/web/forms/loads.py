"""The forms for people, wind and the conditions of loading."""

from functools import partial
from typing import Any

from nicegui import ui

from hydromesh.web.bench.state import Answer
from hydromesh.web.bench.weights import tidy
from hydromesh.web.forms import widgets as w
from hydromesh.web.forms.form import Form
from hydromesh.web.forms.shapes import XYZ, hull_bounds

_WINDS = {
    "dbn": "Ukrainian building code (DBN)",
    "register": "Shipping Register, by speed",
    "pressure": "A pressure that I give",
}
_WIND_STARTS: dict[str, dict[str, Any]] = {
    "dbn": {"region": 5},
    "register": {"speed": ""},
    "pressure": {"pressure": ""},
}
_OF_ANY_WIND = ("model", "area", "height", "a1", "a2")
_REGIONS = {number: f"{number}: {350 + 50 * number} Pa" for number in range(1, 6)}


def show_loads(form: Form) -> None:
    _people(form)
    _wind(form)
    with w.box("section-head"):
        with w.box():
            w.heading("Conditions", "Each is checked. With none, everything is aboard.")
        add = partial(form.add, "condition", {"name": "condition"})
        w.named(w.button("Add", add, "add"), "Add condition")
    _conditions(form)


def table_switch(form: Form, label: str, start: dict[str, Any], *place: str) -> bool:
    """A tick that adds or removes a whole table. Gives whether it is there."""
    is_there = form.document.get(*place) is not None
    tick = ui.checkbox(label, value=is_there).props("dense").classes("title")
    tick.props["data-key"] = "-".join(place)
    tick.on_value_change(lambda it: form.change((place, start if it.value else None)))
    return is_there


def _people(form: Form) -> None:
    x, y, z = hull_bounds(form)
    standing = [tidy(sum(x) / 2), tidy(sum(y) / 2), tidy(z[1] + 1)]

    def count_them(in_masses: bool) -> None:
        at = None if in_masses else standing
        form.change((("people", "at"), at), (("people", "in_masses"), in_masses or None))

    with form.group("people", classes="topic"):
        if not table_switch(form, "People", {"count": 12, "at": standing}, "people"):
            return
        w.text("They crowd to the worst edge of the decks.", "hint")
        with form.group():
            form.number("How many", "people", "count")
            form.number("Each, t", "people", "mass", empty="by the rules")
            form.number("Crowd offset, m", "people", "offset", empty="to the edge")
        if not (in_masses := form.document.get("people", "in_masses") is True):
            with form.group():
                form.row([f"Their centre {it}" for it in XYZ], "people", "at")
        tick = ui.checkbox("They are among the weights already", value=in_masses).props("dense")
        tick.on_value_change(lambda it: count_them(it.value))


def _wind(form: Form) -> None:
    def choose(model: str) -> None:
        gone = {key: None for key in form.document.get("wind") if key not in _OF_ANY_WIND}
        values = gone | {"model": model} | _WIND_STARTS[model]
        form.change(*((("wind", key), value) for key, value in values.items()))

    with form.group("wind", classes="topic"):
        if not table_switch(form, "Wind", {"model": "dbn", "region": 5}, "wind"):
            return
        model, has = form.document.get("wind", "model"), partial(form.document.get, "wind")
        with form.group():
            w.select("Wind model", _WINDS, model, choose).classes("wide")
            if model == "dbn" and has("w0") is None:
                form.choice("Wind region", _REGIONS, "wind", "region")
            elif model == "dbn":
                form.number("W0, Pa", "wind", "w0")
            elif model == "register" and has("category") is not None:
                form.choice("Category", {"C": "C: 17 m/s", "D": "D: 13 m/s"}, "wind", "category")
            elif model == "register":
                form.number("Speed, m/s", "wind", "speed")
            else:
                form.number("Pressure, Pa", "wind", "pressure")
        with form.group():
            form.number("Windage, m²", "wind", "area", empty="from the model")
            form.number("Its height above water, m", "wind", "height", empty="from the model")
        if model == "dbn":
            with form.group():
                form.switch("Grows with height", "wind", "height_profile")
                form.switch("Suction to leeward", "wind", "leeward")


def _conditions(form: Form) -> None:
    def aboard() -> tuple[list[str], list[str]]:
        """The groups and the tanks, as far as the design was last built."""
        if (pose := form.bench.pose) is None:
            return [], []
        groups = [it.group for it in pose.design.masses if it.group]
        groups += ["people"] * bool(pose.design.people)
        return list(dict.fromkeys(groups)), [it.name for it in pose.design.tanks]

    def follow(answer: Answer) -> None:
        if aboard() != (groups, tanks):
            form.text = None

    groups, tanks = aboard()
    for index, entry in enumerate(form.document.entries("condition")):
        with form.entry("condition", index) as is_open:
            if not is_open:
                continue
            with form.group():
                form.words("Name", "condition", index, "name")
            for key, names, hint, empty in (
                ("factors", groups, "The share of each group of weights that is aboard:", "1"),
                ("fill", tanks, "How full each tank is, from 0 to 1:", "its own"),
            ):
                written = entry[key] if isinstance(entry.get(key), dict) else {}
                if names or written:
                    w.text(hint, "hint")
                with form.group(classes="fields wrapping"):
                    for name in dict.fromkeys([*names, *written]):
                        form.number(name, "condition", index, key, name, empty=empty)
            form.followers.append(follow)
