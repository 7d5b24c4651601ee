"""How well a coil is taken to be built, and which of its parts move together."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from streamcoil.geometry import polyline
from streamcoil.geometry.layout import CoilKind
from streamcoil.model import limits
from streamcoil.model.result import Result
from streamcoil.model.wire import ON_SURFACE
from streamcoil.support.arrays import Array

# The default smoothness of the misplacement and of the warp, as a share of the coil's
# size. On a coil of radius 100 mm it is 70 mm.
CORRELATION_LENGTH = 0.7
# Kelvins, if an expansion is given with no temperature change. Its effect is per K.
TEMPERATURE_CHANGE = 1.0

# Makers' figures for mu-metal hold after a perfect anneal and degaussing. What a
# finished shield has differs from them by tens of per cent.
PERMEABILITY_SPREAD = 0.3

NO_FORMER = -1


@dataclass(frozen=True)
class Assumed:
    """The [tolerance] table with its gaps filled.

    Random errors are normal and independent. Their sizes are rms along each axis.

    Attributes:
        placement: In m, of the wire on its former.
        correlation_length: In m. Misplacements a distance s apart along the wire
            correlate as exp(−s² / (2 correlation_length²)).
        warp: In m, of each former. It moves neighbouring turns together.
        warp_length: In m. As `correlation_length`, but straight through space.
        offset: In m, of each former but the first, and of the shields together.
        tilt: In rad, of the same bodies about their own centres.
        temperature_change: In K, of the whole winding.
        expansion: Of its lengths, per K.
        permeability: The relative spread of that of each shield.
    """

    placement: float
    correlation_length: float
    warp: float
    warp_length: float
    offset: float
    tilt: float
    temperature_change: float
    expansion: float
    permeability: float

    @classmethod
    def of(cls, result: Result) -> "Assumed":
        """Unless told otherwise, formers are as true as the wire is placed."""
        given = result.spec.tolerance
        size = coil_size(result)
        material = result.wire.conductor.material

        placement = limits.placement(given, size)
        correlation_length = _two_digits(CORRELATION_LENGTH * size)
        warming = 0.0 if given.expansion is None else TEMPERATURE_CHANGE
        return cls(
            placement=placement,
            correlation_length=_given_or(given.correlation_length, correlation_length),
            warp=_given_or(given.warp, placement),
            warp_length=_given_or(given.warp_length, correlation_length),
            offset=_given_or(given.offset, placement),
            tilt=_given_or(given.tilt, placement / size),
            temperature_change=_given_or(given.temperature_change, warming),
            expansion=_given_or(given.expansion, material.expansion),
            permeability=_given_or(given.permeability, PERMEABILITY_SPREAD),
        )

    @property
    def strain(self) -> float:
        """The relative growth of every length with the temperature change."""
        return self.temperature_change * self.expansion


@dataclass(frozen=True, eq=False)
class Formers:
    """The rigid bodies that carry the wire. The region is fixed to the first.

    Attributes:
        centres: (k, 3) m, about which they tilt.
        owners: (n,) the former of each point of the wire.
    """

    centres: Array
    owners: Array

    @classmethod
    def of(cls, result: Result) -> "Formers":
        """Each wound surface is a former, and so is each coil of a classical system.

        Of those coils, the one with the most wire comes first.
        """
        wire = result.wire
        points = wire.points
        runs = [run for part, run in wire.runs() if part in ON_SURFACE]
        owners = np.full(len(points), NO_FORMER)

        if result.layout.kind is CoilKind.CLASSICAL:
            runs.sort(key=lambda run: -polyline.length(points[run]))
            centres = [_box_centre(points[run]) for run in runs]
            for former, run in enumerate(runs):
                owners[run] = former
        else:
            centres = [surface.centre for _, surface in result.layout.wound]
            for run in runs:
                owners[run] = wire.surface_indices[run.start]

        # Jumpers, bridges and the lead go with the nearest turn, so that the two wires
        # of a go-and-return pair stay together.
        held = owners != NO_FORMER
        _, nearest = KDTree(points[held], balanced_tree=False).query(points[~held])
        owners[~held] = owners[held][nearest]
        return cls(np.array(centres), owners)


def coil_size(result: Result) -> float:
    """In m: of the Target, of the largest open surface, or a classical radius."""
    if result.spec.classical:
        return result.spec.classical.radius
    return result.layout.size


def _box_centre(points: Array) -> Array:
    return (points.min(axis=0) + points.max(axis=0)) / 2


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def _given_or(given: float | None, default: float) -> float:
    return default if given is None else given
