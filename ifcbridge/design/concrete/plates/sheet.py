"""A plate's outline and its two faces, as its bars can follow them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import ndimage
from shapely import MultiPolygon, Polygon

from ifcbridge.design.concrete.plates.chart import Chart
from ifcbridge.geometry.arrays import Flags, Floats
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.outlines import offset
from ifcbridge.geometry.skin import Skin

SIDES = (-1, 1)  # of faces 0 and 1, along w
FACING = 0.5  # the least cosine of a face to the plate; what is steeper is an edge
CELL, MOST_NODES = 0.1, 60_000  # of the grid on which an uneven face is sampled
RIM = 0.04  # m: a chamfer is no part of a face
PLANE = 5e-4  # m
STIFF, SPAN = (
    15.0,
    1.5,
)  # m: bars keep out of a rib that an arc of this radius, so long each way, cannot enter
STEP, STEEP = 0.15, 0.6  # bars stop at a step this high, and at this slope
JOLT = 0.04  # m: or where one cell rises by this much more than those on both sides of it
SLACK = 0.007  # m under an uneven face, within which like bars are given one shape


@dataclass(frozen=True, eq=False)
class Face:
    """Its w at the nodes of a grid."""

    corner: Floats  # (2,)
    cell: Floats
    levels: Floats  # (rows along u, columns along v)
    steps: Polygon | MultiPolygon  # where bars cannot follow it
    is_plane: bool

    def at(self, at: Floats) -> Floats:
        """For (..., 2) of u and v; it runs on beyond the grid."""
        return self.sloping(at)[0]

    def sloping(self, at: Floats) -> tuple[Floats, Floats, Floats]:
        """With its slopes along u and v."""
        (rows, columns), flat = self.levels.shape, self.levels.ravel()
        s, t = ((at[..., way] - self.corner[way]) / self.cell[way] for way in (0, 1))
        i, j = s.astype(int).clip(0, rows - 2), t.astype(int).clip(0, columns - 2)
        s, t, first = s - i, t - j, i * columns + j
        near, far = flat.take(first), flat.take(first + columns)
        near_rise, far_rise = flat.take(first + 1) - near, flat.take(first + columns + 1) - far
        across, along = near_rise + s * (far_rise - near_rise), far - near + t * (far_rise - near_rise)
        return near + t * near_rise + s * along, along / self.cell[0], across / self.cell[1]


@dataclass(frozen=True, eq=False)
class Sheet:
    chart: Chart
    outline: Polygon | MultiPolygon  # where it has both faces
    faces: tuple[Face, Face]

    @staticmethod
    def of(solid: Mesh, chart: Chart) -> "Sheet":
        flat = chart.flattened(solid)
        skins = [Skin.of(flat, np.eye(3), side, FACING) for side in SIDES]
        outline = shapely.intersection(*(shadow(skin) for skin in skins)).simplify(1e-3)
        lower, upper = (_face(skin, side, outline) for skin, side in zip(skins, SIDES, strict=True))
        return Sheet(chart, outline, (lower, upper))

    @cached_property
    def slack(self) -> float:
        is_flat = self.chart.spine is None and all(face.is_plane for face in self.faces)
        return 0.0 if is_flat else SLACK

    def levels(self, at: Floats) -> Floats:
        """(..., 2): of both faces."""
        return np.stack([face.at(at) for face in self.faces], axis=-1)

    def under(self, face: int, at: Floats, depth: float) -> Floats:
        """The w that lies so deep, measured square to a sloping face."""
        level, *slopes = self.faces[face].sloping(at)
        stretch = np.sqrt(1 + np.minimum(slopes[0] ** 2 + slopes[1] ** 2, STEEP**2))
        return np.asarray(level - SIDES[face] * (depth * stretch + self.slack))


def shadow(skin: Skin) -> Polygon | MultiPolygon:
    """Without the slits that steps leave."""
    whole = shapely.union_all(skin.shapes[skin.areas > 1e-9])
    return offset(offset(whole, RIM), -RIM) if not whole.is_empty else Polygon()


def _face(skin: Skin, side: int, outline: Polygon | MultiPolygon) -> Face:
    if outline.is_empty:
        return Face(np.zeros(2), np.ones(2), np.zeros((2, 2)), Polygon(), True)
    low, high = np.reshape(outline.bounds, (2, 2))
    corners, largest = skin.corners.reshape(-1, 3), int(skin.areas.argmax())
    is_plane = (
        np.abs(skin.height_on(np.full(len(corners), largest), corners[:, :2]) - corners[:, 2]).max() < PLANE
    )
    counts = np.array([2, 2]) if is_plane else _counts(high - low)
    cell = (high - low) / (counts - 1)
    nodes = low + cell * np.moveaxis(np.indices(tuple(counts)), 0, -1)
    if is_plane:
        levels = skin.height_on(np.full(4, largest), nodes.reshape(-1, 2)).reshape(2, 2)
        return Face(low, cell, levels, Polygon(), True)
    heights = side * _sampled(skin, side, nodes, outline)
    for way in (1, 0):
        heights = np.moveaxis(_bridged(np.moveaxis(heights, way, 0), cell[way]), 0, way)
    return Face(low, cell, side * heights, _steps(heights, low, cell), False)


def _counts(sizes: Floats) -> Floats:
    """A long deck is sampled more coarsely along than across."""
    counts = np.ceil(sizes / CELL).astype(int) + 1
    counts[counts.argmax()] = max(min(counts.max(), MOST_NODES // counts.min()), counts.max() // 5)
    return counts.clip(2)


def _sampled(skin: Skin, side: int, nodes: Floats, outline: Polygon | MultiPolygon) -> Floats:
    """A node off the face goes by the plane of the nearest one that is on it."""
    points = nodes.reshape(-1, 2)
    core = offset(outline, -RIM)
    rows = np.flatnonzero(shapely.contains_xy(outline if core.is_empty else core, *points.T))
    which, faces, heights = skin.hits(points[rows])
    order, face_of = np.argsort(side * heights), np.full(len(points), -1)
    face_of[rows[which[order]]] = faces[order]  # the outermost is written last
    if (face_of < 0).all():
        face_of[:] = skin.areas.argmax()
    grid = face_of.reshape(nodes.shape[:2])
    nearest = ndimage.distance_transform_edt(grid < 0, return_distances=False, return_indices=True)
    return skin.height_on(grid[tuple(nearest)].ravel(), points).reshape(grid.shape)


def _bridged(heights: Floats, cell: float) -> Floats:
    """Along the first axis, straight across the foot of each rib and haunch."""
    reach = cell * np.arange(-int(SPAN / cell), int(SPAN / cell) + 1)
    arc, count, margin = -(reach[:, None] ** 2) / (2 * STIFF), len(heights), len(reach) // 2
    padded = np.pad(heights, ((margin, margin), (0, 0)), constant_values=np.inf)
    opened = ndimage.grey_opening(padded, structure=arc, mode="constant", cval=np.inf)[
        margin : margin + count
    ]
    touches, rows = heights - opened < PLANE, np.arange(count)[:, None]
    touches[[0, -1]] = True
    before = np.maximum.accumulate(np.where(touches, rows, 0))
    after = np.minimum.accumulate(np.where(touches, rows, count - 1)[::-1])[::-1]
    first, last = (np.take_along_axis(heights, each, axis=0) for each in (before, after))
    chords = first + (last - first) * (rows - before) / np.maximum(after - before, 1)
    return np.where(np.abs(last - first) < STEP, np.minimum(chords, heights), heights)


def _steps(heights: Floats, low: Floats, cell: Floats) -> Polygon | MultiPolygon:
    broken: Flags = np.zeros(np.array(heights.shape) - 1, bool)
    for way in (0, 1):
        rises = np.diff(np.moveaxis(heights, way, 0), axis=0)
        jolts = np.abs(rises - ndimage.median_filter(rises, size=(3, 1), mode="mirror"))
        is_step = (np.abs(rises) > STEEP * cell[way]) | (jolts > JOLT)
        broken |= np.moveaxis(is_step[:, :-1] | is_step[:, 1:], 0, way)
    cells = np.argwhere(broken)
    boxes = shapely.box(*(low + cell * cells).T, *(low + cell * (cells + 1)).T)
    return shapely.union_all(boxes).simplify(1e-6) if len(cells) else Polygon()
