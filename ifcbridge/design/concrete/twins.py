"""Bars that stand alone, alike and with like steel, as the panels of a wall do: one is checked for all."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.prestress.once import once
from ifcbridge.design.findings import Finding
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.concrete import ConcreteBar, ConcreteMember
from ifcbridge.units import MM

SAME_PLACE = 0.1 * MM
SAME_FORCES = 1e-4  # of the greatest
_MIX = np.sqrt([2, 3, 5, 7, 11, 13])  # no two different sets of forces are likely to give one sum


def shared_findings(
    design: ConcreteBasis,
    placed: Placed,
    members: Iterable[ConcreteMember],
    findings_of: Callable[..., Iterable[Finding]],
) -> Iterator[Finding]:
    """What `findings_of` gives for each member, which is asked only of the first of twins."""
    firsts, known = _firsts(placed, design), dict[ConcreteBar, tuple[ConcreteBar, list[Finding]]]()
    for member in members:
        if not isinstance(member, ConcreteBar) or member not in firsts:
            yield from findings_of(member)
            continue
        if firsts[member] not in known:
            known[firsts[member]] = member, list(findings_of(member))
        first, found = known[firsts[member]]
        yield from (_moved(each, first, member) for each in found)


@once
def _firsts(placed: Placed, design: ConcreteBasis) -> dict[ConcreteBar, ConcreteBar]:
    pieces, numbers = placed.pieces, {each: index for index, each in enumerate(placed.sets)}
    edges = np.searchsorted(pieces.sets, np.arange(len(placed.sets) + 1))
    seen: dict[object, list[tuple[ConcreteBar, Floats]]] = defaultdict(list)
    found = {}
    for bar in design.bars:
        # A beam may have strands, and what is joined to a member lends it bars and cover.
        if bar.kind == "beam" or bar.joined or np.ptp(bar.members) or not (sets := placed.of(bar)):
            continue
        rows = np.concatenate([np.arange(edges[numbers[each]], edges[numbers[each] + 1]) for each in sets])
        corners = _local(bar, bar.solid.vertices)
        points = np.concatenate([bar.points, pieces.starts[rows], pieces.ends[rows]])
        sizes = [corners[np.lexsort(corners.round(3).T)], _local(bar, points), bar.buckling_lengths]
        sizes += [bar.axes @ bar.axes[0].T, bar.axes[0, :, 2], bar.carried_at, pieces.ramps[rows]]
        shape = np.concatenate([each.ravel() for each in sizes])
        steel = tuple((each.diameter, each.steel, each.is_link, each.purpose) for each in sets)
        ends = bar.hinged, len(bar.supports), len(bar.bearings), len(bar.carries)
        like = seen[bar.kind, bar.concrete, bar.durability, ends, len(bar.points), len(shape), steel]
        alike = (other for other, its in like if np.abs(its - shape).max() < SAME_PLACE)
        found[bar] = next((other for other in alike if _has_forces_of(bar, other)), bar)
        if found[bar] is bar:
            like.append((bar, shape))
    return found


def _local(bar: ConcreteBar, points: Floats) -> Floats:
    return (points - bar.points[0]) @ bar.axes[0].T


def _has_forces_of(bar: ConcreteBar, other: ConcreteBar) -> bool:
    """In any order of the sets."""
    for name, forces in bar.forces.items():
        own, theirs = (np.sort(each.values @ _MIX, axis=1) for each in (forces, other.forces[name]))
        if np.abs(own - theirs).max() > SAME_FORCES * np.abs(own).max():
            return False
    return True


def _moved(finding: Finding, first: ConcreteBar, bar: ConcreteBar) -> Finding:
    if bar is first:
        return finding
    point = None if finding.point is None else bar.points[0] + _local(first, finding.point) @ bar.axes[0]
    finding = replace(finding, member=int(bar.members[0]), point=point)
    if not finding.loading:
        return finding
    situation, group, at, which = finding.loading
    own, theirs = bar.forces[situation], first.forces[situation]
    row = int((theirs.rows == at).argmax())
    which = int(np.abs(own.values[row] - theirs.values[row, which]).sum(axis=1).argmin())
    name = own.names[own.combinations[row, which]]
    return replace(finding, combination=name, loading=(situation, group, int(own.rows[row]), which))
