"""Connections: where they are, and how the ground holds them."""

import numpy as np

from ifcbridge.formats.ifc.curves import direction
from ifcbridge.formats.ifc.entities import Entity, ShapeError, optional, text
from ifcbridge.formats.ifc.structural.conditions import own_axes, stiffness_of, turned
from ifcbridge.formats.ifc.structural.reading import Place, Reading, axes_along
from ifcbridge.geometry.arrays import UP, Floats
from ifcbridge.model.frame import RIGID, Restraint


def z_hint_of(reading: Reading, item: Entity) -> Floats | None:
    axis = optional(item, "Axis") or optional(item, "AxisDirection")
    return None if axis is None else direction(axis, UP) @ reading.topology.turn(item.ObjectPlacement)


def place_connection(reading: Reading, connection: Entity) -> None:
    topology = reading.topology
    if connection.is_a("IfcStructuralPointConnection"):
        points = topology.points(connection)
        if not points:
            raise ShapeError("it has no vertex")
        # Two connections at one place are two nodes, as at a movement joint.
        axes = own_axes(connection) @ topology.turn(connection.ObjectPlacement)
        place = Place(point=points[0], node=reading.nodes.new(points[0]), axes=axes)
    elif connection.is_a("IfcStructuralCurveConnection"):
        path = topology.path(connection)
        if path is None:
            raise ShapeError("it has no edge")
        place = Place(path=path, z_hint=z_hint_of(reading, connection))
    else:
        raise ShapeError("connections and bedding over a surface are not modelled")
    reading.places[connection.id()] = place


def restraints_of(reading: Reading, connection: Entity) -> list[Restraint]:
    place, name = reading.places[connection.id()], text(connection.Name) or f"#{connection.id()}"
    # A model in two dimensions leaves unset the freedoms out of its plane.
    stiffness = stiffness_of(reading, connection, unset=RIGID if reading.is_planar else 0.0)
    if stiffness is None or not stiffness.any():
        return []
    if place.node is not None and place.axes is not None:
        plain = turned(stiffness, place.axes, np.eye(3))
        held = (stiffness, place.axes) if plain is None else (plain, np.eye(3))
        return [Restraint(name, (place.node,), *held)]
    if place.path is None:
        return []
    nodes = tuple(map(reading.nodes.at, place.path.points))
    frames = [axes_along(tangent, place.z_hint) for tangent in place.path.tangents[:-1]]
    alike = (turned(stiffness, axes, frames[0]) for axes in frames)
    if all(each is not None and (each == stiffness).all() for each in alike):
        return [Restraint(name, nodes, stiffness, frames[0])]
    return [Restraint(f"{name}.{k + 1}", nodes[k : k + 2], stiffness, axes) for k, axes in enumerate(frames)]
