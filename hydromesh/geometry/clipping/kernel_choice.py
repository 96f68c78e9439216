"""Choose between NumPy and the compiled kernel."""

import os
import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

import numpy as np

from hydromesh.errors import InputError

_COMPILED = "hydromesh.geometry.clipping.numba_kernel"
# Planes × √triangles that take NumPy somewhat longer than Numba takes to start.
_REPAYS_NUMBA = 1_000_000


@cache
def _has_numba() -> bool:
    return find_spec("numba") is not None


def compiled_kernel(work: float = 0) -> ModuleType | None:
    """The Numba kernel if it is asked for, has started already, or is repaid by so much work."""
    name = os.environ.get("HYDROMESH_KERNEL", "").strip().lower()
    if name not in ("", "numpy", "numba"):
        raise InputError(f"HYDROMESH_KERNEL is {name!r}. Set it to numpy or numba, or unset it.")
    repays = _COMPILED in sys.modules or (work > _REPAYS_NUMBA and _has_numba())
    if name == "numpy" or not (name or repays):
        return None
    try:
        return import_module(_COMPILED)
    except ImportError as error:
        if not name:
            return None
        raise InputError(
            f"HYDROMESH_KERNEL is numba, but Numba does not load ({error}). "
            "Install hydromesh with its extra 'fast'."
        ) from error


def keep_memory() -> None:
    """Before much cutting in NumPy, which it makes a quarter quicker.

    Freeing one large block teaches glibc to keep the memory of our many temporary arrays, and
    not to fetch it from the system again for each.
    """
    np.empty(1 << 24, dtype=np.uint8)
