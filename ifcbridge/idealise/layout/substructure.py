"""Which parts are piers, abutments and foundations, and which are deck."""

from ifcbridge.idealise.layout.contacts import Contact
from ifcbridge.idealise.layout.layout import Layout
from ifcbridge.idealise.parts import Part

GIRDER = 12  # length over height of something that spans rather than stands


def substructure_of(layout: Layout) -> set[Part]:
    """Everything that can be reached from the ground without entering a deck."""
    decks = _deck_members(layout)
    found = set(layout.footings)
    waiting = [part for part in layout.footings if part not in decks]
    while waiting:
        part = waiting.pop()
        for contact in [*layout.contacts[part], *layout.gaps_at(part)]:
            other = contact.other(part)
            if other in found or other in decks or other in layout.pads:
                continue
            is_open = contact in layout.gaps
            stands_on = contact.upper is other and (not is_open or other.kind == "footing")
            # A stiffener may stand on the seat, and a diaphragm touch the back wall, yet both are deck.
            frames = _frames_deck(layout, other, decks)
            if (stands_on and (other.is_massive or not frames)) or (
                other.is_massive and not is_open and not frames
            ):
                found.add(other)
                waiting.append(other)
    return found


def _frames_deck(layout: Layout, part: Part, decks: set[Part]) -> bool:
    return any(c.other(part) in decks and c.lower is not part for c in layout.contacts[part])


def _is_lintel(part: Part, around: list[Contact]) -> bool:
    """A concrete beam on a row of columns, which carries beams across it but no slab."""
    posts = sum(c.upper is part and c.other(part).is_post for c in around)
    crossing = sum(c.lower is part and c.other(part).is_beam for c in around)
    has_slab = any(c.other(part).is_slab and not c.gap for c in around)
    return part.is_beam and part.is_massive and posts > 1 and crossing > 1 and not has_slab


def _deck_members(layout: Layout) -> set[Part]:
    """Slabs and the girders along them; where there is no slab, the long beams at the top."""
    lying = [
        part for part in layout.parts if part.lies and part not in layout.footings and part.kind != "footing"
    ]
    members = set()
    for part in lying:
        around = layout.surroundings(part)
        over = [c for c in around if c.lower is part]
        if any(c.other(part) in layout.pads and c.upper is part for c in around):
            members.add(part)
        elif any(c.other(part) in layout.pads for c in over) or _is_lintel(part, around):
            continue
        elif part.is_deck:
            is_cap = any(
                not c.other(part).is_slab and c.other(part).top > part.top + 1 and c.other(part).is_massive
                for c in over
            )
            # A coping lies on its wall with most of its area; a deck touches its supports here and there.
            bedded = sum(c.area for c in around if c.upper is part and not c.gap and not c.other(part).lies)
            if (not is_cap or part.length > GIRDER * part.depth) and bedded < 0.5 * part.plan.area:
                members.add(part)
        elif (
            not any(c.other(part).is_beam and c.other(part).length > 0.5 * part.length for c in over)
            or part.length > 2 * GIRDER * part.depth
        ):
            seated = [c for c in around if c.upper is part and not c.gap]
            if sum(c.extent(part.heading) for c in seated) < 0.5 * part.length:
                members.add(part)
    return members
