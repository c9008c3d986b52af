"""model.ifc: the input, in its own schema and units, with a study added as standard entities."""

from pathlib import Path

import ifcopenshell

from ifcbridge.errors import InputError
from ifcbridge.formats.files import replacing
from ifcbridge.formats.ifc.entities import Entity
from ifcbridge.formats.ifc.opening import open_ifc
from ifcbridge.formats.ifc.write.additions import Additions
from ifcbridge.formats.ifc.write.analysis import add_analysis
from ifcbridge.formats.ifc.write.measures import Measures
from ifcbridge.formats.ifc.write.quantities import add_quantities
from ifcbridge.formats.ifc.write.records import add_element_records, add_run_records
from ifcbridge.formats.ifc.write.removal import remove_ours, restore
from ifcbridge.model.bridge import Bridge
from ifcbridge.model.study import Study

__all__ = ["write_model"]


def write_model(study: Study, path: Path) -> None:
    """Write the study's source to `path`, with this study in place of any that an earlier run added."""
    bridge, path = study.bridge, Path(path)
    file = open_ifc(bridge.source)
    if path.exists() and path.samefile(bridge.source):
        raise InputError(f"{path}: this is the input, which is never overwritten. Choose another folder.")
    references = remove_ours(file)
    products = _products(file, bridge)
    additions = Additions(file)
    measures = Measures(additions, bridge.length_unit)
    add_quantities(additions, measures, study.quantities, products)
    add_element_records(additions, measures, study, products)
    owner = additions.project
    if study.model is not None and study.model.members:
        owner = add_analysis(additions, measures, study, study.model, products)
    if owner is not None:
        add_run_records(additions, study, owner)
    restore(file, references)
    with replacing(path) as draft:
        draft.write_text(file.to_string(), encoding="utf-8", newline="")


def _products(file: ifcopenshell.file, bridge: Bridge) -> dict[str, Entity]:
    """The file's instance of each element, by the element's GlobalId."""
    products = {product.id(): product for product in file.by_type("IfcProduct")}
    for element in bridge.elements:
        product = products.get(element.step_id)
        if product is None or not product.is_a(element.ifc_class):
            raise InputError(
                f"{bridge.source}: {element.label} is no longer instance #{element.step_id}, "
                "so the file has changed since it was read. Run again."
            )
    return {element.guid: products[element.step_id] for element in bridge.elements}
