"""An executor on all cores."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

_MOST_WORKERS = 16


def cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return min(len(usable(0)) if usable else os.cpu_count() or 1, _MOST_WORKERS)


class _Processes(Executor):
    """Unlike `ProcessPoolExecutor` it can be stopped in the middle of a long job."""

    def __init__(self, method: str) -> None:
        # Ctrl-C reaches the workers too. It is for the parent to answer.
        deaf = signal.signal, (signal.SIGINT, signal.SIG_IGN)
        self._pool = multiprocessing.get_context(method).Pool(cores(), *deaf)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_running_or_notify_cancel()
        self._pool.apply_async(fn, args, kwargs, future.set_result, future.set_exception)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.terminate()


@contextmanager
def all_cores(may_spawn: bool = False) -> Iterator[Executor]:
    """Processes where they are safe to start, and else threads. What is under way ends with it.

    A fork is unsafe beside other threads, and a spawned process runs the caller's script again.
    """
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    pool: Executor = ThreadPoolExecutor(cores())
    if cores() > 1 and (can_fork or may_spawn) and not multiprocessing.current_process().daemon:
        pool = _Processes("fork" if can_fork else "spawn")
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
