"""The elements' geometry as the 3D view draws it."""

import numpy as np

from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.model.study import Study

CREASE = np.cos(np.radians(35))  # sharper than the facets of a twelve-sided tube, softer than a chamfer


def joined(study: Study) -> tuple[Mesh, Ints]:
    """All solids and surfaces as one mesh, and the index of each vertex's element."""
    owned = [
        (index, mesh)
        for index, element in enumerate(study.bridge.elements)
        for mesh in (*element.solids, *element.surfaces)
    ]
    counts = np.array([len(mesh.vertices) for _, mesh in owned], dtype=int)
    firsts = np.cumsum(counts) - counts
    vertices = [np.zeros((0, 3)), *(mesh.vertices for _, mesh in owned)]
    triangles = [np.zeros((0, 3), int)]
    triangles += [mesh.triangles.astype(int) + first for (_, mesh), first in zip(owned, firsts, strict=True)]
    owners = np.repeat(np.array([index for index, _ in owned], dtype=int), counts)
    return Mesh(np.concatenate(vertices), np.concatenate(triangles)), owners


def feature_edges(mesh: Mesh) -> Flags:
    """(m, 3): whether to draw each triangle's edge from corner k to k + 1. A shared edge is drawn once."""
    starts, ends = mesh.triangles.ravel(), np.roll(mesh.triangles, -1, axis=1).ravel()
    keys = np.minimum(starts, ends) * len(mesh.vertices) + np.maximum(starts, ends)
    order = np.argsort(keys)
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    first, second = order[shared], order[shared + 1]
    cosines = np.einsum("ij,ij->i", mesh.normals[first // 3], mesh.normals[second // 3])
    # The triangles of an open surface need not be wound the same way.
    cosines[starts[first] == starts[second]] *= -1
    slivers = (mesh.areas[first // 3] == 0) | (mesh.areas[second // 3] == 0)
    drawn = np.ones(len(keys), dtype=bool)
    drawn[second] = False
    drawn[first[(cosines > CREASE) | slivers]] = False
    return drawn.reshape(-1, 3)


def framed(study: Study) -> Flags:
    """The elements that the view fits: the bridge, without terrain and stray markers."""
    elements = study.bridge.elements
    drawn = np.array([bool(element.solids or element.surfaces) for element in elements], dtype=bool)
    used = np.array([study.dispositions[element.guid].use != "unused" for element in elements], dtype=bool)
    wanted = np.array([study.identities[element.guid].role != "ignored" for element in elements], dtype=bool)
    return next((chosen for chosen in (drawn & used, drawn & wanted) if chosen.any()), drawn)


def long_direction(points: Floats) -> Floats:
    """The direction in plan in which the points spread furthest."""
    if len(points) < 2:
        return np.array([1.0, 0.0, 0.0])
    x, y = np.linalg.eigh(np.cov(points[:, :2].T))[1][:, -1]
    return np.array([x, y, 0.0]) * (-1 if x < 0 else 1)
