"""The parts of a new project file that come from a drawing: its layers and its cross-sections."""

from collections.abc import Iterator, Sequence

import numpy as np

from ifcbridge.formats.dxf.sections import Listing
from ifcbridge.formats.toml_text import counted, one_or_list, prose, toml
from ifcbridge.geometry.faces import area_vector
from ifcbridge.geometry.outlines import distances_along
from ifcbridge.model.bridge import Bridge, Element, Identity
from ifcbridge.model.frame import Frame
from ifcbridge.model.study import Study
from ifcbridge.project.given import given_forms
from ifcbridge.project.words import literal, plain_name

BAR_KEYS = (
    'section: a name such as "IPE 300" or "CHS 219.1x10", or one from [sections]. roll_deg turns it about '
    'the bar. releases = { start = ["ry", "rz"], end = [] } frees a bar\'s ends, in its own axes.'
)
UNITS = {"line": "m", "face": "m²"}


def layer_rules(study: Study, frame: Frame) -> Iterator[str]:
    yield from prose(
        "The drawing's layers, with what their names suggest. Remove the # and fill in what is empty: lines "
        "need a section and faces a thickness_mm. * and ? are wildcards, and later rules win."
    )
    yield from prose(
        "role: structure, foundation, load or ignored; link for a rigid line; support or bearing for a point "
        'or a short line, with holds: any of x, y, z, rx, ry, rz. material: a grade such as "C35/45" or '
        f'"S355". {BAR_KEYS}'
    )
    yield "members = ["
    forms: dict[str, str] = {guid: given.form for guid, given in given_forms(study.bridge).items()}
    sizes = _sizes(frame)
    layers: dict[str, list[Element]] = {}
    for element in study.bridge.elements:
        layers.setdefault(plain_name(element.layer), []).append(element)
    for _, elements in sorted(layers.items()):
        groups: dict[tuple[str, str], list[Element]] = {}
        for element in elements:
            form = forms[element.guid]
            settings = _settings(study.identities[element.guid], form)
            groups.setdefault((form, toml(settings)), []).append(element)
        for (form, _), group in groups.items():
            pieces = [size for element in group for size in sizes.get(element.guid, [0.0])]
            total = f", {sum(pieces):.2f} {UNITS[form]}" if form in UNITS else ""
            yield from prose(f"{group[0].layer}: {counted(len(pieces), form)}{total}", indent="  ")
            rule = _selector(group, elements) | _settings(study.identities[group[0].guid], form)
            yield f"  # {toml(rule)},"
    yield "]"


def _sizes(frame: Frame) -> dict[str, list[float]]:
    """By GlobalId: the length of each line, or the area of each face."""
    sizes: dict[str, list[float]] = {}
    for line in frame.lines:
        sizes.setdefault(line.element, []).append(distances_along(frame.nodes[list(line.nodes)])[-1])
    for face in frame.faces:
        area = np.linalg.norm(area_vector(frame.nodes[list(face.rings[0])]))
        sizes.setdefault(face.element, []).append(float(area))
    return sizes


def _settings(identity: Identity, form: str) -> dict[str, object]:
    if identity.role in ("link", "support", "bearing", "ignored"):
        return {"role": identity.role, "holds": identity.holds}
    # A material that was guessed before there is a section would make a steel tube concrete.
    material = "" if identity.material.name.startswith("assumed") else identity.material.name
    size: dict[str, object] = {"section": identity.profile.name if identity.profile else ""}
    return {"role": identity.role, **({"thickness_mm": 0} if form == "face" else size), "material": material}


def _selector(group: Sequence[Element], layer: Sequence[Element]) -> dict[str, object]:
    """The layer, narrowed if it holds other things too."""
    selector: dict[str, object] = {"layer": literal(group[0].layer)}
    if len(group) == len(layer):
        return selector
    classes = {element.ifc_class for element in group}
    if sum(element.ifc_class in classes for element in layer) == len(group):
        return selector | {"class": one_or_list(sorted(classes))}
    return selector | {"name": one_or_list([literal(element.name) for element in group])}


def section_entries(bridge: Bridge, sections: Listing) -> Iterator[str]:
    yield from prose(
        "Cross-sections drawn in a DXF file, one to a layer. `ifcbridge init` on that file lists them."
    )
    yield from prose('For example: deck = { drawing = "sections.dxf", layer = "deck" }')
    if sections.outlines:
        yield from prose(
            "These layers hold closed outlines. If they are cross-sections, copy their lines to the project "
            "file of the bridge that uses them."
        )
    if sections.guessed_unit:
        yield from prose("Their length_unit is a guess: check the sizes.")
    yield "[sections]"
    for layer, outline in sections.outlines.items():
        left, bottom, right, top = outline.bounds
        holes = sum(len(part.interiors) for part in getattr(outline, "geoms", [outline]))
        size = f"{right - left:.4g} m wide, {top - bottom:.4g} m deep"
        yield from prose(f"{outline.area:.4g} m², {size}, {counted(holes, 'hole')}")
        entry = {"drawing": bridge.source.name, "layer": layer, "length_unit": sections.guessed_unit}
        yield f"# {toml(layer)} = {toml(entry)}"
