"""An IFC file for a bridge that came in another format. A later run reads all of it as the author's."""

from collections import defaultdict
from collections.abc import Mapping

import ifcopenshell

from ifcbridge.formats.ifc.entities import Entity
from ifcbridge.formats.ifc.ours import SOURCE_SET
from ifcbridge.formats.ifc.source_frame import FRAME_PROPERTY, FRAME_SET, frame_record
from ifcbridge.formats.ifc.structural.remarks import listed
from ifcbridge.formats.ifc.write import measures as kinds
from ifcbridge.formats.ifc.write.additions import Additions, label
from ifcbridge.formats.ifc.write.measures import Measures
from ifcbridge.formats.ifc.write.physical import Physical
from ifcbridge.formats.ifc.write.topology import ZERO, Topology
from ifcbridge.model.frame import Frame
from ifcbridge.model.study import Study

PREFIX = "0IfcNw"  # of GlobalIds; not that of our additions, since these stay when those are removed
STAMP = "1970-01-01T00:00:00"  # the same input gives the same bytes
_UNITS = (
    kinds.LENGTH, kinds.AREA, kinds.VOLUME, kinds.ANGLE, kinds.MASS, kinds.FORCE, kinds.PRESSURE,
    kinds.DENSITY, kinds.MODULUS,
)  # fmt: skip


def new_file(study: Study, frame: Frame) -> tuple[ifcopenshell.file, dict[str, Entity]]:
    """In metres, with the product of each element by its GlobalId."""
    bridge, file = study.bridge, ifcopenshell.file(schema="IFC4X3_ADD2")
    header = file.header.file_name
    header.name, header.time_stamp, header.originating_system = "model.ifc", STAMP, "ifcbridge"
    file.header.file_description.description = ("ViewDefinition [NotAssigned]",)
    project = _project(Additions(file, PREFIX), bridge.name)
    additions = Additions(file, PREFIX)
    topology = Topology(additions, Measures(additions, 1.0), bridge.origin)
    project.RepresentationContexts = (topology.context,)
    holder = project
    for ifc_class, name in (("IfcSite", "Site"), ("IfcBridge", bridge.name)):
        place = additions.new(
            "IfcLocalPlacement", None, additions.new("IfcAxis2Placement3D", topology.point(ZERO))
        )
        part = additions.root(
            ifc_class, "", Name=label(name), ObjectPlacement=place, CompositionType="ELEMENT"
        )
        additions.root("IfcRelAggregates", ifc_class, RelatingObject=holder, RelatedObjects=[part])
        holder = part
    products = Physical(topology, study, frame).add(bridge.elements, holder)
    for guid, product in products.items():
        product.GlobalId = guid
    _add_layers(additions, study, products)
    source = [additions.words("File", bridge.source.name)]
    if beyond := _beyond_solids(study, frame):
        source.append(additions.words("NotInTheSolids", beyond))
    additions.property_set([project], SOURCE_SET, source)
    additions.property_set(
        [project], FRAME_SET, [additions.words(FRAME_PROPERTY, frame_record(study, frame))]
    )
    return file, products


def _beyond_solids(study: Study, frame: Frame) -> str:
    """What the source says that its solids cannot, in words."""
    roles = [identity.role for identity in study.identities.values()]
    counts = {
        "supports": len(frame.restraints) + roles.count("support"),
        "bearings": roles.count("bearing"),
        "links": len(frame.couplings) + roles.count("link"),
        "members with releases": sum(bool((line.ends < float("inf")).any()) for line in frame.lines)
        + sum(bool(face.edge_stiffness) for face in frame.faces),
        "point masses": len(frame.masses),
        "combinations": len(frame.combinations),
    }
    found = [f"{name} ({count})" for name, count in counts.items() if count]
    if frame.cases:
        found.append(f"load cases ({listed(case.name for case in frame.cases)})")
    return ", ".join(found)


def _project(additions: Additions, name: str) -> Entity:
    measures = Measures(additions, 1.0)
    units = additions.new("IfcUnitAssignment", [measures.si_unit(kind) for kind in _UNITS])
    return additions.root("IfcProject", name, Name=label(name) or "Bridge", UnitsInContext=units)


def _add_layers(additions: Additions, study: Study, products: Mapping[str, Entity]) -> None:
    layers = defaultdict(list)
    for element in study.bridge.elements:
        if element.layer and (shape := products[element.guid].Representation):
            layers[element.layer].extend(shape.Representations)
    for name, shown in layers.items():
        additions.new("IfcPresentationLayerAssignment", label(name), None, shown)
