"""How the mesher's child process fails, with stand-ins for Mmg and for Windows."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

from streamcoil.geometry.meshing import process
from streamcoil.geometry.meshing.domain import mesh_domain
from streamcoil.geometry.meshing.process import MesherError, native_mesher
from streamcoil.geometry.surfaces import Ellipsoid

INNER = Ellipsoid(radii=np.full(3, 0.1))
OUTER = Ellipsoid(radii=np.full(3, 0.15))


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Makes children import the given source in place of a package."""
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    return lambda package, source: (tmp_path / f"{package}.py").write_text(source)


@pytest.fixture
def popen(monkeypatch):
    """Records the children that are started."""
    spy = Mock(wraps=subprocess.Popen)
    monkeypatch.setattr(subprocess, "Popen", spy)
    return spy


@pytest.fixture(autouse=True)
def nothing_kept():
    """So that each test starts a child."""
    process.MESHES.clear()


def remesh():
    vertices, triangles = INNER.triangulation()
    with native_mesher() as run:
        return run(
            "remesh",
            vertices=vertices,
            triangles=triangles,
            sizes=np.full(len(vertices), 0.05),
            corners=[],
            tolerance=0.01,
            smallest=0.01,
        )


@pytest.mark.parametrize(
    ("package", "source", "message"),
    [
        ("mmgpy", "import absent", "package mmgpy .*No module named 'absent'"),
        ("mmgpy", "raise OSError('no libmmg')", "package mmgpy .*OSError: no libmmg"),
        ("tetgen", "raise ImportError('old\\nlibc')", "package tetgen .*old\\s+libc"),
        ("numpy", "raise ImportError('numpy is broken')", "numpy is broken"),
    ],
)
def test_a_broken_package_is_named_and_tried_once(
    stand_in, popen, package, source, message
):
    stand_in(package, source)
    with pytest.raises(ImportError, match=f"cannot start the mesher: .*{message}"):
        mesh_domain(INNER, OUTER, refinement=0.5)
    assert popen.call_count == 1


def test_a_crash_is_reported_with_the_end_of_its_output(stand_in, popen):
    chatter = "os.write(1, b'chatter\\n' * 50_000)"
    stand_in("mmgpy", f"import os; {chatter}; os.write(2, b'bad \\xff'); os._exit(7)")
    with pytest.raises(MesherError, match=r"crashed \(exit status 7\)") as caught:
        mesh_domain(INNER, OUTER)

    message = str(caught.value)
    assert message.endswith("chatter\nbad \N{REPLACEMENT CHARACTER}")
    assert len(message) < 1000
    assert popen.call_count == 3  # a closer mesh of the surfaces may get through


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
def test_a_fatal_signal_is_named(stand_in):
    stand_in("mmgpy", "import signal; signal.raise_signal(signal.SIGKILL)")
    with pytest.raises(MesherError, match=r"crashed \(signal 9, Killed"):
        remesh()


def test_a_job_that_was_done_lately_starts_no_child(popen):
    first = remesh()
    first["vertices"][:] = 0
    assert remesh()["vertices"].any()
    assert popen.call_count == 1


def test_a_hang_is_reported_as_one(stand_in, monkeypatch):
    stand_in("mmgpy", "import time; time.sleep(60)")
    monkeypatch.setattr(process, "TIME_LIMIT", 0.3)
    with pytest.raises(MesherError, match=r"was stopped after 0\.3 s"):
        remesh()


@pytest.fixture
def dead_child(monkeypatch):
    """Stands for a child that has ended without a word."""
    child = Mock()
    child.stdout.read.return_value = b""
    child.wait.return_value = 3
    monkeypatch.setattr(subprocess, "Popen", Mock(return_value=child))
    return child


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL])
@pytest.mark.parametrize("method", ["write", "flush"])
def test_a_broken_pipe_does_not_hide_the_crash(dead_child, method, code):
    broken = OSError(code, os.strerror(code))
    getattr(dead_child.stdin, method).side_effect = broken
    dead_child.stdin.close.side_effect = broken
    with pytest.raises(MesherError, match=r"crashed \(exit status 3\)"):
        remesh()
    dead_child.stdout.close.assert_called_once()


def test_other_errors_of_the_pipe_are_not_swallowed(dead_child):
    dead_child.stdin.write.side_effect = OSError(errno.ENOMEM, "out of memory")
    with pytest.raises(OSError, match="out of memory"):
        remesh()


def test_the_folder_is_deleted_only_after_the_child_has_ended(dead_child):
    events = []
    with native_mesher() as run:
        with pytest.raises(MesherError):
            run("fill")
        folder = Path(subprocess.Popen.call_args.kwargs["cwd"])
        dead_child.kill.side_effect = lambda: events.append("kill")
        dead_child.wait.side_effect = lambda: events.append(("wait", folder.exists()))

    assert events == ["kill", ("wait", True)]
    assert not folder.exists()


def test_a_folder_that_is_still_in_use_does_not_lose_the_mesh(popen, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os, "rmdir", Mock(side_effect=PermissionError("in use")))
        mesh = remesh()

    assert len(mesh["triangles"])
    shutil.rmtree(popen.call_args.kwargs["cwd"])
