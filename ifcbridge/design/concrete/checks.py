"""All families of checks of concrete, on the steel as it is placed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from math import inf

from ifcbridge.design.concrete.bar_rules import rule_findings
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.bending_checks import bending_findings
from ifcbridge.design.concrete.continuity import continuity_findings
from ifcbridge.design.concrete.cover import cover_findings
from ifcbridge.design.concrete.fatigue import fatigue_findings
from ifcbridge.design.concrete.foundations.checks import foundation_findings
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.plates.checks import plate_findings
from ifcbridge.design.concrete.prestress.checks import prestress_findings
from ifcbridge.design.concrete.punching import punching_findings
from ifcbridge.design.findings import Check, Finding
from ifcbridge.model.reinforcement import Reinforcement

CANNOT = Check("Section cannot be reinforced", "EN 1992-1-1")
FAMILIES: tuple[Callable[[ConcreteBasis, Reinforcement, Placed], Iterable[Finding]], ...] = (
    bending_findings,
    rule_findings,
    plate_findings,
    cover_findings,
    continuity_findings,
    fatigue_findings,
    prestress_findings,
    foundation_findings,
    punching_findings,
)


def concrete_findings(design: ConcreteBasis, reinforcement: Reinforcement) -> list[Finding]:
    placed = Placed(design, reinforcement.bars)
    found = [finding for family in FAMILIES for finding in family(design, reinforcement, placed)]
    return [*found, *_shortfalls(design, reinforcement, found)]


def _shortfalls(design: ConcreteBasis, steel: Reinforcement, found: Sequence[Finding]) -> Iterator[Finding]:
    """A detailer says why it fell short, but the checks say whether it did, unless it placed nothing."""
    members, hosts = design.basis.model.members, {each.host for each in steel.bars}
    worst: dict[str, Finding] = {}
    for finding in sorted(found, key=_severity):
        worst[members[finding.member].element] = finding
    for index, member in enumerate(members):
        if reason := steel.shortfalls.get(member.element):
            most = worst.get(member.element)
            if most and (most.utilisation or 0) > 1:
                yield replace(most, check=CANNOT, reason=f"{most.check.title} governs. {reason}")
            elif member.element not in hosts and member.material.family == "concrete":
                yield Finding(index, CANNOT, inf, reason=reason)


def _severity(finding: Finding) -> tuple[bool, float]:
    """A lack of strength says more than a rule of arrangement, whose ratio may be any size."""
    size = finding.utilisation or 0
    return size > 1 and finding.check.limit_state != "detailing", size
