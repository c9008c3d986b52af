"""Parts that occupy the same space."""

from dataclasses import replace

from ifcbridge.geometry.boolean import pieces_of, united
from ifcbridge.idealise.form.bar import Bar
from ifcbridge.idealise.form.recognise import Shape
from ifcbridge.idealise.layout.layout import Layout
from ifcbridge.idealise.parts import Part
from ifcbridge.idealise.regroup import BURIED, INSIDE
from ifcbridge.model.records import Notice


def precedence(part: Part) -> tuple[float, bool, float]:
    """Shared material goes to the first in this order: steel before concrete, a slab before its beams."""
    return -part.material.density, not part.is_slab, -round(part.solid.volume, 6)


def drop_buried(layout: Layout) -> None:
    """Leave out what lies inside other parts, which would otherwise be stiff twice."""
    order = {part: rank for rank, part in enumerate(sorted(layout.parts, key=precedence))}
    for part in order:
        hosts = [c for c in layout.contacts[part] if c.shared and order[c.other(part)] < order[part]]
        if part.identity.stated or sum(c.shared for c in hosts) < BURIED * part.solid.volume:
            continue
        if (part.body ^ united([c.other(part).body for c in hosts])).volume() > BURIED * part.solid.volume:
            host = max(hosts, key=lambda contact: contact.shared).other(part)
            layout.leave_out([part], f"{INSIDE} {host.label}")
    if buried := [piece.element.guid for piece, reason in layout.unused if reason.startswith(INSIDE)]:
        text = (
            "Some solids lie inside other parts. Their material is counted once, with the part around them."
        )
        layout.notices.append(Notice(text, tuple(dict.fromkeys(buried))))


def trim_girders(layout: Layout) -> None:
    """Cut the slab out of a girder that is drawn up through it."""
    for part in layout.parts:
        slabs = [
            contact.other(part)
            for contact in layout.contacts[part]
            if contact.shared > 0.01 * part.solid.volume
            and contact.other(part).is_slab
            and contact.extent(part.heading) > 0.5 * part.length
            and precedence(contact.other(part)) < precedence(part)
        ]
        if not part.is_beam or not slabs:
            continue
        rest = pieces_of((part.body - united([slab.body for slab in slabs])), 0.02 * part.solid.volume)
        if len(rest) == 1 and isinstance((shape := Shape(rest[0], part.kind)).form, Bar):
            pieces = part.pieces if len(part.pieces) > 1 else (replace(part.pieces[0], solid=rest[0]),)
            layout.remove(part)
            layout.add(replace(part, pieces=pieces, form=shape.form, box=shape.box))
