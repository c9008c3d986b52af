"""Boundary conditions as six stiffnesses, and the axes that they are given in."""

import numpy as np

from ifcbridge.formats.ifc.curves import axes
from ifcbridge.formats.ifc.entities import Entity, UnsupportedError, optional
from ifcbridge.formats.ifc.structural.reading import Reading
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.frame import RIGID

_UNITS = {
    "IfcBoundaryNodeCondition": ("LINEARSTIFFNESSUNIT", "ROTATIONALSTIFFNESSUNIT"),
    "IfcBoundaryEdgeCondition": (
        "MODULUSOFLINEARSUBGRADEREACTIONUNIT",
        "MODULUSOFROTATIONALSUBGRADEREACTIONUNIT",
    ),
}
ALIGNED = 1e-3  # rad: axes that differ by less are the same


def stiffness_of(reading: Reading, owner: Entity, unset: float) -> Floats | None:
    """Of a connection, or of a member's relationship to one. `unset` fills what the file leaves open."""
    condition = owner.AppliedCondition
    if optional(owner, "AdditionalConditions") is not None:
        reading.remarks.add("Slip and failure conditions of connections are not applied.", _subject(owner))
    if condition is None:
        return None
    units = next((units for kind, units in _UNITS.items() if condition.is_a(kind)), None)
    if units is None:
        raise UnsupportedError(condition)
    # By position, because the schemas give these attributes different names.
    given = [_plain(condition[index]) for index in range(1, 7)]
    if None in given:
        taken = "held" if unset else "free"
        reading.remarks.add(f"Freedoms that a condition leaves unset were taken as {taken}.", _subject(owner))
    if _plain(optional(condition, "WarpingStiffness")):
        reading.remarks.add("Restraint of warping is not modelled.", _subject(owner))
    stiffness = np.full(6, unset)
    for index, value in enumerate(given):
        if value is True or (value is not None and value < 0):  # IFC2X3 writes -1 for rigid
            stiffness[index] = RIGID
        elif value is not None:
            stiffness[index] = value and value * reading.scale(units[index // 3], _subject(owner))
    return stiffness


def own_axes(owner: Entity) -> Floats:
    """Its ConditionCoordinateSystem, as rows."""
    return axes(optional(owner, "ConditionCoordinateSystem"))[:3, :3].T


def release_axes(relation: Entity, member_axes: Floats, placement: Floats, along: Floats) -> Floats:
    """The axes of a release, which the schema measures from the member's own.

    Some programs measure them from the placement instead. That shows, since x then runs `along` the
    member or the edge.
    """
    given = own_axes(relation)
    if np.allclose(given, np.eye(3), atol=ALIGNED):
        return member_axes
    is_absolute = np.linalg.norm(np.cross((given @ placement)[0], along)) < ALIGNED
    return given @ (placement if is_absolute else member_axes)


def turned(stiffness: Floats, given: Floats, wanted: Floats) -> Floats | None:
    """The same springs in other axes, or None if those would couple them."""
    shares = np.abs(wanted @ given.T) > ALIGNED
    along = [block[row] for block in (stiffness[:3], stiffness[3:]) for row in shares]
    if any((values != values[0]).any() for values in along):
        return None
    return np.array([values[0] for values in along])


def is_rigid(stiffness: Floats | None) -> bool:
    return stiffness is None or bool(np.isinf(stiffness).all())


def _subject(owner: Entity) -> Entity:
    return optional(owner, "RelatingStructuralMember") or owner


def _plain(value: Entity) -> float | bool | None:
    value = value if value is None or isinstance(value, float | int) else value[0]
    return value if isinstance(value, float | int) else None
