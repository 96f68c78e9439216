"""The ways in: a dropped drawing, a template, or a file in the folder."""

from collections.abc import Callable
from functools import partial

from nicegui import ui

from hydromesh.design.template.templates import TEMPLATES, template_text
from hydromesh.web.bench import folder
from hydromesh.web.bench.document import Document
from hydromesh.web.bench.state import Bench
from hydromesh.web.forms import widgets as w

_ABOUT = {
    "drums": ("Raft on drums", "A deck on two rows of plastic drums"),
    "tubes": ("Houseboat on tubes", "Steel tubes with bulkheads"),
    "boxes": ("House on boxes", "A grid of box floats"),
    "caisson": ("Concrete caisson", "A house on one hollow hull"),
}


def show_start(bench: Bench, leave: Callable[..., None]) -> None:
    """`leave` does what would close the present design, once the user agrees."""

    def from_template(name: str) -> None:
        bench.open(Document(folder.free_path(bench.folder, f"{name}.toml"), template_text(name)))
        bench.waiting_tables = []

    def from_file(name: str) -> None:
        path = folder.inside(bench.folder, name)
        if path.suffix.lower() in folder.DESIGNS:
            bench.open(Document(path))
        else:
            bench.open_drawing(path)

    with w.box("start"):
        with w.box("drop-zone"):
            ui.icon("upload_file")
            w.text("Drop a drawing here, and see it float", tag="h1")
            w.text("DWG, DXF, STL, OBJ, PLY, STEP or IGES; or a design in TOML", "hint")
            w.pick_files("Choose a file", "folder_open", main=True)
        w.heading("Or start from a template")
        with w.box("cards"):
            for name in TEMPLATES:
                title, about = _ABOUT.get(name, (name, ""))
                with w.box("card", "button").on(
                    "click", partial(leave, partial(from_template, name))
                ):
                    w.text(title, "strong", "span")
                    w.text(about, "hint", "span")
        w.heading("Or open a file in this folder", str(bench.folder))
        with w.box("actions"):
            designs, shapes = (
                folder.listed(bench.folder, it) for it in (folder.DESIGNS, folder.SHAPES)
            )
            for name in [*designs, *shapes]:
                icon = "description" if name in designs else "view_in_ar"
                w.button(name, partial(leave, partial(from_file, name), name in designs), icon)
            if not (designs or shapes):
                w.text("It holds no design or drawing yet. What you drop is kept here.", "hint")
