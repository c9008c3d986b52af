"""Closing the small gaps that modellers leave in a load path."""

from collections import defaultdict

import numpy as np
from manifold3d import Manifold
from scipy.spatial import KDTree

from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.boolean import mesh_of
from ifcbridge.geometry.bulk import near_pairs, points_on
from ifcbridge.idealise.form.bar import Bar
from ifcbridge.idealise.form.chains import JOINT
from ifcbridge.idealise.layout.contacts import Contact, hovering, reaching, touching
from ifcbridge.idealise.layout.layout import Layout, millimetres
from ifcbridge.idealise.parts import Part, bounds_of, guids_of
from ifcbridge.model.records import Notice

GIRDER_LENGTH = 8.0  # m: a longer beam is a main girder, not a brace or a cross-beam
BRACE = 0.12  # m: a bar thinner than this neither stands on anything nor carries a slab
SLIGHT = 0.02  # share of a bar's volume below which a neighbour is a fitting, and holds nothing
SIDEWAYS = 0.6  # share of the widest gap that is closed for a haunch or a missing gusset


def find_gaps(layout: Layout) -> None:
    """Where one part hovers over another, unless they touch anyway or a third fills the gap."""
    touches = {part: layout.surroundings(part) for part in layout.parts} | layout.pads

    def matters(upper: Part, lower: Part) -> bool:
        direct = [c for c in touches[upper] if c.other(upper) is lower]
        if direct:  # a haunch may thin out to nothing
            return upper.is_slab and lower.is_beam and all(c.upper is upper for c in direct)
        if upper in layout.pads or lower in layout.pads:
            return True
        # Gussets, stiffeners and braces pass over one another everywhere, and never stand on one another.
        if not lower.is_massive and (
            lower.is_block or (not upper.is_massive and upper.length < GIRDER_LENGTH)
        ):
            return False
        return not any(isinstance(part.form, Bar) and part.form.size < BRACE for part in (upper, lower))

    def is_filled(gap: Contact) -> bool:
        fillers = {c.upper for c in touches[gap.b] if c.lower is gap.b}
        return any(
            c.upper is gap.a and c.lower in fillers and _distance(c, gap) < 0.5 for c in touches[gap.a]
        )

    found = hovering(list(touches), layout.tolerance, layout.settings.gap_m, matters)
    layout.gaps = [gap for gap in found if not is_filled(gap)]


def _distance(a: Contact, b: Contact) -> float:
    return float(KDTree(a.points[:, :2]).query(b.points[:, :2])[0].min())


def close_haunches(layout: Layout) -> None:
    """Tie a slab to the girders that pass just under it."""
    widest = SIDEWAYS * layout.settings.gap_m
    closed: list[Contact] = []
    under = [
        g
        for g in layout.gaps
        if g.a.is_slab and g.b.is_beam and g.gap <= widest and g.b not in layout.substructure
    ]
    for slab in dict.fromkeys(gap.a for gap in under):
        gaps = [g for g in under if g.a is slab and g.extent(g.b.heading) > 2 * g.b.depth]
        carrying = [c.other(slab) for c in layout.contacts[slab] if c.other(slab).is_beam]
        girders = [part for part in [*carrying, *(g.b for g in gaps)] if part not in layout.substructure]
        if not gaps:
            continue
        # Bracing and cross-frames also pass under the slab, but they are lighter than its girders.
        main = max(girders, key=lambda girder: girder.solid.volume)
        closed += [
            g
            for g in gaps
            if _is_like(g.b, main) or (not carrying and g.gap < min(h.gap for h in gaps) + 0.02)
        ]
    for gap in closed:
        layout.join(gap)
    if closed:
        text = (
            f"The slab is {millimetres(gap.gap for gap in closed)} above its girders. The gap is taken for a "
            "missing haunch: slab and girders act together, and the haunch weighs nothing."
        )
        layout.assume([part for gap in closed for part in (gap.b, gap.a)], text, "model.gap_m")


def _is_like(girder: Part, main: Part) -> bool:
    return (
        girder.depth > 0.5 * main.depth and girder.length > 0.2 * main.length and girder.alignment(main) > 0.5
    )


def close_stacks(layout: Layout) -> None:
    """Stand a column, wall or plinth on what is just under it."""
    closed = []
    for gap in sorted(layout.gaps, key=lambda gap: gap.gap):
        if gap.a in layout.pads or gap.b in layout.pads or (gap.a.lies and gap.a.kind != "footing"):
            continue
        held = any(
            c.upper is gap.a or (c.upper is None and c.other(gap.a).base < gap.a.base + 0.1)
            for c in layout.contacts[gap.a]
        )
        if not held and gap.points[:, 2].min() < gap.a.base:
            layout.join(gap)
            closed.append(gap)
    if closed:
        text = (
            f"Parts that stop {millimetres(gap.gap for gap in closed)} above what carries them are joined "
            "to it."
        )
        layout.assume([gap.a for gap in closed], text, "model.gap_m")


def close_loose_ends(layout: Layout) -> None:
    """Carry on a brace or a cross-beam that stops just short of what it points at."""
    parts = layout.parts
    reach = SIDEWAYS * layout.settings.gap_m
    loose = [(part, *end) for part in parts for end in loose_ends(layout, part)]
    probes = [_probe(rim, outward, reach, 3 * layout.tolerance) for _, rim, outward in loose]
    hits: dict[int, list[tuple[int, float, float, int]]] = defaultdict(list)
    for i, j in near_pairs(
        np.reshape([probe.bounding_box() for probe in probes], (-1, 2, 3)), bounds_of(parts), 0.0
    ):
        part, rim, outward = loose[i]
        if (
            parts[j] is part
            or parts[j] in layout.neighbours(part)
            or parts[j].solid.volume < SLIGHT * part.solid.volume
        ):
            continue
        # A brace may point into the open end of a tube, and so meet none of its walls.
        is_tube = isinstance(form := parts[j].form, Bar) and form.is_prism and form.typical.is_hollow
        if not (met := probes[i] ^ (parts[j].body.hull() if is_tube else parts[j].body)).is_empty():
            gap = max(float(((mesh_of(met).vertices - rim.mean(axis=0)) @ outward).min()), 1e-3)
            hits[i].append((int(gap / 0.1), -parts[j].solid.volume, gap, j))  # of the nearest, the largest
    closed = []
    for index, found in hits.items():
        *_, gap, j = min(found)
        part, rim, outward = loose[index]
        if parts[j] not in layout.neighbours(part) and not _are_girders_in_line(part, parts[j]):
            closed.append(reaching(part, parts[j], rim.mean(axis=0) + gap * outward, gap))
            layout.join(closed[-1])
    if closed:
        text = f"Bars that stop {millimetres(c.gap for c in closed)} short of another part are joined to it."
        layout.assume([contact.a for contact in closed], text, "model.gap_m")


def _probe(rim: Floats, outward: Floats, reach: float, margin: float) -> Manifold:
    """The space ahead of a bar's end, and just beside it, where a gusset would be."""
    wider = rim + margin * unit(rim - rim.mean(axis=0))
    return Manifold.hull_points(np.vstack([wider - margin * outward, wider + reach * outward]))


def close_open_joints(layout: Layout) -> None:
    """Join the two sides of a narrow joint in a span: a splice, or a joint between pours."""
    held = [(seat.upper, seat.at) for seat in layout.seats]
    held += [(c.upper, c.centre) for c in layout.joints if c.upper and c.lower in layout.substructure]
    decks = [
        part for part in layout.parts if part.lies and part not in layout.substructure and part.length > 2
    ]
    girders = [part for part in decks if part.is_beam and part.depth > BRACE]
    bare_slabs = [
        p for p in decks if p.is_slab and not any(other in girders for other in layout.neighbours(p))
    ]

    def hangs(part: Part, joint: Contact) -> bool:
        near = (np.linalg.norm(joint.points - at, axis=1).min() for upper, at in held if upper is part)
        return bool(held) and min(near, default=np.inf) > max(2.0, 1.5 * part.depth)

    closed = [
        joint
        for parts in (girders, bare_slabs)
        for joint in touching(parts, parts, JOINT, lambda a, b: b not in layout.neighbours(a))
        if joint.upper is None and _are_end_to_end(joint) and (hangs(joint.a, joint) or hangs(joint.b, joint))
    ]
    for joint in closed:
        layout.join(joint)
    text = (
        f"Joints up to {millimetres([JOINT])} wide, away from any support, are splices or joints between "
        "pours, and are closed."
    )
    layout.assume([part for joint in closed for part in (joint.a, joint.b)], text, "model.contact_mm")


def _are_end_to_end(joint: Contact) -> bool:
    a, b = joint.a, joint.b
    return a.is_slab or (a.alignment(b) > 0.95 and joint.extent(a.heading) < 0.5 * a.depth)


def report_loose_braces(layout: Layout) -> None:
    braces = [
        p for p in layout.parts if not p.lies and p not in layout.substructure and loose_ends(layout, p)
    ]
    if braces:
        text = (
            "Some inclined or upright bars have an end that meets nothing. Check that they are meant to be "
            "free."
        )
        layout.notices.append(Notice(text, guids_of(braces)))


def _are_girders_in_line(part: Part, other: Part) -> bool:
    """A main girder that stops short of the next one, or of a back wall, is meant to."""
    return part.is_beam and part.length > GIRDER_LENGTH and (other.is_massive or other.alignment(part) > 0.9)


def loose_ends(layout: Layout, part: Part) -> list[tuple[Floats, Floats]]:
    """The outline and the outward direction of each end of a bar that nothing holds."""
    if not isinstance(bar := part.form, Bar):
        return []
    held = [
        c
        for c in layout.surroundings(part)
        if c.other(part) in layout.pads
        or (c not in layout.gaps and c.other(part).solid.volume > SLIGHT * part.solid.volume)
    ]
    stations = np.concatenate([[bar.length / 2], *(bar.axis.station_of(c.region.vertices) for c in held)])
    zone = min(2 * bar.size + 0.3, 0.3 * bar.length)
    ends = []
    for end, way, is_loose in ((0, -1, stations.min() > zone), (-1, 1, stations.max() < bar.length - zone)):
        if is_loose:
            cut = bar.slices[end]
            ends.append(
                (
                    bar.axis.points[end] + (cut.points - cut.centre) @ cut.axes[1:],
                    way * bar.axis.tangents[end],
                )
            )
    return ends


def adopt_strays(layout: Layout, strays: list[Part], hosts: list[Part]) -> bool:
    """Join a small loose group to the structure where it comes nearest, if that is near."""
    reach = SIDEWAYS * layout.settings.gap_m
    pairs = [(strays[i], hosts[j]) for i, j in near_pairs(bounds_of(strays), bounds_of(hosts), reach)]
    gaps = [stray.body.min_gap(host.body, reach) for stray, host in pairs]
    if not gaps or min(gaps) >= reach:
        return False
    stray, host = pairs[int(np.argmin(gaps))]
    points = points_on(stray.solid, 0.1)
    distances = KDTree(points_on(host.solid, 0.1)).query(points)[0]
    layout.join(reaching(stray, host, points[distances.argmin()], min(gaps)))
    return True
