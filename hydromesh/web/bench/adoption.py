"""A confirmed drawing becomes a new design, or entries of the open one."""

from typing import Any

import numpy as np

from hydromesh.errors import InputError
from hydromesh.web.bench import editing, folder
from hydromesh.web.bench.choices import deck_layers, layers_of
from hydromesh.web.bench.document import Document
from hydromesh.web.bench.drawing import Drawing, Preview
from hydromesh.web.bench.layers import SHAPE_TABLES
from hydromesh.web.bench.state import Bench

# The worst that the Ukrainian checks cover, so that a figure left as it is errs on the safe side.
_NEW_DESIGN = """\
# x points forward, y to port, z up. A bare number is metres, tonnes, degrees, Pa, m/s or kg/m3.
format = 1
name = ""
water = "fresh"

[people]
count = 12

[wind]
model = "dbn"
region = 5

[damage]
min_freeboard = 0

[rules.ukraine]
area = 2
"""
_READING_KEYS = ("units", "axes", "mirror", "close", "extrude", "sections", "stations")

Entries = list[tuple[str, dict[str, Any]]]


def start_design(bench: Bench) -> None:
    drawing, preview = _confirmed(bench)
    entries, roles = list(drawing.entries(preview)), preview.choices.roles
    hull = [preview.shapes[it].reshape(-1, 3) for it, role in roles.items() if role == "hull"]
    if not hull:
        raise InputError("Nothing floats. Say which layer is the hull.")
    low, high = (pick(np.concatenate(hull), axis=0) for pick in (np.min, np.max))
    floor = preview.floor([it for it, role in roles.items() if role == "deck"])
    standing = [round(float(it), 2) + 0.0 for it in (*(low + high)[:2] / 2, floor + 1)]
    text = editing.with_value(_NEW_DESIGN, ("name",), drawing.path.stem)
    text = _with_all(editing.with_value(text, ("people", "at"), standing), entries, bench)
    bench.open(Document(folder.free_path(bench.folder, f"{drawing.path.stem}.toml"), text))


def revise_design(bench: Bench, document: Document) -> None:
    """Entries whose layers keep their part keep their other keys. Its hull replaces any other."""
    drawing, preview = _confirmed(bench)
    wanted, text = list(drawing.entries(preview)), document.editable()
    lacking = {(table, it.lower()) for table, new in wanted for it in new.get("layer", [""])}
    for table in (*SHAPE_TABLES, "mass"):
        offered = [new for it, new in wanted if table in (it, "mass") and "file" in new]
        for index, entry in reversed(list(enumerate(document.entries(table)))):
            if entry.get("file") != drawing.path.name:
                if table == "hull" and offered:
                    text = editing.with_value(text, (table, index), None)
                continue
            named = layers_of(entry) or [it.name for it in drawing.layers if not it.is_flat] or [""]
            sources = {it.lower(): new for new in offered for it in new.get("layer", [""])}
            kept = [it for it in named if it.lower() in sources]
            if not kept and table != "mass":
                text = editing.with_value(text, (table, index), None)
                continue
            source = sources[kept[0].lower()] if kept else drawing.frame(preview.choices)
            changes = {key: source.get(key) for key in _READING_KEYS if kept or key in source}
            changes |= {"layer": kept} if kept != named and table != "mass" else {}
            for key, value in changes.items():
                if entry.get(key) != value:
                    text = editing.with_value(text, (table, index, key), value)
            lacking -= {(table, it.lower()) for it in kept}
    text, added = _with_decks(text, wanted, drawing, document)
    for table, new in wanted:
        layers = [it for it in new.get("layer", [""]) if (table, it.lower()) in lacking]
        if layers and table != "deck":
            names = [it.get("name") for it in document.entries(table) if table == "hull"]
            name = layers[0] if layers[0] and new["name"] in names else new["name"]
            added.append((table, new | {"name": name} | ({"layer": layers} if layers[0] else {})))
    document.rewrite(_with_all(text, added, bench))
    bench.close_drawing()


def _with_decks(
    text: str, wanted: Entries, drawing: Drawing, document: Document
) -> tuple[str, Entries]:
    """Without the decks whose layers are decks no longer; and the decks that it still lacks."""
    file, before = drawing.path.name, drawing.first_choices(document.data or {}).roles
    offered = {deck_layers(it, file)[0]: it for table, it in wanted if table == "deck"}
    dropped = {it.lower() for it, role in before.items() if role == "deck"} - set(offered)
    lacking = dict(offered)
    for index, entry in reversed(list(enumerate(document.entries("deck")))):
        named, place = deck_layers(entry, file), ("deck", index, "over")
        if named and dropped.issuperset(named):
            text = editing.with_value(text, place[:2], None)
            continue
        changes: dict[str, Any] = {}
        if dropped.intersection(named):
            changes["layer"] = [it for it in layers_of(entry["over"]) if it.lower() not in dropped]
        for name in offered.keys() & named:
            changes |= {key: offered[name]["over"].get(key) for key in ("units", "axes")}
            lacking.pop(name, None)
        for key, value in changes.items():
            if entry["over"].get(key) != value:
                text = editing.with_value(text, (*place, key), value)
    return text, [("deck", it) for it in lacking.values()]


def _confirmed(bench: Bench) -> tuple[Drawing, Preview]:
    drawing, preview = bench.drawing, bench.preview
    if not (drawing and preview) or preview.choices != bench.choices:
        raise InputError("The drawing is still being read. Try again in a moment.")
    if preview.faults:
        raise InputError(preview.faults[0])
    return drawing, preview


def _with_all(text: str, entries: Entries, bench: Bench) -> str:
    """With the tables of weights that were dropped beside the drawing."""
    entries = [*entries, *(("mass", {"table": it}) for it in bench.waiting_tables)]
    bench.waiting_tables = []
    for table in dict.fromkeys(table for table, _ in entries):
        text = editing.with_entries(text, table, [new for it, new in entries if it == table])
    return text
