"""An executor on all cores."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from queue import Empty, SimpleQueue
from typing import Any

from hydromesh.errors import HydromeshError

_MOST_WORKERS = 16
_PACKED_AHEAD = 8  # jobs


def cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return min(len(usable(0)) if usable else os.cpu_count() or 1, _MOST_WORKERS)


class _Processes(Executor):
    """Each worker has a pipe to a thread of ours, and the end of that pipe tells of its death.

    `ProcessPoolExecutor` cannot be stopped in the middle of a job, and hangs under Wine.
    `multiprocessing.Pool` waits for ever for a worker that was killed.
    """

    def __init__(self) -> None:
        self._jobs: SimpleQueue[tuple[Future[Any], Callable[[], bytes]] | None] = SimpleQueue()
        self._workers: list[BaseProcess] = []
        self._threads: list[threading.Thread] = []

    def start(self, method: str) -> None:
        context: Any = multiprocessing.get_context(method)
        pipes: list[Connection] = []
        for _ in range(cores()):
            ours, theirs = context.Pipe()
            pipes.append(ours)
            inherited = pipes if method == "fork" else []
            worker = context.Process(target=_work, args=(theirs, inherited), daemon=True)
            with theirs:
                worker.start()
            self._workers.append(worker)
        for pipe in pipes:  # only now, as a fork is unsafe beside a thread
            thread = threading.Thread(target=self._feed, args=(pipe,), daemon=True)
            thread.start()
            self._threads.append(thread)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        packed: Callable[[], bytes] = partial(pickle.dumps, partial(fn, *args, **kwargs))
        # Packed now, since the caller may go on to fill the caches of what it sent. The tail of
        # a long queue is packed in its turn, or each job would hold a copy of the design.
        if self._jobs.qsize() < _PACKED_AHEAD:
            packed = partial(bytes, packed())
        self._jobs.put((future, packed))
        return future

    def _feed(self, pipe: Connection) -> None:
        with pipe:
            for future, packed in iter(self._jobs.get, None):
                if future.set_running_or_notify_cancel():
                    try:
                        future.set_result(_ask(pipe, packed()))
                    except Exception as error:
                        future.set_exception(error)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for worker in self._workers:
            worker.kill()
        with suppress(Empty):
            while job := self._jobs.get_nowait():
                job[0].cancel()
        for _ in self._threads:
            self._jobs.put(None)
        for thread in self._threads:
            thread.join()
        for worker in self._workers:
            worker.join()


def _ask(pipe: Connection, job: bytes) -> Any:
    try:
        pipe.send_bytes(job)
        answer = pipe.recv_bytes()
    except (EOFError, OSError):
        # The job is not tried again here: what killed the worker could kill the caller too.
        raise HydromeshError(
            "a worker process was stopped before it gave its result, most likely by the system "
            "for lack of memory. Close other programs or use a coarser mesh, and run it again."
        ) from None
    result, error = pickle.loads(answer)
    if error:
        raise error
    return result


def _work(pipe: Connection, inherited: list[Connection]) -> None:
    """A worker's life. It ends when the parent's end of the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to answer
    for parents_end in inherited:
        parents_end.close()
    with suppress(EOFError, OSError):
        while True:
            job = pipe.recv_bytes()
            try:
                answer = pickle.dumps((pickle.loads(job)(), None))
            except Exception as error:
                error.add_note(traceback.format_exc())  # a pickle keeps no trace
                answer = pickle.dumps((None, error))
            pipe.send_bytes(answer)


@contextmanager
def all_cores(may_spawn: bool = False) -> Iterator[Executor]:
    """Processes where they are safe to start, and else threads. What is under way ends with it.

    A fork is unsafe beside other threads, and a spawned process runs the caller's script again.
    """
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    may_start = (can_fork or may_spawn) and not multiprocessing.current_process().daemon
    pool = _Processes() if cores() > 1 and may_start else ThreadPoolExecutor(cores())
    try:
        if isinstance(pool, _Processes):
            pool.start("fork" if can_fork else "spawn")
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
