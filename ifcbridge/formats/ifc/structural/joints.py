"""How a member is joined to a point connection."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.formats.ifc.entities import Entity, optional, text
from ifcbridge.formats.ifc.structural.conditions import is_rigid
from ifcbridge.formats.ifc.structural.reading import Reading
from ifcbridge.formats.ifc.structural.topology import NEAR
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.frame import RIGID, Coupling

UNDECLARED_GAP = 0.01  # m: more than rounding, between a member and a connection with no eccentricity


@dataclass(frozen=True, eq=False)
class Joint:
    relation: Entity
    node: int  # the connection's
    at: Floats  # the point of the member
    stiffness: Floats | None
    axes: Floats  # of the stiffness


def note_gap(reading: Reading, member: Entity, joint: Joint) -> float:
    """The length of the joint's arm. One that the file does not declare is remarked on."""
    gap = float(np.linalg.norm(joint.at - reading.nodes.points[joint.node]))
    if gap > UNDECLARED_GAP and optional(joint.relation, "ConnectionConstraint") is None:
        reading.remarks.add(
            "Some members are related to connections that lie off them, with no eccentricity given. They "
            "were joined by rigid arms.",
            member,
        )
    return gap


def node_for(reading: Reading, member: Entity, joint: Joint) -> int:
    """The connection's node if the member can simply share it; otherwise a new one, coupled to it."""
    if note_gap(reading, member, joint) <= NEAR and is_rigid(joint.stiffness):
        return joint.node
    own = reading.nodes.apart(joint.at)
    couple(reading, joint, own)
    return own


def couple(reading: Reading, joint: Joint, own: int) -> None:
    names = (text(joint.relation[side].Name) or f"#{joint.relation[side].id()}" for side in (4, 5))
    stiffness = np.full(6, RIGID) if joint.stiffness is None else joint.stiffness
    reading.couplings.append(Coupling(" at ".join(names), (joint.node, own), stiffness, joint.axes))
