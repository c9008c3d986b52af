"""The parts of any outline that carry shear and torsion. Way 0 is along y, and way 1 along z."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ifcbridge.codes.en1992_torsion import wall_thickness
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.once import once
from ifcbridge.geometry.arrays import Flags, Floats
from ifcbridge.geometry.outlines import polygons_of
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.sections.layers import layers_of
from ifcbridge.sections.section import Section

Outline: TypeAlias = Polygon | MultiPolygon
TO_AXIS = 0.02  # m: from the cover to the centre of a corner bar
TO_BEND = 0.01  # m: further in, for the least bend of a link
SHARPEST = 3.0  # covers by which a link may fall short of a sharp corner
BETWEEN_CHORDS = np.linspace(0.1, 0.9, 33)  # shares of the depth
ON_A_CURVE = np.linspace(0.2, 0.8, 7)  # the same where the sides bulge, as a circle's do
RING = 0.85  # of a curved leg's strength acts along the shear
CONVEX, ROUND = 0.93, 0.94  # a shape's least area over that of its hull, and of its circle
SMALL_HOLE = 0.01  # of the area: a duct or a drain, which makes no cell
THICKEST_WALL = 1.5  # times A / u, so that a thin web keeps a core
CLEARLY = 1.5  # a part stands for the whole only if it is this much better


@dataclass(frozen=True)
class Web:
    width: float  # b_w, of all webs together
    bounds: tuple[float, ...]  # least y and z, then greatest
    efficiency: float  # of legs that follow its sides
    size: float  # its width times its depth squared, since shear goes to what is stiff


@dataclass(frozen=True, eq=False)
class Tube:
    """The equivalent thin-walled section. Like webs of an open section are a tube each."""

    cores: tuple[Polygon, ...]
    A_k: float
    u_k: float
    walls: tuple[float, float]  # t_ef of the walls that run along y, and along z


class Webs(NamedTuple):
    """Of a bar, by place; then by way."""

    areas: Floats  # (n,)
    sizes: Floats  # (n, 2): of the whole outline
    widths: Floats  # (n, 2)
    bounds: Floats  # (n, 2, 2, 2): of each way's web, least and greatest (y, z)
    efficiencies: Floats  # (n, 2)
    A_k: Floats  # (n,)
    u_k: Floats
    walls: Floats  # (n, 2)
    outer: Floats  # (n, 2, 2): least and greatest (y, z) of the whole outline
    is_round: Flags
    is_hollow: Flags
    sections: tuple[Section, ...]  # the middle of a tapered beam has that of its start
    tubes: tuple[Tube, ...]

    @property
    def faces(self) -> Floats:
        """(n, 2, 2): where each way's web begins and ends, along that way."""
        return np.stack([self.bounds[:, way, :, way] for way in (0, 1)], axis=1)


@once
def webs_of(design: ConcreteBasis, bar: ConcreteBar) -> Webs:
    rows = np.arange(len(bar.sections))
    is_tapered = bar.sections < 0
    used, which = np.unique(
        bar.sections[np.stack([rows - is_tapered, rows + is_tapered])], return_inverse=True
    )
    sections, which = [design.basis.model.sections[index] for index in used], which.reshape(2, -1)
    found = [_measured(section, bar.durability.cover + TO_AXIS) for section in sections]
    *sizes, rounds, hollows = (
        np.array(column, float)[which].mean(axis=0) for column in zip(*(row for row, _ in found), strict=True)
    )
    by_place = tuple(sections[i] for i in which[0]), tuple(found[i][1] for i in which[0])
    return Webs._make([*sizes, rounds == 1, hollows > 0, *by_place])


def is_round(outline: Outline) -> bool:
    return bool(outline.convex_hull.area > ROUND * np.pi * shapely.minimum_bounding_radius(outline) ** 2)


def widths_at(outline: Outline, way: int, levels: Floats) -> Floats:
    """Across the way."""
    layers = layers_of(outline, np.eye(2)[way])
    layer = (np.searchsorted(layers.levels, levels) - 1).clip(0, len(layers.widths) - 1)
    shares = ((levels - layers.levels[layer]) / np.diff(layers.levels)[layer]).clip(0, 1)
    return layers.widths[layer, 0] * (1 - shares) + layers.widths[layer, 1] * shares


@lru_cache(maxsize=4096)
def _measured(section: Section, axis_distance: float) -> tuple[tuple[object, ...], Tube]:
    outline, pieces = section.outline, polygons_of(section.outline)
    rings = (Polygon(ring) for piece in pieces for ring in piece.interiors)
    holes = MultiPolygon([hole for hole in rings if hole.area > SMALL_HOLE * section.area])
    filled = shapely.union_all([Polygon(piece.exterior) for piece in pieces])
    choices = list(_cores(filled, holes)) or [[_inscribed(filled)]]
    if len(choices) > 1:
        fitting = ([core for core in cores if _holds_links(core, axis_distance)] for cores in choices)
        choices = [cores for cores in fitting if cores] or choices
    tubes = (_tube(cores, holes, axis_distance) for cores in choices)
    tube = max(tubes, key=lambda each: each.A_k * min(each.walls))
    core = max(tube.cores, key=lambda each: each.area)
    webs = [_web(outline, way) for way in (0, 1)]
    if core.area < CONVEX * filled.area:
        parts = [_web(MultiPolygon(polygons_of(core & outline)), way) for way in (0, 1)]
        webs = [b if b.size > CLEARLY * a.size else a for a, b in zip(webs, parts, strict=True)]
    outer = np.reshape(outline.bounds, (2, 2))
    of_webs = zip(*((web.width, np.reshape(web.bounds, (2, 2)), web.efficiency) for web in webs), strict=True)
    of_tube = tube.A_k, tube.u_k, tube.walls
    return (
        section.area,
        np.ptp(outer, axis=0),
        *of_webs,
        *of_tube,
        outer,
        is_round(outline),
        not holes.is_empty,
    ), tube


def _web(outline: Outline, way: int) -> Web:
    low, high = outline.bounds[way::2]
    widths, inner = (widths_at(outline, way, low + at * (high - low)) for at in (BETWEEN_CHORDS, ON_A_CURVE))
    hull = widths_at(outline.convex_hull, way, low + ON_A_CURVE * (high - low))
    is_filled = (
        sum(Polygon(each.exterior).area for each in polygons_of(outline)) > CONVEX * outline.convex_hull.area
    )
    bulges = is_filled and max(widths[0], widths[-1]) < CONVEX * hull.max()
    is_curved = is_filled and max(hull[0], hull[-1]) < CONVEX * hull.max()
    width = float((inner if bulges else widths).min())
    return Web(width, outline.bounds, RING if is_curved else 1.0, width * (high - low) ** 2)


def _cores(filled: Outline, holes: MultiPolygon) -> Iterator[list[Polygon]]:
    """Convex parts that closed links could go round: the whole, a cell, or strips through the outline."""
    if filled.area > CONVEX * filled.convex_hull.area:
        yield [filled.convex_hull if isinstance(filled, MultiPolygon) else filled]
        return
    if not holes.is_empty:
        cell = holes.convex_hull.buffer(holes.distance(filled.boundary), join_style="mitre")
        yield polygons_of(cell & filled)
    box = np.reshape(filled.bounds, (2, 2))
    for way in (0, 1):
        seen = set()
        for share in (0.05, 0.3, 0.5, 0.7, 0.95):
            line = box.copy()
            line[:, way] = box[0, way] + share * np.ptp(box[:, way])
            cores = []
            for chord in shapely.get_parts(shapely.LineString(line) & filled):
                if chord.length > 0 and (ends := tuple(np.round(chord.bounds[1 - way :: 2], 3))) not in seen:
                    seen.add(ends)
                    strip = np.reshape(chord.bounds, (2, 2))
                    strip[:, way] = box[:, way]
                    parts = polygons_of(shapely.box(*strip.ravel()) & filled)
                    cores += sorted(parts, key=chord.centroid.distance)[:1]
            if cores := [core for core in cores if core.area > CONVEX * core.convex_hull.area]:
                largest = max(core.area for core in cores)
                yield [core for core in cores if core.area > largest / 2]


def _inscribed(outline: Outline) -> Polygon:
    radius = shapely.maximum_inscribed_circle(outline)
    return shapely.Point(radius.coords[0]).buffer(radius.length, 4)


def _holds_links(core: Polygon, axis_distance: float) -> bool:
    """Whether a link can go round it under its cover, as it cannot round a thin flange."""
    reach = axis_distance + TO_BEND
    inner = core.buffer(-reach, join_style="mitre")
    lost = np.abs(np.subtract(inner.bounds, core.bounds)).max() if inner.area else np.inf
    return bool(lost < SHARPEST * reach)


def _tube(cores: list[Polygon], holes: MultiPolygon, axis_distance: float) -> Tube:
    walls = np.array([_walls(core, holes, axis_distance) for core in cores]).min(axis=0)
    lines = [core.buffer(-walls.mean() / 2, join_style="mitre") for core in cores]
    A_k, u_k = sum(line.area for line in lines), sum(line.length for line in lines)
    return Tube(tuple(cores), A_k, u_k, (float(walls[0]), float(walls[1])))


def _walls(core: Polygon, holes: MultiPolygon, axis_distance: float) -> list[float]:
    """Those of a cell are as thick as it is, across the middle of its voids."""
    real = [np.inf, np.inf]
    if core.intersects(holes):
        hull = (holes & core).convex_hull
        thinnest, middle = hull.distance(core.exterior), np.array(hull.centroid.coords[0])
        for way in (0, 1):
            reach = np.eye(2)[1 - way] * core.length
            cut = shapely.LineString([middle - reach, middle + reach]) & (core - hull)
            square_on = min(part.length for part in shapely.get_parts(cut))
            real[way] = max(thinnest, CONVEX * square_on) if thinnest > 0 else 0.0
    thickest = THICKEST_WALL * core.area / core.length
    return [
        wall_thickness(A=core.area, u=core.length, axis_distance=axis_distance, real=min(each, thickest))
        for each in real
    ]
