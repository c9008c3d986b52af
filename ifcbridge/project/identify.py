"""Says what each element is and what it is made of, before its shape is idealised."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

from ifcbridge.model.bridge import Bridge, Element, Freedom, Identity, Kind, Material, Role
from ifcbridge.model.frame import Profile
from ifcbridge.model.records import Assumption, Notice
from ifcbridge.project.bearings import holds_of, is_elastomeric
from ifcbridge.project.clues import ClueReader, Clues, families_by_solid, wall_thickness
from ifcbridge.project.findings import Findings
from ifcbridge.project.given import Given, given_forms
from ifcbridge.project.kinds import KindReader, Reading, may_be_bearing
from ifcbridge.project.layers import LayerReader
from ifcbridge.project.mappings import mappings_of
from ifcbridge.project.materials import Materials
from ifcbridge.project.plate_sizes import PlateReader
from ifcbridge.project.rules import Ruling, chosen_elements, rulings
from ifcbridge.project.scope import Target, require_applicable
from ifcbridge.project.sections import Sections
from ifcbridge.project.settings import Project
from ifcbridge.units import MM

ROLE_WORDS = {
    "link": "are taken for rigid links",
    "support": "are taken for supports",
    "bearing": "are taken for bearings",
    "load": "are taken to weigh but carry nothing",
    "ignored": "are left out of the analysis",
}


@dataclass(frozen=True)
class _Part:
    """What an element is, before its material is settled."""

    kind: Kind
    role: Role
    reason: str
    holds: tuple[Freedom, ...] | None = None  # as its layer suggests
    by_layer: bool = False


@dataclass(frozen=True)
class _Draft:
    element: Element
    part: _Part
    target: Target
    ruling: Ruling  # only the keys that apply to it
    profile: Profile | None
    clues: Clues
    elastomeric: bool | None


def identify(
    bridge: Bridge, project: Project, drawn: Mapping[str, Profile] | None = None
) -> tuple[dict[str, Identity], tuple[Assumption, ...], tuple[Notice, ...]]:
    """The identity of every element by GlobalId, with what was assumed and what the user must know.

    `drawn` holds the outlines of `project.sections`, by their names there. In a frame, a point is a
    "support", a "bearing" or "ignored".
    """
    reader, chosen = _Reader(bridge, project, drawn or {}), chosen_elements(project, bridge.elements)
    ruled, findings = rulings(project, chosen, bridge.frame.rules if bridge.frame else {}), reader.findings
    drafts = [reader.draft(element, ruled.get(element.guid, Ruling())) for element in bridge.elements]
    require_applicable(project, chosen, {draft.element.guid: draft.target for draft in drafts})
    inferred = [draft.clues for draft in drafts]
    materials = Materials(project, reader.tables, reader.clues, inferred)
    for index, rule in enumerate(project.members):
        if rule.material:
            materials.learn(rule.material, index)
    identities = {draft.element.guid: reader.identity(draft, materials) for draft in drafts}
    for note in project.document.notes:
        findings.notice(note)
    materials.account_for_unused(findings)
    reader.sections.account_for_unused(findings)
    return identities, findings.assumptions, findings.notices


class _Reader:
    def __init__(self, bridge: Bridge, project: Project, drawn: Mapping[str, Profile]) -> None:
        self.tables, self.findings = mappings_of(project), Findings()
        self.clues = ClueReader(self.tables)
        self._given = given_forms(bridge)
        modelled = (given.profile for given in self._given.values() if given.profile)
        self.sections = Sections(project, self.tables, drawn, modelled)
        self._kinds = KindReader(self.tables, bridge.elements)
        self._layers = LayerReader(self.tables, self._kinds)
        self._plates = PlateReader(self.tables, bridge.length_unit)
        self._is_drawn = bool(bridge.frame and bridge.frame.is_drawn)

    def draft(self, element: Element, ruling: Ruling) -> _Draft:
        given = self._given[element.guid]
        part = self._ruled(element, given, ruling)
        target = Target(element.label, given, part.role, ruling)
        ruling, profile = target.applied(), None
        if ruling.section:
            profile = self.sections.ruled(ruling.section, element, self.findings)
        elif given.form == "line" and target.has_body and not given.profile:
            profile = self.sections.of_layer(element, self.findings)
        wall = partial(_wall, element, given, ruling, profile)
        clues = self.clues.of_element(element, part.kind, wall)
        elastomeric = is_elastomeric(element, self.tables) if part.role == "bearing" else False
        if clues.family is None:
            clues = self.clues.guess(element, part.kind, clues, bool(elastomeric), wall)
        return _Draft(element, part, target, ruling, profile, clues, elastomeric)

    def identity(self, draft: _Draft, materials: Materials) -> Identity:
        ruling, part = draft.ruling, draft.part
        material, by_solid = self._materials(draft, materials)
        is_sliced = part.role == "structure" and material.family == "steel" and not draft.profile
        return Identity(
            role=part.role,
            kind=part.kind,
            material=material,
            reason=part.reason,
            stated=ruling.role is not None,
            form=ruling.form,
            ends=ruling.ends,
            holds=self._holds(draft) if ruling.holds is None else ruling.holds,
            elastomeric=material.family == "elastomer" if draft.elastomeric is None else draft.elastomeric,
            profile=draft.profile,
            thickness=ruling.thickness_mm * MM if ruling.thickness_mm else None,
            roll=math.radians(ruling.roll_deg or 0.0),
            releases=(ruling.releases.start, ruling.releases.end) if ruling.releases else None,
            solid_materials=by_solid,
            plates=self._plates.read(draft.element) if is_sliced else None,
        )

    def _ruled(self, element: Element, given: Given, ruling: Ruling) -> _Part:
        part = self._inferred(element, given)
        if role := ruling.role:
            holds = part.holds if role == part.role else None
            reason = f'the project file gives it the role "{role}"'
            return _Part(_kind_under(role, part.kind, part.role), role, reason, holds)
        if given.form == "point" and part.role == "ignored" and ruling.holds:
            return _Part("", "support", "the project file gives it holds")
        # A kind alone changes nothing for a line or a face.
        if part.by_layer and (part.role != "structure" or given.form == "solid"):
            taken = ROLE_WORDS.get(part.role, f'are taken to be of the kind "{part.kind}"')
            text = f'{given.form.title()}s on layer "{element.layer}" {taken}, as its name suggests.'
            self.findings.assume(text, "members.role", element.guid)
        return part

    def _inferred(self, element: Element, given: Given) -> _Part:
        reading = self._kinds.read(element)
        layer = self._layers.read(element.layer, given) if element.layer else None
        # A drawing's classes and names are made up by its reader, so only its layers count.
        is_drawn = self._is_drawn or given.form == "point"
        adds = layer and layer.kind != reading.kind and _allows(reading, layer.kind, element)
        if layer and (is_drawn or layer.role == "link" or adds):
            reason = f'{layer.kind or layer.role}: it is on layer "{element.layer}"'
            return _Part(layer.kind, layer.role, reason, layer.holds, by_layer=True)
        if given.form == "point":
            return _Part("marker", "ignored", "a point that neither its layer nor a rule makes a support")
        if is_drawn or (reading.kind == "bearing" and given.form != "solid" and not given.is_short):
            return _Part("", "structure", "")
        wall = partial(wall_thickness, element)
        clues = self.clues.of_element(element, reading.kind, wall) if reading.may_be else None
        by_material = self.tables.families[clues.family].kind if clues and clues.family else ""
        if clues and by_material and _allows(reading, by_material, element):
            reading = Reading(by_material, f'it is made of "{clues.stated.name}"')
        row = self.tables.kinds[reading.kind]
        reason = f"{row.why or reading.kind}: {reading.evidence}" if reading.kind else ""
        return _Part(reading.kind, row.role, reason)

    def _materials(self, draft: _Draft, materials: Materials) -> tuple[Material, tuple[Material, ...]]:
        """That of most of the element's mass, and each solid's where they differ."""
        element, clues, ruled = draft.element, draft.clues, draft.ruling.material
        weighs = bool(element.solids) or (draft.target.has_body and draft.target.given.form != "solid")
        findings = self.findings if weighs else Findings()
        if clues.by_layer and not ruled:
            text = f'Elements on layer "{element.layer}" are taken to be of {clues.stated.name}.'
            findings.assume(text, "members.material", element.guid)
        may_be_mixed = clues.guessed and not ruled and not materials.explains(element)
        if (
            may_be_mixed
            and draft.part.role == "structure"
            and (families := families_by_solid(element, clues))
        ):
            findings.assume(
                "Some elements name no material and hold both thin-walled and massive solids, like a "
                "girder with its slab. The thin-walled ones are taken for steel and the others for concrete.",
                "members.material",
                element.guid,
            )
            each = {f: materials.of(element, Clues.assumed(f), None, findings) for f in sorted(set(families))}
            by_solid, masses = tuple(each[f] for f in families), dict.fromkeys(each.values(), 0.0)
            for solid, material in zip(element.solids, by_solid, strict=True):
                masses[material] += solid.volume * material.density
            return max(masses, key=masses.__getitem__), by_solid
        return materials.of(element, replace(clues, by_layer=False), ruled, findings), ()

    def _holds(self, draft: _Draft) -> tuple[Freedom, ...] | None:
        element, part = draft.element, draft.part
        if part.role == "bearing" and part.holds is None:
            return holds_of(element, self.tables, self.findings)
        holds = part.holds
        if holds:
            where = f' on layer "{element.layer}"' if element.layer else ""
            text = f"{part.role.title()}s{where} are taken to hold {', '.join(holds)}."
            self.findings.assume(text, "members.holds", element.guid)
        return holds


def _allows(reading: Reading, kind: Kind, element: Element) -> bool:
    """Whether weaker evidence may turn what the class and the name say into this kind."""
    return kind in reading.may_be and (kind != "bearing" or may_be_bearing(element))


def _kind_under(role: Role, kind: Kind, usual_role: Role) -> Kind:
    """A kind that contradicts the project file's role is dropped."""
    if role == "bearing":
        return "bearing"
    carries = role in ("structure", "foundation")
    is_void = role in ("link", "support") or kind == "bearing"
    return "" if is_void or (carries and usual_role != "structure") else kind


def _wall(element: Element, given: Given, ruling: Ruling, profile: Profile | None) -> float | None:
    """The mean thickness of its material, which tells steel from concrete."""
    if given.form == "solid":
        return wall_thickness(element)
    if profile := profile or given.profile:
        return 2 * profile.outline.area / profile.outline.length
    return ruling.thickness_mm * MM if ruling.thickness_mm else given.thickness
