"""The errors that the package raises on purpose."""

import os
from pathlib import Path
from typing import Any


class HydromeshError(Exception):
    """Base of them all. The message is written for the user."""


class InputError(HydromeshError, ValueError):
    """Bad input. The message gives the file, the place, the cause and what to do."""


class ConvergenceError(HydromeshError):
    """A solve did not converge, so there is no number to give."""


class NotAfloatError(HydromeshError):
    """The design has no floating position to report."""


class SinksError(NotAfloatError):
    """The mass exceeds all the buoyancy there is."""


class CapsizesError(NotAfloatError):
    """There is no stable position within 90° of upright."""


def require_type(value: object, kind: Any, function: str, wanted: str) -> None:
    """Refuse an argument of another type. `wanted` says in words what the function takes."""
    if not isinstance(value, kind):
        raise InputError(f"{function} takes {wanted}, but was given a {type(value).__name__}.")


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{path!r:.80} is not the path of a file. Give it as text or as a Path.")
    return Path(path)
