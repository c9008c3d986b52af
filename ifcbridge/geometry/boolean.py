"""Union, intersection and difference of solids, by manifold3d."""

from collections.abc import Sequence

import numpy as np
from manifold3d import Manifold, Mesh64, OpType

from ifcbridge.geometry.mesh import Mesh


def body_of(solid: Mesh) -> Manifold:
    """The solid as manifold3d holds it; empty when the mesh is not closed."""
    vertices = np.array(solid.vertices, dtype=np.float64, order="C")
    return Manifold(Mesh64(vertices, np.array(solid.triangles, dtype=np.uint64, order="C")))


def mesh_of(body: Manifold) -> Mesh:
    mesh = body.to_mesh64()
    return Mesh(np.array(mesh.vert_properties)[:, :3], np.array(mesh.tri_verts, dtype=np.int64))


def united(bodies: Sequence[Manifold]) -> Manifold:
    return Manifold.batch_boolean(list(bodies), OpType.Add)


def pieces_of(body: Manifold, least_volume: float = 0.0) -> list[Mesh]:
    """The connected solids of a body, without the slivers that a cut leaves."""
    return [mesh_of(piece) for piece in body.decompose() if piece.volume() > least_volume]
