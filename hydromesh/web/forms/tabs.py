"""The tabs, and the form of the one that is chosen."""

from collections.abc import Callable
from functools import partial

from nicegui import ui

from hydromesh.web.bench.document import Document
from hydromesh.web.bench.editing import Place
from hydromesh.web.bench.state import Answer, Bench
from hydromesh.web.forms import widgets as w
from hydromesh.web.forms.form import Form, Memory
from hydromesh.web.forms.loads import show_loads
from hydromesh.web.forms.parameters import show_parameters
from hydromesh.web.forms.rules import show_rules
from hydromesh.web.forms.shapes import show_shapes
from hydromesh.web.forms.studies import show_studies
from hydromesh.web.forms.weights import show_weights

_TAB_OF_TABLE = {
    "parameters": "Parameters",
    **dict.fromkeys(("name", "water", "hull", "superstructure", "tank"), "Shapes"),
    **dict.fromkeys(("compartment", "deck", "opening"), "Shapes"),
    "mass": "Weights",
    **dict.fromkeys(("people", "wind", "condition"), "Loads"),
    **dict.fromkeys(("rules", "damage"), "Rules"),
}


def _show_text(form: Form) -> None:
    def edit(text: str) -> None:
        form.act(lambda: form.document.rewrite(text, "text"), rebuild=False)

    def follow(answer: Answer) -> None:
        fault.text = "\n".join(it.text for it in answer.faults)

    w.heading(form.document.path.name, "The design itself. Every form writes to this text.")
    fault = w.text("", "fault").props("role=alert")
    area = ui.textarea(value=form.document.text, on_change=lambda it: edit(it.value or ""))
    w.named(area.props(f"{w.FIELD} spellcheck=false wrap=off"), "Text of the design")
    area.classes("code whole-file")
    form.followers.append(follow)


FORMS: dict[str, Callable[[Form], None]] = {
    "Parameters": show_parameters,
    "Shapes": show_shapes,
    "Weights": show_weights,
    "Loads": show_loads,
    "Rules": show_rules,
    "Studies": show_studies,
    "File": _show_text,
}


_NEXT = {
    "Shapes": ("Weights", "weights"),
    "Weights": ("Loads", "people and wind"),
    "Loads": ("Rules", "rules"),
}


class Tabs:
    def __init__(
        self, bench: Bench, document: Document, memory: Memory, refresh: Callable[[], None]
    ) -> None:
        self._bench, self._document, self._memory, self._refresh = bench, document, memory, refresh
        self._form: Form | None = None
        self._built = ""
        self._answer: Answer | None = None
        self._strip = ui.tabs().props("dense no-caps align=justify breakpoint=0")
        with self._strip:
            self._tabs = {name: ui.tab(name) for name in FORMS}
        self._strip.on_value_change(lambda it: self._choose(it.value))
        self._panel = w.box("panel").props("role=tabpanel")

    def reveal(self, place: Place) -> None:
        """Show the fields of that key."""
        self._memory.opened.add(place[:2])
        self._built = ""
        self._choose(_TAB_OF_TABLE.get(str(place[0]), "File") if place else "File")

    def refresh(self) -> None:
        bench, document = self._bench, self._document
        has_parameters = bool(document.get("parameters"))
        if document.data is None:
            bench.tab = "File"
        elif not bench.tab or (bench.tab == "Parameters" and not has_parameters):
            bench.tab = "Parameters" if has_parameters else "Weights"
        self._tabs["Parameters"].set_visibility(has_parameters)
        if self._form is None or self._form.text != document.text or self._built != bench.tab:
            self._form = Form(bench, document, self._memory, self._refresh)
            if self._built != bench.tab and self._panel.client.has_socket_connection:
                ui.run_javascript("workbench.scrollUp()")
            self._built, self._answer = bench.tab, None
            with w.named(self._panel, bench.tab).clear():
                FORMS[bench.tab](self._form)
                if then := _NEXT.get(bench.tab):
                    go = w.button(f"Next: {then[1]}", partial(self._choose, then[0]))
                    go.props("flat icon-right=arrow_forward").classes("next")
        self._strip.value = bench.tab
        if (answer := bench.answer) is not self._answer and answer and not bench.is_stale:
            self._answer = answer
            self._form.show(answer)
        for tick in self._form.tickers:
            tick()

    def _choose(self, tab: str) -> None:
        if tab != self._built:
            self._bench.tab = tab
            self._refresh()
