"""Rows of bars as mapped swept disks. Whatever two rows have in common is written once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcbridge.formats.ifc.entities import Entity
from ifcbridge.formats.ifc.units import units_of
from ifcbridge.formats.ifc.write.topology import ZERO, Topology
from ifcbridge.geometry.arrays import Floats, axes_from, cross, unit
from ifcbridge.geometry.bend_fitting import own_axes
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.reinforcement import BarSet, StrandSet

PLACES, RATIO_PLACES = 5, 7  # decimals of a metre in a bar's place, and of its directions
NOTHING, SHORTEST = 2e-6, 5e-4  # m: geometry kernels fail on a straight between these
SLIGHTEST = 1e-3  # radians: likewise a sharp corner
FLATTEST = 2e-6  # m: the rise of an arc that they would take for a straight line
COLOURS = {BarSet: ("Reinforcement", (0.62, 0.27, 0.12)), StrandSet: ("Strands", (0.12, 0.35, 0.62))}
_ENDS_AND_MIDDLE = np.array([0.0, 0.5, 1.0])


@dataclass(frozen=True, eq=False)
class Row:
    placement: Entity
    shape: Entity  # the IfcProductDefinitionShape
    first_map: Entity


class BarShapes:
    def __init__(self, topology: Topology, origin: Floats) -> None:
        self._topology, self._origin = topology, origin
        self._new, self._lengths = topology.new, topology.measures.lengths
        self._is_2x3, self._angle = topology.additions.is_2x3, units_of(topology.additions.file).angle
        self._context, self._centre = (
            self._body_context(),
            self._new("IfcAxis2Placement3D", topology.point(ZERO)),
        )
        self._styles: dict[type, Entity] = {}
        self._maps: dict[tuple[type, float, bytes], Entity] = {}
        self._operators: dict[bytes, Entity] = {}
        self._items: dict[tuple[int, bytes], Entity] = {}

    def row(self, sets: Sequence[BarSet | StrandSet]) -> Row:
        """The first bar gives the placement, so that like members have the very same items."""
        items, maps, base = [], [], None
        for each in sets:
            corners = each.copies.of(each.line.corners)
            axes, local = own_axes(corners)
            base = base or (corners[0, 0], axes[0])
            maps.append(self._map(each, Bent(local[0], each.line.radii)))
            shifts = ((corners[:, 0] - base[0]) @ base[1].T).round(PLACES)
            turns = (axes @ base[1].T).round(RATIO_PLACES)
            places = np.concatenate([shifts[:, None], turns], axis=1) + 0.0
            items += [self._item(maps[-1], place) for place in places]
        assert base is not None
        # Two bars in one place are still two.
        if len({item.id() for item in items}) < len(items):
            items = [self._new("IfcMappedItem", item.MappingSource, item.MappingTarget) for item in items]
        shown = self._new("IfcShapeRepresentation", self._context, "Body", "MappedRepresentation", items)
        position = self._topology.axes(base[1], base[0] + self._origin)
        shape = self._new("IfcProductDefinitionShape", None, None, (shown,))
        return Row(self._new("IfcLocalPlacement", None, position), shape, maps[0])

    def _item(self, source: Entity, place: Floats) -> Entity:
        key = source.id(), place.tobytes()
        if key not in self._items:
            if key[1] not in self._operators:
                self._operators[key[1]] = self._operator(place[0], place[1:])
            self._items[key] = self._new("IfcMappedItem", source, self._operators[key[1]])
        return self._items[key]

    def _operator(self, shift: Floats, axes: Floats) -> Entity:
        # All three or none, since a missing second axis may default to a mirror.
        x, y, z = (None,) * 3 if axes.trace() == 3 else map(self._topology.direction, axes)
        return self._new("IfcCartesianTransformationOperator3D", x, y, self._topology.point(shift), None, z)

    def _map(self, steel: BarSet | StrandSet, line: Bent) -> Entity:
        figures = np.r_[line.corners.ravel(), line.radii].round(PLACES + 1) + 0.0
        key = type(steel), steel.diameter, figures.tobytes()
        if key not in self._maps:
            radius = self._lengths(np.array(steel.diameter / 2))
            curve, *limits = (self._composite if self._is_2x3 else self._indexed)(
                _pieces(_without_slivers(line))
            )
            disk = self._new("IfcSweptDiskSolid", curve, radius, None, *limits)
            self._new("IfcStyledItem", disk, (self._style(type(steel)),))
            shown = self._new("IfcShapeRepresentation", self._context, "Body", "AdvancedSweptSolid", (disk,))
            self._maps[key] = self._new("IfcRepresentationMap", self._centre, shown)
        return self._maps[key]

    def _indexed(self, pieces: list[Floats]) -> tuple[Entity, ...]:
        points = np.concatenate([pieces[0][:1], *(piece[1:] for piece in pieces)])
        segments, first = [], 1
        for piece in pieces:
            kind = "IfcArcIndex" if len(piece) == 3 else "IfcLineIndex"
            segments.append(self._new(kind, range(first, first + len(piece))))
            first += len(piece) - 1
        listed = self._new("IfcCartesianPointList3D", self._lengths(points))
        return (self._new("IfcIndexedPolyCurve", listed, segments),)

    def _composite(self, pieces: list[Floats]) -> tuple[Entity, ...]:
        """With the parameters of its ends, in which a straight counts 1 and an arc its angle."""
        ends = [self._topology.point(point) for point in (pieces[0][0], *(piece[-1] for piece in pieces))]
        segments, span = [], 0.0
        for number, piece in enumerate(pieces):
            pair = ends[number : number + 2]
            curve, own = self._arc(piece, pair) if len(piece) == 3 else (self._new("IfcPolyline", pair), 1.0)
            if len(pieces) == 1 and len(piece) == 2:
                return curve, 0.0, own
            transition = "CONTINUOUS" if number < len(pieces) - 1 else "DISCONTINUOUS"
            segments.append(self._new("IfcCompositeCurveSegment", transition, True, curve))
            span += own
        return self._new("IfcCompositeCurve", segments, False), 0.0, round(span, 9)

    def _arc(self, piece: Floats, ends: list[Entity]) -> tuple[Entity, float]:
        start, middle, end = piece
        angle = 2 * float(Bent.through(piece).turns[0])
        radius = np.linalg.norm(end - start) / 2 / np.sin(angle / 2)
        centre = middle + radius * unit((start + end) / 2 - middle)
        position = self._topology.axes(axes_from(start - centre, cross(middle - start, end - middle)), centre)
        circle = self._new("IfcCircle", position, self._lengths(np.array(radius)))
        span = round(angle / self._angle, 9)
        trims = [
            (point, self._new("IfcParameterValue", at)) for point, at in zip(ends, (0.0, span), strict=True)
        ]
        return self._new("IfcTrimmedCurve", circle, *trims, True, "CARTESIAN"), span

    def _style(self, kind: type) -> Entity:
        if kind not in self._styles:
            name, colour = COLOURS[kind]
            shading = self._new("IfcSurfaceStyleShading", self._new("IfcColourRgb", None, *colour))
            style = self._new("IfcSurfaceStyle", name, "BOTH", (shading,))
            self._styles[kind] = (
                self._new("IfcPresentationStyleAssignment", (style,)) if self._is_2x3 else style
            )
        return self._styles[kind]

    def _body_context(self) -> Entity:
        """The one that the model's solids are in, since some viewers show no other."""
        for context in self._topology.additions.file.by_type("IfcGeometricRepresentationSubContext"):
            is_model = context.ParentContext == self._topology.context
            if is_model and context.ContextIdentifier == "Body" and context.RepresentationsInContext:
                return context
        return self._topology.subcontext("Body")


def _without_slivers(line: Bent) -> Bent:
    """Arcs that all but touch are drawn a hair tighter, which keeps them tangent to their legs."""
    taken = line.legs - line.straights
    if not ((np.abs(line.straights) > NOTHING) & (line.straights < SHORTEST) & (taken > 0)).any():
        return line
    return Bent(
        line.corners, line.radii * max(((line.legs - SHORTEST)[taken > 0] / taken[taken > 0]).min(), 0)
    )


def _pieces(line: Bent) -> list[Floats]:
    """End to end: two points for a straight, and three for an arc."""
    pieces, reached = [], line.corners[0]
    for bend, rise in enumerate([*(line.radii * (1 - np.cos(line.turns / 2))), 0.0]):
        if rise <= FLATTEST and bend < len(line.turns):
            legs = np.array([reached, *line.corners[bend + 1 : bend + 3]])
            offset = np.linalg.norm(cross(legs[1] - reached, unit(legs[2] - reached)))
            if line.turns[bend] < SLIGHTEST and offset < SHORTEST:
                continue
        points = line.on_arc(bend, _ENDS_AND_MIDDLE) if rise > FLATTEST else line.corners[bend + 1][None]
        if np.linalg.norm(points[0] - reached) > 2 * NOTHING:
            pieces.append(np.array([reached, points[0]]))
            reached = points[0]
        if rise > FLATTEST:
            pieces.append(np.array([reached, *points[1:]]))
            reached = points[-1]
    return pieces
