"""Roles that only position reveals: surfacing, kerbs, railings, planks and approach slabs."""

from dataclasses import replace

import numpy as np
import shapely

from ifcbridge.idealise.form.plate import Plate
from ifcbridge.idealise.layout.contacts import Contact
from ifcbridge.idealise.layout.layout import Layout
from ifcbridge.idealise.layout.pads import PAD_SIDE
from ifcbridge.idealise.parts import Part

BARRIER_HEIGHT = 1.5  # m: the tallest parapet; anything taller on a deck is a girder or a wall
RAIL = 0.2  # m: the stoutest post or rail
HUMP = 1.0  # change of slope from end to end, which a parabola has at a rise of an eighth
SLAB_REACH = 40  # thicknesses that concrete can be from any support: twice what a slender slab needs
OVERHANG = 15  # thicknesses that a separate slab can cantilever


def find_deck_loads(layout: Layout) -> None:
    """Surfacing, kerbs and parapets weigh on the deck and are not relied on to stiffen it."""
    surfacing = [part for part in layout.parts if _is_surfacing(layout, part)]
    layout.make_load(surfacing, "pavement lying on a deck")
    layout.assume(
        surfacing,
        "Pavement that lies on a deck is surfacing: it weighs but adds no stiffness.",
        "members.role",
    )
    railings = _railings(layout)
    layout.make_load(railings, "a railing or a post standing on the deck")
    layout.assume(
        railings, "Light bars on top of the deck are railings or posts: they only weigh.", "members.role"
    )
    found = []
    while kerbs := [part for part in layout.parts if _is_kerb(layout, part)]:  # a parapet may stand on a kerb
        layout.make_load(kerbs, "a kerb, footway or parapet standing on the deck")
        found += kerbs
    text = "Low strips on top of the deck are kerbs, footways or parapets: they weigh but add no stiffness."
    layout.assume(found, text, "members.role")


def _is_surfacing(layout: Layout, part: Part) -> bool:
    if part.kind != "pavement" or part.identity.stated:
        return False
    decks = [
        c.lower.plan for c in layout.surroundings(part) if c.upper is part and c.lower and c.lower.is_deck
    ]
    return bool(decks) and shapely.union_all(decks).intersection(part.plan).area > 0.5 * part.plan.area


def _is_kerb(layout: Layout, part: Part) -> bool:
    if part.identity.stated or part.kind not in ("", "slab", "pavement", "wall") or not part.is_massive:
        return False
    around = layout.surroundings(part)
    under = [c for c in around if c.upper is part and c.other(part).is_deck and c.gap < 0.1]
    if not under or part.is_post or part.length < 1.5 * part.box.sides[1]:
        return False
    # A strip that carries something, or that bars frame into, is an edge girder.
    if any(c.lower is part or c.other(part).material.family == "steel" for c in around):
        return False
    deck = max(under, key=lambda contact: contact.area).other(part)
    height = part.solid.volume / part.plan.area
    return (
        height <= BARRIER_HEIGHT
        and sum(c.extent(part.heading) for c in under) > 0.6 * part.length
        and part.plan.area < 0.4 * sum(other.plan.area for other in {c.other(part) for c in under})
        and _is_aloft(layout, deck)
        and not (height > 1.5 * deck.depth and part.kind == "" and _needs_girders(layout, deck))
    )


def _needs_girders(layout: Layout, deck: Part) -> bool:
    """Whether the slab is too slender for its span without what stands along it."""
    props = [c.points[:, :2] for c in layout.surroundings(deck) if c.lower is not deck]
    if not props:
        return deck.length > SLAB_REACH * deck.depth
    outline = shapely.points(shapely.get_coordinates(shapely.segmentize(deck.plan, 1.0)))
    return bool(
        shapely.distance(shapely.multipoints(np.concatenate(props)), outline).max()
        > SLAB_REACH / 2 * deck.depth
    )


def _is_aloft(layout: Layout, slab: Part) -> bool:
    """Whether it is a deck rather than a footing: something holds it up, or little stands above it."""
    if slab.kind == "footing":
        return False
    headroom = max(part.top for part in layout.parts) - slab.top
    return headroom < 2 * BARRIER_HEIGHT or any(
        c.other(slab).base < slab.base - 0.1 for c in layout.surroundings(slab)
    )


def find_humps(layout: Layout) -> None:
    """A shallow arch that carries no posts, walls or hangers is a deck with a crest."""
    for part in layout.parts:
        if (
            part.is_arch
            and part.hump <= HUMP
            and not any(_loads_arch(c, part) for c in layout.contacts[part])
        ):
            layout.remove(part)
            layout.add(replace(part, is_crested=True))


def _loads_arch(contact: Contact, arch: Part) -> bool:
    other = contact.other(arch)
    in_the_span = abs((contact.centre - arch.box.centre) @ arch.heading) < 0.35 * arch.length
    is_upright = (
        not other.lies and not other.is_arch and (other.is_wall or other.top - other.base > BARRIER_HEIGHT)
    )
    return bool(in_the_span) and is_upright and other.length > 2 * arch.depth


def free_planks(layout: Layout) -> None:
    """Untie planks laid across girders from each other: their rigid sections would lock the girders."""

    def bearers(plank: Part) -> set[Part]:
        under = [c.other(plank) for c in layout.contacts[plank] if c.upper is plank]
        return {
            girder
            for girder in under
            if girder.is_beam and girder.alignment(plank) < 0.7 and girder.length > plank.length
        }

    seams = [
        c
        for c in layout.joints
        if c.a.is_beam
        and c.b.is_beam
        and c.upper is None
        and c.extent(c.a.heading) > 0.5 * c.a.length
        and bearers(c.a) & bearers(c.b)
    ]
    for seam in seams:
        layout.part_company(seam)
    text = (
        "Planks across the girders are each joined to the girders but not to one another, so they are no "
        "flange."
    )
    layout.assume([part for seam in seams for part in (seam.a, seam.b)], text, "members.form")


def _railings(layout: Layout) -> list[Part]:
    """Groups of light bars that only stand on top of a deck."""

    def is_light(part: Part) -> bool:
        return (
            part.kind == "" and not part.identity.stated and not part.is_massive and part.box.sides[1] < RAIL
        )

    found = []
    for group in layout.bodies(is_light):
        feet = [(part, c) for part in group for c in layout.contacts[part] if c.other(part) not in group]
        # A post may be fixed to the slab's edge; a strut that goes on below it is structure.
        decks = [c.other(part) for part, c in feet]
        stands = all(deck.lies and deck.is_massive for deck in decks) and all(
            c.upper is part
            or (c.other(part).is_slab and part.top > c.centre[2] + 0.5 and part.base > c.centre[2] - 0.5)
            for part, c in feet
        )
        height = max(part.top for part in group) - min(part.base for part in group)
        if feet and stands and (height < 1.5 * BARRIER_HEIGHT or len(feet) == 1):
            found += group
    return found


def drop_approach_slabs(layout: Layout) -> None:
    """Slabs that nothing in the model could hold up lie on the fill behind the abutments."""
    slabs = [p for p in layout.parts if p.is_slab and p.is_massive and p not in layout.footings]
    props = {slab: _props_of(layout, slab) for slab in slabs}
    spanning = [slab for slab in slabs if slab.identity.stated or _spans(layout, slab, props[slab])]
    decks = [*spanning, *(p for p in layout.parts if p.is_deck and p.is_beam and p not in layout.footings)]
    if not any(deck.length > 2 * PAD_SIDE for deck in decks):
        return
    between = shapely.union_all([deck.plan for deck in decks if deck.length > 2 * PAD_SIDE])
    lying = [slab for slab in slabs if slab not in spanning and not _hangs_on(slab, between)]
    # A slab with no neighbour among the decks may be another bridge whose supports are missing.
    lying = [slab for slab in lying if slab.plan.distance(between) < slab.length]
    landings = [slab for slab in slabs if slab not in lying and slab.length < PAD_SIDE]
    lying += [slab for slab in landings if any(slab.guids == other.guids for other in lying)]
    layout.leave_out(lying, "lies on the fill beyond the deck, like an approach slab")
    text = "Slabs beyond the deck that the model does not hold up lie on the fill, and are left out."
    layout.assume(lying, text, "members.role")


def _props_of(layout: Layout, slab: Part) -> list[Contact]:
    return [c for c in layout.surroundings(slab) if not c.other(slab).is_slab or c.upper is slab]


def _spans(layout: Layout, slab: Part, props: list[Contact]) -> bool:
    assert isinstance(slab.form, Plate)
    if not props or any(c.other(slab) in layout.pads for c in props):
        return bool(props)
    girders = [c for c in props if c.other(slab).is_beam and c.other(slab) not in layout.substructure]
    if any(c.extent(c.other(slab).heading) > 0.5 * min(slab.length, c.other(slab).length) for c in girders):
        return True
    held = shapely.multipoints(np.concatenate([c.points[:, :2] for c in props]))
    middle = shapely.centroid(slab.plan)
    between = held.convex_hull.buffer(-0.15 * slab.form.width).contains(middle)
    return bool(between and held.distance(middle) < SLAB_REACH * slab.form.thickness)


def _hangs_on(slab: Part, decks: shapely.Geometry) -> bool:
    corners = shapely.points(shapely.get_coordinates(slab.plan))
    return bool(shapely.distance(decks, corners).max() < OVERHANG * slab.depth)
