import magpylib
import numpy as np
import pytest

from streamcoil.fields import build_field
from streamcoil.spec import Field, FieldMap
from streamcoil.support.arrays import sphere_points
from streamcoil.support.errors import InputError

PROBE = 0.05 * sphere_points(200)
GRID = np.stack(np.meshgrid(*[np.linspace(-0.05, 0.05, 7)] * 3), axis=-1).reshape(-1, 3)


def quadratic(points):
    x, y, z = points.T
    return 1e-3 * np.column_stack([y * z + 0.1 * z, x * z, x * y + 0.1 * x + 0.01])


@pytest.fixture
def fitted(tmp_path):
    def fit(points, field, probe=PROBE, **options):
        rows = np.column_stack([1e3 * points, 1e6 * field])
        np.savetxt(
            tmp_path / "map.txt", rows, header="x_mm y_mm z_mm Bx_uT By_uT Bz_uT"
        )
        return build_field(
            Field(map=FieldMap(file=tmp_path / "map.txt", **options)), probe
        )

    return fit


def test_the_map_of_a_loop_gives_its_field_between_the_points(fitted):
    loop = magpylib.current.Circle(current=10, diameter=0.5, position=(0.02, 0, 0.1))
    wanted = fitted(GRID, loop.getB(GRID))
    assert (
        abs(wanted.field(PROBE) - loop.getB(PROBE)).max()
        < 1e-6 * abs(loop.getB(PROBE)).max()
    )
    assert not wanted.warnings


@pytest.mark.parametrize("seed", range(3))
def test_noise_is_reported_and_not_fitted(fitted, seed):
    noisy = quadratic(GRID) + np.random.default_rng(seed).normal(0, 2e-8, GRID.shape)
    wanted = fitted(GRID, noisy)
    assert wanted.figures["map_degree"] == 2
    assert wanted.figures["map_residual_rms"] * np.linalg.norm(
        noisy, axis=1
    ).max() == pytest.approx(3**0.5 * 2e-8, rel=0.1)
    assert abs(wanted.field(PROBE) - quadratic(PROBE)).max() < 1e-8


def test_negating_scaling_and_rows_without_values(fitted):
    field = quadratic(GRID)
    field[::10] = np.nan
    wanted = fitted(GRID, field, negate=True, scale=2)
    np.testing.assert_allclose(wanted.field(PROBE), -2 * quadratic(PROBE), atol=1e-16)
    assert "want of a value: 35" in wanted.notes[0]


def test_doubtful_fits_are_warned_of(fitted):
    beyond = fitted(GRID, quadratic(GRID), probe=2 * PROBE)
    assert "extrapolated" in beyond.warnings[0]
    assert 0.04 < beyond.figures["map_extrapolation_m"] <= 0.05
    maxwell, misfit = fitted(GRID, quadratic(GRID) * [-1, 1, 1]).warnings
    assert "dBz/dx − dBx/dz is 200 µT/m" in maxwell
    assert "misses the map" in misfit
    plane, axes = (
        GRID[abs(GRID[:, 2]) < 1e-9],
        GRID[(abs(GRID) < 1e-9).sum(axis=1) >= 2],
    )
    assert "one plane" in fitted(plane, quadratic(plane)).warnings[0]
    assert "no terms above degree 1" in fitted(axes, quadratic(axes)).warnings[0]


def test_maps_that_cannot_determine_the_field_are_refused(fitted):
    line = np.outer(np.linspace(-0.05, 0.05, 30), [1, 2, 3])
    with pytest.raises(InputError, match="on one line"):
        fitted(line, quadratic(line))
    with pytest.raises(InputError, match=r"field\.map\.degree: expected at most"):
        fitted(PROBE[::20], quadratic(PROBE[::20]), degree=6)
    with pytest.raises(InputError, match="only zeros"):
        fitted(GRID, 0 * GRID)
    one_point = fitted(line[:1], quadratic(line[:1]), degree=0)
    np.testing.assert_allclose(one_point.field([0, 0, 0]), quadratic(line[:1])[0])
