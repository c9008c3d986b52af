"""Finds the section that a rule or a layer names."""

from collections.abc import Iterable, Mapping

from shapely.affinity import translate

from ifcbridge.errors import InputError
from ifcbridge.model.bridge import Element
from ifcbridge.model.frame import Profile
from ifcbridge.project.findings import Findings
from ifcbridge.project.mappings import Mappings
from ifcbridge.project.profiles import Profiles
from ifcbridge.project.settings import Project
from ifcbridge.project.words import plain_name

SETTING = "members.section"


class Sections:
    """A name is that of a drawn section, then of one in the model, then of a series or a shape."""

    def __init__(
        self, project: Project, tables: Mappings, drawn: Mapping[str, Profile], modelled: Iterable[Profile]
    ) -> None:
        self._project, self._profiles = project, Profiles(tables)
        self._own = {plain_name(profile.name): profile for profile in modelled}
        self._own |= {plain_name(name): profile for name, profile in drawn.items()}
        self._drawn = {plain_name(name) for name in drawn}
        self._found: dict[str, Profile] = {}
        self._of_layers: dict[str, Profile | None] = {}
        for index, rule in enumerate(project.members):
            if rule.section:
                try:
                    self._named(rule.section)
                except InputError as error:
                    raise project.document.error(("members", index, "section"), str(error)) from error

    def ruled(self, name: str, element: Element, findings: Findings) -> Profile:
        profile = self._named(name)
        left, bottom, right, top = profile.outline.bounds
        # Many engineers write a beam's width first.
        is_oblong = plain_name(name) not in self._own and profile.name.startswith(("Rectangle", "RHS", "Box"))
        if is_oblong and right - left > (top - bottom) * (1 + 1e-9):
            findings.notice(
                f'"{name}" is read depth first, so it is wider than it is deep. If it stands upright, swap '
                "the two sizes.",
                element.guid,
            )
        return profile

    def of_layer(self, element: Element, findings: Findings) -> Profile | None:
        layer = element.layer
        if layer not in self._of_layers:
            is_drawn = plain_name(layer) in self._drawn
            self._of_layers[layer] = self._named(layer) if is_drawn else self._profiles.within(layer)
        if profile := self._of_layers[layer]:
            order = " (depth first)" if "×" in profile.name and not profile.name.startswith("CHS") else ""
            text = f'Lines on layer "{layer}" are given the section that it names, {profile.name}{order}.'
            findings.assume(text, SETTING, element.guid)
        return profile

    def account_for_unused(self, findings: Findings) -> None:
        for name in self._project.sections:
            if plain_name(name) not in self._found:
                place = self._project.document.place("sections", name)
                findings.notice(f'{place}: not applied. Give it to some members with section = "{name}".')

    def _named(self, name: str) -> Profile:
        plain = plain_name(name)
        if plain not in self._found:
            if own := self._own.get(plain):
                y, z = own.outline.centroid.coords[0]
                self._found[plain] = Profile(own.name, translate(own.outline, -y, -z))
            else:
                self._found[plain] = self._profiles.read(name, tuple(p.name for p in self._own.values()))
        return self._found[plain]
