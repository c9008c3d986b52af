"""From an analysis model to a Frame and its elements."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import ifcopenshell
import numpy as np

from ifcbridge.formats.coordinates import origin_near
from ifcbridge.formats.ifc.describing import Describer, guids_of
from ifcbridge.formats.ifc.entities import MALFORMED, Entity, ShapeError, instances_in, optional
from ifcbridge.formats.ifc.length_unit import Size
from ifcbridge.formats.ifc.opening import Opened
from ifcbridge.formats.ifc.relations import Index
from ifcbridge.formats.ifc.structural.bars import line_of, place_bar
from ifcbridge.formats.ifc.structural.cases import Cases
from ifcbridge.formats.ifc.structural.plates import faces_of, gap_to, place_plate
from ifcbridge.formats.ifc.structural.reading import Place, Reading
from ifcbridge.formats.ifc.structural.remarks import Remarks, reason_of
from ifcbridge.formats.ifc.structural.scope import Scope, authors, related
from ifcbridge.formats.ifc.structural.sections import Sections
from ifcbridge.formats.ifc.structural.supports import place_connection, restraints_of
from ifcbridge.formats.ifc.structural.topology import Topology, station_on
from ifcbridge.formats.ifc.units import Units
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.bridge import Element
from ifcbridge.model.frame import Face, Frame, Line, Restraint
from ifcbridge.model.records import Notice

STEEP, LEVEL = np.sin(np.radians(75)), np.sin(np.radians(15))  # tell columns, beams and walls apart
_BARS = ("IfcBeam", "IfcColumn", "IfcMember", "IfcPile", "IfcFooting")
_PLATES = ("IfcSlab", "IfcWall", "IfcPlate", "IfcFooting")
ORIGIN_SAMPLE = 50  # members; a median needs no more


@dataclass(frozen=True, eq=False)
class Imported:
    origin: Floats
    elements: tuple[Element, ...]  # one for each member, under the member's GlobalId
    frame: Frame
    notices: tuple[Notice, ...]


def read_analysis_model(opened: Opened, scope: Scope, units: Units, describer: Describer) -> Imported:
    return _Reader(opened, scope, units, describer).read()


def size_of(frame: Frame) -> Size | None:
    """For judging the unit of length, as the solids would be."""
    outlines = [line.profile.outline for line in frame.lines if line.profile]
    thicknesses = [2 * outline.area / outline.length for outline in outlines]
    thicknesses += [face.thickness for face in frame.faces if face.thickness]
    if not thicknesses:
        return None
    pieces = [*(line.nodes for line in frame.lines), *(face.rings[0] for face in frame.faces)]
    longest = max(float(np.ptp(frame.nodes[list(nodes)], axis=0).max()) for nodes in pieces)
    return Size(float(np.ptp(frame.nodes, axis=0).max()), longest, float(np.median(thicknesses)))


class _Reader:
    def __init__(self, opened: Opened, scope: Scope, units: Units, describer: Describer) -> None:
        self._file, self._scope = opened.file, scope
        self._origin = _origin(Topology(units, np.zeros(3), opened.damaged), scope.members)
        guids = dict(zip((m.id() for m in scope.members), guids_of(scope.members), strict=True))
        is_planar = str(optional(scope.model, "PredefinedType")).endswith("_2D")
        topology = Topology(units, self._origin, opened.damaged)
        self._reading = Reading(units, topology, guids, Remarks(guids), is_planar)
        self._describer = describer
        self._sections = Sections(self._file, self._reading, self._describer.relations)
        self._lines: list[Line] = []
        self._faces: list[Face] = []
        self._restraints: list[Restraint] = []
        self._problems: dict[int, str] = {}
        self._profile_names: dict[int, str] = {}

    def read(self) -> Imported:
        scope, reading = self._scope, self._reading
        self._each(scope.connections, partial(place_connection, reading))
        self._each(scope.members, self._place)
        joints = self._joints()
        self._each(scope.members, lambda member: self._join(member, joints[member.id()]))
        self._each(scope.connections, lambda each: self._restraints.extend(restraints_of(reading, each)))
        cases = Cases(self._file, reading, scope, self._global_axes())
        if reading.is_planar:
            reading.remarks.add(
                "A model in two dimensions is analysed in three, and held only at its supports.", scope.model
            )
        frame = Frame(
            reading.nodes.array(),
            tuple(self._lines),
            tuple(self._faces),
            restraints=tuple(self._restraints),
            couplings=tuple(reading.couplings),
            cases=tuple(cases.cases),
            combinations=tuple(cases.combinations),
        )
        physical = _physical(self._file)
        elements = tuple(self._element(member, physical[member.id()]) for member in scope.members)
        notices = (*scope.notices, *reading.remarks.notices, *cases.notices)
        return Imported(self._origin, elements, frame, notices)

    def _each(self, items: Sequence[Entity], step: Callable[[Entity], None]) -> None:
        """One faulty item costs that item, and is named."""
        for item in items:
            if item.id() in self._problems:
                continue
            try:
                step(item)
            except (ShapeError, *MALFORMED) as error:
                self._problems[item.id()] = reason_of(error)
                self._reading.places.pop(item.id(), None)
                kind = "member" if item.is_a("IfcStructuralMember") else "connection or support"
                self._reading.remarks.add(f"A {kind} was left out, since {reason_of(error)}.", item)

    def _place(self, member: Entity) -> None:
        if member.is_a("IfcStructuralCurveMember"):
            place_bar(self._reading, self._sections, member)
        else:
            place_plate(self._reading, member)

    def _joints(self) -> Index:
        """Each member's relationships to connections. Those of a whole go to its nearest part."""
        places, joints = self._reading.places, defaultdict(list)
        for relation in authors(self._file, "IfcRelConnectsStructuralMember"):
            members = instances_in(relation.RelatingStructuralMember)
            connections = [c for c in instances_in(relation.RelatedStructuralConnection) if c.id() in places]
            if members and connections and connections[0].is_a("IfcStructuralConnection"):
                other = places[connections[0].id()]
                parts = [m.id() for m in self._scope.parts.get(members[0].id(), members) if m.id() in places]
                if len(parts) > 1:
                    parts = [parts[int(np.argmin([_gap(places[part], other) for part in parts]))]]
                for part in parts:
                    joints[part].append(relation)
        return joints

    def _join(self, member: Entity, relations: list[Entity]) -> None:
        if not member.is_a("IfcStructuralCurveMember"):
            materials = self._describer.relations.materials(member)
            self._faces += faces_of(self._reading, member, relations, materials)
            return
        start, end = self._sections.of(member)
        self._profile_names[member.id()] = start.name
        line = line_of(self._reading, member, relations)
        if end.profile is None:
            start = end
        self._lines.append(
            replace(line, profile=start.profile, end_profile=None if end is start else end.profile)
        )

    def _global_axes(self) -> Floats:
        """Those of the placement that the items share. IFC2X3 has none, and means the project's."""
        shared = next(iter(instances_in(optional(self._scope.model, "SharedPlacement"))), None)
        placements = {next(iter(instances_in(each.ObjectPlacement)), None) for each in self._scope.members}
        if (
            shared is None
            and self._file.schema != "IFC2X3"
            and len(self._scope.members) > len(placements) == 1
        ):
            shared = placements.pop()
        try:
            return self._reading.topology.turn(shared)
        except (ShapeError, *MALFORMED):
            self._reading.remarks.add(
                "A shared placement cannot be read. Loads follow the project's axes.", shared
            )
            return np.eye(3)

    def _element(self, member: Entity, physical: list[Entity]) -> Element:
        element = self._describer.element(member, self._reading.guids[member.id()])
        classes = _BARS if member.is_a("IfcStructuralCurveMember") else _PLATES
        linked = (ifc_class for product in physical for ifc_class in classes if product.is_a(ifc_class))
        materials = (self._describer.material(product) for product in physical)
        return replace(
            element,
            ifc_class=next(linked, None) or _class_by_slope(self._reading.places.get(member.id()), classes),
            problem=self._problems.get(member.id(), ""),
            predefined_type="",
            type_name=element.type_name or self._profile_names.get(member.id(), ""),
            material=element.material or next(filter(None, materials), None),
        )


def _origin(topology: Topology, members: Sequence[Entity]) -> Floats:
    points = []
    for member in members[:: 1 + len(members) // ORIGIN_SAMPLE]:
        with suppress(ShapeError, *MALFORMED):  # it is named when it is read
            path = topology.path(member)
            points.append(path.points[0] if path else topology.sheets(member)[0].rings[0][0])
    return origin_near(points)


def _gap(member: Place, connection: Place) -> float:
    point = connection.point if connection.path is None else connection.path.at(connection.path.length / 2)
    assert point is not None
    if member.path is not None:
        return station_on(member.path, point)[1]
    return min(gap_to(sheet, point) for sheet in member.sheets)


def _physical(file: ifcopenshell.file) -> Index:
    """The elements that each member stands for. Files write the relationship either way round."""
    sides = [("IfcRelAssignsToProduct", "RelatedObjects", "RelatingProduct")]
    sides.append(("IfcRelAssignsToProduct", "RelatingProduct", "RelatedObjects"))
    if file.schema == "IFC2X3":
        sides.append(("IfcRelConnectsStructuralElement", "RelatedStructuralMember", "RelatingElement"))
    index: Index = defaultdict(list)
    for side in sides:
        for number, others in related(file, *side).items():
            index[number] += [other for other in others if other.is_a("IfcElement")]
    return index


def _class_by_slope(place: Place | None, classes: Sequence[str]) -> str:
    if place is None:
        return classes[0]
    if place.path is None:
        return "IfcWall" if abs(place.sheets[0].axes[2, 2]) < LEVEL else "IfcSlab"
    rise = abs(place.path.chord[2])
    return "IfcColumn" if rise > STEEP else "IfcBeam" if rise < LEVEL else "IfcMember"
