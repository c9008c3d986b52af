"""The line that a cage is set out from, and how its cells follow the faces along it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifcbridge.detailing.cages.cells import ARC_POINTS, NOISE, Cell, cells_of
from ifcbridge.geometry.arrays import Floats, axes_from, interpolated, unit
from ifcbridge.geometry.outlines import distances_along
from ifcbridge.geometry.slicing import Slice, slice_of
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.units import MM

BESIDE = 10 * MM  # from a vertex to the slices on each side of it
CURVE_STEP = 0.5  # m: a chord strays 1 mm from a curve of 30 m
MOST_SLICES = 400
CRANK = 1 / 8  # the slope at which bars pass a step in a face
SAME_FACE = 0.94  # the cosine within which a face continues a side
END_FACE = 0.9  # of its normal along the member; a flare or a haunch has less
SKEW_END = 0.55  # likewise, of a face that looks towards the nearer end
NIB = 0.85  # of the area, after a step
STEADY = 6 * MM  # a cell that changes less keeps one shape


@dataclass(frozen=True, eq=False)
class Spine:
    """It runs on straight beyond its ends."""

    stations: Floats
    points: Floats
    axes: Floats

    def frames(self, stations: Floats) -> tuple[Floats, Floats]:
        rows = interpolated(stations, self.stations, self.axes.reshape(-1, 9))
        axes = axes_from(rows[:, :3], rows[:, 6:])
        beyond = stations - stations.clip(self.stations[0], self.stations[-1])
        return interpolated(stations, self.stations, self.points) + beyond[:, None] * axes[:, 0], axes

    def stations_of(self, points: Floats) -> Floats:
        stations = self.stations[KDTree(self.points).query(points)[1]]
        for _ in range(2):
            origins, axes = self.frames(stations)
            stations = stations + np.einsum("ni,ni->n", points - origins, axes[:, 0])
        return stations


@dataclass(frozen=True, eq=False)
class Course:
    spine: Spine
    places: Floats  # the station of each of the member's places
    ends: tuple[float, float]  # of its concrete
    reach: float  # from the spine, within which it lies
    stations: Floats  # of the whole slices
    outline: shapely.Polygon | shapely.MultiPolygon  # of the smallest
    cells: tuple[Cell, ...]  # there
    offsets: tuple[Floats, ...]  # by cell: (stations, sides)

    @cached_property
    def is_tapered(self) -> bool:
        pairs = zip(self.cells, self.offsets, strict=True)
        return any(np.ptp(split_change(cell, offsets)[1], axis=0).max() > NOISE for cell, offsets in pairs)

    def offsets_at(self, cell: int, stations: Floats) -> Floats:
        return interpolated(stations, self.stations, self.offsets[cell])

    def drift(self, stations: Floats) -> Floats:
        """How far the section as a whole has moved off the spine, as by a camber."""
        return split_change(self.cells[0], self.offsets_at(0, stations))[0]

    def shifts(self, cell: int, feet: Floats, depth: float) -> Floats:
        """(stations, feet, 2): how far points at that depth under a cell's faces move with them."""
        own = self.cells[cell]
        path = own.inset(depth).path
        moves = own.moved_to(self.offsets[cell]).inset(depth).path - path
        sides = np.roll(path, -1, axis=0) - path
        arms = feet[:, None] - path
        shares = ((arms * sides).sum(axis=2) / np.maximum((sides**2).sum(axis=1), 1e-12)).clip(0, 1)
        nearest = np.linalg.norm(arms - shares[..., None] * sides, axis=2).argmin(axis=1)
        share = shares[np.arange(len(feet)), nearest, None]
        return (1 - share) * moves[:, nearest] + share * moves[:, (nearest + 1) % len(path)]

    def in_space(self, stations: Floats, at: Floats) -> Floats:
        """(stations, n, 3) from (stations, n, 2)."""
        origins, axes = self.spine.frames(stations)
        return origins[:, None] + at @ axes[:, 1:]


def split_change(cell: Cell, offsets: Floats) -> tuple[Floats, Floats]:
    """A cell's change to (n, sides) offsets, as a shift and what is left for each side."""
    shifts = (offsets - cell.offsets) @ np.linalg.pinv(cell.normals).T
    return shifts, offsets - cell.offsets - shifts @ cell.normals.T


def course_of(bar: ConcreteBar) -> Course | None:
    """None when no section of it has room for a bar."""
    spine = _spine(bar)
    marks = spine.stations_of(bar.solid.vertices)
    ends = float(marks.min()), float(marks.max())
    stations = _stations(marks, spine)
    reach = 1.5 * np.linalg.norm(bar.solid.vertices - spine.frames(marks)[0], axis=1).max()
    cuts = [slice_of(bar.solid, *frame, reach) for frame in zip(*spine.frames(stations), strict=True)]
    slices, stations = [cut for cut in cuts if cut], stations[[cut is not None for cut in cuts]]
    if not slices:
        return None
    whole = _whole(bar, stations, slices)
    slices, stations, cover = slices[whole], stations[whole], bar.durability.cover
    areas = np.array([cut.area for cut in slices])
    first = int(np.where(areas < 1.002 * areas.min(), np.abs(stations - stations.mean()), np.inf).argmin())
    outline = outline_of(slices[first])
    if outline.buffer(-cover).is_empty or not (cells := cells_of(outline, cover)):
        return None
    faces = [_Faces.of(bar, cut) for cut in slices]
    offsets = tuple(_steadied(cell, _followed(cell, stations, faces, first, cover)) for cell in cells)
    return Course(spine, spine.stations_of(bar.points), ends, reach, stations, outline, tuple(cells), offsets)


def outline_of(cut: Slice) -> shapely.Polygon | shapely.MultiPolygon:
    """About the spine."""
    return shapely.transform(cut.outline, lambda points: points + cut.centre)


def _spine(bar: ConcreteBar) -> Spine:
    """The chord, unless the member curves. The centroid of a haunched one wanders, but its cage does not."""
    rows = np.unique(bar.stations.round(6), return_index=True)[1]
    points, z = bar.points[rows], bar.axes[rows, 2]
    chord = axes_from(points[-1] - points[0], z[len(z) // 2])
    local = (points - points[0]) @ chord.T
    own = (bar.solid.vertices - points[0]) @ chord.T
    share = 0.3 if len(set(bar.sections.tolist())) > 1 else 0.02
    if (np.ptp(local[:, 1:], axis=0) <= share * np.ptp(own[:, 1:], axis=0) * [1 / 3, 1]).all():
        return Spine(local[[0, -1], 0], points[[0, -1]], np.stack([chord, chord]))
    stations = distances_along(points)
    # Over a few of its beams, so that neither their kinks nor a step in the centroid turn the links.
    half = 2 * float(np.median(np.diff(stations)))
    before, after = (interpolated(stations + way * half, stations, points) for way in (-1, 1))
    along = unit(after - before)
    along[[0, -1]] = bar.axes[[0, -1], 0]
    return Spine(stations, points, axes_from(along, z))


def _stations(marks: Floats, spine: Spine) -> Floats:
    """Faces are plane between the vertices."""
    low, high = marks.min() + BESIDE, marks.max() - BESIDE
    even = np.linspace(low, high, 9 if len(spine.stations) == 2 else int((high - low) / CURVE_STEP) + 9)
    marks = np.sort(marks)
    breaks = np.flatnonzero(np.diff(marks) > 3 * BESIDE)
    beside = np.concatenate([marks[breaks] + BESIDE, marks[breaks + 1] - BESIDE])
    if len(beside) > MOST_SLICES:
        even, beside = np.linspace(low, high, max(MOST_SLICES, len(even))), beside[:0]
    stations = np.sort(np.concatenate([even, beside]))
    return stations[np.diff(stations, prepend=-np.inf) > BESIDE / 2]


def _whole(bar: ConcreteBar, stations: Floats, slices: list[Slice]) -> slice:
    """Without those through a skew end or a nib, which are only part of a section."""
    areas, middle = np.array([cut.area for cut in slices]), (stations[0] + stations[-1]) / 2
    zone = min(4 * float(np.median([cut.radius for cut in slices])), 0.4 * float(np.ptp(stations)))
    ways = np.where(stations > middle, 1, -1)
    inner = (np.arange(len(slices)) - ways).clip(0, len(slices) - 1)
    is_nib = (areas < NIB * areas[inner]) & (np.abs(stations - stations[inner]) < 6 * BESIDE)
    is_skew = [
        cut.edge_lengths @ (way * bar.solid.normals[cut.faces] @ cut.axes[0] > SKEW_END) > 5 * BESIDE
        for cut, way in zip(slices, ways, strict=True)
    ]
    is_part = (is_nib | is_skew) & (np.abs(stations - middle) > np.ptp(stations) / 2 - zone)
    before, after = np.flatnonzero(is_part & (ways < 0)), np.flatnonzero(is_part & (ways > 0))
    first, last = before.max(initial=-1) + 1, after.min(initial=len(slices))
    return slice(first, last) if first < last else slice(None)


@dataclass(frozen=True, eq=False)
class _Faces:
    """The edges of a slice."""

    starts: Floats
    ends: Floats
    normals: Floats
    slopes: Floats  # outwards, along the member

    @staticmethod
    def of(bar: ConcreteBar, cut: Slice) -> "_Faces":
        along = bar.solid.normals[cut.faces] @ cut.axes[0]
        kept = (np.abs(along) < END_FACE) & (cut.edge_lengths > 1e-6)
        normals = unit(cut.next_points - cut.points)[:, ::-1] * [1, -1]
        slopes = -along[kept] / np.sqrt(1 - along[kept] ** 2)
        return _Faces(cut.points[kept], cut.next_points[kept], normals[kept], slopes)

    def beyond(self, points: Floats, normals: Floats) -> tuple[Floats, Floats]:
        """From each point along its normal to the nearest face that looks that way, and its slope."""
        if not len(self.starts):
            return np.full(len(points), np.inf), np.zeros(len(points))
        facing, tangents = normals @ self.normals.T, normals[:, ::-1] * [-1, 1]
        before, after = (
            ((ends - points[:, None]) * tangents[:, None]).sum(2) for ends in (self.starts, self.ends)
        )
        gaps = ((self.starts - points[:, None]) * self.normals).sum(axis=2) / np.maximum(facing, 1e-9)
        gaps = np.where((facing > SAME_FACE) & (before <= NOISE) & (after >= -NOISE), gaps, np.inf)
        nearest = np.abs(gaps).argmin(axis=1)
        return gaps[np.arange(len(points)), nearest], self.slopes[nearest]


def _followed(cell: Cell, stations: Floats, faces: list[_Faces], first: int, cover: float) -> Floats:
    """A side that is no face, or whose face ends at a diaphragm, moves with the rest of the cell."""
    shares = np.array([0.03, 0.25, 0.5, 0.75, 0.97])[:, None, None]
    normals = np.tile(cell.normals, (len(shares), 1))

    def gaps(moved: Cell, at: int) -> tuple[Floats, Floats]:
        arcs = moved.arcs
        points = shares * arcs[:, 0] + (1 - shares) * np.roll(arcs[:, ARC_POINTS - 1], 1, axis=0)
        found, slopes = faces[at].beyond(points.reshape(-1, 2), normals)
        return found.reshape(len(shares), -1), slopes.reshape(len(shares), -1)

    start = gaps(cell, first)[0]
    touches = np.abs(start) < 4 * NOISE + 0.03 * cell.radii.max()
    start, reach = np.where(touches, start, 0.0), cell.size.min()
    offsets, slopes = np.tile(cell.offsets, (len(stations), 1)), np.zeros((len(stations), len(cell.offsets)))
    for way, rows in ((1, range(first + 1, len(stations))), (-1, range(first - 1, -1, -1))):
        last = cell
        for at in rows:
            step = stations[at] - stations[at - way]
            moves, rates = gaps(last, at)
            moves = moves - start
            moves = np.where(touches & (np.abs(moves) < reach + 2 * abs(step) * np.abs(rates)), moves, np.inf)
            least, found = moves.min(axis=0), np.isfinite(moves).any(axis=0)
            if found.any() and np.abs(least[found]).max() < NOISE / 10:
                offsets[at] = offsets[at - way]
                continue
            shift = (
                np.linalg.lstsq(cell.normals[found], least[found], rcond=0.2)[0]
                if found.any()
                else np.zeros(2)
            )
            offsets[at] = offsets[at - way] + np.where(found, least, cell.normals @ shift)
            own = rates[moves.argmin(axis=0), np.arange(len(least))]
            slopes[at] = np.where(found, own, cell.normals @ shift / step)
            if (moved := cell.moved_to(offsets[at])).lengths.min() > 0:
                last = moved
            else:
                offsets[at], slopes[at] = offsets[at - way], 0.0  # its shape is lost, so it runs on as it was
    # Cover is measured square to a sloping face, and not in the section.
    steepest = np.abs(slopes).max(axis=0)
    return _cranked(stations, offsets, slopes) - 1.3 * cover * (np.hypot(1, steepest) - 1)


def _cranked(stations: Floats, offsets: Floats, slopes: Floats) -> Floats:
    """A step becomes a ramp within the larger part."""
    rises = np.diff(stations)[:, None] * np.maximum(
        np.maximum(np.abs(slopes[1:]), np.abs(slopes[:-1])), CRANK
    )
    run = np.vstack([np.zeros(offsets.shape[1]), rises.cumsum(axis=0)])
    forward = np.minimum.accumulate(offsets - run) + run
    return np.minimum.accumulate((forward + run)[::-1])[::-1] - run


def _steadied(cell: Cell, offsets: Floats) -> Floats:
    shifts, rest = split_change(cell, offsets)
    if np.ptp(rest, axis=0).max() > STEADY:
        return offsets
    return cell.offsets + rest.min(axis=0) + shifts @ cell.normals.T
