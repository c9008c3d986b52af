"""Where a bar is cut for each of its places, which near its ends and joints is not at the place."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.geometry.interior import Interior
from ifcbridge.model.concrete import ConcreteBar, ConcreteMember, ConcretePlate
from ifcbridge.sections.section import Section

FREE_END = 0.3  # m: room for the cover and a bend, and the least that an end rests on
HALF_BEARING = 0.15  # m: from the centre of a support to the face that anchorage counts from, 9.2.1.4(3)
JOINED_END = 0.01  # m
SQUARE = 0.9  # the cosine within which a wall stands across a beam
LEAST_AT_FACE = 0.65  # of the moment at the centre of the support: 5.3.2.2(3)
N, VY, VZ, T, MY, MZ = range(6)


@dataclass(frozen=True, eq=False)
class Cuts:
    rows: Ints  # (n,): the bar's places that have a section
    sections: tuple[Section, ...]
    stations: Floats  # (n,): of the cuts
    to_face: Floats  # (n,): along the bar to the face of the support that a place is within; else 0
    sizes: Floats  # (n, 2): the depth, with a slab, and the width: those that My and Mz bend
    anchored: tuple[bool, bool]  # the ends whose bars go on into something that is not modelled as concrete

    def at(self, rows: Ints) -> "Cuts":
        own = {name: getattr(self, name)[rows] for name in ("rows", "stations", "to_face", "sizes")}
        return replace(self, sections=tuple(self.sections[row] for row in rows), **own)

    def bending(self, values: Floats) -> Floats:
        """N, My and Mz from all (places, sets, 6) forces of the bar; within a support, those at its face."""
        own = values[self.rows].astype(float)
        moments = own[..., MY]
        at_face = moments + own[..., VZ] * self.to_face[:, None]
        share = np.divide(at_face, moments, out=np.ones(moments.shape), where=moments != 0)
        return np.stack([own[..., N], moments * share.clip(LEAST_AT_FACE, 1), own[..., MZ]], axis=2)


def cuts_of(design: ConcreteBasis, bar: ConcreteBar) -> Cuts:
    rows, length = np.flatnonzero(bar.sections >= 0), float(bar.stations[-1])
    sections = tuple(design.basis.model.sections[index] for index in bar.sections[rows])
    _, first, which = np.unique(bar.sections[rows], return_index=True, return_inverse=True)
    left, bottom, right, top = np.array([sections[row].outline.bounds for row in first])[which].T
    if slab := bar.slab:
        top = np.where(slab.acts[rows], np.maximum(top, (slab.level + slab.thickness / 2)[rows]), top)
    sizes = np.column_stack([top - bottom, right - left])
    to_face = _to_faces(design, bar, rows, sizes[:, 0]) if bar.kind == "beam" else np.zeros(len(rows))
    (start, is_first), (end, is_last) = (_end(design, bar, side, sizes[side, 0]) for side in (0, -1))
    stations = (bar.stations[rows] + to_face).clip(min(start, length / 2), max(length - end, length / 2))
    return Cuts(rows, sections, stations, to_face, sizes, (is_first, is_last))


def _end(design: ConcreteBasis, bar: ConcreteBar, side: int, depth: float) -> tuple[float, bool]:
    """How far inside it the first cut is, and whether its bars count as anchored."""
    tip, outward = bar.points[side], bar.axes[side, 0] * (1 if side else -1)
    if not bar.hinged[side]:
        beyond = tip + HALF_BEARING * outward
        if any(_is_near(other, beyond, 0.0) for other in design.joined(bar)):
            return JOINED_END, False
        if _is_fixed(design, bar, tip, depth):
            return FREE_END, True
    inside = bar.stations[-1] - bar.carried_at if side else bar.carried_at
    # What overhangs a support by less than half its depth is no beam, and only anchors the tie.
    near = inside[(inside >= 0) & (inside <= depth / 2)]
    return max(FREE_END, near.min() + HALF_BEARING if len(near) else 0.0), False


def _is_near(member: ConcreteMember, point: Floats, reach: float) -> bool:
    low, high = member.solid.bounds
    if not ((point > low - reach) & (point < high + reach)).all():
        return False
    return bool(Interior(member.solid).depths(point[None], reach + JOINED_END)[0] > -reach)


def _is_fixed(design: ConcreteBasis, bar: ConcreteBar, tip: Floats, depth: float) -> bool:
    """To the ground or to another material. A column may also end within a joint."""
    model, stands = design.basis.model, bar.kind != "beam"
    supports = (model.supports[index] for index in bar.supports)
    points = [model.nodes[each.nodes[each.holds[:, 3:].all(axis=1) | stands]] for each in supports]
    points += [at for _, at in bar.carries]
    if any((np.linalg.norm(each - tip, axis=1) <= depth).any() for each in points):
        return True
    return stands and any(_is_near(other, tip, depth / 2) for other in design.joined(bar))


def _to_faces(design: ConcreteBasis, bar: ConcreteBar, rows: Ints, depths: Floats) -> Floats:
    stations, length, found = bar.stations[rows], bar.stations[-1], np.zeros(len(rows))
    for centre in bar.carried_at[(bar.carried_at >= 0) & (bar.carried_at <= length)]:
        at = int(np.abs(stations - centre).argmin())
        half = min(_half_widths(design, bar, int(rows[at]), depths[at]), default=0.0)
        # Of two places at the centre, the end of a beam looks back and the start of the next looks on.
        ways = np.where(
            np.abs(stations - centre) < 1e-3, np.where(rows % 3, -1, 1), np.sign(stations - centre)
        )
        faces = centre + ways * half
        is_within = (np.abs(stations - centre) < half) & (faces > 0) & (faces < length)
        found = np.where(is_within, faces - stations, found)
    return found


def _half_widths(design: ConcreteBasis, bar: ConcreteBar, place: int, depth: float) -> Iterator[float]:
    """Along a beam, of the columns and walls that are cast with it there."""
    point, along = bar.points[place], bar.axes[place, 0]
    for other in design.joined(bar):
        near = int(np.linalg.norm(other.points - point, axis=1).argmin())
        arm = other.points[near] - point
        if isinstance(other, ConcreteBar) and other.kind in ("column", "pile") and other.sections[near] >= 0:
            outline = design.basis.model.sections[other.sections[near]].outline
            left, bottom, right, top = outline.bounds
            way = np.abs(other.axes[near, 1:] @ along)
            # The side of a rectangle of its area, through its centre.
            widths = np.array([right - left, top - bottom])
            width = (widths / np.maximum(way, 1e-9)).min() * np.sqrt(outline.convex_hull.area / widths.prod())
        elif isinstance(other, ConcretePlate) and abs(other.axes[near, 2] @ along) > SQUARE:
            width = other.thickness[near]
        else:
            continue
        if (half := width / 2 - abs(arm @ along)) > 0:
            yield min(float(half), depth)
