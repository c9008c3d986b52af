"""The cover and the bends of every member's bars, from their geometry."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from ifcbridge.codes.en1992_anchorage import mandrel_diameter
from ifcbridge.design.concrete import limits
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.placed import SAG, Placed
from ifcbridge.design.concrete.twins import shared_findings
from ifcbridge.design.findings import Check, Finding
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.model.concrete import ConcreteBar, ConcreteMember
from ifcbridge.model.reinforcement import BarSet, Reinforcement
from ifcbridge.model.verdicts import Step, Working
from ifcbridge.units import MM

COVER = Check("Cover", "EN 1992-1-1 4.4.1", "detailing")
BENDS = Check("Bends", "EN 1992-1-1 8.3", "detailing")
SLACK = 3 * MM  # meshed faces and rounded legs are no truer
STEP = 2.0  # m: between the points that are tried along a leg
MOST_POINTS = 150  # of a set that the run placed: like bars are sampled evenly, with the first and the last
SEEN = 0.03  # m: how much more than the required cover is measured
KINK = np.radians(10)  # a smaller turn is a facet of a curve


def cover_findings(design: ConcreteBasis, reinforcement: Reinforcement, placed: Placed) -> Iterator[Finding]:
    hosts: dict[str, list[ConcreteMember]] = defaultdict(list)
    for member in design.members:
        for guid in member.elements:
            hosts[guid].append(member)
    pieces, numbers = placed.pieces, {each: index for index, each in enumerate(placed.sets)}
    firsts, model = np.searchsorted(pieces.sets, np.arange(len(placed.sets) + 1)), design.basis.model

    def of_member(member: ConcreteMember) -> Iterator[Finding]:
        owned: dict[str, list[tuple[BarSet, Floats]]] = defaultdict(list)
        for each in (each for each in placed.of(member) if len(each.copies)):
            rows = slice(firsts[numbers[each]], firsts[numbers[each] + 1])
            lines = _tried(each, pieces.starts[rows], pieces.ends[rows])
            if len(sharers := hosts[each.host]) > 1:
                lines = lines[_owners(sharers, lines) == sharers.index(member)]
            if len(lines):
                owned[each.host].append((each, lines))
        for guid, sets in owned.items():
            index = next(i for i in np.unique(member.members).tolist() if model.members[i].element == guid)
            yield from _cover(design, member, index, sets)
            yield from _bends(index, sets)

    return shared_findings(design, placed, design.members, of_member)


def _tried(bars: BarSet, starts: Floats, ends: Floats) -> Floats:
    """(copies, k, 3): a few points of the centre lines, with their two tips first; from its pieces."""
    starts, ends = (each.reshape(len(bars.copies), -1, 3) for each in (starts, ends))
    step = max(STEP, np.sqrt(8 * SAG * bars.line.radii.max(initial=0)))  # a chord leaves its arc
    counts = (
        np.ceil(np.linalg.norm(ends[0] - starts[0], axis=1) / step)
        .astype(int)
        .clip(1 + (starts.shape[1] == 1))
    )
    pieces = np.arange(len(counts)).repeat(counts)
    shares = (np.arange(len(pieces)) - (counts.cumsum() - counts)[pieces]) / counts[pieces]
    if not bars.source and len(starts) > (count := max(MOST_POINTS // len(pieces), 3)):
        rows = np.arange(count) * (len(starts) - 1) // (count - 1)
        starts, ends = starts[rows], ends[rows]
    return np.concatenate(
        [ends[:, -1:], starts[:, pieces] + shares[:, None] * (ends - starts)[:, pieces]], axis=1
    )


def _owners(members: list[ConcreteMember], lines: Floats) -> Ints:
    """Of the members of one element, the one that each bar is most in."""
    bounds = np.array([member.solid.bounds for member in members])[:, :, None, None]
    outside = np.maximum(bounds[:, 0] - lines, lines - bounds[:, 1]).clip(0).sum(axis=3).mean(axis=2)
    return np.asarray(outside.argmin(axis=0))


def _cover(
    design: ConcreteBasis, member: ConcreteMember, index: int, sets: list[tuple[BarSet, Floats]]
) -> Iterator[Finding]:
    own = member.durability
    points = np.concatenate([lines.reshape(-1, 3) for _, lines in sets])
    # A bar's end has its cover from the end of the centre line.
    is_side = np.concatenate([np.tile(np.arange(lines.shape[1]) > 1, len(lines)) for _, lines in sets])
    which = np.repeat(np.arange(len(sets)), [lines.size // 3 for _, lines in sets])
    radii = np.array([bars.diameter / 2 for bars, _ in sets])[which]
    by_size = {size: limits.bar_cover(design, member, size) for size in {bars.diameter for bars, _ in sets}}
    wanted = np.array([by_size[bars.diameter] for bars, _ in sets])[which]
    wanted = np.maximum(wanted, own.least_cover + own.allowance)
    interior, limit = design.interior(member), float((wanted + radii).max()) + SEEN
    covers = interior.depths(points, limit) - radii * is_side
    short = np.flatnonzero(covers < wanted - SLACK)
    covers[short[_is_in_joint(design, member, points[short], (wanted + radii - SLACK)[short])]] = np.inf
    row = int((covers - wanted).argmin())
    if np.isfinite(cover := float(covers[row])):
        size = wanted[row] / cover if cover > 0 else np.inf
        size = min(size, 1.0) if cover >= wanted[row] - SLACK else size
        bars = sets[which[row]][0]
        reason = f"{bars.purpose} {bars.label} break out of the concrete." if cover <= 0 else ""
        working = partial(_cover_working, member, bars, float(wanted[row]), cover)
        yield Finding(index, COVER, float(size), working, reason, point=points[row])


def _is_in_joint(design: ConcreteBasis, member: ConcreteMember, points: Floats, wanted: Floats) -> Flags:
    """Where a girder's bars pass into its slab, through a haunch that the model may leave out."""
    if not (len(points) and isinstance(member, ConcreteBar) and member.slab):
        return np.zeros(len(points), bool)
    slab, rows = member.slab, KDTree(member.points).query(points)[1]
    along, aside, up = np.einsum("nij,nj->ni", member.axes[rows], points - member.points[rows]).T
    sections = np.where(member.sections < 0, np.roll(member.sections, 1), member.sections)
    left, _, right, top = np.array([design.basis.model.sections[i].outline.bounds for i in sections])[rows].T
    soffit, stations = slab.level[rows] - slab.thickness[rows] / 2, member.stations[rows] + along
    is_over = (aside > left + wanted) & (aside < right - wanted) & (up > top - wanted - SEEN)
    is_in_slab = (
        (up > soffit + wanted) & (aside > -slab.available[rows, 0]) & (aside < slab.available[rows, 1])
    )
    is_abreast = (
        slab.acts[rows] & (stations > -(right - left)) & (stations < member.stations[-1] + right - left)
    )
    return np.asarray(is_abreast & (is_over | is_in_slab) & (up < soffit + slab.thickness[rows] - wanted))


def _cover_working(member: ConcreteMember, bars: BarSet, wanted: float, cover: float) -> Working:
    own = member.durability
    steps = (
        Step("c_min,dur", own.least_cover, "mm", note=f"exposure {own.exposure}"),
        Step("Ø", bars.diameter, "mm", note=f"{bars.purpose}, {bars.label}"),
        Step("Δc_dev", own.allowance, "mm"),
        Step(
            "c_nom",
            wanted,
            "mm",
            note="max(c_min,dur, Ø) + Δc_dev, or as stated, or as the ground asks",
        ),
        Step("c", cover, "mm", note=f"the least that is measured, to within {SLACK / MM:g} mm"),
    )
    return Working("c_nom ≤ c", steps, wanted, cover, "mm")


def _bends(index: int, sets: list[tuple[BarSet, Floats]]) -> Iterator[Finding]:
    """A corner that the model draws sharp says nothing of its mandrel."""
    found = []
    for bars, lines in sets:
        radii = bars.line.radii[(bars.line.turns > KINK) & (bars.line.radii > 0)]
        if len(radii):
            least, mandrel = mandrel_diameter(diameter=bars.diameter), 2 * float(radii.min()) - bars.diameter
            size = least / mandrel if mandrel > 0 else np.inf
            found.append(
                (min(size, 1.0) if mandrel >= least - MM else size, least, mandrel, bars, lines[0, 0])
            )
    if found:
        size, least, mandrel, bars, point = max(found, key=lambda each: each[0])
        steps = (
            Step("Ø", bars.diameter, "mm", note=f"{bars.purpose}, {bars.label}"),
            Step("Ø_m,min", least, "mm", note="Table 8.1N"),
            Step("Ø_m", mandrel, "mm", note="inside the tightest bend"),
        )
        yield Finding(
            index, BENDS, size, partial(Working, "Ø_m,min ≤ Ø_m", steps, least, mandrel, "mm"), point=point
        )
