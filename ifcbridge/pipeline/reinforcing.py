"""From the forces in the concrete to its steel, and the findings on that steel."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ifcbridge.design.basis import Basis
from ifcbridge.design.concrete.checks import CANNOT, concrete_findings
from ifcbridge.design.concrete.members import designed_members
from ifcbridge.design.concrete.prestress.summary import pretensioned_types
from ifcbridge.design.findings import Finding
from ifcbridge.design.verdicts import governing
from ifcbridge.detailing.reinforce import reinforce
from ifcbridge.model.envelopes import Term
from ifcbridge.model.prestress import PretensionedType
from ifcbridge.model.reinforcement import Reinforcement
from ifcbridge.pipeline.actions import Loaded
from ifcbridge.pipeline.concrete import ConcreteForces
from ifcbridge.pipeline.progress import Progress


@dataclass(frozen=True, eq=False)
class Designed:
    reinforcement: Reinforcement
    findings: tuple[Finding, ...] = ()  # those that govern
    terms: Mapping[Finding, tuple[Term, ...]] = field(default_factory=dict)
    families: Mapping[int | None, str] = field(default_factory=dict)  # by analytical member
    prestress: tuple[PretensionedType, ...] = ()


def designed(basis: Basis, analysis: Loaded, progress: Progress) -> Designed:
    given, members = basis.study.reinforcement, basis.model.members
    if not designed_members(basis.model):
        return Designed(given)
    progress("Reinforcing the concrete")
    forces = ConcreteForces(basis, analysis)
    design = forces.basis()
    steel = reinforce(design, given)
    progress("Checking the concrete")
    found = concrete_findings(design, steel)
    findings = governing(basis, found)
    # A member of which another part of its element governs every check must not be taken for unchecked.
    heard = {each.member for each in findings if each.check.limit_state == "ultimate"}
    others = (each for each in found if each.check.limit_state == "ultimate" and each.member not in heard)
    findings += {each.member: each for each in others}.values()
    short = {members[finding.member].element for finding in findings if finding.check == CANNOT}
    return Designed(
        replace(steel, shortfalls={guid: why for guid, why in steel.shortfalls.items() if guid in short}),
        tuple(findings),
        forces.terms(findings),
        {index: f"concrete {each.kind}" for each in design.members for index in each.members.tolist()},
        pretensioned_types(design, steel),
    )
