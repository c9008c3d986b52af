"""Bearings: those in the model, and those that it lacks."""

import numpy as np
import shapely

from ifcbridge.errors import AnalysisError
from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.bulk import near_pairs
from ifcbridge.idealise.layout.contacts import Contact
from ifcbridge.idealise.layout.layout import Layout, Seat, millimetres
from ifcbridge.idealise.parts import Part, bounds_of, guids_of
from ifcbridge.model.records import Notice

ONE_BEARING = 1.5  # m of seat that one assumed bearing serves
SAME_SEAT = 3.0  # m in plan within which a bearing makes another contact a movement joint


def seat_on_pads(layout: Layout) -> None:
    """Each modelled bearing goes between the part over it and the part under it, or the ground."""
    closed, idle = [], layout.idle
    for pad in layout.pads:
        around = [*layout.pads[pad], *layout.gaps_at(pad)]
        around = [c for c in around if c.other(pad) not in layout.pads]
        over = _best([c for c in around if _is_over(layout, c, pad)], pad)
        if over is None:
            idle.append(pad)
            continue
        # A brace of the deck itself may clip the pad, but cannot be its seat.
        own = set(layout.neighbours(over.other(pad))) - layout.substructure
        under = _best([c for c in around if not _is_over(layout, c, pad) and c.other(pad) not in own], pad)
        stated = pad.identity.holds
        layout.seats.append(
            Seat(
                over.other(pad),
                under.other(pad) if under else None,
                pad.solid.centroid,
                pad.solid.vertices,
                pad,
                stated,
                pad.pieces[0].element.axes if stated is not None else None,
            )
        )
        closed += [(pad, c.gap) for c in (over, under) if c and c.gap]
    if closed:
        text = (
            f"Bearings that stop {millimetres(gap for _, gap in closed)} short of the deck or the seat "
            "reach it."
        )
        layout.assume([pad for pad, _ in closed], text, "model.gap_m")
    if idle:
        layout.unused += [(piece, "a bearing with nothing on it") for pad in idle for piece in pad.pieces]
        text = "Some bearings have nothing on them within the widest gap (model.gap_m), and carry nothing."
        layout.notices.append(Notice(text, guids_of(idle)))


def refuse_missed_bearings(layout: Layout) -> None:
    """When many bearings just miss the deck, any other support would be a wrong guess."""
    decks = [part for part in layout.parts if part.lies and part not in layout.substructure]
    near = near_pairs(bounds_of(layout.idle), bounds_of(decks), SAME_SEAT)
    misses: dict[Part, float] = {}
    for i, j in near:
        pad = layout.idle[i]
        misses[pad] = min(misses.get(pad, SAME_SEAT), pad.body.min_gap(decks[j].body, SAME_SEAT))
    misses = {pad: gap for pad, gap in misses.items() if gap < SAME_SEAT}
    if len(misses) > max(1, len(layout.pads) / 4):
        raise AnalysisError(
            f"{len(misses)} of {len(layout.pads)} bearings, such as {next(iter(misses)).label}, miss the "
            f"deck by {millimetres(misses.values())}, and have nothing above them. Move them under their "
            "girders, or give `supports` in the project file.",
            guids_of(list(misses)),
        )


def _is_over(layout: Layout, contact: Contact, pad: Part) -> bool:
    other = contact.other(pad)
    if contact.upper is not None:
        return contact.lower is pad and (other not in layout.substructure or other.base > pad.base)
    # The pad is sunk into it, or beside it.
    level = other.nearest(pad.solid.centroid[None])[0, 2] if other.lies else other.solid.centroid[2]
    return other not in layout.substructure and bool(level > pad.solid.centroid[2])


def _best(contacts: list[Contact], pad: Part) -> Contact | None:
    """Of the parts that touch most of the pad, the largest: the girder rather than its diaphragm."""
    if not contacts:
        return None
    least = min(c.gap for c in contacts)
    nearest = [c for c in contacts if c.gap <= least + 0.02]
    broadest = max(c.area for c in nearest)
    return max((c for c in nearest if c.area > 0.4 * broadest), key=lambda c: c.other(pad).solid.volume)


def seat_over_gaps(layout: Layout) -> None:
    """A spanning part that hovers over the substructure has lost its bearing."""
    gaps = [
        gap
        for gap in layout.gaps
        if gap.a in layout.contacts
        and gap.a.lies
        and gap.a not in layout.substructure
        and gap.b in layout.substructure
    ]
    seated = []
    # Girders first: once they are seated, the slab and the diaphragms over the same pier need nothing.
    for gap in sorted(gaps, key=lambda g: (g.a.is_slab, -round(g.a.length), g.gap)):
        if not _is_served(layout, gap) and not _runs_over(gap):
            layout.seats += _seats_in(gap)
            seated.append(gap)
    if seated:
        text = (
            f"The model has no bearings where the deck is {millimetres(gap.gap for gap in seated)} above its "
            "seats. Bearings are assumed there."
        )
        layout.assume([gap.a for gap in seated], text, "model.gap_m")


def _runs_over(gap: Contact) -> bool:
    """Whether the part runs along what is under it, as a slab's edge does along a wing wall."""
    return gap.a.is_beam and gap.extent(gap.a.heading) > max(4.0, 3 * gap.a.depth)


def _is_served(layout: Layout, gap: Contact) -> bool:
    """Whether this end of the deck already has its bearings."""
    part = gap.a
    if part.is_slab and any(p.is_beam and p not in layout.substructure for p in layout.neighbours(part)):
        return True
    for seat in layout.seats:
        distance = np.linalg.norm(gap.points[:, :2] - seat.at[:2], axis=1).min()
        if seat.upper is part and distance < ONE_BEARING:
            return True
        # Diaphragms and cross-frames pass over the seat too, but hang from the girders.
        crosses = part.is_slab != seat.upper.is_slab or part.alignment(seat.upper) < 0.7
        if distance < SAME_SEAT and (crosses or part.solid.volume < 0.1 * seat.upper.solid.volume):
            return True
    direct = [c for c in layout.contacts[part] if c.upper is part and c.lower in layout.substructure]
    return any(np.linalg.norm(c.centre[:2] - gap.centre[:2]) < SAME_SEAT for c in direct)


def seat_resting_girders(layout: Layout) -> None:
    """Girders that merely rest on a seat are not built into it."""
    resting = [contact for contact in layout.joints if _rests(layout, contact)]
    loose = [contact for contact in resting if _is_loose(layout, contact, resting)]
    for contact in sorted(loose, key=lambda contact: -contact.area):
        # Two bearings one behind the other would clamp the girder.
        own = [seat.at[:2] for seat in layout.seats if seat.upper is contact.upper]
        if any(np.linalg.norm(place - contact.centre[:2]) < ONE_BEARING for place in own):
            layout.part_company(contact)
        else:
            turn_into_seats(layout, contact)
    text = (
        "Girders that rest directly on a pier or an abutment have bearings there: they are not built in. "
        "A bearing that holds all six freedoms builds one in."
    )
    layout.assume([contact.upper for contact in loose if contact.upper], text, "bearings")


def _rests(layout: Layout, contact: Contact) -> bool:
    deck = contact.upper
    if deck is None or deck in layout.substructure or contact.lower not in layout.substructure:
        return False
    if contact.shared > layout.tolerance * contact.area:
        return False
    if deck.is_slab:  # concrete is cast on its walls; timber and steel are laid on them
        return not deck.is_massive and contact.area < 0.25 * deck.plan.area
    return deck.is_beam and contact.extent(deck.heading) < 0.25 * deck.length


def _is_loose(layout: Layout, contact: Contact, resting: list[Contact]) -> bool:
    assert contact.upper and contact.lower
    if contact.lower.is_massive and not contact.upper.is_massive:
        return True
    side_by_side = sum(other.lower is contact.lower for other in resting) > 1
    cast_with_slab = any(p.is_slab and p not in layout.substructure for p in layout.neighbours(contact.lower))
    return (
        side_by_side
        and not cast_with_slab
        and not contact.lower.is_post
        and contact.upper.material.family != "steel"
    )


def turn_into_seats(layout: Layout, contact: Contact) -> list[Seat]:
    layout.part_company(contact)
    seats = _seats_in(contact)
    layout.seats += seats
    return seats


def _seats_in(contact: Contact) -> list[Seat]:
    """One seat under a girder, two under a wide deck, a row under a slab."""
    assert contact.upper
    hull = shapely.oriented_envelope(shapely.multipoints(contact.region.vertices[:, :2]))
    sides = np.diff(shapely.get_coordinates(hull)[:3], axis=0)
    lengths = np.linalg.norm(sides, axis=1)
    row = sides[
        np.argmax(lengths)
        if contact.upper.is_slab
        else np.argmin(np.abs(sides @ contact.upper.heading[:2]) / lengths)
    ]
    width = float(np.linalg.norm(row))
    count = int(np.ceil(width / ONE_BEARING))
    shares = (np.arange(count) + 0.5) / count - 0.5
    if contact.upper.is_beam and count > 1:
        shares = np.array([-1, 1]) * (0.5 - min(0.25, ONE_BEARING / 4 / width))
    return [_seat_at(contact, contact.centre[:2] + share * row, width / count) for share in shares]


def _seat_at(contact: Contact, place: Floats, size: float) -> Seat:
    assert contact.upper
    distances = np.linalg.norm(contact.points[:, :2] - place, axis=1)
    near = contact.points[distances <= distances.min() + size / 2]
    at = np.append(place, near[:, 2].mean())
    half = min(size, 0.5) / 2
    return Seat(
        contact.upper,
        contact.lower,
        at,
        at + half * np.array([[1, 1, 0], [1, -1, 0], [-1, 1, 0], [-1, -1, 0]]),
    )


def open_movement_joints(layout: Layout) -> None:
    """A deck on bearings is free of the back wall or the plinth that it happens to touch."""
    piers = {
        part: index
        for index, body in enumerate(layout.bodies(layout.substructure.__contains__))
        for part in body
    }
    seated = {seat.upper for seat in layout.seats}
    decks = {
        part
        for body in layout.bodies(lambda part: part not in piers)
        if seated.intersection(body)
        for part in body
    }
    opened = []
    for contact in layout.joints:
        if not ((contact.a in piers and contact.b in decks) or (contact.b in piers and contact.a in decks)):
            continue
        pier, deck = (contact.a, contact.b) if contact.a in piers else (contact.b, contact.a)
        seats = [s for s in layout.seats if s.lower and piers.get(s.lower) == piers[pier]]
        # A girder that stands here without a bearing of its own is really carried here.
        stands = (
            contact.upper is deck
            and deck.is_beam
            and not any(s.upper is deck or s.upper in layout.neighbours(deck) for s in seats)
        )
        if not stands and any(
            np.linalg.norm(contact.points[:, :2] - s.at[:2], axis=1).min() < 2 * SAME_SEAT for s in seats
        ):
            layout.part_company(contact)
            opened += [deck, pier]
    text = (
        "Where a deck on bearings also touches its pier or abutment, a movement joint is assumed between "
        "them."
    )
    layout.assume(opened, text, "bearings")
