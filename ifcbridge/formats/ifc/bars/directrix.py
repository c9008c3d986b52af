"""The centre line of a swept disk, and what its StartParam and EndParam may mean."""

import math
from dataclasses import dataclass

import numpy as np

from ifcbridge.formats.ifc.curves import (
    Curves,
    axes,
    chained,
    checked,
    coordinates,
    direction,
    placed,
    vector,
)
from ifcbridge.formats.ifc.entities import Entity, ShapeError, UnsupportedError, named, optional
from ifcbridge.formats.ifc.sweeps import limit_of
from ifcbridge.formats.ifc.units import Units
from ifcbridge.geometry.arcs import TURN, Chords, without_repeats
from ifcbridge.geometry.arrays import UP, Floats, cross, interpolated
from ifcbridge.geometry.bend_fitting import WIDEST_BEND, filleted, from_arcs, unfaceted
from ifcbridge.geometry.bends import Bent

CHORDS = 16  # of an arc, so that the middles of its halves and quarters are among their ends
SAME_PARAMETER = 0.01


@dataclass(frozen=True, eq=False)
class _Part:
    points: Floats  # in metres
    angle: float = 0.0  # of a circular arc, which the points divide equally


@dataclass(frozen=True, eq=False)
class Traced:
    """One bar, in the axes of its item."""

    line: Bent
    diameter: float  # as drawn
    others: tuple[Bent, ...] = ()  # what else its parameters could mean
    is_overrun: bool = False  # by the schema's count, its parameters leave less than `line`


Placings = dict[Traced, Floats]  # the (n, 4, 4) matrices of each bar's copies, in metres


class Directrices:
    def __init__(self, units: Units) -> None:
        self._length, self._angle = units.length, units.angle
        self._curves = Curves(Chords(TURN, count=CHORDS), units.angle)

    def traced(self, disk: Entity, has_facets: bool) -> Traced:
        """`has_facets` is whether rows of short legs may stand for arcs."""
        curve, diameter = disk.Directrix, 2 * disk.Radius * self._length
        start, end = limit_of(disk.StartParam), limit_of(disk.EndParam)
        if start is not None and end is not None and (curve.is_a("IfcConic") or curve.is_a("IfcLine")):
            parts, start, end = [self._part(self._curves.between(curve, start, end), curve)], None, None
        else:
            parts = self._parts(curve)
        points = chained([part.points for part in parts])
        if not np.ptp(points, axis=0).any():
            raise ShapeError(f"{named(disk)} has no length")
        fillet = (optional(disk, "FilletRadius") or 0.0) * self._length

        def bent(points: Floats) -> Bent:
            points = without_repeats(points)
            return unfaceted(points, diameter) if has_facets and not fillet else filleted(points, fillet)

        whole = _with_arcs(parts) if any(part.angle for part in parts) else bent(points)
        if start is None and end is None:
            return Traced(whole, diameter)
        limits = np.array([start or 0.0, math.inf if end is None else end])
        by_schema, by_length = (_cut(*each) for each in self._readings(parts, limits, whole))
        cuts = [bent(cut) for cut in (by_schema, by_length) if cut is not None]
        # Exporters write 0 and 1 for the whole of any line. Other numbers within a polyline are meant.
        if by_schema is not None and curve.is_a("IfcPolyline") and _are_meant(limits, len(points) - 1):
            return Traced(cuts[0], diameter, (whole, *cuts[1:]))
        return Traced(whole, diameter, tuple(cuts), is_overrun=by_schema is not None)

    def revolved(self, item: Entity) -> Traced:
        """A circle that is turned about an axis."""
        profile, pivot = item.SweptArea, direction(item.Axis.Axis, UP)
        start = axes(optional(profile, "Position"))[:3, 3]
        arm = start - vector(item.Axis.Location)
        arm -= (arm @ pivot) * pivot
        angle = item.Angle * self._angle
        angle = math.radians(item.Angle) if abs(angle) > 1.01 * TURN else angle  # degrees, though undeclared
        points = start - arm + self._curves.chords.arc(1.0, 0, angle) @ np.array([arm, cross(pivot, arm)])
        arc = _arc(checked(placed(points, axes(item.Position)), item) * self._length)
        return Traced(_with_arcs([arc]), 2 * profile.Radius * self._length)

    def _readings(
        self, parts: list[_Part], limits: Floats, whole: Bent
    ) -> list[tuple[Floats, Floats, Floats]]:
        """The points with a parameter each, and the limits: as the schema counts, and as lengths."""
        points = np.concatenate([parts[0].points[:1], *(part.points[1:] for part in parts)])
        spans = [np.full(len(p.points) - 1, p.angle / self._angle / CHORDS or 1.0) for p in parts]
        counted = np.r_[0, np.concatenate(spans).cumsum()]
        measured = np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()] / self._length
        is_length = math.isclose(limits[1] * self._length, whole.length, rel_tol=SAME_PARAMETER)
        everything = np.array([0, math.inf])
        is_whole = not limits[0] and (is_length or math.isclose(limits[1], counted[-1], rel_tol=1e-3))
        return [
            (points, counted, everything if is_whole else limits),
            (points, measured, everything if is_whole or tuple(limits) == (0, 1) else limits),
        ]

    def _parts(self, curve: Entity) -> list[_Part]:
        if curve.is_a() == "IfcCompositeCurve":
            if not all(segment.is_a("IfcCompositeCurveSegment") for segment in curve.Segments):
                raise UnsupportedError(curve)
            return [
                _Part(part.points[::way], part.angle)
                for segment in curve.Segments
                for way in [-1 if segment.SameSense is False else 1]
                for part in self._parts(segment.ParentCurve)[::way]
            ]
        if curve.is_a("IfcIndexedPolyCurve") and curve.Segments:
            points = coordinates(curve.Points.CoordList, curve.Points) * self._length
            return [self._segment(segment, points, curve) for segment in curve.Segments]
        basis = curve.BasisCurve if curve.is_a("IfcTrimmedCurve") else curve
        return [self._part(self._curves.points(curve), basis)]

    def _segment(self, segment: Entity, points: Floats, curve: Entity) -> _Part:
        numbers = np.array(segment[0]) - 1
        if numbers.min() < 0 or numbers.max() >= len(points):
            raise ShapeError(f"{named(curve)} names a point that its list does not hold")
        if not segment.is_a("IfcArcIndex"):
            return _Part(points[numbers])
        return _arc(self._curves.chords.through(*points[numbers]))

    def _part(self, points: Floats, basis: Entity) -> _Part:
        return (_arc if basis.is_a("IfcCircle") else _Part)(points * self._length)


def _arc(points: Floats) -> _Part:
    """Three points in line are no arc."""
    if len(points) <= CHORDS:
        return _Part(points)
    points = points[:: len(points) // CHORDS]
    return _Part(points, CHORDS * float(Bent.through(points[:3]).turns[0]))


def _with_arcs(parts: list[_Part]) -> Bent:
    pieces, middles = [], set()
    for part in parts:
        points = part.points
        if part.angle:
            corners = 1 if part.angle < WIDEST_BEND else 2 if part.angle < 1.5 * math.pi else 4
            points = points[:: CHORDS // corners // 2]
            middles |= {point.tobytes() for point in points[1::2]}
        pieces.append(points)
    line = chained(pieces)
    return from_arcs(line, np.array([point.tobytes() in middles for point in line]))


def _are_meant(limits: Floats, last: int) -> bool:
    return tuple(limits) != (0, 1) and (limits[1] <= last or limits[1] == math.inf)


def _cut(points: Floats, parameters: Floats, limits: Floats) -> Floats | None:
    """None if the limits leave all of it, or nothing."""
    low, high = limits.clip(0, parameters[-1])
    if not 0 < high - low < (1 - SAME_PARAMETER) * parameters[-1]:
        return None
    inner = parameters[(parameters > low) & (parameters < high)]
    return interpolated(np.r_[low, inner, high], parameters, points)
