"""The form for what floats, what catches wind, tanks, decks and openings."""

from functools import partial
from typing import Any

import numpy as np

from hydromesh.readers.options import UNITS
from hydromesh.web.bench import folder
from hydromesh.web.bench.editing import Place
from hydromesh.web.bench.weights import tidy
from hydromesh.web.forms import widgets as w
from hydromesh.web.forms.form import Form, shown_value

XYZ = ("x, m", "y, m", "z, m")
_TABLES = {
    "hull": ("Hull", "Watertight. All of it floats."),
    "superstructure": ("Superstructure", "Catches the wind, and gives no buoyancy."),
    "tank": ("Tanks", "Liquid that moves as it heels."),
    "compartment": ("Compartments", "Between bulkheads. Each is holed in turn."),
    "deck": ("Decks", "Where people can walk. With none, anywhere on the hull."),
    "opening": ("Openings", "Where water gets in. List every one, or none for the deck edge."),
}


def show_shapes(form: Form) -> None:
    with form.group():
        form.words("Name of the design", "name").classes("wide")
        fresh = "" if form.document.get("water") is None else "fresh"
        form.choice("Water", {fresh: "fresh", "sea": "sea"}, "water")
    for table, (title, hint) in _TABLES.items():
        with w.box("section-head"):
            with w.box():
                w.heading(title, hint)
            w.named(w.button("Add", partial(_add, form, table), "add"), f"Add {table}")
        for index, entry in enumerate(form.document.entries(table)):
            with form.entry(table, index, caption_of(entry)) as is_open:
                if is_open:
                    _fields(form, table, index)
    w.heading("Drawing", "Drop one anywhere on the page, to take layers from it.")
    with w.box("actions"):
        w.pick_files("Choose a drawing")
        for path in dict.fromkeys(form.document.files):
            if path.suffix.lower() in folder.SHAPES and path.parent == form.bench.folder:
                reopen = partial(form.act, partial(form.bench.open_drawing, path))
                w.button(f"Layers of {path.name}", reopen, "layers")


def caption_of(entry: dict[str, Any]) -> str:
    if isinstance(over := entry.get("over"), dict):
        return caption_of(over) or "a fixed rectangle"
    if "file" in entry:
        return " · ".join(shown_value(entry[it]) for it in ("file", "layer") if it in entry)
    return next((it for it in ("box", "cylinder") if it in entry), "")


def hull_bounds(form: Form) -> list[list[float]]:
    """Its span along each axis, as a start for something new."""
    design = form.bench.pose.design if form.bench.pose else None
    bounds = design.hull.bounds if design else np.array([[0, -2, 0], [10, 2, 1]])
    return [[tidy(it) for it in span] for span in bounds.round(2).T]


def shape_fields(form: Form, table: str, index: int) -> None:
    place, entry = (table, index), form.document.entries(table)[index]
    if "box" in entry:
        for axis in "xyz":
            with form.group():
                form.row([f"{axis} from, m", f"{axis} to, m"], *place, "box", axis)
    elif "cylinder" in entry:
        for end in "start", "end":
            with form.group():
                form.row([f"{end} {it}" for it in XYZ], *place, "cylinder", end)
        with form.group():
            form.number("Diameter, m", *place, "cylinder", "diameter")
    else:
        _file_fields(form, place)
        with form.group():
            form.words("Axes: forward, port, up", *place, "axes").props("placeholder=x,y,z")
            form.words("Extrude", *place, "extrude").props('placeholder="as x:0:12"')
        with form.group():
            form.row([f"Move {it}" for it in XYZ], *place, "move")
        with form.group():
            form.switch("Mirror a half", *place, "mirror")
            form.switch("Cap flat openings", *place, "close")
    with form.group():
        form.row(["Copies in x", "Copies in y"], *place, "repeat", "count")
        form.row(["Step x, m", "Step y, m"], *place, "repeat", "step")


def plan_fields(form: Form, *place: str | int) -> None:
    if form.document.get(*place, "file") is not None:
        _file_fields(form, place)
    else:
        for axis in "xy":
            with form.group():
                form.row([f"{axis} from, m", f"{axis} to, m"], *place, axis)
    with form.group():
        is_solid = form.document.get(*place, "solid")
        form.number("Height z, m", *place, "z", empty="its top" if is_solid else "")


def _file_fields(form: Form, place: Place) -> None:
    with form.group():
        form.words("File", *place, "file")
        form.listing("Layers", *place, "layer").props("placeholder=all")
        form.choice("Units", {"": "the file's"} | {it: it for it in UNITS}, *place, "units")


def _fields(form: Form, table: str, index: int) -> None:
    place = table, index
    with form.group():
        form.words("Name", *place, "name").classes("wide")
        if table == "tank":
            form.number("kg/m³", *place, "density", name="Density, kg/m³", empty="1000")
            form.number("Fill, 0 to 1", *place, "fill")
        elif table == "superstructure":
            form.number("Solid share", *place, "factor", empty="1")
        elif table in ("hull", "compartment"):
            form.number("Permeability", *place, "permeability", empty="1")
    if table == "opening":
        with form.group():
            form.row(XYZ, *place, "at")
    elif table == "deck":
        plan_fields(form, *place, "over")
    else:
        shape_fields(form, *place)


def _add(form: Form, table: str) -> None:
    """It starts where it can be seen."""
    x, y, z = hull_bounds(form)

    def part(span: list[float], share: float) -> list[float]:
        middle, half = sum(span) / 2, share * (span[1] - span[0]) / 2
        return [tidy(round(middle - half, 2)), tidy(round(middle + half, 2))]

    starts: dict[str, dict[str, Any]] = {
        "hull": {"box": {"x": x, "y": y, "z": z}},
        "superstructure": {
            "box": {"x": part(x, 0.7), "y": part(y, 0.7), "z": [z[1], tidy(z[1] + 3)]}
        },
        "tank": {"box": {"x": part(x, 0.1), "y": part(y, 0.2), "z": part(z, 0.5)}, "fill": 0.5},
        "compartment": {"box": {"x": [x[0], part(x, 0.5)[0]], "y": y, "z": z}},
        "deck": {"over": {"x": x, "y": y, "z": z[1]}},
        "opening": {"at": [part(x, 0)[0], y[0], z[1]]},
    }
    form.add(table, {"name": table, **starts[table]})
