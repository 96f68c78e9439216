"""The form for the rule sets, each with its scope, and for damage."""

from functools import partial
from typing import Any

import hydromesh as hm
from hydromesh.rules.codes.listing import RuleKey, RuleSetRow
from hydromesh.shown_units import shown
from hydromesh.web.bench.state import Answer
from hydromesh.web.forms import widgets as w
from hydromesh.web.forms.form import Form, shown_value
from hydromesh.web.forms.loads import table_switch

_AREAS: dict[Any, str] = {
    **{2: "2: waves to 2 m", 3: "3: waves to 1.2 m", 4: "4: waves to 0.6 m"},
    **{5: "5: waves to 0.3 m", "": "by a least freeboard"},
}
# Any other key is labelled with its own name.
_LABELS = {
    "min_freeboard": "Least freeboard, m",
    "flooding_angle": "Flooding angle, °",
    "max_tilt": "Most tilt at rest, °",
    "directions": "Bearings, °",
    "wave_height": "Wave height, m",
    "highest_floor": "Highest floor, m",
    "handover": "Handover condition",
    "keel_area": "Keel area, m²",
    "speed": "Speed, m/s",
    "consequence_class": "Class",
    "weather": "Weather criterion",
}


def show_rules(form: Form) -> None:
    w.heading("Rules", "Tick each set that the design must meet.")
    rows = sorted(hm.rule_sets().rows, key=lambda it: form.document.get("rules", it.name) is None)
    order = form.memory.typed.setdefault("rules", [it.name for it in rows])
    with form.group("damage", classes="topic"):
        is_there = table_switch(form, "Damage", {"min_freeboard": 0}, "damage")
        w.text("It must float with each compartment holed in turn; with none, each float.", "hint")
        if is_there:
            with form.group():
                form.number("Least freeboard holed, m", "damage", "min_freeboard", empty="0")
                form.switch("Adjacent pairs too", "damage", "pairs")
    for row in sorted(rows, key=lambda it: order.index(it.name)):
        _rule_set(form, row)
    own = [shown_value(it.get("name")) for it in form.document.entries("criterion")]
    own += [shown_value(form.document.get("rule_files"))]
    if any(own):
        w.heading("Your own criteria", f"{', '.join(filter(None, own))}. They are on the File tab.")


def _rule_set(form: Form, row: RuleSetRow) -> None:
    start: dict[str, Any] = {it.name: "" for it in row.keys if it.required}
    start |= {"area": 2} if row.name == "ukraine" else {}
    with form.group("rules", row.name, classes="topic"):
        is_chosen = table_switch(form, row.title, start, "rules", row.name)
        w.text(row.scope, "hint")
        outside = w.text("", "outside" if is_chosen else "hint")
        if is_chosen:
            with form.group(classes="fields wrapping"):
                for key in row.keys:
                    _field(form, row.name, key)
    form.followers.append(partial(_show_scope, outside, row.name))


def _show_scope(label: Any, name: str, answer: Answer) -> None:
    rows = answer.scopes.rows if answer.scopes else ()
    reasons = [shown(text) for it in rows if it.name == name for text in it.out_of_scope]
    label.text = f"This design is out of its scope: {' '.join(reasons)}" if reasons else ""


def _field(form: Form, name: str, key: RuleKey) -> None:
    place = "rules", name, key.name
    label = _LABELS.get(key.name, key.name.replace("_", " ").capitalize())
    if place == ("rules", "ukraine", "area"):
        form.choice("Navigation area", _AREAS, *place).classes("wide")
    elif key.choices:
        unset = {"": "choose" if key.required else f"default: {key.default}"}
        form.choice(label, unset | {it: it for it in key.choices}, *place)
    elif isinstance(key.default, bool):
        form.switch(label, *place, default=key.default)
    elif key.name == "directions":
        form.listing(label, *place, numbers=True).props('placeholder="by the rules"')
    elif key.name == "handover":
        form.words(label, *place)
    else:
        form.number(label, *place, empty=shown_value(key.default))
