"""The standard sphere as loose loops, for speed.py to time in bfieldtools' Python.

It prints their error, at the current that suits them best.
"""

import numpy as np
from bfieldtools.coil_optimize import optimize_lsq
from bfieldtools.contour import scalar_contour
from bfieldtools.line_magnetics import magnetic_field
from bfieldtools.mesh_conductor import MeshConductor
from trimesh.creation import icosphere
from trimesh.util import concatenate

TARGET, RETURN, REGION, OUTSIDE = 0.1, 0.15, 0.05, 0.225  # radii in m
WANTED = np.array([0, 0, 1e-4])  # T
TURNS = 40
SUBDIVISIONS = 3  # which gives 642 vertices on each sphere
EMPHASIS = 1e6  # of the field, against the power

mesh = concatenate([icosphere(SUBDIVISIONS, radius) for radius in (TARGET, RETURN)])
conductor = MeshConductor(mesh_obj=mesh, basis_name="vertex")
directions = icosphere(SUBDIVISIONS - 1).vertices
points = np.vstack([REGION * directions, OUTSIDE * directions])
wanted = np.repeat([WANTED, np.zeros(3)], len(directions), axis=0)
aims = [{"coupling": conductor.B_coupling(points), "target": wanted}]
stream = optimize_lsq(conductor, aims, EMPHASIS, "minimum_ohmic_power")

by_sphere = np.reshape(stream.vert, (2, -1))
by_sphere = by_sphere - by_sphere.mean(axis=1, keepdims=True)
levels = (np.arange(-TURNS, TURNS) + 0.5) * np.ptp(by_sphere[0]) / TURNS
loops = scalar_contour(conductor.mesh, by_sphere.ravel(), contours=levels)

checks = icosphere(SUBDIVISIONS, REGION).vertices
field = sum(magnetic_field(np.vstack([loop, loop[0]]), checks) for loop in loops)
field *= WANTED[2] / field[:, 2].mean()
print(np.linalg.norm(field - WANTED, axis=1).max() / WANTED[2])
