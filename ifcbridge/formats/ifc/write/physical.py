"""Physical elements for a bridge that came as lines and faces."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ifcbridge.formats.ifc.entities import Entity
from ifcbridge.formats.ifc.write.additions import label, text
from ifcbridge.formats.ifc.write.bodies import Bodies, Prism, as_prism
from ifcbridge.formats.ifc.write.materials import material_entity
from ifcbridge.formats.ifc.write.topology import Topology
from ifcbridge.geometry.arrays import UP, Floats, unit
from ifcbridge.geometry.faces import area_vector
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.model.bridge import Element, Material
from ifcbridge.model.frame import Face, Frame, Line, Point
from ifcbridge.model.study import Study

Piece = Line | Face | Point
_CLASSES = {"IfcBearing": "IfcBuildingElementProxy"}  # for the schemas that lack them


class Physical:
    def __init__(self, topology: Topology, study: Study, frame: Frame) -> None:
        self._topology, self._study, self._frame = topology, study, frame
        self._additions, self._new, self._bodies = topology.additions, topology.new, Bodies(topology)
        self._pieces: dict[str, list[Piece]] = defaultdict(list)
        pieces: list[Piece] = [*frame.lines, *frame.faces, *frame.points]
        for piece in pieces:
            self._pieces[piece.element].append(piece)
        self._contexts: dict[str, Entity] = {}
        self._z: dict[str, Floats] = {}  # of each bar as it was analysed, so with its roll
        if model := study.model:
            for member, z_hint in zip(model.beams.member.tolist(), model.beams.z_hint, strict=True):
                self._z.setdefault(model.members[member].element, z_hint)

    def add(self, elements: Sequence[Element], container: Entity | None) -> dict[str, Entity]:
        """The new products by their elements' GlobalIds, with their materials."""
        additions = self._additions
        products = {element.guid: self._product(element) for element in elements}
        made_of: dict[Material, list[Entity]] = defaultdict(list)
        for element in elements:
            if element.solids:
                made_of[self._study.identities[element.guid].material].append(products[element.guid])
        for material, users in made_of.items():
            additions.root(
                "IfcRelAssociatesMaterial",
                users[0].GlobalId,
                RelatedObjects=users,
                RelatingMaterial=material_entity(additions, self._topology.measures, material),
            )
        if container is not None and products:
            additions.root(
                "IfcRelContainedInSpatialStructure",
                "",
                RelatedElements=list(products.values()),
                RelatingStructure=container,
            )
        return products

    def _product(self, element: Element) -> Entity:
        shown = self._body(element) if element.solids else self._skeleton(element)
        ifc_class = element.ifc_class
        if self._additions.file.schema != "IFC4X3":
            ifc_class = _CLASSES.get(ifc_class, ifc_class)
        product = self._additions.root(
            ifc_class,
            element.guid,
            Name=label(element.name) or None,
            Description=text(element.problem) or None,
            ObjectType=label(element.type_name) or None,
            ObjectPlacement=self._topology.own_placement(),
            Representation=shown and self._new("IfcProductDefinitionShape", None, None, (shown,)),
        )
        if self._additions.is_2x3 and ifc_class in ("IfcPile", "IfcFooting"):
            product.PredefinedType = "NOTDEFINED"
        return product

    def _body(self, element: Element) -> Entity:
        prisms = [prism for solid in element.solids if (prism := self._prism(element, solid))]
        if len(prisms) < len(element.solids):  # a representation holds items of one type
            kind = "Brep" if self._additions.is_2x3 else "Tessellation"
            return self._shown("Body", kind, [self._bodies.facets(solid) for solid in element.solids])
        given = (piece.profile for piece in self._pieces[element.guid] if isinstance(piece, Line))
        profile = self._study.identities[element.guid].profile or next(given, None)
        items = [self._bodies.extrusion(prism, profile.name if profile else "") for prism in prisms]
        return self._shown("Body", "SweptSolid", items)

    def _prism(self, element: Element, solid: Mesh) -> Prism | None:
        nodes, pieces = self._frame.nodes, self._pieces[element.guid]
        # Of a patch of many faces, the one that this solid stands for.
        corners = [nodes[list(piece.rings[0])] for piece in pieces if isinstance(piece, Face)]
        if corners:
            ring = min(corners, key=lambda ring: float(np.linalg.norm(ring.mean(axis=0) - solid.centroid)))
            normal = unit(area_vector(ring))
            return as_prism(solid, normal, np.cross(normal, ring[1] - ring[0]))
        for line in (piece for piece in pieces if isinstance(piece, Line)):
            along = unit(nodes[line.nodes[-1]] - nodes[line.nodes[0]] + line.offsets[1] - line.offsets[0])
            hints = (self._z.get(element.guid), line.z_hint, UP, UP[::-1])
            z_hint = next((z for z in hints if z is not None and np.cross(z, along).round(6).any()), UP)
            if prism := as_prism(solid, along, z_hint):
                return prism
        return None

    def _skeleton(self, element: Element) -> Entity:
        """A link, a support or a piece with no section is shown as it was drawn."""
        curves, points = [], []
        for piece in self._pieces[element.guid]:
            if isinstance(piece, Point):
                points.append(self._topology.point(self._frame.nodes[piece.node]))
                continue
            nodes = piece.nodes if isinstance(piece, Line) else (*piece.rings[0], piece.rings[0][0])
            corners = {node: self._topology.point(self._frame.nodes[node]) for node in dict.fromkeys(nodes)}
            curves.append(self._new("IfcPolyline", [corners[node] for node in nodes]))
        if curves:
            return self._shown("Axis", "Curve3D", curves)
        return self._shown("Reference", "Point", points) if points else None

    def _shown(self, name: str, kind: str, items: list[Entity]) -> Entity:
        if name not in self._contexts:
            self._contexts[name] = self._topology.subcontext(name)
        return self._new("IfcShapeRepresentation", self._contexts[name], name, kind, items)
