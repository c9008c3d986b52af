"""Reinforcing a bridge, member by member."""

from collections.abc import Callable, Sequence

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.detailing.cages.detailer import cages
from ifcbridge.detailing.foundations.place import (
    reinforce_bursting,
    reinforce_foundations,
    reinforce_punching,
)
from ifcbridge.detailing.plates.detailer import plate_bars
from ifcbridge.detailing.strands import pretension
from ifcbridge.model.concrete import ConcreteMember
from ifcbridge.model.reinforcement import Reinforcement

# Each takes the members that have no bars of their own, picks those of its kind, and is given all the steel
# so far. Slabs come before the beams that count on their bars, and strands before their beam's cage.
Detailer = Callable[[ConcreteBasis, Sequence[ConcreteMember], Reinforcement], Reinforcement]
DETAILERS: tuple[Detailer, ...] = (
    plate_bars,
    pretension,
    cages,
    reinforce_punching,
    reinforce_bursting,
    reinforce_foundations,
)


def reinforce(design: ConcreteBasis, given: Reinforcement) -> Reinforcement:
    """The model's own steel, and the run's for each member that has no bars."""
    if not (design.project.reinforcement.design and design.situations()):
        return given
    hosts = {each.host for each in given.bars}
    bare, found = [member for member in design.members if hosts.isdisjoint(member.elements)], given
    for detailer in DETAILERS:
        found = Reinforcement.joined([found, detailer(design, bare, found)])
    return found
