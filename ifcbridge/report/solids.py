"""The elements' geometry as the 3D view draws it."""

from collections import defaultdict

import numpy as np

from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.geometry.faces import triangles_of
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.sweep import tube
from ifcbridge.model.bridge import Bridge
from ifcbridge.model.study import Study

CREASE = np.cos(np.radians(35))  # sharper than the facets of a twelve-sided tube, softer than a chamfer
STICK, THICKEST_STICK = 4e-4, 0.04  # of the model's size, and m: the radius of a line that has no section
STICK_SECTION = np.array([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]])
BESIDE = 0.25  # of the bridge's size: takes in an approach slab, but not a part that has strayed


def joined(study: Study) -> tuple[Mesh, Ints]:
    """All solids and surfaces as one mesh, and the index of each vertex's element."""
    sketches = _sketches(study.bridge)
    owned = [
        (index, mesh)
        for index, element in enumerate(study.bridge.elements)
        for mesh in (*element.solids, *element.surfaces, *sketches.get(element.guid, ()))
    ]
    counts = np.array([len(mesh.vertices) for _, mesh in owned], dtype=int)
    firsts = np.cumsum(counts) - counts
    vertices = [np.zeros((0, 3)), *(mesh.vertices for _, mesh in owned)]
    triangles = [np.zeros((0, 3), int)]
    triangles += [mesh.triangles.astype(int) + first for (_, mesh), first in zip(owned, firsts, strict=True)]
    owners = np.repeat(np.array([index for index, _ in owned], dtype=int), counts)
    return Mesh(np.concatenate(vertices), np.concatenate(triangles)), owners


def _sketches(bridge: Bridge) -> dict[str, list[Mesh]]:
    """Thin sticks and sheets for the lines and faces that have no solid."""
    frame, found = bridge.frame, defaultdict(list)
    if frame is None or not len(frame.nodes):
        return {}
    bare = {element.guid for element in bridge.elements if not element.solids and not element.surfaces}
    stick = [min(STICK * np.ptp(frame.nodes, axis=0).max(), THICKEST_STICK) * STICK_SECTION]
    for line in (line for line in frame.lines if line.element in bare):
        path = frame.nodes[list(line.nodes)]
        path = path[np.r_[True, np.diff(path, axis=0).any(axis=1)]]
        if len(path) > 1:
            found[line.element].append(tube(path, stick))
    for face in (face for face in frame.faces if face.element in bare and len(set(face.rings[0])) > 2):
        used, triangles = np.unique(triangles_of(frame.nodes, [face.rings]), return_inverse=True)
        found[face.element].append(Mesh(frame.nodes[used], triangles.reshape(-1, 3)))
    return found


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


def framed(study: Study, mesh: Mesh, owners: Ints) -> Flags:
    """The elements that the view fits: those used and those beside them, without terrain and markers."""
    guids = [element.guid for element in study.bridge.elements]
    drawn = np.bincount(owners, minlength=len(guids)) > 0
    used = drawn & np.array([study.dispositions[guid].use != "unused" for guid in guids], dtype=bool)
    wanted = drawn & np.array([study.identities[guid].role != "ignored" for guid in guids], dtype=bool)
    if not used.any():
        return wanted if wanted.any() else drawn
    points = mesh.vertices[used[owners]]
    reach = BESIDE * np.ptp(points, axis=0).max()
    inside = (mesh.vertices >= points.min(axis=0) - reach) & (mesh.vertices <= points.max(axis=0) + reach)
    wanted[owners[~inside.all(axis=1)]] = False
    return used | wanted


def long_direction(points: Floats) -> Floats:
    """The direction in plan in which the points spread furthest."""
    if len(points) < 2:
        return np.array([1.0, 0.0, 0.0])
    x, y = np.linalg.eigh(np.cov(points[:, :2].T))[1][:, -1]
    return np.array([x, y, 0.0]) * (-1 if x < 0 else 1)
