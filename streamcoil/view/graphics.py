"""Finding out whether VTK can draw here. Without a GL library it crashes, so a child process tries first."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

WINDOW_VARIABLE = "VTK_DEFAULT_OPENGL_WINDOW"
WITHOUT_DISPLAY = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")
PATIENCE = 120  # s
_INSTEAD = "Open report.html in the result folder instead: it needs only a browser."
_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(True)
window.AddRenderer(vtkRenderer())
window.Render()
if "OpenGL version string" in window.ReportCapabilities():
    print(window.GetClassName())
"""


class NoGraphicsError(OSError):
    """The machine cannot show the 3-D view."""


@contextmanager
def graphics(on_screen: bool) -> Iterator[None]:
    """Inside, VTK makes the kind of window that was found to work, and does not complain about the others."""
    kind = _window_kind(os.environ.get("DISPLAY"))
    if on_screen and kind in WITHOUT_DISPLAY:
        raise NoGraphicsError(f"there is no display to open a window on, but a screenshot works without. {_INSTEAD}")
    chosen = WINDOW_VARIABLE not in os.environ and kind in WITHOUT_DISPLAY
    if chosen:
        os.environ[WINDOW_VARIABLE] = kind
    try:
        yield
    finally:
        if chosen:
            del os.environ[WINDOW_VARIABLE]


@cache
def _window_kind(display: str | None) -> str:
    """The class of VTK's window. Only success is remembered, and for one display."""
    with tempfile.TemporaryDirectory() as scratch:  # a crash may leave a core file
        try:
            command = [sys.executable, "-c", _PROBE]
            probe = subprocess.run(command, capture_output=True, text=True, cwd=scratch, timeout=PATIENCE, check=False)
        except subprocess.TimeoutExpired:
            raise NoGraphicsError(f"OpenGL did not start within {PATIENCE} s. {_INSTEAD}") from None
    if probe.returncode or not probe.stdout.split():
        raise NoGraphicsError(
            "the 3-D view needs an OpenGL library, and none works here "
            f"(on Debian or Ubuntu, install libosmesa6). {_INSTEAD}"
        )
    return probe.stdout.split()[-1]
