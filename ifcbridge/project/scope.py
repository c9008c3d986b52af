"""Which keys of a `members` rule apply to which elements."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ifcbridge.model.bridge import Role
from ifcbridge.project.given import Given
from ifcbridge.project.rules import Ruling
from ifcbridge.project.settings import Project

CONNECTIONS: tuple[Role, ...] = ("link", "support", "bearing")
BAR_KEYS = ("section", "roll_deg", "releases", "ends")
PURPOSES = {
    "section": "bars",
    "roll_deg": "lines, and solids that are given a section",
    "releases": "bars",
    "ends": "bars",
    "thickness_mm": "faces and plates",
    "form": "solids",
    "material": "parts that have a body",
    "holds": "bearings, supports and links",
}
ROLES_BY_FORM: dict[str, tuple[Role, ...]] = {
    "solid": ("structure", "foundation", "bearing", "load", "ignored"),
    "line": ("structure", "foundation", "bearing", "load", "ignored", "link", "support"),
    "face": ("structure", "foundation", "load", "ignored"),
    "point": ("support", "bearing", "ignored"),
}


@dataclass(frozen=True)
class Target:
    """An element, as far as it decides which keys apply."""

    label: str
    given: Given
    role: Role
    ruling: Ruling

    @property
    def has_body(self) -> bool:
        return self.given.form == "solid" or (self.given.form != "point" and self.role not in CONNECTIONS)

    def takes(self, key: str) -> bool:
        form, is_solid = self.given.form, self.given.form == "solid"
        if key == "holds":
            return self.role in CONNECTIONS
        if key == "material":
            return self.has_body or self.role == "bearing"
        if key == "form":
            return is_solid
        if key == "thickness_mm":
            return form == "face" or (is_solid and self.ruling.form in (None, "plate"))
        if key == "roll_deg" and is_solid and not self.ruling.section:
            return False
        return (form == "line" and self.has_body) or (is_solid and self.ruling.form in (None, "bar"))

    def applied(self) -> Ruling:
        """Its ruling without what a broad rule meant for other elements."""
        dropped: dict[str, Any] = {key: None for key in PURPOSES if not self.takes(key)}
        return replace(self.ruling, **dropped)


def require_applicable(
    project: Project, chosen: Mapping[int, set[str]], targets: Mapping[str, Target]
) -> None:
    for index, guids in chosen.items():
        rule, mine = project.members[index], [targets[guid] for guid in sorted(guids)]
        for target in mine:
            if target.role == rule.role and rule.role not in ROLES_BY_FORM[target.given.form]:
                raise project.document.error(("members", index, "role"), _wrong_role(target))
        for key, purpose in PURPOSES.items():
            if getattr(rule, key) is not None and not any(target.takes(key) for target in mine):
                raise project.document.error(
                    ("members", index, key),
                    f"is for {purpose}, and the rule chooses none. {_remedy(key, mine[0])}",
                )


def _wrong_role(target: Target) -> str:
    form = target.given.form
    remedy = f"Narrow the rule, or give one of {', '.join(ROLES_BY_FORM[form])}."
    if form == "solid" and target.role == "link":
        remedy = 'To make a solid rigid, give form = "block".'
    elif form == "solid":
        remedy = 'Give role = "foundation" to stand it on the ground, or role = "bearing", or use supports.'
    return f'"{target.role}" is not for a {form}, such as {target.label}. {remedy}'


def _remedy(key: str, target: Target) -> str:
    form = target.given.form
    if key == "holds":
        return 'Add role = "bearing", or use supports.'
    if form == "line" and not target.has_body and key in (*BAR_KEYS, "material"):
        return f'{target.label} is a {target.role}. Remove the key, or give role = "structure".'
    if form == "solid" and key == "roll_deg" and not target.ruling.section:
        return "A solid's own section already lies as it is modelled."
    if form == "solid":
        return f'{target.label} is given form = "{target.ruling.form}". Remove one of the two.'
    instead = {("line", "thickness_mm"): "Give it a section.", ("face", "section"): "Give it a thickness_mm."}
    return f"{target.label} is a {form}. {instead.get((form, key), 'Remove the key.')}"
