"""What every 3-D picture of a result shows, and from where.

A *shell* is a surface that is drawn solid: one that carries wire, or a shield's wall.
The *cut-away* leaves out the front of each shell and its wire, to show what is inside.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from streamcoil.geometry.layout import CoilKind, Port
from streamcoil.geometry.surfaces import Surface
from streamcoil.model.report import RingFigures
from streamcoil.model.result import Result
from streamcoil.model.wire import NO_SURFACE, Stretch, Wire
from streamcoil.support.arrays import Array, norm, unit
from streamcoil.view import style
from streamcoil.view.cutting import Cut, section
from streamcoil.view.detail import drawable_shield, thinned

Lines = dict[str, list[Array]]  # polylines (n, 3) m by part, each along the current

UP = np.array([0.0, 0.0, 1.0])

# The eye is a little to the right of the cut and above it, so that depth shows.
AZIMUTH = np.radians(27)
ELEVATION = np.radians(22)
# For a classical coil it is lower, to look in between the rings.
CLASSICAL_ELEVATION = 0.65 * ELEVATION

# The cut is across y, unless this many times as much field crosses that plane as
# crosses the one across x. Both are sampled on a small grid.
FRONT_PREFERENCE = 2
FRONT_SAMPLES = 4
NEGLIGIBLE_CROSSING = 1e-3  # of the largest; it must not decide between two zeros

# In bounding radii: the cut is moved off the centre by a hair, so that faces and wires
# in a plane of symmetry fall on one side of it. Its edges are tested a finer hair in.
CUT_OFFSET = 1e-6
EDGE_OFFSET = 1e-7

# A lead that leaves no farther in front of the cut than this still looks attached.
LEAD_BEFORE_CUT = 0.02

RIM_SIDES = 48  # enough for a port's rim to look round
PORT_SAMPLES = 200  # along a port's axis, to find where it passes through a shell
RIM_SLIDES = 8  # rounds of moving a rim onto a curved shell; each gets closer


@dataclass(frozen=True, eq=False)
class Scene:
    """The geometry of one result, as the pictures need it. Lengths are in m."""

    result: Result

    @cached_property
    def wire(self) -> Wire:
        """The result's wire, through fewer points if it has too many to draw."""
        return thinned(self.result.wire)

    @cached_property
    def parts(self) -> list[str]:
        """The parts that this wire has, by the names of `style.PART_COLOURS`."""
        present = {_drawn_part(stretch) for stretch in self.wire.stretches()}
        return [part for part in style.PART_COLOURS if part in present]

    @cached_property
    def shells(self) -> list[tuple[str, Surface]]:
        """The wound surfaces and the shields, each with its name."""
        layout = self.result.layout
        walls = [("shield", drawable_shield(shield)) for shield in layout.shields]
        return layout.wound + walls

    @property
    def kind(self) -> CoilKind:
        """Whether the coil is closed, on open surfaces, or classical."""
        return self.result.layout.kind

    @property
    def rings(self) -> list[RingFigures]:
        """The coaxial coils of a classical system; none for other kinds."""
        return self.result.report.get("coils", [])

    @property
    def centre(self) -> Array:
        """(3,) the centre of the region."""
        return self.result.layout.region.centre

    @cached_property
    def outline(self) -> Array:
        """(n, 3) the points that a picture must hold."""
        region_vertices, _ = self.result.layout.region.triangulation()
        return np.vstack([self.wire.points, region_vertices, *self._shell_vertices])

    @cached_property
    def bounding_radius(self) -> float:
        """From the region's centre to the farthest turn or shell."""
        turns = self.wire.points[self.wire.on_surface]
        points = np.vstack([turns, *self._shell_vertices])
        return float(norm(points - self.centre).max())

    @cached_property
    def front(self) -> Array:
        """(3,) the normal of the cut-away's upright plane, on the side of the eye.

        It is −y, or +x if the field lies closer to that plane. Field lines then run
        along the cut rather than out of it. It is reversed if the cut would take away
        the turn from which the lead leaves.
        """
        crossing = [self._field_across(normal) for normal in np.eye(3)]
        across_x, across_y, _ = crossing
        negligible = NEGLIGIBLE_CROSSING * max(crossing)
        front = np.array([0.0, -1.0, 0.0])
        if across_y > FRONT_PREFERENCE * across_x + negligible:
            front = np.array([1.0, 0.0, 0.0])
        return -front if self._cuts_off_the_lead(front) else front

    def facing(self, front: Array) -> "Scene":
        """The same scene with another `front` (3,)."""
        scene = Scene(self.result)
        vars(scene)["front"] = front
        return scene

    def _cuts_off_the_lead(self, front: Array) -> bool:
        if self.kind is not CoilKind.CLOSED:
            return False
        foot = self.wire.on_surface.argmax()
        offset = (self.wire.points[foot] - self.centre) / self.bounding_radius
        is_cut_above = self.wire.parts[foot] == "return" or offset @ UP > 0
        return bool(is_cut_above and offset @ front > LEAD_BEFORE_CUT)

    @cached_property
    def camera(self) -> Array:
        """(3, 3) unit vectors as rows: to the right, upward, and toward the eye."""
        is_classical = self.kind is CoilKind.CLASSICAL
        elevation = CLASSICAL_ELEVATION if is_classical else ELEVATION
        sideways = np.cross(UP, self.front)
        level = np.cos(AZIMUTH) * self.front + np.sin(AZIMUTH) * sideways
        eye = np.cos(elevation) * level + np.sin(elevation) * UP
        right = unit(np.cross(UP, eye))
        return np.array([right, np.cross(eye, right), eye])

    @cached_property
    def has_cutaway(self) -> bool:
        """Whether a shell or a solenoid hides the inside. Narrow rings do not."""
        return bool(self.shells or self._solenoids)

    def cut(self, name: str) -> Cut:
        """What the cut-away takes from the shell of this name.

        That is the front half of an outer shell, and the upper front quarter of others.
        """
        offset = CUT_OFFSET * self.bounding_radius * (self.front + UP)
        is_outer = name in ("return", "shield")
        normals = [self.front] if is_outer else [self.front, UP]
        return Cut(self.centre + offset, np.array(normals))

    def cut_edges(self, name: str, corners: Array) -> Array:
        """(k, 2, 3) the segments along which a shell's triangles (m, 3, 3) are cut."""
        cut = self.cut(name)
        sections = [section(corners, cut.origin, normal) for normal in cut.normals]
        edges = np.concatenate(sections)

        # Of two planes, only the halves that bound the cut count.
        inward = EDGE_OFFSET * self.bounding_radius * cut.normals.sum(axis=0)
        return edges[cut.holds(edges.mean(axis=1) + inward)]

    @cached_property
    def divided_wire(self) -> tuple[Lines, Lines]:
        """The wire that the cut-away leaves, and the wire that it takes."""
        kept: Lines = {part: [] for part in self.parts}
        gone: Lines = {part: [] for part in self.parts}
        for stretch in self.wire.stretches():
            staying, going = self._divided(stretch)
            kept[_drawn_part(stretch)] += staying
            gone[_drawn_part(stretch)] += going
        return kept, gone

    def lines(self, cutaway: bool) -> Lines:
        """The wire to draw: all of it, or what the cut-away leaves."""
        kept, gone = self.divided_wire
        if cutaway:
            return kept
        return {part: kept[part] + gone[part] for part in kept}

    def pitch(self, part: str) -> float:
        """The mean distance between the turns on a surface or of a solenoid.

        It is infinite for other wire.
        """
        return self._turn_pitch if part in style.TURNS else np.inf

    def port_rims(self, port: Port) -> list[Array]:
        """Closed lines (n, 3) round a port, where it last meets each wound surface."""
        rims = [_port_rim(port, surface) for _, surface in self.result.layout.wound]
        return [rim for rim in rims if rim is not None]

    @property
    def _shell_vertices(self) -> list[Array]:
        return [surface.triangulation()[0] for _, surface in self.shells]

    @property
    def _solenoids(self) -> list[RingFigures]:
        return [ring for ring in self.rings if ring["width_m"] > ring["radius_m"]]

    @cached_property
    def _turn_pitch(self) -> float:
        if self.kind is CoilKind.CLASSICAL:
            pitches = [ring["width_m"] / abs(ring["turns"]) for ring in self._solenoids]
            return min(pitches, default=np.inf)
        area = sum(surface.area for _, surface in self.result.layout.wound)
        return area / self.wire.length

    def _field_across(self, normal: Array) -> float:
        """The sum of |wanted field · normal| on a plane through the region's centre."""
        steps = np.linspace(-0.5, 0.5, FRONT_SAMPLES) * self.result.layout.region.size
        grid = np.stack(np.meshgrid(steps, steps, steps), axis=-1).reshape(-1, 3)
        in_plane = self.centre + grid * (1 - normal)
        return abs(self.result.wanted.field(in_plane) @ normal).sum()

    def _divided(self, stretch: Stretch) -> tuple[list[Array], list[Array]]:
        """Turns and bridges are cut with their shell. Jumpers and the lead are not."""
        hides_inside = self.result.layout.wound or self._solenoids
        if not hides_inside or stretch.part in ("jumper", "lead"):
            return [stretch.points], []

        name = "surface"  # as which the turns of a classical coil count
        if stretch.surface != NO_SURFACE:
            name, _ = self.result.layout.wound[stretch.surface]
        return self.cut(name).divide_line(stretch.points)


def _drawn_part(stretch: Stretch) -> str:
    # Users count layers from 1, so an even layer has an odd number under it.
    return style.EVEN_LAYERS[stretch.part] if stretch.layer % 2 else stretch.part


def _port_rim(port: Port, surface: Surface) -> Array | None:
    """None if the port does not pass through the surface."""
    farthest = norm(surface.centre - port.position) + surface.bounding_radius
    distances = np.linspace(farthest, 0, PORT_SAMPLES)[:, None]
    axis = port.position + distances * port.direction
    on_surface = abs(surface.signed_distance(axis)) < farthest / PORT_SAMPLES
    if not on_surface.any():
        return None

    rim = axis[on_surface.argmax()] + port.outline(RIM_SIDES)
    for _ in range(RIM_SLIDES):
        along = (surface.project(rim) - rim) @ port.direction
        rim = rim + np.outer(along, port.direction)
    return rim
