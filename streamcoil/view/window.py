"""The 3-D view in a pyvista plotter, with its switches."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyvista as pv

from streamcoil.view import layers, style
from streamcoil.view.choices import Choices
from streamcoil.view.plotly_json import MM
from streamcoil.view.scene import UP, Scene
from streamcoil.view.survey import Survey

CUT_LAYERS = ("wire", "arrows", "surfaces")  # those that the cut-away changes

SIZE = (1200, 900)  # pixels
FIELD_OF_VIEW = 20  # degrees; narrow, so that perspective distorts little
# The coil extends at most this far from the middle, in half heights of the window.
# That leaves the sides to the legend and the colour bars.
MOST_SIDEWAYS = 0.92
MOST_UPWARD = 0.9

# In shares of the window, from its bottom left.
AXES_VIEWPORT = (0.86, 0, 1, 0.17)
LEGEND_LEFT = 0.015
LEGEND_TOP = 0.84
LEGEND_ROW = 0.036
SLIDER = {
    "pointa": (0.36, 0.03),
    "pointb": (0.64, 0.03),
    "slider_width": 0.02,
    "tube_width": 0.004,
    "color": style.FIELD_LINE,
}
SLIDER_LABEL_HEIGHT = 0.02

# In pixels, from its bottom left: a column of tick boxes for the layers, and a row of
# three for the slice's axis.
MARGIN = 12
BOX_ROW = 28
BOX_SIZE = 20
BOX_LABEL_GAP = 6
AXIS_BOXES_LEFT = 200
AXIS_BOX_COLUMN = 52

LEGEND_FONT_SIZE = 10
BOX_FONT_SIZE = 8


class Switch(NamedTuple):
    """A tick box, and the function to call with its new state when it is clicked."""

    label: str
    on: bool
    action: Callable[[bool], None]


class Window:
    """A plotter and what it now shows. A layer is computed when it is first shown.

    Attributes:
        shown: The names of the layers that are switched on.
        actors: For each layer computed so far, what VTK draws of it.
        slice_axis: 0, 1 or 2: the axis at right angles to the slice.
        slice_at: The slice's coordinate on that axis, in m.
    """

    def __init__(self, scene: Scene, choices: Choices, plotter: Any) -> None:
        self.scene = scene
        self.survey = Survey(scene.result)
        self.plotter = plotter
        self.shown: set[str] = set()
        self.actors: dict[str, list[Any]] = {}
        self.cutaway = choices.cutaway
        self.slice_axis = choices.slice_axis
        self.slice_at = choices.slice_at

        plotter.set_background("white")
        for name in choices.layers:
            self.switch(name, True)
        add_legend(plotter, {part: style.PART_COLOURS[part] for part in scene.parts})
        plotter.add_axes(color=style.INK, viewport=AXES_VIEWPORT)
        aim_camera(plotter, scene)

    def switch(self, name: str, on: bool) -> None:
        """Show or hide one layer, with its colour bar."""
        if on:
            self.shown.add(name)
            self._compute(name)
        else:
            self.shown.discard(name)

        for actor in self.actors.get(name, ()):
            actor.visibility = on
        if name in layers.COLOUR_BARS:
            title = layers.COLOUR_BARS[name]["title"]
            if title in self.plotter.scalar_bars:
                self.plotter.scalar_bars[title].SetVisibility(on)

    def set_cutaway(self, on: bool) -> None:
        """Leave out the front of the coil, or show it whole."""
        self.cutaway = on
        self._redraw(CUT_LAYERS)

    def move_slice(self, axis: int, at: float) -> None:
        """Put the slice where the coordinate `axis` equals `at` m."""
        self.slice_axis = axis
        self.slice_at = at
        self._redraw(["slice"])

    def add_controls(self) -> None:
        """Add a tick box for each layer, and a slider and three boxes for the slice."""
        for row, switch in enumerate(reversed(self._switches())):
            add_box(self.plotter, switch, MARGIN, MARGIN + BOX_ROW * row)

        self.slider = self.plotter.add_slider_widget(
            lambda millimetres: self.move_slice(self.slice_axis, millimetres / MM),
            MM * self.survey.region_bounds[:, self.slice_axis],
            value=MM * self.slice_at,
            fmt="slice at %.3g mm",
            **SLIDER,
        )
        self.slider.GetRepresentation().SetLabelHeight(SLIDER_LABEL_HEIGHT)

        self.axis_boxes = []
        for axis, name in enumerate("xyz"):
            turn = partial(self._turn_slice, axis)
            switch = Switch(name, axis == self.slice_axis, turn)
            left = AXIS_BOXES_LEFT + AXIS_BOX_COLUMN * axis
            self.axis_boxes.append(add_box(self.plotter, switch, left, MARGIN))

    def _switches(self) -> list[Switch]:
        """One for each layer that this coil has, and one for its cut-away."""
        result = self.scene.result
        counts = {
            "surfaces": len(self.scene.shells),
            "poles": len(result.poles),
            "ports": len(result.layout.ports),
        }
        switches = [
            Switch(name, name in self.shown, partial(self.switch, name))
            for name in style.LAYERS
            if counts.get(name) != 0
        ]
        if self.scene.has_cutaway:
            switches.append(Switch("cut-away", self.cutaway, self.set_cutaway))
        return switches

    def _turn_slice(self, axis: int, _ticked: bool) -> None:
        """Tick this axis alone, and put the slice through the region's centre."""
        for other, box in enumerate(self.axis_boxes):
            box.GetRepresentation().SetState(other == axis)

        low, high = MM * self.survey.region_bounds[:, axis]
        centre = self.scene.centre[axis]
        slider = self.slider.GetRepresentation()
        slider.SetMinimumValue(low)
        slider.SetMaximumValue(high)
        slider.SetValue(MM * centre)
        self.move_slice(axis, centre)

    def _compute(self, name: str) -> None:
        """Give a layer to the plotter, unless it has it already."""
        if name in self.actors:
            return
        if name == "slice":
            drawing = layers.error_slice(self.survey, self.slice_axis, self.slice_at)
        else:
            drawing = layers.BUILDERS[name](self.scene, self.cutaway)
        self.actors[name] = [
            self.plotter.add_mesh(mesh, reset_camera=False, render=False, **options)
            for mesh, options in drawing
        ]

    def _redraw(self, names: Iterable[str]) -> None:
        for name in names:
            for actor in self.actors.pop(name, ()):
                self.plotter.remove_actor(actor, reset_camera=False, render=False)
            self.switch(name, name in self.shown)


def add_box(plotter: Any, switch: Switch, left: int, bottom: int) -> Any:
    """A tick box with its label, at a place in pixels."""
    plotter.add_text(
        switch.label,
        position=(left + BOX_SIZE + BOX_LABEL_GAP, bottom),
        font_size=BOX_FONT_SIZE,
        color=style.INK,
    )
    return plotter.add_checkbox_button_widget(
        switch.action,
        value=switch.on,
        position=(left, bottom),
        size=BOX_SIZE,
        border_size=2,
        color_on=style.BLUE,
        color_off="white",
        background_color=style.EDGE,
    )


def add_legend(plotter: Any, colours: dict[str, str]) -> None:
    """Write each name in its colour."""
    for row, (name, colour) in enumerate(colours.items()):
        plotter.add_text(
            name,
            position=(LEGEND_LEFT, LEGEND_TOP - LEGEND_ROW * row),
            font_size=LEGEND_FONT_SIZE,
            color=colour,
            viewport=True,
        )


def aim_camera(plotter: Any, scene: Scene) -> None:
    """Stand as close as leaves the whole coil in view."""
    axes = scene.camera
    seen = scene.outline @ axes.T
    middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
    right, up, near = (seen - middle).T

    half_heights = np.maximum(abs(right) / MOST_SIDEWAYS, abs(up) / MOST_UPWARD)
    half_angle = np.radians(FIELD_OF_VIEW / 2)
    distance = (half_heights / np.tan(half_angle) + near).max()

    focus = middle @ axes
    plotter.camera_position = [focus + distance * axes[2], focus, UP]
    plotter.camera.view_angle = FIELD_OF_VIEW
    plotter.reset_camera_clipping_range()


def new_plotter(off_screen: bool, notebook: bool) -> Any:
    """An empty one, which has not been shown yet."""
    return pv.Plotter(
        off_screen=off_screen,
        notebook=notebook,
        window_size=list(SIZE),
        title="streamcoil",
    )


def open_window(
    scene: Scene, choices: Choices, off_screen: bool, notebook: bool
) -> Window:
    """A new plotter that holds the chosen layers."""
    return Window(scene, choices, new_plotter(off_screen, notebook))
