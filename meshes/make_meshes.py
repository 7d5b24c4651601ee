"""Write the sample meshes, in millimetres, into the current folder."""

import numpy as np
import trimesh
from manifold3d import CrossSection
from scipy.spatial import Delaunay


def peanut(half_length: float, waist: float) -> trimesh.Trimesh:
    """Booth's oval turned about z. It has a waist when half_length is more than √2 times that radius."""
    polar = np.linspace(np.pi, 0, 33)
    radius = np.hypot(half_length * np.cos(polar), waist * np.sin(polar))
    profile = np.column_stack([radius * np.sin(polar), radius * np.cos(polar)]).round(9)
    return trimesh.creation.revolve(profile, sections=36)


def l_cell(margin: float) -> trimesh.Trimesh:
    """Two 100 mm square arms, 200 mm long, that meet at the origin; grown by `margin` on every side."""
    back, side, tip = -50 - margin, 50 + margin, 150 + margin
    outline = [(back, back), (tip, back), (tip, side), (side, side), (side, tip), (back, tip)]
    solid = CrossSection([outline]).extrude(side - back).translate((0, 0, back)).to_mesh()
    return trimesh.Trimesh(solid.vert_properties, solid.tri_verts)


def helmet(rings: int = 16) -> trimesh.Trimesh:
    """An ellipsoidal cap whose rim is high over the face (+y) and low at the neck."""
    ring = np.concatenate([np.full(max(6 * k, 1), k) for k in range(rings + 1)])
    azimuth = np.concatenate([np.linspace(0, 2 * np.pi, max(6 * k, 1), endpoint=False) for k in range(rings + 1)])
    triangles = Delaunay(np.column_stack([ring * np.cos(azimuth), ring * np.sin(azimuth)])).simplices
    polar = ring / rings * np.radians(105 - 20 * np.sin(azimuth))
    directions = np.column_stack([np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)])
    return trimesh.Trimesh(directions * [100, 120, 110], triangles)


def main() -> None:
    meshes = {
        "peanut-target.stl": peanut(110, 55),
        "peanut-return.stl": peanut(160, 105),
        "l-cell-target.stl": l_cell(0),
        "l-cell-return.stl": l_cell(40),
        "torus-target.stl": trimesh.creation.torus(75, 25, major_sections=48, minor_sections=20),
        "torus-return.stl": trimesh.creation.torus(75, 50, major_sections=48, minor_sections=20),
        "helmet.stl": helmet(),
    }
    for name, mesh in meshes.items():
        mesh.export(name)


if __name__ == "__main__":
    main()
