"""What the readers of members, supports and loads share."""

import math
from dataclasses import dataclass, field

from ifcbridge.formats.ifc.entities import Entity
from ifcbridge.formats.ifc.structural.nodes import Nodes
from ifcbridge.formats.ifc.structural.remarks import Remarks
from ifcbridge.formats.ifc.structural.topology import Sheet, Topology
from ifcbridge.formats.ifc.units import Units
from ifcbridge.geometry.arrays import UP, Floats, axes_from
from ifcbridge.geometry.axis import Axis
from ifcbridge.model.frame import Coupling

# The power of length in each unit that is a force times lengths, and the name that engineers use.
_DERIVED = {
    "FORCEUNIT": (0, "forces"),
    "TORQUEUNIT": (1, "moments"),
    "LINEARFORCEUNIT": (-1, "line loads"),
    "LINEARMOMENTUNIT": (0, "line moments"),
    "PLANARFORCEUNIT": (-2, "area loads"),
    "LINEARSTIFFNESSUNIT": (-1, "springs"),
    "ROTATIONALSTIFFNESSUNIT": (1, "rotational springs"),
    "MODULUSOFLINEARSUBGRADEREACTIONUNIT": (-2, "line springs"),
    "MODULUSOFROTATIONALSUBGRADEREACTIONUNIT": (0, "rotational line springs"),
}
UPRIGHT = 1 - 1e-6  # cosine: a hint this nearly along a line says nothing of its axes


@dataclass(frozen=True, eq=False)
class Place:
    """Where a member or a connection is. One of `point`, `path` and `sheets` is set."""

    point: Floats | None = None
    node: int | None = None
    path: Axis | None = None
    sheets: tuple[Sheet, ...] = ()
    axes: Floats | None = None  # of a point
    z_hint: Floats | None = None  # of a path


def axes_along(tangent: Floats, z_hint: Floats | None) -> Floats:
    """Without a hint, z is up, or along x for an upright line."""
    if z_hint is None or abs(z_hint @ tangent) > UPRIGHT:
        z_hint = UP if abs(tangent[2]) < UPRIGHT else UP[::-1]
    return axes_from(tangent, z_hint)


@dataclass(eq=False)
class Reading:
    units: Units
    topology: Topology
    guids: dict[int, str]  # of the members, by instance number
    remarks: Remarks
    is_planar: bool  # the model says that it has two dimensions
    nodes: Nodes = field(default_factory=Nodes)
    places: dict[int, Place] = field(default_factory=dict)  # by instance number, of all that was read
    couplings: list[Coupling] = field(default_factory=list)

    def scale(self, unit_type: str, user: Entity) -> float:
        """One that is not declared is SI, unless forces are not: then it is built from force and length."""
        if unit_type in self.units.declared:
            return self.units.declared[unit_type]
        (power, name), force = _DERIVED[unit_type], self.units.scale("FORCEUNIT")
        built = force * self.units.length**power
        if not math.isclose(built, 1):
            taken = "newtons and metres" if force == 1 else "its units of force and length"
            self.remarks.add(f"The file declares no unit for {name}. They were read in {taken}.", user)
        return 1.0 if force == 1 else built
