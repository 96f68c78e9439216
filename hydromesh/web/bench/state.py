"""The one state behind every open page, and the thread that keeps its results up to date."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import hydromesh as hm
from hydromesh.errors import InputError, behind
from hydromesh.geometry.repair.open_mesh import OpenMeshError
from hydromesh.web.bench import folder
from hydromesh.web.bench.choices import Choices
from hydromesh.web.bench.document import Document
from hydromesh.web.bench.drawing import Drawing, Preview
from hydromesh.web.bench.faults import Fault, locate, words_for
from hydromesh.web.bench.jobs import Cancelled, Job
from hydromesh.web.bench.poses import Look, Pose, find_pose

_QUIET = 0.2  # seconds with no change before a check starts, so that a slider moves the model
_NO_WEIGHTS = "It has no weights yet. Add them on the Weights tab, the hull's own included."


@dataclass(frozen=True, eq=False)
class Question:
    """The design as it stands at one moment. A result answers one question, and no later one."""

    document: Document
    path: Path
    text: str
    data: dict[str, Any]
    fault: str
    stamps: tuple[object, ...]  # of the files that it names
    asked_at: float = field(default_factory=time.monotonic)


@dataclass(frozen=True, eq=False)
class Answer:
    question: Question
    design: hm.Design | None = None
    verdict: hm.Verdict | None = None
    scopes: hm.RuleSets | None = None
    faults: tuple[Fault, ...] = ()
    refused: OpenMeshError | None = None


class Bench:
    """The page's thread sets what is asked; the worker sets only the frozen results."""

    def __init__(self, within: Path) -> None:
        self.folder = within
        self.document: Document | None = None
        self.look, self.tab = Look(), ""
        self.job: Job | None = None
        self.drawing_file: tuple[Path, object] | None = None  # with its stamp
        self.chosen: Choices | None = None
        self.waiting_tables: list[str] = []  # of weights, dropped before there was a design
        self._question: Question | None = None

        self.answer: Answer | None = None
        self.judged: Answer | None = None  # the last that has a verdict
        self.pose: Pose | None = None
        self.drawing: Drawing | None = None
        self.preview: Preview | None = None
        self.drawing_fault = ""
        self._built: tuple[Question, hm.Design] | None = None
        self._posed: object = None
        self._read: object = None
        self._wake = threading.Event()

    @classmethod
    def at(cls, path: Path) -> Self:
        """On a design, a drawing or a folder."""
        if not path.exists():
            raise InputError(f"{path}: file not found. Give a design, a drawing or a folder.")
        path = path.absolute()
        bench = cls(path if path.is_dir() else path.parent)
        if path.suffix.lower() in folder.DESIGNS and not path.is_dir():
            bench.open(Document(path))
        elif not path.is_dir():
            bench.open_drawing(path)
        return bench

    @property
    def question(self) -> Question | None:
        document, asked = self.document, self._question
        if document is None:
            return None
        if asked is None or (asked.document, asked.path, asked.text) != (
            document,
            document.path,
            document.text,
        ):
            return self._ask(document)
        return asked

    @property
    def is_stale(self) -> bool:
        return self.answer is None or self.answer.question is not self.question

    @property
    def is_pose_stale(self) -> bool:
        built = self._built
        return not (self.pose and built and built == (self.question, self.pose.design))

    @property
    def choices(self) -> Choices | None:
        if self.drawing is None:
            return None
        first = self.drawing.first_choices((self.document and self.document.data) or {})
        # The file may have gained or lost layers since the user chose.
        if (chosen := self.chosen) is None:
            return first
        return replace(chosen, roles={k: chosen.roles.get(k, it) for k, it in first.roles.items()})

    def open(self, document: Document) -> None:
        self.cancel_job()
        self.document, self.look, self.tab, self.job = document, Look(), "", None
        self.answer = self.judged = self.pose = None
        self.close_drawing()

    def open_drawing(self, path: Path) -> None:
        self.close_drawing()
        self.drawing_file = path, folder.stamp(path)

    def close_drawing(self) -> None:
        self.drawing_file = self.drawing = self.preview = self.chosen = None
        self.drawing_fault = ""

    def run(self, title: str, work: Callable[..., Any]) -> None:
        """Start a study of the design as it stands. `work` takes it and `progress`."""
        asked, built = self.question, self._built
        if built is None or built[0] is not asked:
            raise InputError("The design cannot be read as it stands, or is still being read.")
        self.cancel_job()
        self.job = Job(title, asked, lambda it: work(built[1], progress=it), self.folder)

    def cancel_job(self) -> None:
        if self.job:
            self.job.cancel()

    def follow_disk(self) -> None:
        if document := self.document:
            document.follow_disk()
            if (asked := self.question) and asked.stamps != _stamps(document):
                self._ask(document)
        if self.drawing_file and (now := folder.stamp(self.drawing_file[0])):
            self.drawing_file = self.drawing_file[0], now
        self.wake()

    def start(self) -> None:
        threading.Thread(target=self._work, daemon=True).start()
        self.wake()

    def wake(self) -> None:
        """Say that something may have changed."""
        _ = self.question
        self._wake.set()

    def step(self, quiet: float = 0) -> bool:
        """Do the next piece of work, the quickest first. False when there is none."""
        asked, look = self._question, self.look
        if (file := self.drawing_file) is not None:
            return self._step_drawing(file)
        if asked is None or asked.document is not self.document:
            return False
        is_answered = self.answer is not None and self.answer.question is asked
        try:
            if not is_answered and (self._built is None or self._built[0] is not asked):
                self._built = asked, self._build(asked)
            elif self._built and self._built[0] is asked and self._posed != self._wanted(look):
                self._posed = self._wanted(look)
                design, verdict = self._built[1], self.judged.verdict if self.judged else None
                with hm.output_units(design.output_units):
                    pose = find_pose(design, verdict, look)
                self.pose = pose if asked.document is self.document else None
            elif not is_answered and time.monotonic() < asked.asked_at + quiet:
                time.sleep(0.02)
            elif self._built and not is_answered:
                self._publish(self._judge(*self._built))
            else:
                return False
        except Cancelled:
            pass
        except Exception as error:
            refused = behind(error, OpenMeshError)
            faults = locate(words_for(error, self.folder), asked.data)
            built = self._built[1] if self._built and self._built[0] is asked else None
            hole = refused if isinstance(refused, OpenMeshError) else None
            self._publish(Answer(asked, built, faults=faults, refused=hole))
        return True

    def _wanted(self, look: Look) -> object:
        return self._built, self.judged, look

    def _ask(self, it: Document) -> Question:
        self._question = Question(it, it.path, it.text, it.data or {}, it.fault, _stamps(it))
        return self._question

    def _build(self, asked: Question) -> hm.Design:
        if asked.fault:
            raise InputError(asked.fault)
        # As a file is read: it must state its format, and it has its file's name unless it says.
        data = {"format": None, "name": asked.path.stem, **asked.data}
        return hm.make_design(data, self.folder)

    def _judge(self, asked: Question, design: hm.Design) -> Answer:
        def progress(done: int, total: int) -> None:
            if self._question is not asked:
                raise Cancelled

        if not design.masses:
            return Answer(asked, design, faults=(Fault(_NO_WEIGHTS, _NO_WEIGHTS),))
        verdict, scopes = hm.check(design, progress=progress), None
        with suppress(hm.HydromeshError):
            scopes = hm.rule_sets(design)
        return Answer(asked, design, verdict, scopes)

    def _publish(self, answer: Answer) -> None:
        if answer.question.document is self.document:
            self.judged = answer if answer.verdict else self.judged
            self.answer = answer

    def _step_drawing(self, file: tuple[Path, object]) -> bool:
        drawing, choices = self.drawing, self.choices
        try:
            if self._read != file or not (drawing or self.drawing_fault):
                self._read, drawing = file, Drawing(file[0])
                if self.drawing_file == file:
                    self.drawing, self.preview, self.drawing_fault = drawing, None, ""
            elif drawing and choices and (not self.preview or self.preview.choices != choices):
                preview = drawing.preview(choices)
                if self.drawing is drawing:
                    self.preview = preview
            else:
                return False
        except Exception as error:
            self._read, self.drawing, self.preview = file, None, None
            self.drawing_fault = words_for(error, self.folder)
        return True

    def _work(self) -> None:
        while self._wake.wait():
            self._wake.clear()
            while self.step(_QUIET):
                pass


def _stamps(document: Document) -> tuple[object, ...]:
    return tuple(folder.stamp(it) for it in dict.fromkeys(document.files))
