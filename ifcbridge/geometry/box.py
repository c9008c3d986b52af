"""The tightest box round a solid, in the solid's own directions."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ifcbridge.geometry.arrays import UP, Floats, axes_from, cross
from ifcbridge.geometry.mesh import Mesh

FACES_TRIED = 4
EDGES_TRIED = 64
SAME_DIRECTION = 1 - 1e-14  # cosine


@dataclass(frozen=True, eq=False)
class Box:
    centre: Floats
    axes: Floats  # rows, longest side first, right-handed
    sides: Floats  # descending


def tight_box(solid: Mesh) -> Box:
    """The least box among those that lie on a main face or a principal direction."""
    points = solid.vertices - solid.bounds.mean(axis=0)
    directions = np.array([*main_normals(solid, FACES_TRIED), *np.linalg.eigh(solid.spread)[1].T])
    repeats = np.tril(np.abs(directions @ directions.T) > SAME_DIRECTION, -1).any(axis=1)
    frames = _least_frames(points, directions[~repeats])
    sides = _spans(frames @ points.T)
    volumes = sides.prod(axis=1)
    # Faces come first, so they win a tie against principal directions.
    best = (volumes <= volumes.min() * 1.001).argmax()
    frame = frames[best, (-sides[best].round(6)).argsort(kind="stable")]
    frame[2] = cross(frame[0], frame[1])
    local = solid.vertices @ frame.T
    low, high = local.min(axis=0), local.max(axis=0)
    return Box((low + high) / 2 @ frame, frame, (high - low).round(6))


def main_normals(solid: Mesh, count: int) -> list[Floats]:
    """Directions that the most surface faces, either way, largest first."""
    left = solid.areas.copy()
    found: list[tuple[float, Floats]] = []
    while len(found) < 3 * count and left[largest := left.argmax()] > 0:
        normal = solid.normals[largest]
        parallel = np.abs(solid.normals @ normal) > 0.9999
        found.append((float(left[parallel].sum()), normal))
        left[parallel] = 0
    return [normal for _, normal in sorted(found, key=lambda pair: -pair[0])[:count]]


def square_to(direction: Floats) -> Floats:
    """Some right-handed axes whose first is `direction`; or such axes for each of several."""
    direction = np.asarray(direction)
    return axes_from(direction, np.where(np.abs(direction[..., 2:]) < 0.9, UP, [1.0, 0.0, 0.0]))


def _least_frames(points: Floats, directions: Floats) -> Floats:
    """For each direction, axes whose other two follow the least rectangle round the points seen along it."""
    planes = square_to(directions)[:, 1:]
    hulls = shapely.convex_hull(shapely.linestrings(points @ planes.transpose(0, 2, 1)))
    corners, ends = shapely.get_coordinates(hulls), shapely.get_num_coordinates(hulls).cumsum().tolist()
    edges = corners[1:] - corners[:-1]
    lengths = np.sqrt((edges * edges).sum(axis=1))
    along = edges / np.maximum(lengths[:, None], 1e-300)
    views = np.stack([corners.T, corners.T[::-1] * [[1], [-1]]])  # the second is turned a quarter
    firsts = np.empty_like(directions)
    for index, (start, end) in enumerate(pairwise([0, *ends])):
        tried = along[start + (-lengths[start : end - 1]).argsort()[:EDGES_TRIED]]
        length, width = _spans(tried @ views[..., start:end])
        areas = length * width
        firsts[index] = tried[(areas <= areas.min() * (1 + 1e-6)).argmax()] @ planes[index]
    return np.stack([directions, firsts, cross(directions, firsts)], axis=1)


def _spans(values: Floats) -> Floats:
    return values.max(axis=-1) - values.min(axis=-1)
