"""A sum of terms, in an environment."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from streamcoil.magnetics.biot_savart import biot_savart
from streamcoil.magnetics.environment import FREE_SPACE, Environment, Observer
from streamcoil.objective.terms import FieldTerm, Term
from streamcoil.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Objective:
    """The rows of several terms, one after another.

    Its methods take *own fields*: B of some currents at `points`, as it would be in
    free space. Own fields add, so the parts of a coil can be computed separately. The
    environment's response is put in here.
    """

    terms: tuple[Term, ...]
    environment: Environment = FREE_SPACE

    def __add__(self, term: Term) -> "Objective":
        return Objective((*self.terms, term), self.environment)

    @cached_property
    def _observer(self) -> Observer:
        field_points = np.vstack([term.points for term in self.terms])
        return self.environment.observer(field_points)

    @cached_property
    def points(self) -> Array:
        """(p, 3) m, all the points at which own fields are needed."""
        return self._observer.inputs

    @cached_property
    def rows_of(self) -> dict[str, slice]:
        """Where each term's rows lie, by its name."""
        slices = {}
        start = 0
        for term in self.terms:
            slices[term.name] = slice(start, start + term.points.size)
            start += term.points.size
        return slices

    @cached_property
    def goal_rows(self) -> Array:
        """(r,) the rows of a perfect coil, which is the residual of no coil at all."""
        return np.concatenate([term.goal_rows for term in self.terms])

    def own_field(self, lines: Iterable[Array], current: float) -> Array:
        """(p, 3) T at `points`, of `current` amperes along polylines (n, 3) m."""
        field = np.zeros_like(self.points)
        for line in lines:
            field += biot_savart(line, self.points, current)
        return field

    def calibrated(self, circuit: Array, current: float) -> "Objective":
        """An objective that is exact for one closed polyline (n, 3) m at `current` A.

        What the environment's sensors miss of its field is taken off the wanted one.
        That changes little as the wire is tuned.
        """
        field = self.environment.field_of(circuit, current)
        sensed = self._observer.total(field.own(self.points))
        terms = []
        for term in self.terms:
            if isinstance(term, FieldTerm) and term.feels_environment:
                missed = field(term.points) - sensed[self._points_of(term)]
                term = replace(term, wanted=term.wanted - missed)
            terms.append(term)
        return Objective(tuple(terms), self.environment)

    def reweighted(self, name: str, factor: float) -> "Objective":
        """With the importance of one term, if it has that one, times a factor."""
        terms = [
            replace(term, importance=factor * term.importance)
            if isinstance(term, FieldTerm) and term.name == name
            else term
            for term in self.terms
        ]
        return Objective(tuple(terms), self.environment)

    def jacobian(self, own_fields: Array) -> Array:
        """(k, r) how much one unit of each of k variables takes off the residual.

        Args:
            own_fields: (k, p, 3) T for one unit of each. They are overwritten.
        """
        spared = {
            term: own_fields[..., self._points_of(term), :].copy()
            for term in self.terms
            if not term.feels_environment
        }
        fields = self._observer.total(own_fields)
        for term in self.terms:
            its_fields = fields[..., self._points_of(term), :]
            if term in spared:
                its_fields[:] = spared[term]
            term.to_rows(its_fields)
        return fields.reshape(*fields.shape[:-2], -1)

    def _points_of(self, term: Term) -> slice:
        rows = self.rows_of[term.name]
        return slice(rows.start // 3, rows.stop // 3)

    def residual(self, own_field: Array) -> Array:
        """(r,) the rows that a coil with this own field (p, 3) still lacks."""
        return self.goal_rows - self.jacobian(own_field.copy())

    def worst(self, residual: Array) -> dict[str, float]:
        """Each term's figure, by its name."""
        return {
            term.name: term.worst(residual[self.rows_of[term.name]])
            for term in self.terms
        }

    def merit(self, figures: dict[str, float]) -> float:
        """One number for the figures that `worst` gives. Lower is better."""
        return sum(term.importance * figures[term.name] for term in self.terms)
