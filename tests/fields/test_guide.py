"""Fields that are given on the axis, and continued off it."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from streamcoil.fields import WantedField, build_field
from streamcoil.fields.guide import Bore, GuideField
from streamcoil.spec import Field
from streamcoil.support.errors import InputError

BORE = Bore(-0.3, 0.3, 0.05)
Z = np.linspace(-0.3, 0.3, 601)
# The axis says least about the field beside its ends, so these stop a radius short.
POINTS = np.random.default_rng(0).uniform(-1, 1, (200, 3)) * [0.035, 0.035, 0.25]
AXIS = np.outer(Z, [0, 0, 1])


def dipole(points):
    """One on the axis beyond the bore, whose field has all three components there."""
    offsets = points - [0, 0, -0.6]
    distances = np.linalg.norm(offsets, axis=1, keepdims=True)
    moment = np.array([1e-5, -2e-5, 0.5e-5])
    along = offsets @ moment
    return 3 * along[:, None] * offsets / distances**5 - moment / distances**3


def derivatives(function, step=1e-5):
    slopes = [function(POINTS + d) - function(POINTS - d) for d in step * np.eye(3)]
    return np.stack(slopes, axis=-1) / (2 * step)


def test_a_known_field_is_recovered_from_its_axis():
    guide = GuideField.following(Z, dipole(AXIS), BORE)
    scale = abs(dipole(AXIS)).max()
    assert_allclose(guide.field(POINTS), dipole(POINTS), atol=2e-3 * scale)
    assert_allclose(guide.field(AXIS), dipole(AXIS), atol=3e-4 * scale)


@pytest.mark.parametrize("seed", range(3))
def test_any_profile_gives_a_field_that_obeys_maxwell(seed):
    values = np.random.default_rng(seed).normal(size=(7, 3))
    guide = GuideField.following(Z[::100], values, BORE)
    jacobian = derivatives(guide.field)
    tolerance = 1e-6 * abs(jacobian).max()
    assert_allclose(np.trace(jacobian, axis1=1, axis2=2), 0, atol=tolerance)
    assert_allclose(jacobian, jacobian.transpose(0, 2, 1), atol=tolerance)
    assert_allclose(derivatives(guide.potential), guide.field(POINTS), atol=1e-5)


def test_no_field_crosses_a_flat_end():
    ramp = np.array([[1e-3, 0, 0], [0, 1e-4, 0]])
    bore = BORE._replace(flat_ends=(True, False))
    guide = GuideField.following(Z[[0, -1]], ramp, bore)
    low, high = (guide.field(np.array([[0.03, 0, z]]))[0, 2] for z in Z[[0, -1]])
    assert low == pytest.approx(0, abs=1e-15)
    assert high == pytest.approx(-0.03 * 1e-3 / 0.6, rel=0.05)


def test_the_rounding_of_a_table_does_not_swamp_the_wall():
    exact = np.outer(1 + 0.5 * np.tanh(Z / 0.1), [1, 0, 0])
    fields = [
        GuideField.following(Z, values, BORE).field(POINTS)
        for values in (exact, exact.round(3))
    ]
    assert abs(np.subtract(*fields)).max() < 3e-3


def test_a_file_lists_and_a_function_agree_and_are_saved(tmp_path):
    path = tmp_path / "guide.csv"
    text = "A guide\r\nz (mm);By (uT)\r\n300;100,0\r\n-300;1000,0\r\n"
    path.write_text(text, encoding="utf-16")
    requests = [
        path,
        {"z": [-0.3, 0.3], "By": [1e-3, 1e-4]},
        lambda z: np.outer(5.5e-4 - 1.5e-3 * z, [0, 1, 0]),
    ]
    _, y, z = POINTS.T
    expected = np.column_stack([0 * z, 5.5e-4 - 1.5e-3 * z, -1.5e-3 * y])
    for axis in requests:
        wanted = build_field(Field(axis=axis), POINTS, BORE)
        saved = WantedField.from_dict(json.loads(json.dumps(wanted.to_dict(POINTS))))
        assert_allclose(saved.field(POINTS), expected, atol=5e-7)


def test_components_of_unequal_length_are_refused():
    with pytest.raises(InputError, match="By: expected 2 values"):
        Field(axis={"z": [0, 1], "Bx": [1, 1], "By": [1, 1, 1]})
