"""What a VTK file holds beside the wire."""

import meshio
import numpy as np
import pytest
import pyvista


def test_sheets_come_with_their_potentials(sphere_coil, tmp_path):
    grid = meshio.read(sphere_coil.export(tmp_path / "coil.vtk").path)
    corners = np.unique(grid.cells_dict["triangle"])
    target = corners[grid.point_data["part"][corners] == 0]

    stream = grid.point_data["stream_function_A"][target]
    z = grid.points[target, 2]
    assert np.corrcoef(stream, z)[0, 1] > 0.9999  # a sphere's uniform field needs ψ ∝ z
    assert np.ptp(stream) / sphere_coil.current == pytest.approx(12)
    assert np.ptp(grid.point_data["axial_phase"][target] % 1) > 0.95


def test_classical_coil_has_only_its_wire(helmholtz_coil, tmp_path):
    grid = meshio.read(helmholtz_coil.export(tmp_path / "pair.vtk").path)
    assert list(grid.cells_dict) == ["line"]


@pytest.mark.parametrize("kind", ["sphere_coil", "helmholtz_coil"])
def test_vtk_itself_reads_the_same_from_both_formats(request, kind, tmp_path):
    coil = request.getfixturevalue(kind)
    grid = pyvista.read(coil.export(tmp_path / "coil.vtk").path)
    data = pyvista.read(coil.export(tmp_path / "coil.vtp").path)
    np.testing.assert_array_equal(data.points[data.lines[1:]], coil.wire.points)
    assert data.area == pytest.approx(grid.area)
    for name in grid.point_data:
        np.testing.assert_array_equal(data[name], grid[name])
    coil.export(tmp_path / "coil.vtp")  # it is known for one of ours
