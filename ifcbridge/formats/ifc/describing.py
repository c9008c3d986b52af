"""What the file says of a product, apart from its shape."""

import uuid
from collections.abc import Sequence

import ifcopenshell
import ifcopenshell.guid

from ifcbridge.formats.ifc.entities import Entity, instances_in, optional, text
from ifcbridge.formats.ifc.materials import Materials
from ifcbridge.formats.ifc.properties import Properties
from ifcbridge.formats.ifc.relations import Relations
from ifcbridge.formats.ifc.units import Units
from ifcbridge.model.bridge import Element, StatedMaterial

# A precast beam's concrete is not that of its bars and fittings.
_OF_THEIR_OWN_STUFF = ("IfcReinforcingElement", "IfcFastener", "IfcMechanicalFastener", "IfcBearing")


class Describer:
    def __init__(self, file: ifcopenshell.file, units: Units) -> None:
        self.relations = Relations(file)
        self._materials, self._properties = Materials(file, units), Properties(units)
        self._layers = {
            item.id(): text(layer.Name)
            for layer in reversed(file.by_type("IfcPresentationLayerAssignment"))
            for item in instances_in(layer.AssignedItems)
        }

    def element(self, product: Entity, guid: str) -> Element:
        """With no solids yet."""
        kind, parents = self.relations.type_of(product), self.relations.parents(product)
        return Element(
            guid=guid,
            ifc_class=product.is_a(),
            name=text(product.Name),
            solids=(),
            predefined_type=_predefined_type(product, kind),
            type_name=text(product.ObjectType) or name_of(kind),
            parents=tuple(filter(None, map(name_of, parents))),
            material=self.material(product),
            properties=self.properties(product),
            step_id=product.id(),
            layer=self._layer(product) if self._layers else "",
        )

    def properties(self, owner: Entity) -> dict[str, dict[str, object]]:
        return self._properties.of(self.relations.property_sets(owner))

    def material(self, product: Entity) -> StatedMaterial | None:
        """Its own or its type's, or else that of the nearest assembly that has one."""
        if own := self._materials.main(self.relations.materials(product)):
            return own
        if any(map(product.is_a, _OF_THEIR_OWN_STUFF)):
            return None
        parents = self.relations.parents(product)
        return self._materials.main(each for whole in parents for each in self.relations.materials(whole))

    def _layer(self, product: Entity) -> str:
        """That of its body, or of an item in it; failing that, of any other representation."""
        shown = instances_in(optional(product.Representation, "Representations"))
        shown.sort(key=lambda one: text(optional(one, "RepresentationIdentifier")).lower() != "body")
        return next(filter(None, map(self._layer_of, shown)), "")

    def _layer_of(self, shown: Entity, depth: int = 0) -> str:
        if shown.id() in self._layers or depth > 8:  # the bound ends a cycle
            return self._layers.get(shown.id(), "")
        mapped = optional(optional(shown, "MappingSource"), "MappedRepresentation")
        inner = instances_in(mapped or optional(shown, "Items"))
        return next(filter(None, (self._layer_of(item, depth + 1) for item in inner)), "")


def name_of(entity: Entity | None) -> str:
    return text(optional(entity, "Name"))


def guids_of(products: Sequence[Entity]) -> list[str]:
    """Each as written; a missing or repeated one is made from the instance's number."""
    guids: dict[str, None] = {}
    for product in products:
        guid = product.GlobalId
        while not text(guid) or guid in guids:
            guid = ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, f"{guid}#{product.id()}").hex)
        guids[guid] = None
    return list(guids)


def _predefined_type(product: Entity, kind: Entity | None) -> str:
    given = (text(optional(owner, "PredefinedType")) for owner in (product, kind))
    return next((name for name in given if name not in ("", "NOTDEFINED")), "")
