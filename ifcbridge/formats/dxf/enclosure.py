"""The area that loose lines enclose, as a person would read them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry, LineString, MultiPolygon, Polygon, STRtree

from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.outlines import angle_between, polygons_of, turns_of

# As shares of the size of what is drawn.
GRID = 1e-6  # points that are this close are the same
GAP = 2e-3  # a loose end this near to another line was meant to meet it
OVERSHOOT = 2e-2  # a line that runs this far past another was meant to stop there
# Loose ends that are nearer than this share of their lines' length belong to an outline that is broken.
BROKEN = 0.15
CORNER = math.radians(30)


@dataclass(frozen=True, eq=False)
class Enclosure:
    parts: tuple[Polygon, ...]  # from left to right
    gaps: tuple[Floats, ...] = ()  # (2, 2) each: the loose ends of an outline that does not close
    crossings: tuple[Floats, ...] = ()  # where outlines cross, so that a hole may be an overlap


def enclosure(strokes: Sequence[Floats]) -> Enclosure:
    """Each stroke is one straight or one curve, as (n, 2) points."""
    size = _size(strokes)
    grid = 10.0 ** math.floor(math.log10(GRID * size))
    snapped = shapely.set_precision([LineString(stroke) for stroke in strokes], grid, mode="pointwise")
    unique = dict.fromkeys(
        shapely.normalize(shapely.remove_repeated_points(snapped[shapely.length(snapped) > 0]))
    )
    lines = np.array(list(unique), dtype=object)
    kept, stray, patches = _sorted_out(lines, size, grid)
    parts = polygons_of(_material(_cells([*kept, *patches], grid)).simplify(2 * grid))
    parts.sort(key=lambda part: (round(part.centroid.x / (GAP * size)), part.centroid.y))
    gaps = _gaps(_noded([*kept, *patches], grid), stray, parts, grid, GAP * size)
    return Enclosure(tuple(parts), gaps, _crossings(kept, parts, 10 * grid))


def _size(strokes: Sequence[Floats]) -> float:
    """Of the longest stroke, since several sections may lie far apart; or of the whole, if all are short."""
    longest = max(float(np.ptp(stroke, axis=0).max()) for stroke in strokes)
    return min(float(np.ptp(np.vstack(strokes), axis=0).max()), 4 * longest)


def _noded(lines: Sequence[Geometry], grid: float) -> Geometry:
    return shapely.union_all(lines, grid_size=grid)


def _cells(lines: Sequence[Geometry], grid: float) -> list[Polygon]:
    return polygons_of(shapely.polygonize(shapely.get_parts(_noded(lines, grid))))


def _ends(lines: np.ndarray) -> np.ndarray:
    return np.column_stack([shapely.get_point(lines, 0), shapely.get_point(lines, -1)])


def _sorted_out(lines: np.ndarray, size: float, grid: float) -> tuple[np.ndarray, np.ndarray, list[Geometry]]:
    """Lines of outlines; lines that lead nowhere; and short lines that close the gaps in the former."""
    ends, tree = _ends(lines), STRtree(lines)
    alive = np.ones(len(lines), dtype=bool)
    while True:
        patches, before = [], alive.sum()
        for number in np.flatnonzero(alive & ~shapely.is_closed(lines)):
            near = tree.query(lines[number], "dwithin", OVERSHOOT * size)
            near = near[alive[near] & (near != number)]
            joins = [_join(end, lines[number], lines[near], size, grid) for end in ends[number]]
            if None in joins or _runs_through(lines[number], lines[near], OVERSHOOT * size):
                alive[number] = False
            else:
                patches += [join for join in joins if join is not None and join.length > 0]
        if alive.sum() == before:
            return lines[alive], lines[~alive], patches


def _join(end: Geometry, line: LineString, others: np.ndarray, size: float, grid: float) -> LineString | None:
    """What joins a line's end to the others: empty if it is joined already, and None if it is loose."""
    start, finish = _ends(np.array([line]))[0]
    if start.distance(finish) <= GAP * size < BROKEN * line.length:
        return LineString([start, finish])
    if not len(others):
        return None
    corners = _ends(others).ravel()
    to_corners, to_lines = shapely.distance(end, corners), shapely.distance(end, others)
    if to_corners.min() == 0:
        return LineString()
    # What meets its other end does not count, however short the line is.
    far = finish if end == start else start
    crossings = shapely.points(shapely.get_coordinates(shapely.intersection(line, others)))
    past = shapely.distance(end, crossings)
    if ((past <= OVERSHOOT * size) & (past < shapely.distance(far, crossings))).any():
        return LineString()
    to_corners[shapely.distance(far, corners) < to_corners] = np.inf
    to_lines[shapely.distance(far, others) < to_lines] = np.inf
    if to_corners.min() <= min(GAP * size, 3 * to_lines.min() + 10 * grid):
        return LineString([end, corners[np.argmin(to_corners)]])
    if to_lines.min() > GAP * size:
        return None
    here, there = shapely.get_coordinates(shapely.shortest_line(end, others[np.argmin(to_lines)]))
    # A little beyond, so that rounding cannot leave it short.
    return LineString([here, there + 2 * grid * (there - here) / max(math.dist(here, there), 1e-300)])


def _runs_through(line: LineString, others: np.ndarray, reach: float) -> bool:
    """Whether it crosses an outline and starts at no corner, as a centre line does."""
    ends = shapely.boundary(line)
    if not len(others) or shapely.distance(ends, _ends(others)).min() <= reach:
        return False
    crossings = shapely.get_coordinates(shapely.intersection(line, others[shapely.crosses(line, others)]))
    return bool((shapely.distance(ends, shapely.points(crossings)) > reach).any())


def _material(cells: Sequence[Polygon]) -> Geometry:
    """Coming from outside, the first line crossed leads into material, the next into a hole, and so on."""
    material, is_solid = [], True
    remaining = np.array(cells, dtype=object)
    while len(remaining):
        regions = polygons_of(shapely.union_all(remaining))
        filled = shapely.union_all([Polygon(region.exterior) for region in regions])
        outermost = shapely.length(shapely.intersection(shapely.boundary(remaining), filled.boundary)) > 0
        material += list(remaining[outermost]) if is_solid else []
        remaining, is_solid = remaining[~outermost], not is_solid
    return shapely.union_all(material)


def _gaps(
    closed: Geometry, stray: np.ndarray, parts: Sequence[Polygon], grid: float, reach: float
) -> tuple[Floats, ...]:
    """Where stray lines would enclose an area but for a break. Unheeded, a box would become its void."""
    chains = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(stray))) if len(stray) else stray
    chains = chains[~shapely.is_closed(chains)]
    if not len(chains):
        return ()
    ends, lengths = shapely.get_coordinates(_ends(chains).ravel()), np.repeat(shapely.length(chains), 2)
    apart = np.linalg.norm(ends[:, None] - ends, axis=-1) + np.diag(np.full(len(ends), np.inf))
    nearest = apart.argmin(axis=1)
    pairs = {
        (min(a, b), max(a, b)) for a, b in enumerate(nearest) if apart[a, b] < BROKEN * lengths[[a, b]].max()
    }
    whole = MultiPolygon(parts)
    pairs |= {(2 * n, 2 * n + 1) for n, chain in enumerate(chains) if _wraps(chain, whole)}
    breaks = [LineString(ends[list(pair)]) for pair in sorted(pairs) if apart[pair] > 0]
    cells = np.array(_cells([closed, *chains, *breaks], grid), dtype=object)
    real = [
        gap
        for gap in breaks
        if gap.length > reach
        and (
            shapely.area(cells[shapely.dwithin(shapely.boundary(cells), gap.centroid, 2 * grid)])
            > gap.length**2 / 2
        ).any()
    ]
    return tuple(shapely.get_coordinates(gap) for gap in sorted(real, key=lambda gap: gap.length))


def _wraps(chain: LineString, section: MultiPolygon) -> bool:
    """Whether it is an outline that lacks a whole side, and lies round or in the section, if there is one."""
    points = shapely.get_coordinates(chain)
    sides = np.diff(points, axis=0)
    turned = np.abs(angle_between(sides[:-1], sides[1:])).sum()
    if turned < math.pi / 2 + CORNER:
        return False
    inside = shapely.make_valid(Polygon(points))
    return section.is_empty or turned > math.pi + CORNER or inside.intersection(section).area > 0


def _crossings(lines: np.ndarray, parts: Sequence[Polygon], reach: float) -> tuple[Floats, ...]:
    """Corners of holes that are only there because two lines cross and run on into the material."""
    holes = [shapely.get_coordinates(hole)[:-1] for part in parts for hole in part.interiors]
    found = []
    for corner in (corner for hole in holes for corner in hole[np.abs(turns_of(hole)) > CORNER]):
        through = lines[shapely.dwithin(lines, shapely.Point(corner), reach)]
        beyond = shapely.distance(_ends(through), shapely.Point(corner)).min(axis=1, initial=np.inf)
        if np.count_nonzero(beyond > OVERSHOOT * shapely.length(through).max(initial=0)) > 1:
            found.append(corner)
    return tuple(found)
