"""From a product's representation to centre lines. Only what has no centre line is meshed."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ifcbridge.formats.ifc.bars.directrix import Directrices, Placings, Traced
from ifcbridge.formats.ifc.bars.joining import in_one_piece
from ifcbridge.formats.ifc.bodies import Bodies, bodies_among
from ifcbridge.formats.ifc.curves import axes, checked, direction, placed
from ifcbridge.formats.ifc.entities import Entity, ShapeError, UnsupportedError, named, optional
from ifcbridge.formats.ifc.ours import is_ours
from ifcbridge.formats.ifc.units import Units
from ifcbridge.geometry.arrays import UP, Floats
from ifcbridge.geometry.bend_fitting import unfaceted
from ifcbridge.geometry.bends import Bent
from ifcbridge.geometry.tubes import centre_line

DEEPEST = 16  # maps within maps; the bound ends a cycle


class Tracer:
    def __init__(self, units: Units, bodies: Bodies) -> None:
        self._length, self._bodies, self._directrices = units.length, bodies, Directrices(units)
        self._known: dict[int, Placings] = {}  # of items and of mapped representations

    def of(self, product: Entity) -> Placings:
        """In model coordinates. Raises ShapeError if any of its body is not bars."""
        representations = bodies_among(product)
        matrix = self._bodies.placement(product, representations)
        items = [item for representation in representations for item in representation.Items]
        # Our own bars are whole, and their polygons are meant as polygons.
        found = self._of_items(items, is_foreign=not is_ours(product), depth=0)
        return {bar: matrix @ matrices for bar, matrices in found.items()}

    def _of_items(self, items: Iterable[Entity], is_foreign: bool, depth: int) -> Placings:
        found: dict[Traced, list[Floats]] = defaultdict(list)
        for item in items:
            if item.id() not in self._known:
                self._known[item.id()] = self._of_item(item, is_foreign, depth)
            for bar, matrices in self._known[item.id()].items():
                found[bar].append(matrices)
        placings = {bar: np.concatenate(matrices) for bar, matrices in found.items()}
        return in_one_piece(placings) if is_foreign else placings

    def _of_item(self, item: Entity, is_foreign: bool, depth: int) -> Placings:
        if depth > DEEPEST:
            raise ShapeError(f"{named(item)} contains itself")
        if item.is_a("IfcMappedItem"):
            shown = item.MappingSource.MappedRepresentation
            if shown.id() not in self._known:
                self._known[shown.id()] = self._of_items(shown.Items, is_foreign, depth + 1)
            matrix = self._bodies.items.mapping(item)
            return {bar: matrix @ matrices for bar, matrices in self._known[shown.id()].items()}
        if item.is_a("IfcCsgSolid"):
            return self._of_item(item.TreeRootExpression, is_foreign, depth + 1)
        return {bar: np.eye(4)[None] for bar in self._bars_in(item, is_foreign)}

    def _bars_in(self, item: Entity, is_foreign: bool) -> list[Traced]:
        try:
            if item.is_a("IfcSweptDiskSolid"):
                return [self._directrices.traced(item, is_foreign)]
            if item.is_a() == "IfcExtrudedAreaSolid" and item.SweptArea.is_a() == "IfcCircleProfileDef":
                return [self._extruded(item)]
            if item.is_a() == "IfcRevolvedAreaSolid" and item.SweptArea.is_a() == "IfcCircleProfileDef":
                return [self._directrices.revolved(item)]
        except UnsupportedError:
            pass  # such as a spline, which can still be meshed
        shape = self._bodies.items.shape_of([item])
        if shape.problems:
            raise ShapeError(shape.problems[0])
        tubes = [tube for tube in map(centre_line, shape.solids) if tube]
        if shape.surfaces or len(tubes) < len(shape.solids):
            raise ShapeError(f"no centre line was found in {named(item)}, which is not a plain round bar")
        return [Traced(unfaceted(points, diameter), diameter) for points, diameter in tubes]

    def _extruded(self, item: Entity) -> Traced:
        profile = item.SweptArea
        start = axes(optional(profile, "Position"))[:3, 3]
        ends = np.array([start, start + direction(item.ExtrudedDirection, UP) * item.Depth])
        if not item.Depth:
            raise ShapeError(f"{named(item)} has no length")
        line = Bent.through(checked(placed(ends, axes(item.Position)), item) * self._length)
        return Traced(line, 2 * profile.Radius * self._length)
