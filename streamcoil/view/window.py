"""The 3-D view in a pyvista plotter, with its switches."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import pyvista as pv

from streamcoil.view import layers, style
from streamcoil.view.choices import Choices
from streamcoil.view.scene import Scene
from streamcoil.view.survey import Survey

SIZE = (1200, 900)
FIELD_OF_VIEW = 20  # degrees
ROW, BOX = 28, 20  # pixels between switches, and across one
CUT_LAYERS = ("wire", "arrows", "surfaces")
BARS = {"surfaces": "stream function (A)\n", "slice": "field error\n"}


class Window:
    """A plotter and what it now shows. A layer is computed when it is first shown."""

    def __init__(self, scene: Scene, choices: Choices, plotter: Any) -> None:
        self.scene, self.survey, self.plotter = scene, Survey(scene.result), plotter
        self.shown, self.cutaway = set(choices.layers), choices.cutaway
        self.slice_axis, self.slice_at = choices.slice_axis, choices.slice_at
        self.actors: dict[str, list[Any]] = {}
        plotter.set_background("white")
        for name in choices.layers:
            self.switch(name, True)
        self._add_legend()
        plotter.add_axes(color=style.INK, viewport=(0.86, 0, 1, 0.17))
        self._aim()

    def switch(self, name: str, on: bool) -> None:
        (self.shown.add if on else self.shown.discard)(name)
        if on and name not in self.actors:
            self.actors[name] = [self._add(mesh, options) for mesh, options in self._drawing(name)]
        for actor in self.actors.get(name, ()):
            actor.visibility = on
        if BARS.get(name) in self.plotter.scalar_bars:
            self.plotter.scalar_bars[BARS[name]].SetVisibility(on)

    def set_cutaway(self, on: bool) -> None:
        self.cutaway = on
        self._redraw(CUT_LAYERS)

    def move_slice(self, axis: int, at: float) -> None:
        self.slice_axis, self.slice_at = axis, at
        self._redraw(["slice"])

    def add_controls(self) -> None:
        """A box for each layer that this coil has, and a slider and three buttons for the slice."""
        result = self.scene.result
        absent = {"surfaces": not self.scene.shells, "poles": not len(result.poles), "ports": not result.layout.ports}
        switches: list[tuple[str, bool, Callable[[bool], None]]] = [
            (name, name in self.shown, partial(self.switch, name)) for name in style.LAYERS if not absent.get(name)
        ]
        switches += [("cut-away", self.cutaway, self.set_cutaway)] if self.scene.opens else []
        for row, (label, on, action) in enumerate(reversed(switches)):
            self._add_box(label, (12, 12 + ROW * row), on, action)
        self.slider = self.plotter.add_slider_widget(
            lambda millimetres: self.move_slice(self.slice_axis, millimetres / 1e3),
            1e3 * self.survey.region_bounds[:, self.slice_axis],
            value=1e3 * self.slice_at,
            pointa=(0.36, 0.03),
            pointb=(0.64, 0.03),
            color=style.FIELD_LINE,
            fmt="slice at %.3g mm",
            slider_width=0.02,
            tube_width=0.004,
        )
        self.slider.GetRepresentation().SetLabelHeight(0.02)
        self.axis_boxes = [
            self._add_box(name, (200 + 52 * axis, 12), axis == self.slice_axis, partial(self._turn_slice, axis))
            for axis, name in enumerate("xyz")
        ]

    def _turn_slice(self, axis: int, _: bool) -> None:
        for other, box in enumerate(self.axis_boxes):
            box.GetRepresentation().SetState(other == axis)
        slider, (low, high) = self.slider.GetRepresentation(), 1e3 * self.survey.region_bounds[:, axis]
        slider.SetMinimumValue(low)
        slider.SetMaximumValue(high)
        slider.SetValue(1e3 * self.scene.centre[axis])
        self.move_slice(axis, self.scene.centre[axis])

    def _add_box(self, label: str, corner: tuple[int, int], on: bool, action: Callable[[bool], None]) -> Any:
        self.plotter.add_text(label, position=(corner[0] + BOX + 6, corner[1]), font_size=8, color=style.INK)
        colours = {"color_on": style.PART_COLOURS["return"], "color_off": "white", "background_color": style.EDGE}
        return self.plotter.add_checkbox_button_widget(
            action, value=on, position=corner, size=BOX, border_size=2, **colours
        )

    def _drawing(self, name: str) -> layers.Drawing:
        if name == "slice":
            return layers.error_slice(self.survey, self.slice_axis, self.slice_at)
        return layers.BUILDERS[name](self.scene, self.cutaway)

    def _add(self, mesh: Any, options: dict[str, Any]) -> Any:
        return self.plotter.add_mesh(mesh, reset_camera=False, render=False, **options)

    def _redraw(self, names: Iterable[str]) -> None:
        for name in names:
            for actor in self.actors.pop(name, ()):
                self.plotter.remove_actor(actor, reset_camera=False, render=False)
            self.switch(name, name in self.shown)

    def _add_legend(self) -> None:
        for row, part in enumerate(self.scene.parts):
            place = (0.015, 0.84 - 0.036 * row)
            self.plotter.add_text(part, position=place, font_size=10, color=style.PART_COLOURS[part], viewport=True)

    def _aim(self) -> None:
        """Stand as close as leaves the whole coil in view, between the legends."""
        axes, seen = self.scene.camera, self.scene.outline @ self.scene.camera.T
        middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
        right, up, near = (seen - middle).T
        needed = np.maximum(abs(right) / 0.92, abs(up) / 0.9) / np.tan(np.radians(FIELD_OF_VIEW / 2)) + near
        self.plotter.camera_position = [middle @ axes + needed.max() * axes[2], middle @ axes, (0, 0, 1)]
        self.plotter.camera.view_angle = FIELD_OF_VIEW
        self.plotter.reset_camera_clipping_range()


def open_window(scene: Scene, choices: Choices, off_screen: bool, notebook: bool) -> Window:
    plotter = pv.Plotter(off_screen=off_screen, notebook=notebook, window_size=list(SIZE), title="streamcoil")
    return Window(scene, choices, plotter)
