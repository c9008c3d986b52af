"""From an IFC file to a Bridge."""

import math
import uuid
from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import ifcopenshell
import ifcopenshell.guid
import numpy as np

from ifcbridge.errors import InputError
from ifcbridge.formats.ifc import length_unit as lengths
from ifcbridge.formats.ifc.bodies import Bodies, Body, bodies_among
from ifcbridge.formats.ifc.entities import Entity, optional, text
from ifcbridge.formats.ifc.kernel import Kernel
from ifcbridge.formats.ifc.materials import Materials
from ifcbridge.formats.ifc.opening import Opened, open_with_notices
from ifcbridge.formats.ifc.properties import Properties
from ifcbridge.formats.ifc.relations import Relations
from ifcbridge.formats.ifc.shape import Shape
from ifcbridge.formats.ifc.units import Units, units_of
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.bridge import Bridge, Element
from ifcbridge.model.records import Notice

ORIGIN_GRID = 100.0  # m: the origin is a round point, and stays at zero for a model that is near it
PROBLEMS_SHOWN = 3
NEW_GUIDS = "GlobalIds are missing or used twice. The elements concerned were given new ones."


def read_ifc(path: Path, length_unit: float | None = None) -> Bridge:
    """Every physical element that has geometry. `length_unit`, in metres, replaces the declared unit."""
    path = Path(path)
    if length_unit is not None and not 0 < length_unit < math.inf:
        raise InputError(
            f"{path}: the unit of length must be a positive number of metres, not {length_unit}."
        )
    opened = open_with_notices(path)
    units = units_of(opened.file, length_unit)
    # Numbers that are not finite are caught, and reported, element by element.
    with closing(Kernel(path)) as kernel, np.errstate(all="ignore"):
        bridge = _read(path, opened, units, kernel)
        if length_unit is not None:
            return bridge
        size, declared = lengths.size_of(bridge.elements), units.declared.get("LENGTHUNIT")
        taken = lengths.believable_unit(size, units.length) if size else units.length
        if taken != units.length:
            bridge = _read(path, opened, units_of(opened.file, taken), kernel)
    if taken == declared:
        return bridge
    return replace(bridge, assumptions=(lengths.assumption(size, declared, taken),))


def _read(path: Path, opened: Opened, units: Units, kernel: Kernel) -> Bridge:
    file = opened.file
    relations, materials, properties = Relations(file), Materials(file, units), Properties(units)
    products = _products(opened, relations)
    bodies = list(map(Bodies(units, relations, kernel, opened.damaged).of, products))
    origin = _origin(bodies)
    elements, noted = [], defaultdict(list)
    for product, body, guid in zip(products, bodies, _guids(products), strict=True):
        matrix = body.matrix.copy()
        matrix[:3, 3] -= origin
        shape, kind = body.shape.placed(matrix), relations.type_of(product)
        elements.append(
            Element(
                guid=guid,
                ifc_class=product.is_a(),
                name=text(product.Name),
                solids=shape.solids,
                surfaces=shape.surfaces,
                problem=_problem(shape),
                predefined_type=_predefined_type(product, kind),
                type_name=text(product.ObjectType) or text(optional(kind, "Name")),
                parents=tuple(filter(None, map(_name, relations.parents(product)))),
                axes=matrix[:3, :3].T,
                material=materials.main(relations.materials(product)),
                properties=properties.of(relations.property_sets(product)),
                opening_volume=body.opening_volume,
                step_id=product.id(),
            )
        )
        for note in (*shape.notes, *[NEW_GUIDS] * (guid != product.GlobalId)):
            noted[note].append(guid)
    notices = [*opened.notices, *(Notice(note, tuple(guids)) for note, guids in noted.items())]
    if units.unreadable:
        notices.append(
            Notice(f"Units that the file gives no size were taken as SI: {', '.join(units.unreadable)}.")
        )
    name = _bridge_name(file) or path.stem
    return Bridge(path, name, opened.label, origin, units.length, tuple(elements), notices=tuple(notices))


def _of_classes(file: ifcopenshell.file, *names: str) -> list[Entity]:
    known = {entity.name() for entity in ifcopenshell.schema_by_name(file.schema_identifier).entities()}
    return [entity for name in names if name in known for entity in file.by_type(name)]


def _products(opened: Opened, relations: Relations) -> list[Entity]:
    products = [
        product
        for product in _of_classes(opened.file, "IfcElement", "IfcProxy")
        if (product.Representation is not None or product.id() in opened.damaged)
        and not product.is_a("IfcFeatureElementSubtraction")
    ]
    # A part of a bridge may carry the solid itself. If it holds elements, its shape is their envelope.
    parts = [
        part
        for part in _of_classes(opened.file, "IfcBridge", "IfcBridgePart", "IfcFacilityPartCommon")
        if bodies_among(part)
    ]
    if parts:
        holders = {parent.id() for product in products + parts for parent in relations.parents(product)}
        products += [part for part in parts if part.id() not in holders]
    return sorted(products, key=lambda product: product.id())


def _guids(products: Sequence[Entity]) -> list[str]:
    """Each as written; a missing or repeated one is made from the instance's number."""
    guids: dict[str, None] = {}
    for product in products:
        guid = product.GlobalId
        while not text(guid) or guid in guids:
            guid = ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, f"{guid}#{product.id()}").hex)
        guids[guid] = None
    return list(guids)


def _origin(bodies: Sequence[Body]) -> Floats:
    """Near the median element, which a stray one does not move."""
    points = [
        body.matrix[:3] @ np.r_[mesh.bounds.mean(axis=0), 1]
        for body in bodies
        for mesh in (body.shape.solids or body.shape.surfaces)[:1]
    ]
    if not points:
        return np.zeros(3)
    return np.trunc(np.quantile(points, 0.5, axis=0, method="lower") / ORIGIN_GRID) * ORIGIN_GRID + 0.0


def _problem(shape: Shape) -> str:
    problems = list(shape.problems)
    if shape.surfaces:
        area = sum(surface.areas.sum() for surface in shape.surfaces)
        subject = "part of its shape" if shape.solids else "its shape"
        problems.append(f"{subject} is an open surface of {area:.3g} m², which encloses no volume")
    more = [f"and {len(problems) - PROBLEMS_SHOWN} more"] * (len(problems) > PROBLEMS_SHOWN)
    return "; ".join(problems[:PROBLEMS_SHOWN] + more)


def _predefined_type(product: Entity, kind: Entity | None) -> str:
    given = (text(optional(owner, "PredefinedType")) for owner in (product, kind))
    return next((name for name in given if name not in ("", "NOTDEFINED")), "")


def _name(entity: Entity) -> str:
    return text(optional(entity, "Name"))


def _bridge_name(file: ifcopenshell.file) -> str:
    """The bridge's name if the file holds just one, otherwise the project's."""
    bridges = _of_classes(file, "IfcBridge")
    owners = (bridges if len(bridges) == 1 else []) + _of_classes(file, "IfcProject")
    return next(filter(None, map(_name, owners)), "")
