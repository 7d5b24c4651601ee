"""What one process keeps from design to design."""

from functools import partial

import numpy as np
import pytest

from streamcoil.geometry.meshing import process
from streamcoil.geometry.shields import environment
from streamcoil.geometry.surfaces import Ellipsoid
from streamcoil.sheet import closed
from streamcoil.support.reuse import Recent, fingerprint

from designs import ball, design


def test_the_least_recently_used_value_goes_first():
    recent, made = Recent(2), []

    def make(key):
        made.append(key)
        return key.upper()

    for key in "abacab":
        assert recent.get(key, partial(make, key)) == key.upper()
    assert made == ["a", "b", "c", "b"]


def test_fingerprints_tell_all_that_differs():
    ones = np.ones(3)
    things = [
        *(1, 1.0, "1", None, (1, 2), ((1,), 2), [1, 2], {1: 2}),
        *(ones, ones[None], ones.astype(int), ones + 1e-15),
        Ellipsoid(radii=ones),
        Ellipsoid(radii=ones, position=1e-12 * ones),
    ]
    assert len(set(map(fingerprint, things))) == len(things)
    assert fingerprint(Ellipsoid(radii=ones)) == fingerprint(Ellipsoid(radii=1 * ones))
    with pytest.raises(TypeError, match="no fingerprint for function"):
        fingerprint(lambda: 0)


@pytest.mark.slow
def test_another_field_reuses_the_solve_and_gives_the_same_wire(monkeypatch):
    tables = {"target": ball(0.1), "return": ball(0.15, boundary="shield")}
    across = tables | {"field": {"uniform": [1e-4, 0, 0]}}
    for kept in (process.MESHES, closed.SOLVERS, environment.SOLVED):
        kept.clear()
    afresh = design(across)
    other = design(tables, turns=8)

    monkeypatch.setattr(closed, "mesh_domain", None)
    again = design(across)
    assert again.layout.environment.sensing is other.layout.environment.sensing
    np.testing.assert_array_equal(again.wire.points, afresh.wire.points)
    assert again.report == afresh.report
