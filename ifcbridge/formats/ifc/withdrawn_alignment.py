"""The alignments of IFC4X1 and IFC4X2, and what is placed along them, as IFC4X3_ADD2 has them.

Each rewrite takes an instance's reference and attributes, and returns None if it changed nothing.
"""

import math

from ifcbridge.formats.ifc.statements import Statements, items_of, real

CURVES = ("IFCLINESEGMENT2D", "IFCCIRCULARARCSEGMENT2D", "IFCTRANSITIONCURVESEGMENT2D", "IFCALIGNMENTCURVE")
_TRUE = ".T."


def _length(value: float | str) -> str:
    return f"IFCLENGTHMEASURE({real(float(value))})"


def _pair(x: float, y: float) -> str:
    return f"({real(x)},{real(y)})"


def _axes(statements: Statements, point: str, angle: float) -> str:
    direction = statements.add("IFCDIRECTION", _pair(math.cos(angle), math.sin(angle)))
    return statements.add("IFCAXIS2PLACEMENT2D", point, direction)


def _point(statements: Statements, x: float = 0.0, y: float = 0.0) -> str:
    return statements.add("IFCCARTESIANPOINT", _pair(x, y))


def _radians(statements: Statements, angle: str) -> float:
    in_degrees = any(
        entity == "IFCCONVERSIONBASEDUNIT"
        and "DEGREE" in statements.attributes(unit)[2].upper()
        and statements.attributes(unit)[1] == ".PLANEANGLEUNIT."
        for unit, entity in statements.entities.items()
    )
    return math.radians(float(angle)) if in_degrees else float(angle)


def _curvature(radius: str, anticlockwise: str) -> float:
    size = 0.0 if radius == "$" else float(radius)
    return (1 if anticlockwise == _TRUE else -1) / size if size else 0.0


def _stretch(statements: Statements, first: float, last: float, length: float) -> list[str]:
    """Start, length and parent curve of a segment whose curvature goes evenly from first to last."""
    if first == last == 0:
        along = statements.add("IFCVECTOR", statements.add("IFCDIRECTION", _pair(1, 0)), "1.")
        return [_length(0), _length(length), statements.add("IFCLINE", _point(statements), along)]
    position = _axes(statements, _point(statements), 0)
    if first == last:
        circle = statements.add("IFCCIRCLE", position, real(1 / abs(first)))
        return [_length(0), _length(math.copysign(length, first)), circle]
    rate = (last - first) / length
    clothoid = statements.add("IFCCLOTHOID", position, real(math.copysign(abs(rate) ** -0.5, rate)))
    return [_length(first / rate), _length(length), clothoid]


def _plan_segment(statements: Statements, reference: str, old: list[str]) -> str | None:
    """A line, an arc or a clothoid in plan becomes a composite curve of one segment."""
    first = last = 0.0
    if len(old) == 5:
        first = last = _curvature(old[3], old[4])
    elif len(old) > 5:
        if old[7] != ".CLOTHOIDCURVE.":
            return None
        first, last = _curvature(old[3], old[5]), _curvature(old[4], old[6])
    placement = _axes(statements, old[0], _radians(statements, old[1]))
    stretch = _stretch(statements, first, last, float(old[2]))
    segment = statements.add("IFCCURVESEGMENT", ".DISCONTINUOUS.", placement, *stretch)
    return statements.put(reference, "IFCCOMPOSITECURVE", f"({segment})", ".F.")


def _horizontal_segment(statements: Statements, reference: str, old: list[str]) -> str:
    return statements.put(reference, "IFCCOMPOSITECURVESEGMENT", ".CONTINUOUS.", _TRUE, old[3])


def _horizontal(statements: Statements, reference: str, old: list[str]) -> str:
    return statements.put(reference, "IFCCOMPOSITECURVE", old[1], ".F.")


def _vertical_segment(statements: Statements, reference: str, old: list[str]) -> str:
    station, run, height, gradient = map(float, old[3:7])
    curvature = -_curvature(*old[7:9]) if len(old) > 7 else 0.0  # a crest is convex
    slope = math.atan(gradient)
    if statements.entities[reference].endswith("PARABOLICARC"):
        origin = _axes(statements, _point(statements), 0)
        heights = f"(0.,{real(gradient)},{real(curvature / 2)})"
        parabola = statements.add("IFCPOLYNOMIALCURVE", origin, "(0.,1.)", heights, "$")
        stretch = [_length(0), f"IFCPARAMETERVALUE({real(run)})", parabola]
    else:
        turn = math.asin(math.sin(slope) + curvature * run) - slope
        length = turn / curvature if curvature else run / math.cos(slope)
        stretch = _stretch(statements, curvature, curvature, length)
    placement = _axes(statements, _point(statements, station, height), slope)
    return statements.put(reference, "IFCCURVESEGMENT", ".CONTINUOUS.", placement, *stretch)


def _vertical(statements: Statements, reference: str, old: list[str]) -> str:
    return statements.put(reference, "IFCCOMPOSITECURVE", old[0], ".F.")


def _alignment_curve(statements: Statements, reference: str, old: list[str]) -> str:
    if old[1] == "$":
        whole = statements.add("IFCCOMPOSITECURVESEGMENT", ".DISCONTINUOUS.", _TRUE, old[0])
        return statements.put(reference, "IFCCOMPOSITECURVE", f"({whole})", ".F.")
    return statements.put(reference, "IFCGRADIENTCURVE", statements.attributes(old[1])[0], ".F.", old[0], "$")


def _alignment(statements: Statements, reference: str, old: list[str]) -> str | None:
    return statements.put(reference, "IFCALIGNMENT", *old[:7], old[8]) if len(old) == 9 else None


def _on_curve(statements: Statements, distance: str, curve: str) -> str:
    """A distance now names the curve that it is measured along."""
    old = statements.attributes(distance)
    if old[-1] == curve:
        return distance
    along = old[0] if "(" in old[0] else _length(float(old[0]) + _start_of(statements, curve))
    attributes = ("IFCPOINTBYDISTANCEEXPRESSION", along, *old[1:4], curve)
    is_taken = statements.entities[distance] == attributes[0]
    return statements.add(*attributes) if is_taken else statements.put(distance, *attributes)


def _start_of(statements: Statements, curve: str) -> float:
    """An offset curve began at its first offset. It now runs the whole length of its basis."""
    if statements.entities[curve] != "IFCOFFSETCURVEBYDISTANCES":
        return 0.0
    offsets = items_of(statements.attributes(curve)[1][1:])
    first = statements.attributes(offsets[0])[0].rpartition("(")[2].rstrip(")")
    return float(first) if len(offsets) > 1 else 0.0


def _linear_axes(statements: Statements, distance: str, curve: str, axis: str = "$", along: str = "$") -> str:
    if statements.entities[distance] == "IFCAXIS2PLACEMENTLINEAR":
        return distance
    return statements.add("IFCAXIS2PLACEMENTLINEAR", _on_curve(statements, distance, curve), axis, along)


def _linear_placement(statements: Statements, reference: str, old: list[str]) -> str | None:
    if len(old) == 3:
        return None
    parent = old[0] if len(old) > 4 else "$"
    curve, distance, orientation, *_, cartesian = old[1:] if len(old) > 4 else old
    axis = along = "$"
    if orientation != "$" and statements.entities[orientation] == "IFCORIENTATIONEXPRESSION":
        lateral, axis = statements.attributes(orientation)
        (a, b, c), (x, y, z) = (
            map(float, items_of(statements.attributes(direction)[0][1:])) for direction in (lateral, axis)
        )
        ratios = ",".join(map(real, (b * z - c * y, c * x - a * z, a * y - b * x)))
        along = statements.add("IFCDIRECTION", f"({ratios})")
    axes = _linear_axes(statements, distance, curve, axis, along)
    return statements.put(reference, "IFCLINEARPLACEMENT", parent, axes, cartesian)


def _sectioned_solid(statements: Statements, reference: str, old: list[str]) -> str | None:
    if len(old) == 3:
        return None
    axis = statements.add("IFCDIRECTION", "(0.,0.,1.)") if old[3] == _TRUE else "$"
    places = ",".join(_linear_axes(statements, place, old[0], axis) for place in items_of(old[2][1:]))
    return statements.put(reference, "IFCSECTIONEDSOLIDHORIZONTAL", *old[:2], f"({places})")


def _offset_curve(statements: Statements, reference: str, old: list[str]) -> str | None:
    offsets = items_of(old[1][1:])
    if all(statements.attributes(offset)[-1] == old[0] for offset in offsets):
        return None
    points = ",".join(_on_curve(statements, offset, old[0]) for offset in offsets)
    return statements.put(reference, "IFCOFFSETCURVEBYDISTANCES", old[0], f"({points})", old[2])


REWRITES = {
    "IFCLINESEGMENT2D": _plan_segment,
    "IFCCIRCULARARCSEGMENT2D": _plan_segment,
    "IFCTRANSITIONCURVESEGMENT2D": _plan_segment,
    "IFCALIGNMENT2DHORIZONTALSEGMENT": _horizontal_segment,
    "IFCALIGNMENT2DHORIZONTAL": _horizontal,
    "IFCALIGNMENT2DVERSEGLINE": _vertical_segment,
    "IFCALIGNMENT2DVERSEGCIRCULARARC": _vertical_segment,
    "IFCALIGNMENT2DVERSEGPARABOLICARC": _vertical_segment,
    "IFCALIGNMENT2DVERTICAL": _vertical,
    "IFCALIGNMENTCURVE": _alignment_curve,
    "IFCALIGNMENT": _alignment,
    "IFCLINEARPLACEMENT": _linear_placement,
    "IFCSECTIONEDSOLIDHORIZONTAL": _sectioned_solid,
    "IFCOFFSETCURVEBYDISTANCES": _offset_curve,
}
