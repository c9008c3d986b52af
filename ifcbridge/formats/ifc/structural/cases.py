"""Load groups as cases and combinations."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import ifcopenshell
import numpy as np

from ifcbridge.formats.ifc.entities import MALFORMED, Entity, ShapeError, instances_in, optional, text
from ifcbridge.formats.ifc.ours import is_ours
from ifcbridge.formats.ifc.structural.actions import Action
from ifcbridge.formats.ifc.structural.reading import Reading
from ifcbridge.formats.ifc.structural.remarks import listed, reason_of
from ifcbridge.formats.ifc.structural.scope import Scope, authors, related
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.frame import Combination, Load, LoadCase
from ifcbridge.model.records import Notice

INCOMPLETE = " (incomplete)"  # ends the name of a case or a combination that has lost a load
UNGROUPED = "Loads in no case"
Factored = tuple[Entity, float]


class Cases:
    def __init__(self, file: ifcopenshell.file, reading: Reading, scope: Scope, global_axes: Floats) -> None:
        self._reading, self._scope, self._global = reading, scope, global_axes
        self._items = related(
            file, "IfcRelConnectsStructuralActivity", "RelatedStructuralActivity", "RelatingElement"
        )
        self._children: dict[int, list[Factored]] = defaultdict(list)
        for relation in authors(file, "IfcRelAssignsToGroup"):
            factor = _number(optional(relation, "Factor"))
            for group in instances_in(relation.RelatingGroup):
                self._children[group.id()] += [
                    (child, factor)
                    for child in instances_in(relation.RelatedObjects)
                    if _is_loading(child) and not is_ours(child)
                ]
        self._loads: dict[int, list[Load] | str] = {}  # or why it was not understood
        self._cases: dict[int, LoadCase] = {}
        self._names: set[str] = set()
        groups = self._groups(file)
        held = {child.id() for group in groups for child, _ in self._children[group.id()]}
        for group in groups:
            if group.PredefinedType == "LOAD_CASE" or not (_is_combination(group) or group.id() in held):
                self._case(group)
        self.combinations = [self._combination(group) for group in groups if _is_combination(group)]
        loose = [
            (action, 1.0)
            for action in authors(file, "IfcStructuralAction")
            if action.id() not in held and (scope.is_alone or self._acts_here(action))
        ]
        if loose:
            self._cases[0] = self._built(UNGROUPED, loose)

    @property
    def cases(self) -> list[LoadCase]:
        return list(self._cases.values())

    @property
    def notices(self) -> list[Notice]:
        empty = [
            f'"{case.name}"'
            for case in self.cases
            if not (case.loads or case.gravity.any() or case.name.endswith(INCOMPLETE))
        ]
        sentence = (
            f"The file gives these load cases no load, so they add nothing: {listed(empty)}. "
            "Loads that a program generates, such as wind or earthquake, are often not exported."
        )
        return [Notice(sentence)] * bool(empty)

    def _groups(self, file: ifcopenshell.file) -> list[Entity]:
        """All of the file's, unless another model may own some."""
        groups = authors(file, "IfcStructuralLoadGroup")
        if self._scope.is_alone:
            return groups
        tops = instances_in(optional(self._scope.model, "LoadedBy")) or [
            group for group in groups if any(self._acts_here(each) for each, _ in self._within(group, 1.0))
        ]
        reached = {each.id() for top in tops for each, _ in self._within(top, 1.0)}
        return [group for group in groups if group.id() in reached]

    def _acts_here(self, action: Entity) -> bool:
        return any(item.id() in self._reading.places for item in self._items.get(action.id(), ()))

    def _within(self, entity: Entity, factor: float, above: tuple[int, ...] = ()) -> Iterator[Factored]:
        """A group or an action and all that it holds, each with the product of the factors above it."""
        if entity.id() in above:
            self._reading.remarks.add("Load groups that hold themselves were counted once.", entity)
            return
        yield entity, factor
        inner = factor * _number(optional(entity, "Coefficient"))
        for child, share in self._children.get(entity.id(), ()):
            yield from self._within(child, inner * share, (*above, entity.id()))

    def _case(self, source: Entity) -> LoadCase:
        if source.id() not in self._cases:
            case = self._built(text(source.Name) or f"Case #{source.id()}", list(self._within(source, 1.0)))
            is_permanent = optional(source, "ActionType") == "PERMANENT_G"
            self._cases[source.id()] = replace(case, is_permanent=is_permanent)
        return self._cases[source.id()]

    def _built(self, name: str, contents: list[Factored]) -> LoadCase:
        loads: list[Load] = []
        gravity, is_whole = np.zeros(3), True
        for entity, factor in contents:
            if weight := optional(entity, "SelfWeightCoefficients"):
                gravity += factor * np.array((*weight, 0.0, 0.0)[:3]) @ self._global
            if not entity.is_a("IfcStructuralAction"):
                continue
            found = self._loads_of(entity)
            if isinstance(found, str):
                is_whole = False
                self._reading.remarks.add(
                    f'The case "{name}", and each combination that uses it, is incomplete. Loads were left '
                    f"out, since {found}.",
                    entity,
                )
            else:
                loads += [replace(load, values=load.values * factor) for load in found]
        return LoadCase(self._unique(name, is_whole), tuple(loads), gravity)

    def _loads_of(self, action: Entity) -> list[Load] | str:
        if action.id() not in self._loads:
            try:
                self._loads[action.id()] = [
                    load
                    for item in self._targets(action)
                    for load in Action(self._reading, action, item, self._global).loads()
                ]
            except (ShapeError, *MALFORMED) as error:
                self._loads[action.id()] = reason_of(error)
        return self._loads[action.id()]

    def _targets(self, action: Entity) -> list[Entity | None]:
        items = self._items.get(action.id(), [])
        if not any(item.id() in self._scope.parts for item in items):
            return [*items] or [None]
        if action.Representation is not None:
            return [None]
        is_even = text(optional(action, "PredefinedType")) in ("", "CONST")
        if not is_even or optional(action.AppliedLoad, "Values") or action.is_a().endswith("Varying"):
            raise ShapeError("they vary along a member that is made of others")
        return [part for item in items for part in self._scope.parts.get(item.id(), [item])]

    def _combination(self, group: Entity) -> Combination:
        factors: dict[str, float] = defaultdict(float)
        for source, factor in self._terms(group, 1.0, ()):
            factors[self._case(source).name] += factor
        is_whole = not any(name.endswith(INCOMPLETE) for name in factors)
        name = text(group.Name) or f"Combination #{group.id()}"
        return Combination(self._unique(name, is_whole), tuple(factors.items()))

    def _terms(self, group: Entity, factor: float, above: tuple[int, ...]) -> Iterator[Factored]:
        """Combinations within a combination are multiplied out. Anything else in one becomes a case."""
        factor, above = factor * _number(group.Coefficient), (*above, group.id())
        for child, share in self._children.get(group.id(), ()):
            if child.id() in above:
                self._reading.remarks.add("Load groups that hold themselves were counted once.", child)
            elif _is_combination(child) or self._is_factor(child):
                yield from self._terms(child, factor * share, above)
            else:
                yield child, factor * share

    def _is_factor(self, group: Entity) -> bool:
        """IFC2X3 has no factor on a relationship, so it puts cases in a group with a coefficient."""
        kinds = {optional(child, "PredefinedType") for child, _ in self._children.get(group.id(), ())}
        return optional(group, "PredefinedType") == "LOAD_GROUP" and kinds == {"LOAD_CASE"}

    def _unique(self, name: str, is_whole: bool) -> str:
        unique, count = name, 1
        while unique in self._names:
            count += 1
            unique = f"{name} ({count})"
        self._names.add(unique)
        return unique if is_whole else unique + INCOMPLETE


def _is_loading(entity: Entity) -> bool:
    return bool(entity.is_a("IfcStructuralAction") or entity.is_a("IfcStructuralLoadGroup"))


def _is_combination(entity: Entity) -> bool:
    return optional(entity, "PredefinedType") in ("LOAD_COMBINATION", "LOAD_COMBINATION_GROUP")


def _number(factor: object) -> float:
    """A factor that is not given is one."""
    return float(factor) if isinstance(factor, float | int) else 1.0
