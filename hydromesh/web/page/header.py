"""The bar at the top: the file, undo, save, the downloads, and a change made outside."""

import asyncio
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from nicegui import ui

import hydromesh as hm
from hydromesh.web.bench.document import Document
from hydromesh.web.bench.jobs import Job
from hydromesh.web.bench.state import Bench
from hydromesh.web.forms import widgets as w

_DOWNLOADS = {
    "PDF report": (".pdf", "en"),
    "PDF report in Ukrainian": (".pdf", "uk"),
    "HTML report": (".html", "en"),
    "HTML report in Ukrainian": (".html", "uk"),
    "DXF of the sections and the curve": (".dxf", "en"),
}


class Header:
    def __init__(
        self, bench: Bench, attempt: Callable[[Callable[[], None]], bool], start: Callable[[], None]
    ) -> None:
        """`attempt` makes a change and says if it is refused; `start` shows the ways in."""
        self._bench, self._attempt = bench, attempt
        with w.box("bar", "header"):
            w.text("hydromesh", "brand")
            with w.box("file"):
                self._name, self._state = w.text("", "strong", "span"), w.text("", "state", "span")
            with w.box("actions") as self._actions:
                w.button("Open", start, "folder_open").props("flat")
                self._undo = w.button("Undo", self._doing(Document.undo), "undo").props("flat")
                w.button("Save", self._doing(Document.save), "save").classes("save")
                self._download = w.button("Download", None, "download", main=True)
                with self._download, ui.menu():
                    w.text("The design is saved first.", "hint menu-note")
                    for label, kind in _DOWNLOADS.items():
                        ui.menu_item(label, partial(self._export, *kind))
        with w.box("conflict").props("role=alert") as self._conflict:
            w.text("The design was changed outside, where you have changed it too. Keep which?")
            w.button("Load the file's version", self._doing(Document.reload))
            w.button("Save mine as a copy", self._doing(Document.save_as_copy))

    def refresh(self, is_shown: bool) -> None:
        document = self._bench.document if is_shown else None
        self._actions.set_visibility(document is not None)
        self._conflict.set_visibility(bool(document and document.conflict))
        self._name.text = document.path.name if document else ""
        self._state.text = "" if not document else "saved" if document.is_saved else "not saved"
        self._undo.set_enabled(bool(document and document.can_undo))

    def _doing(self, action: Callable[[Document], None]) -> Callable[[], bool]:
        return lambda: bool(it := self._bench.document) and self._attempt(partial(action, it))  # type: ignore[arg-type]

    async def _export(self, ending: str, lang: str) -> None:
        if (document := self._bench.document) is None or not self._doing(Document.save)():
            return
        work = partial(_exported, document.path, ending, lang)
        job = Job("Download", None, lambda progress: work(), self._bench.folder)
        self._download.props("loading")
        while job.is_running:
            await asyncio.sleep(0.1)
        self._download.props(remove="loading")
        if job.error:
            ui.notify(job.error, type="negative", multi_line=True, close_button=True, timeout=0)
        else:
            ui.download.content(
                job.result, f"{document.path.stem}{'-stability' * (ending == '.dxf')}{ending}"
            )


def _exported(path: Path, ending: str, lang: str) -> bytes:
    """From the file as it is saved, so that it is what `hydromesh check` would write."""
    verdict = hm.check(hm.read_design(path))
    with tempfile.TemporaryDirectory() as scratch:
        target = Path(scratch, f"result{ending}")
        if ending == ".dxf":
            hm.write_dxf(verdict, target)
        else:
            hm.write_report(verdict, target, lang=lang)
        return target.read_bytes()
