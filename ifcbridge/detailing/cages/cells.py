"""A section as overlapping convex cells, such as a web and two flanges. One link goes round each."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Polygon

from ifcbridge.geometry.arrays import Flags, Floats, unit
from ifcbridge.geometry.outlines import angle_between, cross, polygons_of, rings_of, sides_of, turns_of
from ifcbridge.units import MM

NOISE = 1.5 * MM  # of an outline that is sliced from a mesh
CHAMFER = 90 * MM  # a link cuts across a shorter side with its bend
FACET = np.radians(32)  # smaller turns stand for a curve
SWEEPS = np.radians([100, 50, 25])  # of one bend; the first whose arcs follow the curve is taken
OFF_CURVE = 0.025  # of an arc's radius
FILLET = 0.25  # m: concrete this near to a cell needs no link of its own
SEEDS, CELLS = 24, 40  # the most that are tried, and kept
ARC_POINTS = 13


@dataclass(frozen=True, eq=False)
class Cell:
    """The points with `normals @ p <= offsets`. Its sides run anticlockwise, and corner i ends side i.

    `offsets` and `radii` may have a leading axis, for the same cell at several stations.
    """

    normals: Floats  # (k, 2)
    offsets: Floats
    radii: Floats  # of its corners

    @cached_property
    def turns(self) -> Floats:
        return angle_between(self.normals, np.roll(self.normals, -1, axis=0))

    @cached_property
    def tangents(self) -> Floats:
        return self.normals[:, ::-1] * [-1, 1]

    @cached_property
    def corners(self) -> Floats:
        along = (np.roll(self.offsets, -1, axis=-1) - self.offsets * np.cos(self.turns)) / np.sin(self.turns)
        return self.offsets[..., None] * self.normals + along[..., None] * self.tangents

    @cached_property
    def lengths(self) -> Floats:
        corners = self.corners
        return ((corners - np.roll(corners, 1, axis=-2)) * self.tangents).sum(axis=-1)

    @cached_property
    def straights(self) -> Floats:
        setbacks = self.radii * np.tan(self.turns / 2)
        return self.lengths - setbacks - np.roll(setbacks, 1, axis=-1)

    @cached_property
    def arcs(self) -> Floats:
        """(..., k, ARC_POINTS, 2): round each corner."""
        first = np.arctan2(self.normals[:, 1], self.normals[:, 0])
        angles = first[:, None] + self.turns[:, None] * np.linspace(0, 1, ARC_POINTS)
        inward = self.normals + np.tan(self.turns / 2)[:, None] * self.tangents
        centres = self.corners - self.radii[..., None] * inward
        return centres[..., None, :] + self.radii[..., None, None] * np.stack(
            [np.cos(angles), np.sin(angles)], -1
        )

    @cached_property
    def path(self) -> Floats:
        return self.arcs.reshape(*self.offsets.shape[:-1], -1, 2)

    @cached_property
    def size(self) -> Floats:
        """Its width and depth."""
        return np.ptp(self.path, axis=-2)

    @cached_property
    def is_round(self) -> bool:
        return bool(self.straights.sum() < 0.05 * self.lengths.sum())

    def inset(self, depth: float, least_radius: float = 0.0) -> "Cell":
        return Cell(self.normals, self.offsets - depth, np.maximum(self.radii - depth, least_radius))

    def moved_to(self, offsets: Floats) -> "Cell":
        """With its curves in proportion to the sides beside them."""
        scales = (replace(self, offsets=offsets).lengths / self.lengths).clip(0)
        return Cell(self.normals, offsets, self.radii * np.minimum(scales, np.roll(scales, -1, axis=-1)))


def cells_of(outline: Polygon | MultiPolygon, cover: float) -> list[Cell]:
    """Until what is left is a fillet, or too thin to hold a bar. A round tube is one cell."""
    outline = outline.simplify(NOISE)
    rings, hull = rings_of(outline), outline.convex_hull
    is_tube = len(rings) == 2 and turns_of(rings[0]).min() > 0 and _facets(rings[0]).all()
    if is_tube or hull.area - outline.area < NOISE * outline.length / 4:
        return [eased(hull.simplify(NOISE / 3), hull)]
    edges = np.concatenate([np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings])
    faces = edges[~np.concatenate([_facets(ring) for ring in rings])]
    lengths = np.linalg.norm(faces[:, 1] - faces[:, 0], axis=1)
    grown = [
        _grown(edges, face, is_face=True)
        for face in faces[np.argsort(-lengths.round(3), kind="stable")[:SEEDS]]
    ]
    found: list[Polygon] = []
    bare = outline.buffer(-cover)
    while len(found) < CELLS and (wanting := _wanting(bare, found, hull, cover)):
        grown += [_grown(edges, seed, is_face=False) for seed in _chords(outline, wanting)]
        gains = np.round(shapely.area(shapely.intersection(grown, MultiPolygon(wanting))), 4)
        # A cell that runs from face to face is worth more than a wedge of the same area.
        best = grown[int(np.argmax(gains * [_on_faces(each, outline) for each in grown]))]
        if best.intersection(bare).area < cover**2:
            break
        found.append(best)
        bare = bare.difference(best)
    return [eased(each, outline) for each in found]


def _facets(ring: Floats) -> Flags:
    """The sides that stand for a curve."""
    lengths, turns = np.linalg.norm(sides_of(ring), axis=1), np.abs(turns_of(ring))
    is_short = lengths < 2.5 * np.maximum(np.roll(lengths, 1), np.roll(lengths, -1))
    return np.asarray(is_short & (np.maximum(turns, np.roll(turns, -1)) < FACET))


def _wanting(
    bare: Polygon | MultiPolygon, cells: list[Polygon], hull: Polygon, cover: float
) -> list[Polygon]:
    """The parts that stand out from the cells, lie at an outer face, or join two cells across a gap."""
    near = shapely.union_all(cells).buffer(FILLET)

    def is_web(part: Polygon) -> bool:
        met = [cell for cell in cells if cell.distance(part) < cover]
        return len(polygons_of(shapely.union_all(met))) > 1

    return [
        part
        for part in polygons_of(bare.buffer(-cover / 8))
        if not near.covers(part) or part.distance(hull.boundary) < 1.5 * cover or is_web(part)
    ]


def _on_faces(cell: Polygon, outline: Polygon | MultiPolygon) -> float:
    """The share of its boundary that is a face, squared."""
    if cell.is_empty:
        return 0.0
    points = shapely.line_interpolate_point(cell.exterior, np.linspace(0, 1, 64), normalized=True)
    return float(np.mean(shapely.distance(points, outline.boundary) < 20 * MM)) ** 2 + 0.05


def _chords(outline: Polygon | MultiPolygon, wanting: list[Polygon]) -> list[Floats]:
    """Upright and level, through the largest part: a web between round voids has no face to grow from."""
    part = max(wanting, key=lambda each: round(each.area, 4))
    centre = part.centroid if part.contains(part.centroid) else part.representative_point()
    lines = [
        LineString(np.array(centre.coords[0]) + outline.length * np.array([-way, way])) for way in np.eye(2)
    ]
    pieces = shapely.get_parts(shapely.intersection(lines, outline))
    chords = [np.array(piece.coords)[[0, -1]] for piece in pieces if piece.distance(centre) < NOISE]
    return [0.8 * chord + 0.2 * chord.mean(axis=0) for chord in chords]


def _grown(edges: Floats, seed: Floats, *, is_face: bool) -> Polygon:
    """The convex region round a line, bounded by the nearest faces in turn."""
    along = unit(seed[1] - seed[0])
    core = 0.9 * seed + 0.1 * seed.mean(axis=0) + is_face * NOISE * np.array([-along[1], along[0]])
    low, high = edges.min(axis=(0, 1)) - 1, edges.max(axis=(0, 1)) + 1
    region: Floats = np.array([low, [high[0], low[1]], high, [low[0], high[1]]])
    line, left = LineString(core), edges
    while len(left):
        shapes = shapely.linestrings(left)
        nearest = int(shapely.distance(shapes, line).round(6).argmin())
        start, end = left[nearest]
        normal: Floats = unit(end - start)[::-1] * [1, -1]
        way = np.array(shapely.shortest_line(line, shapes[nearest]).coords)
        is_beside = abs(unit(way[1] - way[0]) @ along) < 1e-6
        if ((core - start) @ normal).max() > 0 or (is_beside and not is_face):
            start, normal = way[1], unit(way[1] - way[0])
        if not normal.any():
            return Polygon()
        region = _clipped(region, normal, float(start @ normal))
        if len(region) < 3:
            return Polygon()
        left = _within(np.delete(left, nearest, axis=0), normal, float(start @ normal) - NOISE / 3)
    return Polygon(region).simplify(NOISE / 3)


def _clipped(ring: Floats, normal: Floats, offset: float) -> Floats:
    heights = ring @ normal - offset
    ahead = np.roll(heights, -1)
    crosses = heights * ahead < 0
    cuts = ring + (heights / np.where(crosses, heights - ahead, 1))[:, None] * sides_of(ring)
    return np.stack([ring, cuts], axis=1)[np.column_stack([heights <= 0, crosses])]


def _within(edges: Floats, normal: Floats, offset: float) -> Floats:
    """What lies behind a line, of each edge."""
    heights = edges @ normal - offset
    edges, heights = edges[heights.min(axis=1) < 0], heights[heights.min(axis=1) < 0]
    shares = heights.clip(0) / np.maximum(np.ptp(heights, axis=1, keepdims=True), 1e-12)
    return edges + shares[..., None] * (edges[:, ::-1] - edges)


def eased(polygon: Polygon, outline: Polygon | MultiPolygon) -> Cell:
    """With arcs for its chamfers and curves."""
    ring = rings_of(polygon.convex_hull)[0]
    normals = unit(sides_of(ring))[:, ::-1] * [1, -1]
    is_main = ~_facets(ring) & (np.linalg.norm(sides_of(ring), axis=1) > CHAMFER)
    for sweep in SWEEPS:
        cell = _rounded(ring, normals, _bounding(normals, is_main, sweep))
        beyond = float((_reach(cell, normals) - (ring * normals).sum(axis=1)).max())
        if beyond < OFF_CURVE * cell.radii.max() + NOISE:
            break
    outside = shapely.distance(shapely.points(cell.path), outline).max()
    return cell.inset(max(beyond, float(outside), 0.0))


def _reach(cell: Cell, ways: Floats) -> Floats:
    """How far it extends along each way."""
    corners = (angle_between(cell.normals[:, None], ways) % (2 * np.pi)).argmin(axis=0)
    centres = cell.arcs[:, 0] - cell.radii[:, None] * cell.normals
    return np.asarray(np.vecdot(centres[corners], ways) + cell.radii[corners])


def _bounding(normals: Floats, is_main: Flags, sweep: float) -> Floats:
    """The directions of the main sides, and of more between them where a curve turns far."""
    angles = np.arctan2(normals[:, 1], normals[:, 0]) % (2 * np.pi)
    main, lesser = np.sort(angles[is_main]) if is_main.any() else np.zeros(1), angles[~is_main]
    found = []
    for start, gap in zip(main, np.diff(main, append=main[0] + 2 * np.pi), strict=True):
        is_curved = ((lesser - start) % (2 * np.pi) < gap).any()
        count = int(np.ceil(gap / sweep)) if is_curved else 1
        found.extend(start + gap * np.arange(count) / count)
    return np.column_stack([np.cos(found), np.sin(found)])


def _rounded(ring: Floats, normals: Floats, kept: Floats) -> Cell:
    """Each corner has the least radius that clears the sides which were left out."""
    cell = Cell(kept, (ring @ kept.T).max(axis=0), np.zeros(len(kept)))
    halves = np.tan(cell.turns / 2)
    gains = (kept + halves[:, None] * cell.tangents) @ normals.T - 1
    beyond = cell.corners @ normals.T - (ring * normals).sum(axis=1)
    is_between = (cross(kept[:, None], normals) > 0) & (gains > 0.3 * (np.hypot(1, halves) - 1)[:, None])
    radii = np.where(is_between, beyond / np.maximum(gains, 1e-9), 0).max(axis=1).clip(0)
    setbacks = radii * halves
    room = (cell.lengths / np.maximum(setbacks + np.roll(setbacks, 1), 1e-9)).clip(0, 1)
    return replace(cell, radii=radii * np.minimum(room, np.roll(room, -1)))
