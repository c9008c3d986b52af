"""Profile definitions as outlines, in the file's own units."""

from collections.abc import Callable

import numpy as np
import shapely

from ifcbridge.formats.ifc.curves import Curves, axes, checked, left_of, operator, placed
from ifcbridge.formats.ifc.entities import Entity, ShapeError, UnsupportedError, for_class, named, optional
from ifcbridge.geometry.arcs import Chords, without_repeats
from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.faces import signed_area
from ifcbridge.geometry.sweep import SHARPEST, Outline

Corner = tuple[float, float, float | None]  # x, y, and the radius that rounds it
_SLOPES = ("FlangeSlope", "WebSlope", "LegSlope", "BottomFlangeSlope", "TopFlangeSlope")


def outlines_of(profile: Entity, curves: Curves) -> list[Outline]:
    """One outline for each part of the profile, with its points as the file lists them."""
    return [
        [ring if (signed_area(ring) >= 0) == (number == 0) else _reversed(ring) for number, ring in rings]
        for rings in map(enumerate, _parts(profile, curves))
    ]


def cleaned(outline: Outline) -> Outline:
    return [without_repeats(ring, closed=True) for ring in outline]


def regions_of(profile: Entity, curves: Curves) -> list[Outline]:
    """The profile's area as outlines that neither cross nor run back over themselves."""
    regions: list[Outline] = []
    for outline in map(cleaned, outlines_of(profile, curves)):
        if len(outline[0]) < 3:
            continue
        polygon = shapely.Polygon(outline[0], [hole for hole in outline[1:] if len(hole) >= 3])
        if polygon.is_valid:
            regions.append([ring for ring in outline if len(ring) >= 3])
        else:
            regions += _untangled(polygon, profile)
    if not regions:
        raise ShapeError(f"{named(profile)} has no area")
    return regions


def _untangled(polygon: shapely.Polygon, profile: Entity) -> list[Outline]:
    area = shapely.make_valid(shapely.Polygon(polygon.exterior), method="structure", keep_collapsed=False)
    # Slits and slips of rounding leave the area as it was. A figure of eight has no one meaning.
    if abs(area.area - shapely.Polygon(polygon.exterior).area) > 0.01 * area.area:
        raise ShapeError(f"the outline of {named(profile)} crosses itself")
    for hole in polygon.interiors:
        area -= shapely.Polygon(hole).buffer(0)
    parts = [
        part for part in shapely.get_parts(shapely.orient_polygons(area)) if part.area > 1e-6 * area.area
    ]
    return [[np.array(ring.coords)[:-1] for ring in (part.exterior, *part.interiors)] for part in parts]


def _reversed(ring: Floats) -> Floats:
    """The other way round from the same first point, which is what matches it to the next section."""
    return np.roll(ring[::-1], 1, axis=0)


def _parts(profile: Entity, curves: Curves) -> list[Outline]:
    if profile.is_a("IfcCompositeProfileDef"):
        return [part for member in profile.Profiles for part in _parts(member, curves)]
    if profile.is_a("IfcDerivedProfileDef"):
        mirrored = profile.is_a("IfcMirroredProfileDef")
        matrix = np.diag([-1.0, 1, 1, 1]) if mirrored else operator(profile.Operator)
        return [_placed(part, matrix) for part in _parts(profile.ParentProfile, curves)]
    if profile.is_a("IfcArbitraryClosedProfileDef"):
        boundaries = (profile.OuterCurve, *(optional(profile, "InnerCurves") or ()))
        return [[_ring(curves.points(boundary)) for boundary in boundaries]]
    if profile.is_a("IfcCenterLineProfileDef"):
        return [[checked(_thickened(curves.points(profile.Curve), profile.Thickness), profile)]]
    shape = for_class(profile, _SHAPES)
    if any(optional(profile, slope) for slope in _SLOPES):
        raise UnsupportedError(profile)
    rings = [checked(ring, profile) for ring in shape(profile, curves.chords)]
    return [_placed(rings, axes(profile.Position))]


def _placed(outline: Outline, matrix: Floats) -> Outline:
    return [placed(ring, matrix)[:, :2] for ring in outline]


def _ring(points: Floats) -> Floats:
    is_closed = np.linalg.norm(points[-1] - points[0]) <= 1e-6 * np.ptp(points, axis=0).max()
    return points[: -1 if is_closed else None, :2]


def _thickened(line: Floats, thickness: float) -> Floats:
    line = without_repeats(line)
    left = left_of(np.diff(line, axis=0))
    before, after = np.concatenate([left[:1], left]), np.concatenate([left, left[-1:]])
    halving = unit(before + after)
    offsets = halving * thickness / 2 / np.maximum((halving * before).sum(axis=1, keepdims=True), SHARPEST)
    return np.concatenate([line - offsets, (line + offsets)[::-1]])[:, :2]


def _rounded(chords: Chords, corners: list[Corner]) -> Floats:
    return chords.rounded(np.array([corner[:2] for corner in corners]), [r or 0.0 for _, _, r in corners])


def _mirrored(half: list[Corner], x_sign: int, y_sign: int) -> list[Corner]:
    return half + [(x_sign * x, y_sign * y, radius) for x, y, radius in reversed(half)]


def _box(chords: Chords, x: float, y: float, radius: float | None) -> Floats:
    return _rounded(chords, _mirrored([(x, -y, radius), (x, y, radius)], -1, 1))


def _rectangle(p: Entity, chords: Chords) -> Outline:
    return [_box(chords, p.XDim / 2, p.YDim / 2, optional(p, "RoundingRadius"))]


def _hollow_rectangle(p: Entity, chords: Chords) -> Outline:
    x, y, wall = p.XDim / 2, p.YDim / 2, p.WallThickness
    outer = _box(chords, x, y, p.OuterFilletRadius)
    return [outer, _box(chords, x - wall, y - wall, p.InnerFilletRadius)] if wall < min(x, y) else [outer]


def disc(chords: Chords, radius: float, bore: float = 0.0) -> Outline:
    if not radius > 0:
        raise ShapeError("a round section has no radius")
    ring = chords.circle(radius)
    return [ring * radius, _reversed(ring) * bore] if 0 < bore < radius else [ring * radius]


def _circle(p: Entity, chords: Chords) -> Outline:
    return disc(chords, p.Radius, p.Radius - (optional(p, "WallThickness") or p.Radius))


def _ellipse(p: Entity, chords: Chords) -> Outline:
    return [chords.circle(max(p.SemiAxis1, p.SemiAxis2)) * [p.SemiAxis1, p.SemiAxis2]]


def _flange(width: float, thickness: float, web: float, y: float, *radii: float | None) -> list[Corner]:
    """The right half of a top flange whose face is at y, from the web outwards."""
    root, edge = radii
    return [(web / 2, y - thickness, root), (width / 2, y - thickness, edge), (width / 2, y, None)]


def _i_shape(p: Entity, chords: Chords) -> Outline:
    # By position, because the schemas give these attributes different names.
    width, depth, web, thickness, root = (p[number] for number in range(3, 8))
    edge = optional(p, "FlangeEdgeRadius") or optional(p, "BottomFlangeEdgeRadius")
    top = bottom = _flange(width, thickness, web, depth / 2, root, edge)
    if p.is_a("IfcAsymmetricIShapeProfileDef"):
        radii = p.TopFlangeFilletRadius, optional(p, "TopFlangeEdgeRadius")
        top = _flange(p.TopFlangeWidth, p.TopFlangeThickness or thickness, web, depth / 2, *radii)
    return [_rounded(chords, _mirrored([(x, -y, r) for x, y, r in reversed(bottom)] + top, -1, 1))]


def _t_shape(p: Entity, chords: Chords) -> Outline:
    y, web = p.Depth / 2, p.WebThickness
    flange = _flange(p.FlangeWidth, p.FlangeThickness, web, y, p.FilletRadius, p.FlangeEdgeRadius)
    return [_rounded(chords, _mirrored([(web / 2, -y, p.WebEdgeRadius), *flange], -1, 1))]


def _l_shape(p: Entity, chords: Chords) -> Outline:
    x, y, t, edge = (p.Width or p.Depth) / 2, p.Depth / 2, p.Thickness, p.EdgeRadius
    inside: list[Corner] = [(x, t - y, edge), (t - x, t - y, p.FilletRadius), (t - x, y, edge)]
    return [_rounded(chords, [(-x, -y, None), (x, -y, None), *inside, (-x, y, None)])]


def _u_shape(p: Entity, chords: Chords) -> Outline:
    x, y = p.FlangeWidth / 2, p.Depth / 2
    inner = p.FlangeThickness - y
    inside: list[Corner] = [(x, inner, p.EdgeRadius), (p.WebThickness - x, inner, p.FilletRadius)]
    return [_rounded(chords, _mirrored([(-x, -y, None), (x, -y, None), *inside], 1, -1))]


def _c_shape(p: Entity, chords: Chords) -> Outline:
    x, y, t, inner = p.Width / 2, p.Depth / 2, p.WallThickness, p.InternalFilletRadius
    outer, lip = inner + t if inner else None, p.Girth - y
    outside: list[Corner] = [(-x, -y, outer), (x, -y, outer), (x, lip, None)]
    inside: list[Corner] = [(x - t, lip, None), (x - t, t - y, inner), (t - x, t - y, inner)]
    return [_rounded(chords, _mirrored(outside + inside, 1, -1))]


def _z_shape(p: Entity, chords: Chords) -> Outline:
    web, y = p.WebThickness / 2, p.Depth / 2
    tip, inner = p.FlangeWidth - web, p.FlangeThickness - y
    half = [(-web, -y, None), (tip, -y, None), (tip, inner, p.EdgeRadius), (web, inner, p.FilletRadius)]
    return [_rounded(chords, half + [(-x, -y, radius) for x, y, radius in half])]


def _trapezium(p: Entity, chords: Chords) -> Outline:
    x, y = p.BottomXDim / 2, p.YDim / 2
    left = p.TopXOffset - x
    return [np.array([[-x, -y], [x, -y], [left + p.TopXDim, y], [left, y]])]


_SHAPES: dict[str, Callable[[Entity, Chords], Outline]] = {
    "IfcRectangleProfileDef": _rectangle,
    "IfcRoundedRectangleProfileDef": _rectangle,
    "IfcRectangleHollowProfileDef": _hollow_rectangle,
    "IfcCircleProfileDef": _circle,
    "IfcCircleHollowProfileDef": _circle,
    "IfcEllipseProfileDef": _ellipse,
    "IfcIShapeProfileDef": _i_shape,
    "IfcAsymmetricIShapeProfileDef": _i_shape,
    "IfcTShapeProfileDef": _t_shape,
    "IfcLShapeProfileDef": _l_shape,
    "IfcUShapeProfileDef": _u_shape,
    "IfcCShapeProfileDef": _c_shape,
    "IfcZShapeProfileDef": _z_shape,
    "IfcTrapeziumProfileDef": _trapezium,
}
