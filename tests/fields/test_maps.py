from dataclasses import replace

import magpylib
import numpy as np
import pytest

from streamcoil.analysis.map_check import map_check_figures, map_check_warnings
from streamcoil.fields import WantedField, build_field
from streamcoil.spec import Field, FieldMap
from streamcoil.support.arrays import sphere_points
from streamcoil.support.errors import InputError

from designs import design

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


@pytest.mark.parametrize("index", range(3))
def test_one_component_is_fitted_alone_and_the_others_are_free(fitted, index):
    wanted = fitted(GRID, quadratic(GRID), columns={f"B{'xyz'[index]}": 4 + index})
    assert wanted.components.tolist() == [k == index for k in range(3)]
    assert wanted.figures["map_degree"] == 2
    assert abs(wanted.field(PROBE) - quadratic(PROBE))[:, index].max() < 1e-16
    saved = WantedField.from_dict(wanted.to_dict(PROBE))
    assert saved.components.tolist() == wanted.components.tolist()


def test_the_size_of_a_strong_field_is_its_component(fitted):
    field = quadratic(GRID) + np.array([0, -0.05, 0])
    sizes = np.linalg.norm(field, axis=1)[:, None] * [1, 1, 1]
    wanted = fitted(GRID, sizes, columns={"B": 4}, along="-y")
    assert abs(wanted.field(GRID) - field)[:, 1].max() < 5e-9
    with pytest.raises(InputError, match="along which axis"):
        fitted(GRID, sizes, columns={"B": 4})


@pytest.mark.slow
def test_a_false_slope_in_a_channel_without_weight_is_not_fitted(tmp_path):
    x, y, z = GRID.T
    table = np.c_[GRID, 0.04 + 5e-4 * z, 12e-3 * y, 5e-4 * x]
    np.savetxt(tmp_path / "map.txt", table, header="x_m y_m z_m Bx_T By_T Bz_T")
    tables = {
        "surface": [{"shape": "tube", "radius": 0.09, "length": 0.3}],
        "field": {
            "map": {"file": tmp_path / "map.txt", "negate": True},
            "uniform": [0.04, 0, 0],
        },
    }
    coil = design(tables, weights=[1, 0, 0], tune=True, goal=0.05)

    inside = np.linalg.norm(GRID, axis=1) <= 0.04
    left = 5e-4 * z[inside] + coil.field(GRID[inside])[:, 0]
    assert coil.report["map_error"] == pytest.approx(
        abs(left).max() / abs(5e-4 * z[inside]).max()
    )
    assert coil.report["map_error"] < 0.05
    (warning,) = coil.report["warnings"]
    assert "div B is 12 mT/m" in warning

    points, misfit = coil.wanted.mapped
    doubled = replace(
        coil.wanted, mapped=(points, misfit - 2 * coil.wanted.field(points))
    )
    wrong = replace(coil, wanted=doubled)
    assert "worse than" in next(map_check_warnings(wrong, map_check_figures(wrong)))


def test_the_residual_is_judged_against_the_net_field(tmp_path):
    noise = np.random.default_rng(0).normal(0, 1e-6, GRID.shape)
    table = np.c_[GRID, quadratic(GRID) + noise + [0.04, 0, 0]]
    np.savetxt(tmp_path / "map.txt", table, header="x_m y_m z_m Bx_T By_T Bz_T")
    shim = Field(
        map={"file": tmp_path / "map.txt", "negate": True}, uniform=[0.04, 0, 0]
    )
    (warning,) = build_field(shim, PROBE).warnings
    assert "misses the map by" in warning
