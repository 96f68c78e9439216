"""The step between a drawing and a design: confirm its units, its axes and each layer's part."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from nicegui import ui

from hydromesh.errors import InputError
from hydromesh.message import doubts_in
from hydromesh.readers.options import UNITS
from hydromesh.shown_units import shown
from hydromesh.units import unit_factor
from hydromesh.web.bench.adoption import revise_design, start_design
from hydromesh.web.bench.choices import Choices
from hydromesh.web.bench.drawing import Drawing, Preview
from hydromesh.web.bench.layers import LEFT_OUT, ROLES, Layer
from hydromesh.web.bench.state import Bench
from hydromesh.web.forms import widgets as w
from hydromesh.web.page.afloat import COLOURS, hole_pieces
from hydromesh.web.page.scene import TAG, Piece, Scene, Tag

_AXES = {sign + it: f"{'−' if sign else '+'}{it.upper()}" for it in "zyx" for sign in ("", "-")}
_TAKEN_AS = {
    "tank": "A new tank starts half full of water. Change that under Shapes.",
    "deck": "People walk on all that it covers in plan. Check its height under Shapes.",
}
_SWEEPS = {
    "x": "cross-section, along x",
    "y": "side view, along y",
    "z": "plan, along z",
    "sections": "stations, in place",
    "stations": "stations, in a body plan",
}


class DrawingStep:
    def __init__(
        self, bench: Bench, refresh: Callable[[], None], leave: Callable[[Callable[[], None]], None]
    ) -> None:
        """`leave` does what would close the present design, once the user agrees."""
        self._bench, self._refresh, self._leave = bench, refresh, leave
        self._built: object = None
        self._seen: object = None
        self._sizes: dict[str, Any] = {}
        with w.box("left", "section"):
            self._form = w.box("panel")
            self._reading = ui.linear_progress(show_value=False).props("indeterminate")
            w.named(self._reading, "Reading the drawing")
            with w.box("foot"):
                self._fault = w.text("", "fault").props("role=alert")
                with w.box("actions"):
                    self._uses = self._buttons()
                    w.button("Cancel", partial(self._use, bench.close_drawing)).props("flat")
        with w.box("middle", "section"):
            self._scene = Scene()
        with w.box("right", "section"):
            self._notes = w.box("panel stack")

    def refresh(self) -> None:
        bench = self._bench
        drawing, choices, preview = bench.drawing, bench.choices, bench.preview
        ways = {name: it[0] for name, it in choices.sweeps.items()} if choices else {}
        layout = choices and (choices.roles, choices.up, ways)
        if (now := (drawing, layout, bench.drawing_fault)) != self._built:
            self._built, self._seen, self._sizes = now, None, {}
            with self._form.clear():
                w.heading(bench.drawing_file[0].name if bench.drawing_file else "")
                if drawing and choices:
                    self._ask(drawing, choices)
                elif bench.drawing_fault:
                    w.text(bench.drawing_fault, "notice blocks").props("role=alert")
                else:
                    w.text("Reading the drawing…", "hint")
        is_read = bool(preview and preview.choices == choices)
        is_ready = is_read and not (preview and preview.faults)
        self._reading.set_visibility(not (is_read or bench.drawing_fault))
        self._notes.classes(replace="panel stack" + " stale" * (not is_read))
        for button in self._uses:
            button.set_enabled(is_ready)
        if choices:
            self._units.text = "" if choices.units else "Choose the units that it is drawn in."
        if preview and preview is not self._seen:
            self._seen = preview
            self._show(preview)

    def _choose(self, **changes: Any) -> None:
        if choices := self._bench.choices:
            choices = replace(choices, **changes)
            if choices.forward[-1] == choices.up[-1]:
                choices = replace(choices, forward="z" if choices.up[-1] == "x" else "x")
            self._bench.chosen = choices
        self._refresh()

    def _ask(self, drawing: Drawing, choices: Choices) -> None:
        w.text("Check the size and which way is up. Then say what each layer is.", "hint")
        lengths = {it: drawing.length * (unit_factor(it, "length") or 1) for it in UNITS}
        units = {it: f"{it}: {length:,.6g} m overall" for it, length in lengths.items()}
        forward = {key: it for key, it in _AXES.items() if key[-1] != choices.up[-1]}
        with w.box("fields"):
            w.select("Units", units, choices.units, lambda it: self._choose(units=it)).classes(
                "wide"
            )
            w.select("Up", _AXES, choices.up, lambda it: self._choose(up=it))
            w.select("Bow", forward, choices.forward, lambda it: self._choose(forward=it))
        self._units = w.text("", "fault")
        half = ui.checkbox("Only half of the hull is drawn", value=choices.mirror).props("dense")
        half.on_value_change(lambda it: self._choose(mirror=it.value))
        cap = ui.checkbox("Cap flat openings: they are plated", value=choices.close)
        cap.props("dense").on_value_change(lambda it: self._choose(close=it.value))
        w.heading(
            "Layers", "All that is hull counts as watertight. Superstructure only catches the wind."
        )
        for layer in drawing.layers:
            self._layer(layer, choices, drawing.is_lofted)

    def _layer(self, layer: Layer, choices: Choices, is_lofted: bool) -> None:
        role, title = choices.roles[layer.name], layer.name or "The whole file"

        def cast(role: str) -> None:
            self._choose(roles=(self._bench.choices or choices).roles | {layer.name: role})

        def sweep(index: int, value: str) -> None:
            sweeps = (self._bench.choices or choices).sweeps
            way = list(sweeps.get(layer.name, ("", "", "")))
            way[index] = value
            self._choose(sweeps=sweeps | {layer.name: tuple(way)})

        with w.box("layer").style(f"--swatch: {COLOURS.get(role, 'transparent')}"):
            with w.box():
                w.text(title, "strong")
                is_read = len(layer.triangles) or layer.is_flat
                self._sizes[layer.name] = w.text("" if is_read else "It cannot be read.", "hint")
            w.select("", {it: it for it in ROLES}, role, cast, f"What {title} is")
        w.text(_TAKEN_AS.get(role, ""), "hint layer-note")
        if layer.is_flat and role not in (LEFT_OUT, "deck") and not is_lofted:
            way, start, stop = choices.sweeps.get(layer.name, ("", "", ""))
            with w.box("fields"):
                w.select("Its lines are", _SWEEPS, way or None, partial(sweep, 0)).classes("wide")
                if way == "stations":
                    w.text_box("x of each, m", start, partial(sweep, 1)).classes("wide")
                elif way != "sections":
                    w.text_box("From, m", start, partial(sweep, 1))
                    w.text_box("To, m", stop, partial(sweep, 2))

    def _show(self, preview: Preview) -> None:
        self._scene.show(list(_pieces(preview)))
        roles = [it for it in ROLES if it in preview.choices.roles.values() and it != LEFT_OUT]
        marks = [("holed", "hole", preview.holes), ("opening", "repaired", preview.repairs)]
        self._scene.explain(
            [(COLOURS[it], it) for it in roles]
            + [(COLOURS[colour], name) for colour, name, edges in marks if len(edges)]
        )
        self._scene.tag(list(_tags(preview)))
        for name, points in preview.shapes.items():
            if name in self._sizes and points.size:
                size = " × ".join(f"{it:.5g}" for it in np.ptp(points, axis=(0, 1)).round(4))
                unit = "m" if preview.choices.units else "units"
                self._sizes[name].text = f"{size} {unit}{', lines only' * (points.shape[1] == 2)}"
        self._fault.text = ""
        with self._notes.clear():
            for fault in preview.faults:
                w.text(fault, "notice blocks").props("role=alert")
            if "hull" not in roles:
                w.text("Nothing floats yet. Say which layer is the hull.", "notice")
            elif not preview.faults:
                w.text("The hull is closed, and can float.", "notice fine")
            if preview.notes:
                w.heading("How it was read")
            for note in preview.notes:
                w.text(shown(note), "notice" if doubts_in([note]) else "note")

    def _buttons(self) -> list[ui.button]:
        bench, document = self._bench, self._bench.document
        start = partial(self._leave, partial(self._use, partial(start_design, bench)))
        if document is None:
            return [w.button("Start a design", start, "arrow_forward", main=True)]
        revise = partial(self._use, partial(revise_design, bench, document))
        is_own = bool(bench.drawing_file and bench.drawing_file[0] in document.files)
        return [
            w.button("Use in the open design", revise, main=is_own),
            w.button("Start a design", start, main=not is_own),
        ]

    def _use(self, change: Callable[[], None]) -> None:
        try:
            change()
        except InputError as error:
            self._fault.text = str(error)
        self._refresh()


def _pieces(preview: Preview) -> Iterator[Piece]:
    roles = preview.choices.roles
    is_any_used = any(it != LEFT_OUT for it in roles.values())
    for name, points in preview.shapes.items():
        role, is_flat = roles[name], points.shape[1] == 2
        if role != LEFT_OUT or not is_any_used:
            kind = "lines" if is_flat else "ghost" if role in ("tank", "compartment") else "faces"
            opacity = 1 if role == "hull" or is_flat else 0.55
            yield Piece(kind, points, COLOURS.get(role, "#555555"), opacity)
    yield from hole_pieces(preview.holes, COLOURS["holed"])
    yield from hole_pieces(preview.repairs, COLOURS["opening"])


def _tags(preview: Preview) -> Iterator[Tag]:
    roles = preview.choices.roles
    used = [it.reshape(-1, 3) for name, it in preview.shapes.items() if roles[name] != LEFT_OUT]
    if used and len(points := np.concatenate(used)):
        low, high = points.min(axis=0), points.max(axis=0)
        (x, y, z), gap = (low + high) / 2, 0.06 * float((high - low).max())
        style = f"{TAG} color: #44546a; background: #fffc;"
        yield Tag("bow", (high[0] + gap, y, z), style)
        yield Tag("↑ up", (x, y, high[2] + 2 * gap), style)
