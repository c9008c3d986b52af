"""Alignments and other directrices as routes, and positions along them, in the file's own units."""

import math
from itertools import pairwise

import numpy as np
from numpy.polynomial import polynomial

from ifcbridge.formats.ifc.curves import (
    Curves,
    X,
    axes,
    checked,
    direction,
    frame,
    left_of,
    placed,
)
from ifcbridge.formats.ifc.entities import Entity, ShapeError, UnsupportedError, named
from ifcbridge.geometry.arcs import Chords, without_repeats
from ifcbridge.geometry.arrays import UP, Floats, unit
from ifcbridge.geometry.route import FINE_TURN, Route

SAMPLES = 4000  # of a transition or a parabola: its chords then turn by less than FINE_TURN
OVERRUN = 0.01  # of a curve's length: a position this far beyond its end is rounding
ALONG_TANGENT = math.cos(math.radians(1))
_SPIRAL_TERMS = (
    "ConstantTerm", "LinearTerm", "QuadraticTerm", "CubicTerm",
    "QuarticTerm", "QuinticTerm", "SexticTerm", "SepticTerm",
)  # fmt: skip


def is_alignment(curve: Entity) -> bool:
    """Whether distances along the curve are lengths, as opposed to parameters of its parts."""
    if curve.is_a("IfcOffsetCurveByDistances"):
        return True
    return curve.is_a("IfcCompositeCurve") and any(
        part.is_a("IfcCurveSegment") or is_alignment(part.ParentCurve) for part in curve.Segments
    )


class Alignments:
    def __init__(self, angle_unit: float) -> None:
        self.curves = Curves(Chords(FINE_TURN), angle_unit)
        self._routes: dict[int, Route] = {}

    def route(self, curve: Entity) -> Route:
        if curve.id() not in self._routes:
            self._routes[curve.id()] = self._route(curve)
        return self._routes[curve.id()]

    def station(self, point: Entity) -> float:
        """Of an IfcPointByDistanceExpression."""
        distance, curve = point.DistanceAlong, point.BasisCurve
        if isinstance(distance, float | int):
            return distance
        if distance.is_a("IfcParameterValue") and curve.is_a("IfcPolyline"):
            stations = Route.through(self.curves.points(curve)).stations
            return float(np.interp(distance[0], np.arange(len(stations)), stations))
        return float(checked(np.array(distance[0]), point))

    def placement(self, position: Entity) -> Floats:
        """The matrix of an IfcAxis2PlacementLinear."""
        point = position.Location
        route, station = self.route(point.BasisCurve), np.array([self.station(point)])
        if overruns(route, station).any():
            raise ShapeError(f"{named(point)} lies beyond the end of its curve")
        tangent = route.tangents(station)
        origin = route.at(station)[0] + offsets_of(point) @ travelling(tangent)[0]
        turn, upright = attitude(position, tangent[0])
        matrix = np.eye(4)
        matrix[:3] = np.column_stack([*(turn @ travelling(tangent, upright)[0]), origin])
        return matrix

    def _route(self, curve: Entity) -> Route:
        if curve.is_a("IfcSegmentedReferenceCurve"):
            raise UnsupportedError(curve)  # cant tilts the sections, which the kernel knows how to do
        if curve.is_a("IfcGradientCurve"):
            return _graded(self.route(curve.BaseCurve), self._joined(curve))
        if curve.is_a("IfcOffsetCurveByDistances"):
            return self._offset(curve)
        return route_through(self._joined(curve) if is_alignment(curve) else self.curves.points(curve), curve)

    def _joined(self, curve: Entity) -> Floats:
        parts = [
            _segment(part)
            if part.is_a("IfcCurveSegment")
            else self.route(part.ParentCurve).points[:: -1 if part.SameSense is False else 1]
            for part in curve.Segments
        ]
        parts = [part for part in parts if np.ptp(part, axis=0).any()]
        for number, (part, following) in enumerate(pairwise(list(parts))):
            gap, lengths = following[0] - part[-1], Route.through(part).stations
            if np.linalg.norm(gap) > OVERRUN * lengths[-1] + 1e-5 * np.ptp(np.vstack(parts), axis=0).max():
                raise ShapeError(f"the segments of {named(curve)} do not meet")
            # Spread along the segment, a gap of rounding makes no corner.
            parts[number] = (part + np.outer(lengths / lengths[-1], gap))[:-1]
        return checked(np.concatenate(parts), curve)

    def _offset(self, curve: Entity) -> Route:
        basis = self.route(curve.BasisCurve)
        given = sorted(curve.OffsetValues, key=self.station)
        fixed = np.array([self.station(point) for point in given])
        stations = _merged(basis.stations, fixed)
        offsets = interpolated(stations, fixed, np.array([offsets_of(point) for point in given]))
        tangents = unit(basis.tangents(stations) + basis.tangents(stations, behind=True))
        return Route(stations, basis.at(stations) + np.einsum("ki,kij->kj", offsets, travelling(tangents)))


def route_through(points: Floats, curve: Entity) -> Route:
    points = without_repeats(points)
    if len(points) < 2:
        raise ShapeError(f"{named(curve)} has no length")
    return Route.through(points)


def overruns(route: Route, stations: Floats) -> Floats:
    """How far each station lies off the route's ends, or zero if by no more than rounding."""
    beyond = stations - np.clip(stations, route.stations[0], route.stations[-1])
    return np.where(np.abs(beyond) > OVERRUN * np.ptp(route.stations), beyond, 0.0)


def interpolated(stations: Floats, fixed: Floats, values: Floats) -> Floats:
    """Arrays given at ascending fixed stations, linear between them and constant beyond."""
    place = np.interp(stations, fixed, np.arange(len(fixed)))
    before = place.astype(int)
    share = (place - before).reshape(-1, *[1] * (values.ndim - 1))
    return values[before] + share * (values[np.minimum(before + 1, len(fixed) - 1)] - values[before])


def offsets_of(point: Entity) -> Floats:
    """Forwards, to the left and upwards."""
    offsets = (point.OffsetLongitudinal, point.OffsetLateral, point.OffsetVertical)
    return checked(np.array([offset or 0.0 for offset in offsets]), point)


def travelling(tangents: Floats, upright: bool = False) -> Floats:
    """(k, 3, 3): forwards, left and up as rows; up is square to the gradient unless `upright`."""
    left = left_of(tangents)
    forwards = np.cross(left, UP) if upright else tangents
    return np.stack([forwards, left, np.cross(forwards, left)], axis=1)


def attitude(position: Entity, tangent: Floats) -> tuple[Floats, bool]:
    """The axes of an IfcAxis2PlacementLinear as rows in `travelling` axes, and whether those are upright.

    The standard gives its directions relative to the curve. Some programs give them in the model's
    axes, which shows in a RefDirection that follows the tangent in plan.
    """
    z, x = direction(position.Axis, UP), direction(position.RefDirection, X)
    upright = position.Axis is not None
    if position.RefDirection is not None and unit(x[:2]) @ unit(tangent[:2]) > ALONG_TANGENT:
        to_curve = travelling(tangent[None], upright)[0]
        x, z = to_curve @ x, to_curve @ z if upright else z
    return frame(np.zeros(3), z, x)[:3, :3].T, upright


def _merged(stations: Floats, others: Floats) -> Floats:
    """Both sets of stations, within the range of the first, without pairs too close to give a direction."""
    both = np.union1d(stations, others[(others > stations[0]) & (others < stations[-1])])
    return both[np.r_[True, np.diff(both) > 1e-7 * np.ptp(both)]]


def _graded(plan: Route, profile: Floats) -> Route:
    """`profile` holds distances in plan and heights."""
    heights = Route(profile[:, 0], profile)
    if (np.diff(heights.stations) <= 0).any():
        raise ShapeError("the vertical profile of its alignment runs backwards")
    stations = _merged(plan.stations, heights.stations)
    return Route(stations, np.column_stack([plan.at(stations)[:, :2], heights.at(stations)[:, 1]]))


def _segment(segment: Entity) -> Floats:
    """An IfcCurveSegment: a stretch of its parent, moved to start along its placement's x."""
    parent, start, length = segment.ParentCurve, segment.SegmentStart[0], segment.SegmentLength[0]
    by_parameter = segment.SegmentLength.is_a("IfcParameterValue")
    checked(np.array([start, length]), segment)
    if length == 0 or parent.is_a("IfcLine") or (parent.is_a("IfcPolyline") and len(parent.Points) == 2):
        flat = np.array([[0.0, 0.0], [abs(length), 0.0]])
    elif parent.is_a("IfcCircle"):
        angle = length if by_parameter else length / parent.Radius
        cos, sin = Chords(FINE_TURN).arc(parent.Radius, 0, abs(angle)).T
        flat = parent.Radius * np.column_stack([sin, math.copysign(1, angle) * (1 - cos)])
    elif parent.is_a("IfcPolynomialCurve"):
        flat, (x, y) = _polynomial(parent, start, length, by_parameter)
        # Early exports leave a parabola's gradient in its coefficients, and do not turn its placement.
        if start or direction(segment.Placement.RefDirection, X)[0] < 1:
            flat = flat @ np.array([[x, -y], [y, x]])
    elif parent.is_a("IfcSpiral"):
        step = length / SAMPLES
        curvatures = _curvatures(parent, start + step * (np.arange(SAMPLES) + 0.5), abs(length))
        headings = step * (curvatures.cumsum() - curvatures / 2)
        chords = abs(step) * np.column_stack([np.cos(headings), np.sin(headings)])
        flat = np.vstack([np.zeros(2), chords.cumsum(axis=0)])
    else:
        raise UnsupportedError(parent)
    return placed(flat, axes(segment.Placement))


def _polynomial(curve: Entity, start: float, length: float, by_parameter: bool) -> tuple[Floats, Floats]:
    """Points from the start of the stretch, and the direction in which it sets off."""
    terms = (curve.CoefficientsX, curve.CoefficientsY)

    def points(parameters: Floats) -> Floats:
        return np.column_stack([polynomial.polyval(parameters, term) for term in terms])

    def parameter_at(distance: float) -> float:
        trial = np.linspace(0, distance / min(1.0, abs(terms[0][1]) or 1.0), SAMPLES)
        return float(np.interp(abs(distance), Route.through(points(trial)).stations, trial))

    first, last = (start, start + length) if by_parameter else map(parameter_at, (start, start + length))
    along = unit(np.array([polynomial.polyval(first, polynomial.polyder(term)) for term in terms]))
    stretch = points(np.linspace(first, last, SAMPLES))
    return stretch - stretch[0], along * math.copysign(1, length)


def _curvatures(spiral: Entity, distances: Floats, length: float) -> Floats:
    """A term A of degree n adds sign(A) s^n / |A|^(n + 1) to a spiral's curvature."""
    terms = spiral.get_info()
    terms.setdefault("LinearTerm", terms.get("ClothoidConstant"))
    curvatures = np.zeros_like(distances)
    for degree, name in enumerate(_SPIRAL_TERMS):
        if term := terms.get(name):
            curvatures += (distances / abs(term)) ** degree / term
    if term := terms.get("CosineTerm"):
        curvatures += np.cos(np.pi * distances / length) / term
    if term := terms.get("SineTerm"):
        curvatures += np.sin(2 * np.pi * distances / length) / term
    return curvatures
