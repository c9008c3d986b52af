"""The solids of bearings: those that the file names, and those that only look like bearings."""

from collections.abc import Sequence

import numpy as np
import shapely

from ifcbridge.geometry.boolean import body_of, mesh_of, united
from ifcbridge.geometry.box import tight_box
from ifcbridge.geometry.bulk import near_pairs
from ifcbridge.idealise.form.recognise import Block
from ifcbridge.idealise.groups import groups_of
from ifcbridge.idealise.layout.contacts import Contact
from ifcbridge.idealise.layout.layout import Layout
from ifcbridge.idealise.parts import Part, Piece, bounds_of

PAD_SIDE = 1.5  # m: the widest solid taken for a bearing
PAD_HEIGHT = 0.7  # m: the tallest, with its plates; of concrete, half of that


def named_pads(pieces: Sequence[Piece]) -> list[Part]:
    """One part for each bearing: an element may hold a row of them, and one may be a stack of elements."""
    bounds = bounds_of(pieces)

    def are_stacked(i: int, j: int) -> bool:
        apart = np.linalg.norm((pieces[i].solid.centroid - pieces[j].solid.centroid)[:2])
        return pieces[i].element is pieces[j].element or bool(
            apart < 0.45 * np.ptp(bounds[i, :, :2], axis=0).max()
        )

    links = [pair for pair in near_pairs(bounds, bounds, 0.0, 0.05).tolist() if are_stacked(*pair)]
    return [_pad([pieces[index] for index in stack]) for stack in groups_of(range(len(pieces)), links)]


def _pad(pieces: list[Piece]) -> Part:
    pieces = sorted(pieces, key=lambda piece: (piece.identity.holds is None, not piece.identity.elastomeric))
    solid = mesh_of(united([body_of(piece.solid) for piece in pieces]))
    return Part(tuple(pieces), Block(solid), tight_box(solid))


def find_unnamed_bearings(layout: Layout) -> None:
    """A small stack under a spanning part is a bearing if it is on a seat, or where a seat should be."""
    stacks = [found for stack in layout.bodies(_is_small) if (found := _bearing_in(layout, stack))]
    seated = [stack for stack in stacks if _is_seated(layout, stack)]
    hanging = [stack for stack in stacks if not _below(layout, stack)]
    # A splice plate or a lamp also hangs under the deck, but not at its ends, and is unlike its bearings.
    sure = [
        *seated,
        *([pad] for pad in layout.pads),
        *(stack for stack in hanging if _is_at_an_end(layout, stack)),
    ]
    bearings = seated + [stack for stack in hanging if any(_are_alike(stack, other) for other in sure)]
    for stack in bearings:
        for part in stack:
            layout.remove(part)
        layout.add(_pad([piece for part in stack for piece in part.pieces]), is_pad=True)
    parts = [part for stack in bearings for part in stack]
    layout.assume(parts, "Small flat pads under the deck are bearings.", "members.role")


def _is_small(part: Part) -> bool:
    long, wide = np.sort(part.box.sides[np.argsort(np.abs(part.box.axes[:, 2]))[:2]])[::-1]
    is_squat = part.top - part.base <= min(PAD_HEIGHT, 1.2 * wide) and wide >= 0.4 * long
    return bool(is_squat and long <= PAD_SIDE) and part.kind in ("", "plate") and not part.identity.stated


def _bearing_in(layout: Layout, stack: list[Part]) -> list[Part]:
    """The layers that move: the steel and rubber of a stack without its plinth, or else its top."""
    if any(c.other(part) in layout.pads for part in stack for c in layout.surroundings(part)):
        return []  # the sole plate or the plinth of a bearing that the file names
    layers = [part for part in stack if not part.is_massive] or [max(stack, key=lambda part: part.top)]
    limit = PAD_HEIGHT / 2 if layers[0].is_massive else PAD_HEIGHT
    carries = any(c.upper and c.upper.lies and c.upper.length > 2 * PAD_SIDE for c in _above(layout, stack))
    return layers if carries and _height(layers) <= limit else []


def _outside(layout: Layout, stack: list[Part]) -> list[tuple[Part, Contact]]:
    return [(part, c) for part in stack for c in layout.contacts[part] if c.other(part) not in stack]


def _above(layout: Layout, stack: list[Part]) -> list[Contact]:
    return [contact for part, contact in _outside(layout, stack) if contact.lower is part]


def _below(layout: Layout, stack: list[Part]) -> list[Part]:
    """What it touches, other than the deck over it and that deck's own braces."""
    own = {
        part
        for c in _above(layout, stack)
        if c.upper
        for part in layout.neighbours(c.upper)
        if not part.is_massive
    }
    return [
        c.other(part)
        for part, c in _outside(layout, stack)
        if c.lower is not part and c.other(part) not in own
    ]


def _is_seated(layout: Layout, stack: list[Part]) -> bool:
    under = [c.other(part) for part, c in _outside(layout, stack) if c.upper is part]
    # A concrete block between a slab and a slender girder is a piece of haunch.
    is_haunch = stack[0].is_massive and any(part.is_beam and part.length > 15 * part.depth for part in under)
    return any(part.is_massive for part in under) and not is_haunch


def _is_at_an_end(layout: Layout, stack: list[Part]) -> bool:
    centre = stack[0].solid.centroid
    for deck in (contact.upper for contact in _above(layout, stack) if contact.upper):
        along = deck.solid.vertices @ deck.heading
        to_end = min(centre @ deck.heading - along.min(), along.max() - centre @ deck.heading)
        if deck.is_slab and not any(other.base < stack[0].base - 0.5 for other in layout.parts):
            to_end = deck.plan.boundary.distance(shapely.Point(centre[:2]))  # it may span either way
        if to_end < max(PAD_SIDE, 1.5 * deck.depth) and deck.length > 0.15 * max(
            part.length for part in layout.parts if part.lies
        ):
            return True
    return False


def _height(stack: list[Part]) -> float:
    return max(part.top for part in stack) - min(part.base for part in stack)


def _are_alike(a: list[Part], b: list[Part]) -> bool:
    widths = [max(part.box.sides[0] for part in stack) for stack in (a, b)]
    return 0.6 < _height(a) / _height(b) < 1 / 0.6 and 0.4 < widths[0] / widths[1] < 2.5
