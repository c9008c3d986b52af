"""Breaks in a model's own bars. The other checks cut a member only here and there, and could miss them."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from ifcbridge.design.concrete.basis import ConcreteBasis, left_out
from ifcbridge.design.concrete.placed import LAP_GAP, PARALLEL, SAG, Pieces, Placed
from ifcbridge.design.findings import Check, Finding
from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.interior import Interior
from ifcbridge.model.concrete import ConcreteMember
from ifcbridge.model.reinforcement import BarSet, Reinforcement

LAPS = Check("Laps", "EN 1992-1-1 8.7")
JOINTS = Check("Bars across joints", "EN 1992-1-1 6.2.5, 8.4")
LEAST_LAP = 15.0  # diameters: (8.11)
STRAIGHT_END = 40.0  # diameters, about an anchorage: a shorter leg is a hook, and a wider gap no splice
PROBE = 0.05  # m between the points of a bar that are tried in a member
BUTTED = (
    "{count} pairs of its bars meet end to end, or lap by under 15 diameters, first at ({place}). "
    "Couplers and welds are not read. Lap them, or draw coupled bars as one."
)
APART = "No bar joins it to the {kind} that it meets, but they are analysed as one. Model the starter bars."


def continuity_findings(design: ConcreteBasis, _: Reinforcement, placed: Placed) -> Iterator[Finding]:
    for member in design.members if design.situations() else ():
        if not (given := [each for each in placed.of(member) if each.source]):
            continue
        pieces = placed.near(member)
        if len(points := _breaks(member, [each for each in given if not each.is_link], pieces)):
            place = ", ".join(f"{each:.2f}" for each in points[0] + design.basis.study.bridge.origin)
            yield from left_out(member, LAPS, BUTTED.format(count=len(points), place=place))
        if apart := [other for other in design.joined(member) if not _is_tied(member, other, placed)]:
            yield from left_out(member, JOINTS, APART.format(kind=apart[0].kind))


def _straight_ends(sets: Sequence[BarSet]) -> Floats:
    """(n, 7): the tip, the way out and the diameter of each end that is no hook."""
    found = [np.zeros((0, 7))]
    for each in sets:
        whole, reach = each.line.polyline(SAG), STRAIGHT_END * each.diameter
        for line in (whole, whole[::-1]):
            along = np.r_[0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()]
            back = np.array([np.interp(reach, along, column) for column in line.T])
            if unit(line[0] - back) @ unit(line[0] - line[1]) > PARALLEL:
                tips, backs = each.copies.of(np.array([line[0], back])).swapaxes(0, 1)
                found.append(np.column_stack([tips, unit(tips - backs), np.full(len(tips), each.diameter)]))
    return np.vstack(found)


def _breaks(member: ConcreteMember, sets: Sequence[BarSet], pieces: Pieces) -> Floats:
    """(n, 3): where two ends face each other within it, and no third bar splices them."""
    ends = _straight_ends(sets)
    tips, ways, sizes = ends[:, :3], ends[:, 3:6], ends[:, 6]
    a, b = KDTree(tips).query_pairs(STRAIGHT_END * sizes.max(initial=0), output_type="ndarray").T
    apart, size = tips[b] - tips[a], np.minimum(sizes[a], sizes[b])
    gaps = np.einsum("ni,ni->n", apart, ways[a])
    is_break = np.einsum("ni,ni->n", ways[a], ways[b]) < -PARALLEL
    is_break &= np.linalg.norm(np.cross(apart, ways[a]), axis=1) <= (LAP_GAP + 1) * size
    is_break &= (gaps > -LEAST_LAP * size) & (gaps < STRAIGHT_END * size)
    a, first = np.unique(a[is_break], return_index=True)
    points, size = tips[a] + apart[is_break][first] / 2, size[is_break][first]
    if not len(points):
        return points
    pieces = pieces.at(~pieces.is_link)
    is_open = [not _is_spliced(*each, pieces) for each in zip(points, ways[a], size, strict=True)]
    return np.asarray(points[is_open & (Interior(member.solid).depths(points, PROBE) > 0)])


def _is_spliced(point: Floats, way: Floats, diameter: float, pieces: Pieces) -> bool:
    """By a bar that runs on beside it for the least lap each way."""
    reach, lap = (LAP_GAP + 1) * diameter, LEAST_LAP * diameter
    near = pieces.within(point + np.array([[-reach], [reach]]))
    along = np.einsum("ni,ni->n", point - near.starts, near.directions)
    is_beside = np.linalg.norm(np.cross(point - near.starts, near.directions), axis=1) <= reach
    runs_on = np.minimum(near.behind + along, near.ahead - along) >= lap
    return bool((is_beside & runs_on & (np.abs(near.directions @ way) > PARALLEL)).any())


def _is_tied(member: ConcreteMember, other: ConcreteMember, placed: Placed) -> bool:
    """Whether any one bar lies in both."""
    low, high = np.sort(np.stack([member.solid.bounds, other.solid.bounds]), axis=0)[[1, 0], [0, 1]]
    joint = np.array([low - 4 * PROBE, high + 4 * PROBE])
    pieces = placed.near(member, 4 * PROBE).within(joint)
    counts = np.ceil(pieces.lengths / PROBE).astype(int)
    rows = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(rows)) - (counts.cumsum() - counts)[rows] + 0.5) / counts[rows]
    points = pieces.starts[rows] + shares[:, None] * (pieces.ends - pieces.starts)[rows]
    is_near = ((points >= joint[0]) & (points <= joint[1])).all(axis=1)
    points, bars = points[is_near], pieces.bars[rows[is_near]]
    if not len(points):
        return False
    own, theirs = (bars[Interior(each.solid).depths(points, SAG) > 0] for each in (member, other))
    return bool(np.isin(own, theirs).any())
