"""How deep points lie within a solid."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from manifold3d import Manifold

from ifcbridge.geometry.arrays import Floats, Ints, cross
from ifcbridge.geometry.boolean import body_of
from ifcbridge.geometry.mesh import Mesh

_AT_ONCE = 1024  # points
_HALVINGS = 6  # of a step, which leaves under a millimetre of one of 50 mm
_ROUND_OFF = 5e-4  # m


class Interior:
    def __init__(self, solid: Mesh, swelling: float = 0.0) -> None:
        """`swelling` is how far the mesh's faces lie outside the true ones."""
        self.solid, self._swelling = solid, swelling
        real = solid.areas > 1e-12
        self._corners, self._normals = solid.corners[real], solid.normals[real]
        self._heights = np.einsum("ij,ij->i", self._normals, self._corners[:, 0])
        self._low, self._high = self._corners.min(axis=1), self._corners.max(axis=1)

    @cached_property
    def _body(self) -> Manifold:
        return body_of(self.solid)

    def depths(self, points: Floats, limit: float) -> Floats:
        """From each of (n, 3) points to the nearest face, up to `limit`; negative outside."""
        distances = np.full(len(points), limit + self._swelling)
        for rows in _clusters(points, np.arange(len(points))):
            near, faces = self._pairs(points[rows], limit + self._swelling)
            found = _distances(points[rows[near]], self._corners[faces], self._normals[faces])
            np.minimum.at(distances, rows[near], found)
        is_inside = np.array(self._body.winding_number(np.array(points, float, order="C")), bool)
        return np.maximum(np.where(is_inside, distances, -distances) - self._swelling, -limit)

    def reaches(self, starts: Floats, directions: Floats, depth: float, limit: float) -> Floats:
        """How far each start can go, up to `limit`, before it is less than `depth` deep.

        A start that is too shallow, as one on the face of a joint may be, can go nowhere.
        """
        directions = np.broadcast_to(directions, starts.shape)
        steps = np.linspace(0, limit, int(np.ceil(limit / max(depth, 0.02))) + 1)
        ways = starts[:, None] + steps[:, None] * directions[:, None]
        is_shallow = (self.depths(ways.reshape(-1, 3), depth) < depth - _ROUND_OFF).reshape(len(starts), -1)
        rows = np.flatnonzero(is_shallow.any(axis=1))
        first = is_shallow[rows].argmax(axis=1)
        low, high = steps[(first - 1).clip(0)], steps[first]
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            fits = self.depths(starts[rows] + middle[:, None] * directions[rows], depth) >= depth - _ROUND_OFF
            low, high = np.where(fits, middle, low), np.where(fits, high, middle)
        found = np.full(len(starts), float(limit))
        found[rows] = low
        return found

    def _pairs(self, points: Floats, limit: float) -> tuple[Ints, Ints]:
        low, high = points.min(axis=0) - limit, points.max(axis=0) + limit
        faces = np.flatnonzero(((self._low <= high) & (self._high >= low)).all(axis=1))
        near, face = np.nonzero(np.abs(points @ self._normals[faces].T - self._heights[faces]) < limit)
        face, at = faces[face], points[near]
        kept = ((at >= self._low[face] - limit) & (at <= self._high[face] + limit)).all(axis=1)
        return near[kept], face[kept]


def _clusters(points: Floats, rows: Ints) -> Iterator[Ints]:
    if len(rows) > _AT_ONCE:
        own = points[rows]
        order = np.argpartition(own[:, np.ptp(own, axis=0).argmax()], len(rows) // 2)
        for half in np.split(rows[order], [len(rows) // 2]):
            yield from _clusters(points, half)
    elif len(rows):
        yield rows


def _distances(points: Floats, corners: Floats, normals: Floats) -> Floats:
    """From each point to its own triangle."""
    edges, arms = np.roll(corners, -1, axis=1) - corners, points[:, None] - corners
    is_over = (np.einsum("nki,ni->nk", cross(edges, arms), normals) >= 0).all(axis=1)
    shares = (np.einsum("nki,nki->nk", arms, edges) / np.einsum("nki,nki->nk", edges, edges)).clip(0, 1)
    to_edges = np.square(arms - shares[..., None] * edges).sum(axis=2).min(axis=1)
    return np.where(is_over, np.abs(np.einsum("ni,ni->n", arms[:, 0], normals)), np.sqrt(to_edges))
