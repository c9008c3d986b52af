"""Where a plate meets what holds it or stands on it, in its chart."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import Geometry, MultiPoint, Polygon

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.plates.sheet import Sheet, shadow
from ifcbridge.design.concrete.punching_supports import punched
from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.boolean import body_of, mesh_of, united
from ifcbridge.geometry.bulk import swollen
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.outlines import mean_thickness, offset, polygons_of
from ifcbridge.geometry.skin import Skin
from ifcbridge.model.concrete import ConcretePlate

TOUCH = 0.04  # m
HAUNCH = 0.15  # m: a gap over a girder that the model leaves unfilled
BITE = 0.02  # m: by which a joint is grown, so that one along an edge lies on the plate
BEARING = 0.15  # m: half the side of a bearing, which is small for a bridge
LYING = 0.7  # the greatest cosine between a girder and the normal of its slab
ALONG = 0.94  # the least cosine between a girder and the bars that run with it


@dataclass(frozen=True, eq=False)
class Joints:
    stiff: Geometry  # where the plate does not bend as a plate
    lines: Geometry  # girders, walls and the ground, which take its shear
    points: Geometry  # columns, piles and bearings that a slab may punch
    ground: Geometry  # where it is held with no foundation in the model


def joints_of(design: ConcreteBasis, plate: ConcretePlate, sheet: Sheet) -> Joints:
    model, normal = design.basis.model, sheet.chart.axes[2]
    own = body_of(swollen(plate.solid, TOUCH)) if plate.joined or plate.carries else Manifold()
    prints, girders, ties = [], list[Mesh](), list[Floats]([np.zeros((0, 3))])
    for index, solids, tied in _neighbours(design, plate):
        member = model.members[index]
        chord = np.ptp(model.nodes[member.nodes] @ sheet.chart.axes.T, axis=0)
        if member.form == "bar" and chord[2] <= LYING * np.linalg.norm(chord):
            girders += solids
        else:
            prints.append(_footprint(sheet, own, solids))
        ties.append(tied)
    stiff = list(prints)
    if girders:
        deep = united([own.translate(shift * normal) for shift in (-HAUNCH, 0, HAUNCH)])
        flanges = polygons_of(_footprint(sheet, deep, list({id(each): each for each in girders}.values())))
        # The tips of a flange are too thin to clamp the slab, so only its middle half counts.
        stiff += [offset(each, -mean_thickness(each) / 4) for each in flanges]
        prints += flanges
    tied = np.concatenate(ties)
    is_met = shapely.dwithin(_whole(prints), shapely.points(sheet.chart.coordinates(tied)[:, :2]), BEARING)
    stiff.append(apart := _around(sheet, tied[~is_met], BITE))
    prints.append(apart)
    seats = model.nodes[[model.bearings[index].nodes[0] for index in plate.bearings]]
    ground = []
    for nodes in (model.nodes[model.supports[index].nodes] for index in plate.supports):
        if len(nodes) == 1:
            seats = np.vstack([seats, nodes])
        else:
            ground.append(MultiPoint(sheet.chart.coordinates(nodes)[:, :2]).convex_hull.buffer(TOUCH))
    pads = _around(sheet, seats, BEARING)
    prints += polygons_of(pads)
    punches = [each.footprint for each in punched(design, plate)]
    lines, points = list[Geometry](), list[Geometry]()
    for each in (each for each in prints if not each.is_empty):
        centre = shapely.Point(sheet.chart.points(np.array([*each.centroid.coords[0], 0.0]))[:2])
        is_punch = punches and shapely.dwithin(punches, centre, BEARING).any()
        (points if is_punch else lines).append(each)
    return Joints(_whole([*stiff, *ground, pads]), _whole(lines + ground), _whole(points), _whole(ground))


def flanges_of(design: ConcreteBasis, plate: ConcretePlate, sheet: Sheet) -> list[Geometry]:
    """By way: where the slab is the flange of girders that run about that way."""
    members, own = design.basis.model.members, set(plate.members.tolist())
    girders = [(bar.member, bar.points, bar.slab) for bar in design.basis.bars]
    girders += [(int(bar.members[0]), bar.points, bar.slab) for bar in design.bars]
    found: list[list[Geometry]] = [[], []]
    for index, points, slab in girders:
        if slab and slab.acts.sum() > 1 and not own.isdisjoint(members[index].slabs):
            at = sheet.chart.coordinates(points[slab.acts])[:, :2]
            if (chord := unit(np.ptp(at, axis=0))).max() > ALONG:
                width = float(slab.available[slab.acts].max()) + BEARING
                found[chord.argmax()].append(shapely.LineString(at).simplify(BITE).buffer(width))
    return [_whole(each) for each in found]


def _neighbours(design: ConcreteBasis, plate: ConcretePlate) -> Iterator[tuple[int, Sequence[Mesh], Floats]]:
    for other in design.joined(plate):
        yield int(other.members[0]), [other.solid], np.zeros((0, 3))
    for index, ties in plate.carries:
        yield index, design.basis.model.members[index].solids, ties


def _footprint(sheet: Sheet, own: Manifold, solids: Sequence[Mesh]) -> Polygon:
    shared = own ^ united([body_of(each) for each in solids])
    if shared.is_empty():
        return Polygon()
    return shadow(Skin.of(sheet.chart.flattened(mesh_of(shared.simplify(1e-3))), np.eye(3), 1))


def _around(sheet: Sheet, points: Floats, size: float) -> Polygon:
    at = sheet.chart.coordinates(points)[:, :2]
    return shapely.union_all([Polygon(), *shapely.box(*(at - size).T, *(at + size).T)])


def _whole(shapes: Iterable[Geometry]) -> Geometry:
    whole = offset(shapely.union_all([Polygon(), *shapes]).simplify(BITE / 4), BITE)
    shapely.prepare(whole)
    return whole
