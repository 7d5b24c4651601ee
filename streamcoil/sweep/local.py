"""A sweep on this computer's cores."""

from concurrent.futures import Future, ThreadPoolExecutor, as_completed, wait
from pathlib import Path
from queue import SimpleQueue

from streamcoil.support.processes import usable_cores
from streamcoil.sweep.plan import Case
from streamcoil.sweep.worker import Finished, Worker

# A worker may start its process just after an interrupt, so interrupts are repeated.
INTERRUPT_SECONDS = 0.1


def design_locally(cases: dict[Path, Case], workers: int | None) -> Finished:
    """Design each case into its folder, in `workers` processes or one for each core.

    Closing the generator ends the designs that are still in hand.
    """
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

    # The pool's threads do no work themselves: each waits for a worker's process.
    pool = ThreadPoolExecutor(count)
    futures = [pool.submit(design, folder) for folder in cases]
    try:
        for future in as_completed(futures):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        _stop(team, futures)


def share_cores(cores: int, designs: int, workers: int | None) -> tuple[int, int]:
    """The number of processes, and of threads in each."""
    count = min(workers or cores, designs)
    return count, max(1, cores // count)


def _stop(team: list[Worker], futures: list[Future]) -> None:
    while running := [future for future in futures if not future.done()]:
        for worker in team:
            worker.interrupt()
        wait(running, timeout=INTERRUPT_SECONDS)

    for worker in team:
        worker.close()
