"""The exposure of each member, and the cover and crack width that follow from it."""

from ifcbridge.design.basis import Basis
from ifcbridge.model.concrete import ConcreteKind, Durability
from ifcbridge.units import MM


def durability_of(basis: Basis, member: int, kind: ConcreteKind) -> Durability:
    """Of an analytical member."""
    cover = basis.project.concrete.cover_mm or (75 if kind in ("pile", "footing", "cap") else 45)
    return Durability("XC4", cover * MM, (cover - 10) * MM, 10 * MM, 0.3 * MM)
