"""The faces of a solid that look one way, as a height over a plane."""

from functools import cached_property

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.geometry.mesh import Mesh


class Skin:
    """Triangles in coordinates (u, v, height)."""

    def __init__(self, corners: Floats) -> None:
        self.corners = corners
        self.shapes = shapely.polygons(corners[..., :2]) if len(corners) else np.zeros(0, object)

    @staticmethod
    def of(solid: Mesh, axes: Floats, side: int, least_slope: float = 1e-3) -> "Skin":
        """The faces whose normal has at least `least_slope` along `side` × axes[2]."""
        facing = (side * solid.normals @ axes[2] > least_slope) & (solid.areas > 1e-12)
        return Skin(solid.corners[facing] @ axes.T)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)

    def height_on(self, faces: Ints, points: Floats) -> Floats:
        """The height of each face's plane over the point that goes with it."""
        a, b, c = self.corners[faces].transpose(1, 0, 2)
        normal = np.cross(b - a, c - a)
        return a[:, 2] - np.einsum("ni,ni->n", points - a[:, :2], normal[:, :2]) / normal[:, 2]

    def hits(self, points: Floats) -> tuple[Ints, Ints, Floats]:
        """Every face over or under each point: the point's index, the face's, and the height."""
        which, faces = self.tree.query(shapely.points(points), "dwithin", distance=1e-9)
        return which, faces, self.height_on(faces, points[which])

    def range_at(self, points: Floats) -> tuple[Floats, Floats]:
        """The lowest and the highest height at each point; NaN where there is no face."""
        which, _, heights = self.hits(points)
        low, high = np.full((2, len(points)), np.nan)
        np.fmin.at(low, which, heights)
        np.fmax.at(high, which, heights)
        return low, high
