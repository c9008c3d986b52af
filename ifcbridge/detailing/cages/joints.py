"""What a member meets at each end."""

from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.choice import strands_of
from ifcbridge.detailing.types import SAME_JOINT, Marks, Posed
from ifcbridge.geometry.arrays import Flags, Floats, interpolated
from ifcbridge.geometry.boolean import body_of
from ifcbridge.geometry.interior import Interior
from ifcbridge.model.concrete import ConcreteBar, ConcreteMember
from ifcbridge.model.reinforcement import Reinforcement
from ifcbridge.units import MM

PROBES = np.arange(0.06, 2.6, 0.1)  # m beyond an end: past a filled seam, up to the longest anchorage
FOUNDATIONS = "footing", "cap", "pile"


@dataclass(frozen=True, eq=False)
class End:
    point: Floats  # on the axis, at the face
    depth: float  # of the joined concrete in line with it; 0 at a free end, a hinge or a bearing
    cover: float  # the greater of the two members'
    has_starters: bool  # a column's foot, which is cast after its foundation
    is_carried: bool  # a beam rests on something here, or hangs from it
    is_seated: bool  # on joined concrete, which its bars may bend down into


@dataclass(frozen=True, eq=False)
class Room:
    """The concrete that bars must stay in: that of a family's first member, and of others as posed."""

    interiors: tuple[Interior, ...]
    others: tuple[Posed, ...] = ()

    def reaches(self, starts: Floats, ways: Floats, depth: float, limit: float) -> Floats:
        found = self.interiors[0].reaches(starts, ways, depth, limit)
        for interior, posed in zip(self.interiors[1:], self.others, strict=True):
            found = np.minimum(found, interior.reaches(posed.there(starts), ways @ posed.turn, depth, limit))
        return found


class Joints:
    def __init__(self, design: ConcreteBasis) -> None:
        self._design = design
        self._bodies: dict[ConcreteMember, Manifold] = {}
        self._ends: dict[ConcreteBar, tuple[End, End]] = {}

    def ends(self, bar: ConcreteBar) -> tuple[End, End]:
        if bar not in self._ends:
            self._ends[bar] = self._end(bar, 0), self._end(bar, -1)
        return self._ends[bar]

    def marks(self, bar: ConcreteBar, reinforcement: Reinforcement) -> Marks:
        """What members must share, besides their shape, to share a cage."""
        found: dict[str, list[Floats]] = {}
        for end, is_hinged in zip(self.ends(bar), bar.hinged, strict=True):
            name = (
                f"{end.depth:.1f} {end.cover} {end.has_starters} {end.is_carried} {end.is_seated} {is_hinged}"
            )
            found.setdefault(name, []).append(end.point)
        carriers = bar.carried_at[(bar.carried_at > 0.1) & (bar.carried_at < bar.stations[-1] - 0.1)]
        if bar.kind == "beam" and len(carriers):
            found["carried"] = list(interpolated(carriers, bar.stations, bar.points))
        marks = {name: (np.array(points), SAME_JOINT) for name, points in found.items()}
        if strands := strands_of(self._design, bar, reinforcement):
            corners = [each.copies.of(each.line.corners).reshape(-1, 3) for each in strands]
            marks["strands"] = np.concatenate(corners), 5 * MM
        return marks

    def _end(self, bar: ConcreteBar, side: int) -> End:
        outward, size = bar.axes[side, 0] * (1 if side else -1), np.sqrt(bar.solid.volume / bar.stations[-1])
        local = (bar.solid.vertices - bar.points[side]) @ np.array([outward, bar.axes[side, 2]]).T
        steps = np.arange(-3 * size, 3 * size, 10 * MM)
        is_own = self._holds(bar, bar.points[side] + steps[:, None] * outward)
        # The centroid of a box is in its void.
        beyond = steps[is_own].max() if is_own.any() else local[local[:, 0] < 3 * size, 0].max()
        point = bar.points[side] + beyond * outward
        near = local[local[:, 0] > beyond - size]
        soffit = near[:, 1].min() if len(near) else -size
        under = point - 0.2 * outward + (soffit - 0.15) * bar.axes[side, 2]
        probes = np.vstack([point + PROBES[:, None] * outward, under])
        joined = [] if bar.hinged[side] else self._design.joined(bar)
        inside = np.array([self._holds(other, probes) for other in joined], bool).reshape(-1, len(probes))
        met = [other for other, own in zip(joined, inside, strict=True) if own[0]]
        inward = bar.stations[-1] - bar.carried_at if side else bar.carried_at
        is_beam = bar.kind == "beam"
        return End(
            point,
            0.1 * int(np.r_[inside[:, :-1].any(axis=0), False].argmin()),
            max(each.durability.cover for each in (bar, *met)),
            bar.kind == "column" and outward[2] < 0 and any(each.kind in FOUNDATIONS for each in met),
            is_beam and bool(bar.hinged[side] or (np.abs(inward) < max(size, 1.0)).any()),
            is_beam and bool(inside[:, -1].any()),
        )

    def _holds(self, member: ConcreteMember, points: Floats) -> Flags:
        low, high = member.solid.bounds
        found = ((points >= low) & (points <= high)).all(axis=1)
        if found.any():
            if member not in self._bodies:
                self._bodies[member] = body_of(member.solid)
            found[found] = np.array(
                self._bodies[member].winding_number(np.ascontiguousarray(points[found])), bool
            )
        return np.asarray(found)
