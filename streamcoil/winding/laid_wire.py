"""The wire that is already in place, which new connectors have to keep clear of."""

from dataclasses import dataclass, field

import numpy as np

from streamcoil.geometry import polyline
from streamcoil.geometry.proximity import Segments, least_distance
from streamcoil.geometry.shields.shield import distance_to_metal
from streamcoil.geometry.surfaces import Surface
from streamcoil.model.copper import ends_of
from streamcoil.model.trace import Trace
from streamcoil.support.arrays import Array, norm
from streamcoil.winding.design_rules import DesignRules
from streamcoil.winding.errors import JoiningError
from streamcoil.winding.lands import Fixtures

# The search for near segments goes by their middles, so none may be longer than this
# many of the tracks' steps.
LONGEST_SEGMENT = 2
# Within this many diameters of its ends, a connector touches the wire that it joins.
JOINT_RADIUS = 1.5
# In diameters. A bridge may rest on the turns, and rounding must not count as overlap.
LEAST_DISTANCE = 0.99


@dataclass
class LaidWire:
    """All the wire so far. It grows as connectors are added.

    Attributes:
        rules: What the wire must keep to.
        batches: The segments, indexed once for each time that some were added.
        boards: The bridges and lands on each surface, if those are printed boards.
    """

    rules: DesignRules
    batches: list[Segments] = field(default_factory=list)
    boards: dict[Surface, Fixtures] = field(default_factory=dict)

    def add(self, lines: list[Array]) -> None:
        """Add polylines (n, 3) in m, whatever they touch."""
        rules = self.rules
        step = min(rules.step(surface) for _, surface in rules.layout.wound)
        longest = LONGEST_SEGMENT * step
        divided = [polyline.subdivided(line, longest) for line in lines]
        self.batches.append(Segments.of(divided))

    def add_if_clear(self, lines: list[Array]) -> bool:
        """Add connectors if they touch nothing, and say whether they were added.

        Args:
            lines: Polylines (n, 3) in m. Their ends may lie on laid wire.
        """
        if not self._is_clear(lines):
            return False
        self.add(lines)
        return True

    def connect(self, part: str, lines: list[Array], surfaces: list[Surface]) -> bool:
        """As `add_if_clear`, but on a board their vias and pads need room too.

        Args:
            part: "bridge", "jumper" or "lead".
            lines: Polylines (n, 3) in m, side by side.
            surfaces: That on which they begin and, unless they are the lead, that on
                which they end.
        """
        trace = self.rules.conductor
        if part == "bridge" and not self._suits_company(lines, may_pierce=False):
            return False
        if not isinstance(trace, Trace):
            return self.add_if_clear(lines)

        boards = dict(self.boards)
        ends = ends_of(lines)
        for end, surface in enumerate(surfaces):
            bridges = lines if part == "bridge" and end else []
            board = boards.get(surface) or Fixtures(surface, trace)
            boards[surface] = board.plus(ends[end::2], bridges)
        if not all(boards[surface].are_clear() for surface in set(surfaces)):
            return False

        if part != "bridge":
            is_clear = self._is_clear(lines)
        else:
            is_clear = self._is_in_free_space(lines, trace.width / 2)
        if is_clear:
            self.boards = boards
            self.add(lines)
        return is_clear

    def no_room(self, task: str) -> JoiningError:
        """The error for a task, such as "bring out the lead", that no connector did."""
        trace = self.rules.conductor
        if not isinstance(trace, Trace):
            return JoiningError.no_room(task)
        key = "via" if trace.bulge else "trace_width"
        return JoiningError(
            f"board.{key}: there is no room to {task} clear of the other copper; "
            f"use a smaller {key}, fewer turns or smaller ports"
        )

    def distance(self, points: Array, most: float) -> float:
        """In m from the nearest of the points (n, 3) to any wire, or `most` if less.

        A land counts as wire that is nearer by its bulge.
        """
        distances = [each.distance(points, most).min() for each in self.batches]
        for board in self.boards.values():
            to_lands = norm(points[:, None] - board.lands)
            distances.append(to_lands.min() - board.trace.bulge)
        return float(min(distances))

    def _suits_company(self, lines: list[Array], may_pierce: bool) -> bool:
        company = self.rules.layout.company
        radius = self.rules.conductor.radius
        return company is None or company.admits(lines, radius, may_pierce)

    def _is_in_free_space(self, lines: list[Array], radius: float) -> bool:
        """Whether lines keep `radius` m from the ports and from the shields."""
        layout = self.rules.layout
        if not (layout.ports or layout.shields):
            return True
        points = np.vstack([polyline.resample(line, radius) for line in lines])
        if layout.port_clearance(points).min() <= radius:
            return False
        return bool(distance_to_metal(layout.shields, points).min() > radius)

    def _is_clear(self, lines: list[Array]) -> bool:
        diameter = self.rules.conductor.diameter
        radius = self.rules.conductor.radius
        if not self._is_in_free_space(lines, radius):
            return False

        points = np.vstack([polyline.resample(line, radius) for line in lines])
        joints = np.vstack([line[[0, -1]] for line in lines])
        to_joint = norm(points[:, None] - joints).min(axis=1)
        between_joints = points[to_joint > JOINT_RADIUS * diameter]
        for segments in self.batches:
            distance = segments.distance(between_joints, diameter)
            if (distance <= LEAST_DISTANCE * diameter).any():
                return False

        own_distance, _ = least_distance(lines, diameter)
        return own_distance > diameter and self._suits_company(lines, may_pierce=True)
