"""Kernels work from threads, from forked processes and in a read-only installation.

Such faults hang or abort the interpreter, so most tests run in a process of their own.
"""

import multiprocessing
import os
import pickle
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from textwrap import dedent

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose

import streamcoil
from streamcoil.support.kernels import announcing_compilation, in_parallel

import designs
from measures import directions

TIME_LIMIT = 600  # in s: enough to compile every kernel on a busy machine
PACKAGE = Path(streamcoil.__file__).parent
TWO_THREADS = {"NUMBA_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"}

needs_fork = pytest.mark.skipif(
    sys.platform != "linux", reason="only on Linux is forking safe"
)


def run_python(script, folder, package=PACKAGE, **variables):
    """What a script prints. It can import `designs`; a variable of None is unset."""
    paths = [package.parent, Path(designs.__file__).parent]
    variables["PYTHONPATH"] = os.pathsep.join(map(str, paths))
    environment = os.environ | variables
    finished = subprocess.run(
        [sys.executable, "-c", dedent(script)],
        cwd=folder,
        env={key: str(value) for key, value in environment.items() if value},
        capture_output=True,
        text=True,
        timeout=TIME_LIMIT,
    )
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


@pytest.mark.parametrize("count", [0, 1, 64, 65, 1000])
@pytest.mark.parametrize("threads", [1, 2, 7])
def test_the_slices_cover_every_item_once(count, threads, monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
    running_before = threading.active_count()
    shares = []
    in_parallel(shares.append, count, work_per_item=1e9, block=64)

    items = [item for share in shares for item in range(count)[share]]
    assert sorted(items) == list(range(count))
    assert all(share.start % 64 == 0 for share in shares)
    assert len(shares) == np.clip(np.ceil(count / 64), 1, threads)
    assert threading.active_count() <= running_before


def test_a_little_work_starts_no_thread(monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 2)
    shares = []
    in_parallel(shares.append, 100, work_per_item=1)
    assert shares == [slice(0, 100)]


def test_an_error_in_another_thread_reaches_the_caller(monkeypatch):
    def job(share):
        if share.start > 0:
            raise ZeroDivisionError

    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 2)
    with pytest.raises(ZeroDivisionError):
        in_parallel(job, 100, work_per_item=1e9)


@pytest.mark.slow
@needs_fork
@pytest.mark.parametrize("layer", ["omp", "workqueue"])
def test_fields_are_equal_in_threads_and_in_a_forked_pool(
    layer, sphere_coil, shielded_coil, tmp_path
):
    coils = pickle.dumps([sphere_coil, shielded_coil])
    (tmp_path / "coils.pickle").write_bytes(coils)
    script = """
        import multiprocessing, pathlib, pickle
        from concurrent.futures import ThreadPoolExecutor
        import numpy as np

        coils = pickle.loads(pathlib.Path("coils.pickle").read_bytes())
        points = np.random.default_rng(0).uniform(-0.05, 0.05, (2000, 3))

        def fields(_):
            return np.array([coil.field(points) for coil in coils])

        with ThreadPoolExecutor(3) as threads:
            found = list(threads.map(fields, range(6)))
        expected = fields(0)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            found += pool.map_async(fields, range(2)).get(timeout=120)
        print(sum(np.array_equal(each, expected) for each in found))
    """
    printed = run_python(script, tmp_path, NUMBA_THREADING_LAYER=layer, **TWO_THREADS)
    assert printed.strip() == "8"


@pytest.mark.slow
def test_designs_are_identical_on_one_thread_on_two_and_side_by_side(tmp_path):
    script = """
        import hashlib, json, os
        from concurrent.futures import ThreadPoolExecutor
        from designs import SPHERES, design

        def fingerprint(tables):
            coil = design(tables, turns=6, tune=True, goal=2e-3, wire_diameter="0.5 mm")
            report = json.dumps(coil.report, sort_keys=True).encode()
            return hashlib.sha256(coil.wire.points.tobytes() + report).hexdigest()

        tube = {"surface": [{"shape": "tube", "radius": 0.1, "length": 0.3}]}
        with ThreadPoolExecutor(int(os.environ["AT_ONCE"])) as threads:
            print(*threads.map(fingerprint, [SPHERES, tube]))
    """
    one_thread = dict.fromkeys(TWO_THREADS, "1")
    expected = run_python(script, tmp_path, AT_ONCE=1, **one_thread)
    assert len(set(expected.split())) == 2
    assert run_python(script, tmp_path, AT_ONCE=1, **TWO_THREADS) == expected

    for layer in ("omp", "workqueue"):
        variables = TWO_THREADS | {"NUMBA_THREADING_LAYER": layer}
        assert run_python(script, tmp_path, AT_ONCE=2, **variables) == expected


@pytest.mark.slow
def test_a_fresh_kernel_rounds_as_a_cached_one_does(tmp_path):
    script = """
        import numpy as np, streamcoil
        line, points = np.random.default_rng(0).normal(size=(2, 200, 3))
        print(streamcoil.biot_savart(line, points).tolist())
    """
    cache = tmp_path / "cache"
    fresh = run_python(script, tmp_path, NUMBA_CACHE_DIR=cache)
    assert list(cache.rglob("*.nbc"))
    assert run_python(script, tmp_path, NUMBA_CACHE_DIR=cache) == fresh


@pytest.mark.slow
def test_a_used_coil_can_be_sent_to_a_worker_process(
    sphere_coil, shielded_coil, plates_coil, helmholtz_coil
):
    points = 0.03 * directions(20)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        for coil in (sphere_coil, shielded_coil, plates_coil, helmholtz_coil):
            expected = coil.field(points)
            job = pool.apply_async(streamcoil.Coil.field, (coil, points))
            rounding = 1e-12 * abs(expected).max()
            assert_allclose(job.get(TIME_LIMIT), expected, rtol=0, atol=rounding)


# Begins a script: BLAS has two threads, and `User` keeps a limit in another thread.
BLAS_SCRIPT = """
        import os, signal, threading
        from contextlib import nullcontext, suppress
        import numpy
        from threadpoolctl import threadpool_info, threadpool_limits
        from streamcoil.support.kernels import single_threaded_blas

        def show():
            print(threadpool_info()[0]["num_threads"], flush=True)

        class User:
            def __init__(self):
                self.steps = threading.Barrier(2)
                threading.Thread(target=self.run, daemon=True).start()
                self.steps.wait()

            def run(self):
                with single_threaded_blas():
                    self.steps.wait()
                    self.steps.wait()
                self.steps.wait()
                threading.Event().wait()  # it lives on, as the threads of a pool do

            def leave(self):
                self.steps.wait()
                self.steps.wait()

        # The main thread must not set this, or threadpoolctl would obey no other.
        setter = threading.Thread(target=threadpool_limits, args=(2, "blas"))
        setter.start()
        setter.join()
"""


@pytest.mark.skipif(sys.platform == "darwin", reason="Apple's BLAS cannot be limited")
def test_blas_stays_limited_until_the_last_of_overlapping_users_is_done(tmp_path):
    script = """
        for _ in range(2):
            with single_threaded_blas():
                late = User()
            show()
            late.leave()
            show()

        alone = User()
        show()
        alone.leave()
        show()

        with suppress(ZeroDivisionError), single_threaded_blas():
            show()
            raise ZeroDivisionError
        show()
    """
    assert run_python(BLAS_SCRIPT + script, tmp_path).split() == ["1", "2"] * 4


@needs_fork
def test_a_forked_child_keeps_only_its_own_limit_on_blas(tmp_path):
    script = """
        other = User()
        for own_limit in (nullcontext, single_threaded_blas):
            with own_limit():
                child = os.fork()
                if child == 0:
                    signal.alarm(60)
                    show()
            if child == 0:
                show()
                with single_threaded_blas():
                    show()
                show()
                os._exit(0)
            os.waitpid(child, 0)

        show()
        other.leave()
        show()
    """
    counts = "".join(run_python(BLAS_SCRIPT + script, tmp_path).split())
    assert counts[:4] == "2212"  # a child that was forked outside the limit
    assert counts[4:8] == "1212"  # one that was forked inside it
    assert counts[8:] == "12"  # the parent


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="its caches do not follow HOME")
def test_a_read_only_installation_with_no_home_designs_and_saves(tmp_path):
    # Permissions do not stop root. But nobody can make a folder where a file is.
    package = tmp_path / "installed" / "streamcoil"
    shutil.copytree(PACKAGE, package, ignore=shutil.ignore_patterns("__pycache__"))
    for folder in {path.parent for path in package.rglob("*.py")}:
        (folder / "__pycache__").touch()
    (tmp_path / "file").touch()
    home = tmp_path / "file" / "home"

    script = """
        import streamcoil
        from streamcoil.spec import Classical, Spec

        pair = Classical(kind="helmholtz", radius="10 cm", turns=4, current=1)
        streamcoil.design(Spec(classical=pair)).save("result")
        print(streamcoil.__file__)
        print(streamcoil.load("result").field([0, 0, 0])[2])
    """
    variables = {
        "HOME": home,
        "XDG_CACHE_HOME": home / ".cache",
        "XDG_CONFIG_HOME": home / ".config",
        "XDG_DATA_HOME": home / ".local",
        "NUMBA_CACHE_DIR": None,
        "MPLCONFIGDIR": None,
    }
    imported, field = run_python(script, tmp_path, package, **variables).splitlines()

    assert Path(imported).parent == package
    assert not list(tmp_path.rglob("*.nbc"))
    assert float(field) == pytest.approx(0.8**1.5 * 4e-7 * np.pi * 4 / 0.1, rel=1e-3)
    saved = {path.name for path in (tmp_path / "result").iterdir()}
    assert {"wire.csv", "report.html", "winding.png"} <= saved


def test_compiling_is_announced_once_and_only_when_it_happens():
    doubled = numba.njit(lambda x: 2 * x)
    said = []
    for value in (1, 1.5, 1):
        with announcing_compilation(said.append):
            doubled(value)
            doubled(np.array([value]))
        said.append("|")
    assert [each.split()[0] for each in said] == [
        "compiling",
        "|",
        "compiling",
        "|",
        "|",
    ]
