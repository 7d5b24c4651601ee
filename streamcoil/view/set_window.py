"""The 3-D view of a set, in which each coil has a colour and a tick box."""

from collections.abc import Mapping
from functools import partial
from itertools import cycle
from typing import Any

from streamcoil.view import layers, meshes, style, window
from streamcoil.view.scene import Scene

WIRE_RADIUS = 0.003  # the least that is drawn, in bounding radii


class SetWindow:
    """A plotter that shows several coils.

    Attributes:
        plotter: pyvista's.
        actors: For each coil's name, what VTK draws of it.
    """

    def __init__(
        self, scenes: Mapping[str, Scene], shown: list[str], cutaway: bool, plotter: Any
    ) -> None:
        self.plotter = plotter
        self.actors = {}
        outermost = max(scenes.values(), key=lambda scene: scene.bounding_radius)
        plotter.set_background("white")

        colours = dict(zip(scenes, cycle(style.COIL_COLOURS)))
        for name, scene in scenes.items() if "wire" in shown else ():
            # All are cut on one side, whatever their fields.
            lines = scene.facing(outermost.front).lines(cutaway).values()
            radius = max(
                scene.wire.diameter / 2, WIRE_RADIUS * outermost.bounding_radius
            )
            tubes = meshes.tubes([line for part in lines for line in part], radius)
            self.actors[name] = plotter.add_mesh(
                tubes, color=colours[name], **layers.SHINY
            )
        if "region" in shown:
            for mesh, options in layers.BUILDERS["region"](outermost, cutaway):
                plotter.add_mesh(mesh, **options)

        window.add_legend(plotter, colours)
        plotter.add_axes(color=style.INK, viewport=window.AXES_VIEWPORT)
        window.aim_camera(plotter, outermost)

    def add_controls(self) -> None:
        """Add a tick box for each coil."""
        for row, (name, actor) in enumerate(reversed(self.actors.items())):
            switch = window.Switch(name, True, partial(setattr, actor, "visibility"))
            bottom = window.MARGIN + window.BOX_ROW * row
            window.add_box(self.plotter, switch, window.MARGIN, bottom)
