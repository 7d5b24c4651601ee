"""The wanted field, whatever it was made from."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from streamcoil.fields.components import Component
from streamcoil.fields.guide import GuideField
from streamcoil.fields.harmonics import Harmonics, fit_glm, term_count
from streamcoil.fields.profiles import Profile
from streamcoil.fields.toroidal import Toroidal
from streamcoil.support.arrays import Array, norm

# A Python function is saved as a harmonic fit. These degrees are tried in turn, until
# the misfit is down to this share of the field, near the function's own rounding.
SAVED_DEGREES = (0, 1, 2, 4, 8, 12, 16, 20)
SAVED_MISFIT = 1e-10
# Each point gives three values of B, so this keeps the unknowns fewer than the data.
MOST_TERMS_PER_POINT = 2


_Savable = Harmonics | Profile | Component | Toroidal | GuideField


class Term(Protocol):
    """One part of the sum that makes a wanted field."""

    def field(self, points: Array) -> Array:
        """(n, 3) B in T at (n, 3) points in m."""

    def potential(self, points: Array) -> Array:
        """(n,) the potential in T m, whose gradient is B, at (n, 3) points in m."""


@dataclass(frozen=True, eq=False)
class WantedField:
    """The field that a coil is to make, as `coil.wanted` holds it.

    Two wanted fields can be added with `+`.

    Attributes:
        terms: The parts of the sum, each with a `field` and a `potential`.
        notes: Sentences for the summary, such as the polynomial of a shim.
        warnings: Sentences on what is doubtful, such as an extrapolated map.
        figures: Numbers for the report by their keys, such as "map_residual_rms".
        free: Those of 0, 1 and 2 whose component of B a map leaves unknown.
        mapped: A map's points (n, 3) m, and (n, 3) T by how much its own values there
            exceed its fit; or None. They are not saved.

    Example:
        >>> slopes = np.diag([-0.5, -0.5, 1.0])
        >>> wanted = WantedField.uniform([0, 0, 1.0]) + WantedField.gradient(slopes)
        >>> wanted.field([0, 0, 0.5]).tolist()
        [0.0, 0.0, 1.5]
    """

    terms: tuple[Term, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    figures: dict[str, float] = dataclasses.field(default_factory=dict)
    free: tuple[int, ...] = ()
    mapped: tuple[Array, Array] | None = None

    @classmethod
    def uniform(cls, b: ArrayLike) -> "WantedField":
        """A field that is the same everywhere.

        Args:
            b: (3,) T, the components Bx, By and Bz.

        Returns:
            That field.

        Example:
            >>> WantedField.uniform([0, 0, 5e-5]).field([1, 2, 3]).tolist()
            [0.0, 0.0, 5e-05]
        """
        bx, by, bz = np.asarray(b, dtype=float)
        glm = [
            (0, -1, by),
            (0, 0, bz),
            (0, 1, bx),
        ]
        return cls(terms=(Harmonics.from_terms(glm),))

    @classmethod
    def gradient(cls, matrix: ArrayLike) -> "WantedField":
        """A field that grows linearly from zero at the origin.

        Args:
            matrix: (3, 3) T/m, with dB_i/dx_j in row i and column j. It must be
                symmetric and have no trace, which is not checked here.

        Returns:
            That field.

        Example:
            >>> quadrupole = WantedField.gradient([[0, 2, 0], [2, 0, 0], [0, 0, 0]])
            >>> quadrupole.field([0.1, 0, 0]).tolist()
            [0.0, 0.2, 0.0]
        """
        x_row, y_row, z_row = np.asarray(matrix, dtype=float)
        xx, xy, xz = x_row
        _, yy, yz = y_row
        _, _, zz = z_row
        glm = [
            (1, -2, xy),
            (1, -1, yz),
            (1, 0, zz),
            (1, 1, xz),
            (1, 2, (xx - yy) / 2),
        ]
        return cls(terms=(Harmonics.from_terms(glm),))

    @property
    def profile(self) -> Profile | None:
        """The term that is given along the z axis, if there is one."""
        return next((term for term in self.terms if isinstance(term, Profile)), None)

    @property
    def is_axial(self) -> bool:
        """Whether only the z axis counts: it is a profile, and any uniform field."""
        others = [term for term in self.terms if term is not self.profile]
        return self.profile is not None and all(
            isinstance(term, Harmonics) and term.degree == 0 for term in others
        )

    @property
    def has_components(self) -> bool:
        """Whether any term is a function for one component alone."""
        return any(isinstance(term, Component) for term in self.terms)

    @property
    def components(self) -> Array:
        """(3,) whether each of Bx, By and Bz is asked for. The others are left free."""
        given = [term.index for term in self.terms if isinstance(term, Component)]
        return np.isin(range(3), given or range(3)) & ~np.isin(range(3), self.free)

    @property
    def may_encircle(self) -> bool:
        """Whether it goes round a current, so that its `potential` jumps somewhere."""
        return any(getattr(term, "encircles", False) for term in self.terms)

    def __add__(self, other: "WantedField") -> "WantedField":
        return WantedField(
            terms=self.terms + other.terms,
            notes=self.notes + other.notes,
            warnings=self.warnings + other.warnings,
            figures=self.figures | other.figures,
            free=self.free + other.free,
            mapped=self.mapped or other.mapped,
        )

    def field(self, points: ArrayLike) -> Array:
        """The wanted B.

        Args:
            points: (..., 3) m.

        Returns:
            (..., 3) T.

        Example:
            >>> WantedField.uniform([0, 0, 1e-3]).field(np.zeros((4, 5, 3))).shape
            (4, 5, 3)
        """
        rows = _as_rows(points)
        parts = [term.field(rows) for term in self.terms]
        total = np.sum(parts, axis=0)
        return total.reshape(np.shape(points))

    def potential(self, points: ArrayLike) -> Array:
        """The scalar potential of the wanted field, with B = +∇ potential.

        Args:
            points: (..., 3) m.

        Returns:
            (...) T m.

        Example:
            >>> WantedField.uniform([0, 0, 2.0]).potential([[0, 0, 0.1]]).tolist()
            [0.2]
        """
        rows = _as_rows(points)
        parts = [term.potential(rows) for term in self.terms]
        total = np.sum(parts, axis=0)
        return total.reshape(np.shape(points)[:-1])

    def to_dict(self, region_points: Array) -> dict[str, Any]:
        """The field as plain types that are ready for JSON.

        Args:
            region_points: (n, 3) m. The terms of a design file are saved exactly, and
                a function for one component as its own samples. Any other Python
                function is saved as its harmonic fit on these points, with a straight
                current beside it if it encircles one.

        Returns:
            The keys "terms", "notes", "warnings", "figures" and any "free". A harmonic
            term has a "centre_m" (3,) and "glm", a list of [l, m, G_lm in T/m^l].
            A profile has "z_m" and "Bz_T". One "component" has "points_m" and
            "values_T". A straight current has "toroidal_A", and a guide field
            "cosines_T".

        Example:
            >>> WantedField.uniform([0, 0, 2.0]).to_dict(np.eye(3))["terms"]
            [{'centre_m': [0.0, 0.0, 0.0], 'glm': [[0, 0, 2.0]]}]
        """
        savable = [
            each for term in self.terms for each in _savable(term, region_points)
        ]
        return {
            "terms": [term.to_dict() for term in savable],
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            "figures": dict(self.figures),
        } | ({"free": list(self.free)} if self.free else {})

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "WantedField":
        """Restore a saved field.

        Args:
            data: What `to_dict` returned.

        Returns:
            The field, with its notes, warnings and figures.

        Example:
            >>> saved = WantedField.uniform([0, 0, 2.0]).to_dict(np.eye(3))
            >>> WantedField.from_dict(saved).field([0, 0, 0]).tolist()
            [0.0, 0.0, 2.0]
        """
        return cls(
            terms=tuple(_restored(term) for term in data["terms"]),
            notes=tuple(data["notes"]),
            warnings=tuple(data["warnings"]),
            figures=dict(data["figures"]),
            free=tuple(data.get("free", ())),
        )


def _as_rows(points: ArrayLike) -> Array:
    return np.asarray(points, dtype=float).reshape(-1, 3)


def _restored(data: dict[str, Any]) -> Term:
    if "z_m" in data:
        return Profile.from_dict(data)
    if "toroidal_A" in data:
        return Toroidal.from_dict(data)
    if "cosines_T" in data:
        return GuideField.from_dict(data)
    if "component" in data:
        return Component.from_dict(data)
    return Harmonics.from_dict(data)


def _savable(term: Term, points: Array) -> list[_Savable]:
    """The term itself, or a fit of it."""
    if isinstance(term, _Savable):
        return [term]

    field = term.field(points)
    allowed_misfit = SAVED_MISFIT * norm(field).max()
    choices: list[list[_Savable]] = [[_harmonic_fit(points, field, allowed_misfit)]]
    if getattr(term, "encircles", False):
        line = Toroidal.fitted(points, field)
        rest = field - line.field(points)
        choices.append([line, _harmonic_fit(points, rest, allowed_misfit)])

    def misfit(terms: list[_Savable]) -> float:
        return norm(WantedField(tuple(terms)).field(points) - field).max()

    return min(choices, key=misfit)


def _harmonic_fit(points: Array, field: Array, allowed_misfit: float) -> Harmonics:
    """That of the lowest degree which is exact enough, in T."""
    centre = points.mean(axis=0)
    most_terms = MOST_TERMS_PER_POINT * len(points)
    for degree in SAVED_DEGREES:
        if degree > 0 and term_count(degree) > most_terms:
            break
        fit = fit_glm(points, field, degree, centre)
        misfit = norm(fit.field(points) - field).max()
        if misfit <= allowed_misfit:
            break
    return fit
