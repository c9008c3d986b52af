"""The analysis model as a whole: its items, cases, results and links to the physical elements."""

from collections.abc import Mapping, Sequence

import numpy as np

from ifcbridge.formats.ifc.entities import Entity
from ifcbridge.formats.ifc.write import measures as kinds
from ifcbridge.formats.ifc.write.additions import Additions, label
from ifcbridge.formats.ifc.write.loads import add_load_case
from ifcbridge.formats.ifc.write.measures import Measures
from ifcbridge.formats.ifc.write.results import add_results
from ifcbridge.formats.ifc.write.structure import Structure
from ifcbridge.formats.ifc.write.topology import Topology
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.model.bridge import Element
from ifcbridge.model.effects import Mode
from ifcbridge.model.study import Study


def add_analysis(
    additions: Additions,
    measures: Measures,
    study: Study,
    model: AnalyticalModel,
    products: Mapping[str, Entity],
) -> Entity:
    topology = Topology(additions, measures, study.bridge.origin)
    structure = Structure(topology, model)
    load_cases = [add_load_case(structure, name) for name in study.cases]
    results = [
        add_results(structure, name, case, load_case)
        for (name, case), load_case in zip(study.cases.items(), load_cases, strict=True)
    ]
    analysis = additions.root(
        "IfcStructuralAnalysisModel",
        "",
        Name=label(f"{study.bridge.name} (ifcbridge)"),
        Description="Derived from the solids by ifcbridge. Read its assumptions before using it.",
        PredefinedType="LOADING_3D",
        LoadedBy=load_cases or None,
        HasResults=results or None,
    )
    additions.group(analysis, topology.items)
    if not additions.is_2x3:
        analysis.SharedPlacement = topology.placement()
        if additions.project:
            additions.root(
                "IfcRelDeclares", "", RelatingContext=additions.project, RelatedDefinitions=[analysis]
            )
    for element in study.bridge.elements:
        disposition = study.dispositions.get(element.guid)
        _link(
            structure, element, products[element.guid], bool(disposition and disposition.use == "structure")
        )
    additions.property_set([analysis], "IfcBridge_Modes", _modes(measures, study.modes))
    additions.property_set(
        [analysis],
        "IfcBridge_Units",
        measures.declare(),
        "The size of one unit in the coordinates, loads, results and stiffnesses of this model.",
    )
    return analysis


def _link(structure: Structure, element: Element, product: Entity, is_structure: bool) -> None:
    items, description = structure.of_element.get(element.guid), None
    if not items and is_structure:
        items = _nearest_members(structure, element)
        description = "The element has no analytical member of its own; these lie nearest to it."
    if items:
        structure.additions.root(
            "IfcRelAssignsToProduct",
            element.guid,
            Description=description,
            RelatedObjects=list(dict.fromkeys(items)),
            RelatingProduct=product,
        )


def _nearest_members(structure: Structure, element: Element) -> list[Entity]:
    """For an element that was merged into a neighbour's member."""
    nodes = np.concatenate([member.nodes for member in structure.model.members])
    points = structure.model.nodes[nodes]
    nearest = (nodes[np.argmin(np.linalg.norm(points - solid.centroid, axis=1))] for solid in element.solids)
    return [member for node in nearest for member in structure.at_node[int(node)][:1]]


def _modes(measures: Measures, modes: Sequence[Mode]) -> list[Entity]:
    if not modes:
        return []
    ratios = np.array([mode.mass_ratio for mode in modes]).round(6).T
    return [
        measures.series("Frequency", [mode.frequency for mode in modes], kinds.FREQUENCY),
        *(
            measures.series(
                f"MassRatio{axis}", values, kinds.RATIO, "Effective mass over the mass free to move."
            )
            for axis, values in zip("XYZ", ratios, strict=True)
        ),
    ]
