"""Materials and cross-sections, each written once."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.shapes import parameters_of, section_name
from ifcbridge.formats.saf.write.tables import LONGEST_CELL, Row, Tables, figure, listed
from ifcbridge.formats.workbook import cell_text
from ifcbridge.geometry.faces import signed_area
from ifcbridge.geometry.outlines import rings_of
from ifcbridge.model.bridge import Material
from ifcbridge.sections.section import Section
from ifcbridge.units import MM, MPA

MOST_VERTICES = LONGEST_CELL // 26  # each takes up to 26 characters
RIGID_MATERIAL = Material("Rigid", "other", 0.0, 2.1e7 * MPA, 0.3, "a hundred times as stiff as steel")
RIGID_SIDE = 0.5  # m


@dataclass(frozen=True)
class Written:
    name: str
    shape: str  # none for a polygon
    area: float  # as another program will find it


class Library:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._materials: dict[Material, str] = {}
        self._sections: dict[tuple[Section, Material], Written] = {}
        self._rigid = ""

    def material(self, material: Material) -> str:
        if material not in self._materials:
            family = material.family.capitalize()
            family = family if family in schema.FAMILIES else "Other"
            name = material.name.strip() or material.family
            cells: Row = {
                "Type": family,
                "Quality": cell_text(name),
                "Unit mass": material.density,
                "E modulus": material.modulus,
                "G modulus": material.shear_modulus,
                "Poisson Coefficient": material.poisson,
            }
            if material.strength and family in schema.STRENGTH_LABELS:
                label = schema.STRENGTH_LABELS[family]
                cells["Design properties"] = f"{label}|{figure(material.strength / MPA)}"
            self._materials[material] = self._tables.add(schema.MATERIAL, name, cells)
        return self._materials[material]

    def section(self, section: Section, material: Material) -> Written:
        if (section, material) not in self._sections:
            self._sections[section, material] = self._add_section(section, self.material(material))
        return self._sections[section, material]

    def rigid_section(self) -> str:
        """For the stubs that give bearings and supports their axes."""
        if not self._rigid:
            cells = _parametric("Rectangle", (RIGID_SIDE, RIGID_SIDE))
            self._rigid = self._tables.add(
                schema.SECTION, "Rigid", {"Material": self.material(RIGID_MATERIAL), **cells}
            )
        return self._rigid

    def _add_section(self, section: Section, material: str) -> Written:
        number = f"CS{len(self._sections) + 1}"
        if found := parameters_of(section):
            shape, area, cells = found[0], found[2].area, _parametric(*found[:2])
        else:
            shape, area = "", section.area
            profile = self._tables.add(schema.POLYGONS, number, _contours(section, material))
            cells = {"Cross-section type": "General", "Profile": profile}
        cells |= {"A": section.area, "Iy": section.i_y, "Iz": section.i_z, "It": section.torsion_constant}
        name = f"{number} {section_name(section)}"
        return Written(self._tables.add(schema.SECTION, name, {"Material": material, **cells}), shape, area)


def _parametric(shape: str, sizes: tuple[float, ...]) -> Row:
    parameters = listed(figure(size / MM) for size in sizes)
    return {"Cross-section type": "Parametric", "Shape": shape, "Parameters": parameters}


def _contours(section: Section, material: str) -> Row:
    """Anticlockwise round material and clockwise round openings, each closed."""
    outline, tolerance = section.outline, 1e-5
    while max(map(len, rings_of(outline))) >= MOST_VERTICES:
        outline, tolerance = shapely.simplify(section.outline, tolerance), 2 * tolerance
    cells: Row = {}
    for number, ring in enumerate(rings_of(outline), 1):
        if signed_area(ring) > 0:
            cells[f"Material name {number}"] = material
        closed = (np.vstack([ring, ring[:1]]) / MM).tolist()
        cells[f"Polygon contour {number}"] = "|".join(f"{figure(y)}; {figure(z)}" for y, z in closed)
    return cells
