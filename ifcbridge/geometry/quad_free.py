"""Mostly regular quad meshes of any outline.

A grid of twice the element size is laid along the outline's main direction. Its points and the
boundary's are triangulated, triangles are paired where they make a good quad, and every cell is
then cut into quads about its centre.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon

from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.geometry.outline_details import CORNER_TURN
from ifcbridge.geometry.outlines import (
    cross,
    distances_along,
    is_sound,
    main_axes,
    mean_thickness,
    points_along,
    rings_of,
    turns_of,
)
from ifcbridge.geometry.quad_mapped import KINK, POINT_GUIDE, ROUND_UP
from ifcbridge.geometry.quad_shape import QuadMesh, corner_sines, smoothed
from ifcbridge.geometry.triangles import edges_of, ring_edges, triangulate, triangulate_well

# Shares of the element size, a little off round numbers so that round dimensions never sit on a limit.
CLOSEST_LINES = 0.43  # of the grid, which is then halved
CLEARANCE = 0.77  # from a grid point to the boundary, and between points on the boundary

ALIGNED = 0.02  # the slope within which a side or a guide follows the grid
BULGES = (0.11, 0.055, 0.027, 0.013, 0.004)  # of a curve over its chord, tried until the area is kept
DEEPEST_BULGE = 0.17  # of a triangle's height: how far a curve may push its side inwards
NEEDLE = 0.31  # a triangle's shortest side over its longest
GROWTH = 1.3  # from one layer of triangles to the next, round a small feature
GRADING_PASSES = 5
PAIR_SINE = 0.45  # two triangles make a quad if no corner is worse than this
SKEWED = np.array([[1.0, 0.0], [1e-3, 1.0]])  # settles which diagonal a rectangle gets


def free_meshes(outline: Polygon, size: float, guides: Sequence[LineString]) -> Iterator[QuadMesh]:
    """Meshes that follow curved sides ever more closely."""
    axes = main_axes(outline)
    outline, *guides = shapely.transform([outline, *guides], lambda points: points @ axes.T)
    rings = [_closed_from_corner(ring) for ring in rings_of(outline)]
    grid = [_grid_lines(rings, guides, axis, size) for axis in (0, 1)]
    seeds = np.stack(np.meshgrid(*grid), axis=-1).reshape(-1, 2)
    seeds = seeds[shapely.contains_xy(outline, *seeds.T)]
    seeds = seeds[_clear_of_boundary(seeds, rings, size)]
    for bulge in BULGES:
        stations = [_stations(ring, grid, size, bulge, mean_thickness(outline)) for ring in rings]
        if mesh := _filled(rings, stations, seeds, size):
            yield mesh[0] @ axes, mesh[1]


def _filled(rings: list[Floats], stations: list[Floats], seeds: Floats, size: float) -> QuadMesh | None:
    """The mesh on these boundary points and seeds; None if the boundary then crosses itself."""
    corners = [points_along(ring, at[:-1]) for ring, at in zip(rings, stations, strict=True)]
    middles = [points_along(ring, (at[:-1] + at[1:]) / 2) for ring, at in zip(rings, stations, strict=True)]
    if min(map(len, corners)) < 3 or not is_sound(corners):
        return None
    coarse, boundary = Polygon(corners[0], corners[1:]), ring_edges(corners)
    points = np.vstack([*corners, seeds[shapely.contains_xy(coarse, *seeds.T)]])
    triangles = triangulate(points @ SKEWED, boundary)
    for _ in range(GRADING_PASSES):
        added = _grading_points(points, triangles, coarse, size)
        if not len(added):
            break
        points = np.vstack([points, added])
        triangles = triangulate(points @ SKEWED, boundary)
    halves = _held_back(np.vstack(middles), points, triangles, boundary)
    drawn = np.hstack([np.vstack(corners), halves])
    if not is_sound([part.reshape(-1, 2) for part in np.split(drawn, np.cumsum([*map(len, corners)])[:-1])]):
        return None
    points, quads = _subdivided(points, *_paired(points, triangles), boundary, halves)
    return smoothed(points, quads), quads


def _grading_points(points: Floats, triangles: Ints, outline: Polygon, size: float) -> Floats:
    """A point off the short side of each needle, where there is room, so that sizes grow by steps."""
    corners = points[triangles]
    sides = np.roll(corners, -1, axis=1) - corners
    lengths = np.linalg.norm(sides, axis=-1)
    needles = np.nonzero(
        (lengths < NEEDLE * lengths.max(axis=1, keepdims=True)) & (lengths < CLEARANCE * size)
    )
    base, length = sides[needles], lengths[needles]
    apexes = corners[needles] + base / 2 + GROWTH * base[:, ::-1] * [-1, 1]
    clear = shapely.distance(outline.boundary, shapely.points(apexes)) > CLEARANCE * length
    clear &= shapely.contains_xy(outline, *apexes.T)
    order = np.lexsort((apexes @ [1.0, 0.618], (length / size).round(3)))
    known = points
    for index in order[clear[order]]:
        if np.linalg.norm(known - apexes[index], axis=1).min() > 0.9 * GROWTH * length[index]:
            known = np.vstack([known, apexes[index]])
    return known[len(points) :]


def _held_back(middles: Floats, points: Floats, triangles: Ints, boundary: Ints) -> Floats:
    """Middles of the boundary edges, moved towards their chords where a curve would crush the cell."""
    # Boundary edge k leaves point k, and runs the same way in its triangle.
    own = np.minimum(triangles, len(boundary) - 1)
    triangle, corner = np.nonzero((own == triangles) & (boundary[own, 1] == np.roll(triangles, -1, axis=1)))
    apexes = np.empty_like(middles)
    apexes[triangles[triangle, corner]] = points[triangles[triangle, corner - 1]]
    start, end = points[boundary.T]
    room = DEEPEST_BULGE * cross(end - start, apexes - start)
    share = room / np.maximum(cross(end - start, middles - start), room)
    return (start + end) / 2 + share[:, None] * (middles - (start + end) / 2)


def last_resort_mesh(outline: Polygon, size: float) -> QuadMesh:
    """Irregular, but it keeps every corner; and the quads cut from a triangle are always convex."""
    rings = rings_of(outline)
    points, triangles = triangulate_well(
        np.vstack(rings), ring_edges(rings), largest_area=3 * size**2, shortest_edge=size / 4
    )
    points, quads = _subdivided(points, *_paired(points, triangles), np.zeros((0, 2), int), np.zeros((0, 2)))
    return smoothed(points, quads), quads


def _closed_from_corner(ring: Floats) -> Floats:
    """The ring as a polyline that starts and ends at a corner which its numbering does not decide."""
    sharp = np.abs(turns_of(ring)) > CORNER_TURN
    order = np.where(sharp | ~sharp.any(), ring @ [1.0, 0.00618], np.inf)
    return np.roll(ring, -np.argmin(order), axis=0)[[*range(len(ring)), 0]]


def _grid_lines(rings: list[Floats], guides: Sequence[LineString], axis: int, size: float) -> Floats:
    """Coordinates of grid lines: on the sides and guides that follow the grid, and evenly between."""
    lines = [*rings, *(shapely.get_coordinates(g.simplify(ALIGNED * size)) for g in guides)]
    starts, ends = np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines])
    spans = np.abs(ends - starts)
    of_guide = np.arange(len(spans)) >= sum(len(ring) - 1 for ring in rings)
    short = spans.max(axis=1) < POINT_GUIDE * size
    wanted = np.where(short, of_guide, spans[:, axis] < ALIGNED * spans[:, 1 - axis])
    levels, lengths = (starts + ends)[wanted, axis] / 2, spans[wanted, 1 - axis]
    stops = [rings[0][:, axis].min(), rings[0][:, axis].max()]
    for level in levels[np.lexsort((levels.round(5), -(lengths / size).round(3), of_guide[wanted]))]:
        if stops[0] < level < stops[1] and np.abs(np.array(stops) - level).min() > CLOSEST_LINES * size:
            stops.append(level)
    stops.sort()
    parts = [
        np.linspace(low, high, max(1, int((high - low) / (2 * size) + ROUND_UP)), endpoint=False)
        for low, high in pairwise(stops)
    ]
    return np.r_[*parts, stops[-1]]


def _clear_of_boundary(seeds: Floats, rings: list[Floats], size: float) -> Ints:
    """The grid points that leave room for an element; less is needed beside a side that follows the grid."""
    sides = np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    spans = np.abs(sides[:, 1] - sides[:, 0])
    aligned = (spans.min(axis=1) < ALIGNED * spans.max(axis=1)) & (spans.max(axis=1) > POINT_GUIDE * size)
    room = np.where(aligned, 0.9 * CLOSEST_LINES, CLEARANCE) * size
    tree = shapely.STRtree(shapely.points(seeds))
    crowded = tree.query(shapely.linestrings(sides), "dwithin", room)[1]
    return np.setdiff1d(np.arange(len(seeds)), crowded)


def _stations(ring: Floats, grid: list[Floats], size: float, bulge: float, width: float) -> Floats:
    """Distances round a closed ring to its corners, to grid lines, and to what its curves need besides."""
    along = distances_along(ring)
    turns, long = np.abs(turns_of(ring[:-1])), np.diff(along) > CLEARANCE * size
    sharp = (turns > CORNER_TURN) | ((turns > KINK) & long & np.roll(long, 1))
    corners = np.unique(np.r_[0, along[:-1][sharp], along[-1]])
    stations = list(corners)
    for distance, room in _crossings(ring, along, grid):
        if np.abs(np.array(stations) - distance).min() > room * size:
            stations.append(distance)
    pending, done = list(pairwise(sorted(stations))), [0.0]
    while pending:
        start, end = pending.pop()
        a, b = points_along(ring, np.array([start, end]))
        inside = (along > start) & (along < end)
        rise = np.abs(cross(b - a, ring[inside] - a))
        chord = float(np.linalg.norm(b - a))
        # A small hole needs few points, and a narrow plate cannot spare much of its width.
        allowed = bulge * min(max(chord, size), 2 * width)
        curved = rise.max(initial=0) > allowed * chord or chord < 0.8 * (end - start)
        if end - start > 3.3 * size or (curved and inside.sum() > 1):
            pending += [(start, (start + end) / 2), ((start + end) / 2, end)]
        elif curved:
            done += [*along[inside], end]
        else:
            done.append(end)
    return np.sort(done)


def _crossings(ring: Floats, along: Floats, grid: list[Floats]) -> list[tuple[float, float]]:
    """Where sides cross the grid lines most square to them, and the room that a point there needs."""
    sides = np.diff(ring, axis=0)
    spans = np.abs(sides)
    room = np.where(spans.min(axis=1) < ALIGNED * spans.max(axis=1), 0.9 * CLOSEST_LINES, CLEARANCE)
    leading = (spans[:, 1] > 1.07 * spans[:, 0]).astype(int)
    found: list[tuple[float, float]] = []
    for axis, levels in enumerate(grid):
        own = np.flatnonzero(leading == axis)
        shares = (levels - ring[own, axis, None]) / sides[own, axis, None]
        side, level = np.nonzero((shares > -1e-4) & (shares < 1 + 1e-4))
        distances = along[own[side]] + shares[side, level] * np.diff(along)[own[side]]
        found += zip(distances, room[own[side]], strict=True)
    return sorted(found)


def _paired(points: Floats, triangles: Ints) -> tuple[Ints, Ints]:
    """Quads made of two triangles, the squarest first, and the triangles left over."""
    _, numbers, uses = edges_of(triangles)
    order = np.argsort(numbers.ravel(), kind="stable")
    (left, right), (at, opposite) = np.divmod(order[uses[numbers.ravel()[order]] == 2].reshape(-1, 2).T, 3)
    quads = np.column_stack(
        [
            triangles[left, at],
            triangles[right, (opposite + 2) % 3],
            triangles[left, (at + 1) % 3],
            triangles[left, (at + 2) % 3],
        ]
    )
    quality = corner_sines(points, quads).min(axis=1)
    ranked = np.lexsort((points[quads].mean(axis=1) @ [1.0, 0.618], -quality.round(3)))
    taken, chosen = np.zeros(len(triangles), bool), []
    for pair in ranked[quality[ranked] > PAIR_SINE]:
        if not (taken[left[pair]] or taken[right[pair]]):
            taken[left[pair]] = taken[right[pair]] = True
            chosen.append(pair)
    return quads[chosen], triangles[~taken]


def _subdivided(points: Floats, quads: Ints, triangles: Ints, boundary: Ints, middles: Floats) -> QuadMesh:
    """Each cell cut into one quad a corner. The boundary edges given are halved at their `middles`."""
    # A triangle is taken as a quad with its first corner repeated, so that one table holds all edges.
    cells = np.vstack([quads, triangles[:, [0, 1, 2, 0]]])
    edges, numbers, _ = edges_of(cells)
    halves = points[edges].mean(axis=1)
    key = np.array([len(points), 1])
    halves[np.searchsorted(edges @ key, np.sort(boundary, axis=1) @ key)] = middles
    stacked, made = [points, halves], []
    for corners, sides in ((quads, numbers[: len(quads)]), (triangles, numbers[len(quads) :, :3])):
        centres = sum(map(len, stacked)) + np.arange(len(corners))[:, None]
        stacked.append(halves[sides].mean(axis=1))
        parts = corners, len(points) + sides, centres, len(points) + np.roll(sides, 1, axis=1)
        made.append(np.stack(np.broadcast_arrays(*parts), axis=-1).reshape(-1, 4))
    used, renumbered = np.unique(np.vstack(made), return_inverse=True)
    return np.vstack(stacked)[used], renumbered.reshape(-1, 4)
