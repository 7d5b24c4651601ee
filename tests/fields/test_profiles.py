"""A profile on the axis: reading it, the curve through it, and the field beside it."""

import json

import magpylib
import numpy as np
import pytest

from streamcoil.fields import WantedField, build_field
from streamcoil.fields.guide import Bore
from streamcoil.fields.profiles import Profile
from streamcoil.spec import AxisProfile, Field
from streamcoil.support.arrays import norm, sphere_points
from streamcoil.support.errors import InputError

PROBE = 0.1 * sphere_points(200)
RING = magpylib.current.Circle(current=100, diameter=0.1)


def on_axis(z):
    return np.outer(z, [0, 0, 1])


def ring_profile(count):
    z = np.linspace(-0.1, 0.1, count)
    return Profile(z, RING.getB(on_axis(z))[:, 2])


@pytest.fixture
def read(tmp_path):
    def profile_of(text, **keys):
        path = tmp_path / "axis.csv"
        path.write_bytes(text.encode())
        axis = AxisProfile(file=path, **keys)
        return build_field(Field(axis=axis), PROBE).profile

    return profile_of


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("z_m,Bz_T\n0,0.002\n0.05,0.0015\n", {}),
        ("\ufeffSlower along z\r\nz (mm);Bz (mT)\r\n0;2\r\n50;1,5\r\n", {}),
        ("Bz [G]\tnote\tz [cm]\n15\tlast\t5\n20\tfirst\t0\n", {}),
        ("x,y,z,Bz\nmm,mm,mm,mT\n0,0,0,2\n0,0,50,1.5\n", {}),
        ("z_mm,Bz_mT\n# z is from the oven\n0,2\n50,1.5\n", {}),
        ("0 2\n50 1.5\n", {"length_unit": "mm", "field_unit": "mT"}),
        ("z_mm,Bz_mT\n0,-4\n50,-3\n", {"scale": -0.5}),
    ],
)
def test_ordinary_tables_read_alike(read, text, keys):
    profile = read(text, **keys)
    assert profile.z == pytest.approx([0, 0.05])
    assert profile.values == pytest.approx([2e-3, 1.5e-3])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,1\n20,2\n10,3\n30,4", "line 4: expected points sorted by z, got 10 mm"),
        ("10,1\n0,2\n20,3\n30,4", "line 3: expected points sorted by z, got 0 mm"),
        ("0,1\n\n10,2\n10,3", "line 5: expected each z once, got 10 mm again"),
        ("0,1", "at least 2 rows, got 1"),
        ("0,1\n10,NaN\n20,1", "line 3: expected a number for Bz, got 'NaN'"),
        ("nan,1\n10,1\n20,1", "line 2: expected a number for z"),
        ("0,0\n10,0", "a field that is not zero"),
        ("\n".join(f"{z},1" for z in range(10_001)), "at most 10000 rows"),
    ],
    ids=range(8),
)
def test_a_faulty_table_is_refused_with_its_line(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"z_mm,Bz_mT\n{rows}\n")


def test_no_unit_is_assumed(read):
    with pytest.raises(InputError, match=r"field\.axis\.field_unit"):
        read("z_mm,Bz\n0,1\n10,2\n")


@pytest.mark.parametrize(
    ("axis", "message"),
    [
        (([0, 0.2, 0.1, 0.3], [1, 1, 1, 1]), r"axis\.z\[3\]: expected points sorted"),
        (([0, 0], [1, 1]), r"axis\.z\[2\]: expected each z once"),
        (([0, 0.1], [1, 1, 1]), r"axis\.Bz: expected 2 values"),
        (([0, 0.1], [1, np.nan]), r"axis\.Bz\[2\]"),
        (([0], [1]), r"axis\.z: expected a list of 2 to"),
        ({"file": "a.csv", "z": [0, 1]}, "got file and z"),
        ({"z": [0, 1], "Bz": [1, 1], "length_unit": "mm"}, "goes with file"),
        ([[0, 1], [0.1, 2]], "expected a file name"),  # rows or columns?
        (np.sqrt, "expected finite values, got nan"),
        (lambda z: z[:3], "expected a function from"),
    ],
)
def test_faulty_arrays_and_functions_are_refused(axis, message):
    with pytest.raises(InputError, match=message):
        build_field(Field(axis=axis), PROBE)


def test_a_smooth_profile_is_followed_between_its_points():
    z = np.linspace(-0.1, 0.1, 999)
    exact = RING.getB(on_axis(z))[:, 2]
    # With an even count, the peak lies between two points.
    coarse, fine = (abs(ring_profile(n).on_axis(z) - exact).max() for n in (30, 60))
    assert coarse < 1e-3 * exact.max()
    assert coarse / fine > 7


@pytest.mark.parametrize("seed", range(20))
def test_steps_are_not_overshot(seed):
    random = np.random.default_rng(seed)
    values = np.repeat(random.normal(size=random.integers(2, 6)), 2)
    z = np.cumsum(10 ** random.uniform(-3, 0, len(values)))
    between = Profile(z, values).on_axis(np.linspace(z[:-1], z[1:], 20))
    low, high = np.sort([values[:-1], values[1:]], axis=0)
    assert np.all((low - 1e-12 <= between) & (between <= high + 1e-12))


def test_the_field_beside_the_axis_is_a_rings_to_third_order():
    profile = ring_profile(401)
    errors = []
    for radius in (0.002, 0.004):
        points = on_axis(np.linspace(-0.1, 0.1, 81))
        points += [0.6 * radius, 0.8 * radius, 0]
        errors.append(norm(profile.field(points) - RING.getB(points)).max())
        assert errors[-1] < profile.uncertainty(points).max() < 3 * errors[-1]
    assert errors[1] / errors[0] == pytest.approx(8, rel=0.1)


def test_the_potential_has_the_field_for_its_gradient():
    profile = ring_profile(401)
    point = np.array([[0.001, -0.002, 0.03]])
    steps = 1e-6 * np.eye(3)
    slopes = (
        profile.potential(point + steps) - profile.potential(point - steps)
    ) / 2e-6
    assert slopes == pytest.approx(profile.field(point)[0], rel=5e-3)


def test_a_function_adds_to_other_terms_and_is_saved_as_samples():
    request = Field(axis=lambda z: 1e-3 * np.cos(30 * z), uniform=[2e-4, 0, 1e-3])
    wanted = build_field(request, PROBE, Bore(-0.1, 0.1, 0.05))
    restored = WantedField.from_dict(json.loads(json.dumps(wanted.to_dict(PROBE))))

    z = np.linspace(-0.1, 0.1, 77)
    exact = on_axis(1e-3 * (1 + np.cos(30 * z))) + np.array([2e-4, 0, 0])
    assert restored.field(on_axis(z)) == pytest.approx(exact, abs=1e-11)
    assert restored.is_axial
    assert not (wanted + WantedField.gradient(np.diag([1, -1, 0]))).is_axial
