"""Load cases and combinations: those of every run, and those that the source gave."""

from collections.abc import Mapping

import numpy as np

from ifcbridge.formats.ifc.entities import Entity
from ifcbridge.formats.ifc.write import measures as kinds
from ifcbridge.formats.ifc.write.actions import Actions
from ifcbridge.formats.ifc.write.additions import Additions, label
from ifcbridge.formats.ifc.write.loads import node_action, shared_mass, weights
from ifcbridge.formats.ifc.write.structure import Structure
from ifcbridge.geometry.arrays import UP, Floats
from ifcbridge.model.frame import Combination, LoadCase
from ifcbridge.model.study import Study
from ifcbridge.units import GRAVITY

SELF_WEIGHT, SUPERIMPOSED = "self_weight", "superimposed"
_DESCRIPTIONS = {
    SELF_WEIGHT: "The members' own weight along -Z, and as point actions the weight of blocks, bearings "
    "and modelled parts that carry nothing.",
    SUPERIMPOSED: "Permanent load that is not in the physical model, as point actions.",
}
_SOURCES = {SELF_WEIGHT: "DEAD_LOAD_G", SUPERIMPOSED: "COMPLETION_G1"}


def add_load_groups(structure: Structure, study: Study) -> dict[str, Entity]:
    """One for each of the study's cases and combinations, by name."""
    frame = study.bridge.frame
    given = {case.name: case for case in frame.cases} if frame else {}
    combinations = {each.name: each for each in frame.combinations} if frame else {}
    actions = Actions(structure) if given else None
    groups = {
        name: _add_given(structure, actions, given[name])
        if actions and name in given
        else _add_own(structure, name)
        for name in study.cases
        if name not in combinations
    }
    return groups | {
        name: _add_combination(structure.additions, combinations[name], groups)
        for name in study.cases
        if name in combinations
    }


def _group(additions: Additions, ifc_class: str, name: str, kind: str, **attributes: object) -> Entity:
    usual = {"ActionType": "NOTDEFINED", "ActionSource": "NOTDEFINED", "Coefficient": 1.0}
    return additions.root(ifc_class, name, Name=label(name), PredefinedType=kind, **usual | attributes)


def _case(additions: Additions, name: str, gravity: Floats, **attributes: object) -> Entity:
    factors = tuple((gravity.round(9) + 0.0).tolist()) if gravity.any() else None
    if not additions.is_2x3:
        return _group(
            additions,
            "IfcStructuralLoadCase",
            name,
            "LOAD_CASE",
            SelfWeightCoefficients=factors,
            **attributes,
        )
    if factors:
        attributes.setdefault("Description", f"Includes the members' own weight times {factors}.")
    return _group(additions, "IfcStructuralLoadGroup", name, "LOAD_CASE", **attributes)


def _fill(structure: Structure, case: Entity, loads: list[Entity]) -> None:
    if not loads and structure.additions.is_2x3:  # where a group may not be empty
        node = int(structure.model.members[0].nodes[0])
        loads = [node_action(structure, case.Name, node, np.zeros(6))]
    structure.additions.group(case, loads)


def _add_own(structure: Structure, name: str) -> Entity:
    additions, model = structure.additions, structure.model
    case = _case(
        additions,
        name,
        -UP if name == SELF_WEIGHT else np.zeros(3),
        Description=_DESCRIPTIONS.get(name),
        ActionType="PERMANENT_G" if name in _SOURCES else "NOTDEFINED",
        ActionSource=_SOURCES.get(name, "NOTDEFINED"),
    )
    if name in _SOURCES:
        masses = model.masses if name == SELF_WEIGHT else model.superimposed
        _fill(structure, case, weights(structure, name, masses, -UP))
    if name == SELF_WEIGHT:
        shared = structure.topology.measures.single(
            "SharedWeight",
            shared_mass(model) * GRAVITY,
            kinds.FORCE,
            "By how much the members' full profiles and thicknesses weigh more than the analysis applied, "
            "mainly because it weighs shared material once. Negative if they weigh less.",
        )
        additions.property_set([case], "IfcBridge_SelfWeight", [shared])
    return case


def _add_given(structure: Structure, actions: Actions, given: LoadCase) -> Entity:
    kind = "PERMANENT_G" if given.is_permanent else "NOTDEFINED"
    case = _case(structure.additions, given.name, given.gravity, ActionType=kind)
    loads = [action for load in given.loads for action in actions.of(given.name, load)]
    _fill(structure, case, loads + weights(structure, given.name, structure.model.masses, given.gravity))
    return case


def _add_combination(additions: Additions, combination: Combination, cases: Mapping[str, Entity]) -> Entity:
    group = _group(additions, "IfcStructuralLoadGroup", combination.name, "LOAD_COMBINATION")
    factored: dict[float, list[Entity]] = {}
    for name, factor in combination.factors:
        if name in cases:
            factored.setdefault(float(factor), []).append(cases[name])
    parts = []
    for factor, members in factored.items():
        if additions.is_2x3:  # where only a group's coefficient can hold a factor
            name = f"{combination.name}: {factor:g}"
            part = _group(additions, "IfcStructuralLoadGroup", name, "LOAD_GROUP", Coefficient=factor)
            additions.group(part, members)
            parts.append(part)
        else:
            additions.root(
                "IfcRelAssignsToGroupByFactor",
                group.GlobalId,
                RelatedObjects=members,
                RelatingGroup=group,
                Factor=factor,
            )
    additions.group(group, parts)
    return group
