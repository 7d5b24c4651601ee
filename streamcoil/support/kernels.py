"""Compiling numerical kernels, and running them on all cores.

Kernels are serial and release the interpreter's lock; `in_parallel` shares their work
among ordinary threads. Numba's own `parallel=True` is not used, because one of its
threading layers hangs after a fork and another aborts when two threads call it.
"""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from itertools import pairwise
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from threadpoolctl import ThreadpoolController

from streamcoil.support.progress import Progress

Function = TypeVar("Function", bound=Callable[..., Any])

# Starting a thread takes about as long as this many steps of an inner loop.
LEAST_WORK_PER_THREAD = 200_000

# These let loops vectorise. "nnan" and "ninf" are left out on purpose: a point on the
# wire makes an infinity, which has to be seen to be dropped.
FAST_MATH = {"contract", "reassoc", "nsz", "arcp"}

COMPILING = "compiling numerical code; this takes a while, but later runs skip it"


def kernel(function: Function) -> Function:
    """Compile a function with numba when it is first called."""
    return _compiled(function)


def vectorised_kernel(function: Function) -> Function:
    """Like `kernel`, but sums may be reordered, and x / 0 is infinite."""
    # A kernel that calls this one gets a copy, whose sums are reordered once more.
    # Unless that copy is inlined, it is used only when loaded from the cache, and a
    # first run would round differently from all later ones.
    return _compiled(
        function, fastmath=FAST_MATH, error_model="numpy", forceinline=True
    )


def _compiled(function: Function, **options: Any) -> Function:
    try:
        compiled = numba.njit(function, nogil=True, cache=True, **options)
    except RuntimeError:
        # Neither the installation nor the home folder can be written to, so each
        # process has to compile for itself.
        compiled = numba.njit(function, nogil=True, **options)
    return cast(Function, compiled)


class _Announcer(event.Listener):
    def __init__(self, progress: Progress) -> None:
        self._unsaid = [progress]

    def on_start(self, _: event.Event) -> None:
        while self._unsaid:
            self._unsaid.pop()(COMPILING)

    def on_end(self, _: event.Event) -> None:
        pass


def announcing_compilation(progress: Progress) -> AbstractContextManager[object]:
    """Within it, `progress` is told once if any kernel has to be compiled."""
    return event.install_listener("numba:compile", _Announcer(progress))


def in_parallel(
    job: Callable[[slice], None], count: int, work_per_item: float, block: int = 1
) -> None:
    """Call `job` on slices that together cover `count` items, on several threads.

    No thread outlives the call, so the process may fork at any other time. The
    variable NUMBA_NUM_THREADS limits their number.

    Args:
        job: Does the items of one slice, and writes its results in place.
        count: The number of items.
        work_per_item: Roughly, the steps of an inner loop that one item takes.
        block: Every slice starts at a multiple of this. A kernel that works in
            blocks then rounds alike on any number of threads.
    """
    blocks = -(-count // block)
    worthwhile = int(count * work_per_item / LEAST_WORK_PER_THREAD)
    threads = min(numba.config.NUMBA_NUM_THREADS, blocks, worthwhile)  # type: ignore[attr-defined]
    if threads <= 1:
        job(slice(0, count))
        return

    bounds = [block * (blocks * k // threads) for k in range(threads)]
    ours, *others = (slice(*ends) for ends in pairwise([*bounds, count]))
    with ThreadPoolExecutor(len(others)) as pool:
        running = [pool.submit(job, share) for share in others]
        job(ours)
        for future in running:
            future.result()


class _BlasLimit:
    """Shares among threads the limit on BLAS, which is one setting for the process."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users: list[int] = []  # a thread's identity, once for each request
        self._limit: AbstractContextManager[Any] | None = None

        if hasattr(os, "register_at_fork"):  # Windows cannot fork
            # Holding the lock keeps a child from inheriting a half-made change.
            os.register_at_fork(
                before=self._lock.acquire,
                after_in_parent=self._lock.release,
                after_in_child=self._forget_other_threads,
            )

    def request(self, user: int) -> None:
        with self._lock:
            if self._limit is None:
                blas = ThreadpoolController().select(user_api="blas")
                self._limit = blas.limit(limits=1)
                # Once a thread has set a limit, threadpoolctl ignores all others until
                # that thread leaves a `with` block. Another may have to lift this
                # limit, so leave one that changes nothing.
                with blas.limit():
                    pass
            self._users.append(user)

    def withdraw(self, user: int) -> None:
        with self._lock:
            self._users.remove(user)
            self._lift_if_unused()

    def _forget_other_threads(self) -> None:
        """Only the thread that forked lives on in a child. No other will withdraw."""
        try:
            survivor = threading.get_ident()
            self._users = [user for user in self._users if user == survivor]
            self._lift_if_unused()
        finally:
            self._lock.release()

    def _lift_if_unused(self) -> None:
        if self._limit is not None and not self._users:
            with self._limit:  # leaving it restores the original number of threads
                self._limit = None


_BLAS_LIMIT = _BlasLimit()


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Keep BLAS on one thread, until the last thread that asked for that is done.

    BLAS is the library behind numpy's matrix products. Its idle threads spin, and slow
    the kernels by more than they gain. One thread also makes results repeat.
    """
    user = threading.get_ident()
    _BLAS_LIMIT.request(user)
    try:
        yield
    finally:
        _BLAS_LIMIT.withdraw(user)
