"""Load cases and their loads."""

import numpy as np

from ifcbridge.formats.ifc.entities import Entity
from ifcbridge.formats.ifc.write import measures as kinds
from ifcbridge.formats.ifc.write.measures import Measures
from ifcbridge.formats.ifc.write.structure import Structure
from ifcbridge.geometry.arrays import UP, Floats
from ifcbridge.model.analytical import AnalyticalModel, Masses
from ifcbridge.units import GRAVITY

SELF_WEIGHT, SUPERIMPOSED = "self_weight", "superimposed"
_DESCRIPTIONS = {
    SELF_WEIGHT: "The members' own weight along -Z, and as point actions the weight of blocks, bearings "
    "and modelled parts that carry nothing.",
    SUPERIMPOSED: "Permanent load that is not in the physical model, as point actions.",
}
_SOURCES = {SELF_WEIGHT: "DEAD_LOAD_G", SUPERIMPOSED: "COMPLETION_G1"}


def single_force(measures: Measures, components: Floats) -> Entity:
    """From three forces and three moments."""
    values = components.tolist()
    forces = [measures.bare(value, kinds.FORCE) for value in values[:3]]
    moments = [measures.bare(value, kinds.MOMENT) for value in values[3:]]
    return measures.new("IfcStructuralLoadSingleForce", None, *forces, *moments)


def add_activity(
    structure: Structure, ifc_class: str, case: str, item: Entity, **attributes: object
) -> Entity:
    """An action or a reaction on an item."""
    additions = structure.additions
    activity = additions.root(ifc_class, case + item.GlobalId, **attributes)
    additions.root(
        "IfcRelConnectsStructuralActivity",
        activity.GlobalId,
        RelatingElement=item,
        RelatedStructuralActivity=activity,
    )
    return activity


def add_load_case(structure: Structure, name: str) -> Entity:
    additions, model = structure.additions, structure.model
    attributes: dict[str, object] = {}
    if name == SELF_WEIGHT and not additions.is_2x3:
        attributes["SelfWeightCoefficients"] = (0.0, 0.0, -1.0)
    case = additions.root(
        "IfcStructuralLoadGroup" if additions.is_2x3 else "IfcStructuralLoadCase",
        name,
        Name=name,
        Description=_DESCRIPTIONS.get(name),
        PredefinedType="LOAD_CASE",
        ActionType="PERMANENT_G" if name in _SOURCES else "NOTDEFINED",
        ActionSource=_SOURCES.get(name, "NOTDEFINED"),
        Coefficient=1.0,
        **attributes,
    )
    masses = {SELF_WEIGHT: model.masses, SUPERIMPOSED: model.superimposed}.get(name, Masses.none())
    additions.group(case, _weights(structure, name, masses))
    if name == SELF_WEIGHT:
        shared = structure.topology.measures.single(
            "SharedWeight",
            _shared_mass(model) * GRAVITY,
            kinds.FORCE,
            "By how much the members' full profiles and thicknesses weigh more than the analysis applied, "
            "mainly because it weighs shared material once. Negative if they weigh less.",
        )
        additions.property_set([case], "IfcBridge_SelfWeight", [shared])
    return case


def _weights(structure: Structure, case: str, masses: Masses) -> list[Entity]:
    """One point action for each node that carries mass."""
    forces = -GRAVITY * masses.mass[:, None] * UP
    nodes, where = np.unique(masses.nodes, return_inverse=True)
    loads = np.zeros((len(nodes), 6))
    np.add.at(loads, where, np.hstack([forces, np.cross(masses.offsets, forces)]))
    return [
        add_activity(
            structure,
            "IfcStructuralPointAction",
            case,
            structure.connection(node),
            AppliedLoad=single_force(structure.topology.measures, load),
            GlobalOrLocal="GLOBAL_COORDS",
            DestabilizingLoad=False,
        )
        for node, load in zip(nodes.tolist(), loads, strict=True)
        if load.any()
    ]


def _shared_mass(model: AnalyticalModel) -> float:
    beams, shells = model.beams, model.shells
    density = np.array([member.material.density for member in model.members])
    ends = model.nodes[beams.nodes] + beams.offsets
    areas = np.array([section.area for section in model.sections])[beams.sections].mean(axis=1)
    in_bars = density[beams.member] @ (areas * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1))
    corners = model.nodes[shells.nodes]
    faces = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1) / 2
    in_plates = density[shells.member] @ (faces * shells.thickness)
    return float(in_bars + in_plates - beams.mass.sum() - shells.mass.sum())
