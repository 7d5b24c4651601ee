"""A sweep on this computer's cores."""

import os
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue

from streamcoil.sweep.plan import Case
from streamcoil.sweep.worker import Worker


def design_locally(cases: dict[Path, Case], workers: int | None) -> Generator[tuple[Path, str], None, None]:
    """Design each case into its folder, and yield the folders as they finish, each with its problem or ""."""
    count, threads = share_cores(usable_cores(), len(cases), workers)
    team = [Worker(threads) for _ in range(count)]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in team:
        idle.put(worker)

    def design(folder: Path) -> tuple[Path, str]:
        worker = idle.get()
        try:
            return folder, worker.design(cases[folder], folder)
        finally:
            idle.put(worker)

    pool = ThreadPoolExecutor(count)
    futures = [pool.submit(design, folder) for folder in cases]
    try:
        yield from (future.result() for future in as_completed(futures))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        while running := [future for future in futures if not future.done()]:
            for worker in team:
                worker.interrupt()
            wait(running, timeout=0.1)
        for worker in team:
            worker.close()


def share_cores(cores: int, designs: int, workers: int | None) -> tuple[int, int]:
    """The number of processes, and of threads in each."""
    count = min(workers or cores, designs)
    return count, max(1, cores // count)


def usable_cores() -> int:
    """Those that a batch system or a container leaves to this process."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, max(1, quota // period))
    return cores
