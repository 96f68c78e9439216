"""An executor on all cores."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

_MOST_WORKERS = 16


def cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return min(len(usable(0)) if usable else os.cpu_count() or 1, _MOST_WORKERS)


@contextmanager
def all_cores(may_spawn: bool = False) -> Iterator[Executor]:
    """Processes where they are safe to start, and else threads.

    A fork is unsafe beside other threads, and a spawned process runs the caller's script again.
    """
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    pool: Executor = ThreadPoolExecutor(cores())
    if cores() > 1 and (can_fork or may_spawn) and not multiprocessing.current_process().daemon:
        context = multiprocessing.get_context("fork" if can_fork else "spawn")
        # Ctrl-C reaches the workers too. It is for the parent to answer.
        pool = ProcessPoolExecutor(cores(), context, signal.signal, (signal.SIGINT, signal.SIG_IGN))
        pool.submit(int)  # forks now, before a progress bar starts its thread
    try:
        yield pool
    finally:
        # Nobody waits for what is still under way, nor for a worker that is still starting.
        workers = list((getattr(pool, "_processes", None) or {}).values())
        is_busy = bool(getattr(pool, "_pending_work_items", None))
        pool.shutdown(wait=False, cancel_futures=True)
        time.sleep(0.1 * is_busy)  # to drop what was cancelled, before it finds its workers gone
        for worker in workers:
            worker.terminate()
        for worker in workers:
            worker.join()
