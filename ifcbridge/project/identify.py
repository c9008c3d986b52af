"""Says what each element is and what it is made of, before its shape is idealised."""

from dataclasses import dataclass

from ifcbridge.model.bridge import Bridge, Element, Identity, Kind, Role
from ifcbridge.model.records import Assumption, Notice
from ifcbridge.project.bearings import holds_of, is_elastomeric
from ifcbridge.project.clues import ClueReader, Clues, looks_composite
from ifcbridge.project.findings import Findings
from ifcbridge.project.kinds import KindReader, Reading, may_be_bearing
from ifcbridge.project.mappings import Mappings, mappings_of
from ifcbridge.project.materials import Materials
from ifcbridge.project.rules import Ruling, chosen_elements, rulings
from ifcbridge.project.settings import Project


@dataclass(frozen=True)
class _Draft:
    element: Element
    ruling: Ruling
    role: Role
    kind: Kind
    reason: str
    clues: Clues
    elastomeric: bool | None


def identify(
    bridge: Bridge, project: Project
) -> tuple[dict[str, Identity], tuple[Assumption, ...], tuple[Notice, ...]]:
    """The identity of every element by GlobalId, with what was assumed and what the user must know."""
    tables, findings = mappings_of(project), Findings()
    chosen = chosen_elements(project, bridge.elements)
    ruled = rulings(project, chosen)
    kinds, reader = KindReader(tables, bridge.elements), ClueReader(tables)
    drafts = [_draft(e, ruled.get(e.guid, Ruling()), kinds.read(e), reader, tables) for e in bridge.elements]
    materials = Materials(project, tables, reader, [draft.clues for draft in drafts])
    bearings = {draft.element.guid for draft in drafts if draft.role == "bearing"}
    for index, guids in chosen.items():
        rule = project.members[index]
        if rule.material:
            materials.learn(rule.material, index)
        if rule.holds is not None and not guids & bearings:
            raise project.document.error(
                ("members", index, "holds"),
                'is for bearings, and the rule chooses none. Add role = "bearing", or use supports.',
            )
    identities = {draft.element.guid: _identity(draft, materials, tables, findings) for draft in drafts}
    materials.account_for_unused(findings)
    return identities, findings.assumptions, findings.notices


def _draft(
    element: Element, ruling: Ruling, reading: Reading, reader: ClueReader, tables: Mappings
) -> _Draft:
    clues = reader.of_element(element, reading.kind)
    by_material = tables.families[clues.family].kind if clues.family else ""
    if (
        by_material
        and by_material in reading.may_be
        and (by_material != "bearing" or may_be_bearing(element))
    ):
        reading = Reading(by_material, f'it is made of "{clues.stated.name}"')
    kind, row = reading.kind, tables.kinds[reading.kind]
    role: Role = row.role
    reason = f"{row.why or kind}: {reading.evidence}" if kind else ""
    if ruling.role:
        kind, role = _kind_under(ruling.role, kind, role), ruling.role
        reason = f'the project file gives it the role "{role}"'
    elastomeric = is_elastomeric(element, tables) if role == "bearing" else False
    if clues.family is None:
        clues = reader.guess(element, kind, clues, bool(elastomeric))
    return _Draft(element, ruling, role, kind, reason, clues, elastomeric)


def _kind_under(role: Role, kind: Kind, usual_role: Role) -> Kind:
    """A kind that contradicts the project file's role is dropped."""
    if role == "bearing":
        return "bearing"
    carries = role in ("structure", "foundation")
    return "" if kind == "bearing" or (carries and usual_role != "structure") else kind


def _identity(draft: _Draft, materials: Materials, tables: Mappings, findings: Findings) -> Identity:
    element, ruling = draft.element, draft.ruling
    material = materials.of(element, draft.clues, ruling.material, findings)
    if draft.role == "structure" and draft.clues.guessed and not ruling.material and looks_composite(element):
        findings.notice(
            "Some elements hold both thin-walled and massive solids, like a steel girder with its slab. Each "
            "is given one material, so its weight and stiffness may be far out. Export the parts separately.",
            element.guid,
        )
    holds = None
    if draft.role == "bearing":
        holds = holds_of(element, tables, findings) if ruling.holds is None else ruling.holds
    return Identity(
        role=draft.role,
        kind=draft.kind,
        material=material,
        reason=draft.reason,
        stated=ruling.role is not None,
        form=ruling.form,
        ends=ruling.ends,
        holds=holds,
        elastomeric=material.family == "elastomer" if draft.elastomeric is None else draft.elastomeric,
    )
