"""All families of checks, and what none of them covers."""

from collections.abc import Callable, Iterable, Iterator

from ifcbridge.design.basis import Basis
from ifcbridge.design.buckling.family import buckling_findings
from ifcbridge.design.composite.checks import composite_findings
from ifcbridge.design.fatigue import fatigue_findings
from ifcbridge.design.findings import Check, Finding, not_checked
from ifcbridge.design.service import service_findings
from ifcbridge.design.steel.family import steel_findings
from ifcbridge.design.steel.rigid_joints import with_rigid_joints
from ifcbridge.design.steel.toughness import toughness_findings
from ifcbridge.model.analytical import Member

FAMILIES: tuple[Callable[[Basis], Iterable[Finding]], ...] = (
    steel_findings,
    buckling_findings,
    composite_findings,
    fatigue_findings,
    service_findings,
    toughness_findings,
)
_RESISTANCE = "Resistance"
_JOINTS = Check("Joints", "EN 1993-1-8")
_STANDARDS = {
    "concrete": "EN 1992-2",
    "steel": "EN 1993-2",
    "timber": "EN 1995-2",
    "masonry": "EN 1996-1-1",
    "aluminium": "EN 1999-1-1",
}


def findings_of(basis: Basis, of_concrete: Iterable[Finding] = ()) -> list[Finding]:
    found = [*(finding for family in FAMILIES for finding in family(basis)), *of_concrete]
    return [*with_rigid_joints(basis, found), *_left_over(basis, found)]


def _left_over(basis: Basis, found: list[Finding]) -> Iterator[Finding]:
    """No member goes without a word on its strength."""
    covered = {finding.member for finding in found if finding.check.limit_state == "ultimate"}
    for index, member in enumerate(basis.model.members):
        if member.material.family not in ("steel", "concrete") or index not in covered:
            check = Check(_RESISTANCE, _STANDARDS.get(member.material.family, ""))
            yield not_checked(index, check, _why_not(basis, member))
    for bar in basis.bars:
        if bar.is_jointed:
            yield not_checked(
                bar.member, _JOINTS, "Welds, bolts and pins are not checked: the model does not hold them."
            )


def _why_not(basis: Basis, member: Member) -> str:
    family = member.material.family
    if family == "concrete" and not member.material.strength:
        return "Its concrete has no strength. Give its grade, or strength_MPa under materials."
    if family not in ("steel", "concrete"):
        return f"It is analysed, but no clause here covers {'its material' if family == 'other' else family}."
    if member.form == "block" and family == "steel":
        return "It is a gusset or another solid that is analysed as rigid, so its stresses are not known."
    if "uls" not in basis.study.envelopes:
        return "There is no ultimate combination to check it for."
    if family == "concrete":
        return "Its reinforcement is not designed or checked. See the self-audit and the notices."
    return "No clause here covers its form, or nothing loads it."
