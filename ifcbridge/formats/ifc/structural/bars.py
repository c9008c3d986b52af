"""Curve members as lines, with their releases and eccentricities."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ifcbridge.formats.ifc.entities import Entity, ShapeError, optional, text
from ifcbridge.formats.ifc.structural.conditions import is_rigid, release_axes, stiffness_of, turned
from ifcbridge.formats.ifc.structural.joints import Joint, couple, node_for, note_gap
from ifcbridge.formats.ifc.structural.reading import UPRIGHT, Place, Reading, axes_along
from ifcbridge.formats.ifc.structural.sections import Sections
from ifcbridge.formats.ifc.structural.supports import z_hint_of
from ifcbridge.formats.ifc.structural.topology import NEAR, chord_at, path_through, station_on
from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.axis import Axis
from ifcbridge.model.frame import RIGID, Line

PINNED = np.array([RIGID, RIGID, RIGID, RIGID, 0.0, 0.0])
_ONE_WAY = {
    "CABLE": "Cables were taken as pin-ended bars, with no sag or prestress, that also take compression.",
    "TENSION_MEMBER": "Tension-only members were taken as pin-ended bars that also take compression.",
    "COMPRESSION_MEMBER": "Compression-only members were taken as pin-ended bars that also take tension.",
}


def place_bar(reading: Reading, sections: Sections, member: Entity) -> None:
    path = reading.topology.path(member)
    if path is None:
        raise ShapeError("it has no edge")
    z_hint = z_hint_of(reading, member)
    if member.file.schema == "IFC2X3":
        z_hint = sections.z_hint(member, path.tangents[0])
    if z_hint is None or (np.abs(path.tangents @ z_hint) > UPRIGHT).all():
        reading.remarks.add(
            "Some members have no Axis, or one that runs along them. Their z was taken as up, or along x "
            "where they are upright. members.roll_deg turns them.",
            member,
        )
        z_hint = None
    reading.places[member.id()] = Place(path=path, z_hint=z_hint)


def line_of(reading: Reading, member: Entity, relations: Sequence[Entity]) -> Line:
    """Without its profiles."""
    place = reading.places[member.id()]
    assert place.path is not None
    path, kind = place.path, text(member.PredefinedType)
    if kind in _ONE_WAY:
        reading.remarks.add(_ONE_WAY[kind], member)
    if kind == "USERDEFINED":
        what = text(member.ObjectType) or kind
        reading.remarks.add(f'Members of the type "{what}" were taken as ordinary beams.', member)
    joints = _joints(reading, member, path, place.z_hint, relations)
    path = _shifted(reading, member, path, place.z_hint, joints)
    reading.places[member.id()] = replace(place, path=path)
    # Each corner of the line, and each station with a joint, becomes a node.
    stops: dict[float, list[Joint]] = {station: [] for station in path.stations.tolist()}
    for station, joint in joints:
        station = next((stop for stop in stops if abs(stop - station) <= 2 * NEAR), station)
        stops.setdefault(station, []).append(replace(joint, at=path.at(station)))
    stations = sorted(stops)
    ends = np.tile(PINNED if kind == "PIN_JOINED_MEMBER" or kind in _ONE_WAY else RIGID, (2, 1)) * np.ones(6)
    nodes, offsets = [], np.zeros((2, 3))
    for index, station in enumerate(stations):
        here, end = stops[station], {0: 0, len(stations) - 1: 1}.get(index)
        if not here:
            nodes.append(reading.nodes.at(path.at(station)))
            continue
        first, *others = sorted(here, key=lambda joint: note_gap(reading, member, joint))
        if end is not None and not others:
            first = _released(first, ends[end], axes_along(chord_at(path, station), place.z_hint))
        if end is not None and not others and len(stations) == 2 and first.stiffness is None:
            nodes.append(first.node)
            arm = first.at - reading.nodes.points[first.node]
            offsets[end] = arm if np.linalg.norm(arm) > NEAR else 0.0
        else:
            nodes.append(node_for(reading, member, first))
        for joint in others:
            couple(reading, joint, nodes[-1])
    return Line(reading.guids[member.id()], tuple(nodes), z_hint=place.z_hint, offsets=offsets, ends=ends)


def _released(joint: Joint, end: Floats, axes: Floats) -> Joint:
    """Moves a joint's stiffness into the line's `end`, where the line's own axes can hold it."""
    if joint.stiffness is None:
        return joint
    own = turned(joint.stiffness, joint.axes, axes)
    end[:] = RIGID if own is None else own
    return joint if own is None else replace(joint, stiffness=None)


def _joints(
    reading: Reading, member: Entity, path: Axis, z_hint: Floats | None, relations: Sequence[Entity]
) -> list[tuple[float, Joint]]:
    joints: dict[int, tuple[float, Joint]] = {}
    for relation in relations:
        other = reading.places[relation.RelatedStructuralConnection.id()]
        stiffness = stiffness_of(reading, relation, unset=RIGID)
        if other.point is None or other.node is None:
            _check_along(reading, member, path, other, stiffness)
            continue
        station = _station(reading, member, path, relation, other.point)
        axes = axes_along(chord_at(path, station), z_hint)
        if stiffness is not None:
            axes = release_axes(relation, axes, reading.topology.turn(member.ObjectPlacement), axes[0])
        joints[other.node] = (station, Joint(relation, other.node, path.at(station), stiffness, axes))
    return list(joints.values())


def _check_along(
    reading: Reading, member: Entity, path: Axis, other: Place, stiffness: Floats | None
) -> None:
    """A member is joined to a curve connection by lying on it, and in no other way."""
    assert other.path is not None
    gaps = [station_on(a, end)[1] for a, b in ((path, other.path), (other.path, path)) for end in b.points]
    if min(gaps) > NEAR:
        reading.remarks.add("Members that lie off a curve connection were not joined to it.", member)
    elif not is_rigid(stiffness):
        reading.remarks.add("Releases between a bar and a curve connection were taken as rigid.", member)


def _station(reading: Reading, member: Entity, path: Axis, relation: Entity, node: Floats) -> float:
    """Where along the member it is joined."""
    given = optional(optional(relation, "ConnectionConstraint"), "PointOnRelatingElement")
    stations = []
    if given is not None and given.is_a() in ("IfcVertexPoint", "IfcCartesianPoint"):
        station, gap = station_on(path, reading.topology.located(member, given))
        stations += [station] * (gap <= 2 * NEAR)
        # Programs also write the point in the member's own axes, as a distance along x.
        if given.is_a("IfcCartesianPoint") and not any(given.Coordinates[1:]):
            stations.append(min(max(given.Coordinates[0] * reading.units.length, 0.0), path.length))
    if not stations:
        return station_on(path, node)[0]
    return min(stations, key=lambda station: float(np.linalg.norm(path.at(station) - node)))


def _shifted(
    reading: Reading, member: Entity, path: Axis, z_hint: Floats | None, joints: list[tuple[float, Joint]]
) -> Axis:
    """An edge drawn from node to node is moved by eccentricities that are given only as distances."""
    shifts = np.zeros((2, 3))
    for station, joint in joints:
        constraint = optional(joint.relation, "ConnectionConstraint")
        arm = np.array([optional(constraint, f"EccentricityIn{axis}") or 0.0 for axis in "XYZ"])
        if not arm.any() or np.linalg.norm(joint.at - reading.nodes.points[joint.node]) > NEAR:
            continue
        if len(joints) > 2 or len(path.points) > 2 or NEAR < station < path.length - NEAR:
            reading.remarks.add(
                "Eccentricities that the member's edge does not show were not applied.", member
            )
            return path
        shifts[int(station > NEAR)] = -arm * reading.units.length @ axes_along(path.chord, z_hint)
    if not shifts.any():
        return path
    reading.remarks.add(
        "Some members end at their nodes, though they are said to be eccentric. Each eccentricity was taken "
        "as running from the member to the node, in the member's axes.",
        member,
    )
    moved = path_through(path.points + shifts)
    joints[:] = [(station * moved.length / path.length, joint) for station, joint in joints]
    return moved
