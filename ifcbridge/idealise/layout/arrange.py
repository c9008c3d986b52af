"""The steps from loose parts to a structure that stands."""

from collections.abc import Mapping, Sequence

import numpy as np

from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.boolean import body_of, mesh_of, united
from ifcbridge.geometry.box import tight_box
from ifcbridge.geometry.bulk import near_pairs
from ifcbridge.idealise.form.recognise import Block
from ifcbridge.idealise.groups import groups_of
from ifcbridge.idealise.layout import articulation, ends, gaps, ground, roles, seats, shared, stated
from ifcbridge.idealise.layout.contacts import touching
from ifcbridge.idealise.layout.layout import Layout
from ifcbridge.idealise.parts import Part, Piece, bounds_of, pieces_in
from ifcbridge.idealise.regroup import find_parts
from ifcbridge.model.bridge import Element, Identity
from ifcbridge.project.settings import Project


def arrange(
    elements: Sequence[Element], identities: Mapping[str, Identity], project: Project, origin: Floats
) -> Layout:
    structure = [e for e in elements if identities[e.guid].role in ("structure", "foundation")]
    parts, spare = find_parts([piece for e in structure for piece in pieces_in(e, identities[e.guid])])
    pads = _pads([e for e in elements if identities[e.guid].role == "bearing"], identities)
    layout = Layout(project.model, {part: [] for part in parts}, {pad: [] for pad in pads})
    layout.unused += spare
    for contact in touching([*parts, *pads], [*parts, *pads], layout.tolerance):
        layout.join(contact)
    shared.drop_buried(layout)
    shared.trim_girders(layout)
    gaps.find_gaps(layout)

    roles.find_unnamed_bearings(layout)
    roles.find_deck_loads(layout)
    gaps.close_stacks(layout)
    gaps.close_loose_ends(layout)
    ground.find_ground(layout)
    gaps.close_haunches(layout)
    roles.drop_approach_slabs(layout)

    seats.seat_on_pads(layout)
    seats.seat_over_gaps(layout)
    seats.seat_resting_girders(layout)
    stated.add_supports(layout, project, origin)
    seats.open_movement_joints(layout)
    ends.support_loose_groups(layout, assume_supports=not project.supports)
    stated.set_bearings(layout, project, origin)
    articulation.articulate(layout)
    gaps.report_loose_braces(layout)
    ground.make_footings_rigid(layout)
    ground.explain_ground(layout)
    return layout


def _pads(elements: Sequence[Element], identities: Mapping[str, Identity]) -> list[Part]:
    """One part for each bearing: an element may hold a row of them, and one may be a stack of elements."""
    pieces = [
        Piece(element, identities[element.guid], solid) for element in elements for solid in element.solids
    ]
    bounds = bounds_of(pieces)
    links = [
        (i, j)
        for i, j in near_pairs(bounds, bounds, 0.0, 0.05).tolist()
        if np.linalg.norm((pieces[i].solid.centroid - pieces[j].solid.centroid)[:2])
        < 0.45 * np.ptp(bounds[i, :, :2], axis=0).max()
        or pieces[i].element is pieces[j].element
    ]
    pads = []
    for stack in groups_of(range(len(pieces)), links):
        members = sorted(
            (pieces[i] for i in stack), key=lambda p: (p.identity.holds is None, not p.identity.elastomeric)
        )
        solid = mesh_of(united([body_of(piece.solid) for piece in members]))
        pads.append(Part(tuple(members), Block(solid), tight_box(solid)))
    return pads
