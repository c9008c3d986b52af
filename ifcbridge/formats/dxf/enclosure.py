"""The area that loose lines enclose, as a person would read them."""

import math
from collections.abc import Iterator, Sequence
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
    doubts: tuple[Floats, ...] = ()  # places where what seems a hole may be material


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
    solid, hollow = _solid_and_hollow(_cells([*kept, *patches], grid))
    parts = polygons_of(shapely.union_all(solid).simplify(2 * grid))
    parts.sort(key=lambda part: (round(part.centroid.x / (GAP * size)), part.centroid.y))
    gaps = _gaps(_noded([*kept, *patches], grid), stray, parts, grid, GAP * size)
    return Enclosure(tuple(parts), gaps, (*_overlaps(hollow, kept, 10 * grid), *_divided(hollow, 10 * grid)))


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
    patches: dict[int, list[Geometry]] = {}
    waiting = set(np.flatnonzero(~shapely.is_closed(lines)).tolist())
    while waiting:
        number = min(waiting)
        waiting.remove(number)
        near = tree.query(lines[number], "dwithin", GAP * size)
        near = near[alive[near] & (near != number)]
        joins = [_join(end, lines[number], lines[near], size, grid) for end in ends[number]]
        if None in joins or _runs_through(lines[number], lines[near], OVERSHOOT * size):
            alive[number] = False
            waiting.update(near[~shapely.is_closed(lines[near])].tolist())
        else:
            patches[number] = [join for join in joins if join is not None and join.length > 0]
    return lines[alive], lines[~alive], [patch for n, own in patches.items() if alive[n] for patch in own]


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
    if _overshoots(end, far, crossings, size):
        return LineString()
    to_corners[shapely.distance(far, corners) < to_corners] = np.inf
    to_lines[shapely.distance(far, others) < to_lines] = np.inf
    if to_corners.min() <= min(GAP * size, 3 * to_lines.min() + 10 * grid):
        return LineString([end, corners[np.argmin(to_corners)]])
    if to_lines.min() > GAP * size:
        falling_short = corners[shapely.dwithin(line, corners, GAP * size)]
        return LineString() if _overshoots(end, far, falling_short, size) else None
    here, there = shapely.get_coordinates(shapely.shortest_line(end, others[np.argmin(to_lines)]))
    # A little beyond, so that rounding cannot leave it short.
    return LineString([here, there + 2 * grid * (there - here) / max(math.dist(here, there), 1e-300)])


def _overshoots(end: Geometry, far: Geometry, meetings: np.ndarray, size: float) -> bool:
    past = shapely.distance(end, meetings)
    return bool(((past <= OVERSHOOT * size) & (past < shapely.distance(far, meetings))).any())


def _runs_through(line: LineString, others: np.ndarray, reach: float) -> bool:
    """Whether it crosses an outline and starts at no corner, as a centre line does."""
    ends = shapely.boundary(line)
    if not len(others) or shapely.distance(ends, _ends(others)).min() <= reach:
        return False
    crossings = shapely.get_coordinates(shapely.intersection(line, others[shapely.crosses(line, others)]))
    return bool((shapely.distance(ends, shapely.points(crossings)) > reach).any())


def _solid_and_hollow(cells: Sequence[Polygon]) -> tuple[list[Polygon], list[Polygon]]:
    """Coming from outside, the first line crossed leads into material, the next into a hole, and so on."""
    found: tuple[list[Polygon], list[Polygon]] = [], []
    remaining, depth = np.array(cells, dtype=object), 0
    while len(remaining):
        regions = polygons_of(shapely.union_all(remaining))
        filled = shapely.union_all([Polygon(region.exterior) for region in regions])
        outermost = shapely.length(shapely.intersection(shapely.boundary(remaining), filled.boundary)) > 0
        found[depth % 2].extend(remaining[outermost])
        remaining, depth = remaining[~outermost], depth + 1
    return found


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
    breaks = [LineString(ends[list(pair)]) for pair in sorted(pairs) if apart[pair] > 0]
    cells = np.array(_cells([closed, *chains, *breaks], grid), dtype=object)
    gaps = []
    for gap in sorted(breaks, key=lambda gap: (gap.length < reach, gap.length)):
        beside = cells[shapely.dwithin(shapely.boundary(cells), gap.centroid, 2 * grid)]
        # The ends of two lines that cross make a small triangle, which is no outline.
        if (shapely.area(beside) > gap.length**2).any():
            gaps.append(shapely.get_coordinates(gap))
    whole = MultiPolygon(parts)
    return (*gaps, *(shapely.get_coordinates(chain)[[0, -1]] for chain in chains if _wraps(chain, whole)))


def _wraps(chain: LineString, section: MultiPolygon) -> bool:
    """Whether it is an outline that lacks a whole side, and lies round or in the section, if there is one."""
    points = shapely.get_coordinates(chain)
    sides = np.diff(points, axis=0)
    turned = np.abs(angle_between(sides[:-1], sides[1:])).sum()
    if turned < math.pi / 2 + CORNER:
        return False
    inside = shapely.make_valid(Polygon(points))
    return section.is_empty or turned > math.pi + CORNER or inside.intersection(section).area > 0


def _overlaps(hollow: Sequence[Polygon], lines: np.ndarray, reach: float) -> Iterator[Floats]:
    """Corners of holes that are only there because two lines cross and run on."""
    for cell in hollow:
        ring = shapely.get_coordinates(cell.exterior)[:-1]
        for corner in shapely.points(ring[np.abs(turns_of(ring)) > CORNER]):
            through = lines[shapely.dwithin(lines, corner, reach)]
            beyond = shapely.distance(_ends(through), corner).min(axis=1)
            if np.count_nonzero(beyond > OVERSHOOT * shapely.length(through).max(initial=0)) > 1:
                yield shapely.get_coordinates(corner)[0]


def _divided(hollow: Sequence[Polygon], reach: float) -> Iterator[Floats]:
    """Lines across a hole, which may be a web or a stiffener unless they are one straight centre line."""
    for hole in polygons_of(shapely.union_all(hollow)):
        cells = [cell for cell in hollow if hole.contains(cell.representative_point())]
        across = shapely.union_all(shapely.boundary(cells)).difference(hole.boundary.buffer(reach))
        if across.convex_hull.area > reach * across.length:
            yield shapely.get_coordinates(across.representative_point())[0]
