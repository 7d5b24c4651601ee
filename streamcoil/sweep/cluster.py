"""A sweep on a Dask cluster, whose workers need not see this computer's files."""

import tempfile
from contextlib import closing
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from streamcoil.support.errors import InputError
from streamcoil.support.files import atomic_file
from streamcoil.support.messages import shown
from streamcoil.support.progress import Progress
from streamcoil.sweep.plan import Case
from streamcoil.sweep.worker import Finished, Worker

# Long enough for a busy scheduler, and short enough to wait out a mistyped address.
CONNECTION_SECONDS = 10

# The contents of a result's files, by their names.
Files = dict[str, bytes]


def check_scheduler(address: str) -> None:
    """Refuse an address with no host or port, or a Python that has no Dask."""
    if not _has_host_and_port(address):
        raise InputError(
            "scheduler: expected an address such as tcp://127.0.0.1:8786, "
            f"got {shown(address)}"
        )
    if find_spec("distributed") is None:
        raise InputError(
            'scheduler: a cluster needs Dask; pip install "streamcoil[dask]"'
        )


def design_on_cluster(cases: dict[Path, Case], address: str, say: Progress) -> Finished:
    """Design each case on the cluster at `address`, and save it here in its folder."""
    from distributed import as_completed

    with _connect(address) as client:
        threads = sum(client.nthreads().values())
        if threads:
            say(f"{address} runs {threads} designs at a time")
        else:
            say(f"waiting for workers to join {address}")

        folders = _submit(client, cases)
        for future in as_completed(list(folders), loop=client.loop):
            folder = folders.pop(future)
            problem, files = _collect(future)
            _save(files, folder)
            yield folder, problem


def _has_host_and_port(address: object) -> bool:
    if not isinstance(address, str):
        return False
    host, _, port = address.rpartition(":")
    return bool(host.strip()) and port[-1:].isdigit()


def _connect(address: str) -> Any:
    from distributed import Client

    try:
        return Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"scheduler: expected a Dask scheduler at {shown(address)}, got: {error}"
        ) from None


def _submit(client: Any, cases: dict[Path, Case]) -> dict[Any, Path]:
    """Send every design, and return the folder for each of their futures."""
    # Sent as tasks, the files go once to the scheduler, and outlive any worker.
    contents = {}
    for file in {file for case in cases.values() for file in case.files}:
        contents[file] = client.submit(bytes, Path(file).read_bytes(), pure=False)

    release = version("streamcoil")
    folders = {}
    for folder, case in cases.items():
        inputs = [contents[file] for file in case.files]
        future = client.submit(_design, case, release, *inputs, pure=False)
        folders[future] = folder
    return folders


def _collect(future: Any) -> tuple[str, Files]:
    try:
        return future.result()
    except Exception as error:  # a lost worker or scheduler
        return f"the cluster failed with {type(error).__name__}: {error}", {}
    finally:
        future.release()


def _design(case: Case, release: str, *contents: bytes) -> tuple[str, Files]:
    """On the cluster: the design's problem or "", and the files of its result."""
    installed = version("streamcoil")
    if installed != release:
        return f"expected streamcoil {release} on the cluster, got {installed}", {}

    # Dask gives each task one core.
    with tempfile.TemporaryDirectory() as scratch, closing(Worker(threads=1)) as worker:
        copies = _write_copies(case.files, contents, Path(scratch))
        folder = Path(scratch, "result")
        problem = worker.design(case, folder, copies)
        if problem:
            return problem, {}
        paths = [path for path in folder.rglob("*") if path.is_file()]
        return "", {
            path.relative_to(folder).as_posix(): path.read_bytes() for path in paths
        }


def _write_copies(
    files: tuple[str, ...], contents: tuple[bytes, ...], scratch: Path
) -> dict[str, str]:
    """The path of each file's copy. It keeps its name, which tells its format."""
    copies = {}
    for number, (file, content) in enumerate(zip(files, contents, strict=True)):
        copy = scratch / str(number) / Path(file).name
        copy.parent.mkdir()
        copy.write_bytes(content)
        copies[file] = str(copy)
    return copies


def _save(files: Files, folder: Path) -> None:
    # Imported late, so that a faulty request is refused before numba loads.
    from streamcoil.sets import storing
    from streamcoil.storage.folder import OUR_FILES

    # A report is the last of its files, and marks them as whole.
    coils = {name.split("/")[0] for name in files if "/" in name}
    names = [
        f"{coil}/{name}" for coil in coils if coil.strip(".") for name in OUR_FILES
    ]
    for name in [*names, *OUR_FILES, storing.REPORT]:
        if name in files:
            with atomic_file(folder / name) as scratch:
                scratch.write_bytes(files[name])
