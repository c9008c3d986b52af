"""Which concrete needs a check of fatigue, which is not made: EN 1992-2 6.8.1(102)."""

from collections.abc import Iterator

from ifcbridge.actions.traffic.use import use_of
from ifcbridge.design.concrete.basis import ConcreteBasis, left_out
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.findings import Check, Finding
from ifcbridge.design.scene import scene_of
from ifcbridge.model.reinforcement import Reinforcement

FATIGUE = Check("Fatigue", "EN 1992-2 6.8", "fatigue")
_CARRIES = (
    "It carries road or rail traffic, and the stress ranges of its steel and concrete are not worked out."
)
_FRAMED = "It is rigidly joined to a road or rail deck, and its stress ranges are not worked out."


def fatigue_findings(
    design: ConcreteBasis, reinforcement: Reinforcement, placed: Placed
) -> Iterator[Finding]:
    """Footbridges, foundations, and piers and abutments that carry the deck on bearings are exempt."""
    scene, members = scene_of(design.basis), design.basis.model.members
    decks = (deck for index, deck in enumerate(scene.decks) if use_of(scene, index).kind in ("road", "rail"))
    carrying = {member for deck in decks for member in deck.members}
    # The checks of a composite girder speak for its slab.
    composite = {slab for each in members if each.material.family == "steel" for slab in each.slabs}
    for member in design.members:
        own = set(member.members.tolist())
        if member.kind in ("footing", "cap", "pile", "block") or own & composite:
            continue
        met = {other for other, _ in member.carries} | {
            int(each.members[0]) for each in design.joined(member)
        }
        if own & carrying or met & carrying:
            yield from left_out(member, FATIGUE, _CARRIES if own & carrying else _FRAMED)
