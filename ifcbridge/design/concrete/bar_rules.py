"""The checks of beams, columns and piles that rest on their links and on how their steel is arranged."""

from collections.abc import Iterator

from ifcbridge.design.concrete.arrangement import LEAST, arrangement_findings
from ifcbridge.design.concrete.arrangement_limits import steel_limits
from ifcbridge.design.concrete.basis import ConcreteBasis, left_out
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.prestress.choice import why_left_out
from ifcbridge.design.concrete.shear import trusses_of
from ifcbridge.design.concrete.shear_checks import shear_findings, unchecked
from ifcbridge.design.concrete.shear_sections import KINDS, shear_sections
from ifcbridge.design.concrete.twins import shared_findings
from ifcbridge.design.findings import Check, Finding
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.model.reinforcement import Reinforcement

NO_BARS = "It has no bars. Model them, or let the run design its steel."


def rule_findings(design: ConcreteBasis, reinforcement: Reinforcement, placed: Placed) -> Iterator[Finding]:
    hosts, known = {each.host for each in placed.sets}, []
    for bar in (bar for bar in design.bars if bar.kind in KINDS):
        if reason := why_left_out(design, bar, reinforcement) or NO_BARS * hosts.isdisjoint(bar.elements):
            yield from unchecked(bar, reason)
            yield from left_out(bar, Check(LEAST, "EN 1992-1-1 9", "detailing"), reason)
        else:
            known.append(bar)

    def of_bar(bar: ConcreteBar) -> Iterator[Finding]:
        sections = shear_sections(design, bar, reinforcement, placed)
        trusses = trusses_of(sections)
        yield from shear_findings(sections, trusses)
        yield from arrangement_findings(steel_limits(sections, trusses))

    yield from shared_findings(design, placed, known, of_bar)
