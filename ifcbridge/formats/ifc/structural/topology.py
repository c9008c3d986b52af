"""The vertices, edges and faces of structural items, as points in metres."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ifcbridge.formats.ifc.alignments import Alignments
from ifcbridge.formats.ifc.curves import Curves, axes, chained, operator, placed, vector
from ifcbridge.formats.ifc.entities import Entity, ShapeError, UnsupportedError, instances_in, named, optional
from ifcbridge.formats.ifc.placements import Placements
from ifcbridge.formats.ifc.units import Units
from ifcbridge.geometry.arcs import TURN, Chords, without_repeats
from ifcbridge.geometry.arrays import Floats, axes_from, unit
from ifcbridge.geometry.axis import Axis
from ifcbridge.geometry.faces import area_vector

NEAR = 5e-4  # m: points this close are one, since files round to the millimetre at worst
CHORD = TURN / 120  # of a curved member: its chords are then 0.01 % short, and sag 0.03 % of the radius
_CURVES = ("IfcEdge", "IfcPath", "IfcBoundedCurve")


@dataclass(frozen=True, eq=False)
class Sheet:
    """A flat face."""

    rings: list[Floats]  # the outline, anticlockwise about z, then the openings
    axes: Floats  # rows
    origin: Floats  # of its surface's parameters


def path_through(points: Floats) -> Axis:
    """The tangent at each point is that of the chord that leaves it."""
    steps = unit(np.diff(points, axis=0))
    return Axis(points, np.concatenate([steps, steps[-1:]]))


def chord_at(path: Axis, station: float) -> Floats:
    return path.tangents[max(int(np.searchsorted(path.stations, station, side="right")) - 1, 0)]


def station_on(path: Axis, point: Floats) -> tuple[float, float]:
    """The nearest station, and how far the point is from it."""
    station = float(path.station_of(point[None])[0])
    return station, float(np.linalg.norm(path.at(station) - point))


class Topology:
    """Goes by what each item is. The identifier and type of its representation are often wrong."""

    def __init__(self, units: Units, origin: Floats, damaged: frozenset[int]) -> None:
        self._length, self._origin, self._damaged = units.length, origin, damaged
        self._placements = Placements(Alignments(units.angle))
        self._curves = Curves(Chords(CHORD), units.angle)

    def turn(self, placement: Entity | None) -> Floats:
        """A placement's axes, as rows."""
        return self._placements.matrix(placement)[:3, :3].T

    def located(self, product: Entity, point: Entity) -> Floats:
        """A point or a vertex that is given in the product's placement."""
        return self._metres(_position(point), self._placements.matrix(product.ObjectPlacement))

    def points(self, product: Entity) -> list[Floats]:
        found = self._items(product, ("IfcVertexPoint", "IfcCartesianPoint"))
        return [self._metres(_position(item), matrix) for item, matrix in found]

    def path(self, product: Entity) -> Axis | None:
        parts = [self._metres(self._edge(item), matrix) for item, matrix in self._items(product, _CURVES)]
        if not parts:
            return None
        points = without_repeats(chained(parts))
        if len(points) < 2 or np.ptp(points, axis=0).max() < 2 * NEAR:
            raise ShapeError("its edge has no length")
        path = path_through(points)
        if len(parts) > 1 and path.length > NEAR * len(parts) + sum(path_through(p).length for p in parts):
            raise ShapeError("its edges do not meet")
        return path

    def sheets(self, product: Entity) -> list[Sheet]:
        return [
            self._sheet(face, matrix)
            for item, matrix in self._items(product, ("IfcFace", "IfcConnectedFaceSet"))
            for face in optional(item, "CfsFaces") or (item,)
        ]

    def _metres(self, points: Floats, matrix: Floats) -> Floats:
        return placed(points, matrix) * self._length - self._origin

    def _items(self, product: Entity, kinds: tuple[str, ...]) -> list[tuple[Entity, Floats]]:
        """The items of the first of those kinds that the product has, from one representation."""
        shown = instances_in(optional(product.Representation, "Representations"))
        if not shown:
            return []
        if self._damaged:
            roots = [root for root in (product.ObjectPlacement, *shown) if root is not None]
            for part in (part for root in roots for part in product.file.traverse(root)):
                if part.id() in self._damaged and not part.is_a("IfcRepresentationContext"):
                    raise ShapeError(f"{named(part)} is numbered twice, or refers to something missing")
        matrix = self._placements.matrix(product.ObjectPlacement)
        offered = [list(_unmapped(representation, matrix)) for representation in shown]
        matches = ([pair for pair in items if pair[0].is_a(kind)] for kind in kinds for items in offered)
        return next(filter(None, matches), [])

    def _edge(self, edge: Entity) -> Floats:
        if edge.is_a("IfcOrientedEdge"):
            return self._edge(edge.EdgeElement)[:: -1 if edge.Orientation is False else 1]
        if edge.is_a("IfcPath") or edge.is_a("IfcEdgeLoop"):
            return chained([self._edge(part) for part in edge.EdgeList])
        if not edge.is_a("IfcEdge"):
            return self._curves.points(edge)
        ends = np.array([_position(edge[0]), _position(edge[1])])
        carrier = edge.ParentEdge if edge.is_a("IfcSubedge") else edge
        curve = optional(carrier, "EdgeGeometry")
        if curve is None or curve.is_a("IfcLine"):
            return ends
        forwards = carrier.SameSense is not False
        if curve.is_a("IfcConic"):
            points = self._curves.conic_between(curve, ends, forwards)
        else:
            points = _between(path_through(without_repeats(self._curves.points(curve))), ends)
        return np.concatenate([ends[:1], points[1:-1], ends[1:]])

    def _sheet(self, face: Entity, matrix: Floats) -> Sheet:
        surface = optional(face, "FaceSurface")
        while surface is not None and surface.is_a("IfcBoundedSurface") and optional(surface, "BasisSurface"):
            surface = surface.BasisSurface
        if surface is not None and not surface.is_a("IfcPlane"):
            raise ShapeError(f"its surface, {named(surface)}, is not a plane")
        rings = [self._metres(self._ring(bound), matrix) for bound in face.Bounds]
        rings.sort(key=lambda ring: -float(np.linalg.norm(area_vector(ring))))
        facing = area_vector(rings[0])
        if np.linalg.norm(facing) < NEAR * np.ptp(rings[0], axis=0).max() or not facing.any():
            raise ShapeError("its face has no area")
        normal, x, origin = unit(facing), rings[0][1] - rings[0][0], rings[0][0]
        if surface is not None:
            plane = matrix @ axes(surface.Position)
            # The vertices say where the face is. Its plane gives only the sense and the axes.
            if abs(lean := unit(plane[:3, 2]) @ normal) > 0.5:
                x, origin = plane[:3, 0], self._metres(np.zeros(3), plane)
                normal = normal * np.sign(lean) * (-1 if face.SameSense is False else 1)
        rings[0] = rings[0] if facing @ normal > 0 else rings[0][::-1]
        return Sheet(rings, axes_from(x - (x @ normal) * normal, normal), origin)

    def _ring(self, bound: Entity) -> Floats:
        loop = bound.Bound
        points = np.array([vector(p) for p in loop.Polygon]) if loop.is_a("IfcPolyLoop") else self._edge(loop)
        return without_repeats(points, closed=True)[:: -1 if bound.Orientation is False else 1]


def _position(point: Entity) -> Floats:
    point = point.VertexGeometry if point.is_a("IfcVertexPoint") else point
    if not point.is_a("IfcCartesianPoint"):
        raise UnsupportedError(point)
    return vector(point)


def _unmapped(representation: Entity, matrix: Floats) -> Iterator[tuple[Entity, Floats]]:
    for item in representation.Items:
        if item.is_a("IfcMappedItem"):
            source = item.MappingSource
            inner = matrix @ operator(item.MappingTarget) @ axes(source.MappingOrigin)
            yield from _unmapped(source.MappedRepresentation, inner)
        else:
            yield item, matrix


def _between(path: Axis, ends: Floats) -> Floats:
    """The part of a curve from one point to another; all of it if they are one."""
    start, end = path.station_of(ends)
    if start == end:
        return path.points
    # A corner a hair from an end would make a chord that points anywhere.
    margin = 1e-3 * abs(end - start)
    inside = (path.stations > min(start, end) + margin) & (path.stations < max(start, end) - margin)
    return np.concatenate([ends[:1], path.points[inside][:: 1 if start < end else -1], ends[1:]])
