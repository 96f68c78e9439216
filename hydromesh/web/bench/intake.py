"""What becomes of a file that is dropped or chosen, and of a drawing once it is confirmed."""

from pathlib import Path

from hydromesh.errors import InputError
from hydromesh.web.bench import editing, folder
from hydromesh.web.bench.document import Document, require_confined
from hydromesh.web.bench.state import Bench

# The worst that the Ukrainian checks cover, so that a figure left as it is passes nothing.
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


def take_upload(bench: Bench, name: str, data: bytes) -> tuple[str, Path | None]:
    """Keep the file and put it to use. Gives what was done, and a design that is to be opened."""
    name, document = folder.plain_name(name), bench.document
    ending = Path(name).suffix.lower()
    if ending in folder.DESIGNS:
        require_confined(data, name, bench.folder)
    path = folder.store(bench.folder, name, data)
    kept = f"It is in the design's folder as {path.name}."
    places = [at for at, it in folder.named_files(document.data) if it == name] if document else []
    if document and places:
        document.set(*((place, path.name) for place in places))
        return f"The design now uses this file. {kept}", None
    if ending in folder.DESIGNS:
        return kept, path
    if document and ending in folder.TABLES and not _holds_offsets(path):
        if path not in document.files:
            document.add("mass", [{"table": path.name}])
        bench.tab = "Weights"
        return f"Its weights were added. {kept}", None
    if ending in folder.TABLES and not _holds_offsets(path):
        return f"{kept} Start a design, and then drop it again to add its weights.", None
    bench.open_drawing(path)
    return kept, None


def use_drawing(bench: Bench, is_new: bool) -> None:
    """Start a design from the drawing, or put it in place of the present design's hull."""
    drawing, preview, document = bench.drawing, bench.preview, bench.document
    if not (drawing and preview) or preview.choices != bench.choices:
        raise InputError("The drawing is still being read. Try again in a moment.")
    if preview.faults:
        raise InputError(preview.faults[0])
    entries = list(drawing.entries(preview))
    hull = [preview.shapes[it] for it, role in preview.choices.roles.items() if role == "hull"]
    if is_new or document is None:
        if not hull:
            raise InputError("Nothing floats. Say which layer is the hull.")
        decks = [it["over"] for table, it in entries if table == "deck"]
        corners = max(hull, key=lambda it: it[..., 2].max()).reshape(-1, 3)
        x, y, _ = (corners.min(axis=0) + corners.max(axis=0)) / 2
        floor = max([corners[:, 2].max(), *(it["z"] for it in decks)])
        path = folder.free_path(bench.folder, f"{drawing.path.stem}.toml")
        document = Document(path, editing.with_value(_NEW_DESIGN, ("name",), drawing.path.stem))
        document.set((("people", "at"), [round(float(it), 2) + 0.0 for it in (x, y, floor + 1)]))
    text = document.text
    for table in dict.fromkeys(table for table, _ in entries):
        new = [entry for it, entry in entries if it == table]
        earlier = list(enumerate(document.entries(table)))
        for index, entry in reversed(earlier):
            if table == "hull" or entry.get("name") in [it["name"] for it in new]:
                text = editing.with_value(text, (table, index), None)
        text = editing.with_entries(text, table, new)
    if document is bench.document:
        document.rewrite(text)
        bench.close_drawing()
    else:
        bench.open(Document(document.path, text))


def _holds_offsets(path: Path) -> bool:
    from hydromesh.readers.offsets.read import read_offsets
    from hydromesh.readers.weights.read import read_weights

    for reader in read_weights, read_offsets:
        try:
            reader(path)
        except InputError:
            continue
        return reader is read_offsets
    return False
