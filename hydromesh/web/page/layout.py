"""One open page: which step it shows, its uploads, and the tick that keeps it up to date."""

import asyncio
import time
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from typing import Any

from nicegui import ui

from hydromesh.errors import InputError
from hydromesh.shown_units import by_default
from hydromesh.web.bench.document import Document
from hydromesh.web.bench.faults import words_for
from hydromesh.web.bench.folder import UPLOAD_BYTES
from hydromesh.web.bench.intake import design_among, keep, put_to_use
from hydromesh.web.bench.state import Bench
from hydromesh.web.forms import widgets as w
from hydromesh.web.forms.form import Memory
from hydromesh.web.forms.tabs import Tabs
from hydromesh.web.page.afloat import Afloat
from hydromesh.web.page.drawing_step import DrawingStep
from hydromesh.web.page.header import Header
from hydromesh.web.page.start import show_start
from hydromesh.web.page.verdict import VerdictPanel

_TOO_LARGE = (
    f"What is dropped may be {UPLOAD_BYTES // 10**6} MB at most. Copy a larger file into the "
    "folder, and open it from there."
)
_TICK = 0.05  # seconds
_FIRST_VERDICT = 4  # seconds that the page waits for it, before it opens without


async def show_page(bench: Bench) -> None:
    end = time.monotonic() + _FIRST_VERDICT
    while bench.document and bench.answer is None and time.monotonic() < end:
        await asyncio.sleep(_TICK)
    own = files("hydromesh.web.page")
    ui.add_head_html(f"<style>{(own / 'workbench.css').read_text('utf-8')}</style>")
    ui.add_head_html(f"<script type='module'>{(own / 'workbench.js').read_text('utf-8')}</script>")
    ui.colors(primary="#14568f", negative="#b3261e", positive="#1d6b33")
    ui.timer(_TICK, _Page(bench).refresh)


class _Page:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._step: object = None
        self._parts: list[Callable[[], None]] = []
        self._is_starting = self._is_refreshing = False
        self._header = Header(bench, self._attempt, partial(self._show_start, True))
        self._main = w.box().props("data-step")
        self._asking = ui.dialog()
        self._uploader = ui.upload(
            multiple=True,
            auto_upload=True,
            max_total_size=UPLOAD_BYTES,
            on_multi_upload=self._uploaded,
            on_rejected=partial(_refuse, _TOO_LARGE),
        ).classes("uploader")
        self._uploader.on("failed", partial(_refuse, "The file did not arrive. Drop it again."), [])
        # Otherwise the same file could not be dropped twice.
        self._uploader.on("finish", self._uploader.reset, [])
        self.refresh()

    def refresh(self) -> None:
        """Bring the page up to date with the bench. Setting a widget may call this again."""
        bench = self._bench
        bench.wake()
        if self._is_refreshing:
            return
        self._is_refreshing = True
        try:
            with self._main, by_default(bench.pose.design.output_units if bench.pose else "si"):
                self._show_step()
                for part in self._parts:
                    part()
        finally:
            self._is_refreshing = False

    def _show_step(self) -> None:
        bench = self._bench
        document = None if self._is_starting or bench.drawing_file else bench.document
        self._header.refresh(document is not None)
        if (step := document or ("layers" if bench.drawing_file else "start")) == self._step:
            return
        self._step, self._parts = step, []
        with self._main.clear().classes(replace="" if step == "start" else "columns"):
            if document:
                self._show_design(document)
            elif bench.drawing_file:
                self._parts = [DrawingStep(bench, self.refresh, self._leave).refresh]
            else:
                if bench.document:
                    back = f"Back to {bench.document.path.name}"
                    w.button(back, partial(self._show_start, False), "arrow_back").classes("back")
                show_start(bench, self._leave)

    def _show_design(self, document: Document) -> None:
        bench, memory = self._bench, Memory()
        with w.named(w.box("left", "section"), "Design"):
            tabs = Tabs(bench, document, memory, self.refresh)
        with w.named(w.box("middle", "section"), "Model"):
            afloat = Afloat(bench, self.refresh)
        with w.named(w.box("right", "section"), "Results"):
            verdict = VerdictPanel(bench, self.refresh, tabs.reveal)
        memory.mark = afloat.mark
        self._parts = [verdict.refresh, tabs.refresh, afloat.refresh]

    def _show_start(self, is_starting: bool) -> None:
        self._is_starting = is_starting
        self.refresh()

    def _attempt(self, change: Callable[[], Any]) -> bool:
        with self._main:
            try:
                change()
            except InputError as error:
                _refuse(words_for(error, self._bench.folder))
                return False
            finally:
                self.refresh()
        return True

    def _leave(self, change: Callable[[], Any], closes: bool = True) -> None:
        """Do what closes the design, but ask first if it has changes that are not saved."""
        document = self._bench.document

        def go(save: bool) -> None:
            self._asking.close()
            if not (save and document) or self._attempt(document.save):
                self._is_starting = False
                self._attempt(change)

        if not closes or document is None or document.is_saved:
            go(False)
            return
        with self._asking.clear(), ui.card().classes("sheet asking"):
            w.heading(f"{document.path.name} is not saved")
            with w.box("actions"):
                w.button("Save it first", partial(go, True), main=True)
                w.button("Discard it", partial(go, False))
                w.button("Cancel", self._asking.close)
        self._asking.open()

    async def _uploaded(self, event: Any) -> None:
        bench, uploads = self._bench, {it.name: await it.read() for it in event.files}

        def take() -> None:
            kept = keep(bench.folder, uploads)
            said = f"Kept in the folder: {', '.join(it.name for it in kept.values())}."
            ui.notify(said, position="bottom-right")
            self._leave(partial(put_to_use, bench, kept), design_among(bench, kept) is not None)

        self._attempt(take)


def _refuse(message: str) -> None:
    ui.notify(message, type="negative", multi_line=True, close_button=True, timeout=20)
