"""Where a slab can be punched."""

import shapely

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.foundations.contacts import Contact, contacts_of, plan_of
from ifcbridge.model.concrete import ConcreteMember


def punched(design: ConcreteBasis, plate: ConcreteMember) -> list[Contact]:
    """The columns, piles and bearings that meet a slab with no beam or wall to take their force."""
    joined = design.joined(plate)
    posts = [each for each in joined if each.kind in ("column", "pile")]
    if plate.kind != "slab" or not (posts or plate.bearings or plate.supports):
        return []
    ribs = [plan_of(each.solid) for each in joined if each.kind in ("beam", "wall")]
    return [
        each
        for each in contacts_of(design, plate, posts)
        if each.is_compact and not shapely.intersects(ribs, each.footprint.centroid).any()
    ]
