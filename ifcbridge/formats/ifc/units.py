"""The SI value of each of a file's units. Every type of unit has its own: mm may go with m3."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import ifcopenshell

from ifcbridge.formats.ifc.entities import MALFORMED, Entity, instances_in, optional

_PREFIXES = {
    "EXA": 1e18, "PETA": 1e15, "TERA": 1e12, "GIGA": 1e9, "MEGA": 1e6, "KILO": 1e3, "HECTO": 1e2,
    "DECA": 1e1, "DECI": 1e-1, "CENTI": 1e-2, "MILLI": 1e-3, "MICRO": 1e-6, "NANO": 1e-9,
    "PICO": 1e-12, "FEMTO": 1e-15, "ATTO": 1e-18,
}  # fmt: skip
_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}  # the prefix belongs to the metre
_GRAM = 1e-3

# Most measures are named after their unit type, as IfcMassDensityMeasure is after MASSDENSITYUNIT.
_IRREGULAR_MEASURES = {
    "POSITIVELENGTH": "LENGTH",
    "NONNEGATIVELENGTH": "LENGTH",
    "POSITIVEPLANEANGLE": "PLANEANGLE",
    "SECTIONALAREAINTEGRAL": "SECTIONAREAINTEGRAL",
    "THERMALCONDUCTIVITY": "THERMALCONDUCTANCE",
}
# A file that gives its pressures in MPa and no unit for moduli means MPa for those too.
_STAND_INS = {"MODULUSOFELASTICITYUNIT": "PRESSUREUNIT", "SHEARMODULUSUNIT": "MODULUSOFELASTICITYUNIT"}


@dataclass(frozen=True)
class Units:
    """A value in the file times its scale is SI; a writer divides."""

    declared: Mapping[str, float]  # by unit type, such as "LENGTHUNIT"
    unreadable: tuple[str, ...] = ()  # types whose declaration gives no size

    def scale(self, unit_type: str) -> float:
        """For a type such as "VOLUMEUNIT" or "LINEARFORCEUNIT". One that is not declared is SI."""
        if unit_type in self.declared:
            return self.declared[unit_type]
        return self.scale(_STAND_INS[unit_type]) if unit_type in _STAND_INS else 1.0

    def of_measure(self, measure: str) -> float:
        """For a measure such as "IfcPositiveLengthMeasure"; 1 for ratios, counts and plain numbers."""
        name = measure.upper().removeprefix("IFC").removesuffix("MEASURE")
        return self.scale(f"{_IRREGULAR_MEASURES.get(name, name)}UNIT")

    @property
    def length(self) -> float:
        return self.scale("LENGTHUNIT")

    @property
    def angle(self) -> float:
        return self.scale("PLANEANGLEUNIT")


def units_of(file: ifcopenshell.file, length_unit: float | None = None) -> Units:
    """The project's units. `length_unit`, in metres, replaces the declared length and nothing else."""
    assignments = [project.UnitsInContext for project in file.by_type("IfcProject") if project.UnitsInContext]
    declared: dict[str, float] = {}
    unreadable = []
    for assignment in (assignments or file.by_type("IfcUnitAssignment"))[:1]:
        for unit in instances_in(optional(assignment, "Units")):
            unit_type = optional(unit, "UnitType")
            if unit_type in (None, "USERDEFINED"):
                continue
            if scale := scale_of(unit):
                declared.setdefault(str(unit_type), scale)
            else:
                unreadable.append(str(unit_type))
    if length_unit is not None:
        declared["LENGTHUNIT"] = length_unit
    return Units(declared, tuple(name for name in unreadable if name not in declared))


def scale_of(unit: Entity) -> float | None:
    """The SI value of one unit, or None if the file does not give it. Temperatures keep their zero."""
    try:
        scale = _scale(unit)
    except MALFORMED:
        return None
    return scale if math.isfinite(scale) and scale > 0 else None


def _scale(unit: Entity) -> float:
    if unit.is_a("IfcSIUnit"):
        prefix = _PREFIXES[unit.Prefix] if unit.Prefix else 1.0
        return prefix ** _POWERS.get(unit.Name, 1) * (_GRAM if unit.Name == "GRAM" else 1.0)
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(_scale(part.Unit) ** part.Exponent for part in unit.Elements)
    factor = unit.ConversionFactor
    return float(factor.ValueComponent[0]) * _scale(factor.UnitComponent)
