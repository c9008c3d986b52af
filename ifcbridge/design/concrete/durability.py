"""The exposure of each member, and the cover and crack width that follow from it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ifcbridge.codes import en1992_cover as clauses
from ifcbridge.design.basis import Basis
from ifcbridge.design.concrete.webs import is_round
from ifcbridge.model.analytical import AnalyticalModel, Member
from ifcbridge.model.bridge import Element
from ifcbridge.model.concrete import ConcreteKind, Durability
from ifcbridge.model.records import Notice
from ifcbridge.project.design.concrete import CORROSION, EXPOSURES, ConcreteValues, Exposed
from ifcbridge.project.national import national_values
from ifcbridge.project.rules import chosen_by, selectable
from ifcbridge.project.schema import plain_key
from ifcbridge.units import MM, MPA

LARGEST_DRIVEN = 0.6  # m: a pile that is neither round nor wider than this is precast
COVERS = (10 * MM, 200 * MM)  # that a model can mean
_CLASS = re.compile(rf"(?<![A-Z])({'|'.join(EXPOSURES)})(?!\d)")
# The classes that are assumed, by where the concrete is.
_BURIED: tuple[str, tuple[str, ...]] = (
    "Footings, caps and piles lie in wet ground that does not attack them",
    ("XC2",),
)
_SHELTERED = "Concrete girders are sheltered by their slab", ("XC3",)
_WEATHERED = "Concrete decks and beams get rain, but waterproofing keeps de-icing salt off them", ("XC4",)
_SPRAYED = "Concrete piers and walls get rain and airborne de-icing salt", ("XC4", "XD1")


@dataclass(frozen=True)
class _Given:
    values: ConcreteValues
    elements: dict[str, Element]
    rules: dict[str, dict[str, object]]  # `[[concrete.members]]`, merged by GlobalId


_GIVEN: WeakKeyDictionary[Basis, _Given] = WeakKeyDictionary()


def durability_of(basis: Basis, member: int, kind: ConcreteKind) -> Durability:
    """Of an analytical member."""
    if basis not in _GIVEN:
        elements = {element.guid: element for element in basis.study.bridge.elements}
        _GIVEN[basis] = _Given(national_values(basis.project, ConcreteValues), elements, _rules(basis))
    given, own = _GIVEN[basis], basis.model.members[member]
    values, element = given.values, given.elements.get(own.element)
    said = Exposed.model_validate(_keys(basis.project.concrete) | given.rules.get(own.element, {}))
    known = said.exposure or _stated_classes(element, own.material.name)
    classes = known or _assumed(basis, own, kind)
    life, f_ck = basis.project.concrete.life_years, own.material.strength or 0.0
    least = durability_cover(values, classes, life_years=life, f_ck=f_ck, is_slab=kind == "slab")
    allowance = MM * (
        values.cover_allowance_mm if said.cover_allowance_mm is None else said.cover_allowance_mm
    )
    needed = clauses.nominal_cover(c_min_b=0.0, c_min_dur=least, delta_c_dev=allowance)
    stated = said.cover_mm * MM if said.cover_mm else _stated_cover(element)
    cover = max(needed, _against_ground(basis.model, member, kind, values), stated or 0.0)
    if stated and (said.cover_mm or not known):
        cover = stated
    if cover < needed - MM / 2 and not known:
        # A stated cover outranks a guessed exposure. Against a known one, the check of cover fails.
        _warn(basis, own.element, cover, needed, classes)
        least = max(cover - allowance, 0.0)
    width = said.crack_width_mm or min(
        size for each, size in values.crack_width_mm.items() if each in classes
    )
    return Durability(", ".join(classes), cover, least, allowance, width * MM)


def durability_cover(
    values: ConcreteValues, classes: tuple[str, ...], *, life_years: float, f_ck: float, is_slab: bool
) -> float:
    """c_min,dur of the worst of the classes."""
    found, is_slab = [], is_slab and values.slabs_save_a_class
    for each, covers in values.durability_cover_mm.items():
        if each in classes:
            is_strong = f_ck >= values.strong_concrete_MPa[each] * MPA
            found.append(
                covers[
                    clauses.structural_class(life_years=life_years, is_strong=is_strong, is_slab=is_slab) - 1
                ]
            )
    return max(found) * MM


def is_bored(model: AnalyticalModel, pile: int) -> bool:
    """Of an analytical member."""
    beams = np.flatnonzero(model.beams.member == pile)
    outline = model.sections[model.beams.sections[beams[len(beams) // 2], 0]].outline
    low_y, low_z, high_y, high_z = outline.bounds
    return is_round(outline) or max(high_y - low_y, high_z - low_z) > LARGEST_DRIVEN + MM


def _rules(basis: Basis) -> dict[str, dict[str, object]]:
    project, said = basis.project, dict[str, dict[str, object]]()
    concrete = {each.element for each in basis.model.members if each.material.family == "concrete"}
    for index, rule in enumerate(project.concrete.members):
        keys = ("concrete", "members", index)
        if not (guids := chosen_by(project, keys, rule, selectable(basis.study.bridge.elements)) & concrete):
            raise project.document.error(
                keys, "chooses no concrete that is analysed. Choose some, or delete it."
            )
        for guid in guids:
            said.setdefault(guid, {}).update(_keys(rule))
    return said


def _assumed(basis: Basis, member: Member, kind: ConcreteKind) -> tuple[str, ...]:
    text, classes = _BURIED if kind in ("footing", "cap", "pile") else _SPRAYED
    if kind in ("beam", "slab"):
        text, classes = _SHELTERED if member.slabs else _WEATHERED
    basis.assume(f"{text}: exposure {', '.join(classes)}.", "concrete.exposure", member.element)
    return classes


def _against_ground(model: AnalyticalModel, member: int, kind: ConcreteKind, values: ConcreteValues) -> float:
    """4.4.1.3(4). Footings and caps are cast on blinding."""
    if kind == "pile" and is_bored(model, member):
        return values.cover_on_soil_mm * MM
    return values.cover_on_blinding_mm * MM if kind in ("footing", "cap") else 0.0


def _warn(basis: Basis, guid: str, cover: float, needed: float, classes: tuple[str, ...]) -> None:
    text = (
        f"The stated cover of {cover / MM:.0f} mm is used, but the assumed {', '.join(classes)} asks "
        f"for {needed / MM:.0f} mm (EN 1992-1-1 4.4.1). Give concrete.exposure to have the cover judged."
    )
    earlier = [notice for notice in basis.notices if notice.text == text]
    guids = dict.fromkeys([*(each for notice in earlier for each in notice.elements), guid])
    basis.notices[:] = [*(each for each in basis.notices if each.text != text), Notice(text, tuple(guids))]


def _keys(table: Exposed) -> dict[str, object]:
    return table.model_dump(include=set(Exposed.model_fields), exclude_none=True)


def _properties(element: Element | None, name: str) -> Iterator[object]:
    for properties in element.properties.values() if element else ():
        yield from (value for key, value in properties.items() if plain_key(key).replace("_", "") == name)


def _stated_classes(element: Element | None, grade: str) -> tuple[str, ...]:
    """From its properties, or else from the name of its concrete."""
    named = element.material.name if element and element.material else ""
    for text in (" ".join(map(str, _properties(element, "exposureclass"))), named, grade):
        classes = tuple(dict.fromkeys(_CLASS.findall(text.upper())))
        if set(classes) & set(CORROSION):
            return classes
    return ()


def _stated_cover(element: Element | None) -> float | None:
    sizes = [each for each in _properties(element, "concretecover") if isinstance(each, int | float)]
    # A plain number, which has no unit, is in millimetres.
    lengths = [size * unit for size in sizes for unit in (1.0, MM)]
    return max((each for each in lengths if COVERS[0] <= each <= COVERS[1]), default=None)
