"""Running a sweep in a folder, where each result is filed under its fingerprint."""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from streamcoil.spec import SetSpec, Spec, read_spec
from streamcoil.support.errors import InputError
from streamcoil.support.files import atomic_file
from streamcoil.support.messages import shown
from streamcoil.support.progress import Progress, silent
from streamcoil.sweep.cluster import check_scheduler, design_on_cluster
from streamcoil.sweep.local import design_locally
from streamcoil.sweep.plan import Case, plan
from streamcoil.sweep.table import FIGURES, Row, combined, figures_of, write_table
from streamcoil.sweep.worker import Finished

# What a sweep's folder holds.
TABLE = "sweep.csv"
PLOT = "tradeoff.png"
DESIGNS = "designs"
MARK = "sweep.json"
_STAMP = {"generator": "streamcoil sweep"}

# More than one computer has cores for, so that a larger number is a slip.
MOST_WORKERS = 1024
# Stated, so that the plot's size does not depend on the user's matplotlib settings.
PLOT_DPI = 100


def sweep(
    design: Spec | SetSpec | str | os.PathLike[str],
    vary: Mapping[str, Iterable[Any]],
    folder: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> list[Row]:
    """Design every combination of some values of a design's keys.

    A design that fails or crashes does not stop the others.

    Args:
        design: A design file, or a `Spec` or `SetSpec` with no Python functions in it.
        vary: For each key, the values to try, as in {"winding.turns": [20, 40]}. They
            are in SI, or have units as in a design file. Lists count from 1, as in
            "port[1].radius". Keys joined by commas change together, and each of their
            values is a list with one item for each key. In a set, a key changes in
            every coil, unless it is "stack" or begins as "coil[2].".
        folder: Gets sweep.csv, tradeoff.png and, under designs/, every result. Those
            that are already there are not designed again.
        workers: How many processes share the work; by default one for each core.
        scheduler: In place of `workers`, the address of a Dask scheduler, such as
            "tcp://127.0.0.1:8786".
        progress: Is given a line of text at the start, and as each design ends.

    Returns:
        A dictionary for each design, with the last key of `vary` changing fastest.

        - `design`: its number, from 1.
        - Each varied key: its value in SI.
        - `status`: "done" or "failed".
        - From its report, or None if it failed: `field_error`, `as_built_error`,
          `as_built_error_95`, `leakage`, `as_built_leakage`, `power_W`,
          `wire_length_m`, `current_A`, `voltage_V`, `resistance_ohm`, `inductance_H`,
          `mass_kg`, `turns`, `wire_diameter_m`, `weighted_error`,
          `efficiency_T_per_mn_per_A`, `linearity` and `bridges`. A figure that the
          report lacks is None too. A set has the sum of its coils' power, length
          and mass, and the largest of each other figure.
        - `folder`: the path of its result within `folder`, or None if it failed.
        - `message`: its warnings, or why it failed.

    Example:
        >>> from streamcoil.spec import Classical, Spec
        >>> pair = Spec(classical=Classical(kind="helmholtz", radius=0.1))
        >>> rows = sweep(pair, {"classical.current": ["500 mA"]}, "currents")
        >>> [(row["classical.current"], row["status"]) for row in rows]
        [(0.5, 'done')]
    """
    if isinstance(design, Spec | SetSpec):
        cases = plan(design, Path(), vary)
    else:
        cases = plan(read_spec(design), Path(design).parent, vary)
    _check_workers(workers, scheduler)
    say = progress or silent

    folder = Path(folder).absolute()
    _claim(folder)

    # Cases that are the same design have the same home, and are designed once.
    homes = {_home(case, folder): case for case in cases}
    outcomes = {home: _outcome(home, problem="") for home in homes}
    waiting = {
        home: case for home, case in homes.items() if outcomes[home]["status"] != "done"
    }
    _tabulate(cases, outcomes, folder)
    say(f"{len(waiting)} to design, {len(homes) - len(waiting)} already done")

    try:
        with closing(_design_all(waiting, workers, scheduler, say)) as finished:
            for count, (home, problem) in enumerate(finished, 1):
                outcome = _outcome(home, problem or "its result could not be read back")
                outcomes[home] = outcome
                say(f"{count} of {len(waiting)} {outcome['status']}: {waiting[home]}")
    finally:  # an interrupted sweep leaves its table up to date too
        rows = _tabulate(cases, outcomes, folder)

    _plot(rows, cases, folder / PLOT)
    return rows


def _check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None:
        if not (isinstance(workers, int) and 1 <= workers <= MOST_WORKERS):
            raise InputError(
                f"workers: expected a whole number from 1 to {MOST_WORKERS}, "
                f"got {shown(workers)}"
            )
        if scheduler is not None:
            raise InputError(
                "expected workers or a scheduler, whose cluster has its own, got both"
            )
    elif scheduler is not None:
        check_scheduler(scheduler)


def _claim(folder: Path) -> None:
    """Mark the folder as a sweep's, unless that would replace somebody else's file."""
    if not _is_ours(folder):
        for name in (MARK, TABLE, PLOT, DESIGNS):
            if os.path.lexists(folder / name):
                raise InputError(
                    f"{folder / name}: exists and is not part of a streamcoil sweep; "
                    "choose another folder"
                )

    try:
        with atomic_file(folder / MARK) as scratch:
            scratch.write_text(json.dumps(_STAMP) + "\n")
    except PermissionError:
        raise InputError(
            f"{folder}: expected a folder that can be written to"
        ) from None
    (folder / PLOT).unlink(missing_ok=True)  # it shows an earlier sweep


def _is_ours(folder: Path) -> bool:
    try:
        return json.loads((folder / MARK).read_bytes()) == _STAMP
    except (OSError, ValueError):
        return False


def _home(case: Case, folder: Path) -> Path:
    return folder / DESIGNS / case.fingerprint


def _design_all(
    cases: dict[Path, Case], workers: int | None, scheduler: str | None, say: Progress
) -> Finished:
    if not cases:
        return
    if scheduler:
        yield from design_on_cluster(cases, scheduler, say)
    else:
        yield from design_locally(cases, workers)


def _outcome(home: Path, problem: str) -> Row:
    """The end of a design's row: its status, figures, folder and message.

    A result that does not open is cleared away. The design has then failed with
    `problem` or, if there is none, is still pending.
    """
    # Imported late, so that a faulty request is refused before numba loads.
    from streamcoil.coil import CoilSet, load
    from streamcoil.storage.folder import OUR_FILES

    with suppress(InputError):
        made = load(home)
        coils = made.values() if isinstance(made, CoilSet) else [made]
        return {
            "status": "done",
            **combined([figures_of(coil.report) for coil in coils]),
            "folder": f"{DESIGNS}/{home.name}",
            "message": " ".join(made.report["warnings"]),
        }

    for name in OUR_FILES:
        with suppress(OSError):
            (home / name).unlink()
    return {
        "status": "failed" if problem else "pending",
        **dict.fromkeys(FIGURES),
        "folder": None,
        "message": problem,
    }


def _tabulate(cases: list[Case], outcomes: dict[Path, Row], folder: Path) -> list[Row]:
    """Write the table, and return its rows."""
    rows = []
    for number, case in enumerate(cases, 1):
        outcome = outcomes[_home(case, folder)]
        rows.append({"design": number, **case.values, **outcome})
    write_table(rows, folder / TABLE)
    return rows


def _plot(rows: list[Row], cases: list[Case], path: Path) -> None:
    from streamcoil.view.tradeoff import tradeoff_figure

    done = [row for row in rows if row["status"] == "done"]
    if not done:
        return

    labels = [cases[row["design"] - 1].labels for row in done]
    figure = tradeoff_figure(done, labels)
    with atomic_file(path) as scratch:
        figure.savefig(scratch, dpi=PLOT_DPI)
