"""The centre line and the diameter of a round bar that is known only as triangles."""

import math

import numpy as np

from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.soup import groups, sides_of

FLAT = math.cos(math.radians(5))  # between the triangles of one face
SHARP = math.cos(math.radians(62))  # round the rim of an end; the sides of a hexagon turn by less
LEAST_FILL = 0.4  # of its circle by an end; a triangle fills 0.41
SAME_VOLUME = 0.05  # between the solid, and its end swept along the line that was found
STUBBIEST = 2.0  # diameters of length


def centre_line(tube: Mesh) -> tuple[Floats, float] | None:
    """Points along a solid, and the diameter through the corners of its end. None if it is no round bar."""
    ends = _ends(tube)
    if not ends:
        return None
    rim, area = _rim(tube, ends[0]), tube.areas[ends[0]].sum()
    centres = [tube.areas[end] @ tube.centres[end] / tube.areas[end].sum() for end in ends[:2]]
    radius = float(np.linalg.norm(tube.vertices[rim] - centres[0], axis=1).max())
    if area < LEAST_FILL * math.pi * radius**2:
        return None
    # A straight bar needs no rings, so its triangles may lie anyhow.
    for points in (np.array(centres), _ring_centres(tube, rim, ends[0])):
        length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
        is_straight_enough = len(points) > 2 or _hugs(tube, points, radius)
        if (
            length > STUBBIEST * 2 * radius
            and is_straight_enough
            and abs(length * area / tube.volume - 1) < SAME_VOLUME
        ):
            return points, 2 * radius
    return None


def _ends(tube: Mesh) -> list[Ints]:
    """The triangles of each flat face that has a sharp edge all round, the smallest first."""
    first, second = (np.argsort(sides_of(tube.triangles)[2], kind="stable") // 3).reshape(-1, 2).T
    cosines = np.einsum("ij,ij->i", tube.normals[first], tube.normals[second])
    faces = groups(len(tube.triangles), first[cosines > FLAT], second[cosines > FLAT])
    is_gentle = (faces[first] != faces[second]) & (cosines > SHARP)
    found = np.setdiff1d(faces, faces[np.r_[first[is_gentle], second[is_gentle]]])
    areas = np.bincount(faces, tube.areas)[found]
    smallest = found[np.argsort(areas)[:2]]
    return [np.flatnonzero(faces == face) for face in smallest if len(smallest) == 2]


def _rim(tube: Mesh, end: Ints) -> Ints:
    return np.intersect1d(tube.triangles[end], np.delete(tube.triangles, end, axis=0))


def _hugs(tube: Mesh, ends: Floats, radius: float) -> bool:
    arms, way = tube.vertices - ends[0], ends[-1] - ends[0]
    aside = arms - np.outer(arms @ way / max(way @ way, 1e-300), way)
    return bool(np.linalg.norm(aside, axis=1).max() < 1.1 * radius)


def _ring_centres(tube: Mesh, rim: Ints, end: Ints) -> Floats:
    """A swept mesh is rings of as many vertices as its end has, each joined to the next."""
    starts, ends, _ = sides_of(tube.triangles)
    is_passed = np.zeros(len(tube.vertices), bool)
    is_passed[tube.triangles[end]] = True
    centres, ring = [], rim
    while len(ring) == len(rim):
        centres.append(tube.vertices[ring].mean(axis=0))
        is_passed[ring] = True
        ring = np.unique(ends[is_passed[starts] & ~is_passed[ends]])
    return np.array(centres)
