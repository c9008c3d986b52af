"""All that is known of a cap, a footing or a block before it has bars."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.foundations.base import Base, base_of
from ifcbridge.design.concrete.foundations.cuts import Cuts, Paths, cuts_of
from ifcbridge.model.concrete import ConcreteMember


@dataclass(frozen=True, eq=False)
class Foundation:
    base: Base
    paths: Paths | None = None  # None for a block, and where no way of the forces is known
    cuts: tuple[Cuts, ...] = ()


# The detailer and the checks both ask for them.
_FOUND: WeakKeyDictionary[ConcreteBasis, dict[ConcreteMember, Foundation]] = WeakKeyDictionary()


def foundation_of(design: ConcreteBasis, member: ConcreteMember) -> Foundation:
    found = _FOUND.setdefault(design, {})
    if member not in found:
        base = base_of(design, member)
        is_held = base.piles if member.kind == "cap" else base.is_on_ground
        paths = Paths(base) if is_held and base.above else None
        found[member] = Foundation(base, paths, cuts_of(design, paths) if paths else ())
    return found[member]
