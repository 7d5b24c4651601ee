"""The numbered pieces to print. Those that are alike are one, in several copies."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from manifold3d import Manifold

from streamcoil.export.job import MM
from streamcoil.export.kit.dowels import Dowel
from streamcoil.export.kit.poses import Pose, Shape, best_pose
from streamcoil.export.kit.printer import Printer, dimensions
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError

# Finer details are slivers from cutting, which a file's rounding could set loose.
NOISE = 0.0005 * MM


@dataclass(frozen=True, eq=False)
class Piece:
    """One thing to print.

    Attributes:
        number: From 1.
        name: What it is.
        solid: In a frame of its own, in m.
        pose: How it lies on the bed.
        is_marked: Whether its number is engraved on it.
        places: For each copy, (4, 4) from its own frame to the coil's.
    """

    number: int
    name: str
    solid: Manifold
    pose: Pose
    is_marked: bool
    places: list[Array] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Item:
    """A copy of a piece or a panel, as the instructions show it."""

    label: str
    own_shape: Shape
    place: Array = field(default_factory=lambda: np.eye(4))

    @cached_property
    def vertices(self) -> Array:
        """(n, 3) m, in the coil's frame."""
        return self.own_shape.vertices @ self.place[:3, :3].T + self.place[:3, 3]


@dataclass(eq=False)
class Catalogue:
    """The pieces so far."""

    printer: Printer
    pieces: list[Piece] = field(default_factory=list)
    _by_key: dict[Hashable, Piece] = field(default_factory=dict)

    def add(
        self,
        name: str,
        solid: Manifold,
        engraving: Callable[[int], Manifold],
        place: Array | None = None,
        key: Hashable = None,
    ) -> Item:
        """A new piece or, if its `key` is known, another copy.

        Args:
            name: What it is.
            solid: One body, in its own frame.
            engraving: Given a number, what to cut away to show that.
            place: (4, 4) to the coil's frame, if that is another.
            key: The same for pieces that are alike.
        """
        piece = self._by_key.get(key) if key else None
        if piece is None:
            piece = self._new(name, solid, engraving)
            self._by_key[key] = piece
        piece.places.append(np.eye(4) if place is None else place)
        return Item(str(piece.number), piece.pose.shape, piece.places[-1])

    def add_dowel(self, dowel: Dowel) -> Item:
        """It is too small for a number, and is told by its size."""
        name = f"dowel, {dimensions((dowel.diameter, dowel.length))}"
        return self.add(name, dowel.pin(), lambda _: Manifold(), dowel.place, key=name)

    def _new(
        self, name: str, solid: Manifold, engraving: Callable[[int], Manifold]
    ) -> Piece:
        number = len(self.pieces) + 1
        mark = engraving(number)
        solid = max((solid - mark).simplify(NOISE).decompose(), key=Manifold.volume)

        # A boss may take some of the margin that the cuts left.
        bed = self.printer.bed
        pose = best_pose(solid, self.printer.space) or best_pose(solid, bed - MM / 10)
        if pose is None:
            raise InputError(
                f"bed: {name} has no flat face on which it fits {dimensions(bed)}; "
                "use a larger bed"
            )
        self.pieces.append(Piece(number, name, solid, pose, not mark.is_empty()))
        return self.pieces[-1]
