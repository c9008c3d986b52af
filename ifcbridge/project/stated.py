"""Judges the material values that a model states, which often come in the wrong unit."""

import math
from dataclasses import dataclass

from ifcbridge.model.bridge import Family, StatedMaterial
from ifcbridge.project.grades import PSI
from ifcbridge.project.mappings import FamilyRow, Mappings
from ifcbridge.units import GRAVITY, MPA

# The factor that repairs a value, by the unit in which it was really given.
DENSITY_SLIPS = {
    "t/m³": 1e3,
    "kN/m³": 1e3 / GRAVITY,
    "N/m³": 1 / GRAVITY,
    "lb/ft³": 16.01846,
    "lb/in³": 27679.9,
    "g/m³": 1e-3,
    "kg/mm³": 1e9,
    "t/mm³": 1e12,
    "kg/m³ under a declared unit in millimetres": 1e-9,
}
STRESS_SLIPS = {
    "kPa": 1e3,
    "MPa": 1e6,
    "GPa": 1e9,
    "psi": PSI * MPA,
    "ksi": 1e3 * PSI * MPA,
    "Pa under a declared kPa": 1e-3,
    "Pa under a declared MPa": 1e-6,
}
# Those that density and stiffness alone tell apart.
TELLING_FAMILIES: tuple[Family, ...] = ("steel", "concrete", "aluminium", "timber")


@dataclass(frozen=True)
class Measure:
    key: str  # in the project file and the tables
    attribute: str  # of a material
    label: str
    unit: str
    scale: float  # SI in one of that unit
    slips: dict[str, float]

    def shown(self, value: float) -> str:
        return f"{value:.6g} {self.unit}".strip()

    def plausible(self, value: float, row: FamilyRow) -> bool:
        low, high = getattr(row, f"plausible_{self.key}")
        return low <= value <= high

    def stated(self, material: StatedMaterial) -> float | None:
        value = getattr(material, self.attribute)
        return None if value is None else value / self.scale

    def repairs(self, value: float, row: FamilyRow) -> dict[str, float]:
        return {unit: value * by for unit, by in self.slips.items() if self.plausible(value * by, row)}


DENSITY = Measure("density_kg_m3", "density", "density", "kg/m³", 1.0, DENSITY_SLIPS)
MODULUS = Measure("modulus_MPa", "modulus", "modulus", "MPa", MPA, STRESS_SLIPS)
POISSON = Measure("poisson", "poisson", "Poisson's ratio", "", 1.0, {})
STRENGTH = Measure("strength_MPa", "strength", "strength", "MPa", MPA, STRESS_SLIPS)
MEASURES = (DENSITY, MODULUS, POISSON, STRENGTH)


def judged(
    measure: Measure, material: StatedMaterial, family: Family, row: FamilyRow
) -> tuple[float | None, str]:
    """The value to use, if any, and what the engineer must be told about it."""
    value = measure.stated(material)
    if value is None or measure.plausible(value, row):
        return value, ""
    complaint = (
        f'The model gives "{material.name}" a {measure.label} of {measure.shown(value)}, which is not '
        f"plausible for {'any material' if family == 'other' else family}."
    )
    remedy = f"Correct the model or give materials.{measure.key}."
    # The range of "other" is too wide to tell one slip from another.
    repairs = measure.repairs(value, row) if family != "other" and value > 0 else {}
    if not repairs:
        return None, f"{complaint} It is not used. {remedy}"
    typical = getattr(row, measure.key) or sum(getattr(row, f"plausible_{measure.key}")) / 2
    unit = min(repairs, key=lambda unit: abs(math.log(repairs[unit] / typical)))
    return repairs[unit], f"{complaint} It is read as {unit}, giving {measure.shown(repairs[unit])}. {remedy}"


def family_by_values(material: StatedMaterial, tables: Mappings) -> Family | None:
    """The family of a material whose name says nothing."""
    given = [(m, value) for m in (DENSITY, MODULUS) if (value := m.stated(material))]
    if not given:
        return None
    rows = tables.families
    for family in TELLING_FAMILIES:
        if all(measure.plausible(value, rows[family]) for measure, value in given):
            return family
    for family in TELLING_FAMILIES[:2] if len(given) == 2 else ():
        if all(m.plausible(value, rows[family]) or m.repairs(value, rows[family]) for m, value in given):
            return family
    return "other" if all(measure.plausible(value, rows["other"]) for measure, value in given) else None
