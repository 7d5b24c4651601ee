"""Showing the 3-D view in a window or a notebook, or saving it."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from PIL import Image
from PIL.PngImagePlugin import PngInfo

from streamcoil.model.result import Result
from streamcoil.support.errors import InputError
from streamcoil.support.files import atomic_file
from streamcoil.view.choices import Choices, layer_names
from streamcoil.view.graphics import graphics
from streamcoil.view.scene import Scene
from streamcoil.view.style import SET_LAYERS

# A screenshot names this as its software, near the start of the file. That is how an
# earlier one, which may be replaced, is told from a picture of the user's own.
SOFTWARE = "streamcoil view"
HEADER_BYTES = 1024

# Makes a window, given whether it is off the screen and whether it is in a notebook.
Opener = Callable[[bool, bool], Any]


def plot(
    result: Result,
    layers: Iterable[str] | None,
    cutaway: bool,
    slice_axis: str | None,
    slice_at: float | str | None,
    screenshot: str | os.PathLike[str] | None,
) -> None:
    """Show a result in 3-D, or save a picture. `Coil.plot` explains the arguments."""
    scene = Scene(result)
    choices = Choices.read(scene, layers, cutaway, slice_axis, slice_at)

    def opened(off_screen: bool, notebook: bool) -> Any:
        from streamcoil.view.window import open_window  # pyvista is slow to load

        return open_window(scene, choices, off_screen, notebook)

    _present(opened, screenshot)


def plot_set(
    coils: Mapping[str, Result],
    layers: Iterable[str] | None,
    cutaway: bool,
    screenshot: str | os.PathLike[str] | None,
) -> None:
    """As `plot`, for several coils by name."""
    scenes = {name: Scene(coil) for name, coil in coils.items()}
    shown = list(SET_LAYERS if layers is None else layer_names(layers))
    if lacking := [name for name in shown if name not in SET_LAYERS]:
        raise InputError(
            f"layers: a set has only wire and region; for {lacking[0]}, view one coil"
        )

    def opened(off_screen: bool, notebook: bool) -> Any:
        from streamcoil.view.set_window import SetWindow
        from streamcoil.view.window import new_plotter

        return SetWindow(scenes, shown, cutaway, new_plotter(off_screen, notebook))

    _present(opened, screenshot)


def _present(opened: Opener, screenshot: str | os.PathLike[str] | None) -> None:
    if screenshot is None:
        _show(opened)
    else:
        _check_destination(Path(screenshot))
        with atomic_file(screenshot) as path:
            _save(opened, path)


def _check_destination(path: Path) -> None:
    if path.suffix.lower() != ".png":
        raise InputError(
            f"{path}: expected a name that ends in .png for the screenshot"
        )
    if not path.is_file():
        return

    with path.open("rb") as file:
        header = file.read(HEADER_BYTES)
    stamp = f"Software\0{SOFTWARE}".encode()
    if header and stamp not in header:
        raise InputError(
            f"{path}: exists and is not a screenshot of ours; "
            "remove it or choose another name"
        )


def _save(opened: Opener, path: Path) -> None:
    stamp = PngInfo()
    stamp.add_text("Software", SOFTWARE)

    with graphics(on_screen=False):
        plotter = opened(True, False).plotter
        try:
            plotter.enable_anti_aliasing("ssaa")
            image = Image.fromarray(plotter.screenshot())
            image.save(path, pnginfo=stamp)
        finally:
            plotter.close()


def _show(opened: Opener) -> None:
    notebook = _in_notebook()
    with graphics(on_screen=not notebook):
        window = opened(notebook, notebook)
        if notebook and find_spec("trame") is None:
            print(
                "This is a still picture. "
                'For one that turns: pip install "pyvista[jupyter]"'
            )
            window.plotter.show(jupyter_backend="static")
        else:
            window.add_controls()
            # In a notebook the switches work only if the kernel draws, as a server.
            window.plotter.show(jupyter_backend="server" if notebook else None)


def _in_notebook() -> bool:
    if "IPython" not in sys.modules:
        return False
    return hasattr(sys.modules["IPython"].get_ipython(), "kernel")
