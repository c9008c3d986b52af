"""The tightest box round a solid, in the solid's own directions."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcbridge.geometry.arrays import UP, Floats, axes_from
from ifcbridge.geometry.mesh import Mesh

FACES_TRIED = 4


@dataclass(frozen=True, eq=False)
class Box:
    centre: Floats
    axes: Floats  # rows, longest side first, right-handed
    sides: Floats  # descending


def tight_box(solid: Mesh) -> Box:
    """The least box among those that lie on a main face or a principal direction."""
    points = solid.vertices - solid.bounds.mean(axis=0)
    directions = [*main_normals(solid, FACES_TRIED), *np.linalg.eigh(solid.spread)[1].T]
    frames = [_least_frame(points, direction) for direction in directions]
    volumes = np.array([np.ptp(points @ frame.T, axis=0).prod() for frame in frames])
    # Faces come first, so they win a tie against principal directions.
    frame = frames[int(np.argmax(volumes <= volumes.min() * 1.001))]
    frame = frame[np.argsort(-np.ptp(points @ frame.T, axis=0).round(6), kind="stable")]
    frame[2] = np.cross(frame[0], frame[1])
    local = solid.vertices @ frame.T
    return Box((local.min(axis=0) + local.max(axis=0)) / 2 @ frame, frame, np.ptp(local, axis=0).round(6))


def main_normals(solid: Mesh, count: int) -> list[Floats]:
    """Directions that the most surface faces, either way, largest first."""
    left = solid.areas.copy()
    found: list[tuple[float, Floats]] = []
    while len(found) < 3 * count and left.max() > 0:
        normal = solid.normals[np.argmax(left)]
        parallel = np.abs(solid.normals @ normal) > 0.9999
        found.append((float(left[parallel].sum()), normal))
        left[parallel] = 0
    return [normal for _, normal in sorted(found, key=lambda pair: -pair[0])[:count]]


def square_to(direction: Floats) -> Floats:
    """Some right-handed axes whose first is `direction`."""
    return axes_from(direction, UP if abs(direction[2]) < 0.9 else np.array([1.0, 0.0, 0.0]))


def _least_frame(points: Floats, direction: Floats) -> Floats:
    frame = square_to(direction)
    hull = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points @ frame[1:].T)))
    edges = np.diff(hull, axis=0)
    lengths = np.linalg.norm(edges, axis=1)
    longest = np.argsort(-lengths)[:64]
    along = edges[longest] / np.maximum(lengths[longest, None], 1e-300)
    areas = np.ptp(hull @ along.T, axis=0) * np.ptp(hull[:, ::-1] * [1, -1] @ along.T, axis=0)
    first = along[np.argmax(areas <= areas.min() * (1 + 1e-6))] @ frame[1:]
    return np.array([direction, first, np.cross(direction, first)])
