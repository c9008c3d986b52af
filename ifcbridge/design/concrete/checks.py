"""All families of checks of concrete, on the steel as it is placed."""

from collections.abc import Callable, Iterable, Iterator

from ifcbridge.design.concrete.bar_rules import rule_findings
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.bending_checks import bending_findings
from ifcbridge.design.concrete.cover import cover_findings
from ifcbridge.design.concrete.fatigue import fatigue_findings
from ifcbridge.design.concrete.foundations.checks import foundation_findings
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.plates.checks import plate_findings
from ifcbridge.design.concrete.prestress.checks import prestress_findings
from ifcbridge.design.concrete.punching import punching_findings
from ifcbridge.design.findings import Finding
from ifcbridge.model.reinforcement import Reinforcement

FAMILIES: tuple[Callable[[ConcreteBasis, Reinforcement, Placed], Iterable[Finding]], ...] = (
    bending_findings,
    rule_findings,
    plate_findings,
    cover_findings,
    fatigue_findings,
    prestress_findings,
    foundation_findings,
    punching_findings,
)


def concrete_findings(design: ConcreteBasis, reinforcement: Reinforcement) -> Iterator[Finding]:
    placed = Placed(design, reinforcement.bars)
    for family in FAMILIES:
        yield from family(design, reinforcement, placed)
