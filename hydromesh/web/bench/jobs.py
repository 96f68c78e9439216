"""A long calculation on a thread of its own, with progress, that can be cancelled."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hydromesh.analysis.damage_cases import Progress
from hydromesh.web.bench.faults import words_for


class Cancelled(Exception):
    """Raised inside a progress call, to end the calculation that made it."""


class Job:
    def __init__(
        self, title: str, question: object, work: Callable[[Progress], Any], folder: Path
    ) -> None:
        self.title, self.question = title, question
        self.share: float | None = None  # of the work that is done; None until it says
        self.result: Any = None
        self.error = ""
        self.is_running, self.is_cancelled = True, False
        threading.Thread(target=self._run, args=[work, folder], daemon=True).start()

    def cancel(self) -> None:
        self.is_cancelled = self.is_running

    def _progress(self, done: int, total: int) -> None:
        if self.is_cancelled:
            raise Cancelled
        self.share = done / total if total else None

    def _run(self, work: Callable[[Progress], Any], folder: Path) -> None:
        try:
            self.result = work(self._progress)
        except Cancelled:
            pass
        except Exception as error:
            self.error = words_for(error, folder)
        finally:
            self.is_running = False
