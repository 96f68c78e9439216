"""The files that a design names: finding them, reading them and keeping their notes."""

import hashlib
import os
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

from hydromesh.design.build.reading_notes import ReadingNotes
from hydromesh.design.items import InputFile
from hydromesh.design.schema.fields import Spec
from hydromesh.design.schema.shapes import FILE_OPTIONS
from hydromesh.errors import InputError
from hydromesh.readers.reading import Parsed

Loaded = TypeVar("Loaded")

_READINGS_KEPT = 32
_LARGEST_KEPT = 20_000_000  # bytes of file


@lru_cache(maxsize=_READINGS_KEPT)
def _kept(file: InputFile, loader: str, options: str) -> list[Any]:
    """The place for one reading of a file with just that content. It is empty at first."""
    return []


def fingerprint(path: Path) -> InputFile:
    try:
        with path.open("rb") as file:
            return InputFile(path, hashlib.file_digest(file, "sha256").hexdigest())
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror}).") from None


class Files:
    """What is gathered while one design is built."""

    def __init__(self, folder: Path, shapes: dict[object, Any]) -> None:
        """`shapes` keeps what is read, for another build of the same design."""
        self.folder = folder
        self.notes: list[str] = []
        self.readings = ReadingNotes()
        self.paths: list[Path] = []
        self._loaded = shapes
        self._parsed: Parsed = {}
        self.fingerprint = cache(fingerprint)

    def find(self, name: str) -> Path:
        """A path relative to the design file. One written on Windows works anywhere."""
        for path in self.folder / name, self.folder / name.replace("\\", "/"):
            if os.path.isfile(path):
                if path not in self.paths:
                    self.paths.append(path)
                return path
        advice = "Check the name; a path counts from the folder of the design file."
        if PureWindowsPath(name).drive:
            advice = "Put the file beside the design file and give only its name."
        raise InputError(f"{name}: file not found. {advice}")

    def load(self, loader: Callable[..., Loaded], name: str, spec: Spec) -> Loaded:
        """Read geometry with the options in `spec`, short of `move`, which the caller applies."""
        from hydromesh.readers.options import ShapeOptions

        path = self.find(name)
        # The readers doubt the place of some files, unless they know that it was stated.
        move = (0, 0, 0) if getattr(spec, "move", None) else None
        options = ShapeOptions(**{key: it for key, it in spec if key in FILE_OPTIONS}, move=move)
        key = loader.__name__, path, repr(options)
        if key not in self._loaded:
            self._loaded[key] = self._read(loader, path, options)
        self.readings.chose(name, options.layer, options.handle)
        return self._loaded[key]

    def _read(self, loader: Callable[..., Loaded], path: Path, options: Any) -> Loaded:
        """A drawing that has not changed is not read again in the same process."""
        file, is_small = self.fingerprint(path), path.stat().st_size <= _LARGEST_KEPT
        kept = _kept(file, loader.__name__, repr(options)) if is_small else []
        if kept:
            return kept[0]
        loaded = loader(path, options, parsed=self._parsed)
        if is_small and fingerprint(path) == file:  # AutoCAD may have saved it meanwhile
            kept.append(loaded)
        return loaded
