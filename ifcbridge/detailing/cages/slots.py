"""Where the longitudinal bars of a section may lie, and in which order those places are filled."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace

import numpy as np
import shapely
from shapely import Geometry, LineString

from ifcbridge.detailing.cages.cells import Cell
from ifcbridge.detailing.cages.course import Course
from ifcbridge.detailing.cages.hoops import CURVE, flange_bar, loop_in, outer_side
from ifcbridge.geometry.arrays import Flags, Floats, Ints, interpolated
from ifcbridge.geometry.outlines import distances_along, polygons_of
from ifcbridge.units import MM

# A column has two of these: its bars under the faces that look along z are all BOTTOM.
BOTTOM, TOP, SIDE = GROUPS = range(3)
LEVEL = 0.8  # the cosine within which a face is a beam's top or soffit
OUTER = 0.15  # of the depth, within which it lies
POURING = 50 * MM  # clear between the bars of a row, so that concrete passes; 8.2 allows less
PLAY = 0.4 * MM
MOST_LAYERS = 5
CHORD = 0.35  # of the depth, within which they lie


@dataclass(frozen=True)
class Pattern:
    """What decides the slots of a section."""

    all_round: bool  # as in a column, rather than at the top and bottom of a beam
    cover: float  # to the links
    link: float  # their diameter
    diameters: tuple[float, ...]  # by group, as are the next two
    gaps: tuple[float, ...]  # the least clear spacing
    spacings: tuple[float, ...]  # the greatest of the continuous bars
    is_lapped: bool
    slack: float = 0.0  # between the links and the bars
    up: tuple[float, float] = (0.0, 1.0)  # from BOTTOM to TOP
    layers: int = MOST_LAYERS
    ring: int = 0  # the number of continuous bars in a round section, if it is set

    def depth(self, group: int) -> float:
        return self.cover + self.link + self.slack + self.diameters[group] / 2

    def pitch(self, group: int) -> float:
        return self.diameters[group] + max(self.gaps[group] + 4 * PLAY, POURING)

    def layer_pitch(self, group: int) -> float:
        """With room for a lap behind a bar, where there is none beside it."""
        return self.diameters[group] * (1 + self.is_lapped) + self.gaps[group] + 4 * PLAY


@dataclass(frozen=True, eq=False)
class Slots:
    at: Floats  # (n, 2)
    beside: Floats  # (n, 2): from there to the bar that laps with it
    normals: Floats  # (n, 2): of its face
    inset: Floats  # from the first layer
    diameters: Floats
    cells: Ints
    groups: Ints
    steps: Ints  # 0 for a continuous bar; the others of a group are added in this order
    is_post: Flags  # a continuous bar that a cross-tie can hold

    def __len__(self) -> int:
        return len(self.at)

    def only(self, rows: Flags | Ints) -> "Slots":
        return Slots(*(getattr(self, column.name)[rows] for column in fields(self)))

    @staticmethod
    def joined(parts: list["Slots"]) -> "Slots":
        return Slots(*(np.concatenate([getattr(p, column.name) for p in parts]) for column in fields(Slots)))

    @property
    def areas(self) -> Floats:
        return np.pi * self.diameters**2 / 4

    def paths(self, course: Course, pattern: Pattern) -> Floats:
        """(stations, n, 2)"""
        paths = np.tile(self.at, (len(course.stations), 1, 1))
        feet = self.at + self.inset[:, None] * self.normals
        for cell, group in set(zip(self.cells.tolist(), self.groups.tolist(), strict=True)):
            own = (self.cells == cell) & (self.groups == group)
            paths[:, own] += course.shifts(cell, feet[own], pattern.depth(group))
        return paths


@dataclass(frozen=True, eq=False)
class _Run:
    """A link from corner to corner, or all round where it has none."""

    cell: int
    points: Floats
    normals: Floats
    group: int = SIDE
    is_closed: bool = False


def slots_of(course: Course, pattern: Pattern, strands: Geometry) -> Slots | None:
    """`strands` is where they and their clear spacing lie. None if no bar fits."""
    loops = [loop_in(cell, pattern.cover, pattern.link) for cell in course.cells]
    runs = [run for index, loop in enumerate(loops) for run in _runs(course, pattern, index, loop)]
    runs.sort(key=lambda run: (run.group, -round(distances_along(run.points)[-1], 2)))
    rooms = [_room(course, pattern, group, loops, strands) for group in GROUPS]
    found: list[Slots] = []

    def add(rows: Iterable[Slots]) -> None:
        for row in rows:
            if len(row) and len(fitted := _fitted(row, found, pattern, rooms[row.groups[0]])):
                found.append(fitted)

    main = [run for run in runs if pattern.all_round or run.group != SIDE]
    add(row for run in main for row in _rows(course, pattern, run, 0, rooms[run.group]))
    outer, depth = found.copy(), np.ptp(shapely.get_coordinates(course.outline) @ pattern.up)
    sides = [row for run in runs if run not in main for row in _rows(course, pattern, run, 0, rooms[SIDE])]
    add(row.only(row.steps == 0) for row in sides)
    deeper: list[Slots] = []
    for layer in range(1, min(pattern.layers, 2 if pattern.all_round else MOST_LAYERS)):
        if course.is_tapered and strands.is_empty and not any(run.is_closed for run in runs):
            # They may have room only where the member is deeper, which its tracks find out.
            deeper += [_behind(row, layer * pattern.layer_pitch(row.groups[0]), layer) for row in outer]
        else:
            fitting = (run for run in main if layer * pattern.layer_pitch(run.group) < CHORD * depth)
            add(row for run in fitting for row in _rows(course, pattern, run, layer, rooms[run.group]))
    count = len(found)
    add(row.only(row.steps > 0) for row in sides)
    found[count:count] = deeper
    slots = Slots.joined(found) if found else None
    return _ordered(slots, course, pattern) if slots and (slots.steps == 0).any() else None


def _behind(row: Slots, inset: float, layer: int) -> Slots:
    at, steps = row.at - inset * row.normals, row.steps + 10 * layer
    return replace(row, at=at, inset=row.inset + inset, steps=steps, is_post=steps < 0)


def _runs(course: Course, pattern: Pattern, index: int, loop: Cell | None) -> Iterator[_Run]:
    if loop is None:
        cell = course.cells[index]
        if bar := flange_bar(cell, pattern.cover, pattern.link):
            normals = np.tile(cell.normals[outer_side(cell)], (2, 1))
            yield _grouped(_Run(index, bar.corners[:, :2], normals), course, pattern)
        return
    arcs, sharp = loop.arcs, np.flatnonzero(loop.radii < CURVE)
    normals = (replace(loop, offsets=loop.offsets + 1, radii=loop.radii + 1).arcs - arcs).round(9)
    if not len(sharp):
        side = int((loop.straights - 1e-3 * loop.normals[:, 1]).round(4).argmax())
        points, ways = (np.roll(each, -side, axis=0).reshape(-1, 2) for each in (arcs, normals))
        start = (points[0] + points[-1]) / 2
        yield _Run(
            index, np.vstack([start, points, start]), np.vstack([ways[0], ways, ways[0]]), BOTTOM, True
        )
    for first, count in zip(sharp, np.diff(sharp, append=sharp[:1] + len(arcs)), strict=True):
        order = (first + np.arange(count + 1)) % len(arcs)
        kept = slice(arcs.shape[1] - 1, 1 - arcs.shape[1])
        points, ways = (each[order].reshape(-1, 2)[kept] for each in (arcs, normals))
        yield _grouped(_Run(index, points, ways), course, pattern)


def _grouped(run: _Run, course: Course, pattern: Pattern) -> _Run:
    up, heights = (run.normals @ pattern.up).mean(), run.points @ pattern.up
    low, high = np.sort(shapely.get_coordinates(course.outline) @ pattern.up)[[0, -1]]
    if pattern.all_round:
        return replace(run, group=BOTTOM if abs(up) > 0.6 else SIDE)
    zone = OUTER * (high - low) + pattern.cover + pattern.link
    is_bottom = up < -LEVEL and heights.min() < low + zone
    is_top = up > LEVEL and heights.max() > high - zone
    return replace(run, group=BOTTOM if is_bottom else TOP if is_top else SIDE)


def _room(
    course: Course, pattern: Pattern, group: int, loops: list[Cell | None], strands: Geometry
) -> Geometry:
    """Where a bar's centre may be: under its cover, and clear of every link and strand."""
    radius = pattern.diameters[group] / 2
    reach = pattern.link / 2 + radius + pattern.slack - 2 * PLAY
    taken = [link.buffer(reach) - link.buffer(-reach) for link in map(_region, filter(None, loops))]
    inner = [cell.inset(pattern.cover + radius + pattern.slack - PLAY) for cell in course.cells]
    within = [_region(loop or cell) for loop, cell in zip(loops, inner, strict=True)]
    covered = course.outline.buffer(-pattern.cover - radius - 10 * PLAY)
    room = covered.intersection(shapely.union_all(within)).difference(
        shapely.union_all([*taken, strands.buffer(radius)])
    )
    shapely.prepare(room)
    return room


def _region(cell: Cell) -> Geometry:
    """Also of a cell so thin that some of its sides have passed each other."""
    if cell.straights.min() > -1e-5:
        return shapely.MultiPoint(cell.path).convex_hull.simplify(PLAY / 100)
    far = 10 * np.abs(cell.offsets).max() + 1
    feet = cell.offsets[:, None] * cell.normals
    steps = np.array([[-1, 0], [1, 0], [1, -2], [-1, -2]]) @ np.stack([cell.tangents, cell.normals], axis=1)
    return shapely.MultiPolygon(
        polygons_of(shapely.intersection_all(shapely.polygons(feet[:, None] + far * steps)))
    )


def _rows(course: Course, pattern: Pattern, run: _Run, layer: int, room: Geometry) -> Iterator[Slots]:
    """One for each stretch of a run that no other link crosses."""
    group = run.group
    size, inset = pattern.diameters[group], layer * pattern.layer_pitch(group)
    points = run.points - (pattern.link / 2 + pattern.slack + size / 2 + inset) * run.normals
    marks, line = distances_along(points), LineString(points)
    spans: Floats
    if marks[-1] < PLAY:
        spans = np.zeros((int(room.intersects(shapely.Point(points[0]))), 2))
    elif run.is_closed and room.covers(line):
        spans = marks[None, [0, -1]]
    else:
        parts = shapely.get_parts(shapely.line_merge(line.intersection(room)))
        spans = np.sort(
            [line.project([shapely.Point(p.coords[end]) for end in (0, -1)]) for p in parts if p.length]
        )
    for low, high in spans:
        is_ring = run.is_closed and high - low > marks[-1] - PLAY
        shares, steps = _divided(high - low, pattern, group, is_ring, course.cells[run.cell].is_round)
        at, normals = (
            interpolated(low + shares * (high - low), marks, each) for each in (points, run.normals)
        )
        is_face = (
            shapely.distance(shapely.points(at), course.outline.boundary)
            < pattern.depth(group) + inset + 0.03
        )
        is_inner = (shares > 0) & (shares < 1) & (high - low > pattern.pitch(group))
        # A lap lies towards the middle of its row, so that a corner bar's partner is inside the link too.
        ways: Floats = np.where(is_ring | (shares < 0.501), size, -size)[:, None] * normals[:, ::-1] * [-1, 1]
        if len(at) > 2 and (high - low) / (len(at) - 1) < (3 - is_ring) * size + pattern.gaps[group]:
            ways = -size * normals
        same = np.ones(len(at), int)
        row = Slots(
            at,
            ways * pattern.is_lapped,
            normals,
            inset * same,
            size * same,
            run.cell * same,
            group * same,
            steps + 10 * layer,
            (is_inner | is_ring) & (steps == 0) & (layer == 0),
        )
        yield row.only(is_face if layer or is_face.mean() <= 0.5 or group == SIDE else same > 0)


def _divided(
    length: float, pattern: Pattern, group: int, is_ring: bool, is_round: bool
) -> tuple[Floats, Ints]:
    """Shares of a row's length: evenly spaced continuous bars, and up to three more in each gap."""
    most = int(length / pattern.pitch(group))
    if not most:
        return np.array([0.5]), np.zeros(1, int)
    least, multiple = int(np.ceil(length / pattern.spacings[group] - 0.01)), 1
    if is_ring:
        least, multiple = (pattern.ring or max(least, 6), 2) if is_round else (least, 4)
    first = multiple * int(np.ceil(least / multiple))
    tried = [first] if is_ring or pattern.all_round else range(first, int(1.35 * first) + 2)
    bays = min(max(tried, key=lambda count: count * min(most // count, 4) - 0.6 * count), most)
    parts = min(most // bays, 2 if is_round else 4)
    order = np.array({1: [0], 2: [0, 1], 3: [0, 1, 1], 4: [0, 2, 1, 2]}[parts])
    count = bays * parts + (not is_ring)
    return np.arange(count) / (bays * parts), order[np.arange(count) % parts]


def _fitted(row: Slots, others: list[Slots], pattern: Pattern, room: Geometry) -> Slots:
    """Those of a row that keep their distance from earlier ones, each with a place for its lap."""
    taken = np.concatenate(
        [np.zeros((0, 2)), *(p for each in others for p in (each.at, each.at + each.beside))]
    )
    sizes = np.concatenate([np.zeros(0), *(np.tile(each.diameters, 2) for each in others)])
    size, gap = row.diameters[0], pattern.gaps[row.groups[0]]
    apart = (sizes + size) / 2 + np.maximum(gap, sizes)

    def is_clear(points: Floats, of: Floats, by: Floats | float) -> Flags:
        return np.asarray((np.linalg.norm(points[:, None] - of, axis=2) >= by).all(axis=1))

    row = row.only(is_clear(row.at, taken, apart))
    if not pattern.is_lapped or not len(row):
        return row
    beside, kept = row.beside.copy(), np.zeros(len(row), bool)
    along = size * row.normals[:, ::-1] * [-1, 1]
    ways = np.stack([row.beside, -size * row.normals, along, -along], axis=1)
    tried = (row.at[:, None] + ways).reshape(-1, 2)
    fits = (shapely.intersects_xy(room, *tried.T) & is_clear(tried, taken, apart)).reshape(-1, 4)
    for index in np.argsort(np.minimum(np.arange(len(row)), np.arange(len(row))[::-1]), kind="stable"):
        near = np.vstack([np.delete(row.at, index, axis=0), (row.at + beside)[kept]])
        if (free := fits[index] & is_clear(row.at[index] + ways[index], near, size + gap)).any():
            beside[index], kept[index] = ways[index, free.argmax()], True
    return replace(row, beside=beside).only(kept)


def _ordered(slots: Slots, course: Course, pattern: Pattern) -> Slots:
    """Bars are added in symmetrical sets, layer by layer, and spread along their rows."""
    steps, arms = np.zeros(len(slots), int), np.abs(slots.at - np.array(course.outline.centroid.coords[0]))
    for group in GROUPS:
        for turn in np.unique(slots.steps[(slots.groups == group) & (slots.steps > 0)]):
            own = np.flatnonzero((slots.groups == group) & (slots.steps == turn))
            along = arms[own, int((group == SIDE) == bool(pattern.up[1]))]
            order = np.argsort(-along, kind="stable")
            sets = np.r_[0, np.cumsum(np.diff(along[order]) < -pattern.pitch(group) / 2)]
            # Multiples of the golden ratio fall evenly, however few of them are taken.
            ranks = np.argsort(np.argsort(np.arange(sets[-1] + 1) * 0.618034 % 1))[sets]
            steps[own[order]] = steps[slots.groups == group].max() + 1 + ranks * (not pattern.ring)
    return replace(slots, steps=steps)
