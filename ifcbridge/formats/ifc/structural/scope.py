"""Which analysis model is read, and which items belong to it. Our own additions never do."""

from collections import defaultdict
from dataclasses import dataclass

import ifcopenshell

from ifcbridge.formats.ifc.entities import Entity, instances_in
from ifcbridge.formats.ifc.ours import is_ours
from ifcbridge.formats.ifc.relations import Index
from ifcbridge.formats.ifc.structural.remarks import listed, title
from ifcbridge.model.records import Notice


@dataclass(frozen=True, eq=False)
class Scope:
    model: Entity | None  # None when the file has members and nothing that groups them
    members: list[Entity]  # a member made of others is replaced by them
    connections: list[Entity]
    parts: Index  # of such members
    is_alone: bool  # the file has no other model
    notices: tuple[Notice, ...]

    @property
    def label(self) -> str:
        return f"analysis model {title(self.model)}" if self.model is not None else "analysis model"


def authors(file: ifcopenshell.file, ifc_class: str) -> list[Entity]:
    return sorted((each for each in file.by_type(ifc_class) if not is_ours(each)), key=lambda each: each.id())


def related(file: ifcopenshell.file, relationship: str, key: str, value: str) -> Index:
    """From one side of the author's relationships to the other."""
    index: Index = defaultdict(list)
    for relation in authors(file, relationship):
        others = [each for each in instances_in(getattr(relation, value)) if not is_ours(each)]
        for owner in instances_in(getattr(relation, key)):
            index[owner.id()] += others
    return index


def scope_of(file: ifcopenshell.file) -> Scope | None:
    """The model with the most members, or None if the file has no member."""
    members = authors(file, "IfcStructuralMember")
    if not members:
        return None
    parts = related(file, "IfcRelAggregates", "RelatingObject", "RelatedObjects")
    grouped = related(file, "IfcRelAssignsToGroup", "RelatingGroup", "RelatedObjects")
    models = authors(file, "IfcStructuralAnalysisModel")
    contents = {model.id(): _below(model, grouped, parts) for model in models}
    counts = {number: sum(each.id() in held for each in members) for number, held in contents.items()}
    model = max(models, key=lambda each: counts[each.id()], default=None)
    connections, notices, rivals = authors(file, "IfcStructuralConnection"), [], []
    if model is not None and counts[model.id()]:
        held = contents[model.id()]
        rivals = [m for m in models if counts[m.id()] and m.id() not in held and m != model]
        claimed = set().union(*contents.values())
        if rivals:
            text = (
                f"The file holds several analysis models. {title(model)}, which has the most members, is used"
            )
            notices.append(Notice(f"{text}. Not read: {listed(map(title, rivals))}."))
        if strays := [title(each) for each in members if each.id() not in claimed]:
            notices.append(
                Notice(f"Members that belong to no analysis model were left out: {listed(strays)}.")
            )
        members = [each for each in members if each.id() in held]
        joined = related(
            file, "IfcRelConnectsStructuralMember", "RelatingStructuralMember", "RelatedStructuralConnection"
        )
        held = held | {each.id() for member in members for each in joined.get(member.id(), ())}
        # Exporters forget to group connections; only another model's are certainly not this one's.
        connections = [c for c in connections if c.id() in held or not (rivals or c.id() in claimed)]
    wholes = {
        member.id(): pieces
        for member in members
        if (pieces := [each for each in parts.get(member.id(), ()) if each.is_a("IfcStructuralMember")])
    }
    members = [member for member in members if member.id() not in wholes]
    return Scope(model, members, connections, wholes, not rivals, tuple(notices))


def _below(model: Entity, grouped: Index, parts: Index) -> set[int]:
    found: set[int] = set()
    waiting = [model.id()]
    while waiting:
        number = waiting.pop()
        new = {each.id() for each in (*grouped.get(number, ()), *parts.get(number, ()))} - found
        found |= new
        waiting += new
    return found
