"""What the global buckling analysis says of each bar, and of the whole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ifcbridge.design.basis import CASTING, Basis
from ifcbridge.design.buckling.gradients import along_line, lines_of
from ifcbridge.design.buckling.resistance import N
from ifcbridge.design.findings import Check, Finding, not_checked
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.stability import Buckling, BucklingMode, Stability
from ifcbridge.model.steelwork import SteelBar, places_of
from ifcbridge.model.verdicts import Step, Working
from ifcbridge.project.actions.stability import StabilityValues
from ifcbridge.project.national import national_values

STABILITY = Check("Global stability", "EN 1993-1-1 5.2.1")
TAKES_PART = 0.3  # of the movement of the bar that drives a mode
HIGHEST_SOUGHT = 1000.0  # the analysis reports no mode above this
WELL_LOADED = 0.5  # of its greatest compression: a line that has less in a pattern is only carried along
NEAR_GREATEST = 0.8  # of the greatest compression in any pattern
LONGEST_SWAY = 2.5  # times a line's length: the buckling length of a sway column with a pin


@dataclass(frozen=True)
class Part:
    """That of a bar in the global modes."""

    alpha_cr: float
    has_imperfection: bool  # the second-order forces include one in the shape of its mode
    share: float = 1.0  # the compression that α_cr multiplies, over the greatest ultimate one


def parts_of(basis: Basis) -> dict[int, Part]:
    """By member: arches, and the bars that drive a mode or move with one of their family that does."""
    stability = basis.study.stability
    if stability is None or not stability.buckling:
        return {}
    limit = national_values(basis.project, StabilityValues).first_order_limit
    modes = [(mode, each) for each in stability.buckling for mode in each.modes]
    modes.sort(key=lambda pair: pair[0].factor)
    bars, parts = {bar.member: bar for bar in basis.bars}, dict[int, Part]()
    lines = {line[0].line: line for line in lines_of(basis.bars)}

    @cache
    def share(pattern: Buckling, line: int) -> float:
        return _share(basis, pattern, lines[line])

    for mode, pattern in modes:
        imperfect = stability.second_order and (
            mode.factor < min(stability.imperfect_below, limit) or mode is modes[0][0]
        )
        if leader := bars.get(mode.member):
            leading = max(share(pattern, leader.line), _least_share(basis, mode, lines[leader.line]))
            for member in set(_moving(basis, leader, mode)) - set(parts):
                own = share(pattern, bars[member].line)
                parts[member] = Part(mode.factor, imperfect, min(own if own > WELL_LOADED else 1, leading))
    # An arch that is in none of the modes found buckles above them all.
    for bar in basis.bars:
        if bar.family == "arch" and bar.member not in parts:
            pattern = max(stability.buckling, key=lambda each: share(each, bar.line))
            bound = pattern.modes[-1].factor if pattern.modes else HIGHEST_SOUGHT
            parts[bar.member] = Part(bound, False, share(pattern, bar.line))
    return parts


def _share(basis: Basis, pattern: Buckling, line: Sequence[SteelBar]) -> float:
    """1 where the pattern does not compress the line, whose mode then comes of moments."""
    if pattern.compression is None or "uls" not in basis.force_sets:
        return 1.0
    own = pattern.compression[places_of(line) // 3].max()
    greatest = _greatest_compression(basis, line)
    return float(own / greatest) if 0 < own < greatest else 1.0


def _least_share(basis: Basis, mode: BucklingMode, line: Sequence[SteelBar]) -> float:
    """A mode that comes of moments has only a trace of compression, which is not the line's N_cr."""
    if "uls" not in basis.force_sets:
        return 1.0
    sections = [stretch.section for bar in line for stretch in basis.stretches(bar)]
    inertia = min(((s.i_y + s.i_z) / 2 - np.hypot((s.i_y - s.i_z) / 2, s.i_yz) for s in sections), default=0)
    length = LONGEST_SWAY * np.ptp(np.concatenate([bar.line_stations for bar in line]))
    weakest = np.pi**2 * line[0].material.modulus * inertia / length**2
    reached = mode.factor * _greatest_compression(basis, line)
    return float(weakest / reached) if weakest < reached else 1.0


def _greatest_compression(basis: Basis, line: Sequence[SteelBar]) -> float:
    return float(along_line(line, lambda bar: -basis.forces("uls", bar).total[1::3, :, N]).max())


def covers_sway(basis: Basis, situation: str) -> bool:
    """Whether its forces have the moments of sway, or 5.2.1(3) lets them be left out."""
    stability = basis.study.stability
    if stability is None or stability.unstable or not stability.buckling or situation == CASTING:
        return False
    lowest = min((each.modes[0].factor for each in stability.buckling if each.modes), default=HIGHEST_SOUGHT)
    limit = national_values(basis.project, StabilityValues).first_order_limit
    return lowest >= limit or bool(basis.force_sets[situation].second_order.any())


def proven_force(basis: Basis, bar: SteelBar, situation: str) -> Floats:
    """By place: a compression under which the analysis shows that the bar does not sway; or 0.

    Second-order forces already hold the sway of the modes below the limit, with their imperfections
    (5.2.2(7)b), so only those above it are left for the bar's own check.
    """
    stability = basis.study.stability
    if stability is None or situation == CASTING:
        return np.zeros(len(bar.places))
    if not basis.force_sets[situation].second_order.any():
        return steady_force(stability, bar.places)
    limit = national_values(basis.project, StabilityValues).first_order_limit
    return steady_force(stability, bar.places, min(stability.imperfect_below, limit))


def steady_force(stability: Stability | None, places: Ints, covered: float = 0.0) -> Floats:
    """By place: its compression in the lowest mode, or 0. Modes below the `covered` factor do not count."""
    patterns = stability.buckling if stability and not stability.unstable else ()
    known = [(each, each.compression) for each in patterns if each.compression is not None]
    if not known:
        return np.zeros(len(places))
    pushes = np.array([compression[places // 3] for _, compression in known])
    factors = np.array([each.modes[0].factor if each.modes else HIGHEST_SOUGHT for each, _ in known])
    counts = pushes >= NEAR_GREATEST * pushes.max(axis=0)
    proven = np.where(counts, factors[:, None] * pushes, np.inf).min(axis=0)
    return np.maximum(proven, covered * pushes[factors.argmin()]) if covered else np.asarray(proven)


def _moving(basis: Basis, leader: SteelBar, mode: BucklingMode) -> list[int]:
    movements = np.linalg.norm(mode.shape[:, :3], axis=1)
    kin = [bar for bar in basis.bars if bar.family == leader.family]
    moved = {bar.member: movements[basis.model.members[bar.member].nodes].max() for bar in kin}
    lines = {bar.line for bar in kin if moved[bar.member] >= TAKES_PART * moved[leader.member]}
    return [bar.member for bar in kin if bar.line in lines]


def stability_findings(basis: Basis) -> Iterator[Finding]:
    """For the member that drives the lowest mode. Only steel passes, as concrete is taken uncracked."""
    stability = basis.study.stability
    found = [(each.modes[0], each.title) for each in stability.buckling if each.modes] if stability else []
    if stability is None or not found:
        return
    mode, title = min(found, key=lambda pair: pair[0].factor)
    member = basis.model.members[mode.member]
    limit = national_values(basis.project, StabilityValues).first_order_limit
    if mode.factor > 1 and member.material.family != "steel":
        return
    if mode.factor > 1 and (stability.unstable or (mode.factor < limit and not stability.second_order)):
        yield not_checked(mode.member, STABILITY, stability.conclusion)
        return
    steps = (
        Step("α_cr", mode.factor, note=mode.description),
        Step("α_cr,first", limit, note="below this the ultimate forces are second order"),
    )
    yield Finding(
        mode.member,
        STABILITY,
        float(np.nextafter(1 / mode.factor, np.inf)),
        lambda: Working("1 / α_cr < 1", steps, 1.0, mode.factor),
        reason=stability.conclusion,
        combination=title,
        point=basis.model.nodes[member.nodes[np.linalg.norm(mode.shape[member.nodes, :3], axis=1).argmax()]],
    )
