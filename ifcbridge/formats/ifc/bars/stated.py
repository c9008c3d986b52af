"""What the attributes, the type and the properties of a bar or a tendon say, where that can be believed."""

import re
from collections.abc import Iterator, Sequence
from math import isfinite

from ifcbridge.formats.ifc.entities import Entity, optional, text
from ifcbridge.formats.ifc.ours import DEBONDED, is_ours
from ifcbridge.formats.ifc.units import Units
from ifcbridge.model.bridge import Element, StatedMaterial
from ifcbridge.model.reinforcement import BarSteel, bar_area
from ifcbridge.units import MM, MPA

BAR_DIAMETERS, TENDON_DIAMETERS = (2.5 * MM, 80 * MM), (2.5 * MM, 250 * MM)
YIELD_STRENGTHS, TENDON_STRENGTHS = (200 * MPA, 850 * MPA), (900 * MPA, 2400 * MPA)
PRESTRESSES = (300 * MPA, 2000 * MPA)
FILLS = (0.15, 1.05)  # of a tendon's circle by its steel: from a duct of strands to a solid bar
KSI = 6.895 * MPA

_DIAMETERS = ("NominalDiameter", "LongitudinalBarNominalDiameter", "TransverseBarNominalDiameter")
# Properties, in lower case and without spaces, the most telling first.
_MARKS = (
    "barmark", "rebarmark", "schedulemark", "positionnumber", "grouppositionnumber", "rebarpos",
    "rebarnumber", "position", "mark",
)  # fmt: skip
_GRADES = ("steelgrade", "structuralgrade", "grade")
_COUNTS = ("count", "numberofbars", "barcount", "quantity", "countofbarsmeshes")
_LENGTHS = ("barlength", "cutlength")
_PURPOSES = {
    "MAIN": "Main bars",
    "SHEAR": "Shear bars",
    "LIGATURE": "Links",
    "PUNCHING": "Punching links",
    "RING": "Ring bars",
    "EDGE": "Edge bars",
    "STUD": "Studs",
    "ANCHORING": "Anchor bars",
    "SPACEBAR": "Spacer bars",
}
_LINK_ROLES = ("SHEAR", "LIGATURE", "PUNCHING")
_LINK_WORDS = re.compile(
    r"stirrup|ligature|\b(links?|hoops?|cercos?|cadres?)\b|estribo|[ée]trier|b(ü|ue)gel|beugel", re.IGNORECASE
)
_THREE_DIGITS, _FOUR_DIGITS = (re.compile(rf"(?<![\d.])\d{{{n}}}(?!\d)") for n in (3, 4))
_IN_KSI = re.compile(r"(?:gr(?:ade)?|A ?(?:615|706|416))[\W_]*(40|60|75|80|100|250|270)(?!\d)", re.IGNORECASE)
_STANDARD = re.compile(r"\b(?:ASTM[\W_]*)?A ?(?:615|706|416|722|185|497)M?|\b(?:DIN|EN|BS|ISO)[\W_]*\d+")


class Stated:
    def __init__(self, product: Entity, kind: Entity | None, element: Element, units: Units) -> None:
        """`kind` is the product's type."""
        self._owners, self._element, self._units = (product, kind), element, units
        self._is_ours, self._material = is_ours(product), element.material or StatedMaterial("")
        self._properties = {
            re.sub(r"[\W_]", "", name).lower(): value
            for values in element.properties.values()
            for name, value in values.items()
        }
        self.is_tendon, self.is_mesh = product.is_a("IfcTendon"), product.is_a("IfcReinforcingMesh")
        self._role = text(optional(product, "BarRole")) or element.predefined_type

    @property
    def diameters(self) -> list[float]:
        """A mesh has two."""
        limits = TENDON_DIAMETERS if self.is_tendon else BAR_DIAMETERS
        found = (_believed(self._numbers(name), limits, (self._units.length, MM, 1)) for name in _DIAMETERS)
        return [round(diameter, 7) for diameter in found if diameter]

    @property
    def length(self) -> float | None:
        """Of one bar, or of them all."""
        lengths = [length * self._units.length for length in self._numbers("BarLength")]
        return next(iter(lengths + _positive(self._values(_LENGTHS))), None)

    @property
    def count(self) -> int | None:
        return next((round(count) for count in _positive(self._values(_COUNTS))), None)

    @property
    def mark(self) -> str:
        """The Tag of other programs is mostly an internal number."""
        if self._is_ours:
            return text(self._owners[0].Tag)
        marks = (f"{v:g}" if isinstance(v, float | int) else text(v) for v in self._values(_MARKS))
        return next(filter(None, marks), "")

    @property
    def purpose(self) -> str:
        if self._is_ours:
            return self._element.type_name
        return "Mesh wires" if self.is_mesh else _PURPOSES.get(self._role, "")

    @property
    def is_link(self) -> bool | None:
        """None if only its shape can say."""
        if self._is_ours or self._role in _LINK_ROLES:
            return self._role in _LINK_ROLES
        return True if _LINK_WORDS.search(f"{self._element.name} {self._element.type_name}") else None

    @property
    def grade(self) -> str:
        names = [optional(self._owners[0], "SteelGrade"), *self._values(_GRADES), self._material.name]
        return next(filter(None, map(text, names)), "")

    @property
    def steel(self) -> BarSteel:
        """With a strength of zero if nothing gives one."""
        return BarSteel(self.grade, self._strength(self._material.strength, YIELD_STRENGTHS) or 0.0)

    @property
    def tensile_strength(self) -> float | None:
        return self._strength(self._material.ultimate_strength, TENDON_STRENGTHS)

    @property
    def debonded(self) -> tuple[float, float]:
        start, end = (sum(_positive(self._values([name.lower()]))) for name in DEBONDED)
        return start, end

    def area(self, diameter: float, count: int) -> float | None:
        """Of one of a tendon's `count` strands. Its attribute may be that of them all."""
        scales = (self._units.scale("AREAUNIT"), self._units.length**2, MM**2)
        limits = (FILLS[0] * bar_area(diameter), FILLS[1] * bar_area(diameter))
        areas = self._numbers("CrossSectionArea")
        return _believed(areas + [area / count for area in areas], limits, scales)

    def prestress(self, area: float, count: int) -> float | None:
        stress = _believed(self._numbers("PreStress"), PRESTRESSES, (self._units.scale("PRESSUREUNIT"), MPA))
        forces = [force / area / among for force in self._numbers("TensionForce") for among in (count, 1)]
        return stress or _believed(forces, PRESTRESSES, (self._units.scale("FORCEUNIT"),))

    def _strength(self, given: float | None, limits: tuple[float, float]) -> float | None:
        """The material's own, or else the number in the name of its grade."""
        names = f"{self.grade} {self._material.name}"
        digits = _FOUR_DIGITS if self.is_tendon else _THREE_DIGITS
        return (
            _believed(_positive([given]), limits, (1, MPA))
            or _believed(list(map(float, _IN_KSI.findall(names))), limits, (KSI,))
            or _believed(list(map(float, digits.findall(_STANDARD.sub(" ", names)))), limits, (MPA,))
        )

    def _numbers(self, attribute: str) -> list[float]:
        """Its own, then its type's, in the file's units."""
        return _positive([optional(owner, attribute) for owner in self._owners])

    def _values(self, names: Sequence[str]) -> list[object]:
        return [self._properties[name] for name in names if name in self._properties]


def _positive(values: Sequence[object]) -> list[float]:
    numbers = (v for v in values if isinstance(v, float | int) and not isinstance(v, bool))
    return [float(number) for number in numbers if isfinite(number) and number > 0]


def _believed(values: Sequence[float], limits: tuple[float, float], scales: Sequence[float]) -> float | None:
    """In the first unit that makes sense of it: attributes are often in another than the file declares."""
    scaled: Iterator[float] = (value * scale for value in values for scale in scales)
    return next((value for value in scaled if limits[0] <= value <= limits[1]), None)
