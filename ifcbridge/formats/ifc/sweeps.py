"""Swept and primitive solids, built from their own profiles and curves."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ifcbridge.formats.ifc import alignments as along
from ifcbridge.formats.ifc.alignments import Alignments
from ifcbridge.formats.ifc.curves import Curves, axes, checked, direction, vector
from ifcbridge.formats.ifc.entities import Entity, ShapeError, UnsupportedError, for_class, named, optional
from ifcbridge.formats.ifc.profiles import cleaned, disc, outlines_of, regions_of
from ifcbridge.formats.ifc.shape import Shape, repaired, together
from ifcbridge.formats.ifc.units import Units
from ifcbridge.geometry.arcs import STRAIGHT, TURN, Chords
from ifcbridge.geometry.arrays import UP, Floats, unit
from ifcbridge.geometry.faces import signed_area
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.repair import WELDS
from ifcbridge.geometry.route import Route
from ifcbridge.geometry.soup import transformed, welded
from ifcbridge.geometry.sweep import Outline, in_space, loft, mitred, prism, tube

SAG = 3e-3  # m: a chord lies no farther from its arc, well inside the distance at which solids touch
ROUND = TURN / 24  # sides of an area-preserving circle: its second moment is then right to 0.01 %
BEND = TURN / 48  # chords of a pipe's bend, which are 0.07 % short of it
BAR_ROUND = TURN / 8  # reinforcement is weighed, never analysed, and comes in thousands
BAR_BEND = TURN / 16
WRUNG = 0.8  # area halfway between two sections, over the lesser of theirs; a corner out gives 0.5
MATCHED_CHORDS = 16  # of each arc in outlines that are joined point for point

NEAR_AXIS = 3.0  # m above or below a deck's axis within which its sections lie

AT_LEVELS = (
    "Sections are drawn at their levels above the datum, on a directrix that has those levels already. The "
    "level was counted once. A viewer will show these elements too high: correct the export."
)
CUT_AT_THE_END = "Sections are placed beyond the end of their directrix. The solids were ended where it ends."


class Sweeps:
    def __init__(self, units: Units, alignments: Alignments) -> None:
        self._length, self._angle, self._alignments = units.length, units.angle, alignments
        self._sag = SAG / units.length
        self.curves = Curves(Chords(ROUND, self._sag, keep_area=True), units.angle)
        self._matched = replace(self.curves, chords=replace(self.curves.chords, count=MATCHED_CHORDS))
        self._regions: dict[int, list[Outline]] = {}

    def shape(self, item: Entity, coarse: bool) -> Shape:
        if item.is_a("IfcSweptDiskSolid"):
            return self._swept_disk(item, coarse)
        return for_class(item, _BUILDERS)(self, item)

    def _regions_of(self, profile: Entity) -> list[Outline]:
        if profile.id() not in self._regions:
            self._regions[profile.id()] = regions_of(profile, self.curves)
        return self._regions[profile.id()]

    def _in_metres(self, meshes: Iterable[Mesh], item: Entity) -> list[Mesh]:
        matrix = axes(optional(item, "Position"))
        matrix[:3] *= self._length
        solids = [transformed(mesh, matrix) for mesh in meshes]
        for solid in solids:
            checked(solid.vertices, item)
        return solids

    def _exact(self, meshes: Iterable[Mesh], item: Entity) -> Shape:
        return Shape(tuple(self._in_metres(meshes, item)))

    def _pinched(self, meshes: Iterable[Mesh], item: Entity) -> Shape:
        """For sweeps in which points may coincide: on an axis of revolution, or at the tip of a taper."""
        return together(repaired(welded(mesh, WELDS[0])) for mesh in self._in_metres(meshes, item))

    def _extrusion(self, item: Entity) -> Shape:
        reach = _reach(item)
        return self._exact([prism(region, reach) for region in self._regions_of(item.SweptArea)], item)

    def _tapered_extrusion(self, item: Entity) -> Shape:
        parts = self._matching([item.SweptArea, item.EndSweptArea], item)
        lofts = [loft(np.array([in_space(a), in_space(b) + _reach(item)]), a, b) for a, b in parts]
        return self._pinched(lofts, item)

    def _block(self, item: Entity) -> Shape:
        x, y, z = (abs(_size(side, item)) for side in (item.XLength, item.YLength, item.ZLength))
        return self._exact([prism([np.array([[0, 0], [x, 0], [x, y], [0, y]])], UP * z)], item)

    def _cylinder(self, item: Entity) -> Shape:
        return self._exact(
            [prism(disc(self.curves.chords, item.Radius), UP * _size(item.Height, item))], item
        )

    def _cone(self, item: Entity) -> Shape:
        outline = disc(self.curves.chords, item.BottomRadius)
        base = in_space(outline)
        return self._pinched([loft(np.array([base, 0 * base + UP * item.Height]), outline)], item)

    def _revolution(self, item: Entity) -> Shape:
        centre, axis = vector(item.Axis.Location), direction(item.Axis.Axis, UP)
        angle = item.Angle * self._angle
        angle = math.radians(item.Angle) if abs(angle) > 1.01 * TURN else angle  # degrees, though undeclared
        is_whole = abs(angle) > TURN - 1e-4
        lofts = []
        for region in self._regions_of(item.SweptArea):
            arms = in_space(region) - centre
            outwards = arms - np.outer(arms @ axis, axis)
            radius = float(np.linalg.norm(outwards, axis=1).max())
            chords = self.curves.chords
            cos, sin = (chords.circle(radius) if is_whole else chords.arc(radius, 0, angle)).T[
                ..., None, None
            ]
            sections = centre + arms + (cos - 1) * outwards + sin * np.cross(axis, outwards)
            lofts.append(loft(sections, region, ends=not is_whole))
        return self._pinched(lofts, item)

    def _swept_disk(self, item: Entity, coarse: bool) -> Shape:
        bends = Chords(BAR_BEND if coarse else BEND, self._sag)
        if along.is_alignment(item.Directrix):
            route, ends = self._stretch(item)
            path = route.at(route.divided(ends, self._sag))
        else:
            path = self._path(item, Curves(bends, self._angle))
        if radius := optional(item, "FilletRadius"):
            path = bends.rounded(path, [0.0, *[radius] * (len(path) - 2), 0.0])
        path = along.route_through(path, item.Directrix).points
        sides = Chords(BAR_ROUND, keep_area=True) if coarse else self.curves.chords
        return self._exact([tube(path, disc(sides, item.Radius, item.InnerRadius or 0.0))], item)

    def _path(self, item: Entity, curves: Curves) -> Floats:
        """The directrix, trimmed only where StartParam and EndParam can have but one meaning.

        Exporters write 0 and 1, a length, or any number at all for the whole of a bent line.
        """
        curve, start, end = item.Directrix, limit_of(item.StartParam), limit_of(item.EndParam)
        if start is not None and end is not None:
            if curve.is_a("IfcConic") or curve.is_a("IfcLine"):
                return curves.between(curve, start, end)
            if (
                curve.is_a("IfcPolyline")
                and 0 <= start < end <= len(curve.Points) - 1
                and (start, end) != (0, 1)
            ):
                return curves.between(curve, start, end)
        if start:
            raise UnsupportedError(item)
        return curves.points(curve)

    def _stretch(self, item: Entity) -> tuple[Route, Floats]:
        """The route of a directrix, and the stations between which the item is swept."""
        limits = (item.StartParam, item.EndParam)
        in_lengths = any(hasattr(end, "is_a") and "Length" in end.is_a() for end in limits)
        if not in_lengths and not along.is_alignment(item.Directrix):
            route = along.route_through(self._path(item, self._alignments.curves), item.Directrix)
            return route, route.stations[[0, -1]]
        route = self._alignments.route(item.Directrix)
        given = [limit_of(end) for end in limits]
        ends = np.sort([route.stations[-n] if end is None else end for n, end in enumerate(given)])
        ends -= along.overruns(route, checked(ends, item))
        if ends[0] == ends[1]:
            raise ShapeError(f"{named(item)} is swept over no length of its directrix")
        return route, ends

    def _directrix_sweep(self, item: Entity) -> Shape:
        """The profile's x follows a fixed direction, or the normal of the plane that holds the directrix."""
        if not item.is_a("IfcSurfaceCurveSweptAreaSolid"):
            reference = direction(item.FixedReference, UP)
        elif item.ReferenceSurface.is_a("IfcPlane"):
            reference = axes(item.ReferenceSurface.Position)[:3, 2]
        else:
            raise UnsupportedError(item.ReferenceSurface)
        route, ends = self._stretch(item)
        stations = route.divided(ends, self._sag)
        incoming, outgoing = _legs(route, stations)
        y = np.cross(incoming, reference)
        if np.linalg.norm(y, axis=1).min() < 1e-6:
            raise ShapeError(f"the directrix of {named(item)} runs along its reference direction")
        across = np.stack([np.cross(unit(y), incoming), unit(y)], axis=1)
        spine = route.at(stations)[:, None]
        regions = self._regions_of(item.SweptArea)
        lofts = [loft(spine + mitred(np.concatenate(r) @ across, incoming, outgoing), r) for r in regions]
        return self._exact(lofts, item)

    def _sectioned(self, item: Entity) -> Shape:
        """An IfcSectionedSolidHorizontal: a profile's x points to the left and its y up."""
        positions, profiles = item.CrossSectionPositions, item.CrossSections
        if len(positions) != len(profiles) or len(profiles) < 2:
            raise ShapeError(f"{named(item)} has {len(profiles)} sections at {len(positions)} positions")
        route = self._alignments.route(item.Directrix)
        fixed = np.array([self._alignments.station(position.Location) for position in positions])
        beyond = along.overruns(route, fixed)
        order = np.argsort(fixed, kind="stable")
        if np.abs(np.diff(order)).max() > 1 or not np.ptp(fixed - beyond):
            raise ShapeError(f"the sections of {named(item)} do not follow each other along its directrix")
        fixed = (fixed - beyond)[order]
        # Two sections at one station are a step, which a hair's breadth keeps apart.
        fixed += np.r_[0, np.diff(fixed) == 0].cumsum() * 1e-9 * np.ptp(fixed)
        parts = self._matching([profiles[n] for n in order], item)
        levels = route.at(fixed)[:, 2]
        if at_levels := self._are_drawn_at(levels, parts[0]):
            parts = [
                [[ring - [0, level] for ring in outline] for outline, level in zip(part, levels, strict=True)]
                for part in parts
            ]
        lofts = [self._through_sections(route, fixed, [positions[n] for n in order], part) for part in parts]
        remarks = [CUT_AT_THE_END] * bool(beyond.any()) + [AT_LEVELS] * at_levels
        return self._pinched(lofts, item).noting(*remarks)

    def _are_drawn_at(self, levels: Floats, outlines: list[Outline]) -> bool:
        """Whether each profile lies as far above its own origin as the directrix does above the datum."""
        heights = np.array([outline[0][:, 1].mean() for outline in outlines]) * self._length
        levels = levels * self._length
        return bool((np.abs(levels) > 3 * NEAR_AXIS).all() and (np.abs(heights - levels) < NEAR_AXIS).all())

    def _through_sections(
        self, route: Route, fixed: Floats, positions: list[Entity], outlines: list[Outline]
    ) -> Mesh:
        local, offsets = [], []  # forwards, left and up
        for position, outline, tangent in zip(positions, outlines, route.tangents(fixed), strict=True):
            turn, upright = along.attitude(position, tangent)
            to_route = along.travelling(tangent[None], upright)[0] @ along.travelling(tangent[None])[0].T
            local.append(np.concatenate(outline) @ (turn @ to_route)[1:])
            offsets.append(along.offsets_of(position.Location))
        stations = route.divided(fixed, self._sag)
        incoming, outgoing = _legs(route, stations)
        points = along.interpolated(stations, fixed, np.array(local) + np.array(offsets)[:, None])
        frames = along.travelling(incoming)
        square = mitred(points[..., 1:] @ frames[:, 1:], incoming, outgoing)
        sections = route.at(stations)[:, None] + square + points[..., :1] * frames[:, None, 0]
        return loft(sections, outlines[0], outlines[-1])

    def _matching(self, profiles: list[Entity], item: Entity) -> list[list[Outline]]:
        """For each part of the profiles, its outline in each of them, all with the same numbers of points."""
        if len({profile.id() for profile in profiles}) == 1:
            return [[region] * len(profiles) for region in self._regions_of(profiles[0])]
        given = [outlines_of(profile, self._matched) for profile in profiles]
        # A repeated point may be a slip, or may be there to give two sections the same count.
        for sections in (given, [[cleaned(outline) for outline in section] for section in given]):
            counts = [[[len(ring) for ring in outline] for outline in section] for section in sections]
            odd = next((number for number, count in enumerate(counts) if count != counts[0]), None)
            if odd is None:
                return [_untwisted(list(part), item) for part in zip(*sections, strict=True)]
        first, other = (
            " + ".join(str(n) for rings in counts[which] for n in rings) for which in (0, odd or 0)
        )
        raise ShapeError(
            f"the sections of {named(item)} have unequal numbers of points ({first} in {named(profiles[0])}, "
            f"{other} in {named(profiles[odd or 0])}), so they cannot be joined; give each the same points"
        )


def _untwisted(outlines: list[Outline], item: Entity) -> list[Outline]:
    """Sections that begin at different corners would be wrung like a cloth, and lose volume unseen."""
    for first, second in pairwise(outlines):
        for a, b in zip(first, second, strict=True):
            if abs(signed_area((a + b) / 2)) < WRUNG * min(abs(signed_area(a)), abs(signed_area(b))):
                raise ShapeError(f"the sections of {named(item)} do not begin at matching points")
    return outlines


def _reach(item: Entity) -> Floats:
    way = direction(item.ExtrudedDirection, UP)
    if abs(way[2]) < STRAIGHT:
        raise ShapeError(f"{named(item)} is extruded in the plane of its profile, so it has no volume")
    return way * _size(item.Depth, item)


def _size(length: float, item: Entity) -> float:
    if not checked(np.array(length), item):
        raise ShapeError(f"{named(item)} has a dimension of zero, so it has no volume")
    return length


def limit_of(limit: Entity) -> float | None:
    return limit if limit is None or isinstance(limit, float | int) else limit[0]


def _legs(route: Route, stations: Floats) -> tuple[Floats, Floats]:
    """The directions into and out of each station; the ends of a sweep are square."""
    incoming, outgoing = route.tangents(stations, behind=True), route.tangents(stations)
    incoming[0], outgoing[-1] = outgoing[0], incoming[-1]
    return incoming, outgoing


_BUILDERS: dict[str, Callable[[Sweeps, Entity], Shape]] = {
    "IfcExtrudedAreaSolid": Sweeps._extrusion,
    "IfcExtrudedAreaSolidTapered": Sweeps._tapered_extrusion,
    "IfcRevolvedAreaSolid": Sweeps._revolution,
    "IfcFixedReferenceSweptAreaSolid": Sweeps._directrix_sweep,
    "IfcSurfaceCurveSweptAreaSolid": Sweeps._directrix_sweep,
    "IfcSectionedSolidHorizontal": Sweeps._sectioned,
    "IfcBlock": Sweeps._block,
    "IfcRightCircularCone": Sweeps._cone,
    "IfcRightCircularCylinder": Sweeps._cylinder,
}
