"""A solenoid whose terms in z² and z⁴ are cancelled by two auxiliary coils.

After Snow and Driscoll (1965), whose equations and symbols are those named here.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from streamcoil.classical.nulling import null, relative_terms
from streamcoil.classical.rings import Ring
from streamcoil.classical.system import System
from streamcoil.support.arrays import Array
from streamcoil.support.errors import InputError

PPM = 1e-6

# The zeros in cos²θ of P′₃ and P′₅: at those polar angles a loop has no term in z²,
# or none in z⁴.
P3_ZERO = 1 / 5
P5_LOWER_ZERO = (1 - 2 / 7**0.5) / 3
P5_UPPER_ZERO = (1 + 2 / 7**0.5) / 3
# The length over the diameter at which the solenoid's own term in z⁴ changes sign.
SHORTEST = 3**0.5 / 2

# The auxiliary coils' angle is found to rounding. For extreme turn ratios the equation
# is very flat near its root, so the solver may take more than its usual 100 steps.
ROOT_TOLERANCE = 1e-16
MOST_ROOT_STEPS = 500

# Uniformity is judged at this many points of the axis; an odd number holds the centre.
AXIS_POINTS = 41
# A coil's trial move, in radii: small enough to be linear, and far above rounding.
TRIAL_MOVE = 1e-6


@dataclass(frozen=True)
class CompensatedSolenoid(System):
    """A `System` of a solenoid and two auxiliary coils.

    Attributes:
        rings: The solenoid, the auxiliary coil at z > 0, and its mirror image.
        walls: As for any `System`.

    Example:
        >>> system = compensated_solenoid(0.14, 1.0, turns=1000, auxiliary_turns=49)
        >>> print(f"1 ppm out to {system.compensated_radius() * 1e3:.0f} mm")
        1 ppm out to 74 mm
        >>> print(f"and without the coils, to {system.bare_radius() * 1e3:.0f} mm")
        and without the coils, to 2 mm
    """

    @property
    def sheet(self) -> Ring:
        """The solenoid, as a current sheet whose `width` is its length."""
        return self.rings[0]

    @property
    def auxiliary(self) -> Ring:
        """The auxiliary coil at z > 0."""
        return self.rings[1]

    @property
    def inside_bore(self) -> bool:
        """Whether the auxiliary coils narrow the opening that the solenoid leaves."""
        return self.auxiliary.inner_radius < self.sheet.radius

    @property
    def auxiliary_share(self) -> float:
        """The two auxiliary coils' central field over the solenoid's."""
        (of_coils,) = System(self.rings[1:], self.walls).zonal(0)
        (of_solenoid,) = self._bare.zonal(0)
        return float(of_coils / of_solenoid)

    @property
    def _bare(self) -> System:
        return System((self.sheet,), self.walls)

    def compensated_radius(self, level: float = PPM) -> float:
        """How far the field is uniform.

        Args:
            level: A share of the central field.

        Returns:
            In m, the distance at which the term in z⁶ alone reaches `level`.
        """
        return _distance_to_level(self, order=6, level=level)

    def bare_radius(self, level: float = PPM) -> float:
        """How far the field of the solenoid by itself is uniform.

        Args:
            level: A share of its central field.

        Returns:
            In m, the distance at which its term in z² reaches `level`.
        """
        return _distance_to_level(self._bare, order=2, level=level)

    def auxiliary_accuracy(self, level: float = PPM) -> float:
        """How well the auxiliary coils' own field must be known.

        Args:
            level: The relative accuracy wanted of the central field.

        Returns:
            The relative accuracy needed of their part of it.
        """
        return level / abs(self.auxiliary_share)

    def auxiliary_tolerances(self, level: float = PPM) -> tuple[float, float]:
        """How well one auxiliary coil must be made and placed.

        Args:
            level: The uniformity that may be lost, as a share of the central field,
                along the axis within `compensated_radius(level)`.

        Returns:
            In m, the error of its radius and that of its z that would each cost that.
        """
        extent = self.compensated_radius(level)
        axis = np.outer(np.linspace(-1, 1, AXIS_POINTS), [0.0, 0.0, extent])
        (central_field,) = self.zonal(0)
        coil = self.auxiliary
        step = TRIAL_MOVE * coil.radius

        def axial_field(ring: Ring) -> Array:
            return System((ring,), self.walls).field(axis)[:, 2]

        def tolerance(moved: Ring) -> float:
            change = axial_field(moved) - axial_field(coil)
            unevenness = abs(change - change[AXIS_POINTS // 2]).max()
            return float(step * level * abs(central_field) / unevenness)

        widened = replace(coil, radius=coil.radius + step)
        shifted = replace(coil, z=coil.z + step)
        return tolerance(widened), tolerance(shifted)


def _distance_to_level(system: System, order: int, level: float) -> float:
    coefficient = system.relative(order, scale=1.0)
    return (level / abs(coefficient)) ** (1 / order)


def compensated_solenoid(
    radius: float,
    length: float,
    turns: float,
    auxiliary_turns: float,
    width: float = 0.0,
    depth: float = 0.0,
) -> CompensatedSolenoid:
    """Place two auxiliary coils so that a solenoid has no terms in z² or z⁴.

    Args:
        radius: In m, of the solenoid.
        length: In m, more than √3 times its radius.
        turns: Of the solenoid.
        auxiliary_turns: Of each auxiliary coil; negative opposes the solenoid. A
            fraction stands for coils that carry only a part of its current.
        width: In m, the auxiliary section's full size along z.
        depth: In m, its full size along the radius.

    Returns:
        The system, whose `auxiliary` has the radius and the z that were found.

    Example:
        >>> system = compensated_solenoid(0.14, 1.0, turns=1000, auxiliary_turns=49)
        >>> round(system.auxiliary.radius, 2), system.inside_bore
        (0.22, False)
    """
    sheet = Ring(radius, 0.0, turns, width=length)
    shortest = SHORTEST * 2 * radius
    if length <= shortest:
        raise InputError(
            "length: Snow and Driscoll's solution exists only for a solenoid longer "
            f"than √3 times its radius; expected more than {shortest:.4g} m, "
            f"got {length:.4g} m"
        )
    if not (turns > 0 and abs(auxiliary_turns) > 0):
        raise InputError(
            "expected turns above 0 and auxiliary_turns other than 0, "
            f"got {turns} and {auxiliary_turns}"
        )

    coil = _thin_auxiliary(sheet, auxiliary_turns)
    if width or depth:
        coil = _thick_auxiliary(sheet, coil, width, depth)

    pair = System.of_pairs([coil])
    system = CompensatedSolenoid((sheet, *pair.rings))
    if system.auxiliary_share <= -1:
        raise InputError(
            f"auxiliary_turns: {auxiliary_turns:g} would cancel or reverse the "
            "solenoid's field; use fewer"
        )
    return system


def _thin_auxiliary(sheet: Ring, turns: float) -> Ring:
    """The loop's polar angle θ is from equation 13, and its distance from 17."""
    half_length = sheet.width / 2
    diagonal = float(np.hypot(sheet.radius, half_length))
    u = half_length / diagonal  # cos θ at the solenoid's end
    solenoid_strength = diagonal * sheet.turns / sheet.width * u * (1 - u**2)
    strength = turns / solenoid_strength
    m5 = 5**5 / 3**6 * (u**2 - 3 / 7) ** 3 * strength**2

    def mismatch(cos2: float) -> float:
        second_order = m5 * (cos2 - P3_ZERO) ** 5 * (1 - cos2) ** 2
        fourth_order = (cos2 - P5_UPPER_ZERO) * (cos2 - P5_LOWER_ZERO)
        return second_order - fourth_order**3

    # Aiding coils lie near the axis, and opposing ones near the midplane.
    bracket = (P5_UPPER_ZERO, 1.0) if turns > 0 else (P5_LOWER_ZERO, P3_ZERO)
    cos2 = brentq(mismatch, *bracket, xtol=ROOT_TOLERANCE, maxiter=MOST_ROOT_STEPS)
    sin2 = 1 - cos2

    distance = diagonal * (5 * strength * sin2 * (cos2 - P3_ZERO)) ** (1 / 3)
    return Ring(distance * sin2**0.5, distance * cos2**0.5, turns)


def _thick_auxiliary(sheet: Ring, loop: Ring, width: float, depth: float) -> Ring:
    """The coil with a section that does what the thin `loop` does."""
    if depth >= 2 * loop.radius:
        raise InputError(
            f"depth: auxiliary coils of radius {loop.radius:.4g} m "
            f"cannot be {depth:.4g} m deep"
        )
    scale = min(sheet.radius, loop.clear_radius)

    def residual(rings: list[Ring]) -> Array:
        # The coil counts twice, since its mirror image has the same even terms.
        return relative_terms([sheet, *rings, *rings], [2, 4], scale)

    (coil,) = null([replace(loop, width=width, depth=depth)], residual)
    return coil
