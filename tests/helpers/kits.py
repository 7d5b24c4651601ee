"""A kit's archive, read back with trimesh. Lengths are in mm."""

import io
import json
import zipfile
from functools import cached_property
from itertools import combinations

import numpy as np
import trimesh
from manifold3d import Manifold, OpType

from readback import solid


class Kit:
    def __init__(self, path):
        with zipfile.ZipFile(path) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}
        self.manifest = json.loads(self.files["kit.json"])
        self.pieces = self.manifest["pieces"]
        self.page = self.files["instructions.html"].decode()

    @cached_property
    def meshes(self):
        """On the bed, with equal vertices welded as a slicer would."""
        files = (io.BytesIO(self.files[piece["file"]]) for piece in self.pieces)
        return [trimesh.load_mesh(file, "stl") for file in files]

    @cached_property
    def placed(self):
        """The name and the solid of every copy, put back by the kit's transforms."""
        return [
            (piece["name"], solid(mesh).transform(np.array(transform)[:3]))
            for piece, mesh in zip(self.pieces, self.meshes, strict=True)
            for transform in piece["transforms"]
        ]

    def named(self, word):
        return [each for name, each in self.placed if word in name]

    def filled(self, points):
        """Which of the points, in m, lie in any piece."""
        points = np.asarray(points) * 1e3
        is_filled = np.zeros(len(points), bool)
        for _, each in self.placed:
            low, high = np.reshape(each.bounding_box(), (2, 3))
            near = ((low <= points) & (points <= high)).all(axis=1)
            if near.any():
                is_filled[near] |= np.array(each.winding_number(points[near])) != 0
        return is_filled

    def largest_overlap(self):
        """In mm³, with the names of the two pieces."""
        pairs = combinations(self.placed, 2)
        return max(((a ^ b).volume(), one, other) for (one, a), (other, b) in pairs)

    def floating_area(self, index, layer=0.2):
        """Of the islands in a piece's layers that have nothing under them, in mm²."""
        body = solid(self.meshes[index])
        heights = np.arange(layer / 2, body.bounding_box()[5], layer)
        below, area = body.slice(heights[0]), 0.0
        for height in heights[1:]:
            section = body.slice(height)
            islands = section.decompose()
            if len(islands) > 1 or below.is_empty():
                near = below.offset(2 * layer)
                area += sum(x.area() for x in islands if (x ^ near).is_empty())
            below = section
        return area


def assert_printable(kit):
    """Each piece is one closed body, on a flat face, within the bed."""
    for piece, mesh in zip(kit.pieces, kit.meshes, strict=True):
        assert mesh.is_watertight and mesh.is_winding_consistent, piece["name"]
        assert len(solid(mesh).decompose()) == 1, piece["name"]
        assert mesh.bounds[0].min() >= 0 and mesh.bounds[0, 2] == 0
        assert (mesh.bounds[1] <= kit.manifest["bed"]).all()
        on_bed = mesh.triangles[..., 2].max(axis=1) < 0.01
        assert mesh.area_faces[on_bed].sum() > 0.002 * mesh.area, piece["name"]
        for transform in np.array(piece["transforms"]):
            assert np.isclose(np.linalg.det(transform), 1)


def round_the_wire(wire, chosen, distance, count=4000):
    """Rings (n, 16, 3) m at a distance round random points of some segments."""
    starts, ends = wire.points[:-1][chosen], wire.points[1:][chosen]
    random = np.random.default_rng(0)
    lengths = np.linalg.norm(ends - starts, axis=1)
    taken = random.choice(len(starts), count, p=lengths / lengths.sum())
    steps = (ends - starts)[taken]
    middles = starts[taken] + random.random((count, 1)) * steps
    return rings(middles, steps, distance)


def rings(middles, steps, distance):
    u = np.cross(steps, [0.36, 0.48, 0.8])
    v = np.cross(steps, u)
    u, v = (each / np.linalg.norm(each, axis=1, keepdims=True) for each in (u, v))
    angles = np.arange(16)[:, None, None] * np.pi / 8
    ring = middles + distance * (np.cos(angles) * u + np.sin(angles) * v)
    return ring.transpose(1, 0, 2)


def seating(kit, coil, within=20e-6):
    """The shares of the wire that is pinched, and of its first layer that lies loose.

    A seated wire meets the former in at least two directions, `within` m of its skin.
    """
    wire = coil.wire
    radius = wire.diameter / 2
    everywhere = np.ones(len(wire.points) - 1, bool)
    inner = round_the_wire(wire, everywhere, radius - within)
    pinched = kit.filled(inner.reshape(-1, 3)).reshape(-1, 16).any(axis=1)

    is_lowest = wire.on_surface & (wire.layer_indices == 0)
    outer = round_the_wire(wire, is_lowest[1:] & is_lowest[:-1], 1.02 * radius + within)
    touching = kit.filled(outer.reshape(-1, 3)).reshape(-1, 16).sum(axis=1)
    return pinched.mean(), np.mean(touching < 2)


def whole(solids):
    return Manifold.batch_boolean(list(solids), OpType.Add)
