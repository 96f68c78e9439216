"""Run a command, and turn whatever happens into plain words and an exit status."""

import atexit
import gc
import os
import traceback
from collections.abc import Sequence

from hydromesh.cli.streams import BAD_INPUT, DONE, FAILED, INTERRUPTED, say
from hydromesh.errors import HydromeshError, NotAfloatError, behind

TRACE_VARIABLE = "HYDROMESH_TRACEBACK"


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status of `hydromesh` with these arguments, by default those of the process."""
    if arguments is None:
        # The process is ours, and would spend a tenth of a short run on collecting no garbage.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        # Our matrices are too small to repay the threads that NumPy would start as it loads.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        status = _run(arguments)
    except KeyboardInterrupt:
        status = INTERRUPTED
    except Exception as error:
        # A library that is stopped while it loads raises an error of its own.
        status = INTERRUPTED if behind(error, KeyboardInterrupt) else _explain(error)
    if status == INTERRUPTED:
        say("Interrupted.")
    return status


def _run(arguments: Sequence[str] | None) -> int:
    # Imported here, so that Ctrl-C or a broken installation is caught while it loads.
    from typer.main import get_command

    from hydromesh.cli.app import make_app

    try:
        get_command(make_app()).main(arguments, prog_name="hydromesh", windows_expand_args=False)
    except SystemExit as stop:
        # Typer exits with 1 on these two, which here would say that the design fails.
        if fault := behind(stop, EOFError):
            raise fault from None
        return DONE if behind(stop, BrokenPipeError) else int(stop.code or DONE)
    return DONE


def _explain(error: Exception) -> int:
    if os.environ.get(TRACE_VARIABLE):
        for line in "".join(traceback.format_exception(error)).splitlines():
            say(line)
    if isinstance(error, NotAfloatError):
        say(str(error))
        return FAILED
    if isinstance(error, HydromeshError):
        say(str(error), label="Error")
    elif isinstance(error, MemoryError):
        say("there is not enough memory. Use a coarser mesh or shorter lists.", label="Error")
    else:
        say(
            f"a fault in hydromesh stopped the run ({type(error).__name__}: {str(error)[:300]}). "
            f"Please report it, with the trace that {TRACE_VARIABLE}=1 shows.",
            label="Error",
        )
    return BAD_INPUT
