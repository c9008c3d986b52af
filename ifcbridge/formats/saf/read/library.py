"""Materials and cross-sections, each read when a member first needs it."""

import re
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.affinity import affine_transform, translate

from ifcbridge.errors import InputError
from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.read.book import Book, Row, plain
from ifcbridge.formats.saf.shapes import SHAPES
from ifcbridge.model.bridge import StatedMaterial
from ifcbridge.model.frame import Profile
from ifcbridge.project.profiles import profile_named
from ifcbridge.sections.properties import section_of
from ifcbridge.units import GPA, MPA

DIFFERS = 0.03  # between a stated property and the outline's; more than fillets and tables account for
RIGID_MODULUS = 2000 * GPA  # about ten times that of steel
# The member's (y, z) along a section's horizontal, then along its vertical.
ORIENTATIONS = {
    "ZYX": ((1, 0), (0, 1)),
    "MinusYZX": ((0, 1), (-1, 0)),
    "MinusZMinusYX": ((-1, 0), (0, -1)),
    "YMinusZX": ((0, -1), (1, 0)),
    "YZMinusX": ((0, 1), (1, 0)),
    "MinusZYMinusX": ((1, 0), (0, -1)),
    "MinusYMinusZMinusX": ((0, -1), (-1, 0)),
    "ZMinusYMinusX": ((-1, 0), (0, 1)),
}
REMEDY = "Give its members a section under `members` in the project file."

Outline: TypeAlias = Polygon | MultiPolygon


@dataclass(frozen=True, eq=False)
class CrossSection:
    name: str
    profile: Profile | None  # about its centroid; None when it is not understood
    material: StatedMaterial

    @property
    def is_rigid(self) -> bool:
        """Weightless and stiffer than anything real: how modellers make a link out of a member."""
        return self.material.density == 0 and (self.material.modulus or 0) >= RIGID_MODULUS


class Library:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._orientation = book.option("LCS of cross-section", list(ORIENTATIONS)) or "ZYX"
        self.directions = np.array(ORIENTATIONS[self._orientation], float)
        self._material, self._section = cache(_material), cache(self._read_section)

    def material(self, row: Row, name: str | None = None) -> StatedMaterial:
        return self._material(row.refers("Material", schema.MATERIAL, name))

    def section(self, row: Row, title: str, name: str | None = None) -> CrossSection:
        return self._section(row.refers(title, schema.SECTION, name))

    def _read_section(self, row: Row) -> CrossSection:
        row.required("Material")
        first, *others = dict.fromkeys(row.names("Material") or [row.text("Material")])
        material = self.material(row, first)
        if others:
            row.note(f"a section of several materials is not understood. {REMEDY}")
        outline = None if others else self._outline(row)
        if outline is None:
            return CrossSection(row.name, None, material)
        (a, b), (c, d) = self.directions.T
        outline = affine_transform(outline, [a, b, c, d, 0, 0])
        outline = translate(outline, -outline.centroid.x, -outline.centroid.y)
        if self._orientation != "ZYX":
            row.note(
                f"it is turned onto its members as {self._orientation} says. Look at them in the report."
            )
        _compare(row, outline)
        return CrossSection(row.name, Profile(row.name, outline), material)

    def _outline(self, row: Row) -> Outline | None:
        kind = row.choice(
            "Cross-section type", ("Parametric", "Manufactured", "General", "Compound", "Numerical")
        )
        if kind == "Parametric":
            return _parametric(row)
        if kind == "General":
            return _polygons(row.refers("Profile", schema.POLYGONS))
        if kind != "Manufactured":
            row.note(f"a {kind.lower()} section is not understood. {REMEDY}")
            return None
        name = row.required("Profile")
        if profile := profile_named(name):
            return profile.outline
        if drawn := self._book.find(schema.POLYGONS, name):
            return _polygons(drawn)
        row.note(f'the profile "{name}" is not in the catalogue. {REMEDY}')
        return None


def _material(row: Row) -> StatedMaterial:
    family = (
        row.choice("Type", schema.FAMILIES, "Other") if plain(row.text("Type")) != "aluminum" else "Aluminium"
    )
    modulus, shear, poisson = map(row.optional, ("E modulus", "G modulus", "Poisson Coefficient"))
    if modulus and shear:
        implied = modulus / (2 * shear) - 1
        if poisson is None and 0 <= implied <= 0.5:
            poisson = implied
        elif poisson is None or abs((1 + implied) / (1 + poisson or 1) - 1) > DIFFERS:
            row.note("its G modulus is not used; the shear modulus follows from E and Poisson's ratio.")
    strength = None
    for entry in row.names("Design properties"):
        label, _, value = entry.partition("|")
        if label.strip() == schema.STRENGTH_LABELS.get(family):
            strength = row.parsed(value, "Design properties") * MPA
    # The grade tells more than a name such as MAT1, and the name tells two materials of one grade apart.
    quality = row.text("Quality")
    name = row.name if plain(quality) in plain(row.name) else f"{quality} ({row.name})"
    category = "" if family == "Other" else family
    return StatedMaterial(name, category, row.optional("Unit mass"), modulus, poisson, strength)


def _parametric(row: Row) -> Outline | None:
    name = row.required("Shape")
    shape = next((shape for key, shape in SHAPES.items() if plain(key) == plain(name)), None)
    if shape is None:
        row.note(f'the shape "{name}" is not understood. {REMEDY}')
        return None
    letters, sizes = shape.letters.split(), row.values("Parameters")
    wanted = f"{name} takes {'; '.join(letters)}"
    if len(sizes) != len(letters):
        raise row.fault(f"it has {len(sizes)} parameters, but {wanted}. Correct them.")
    for letter, size in zip(letters, sizes, strict=True):
        if size < 0 or (size == 0 and letter[0] not in "Rr"):
            raise row.fault(f"{letter} is {size / row.size('Parameters'):g}. {wanted}, each more than zero.")
    if shape.reading:
        row.note(f"{name} is taken with {shape.reading}. Look at its members in the report.")
    try:
        return shape.build(*sizes)
    except InputError as error:
        raise row.fault(f"its parameters make no shape: {error}. {wanted}.") from error


def _polygons(row: Row) -> Outline | None:
    """Openings run clockwise. Programs differ in that, so one that lies within another is an opening too."""
    rings = [_contour(row, f"Polygon contour {number}") for number in row.numbered("Polygon contour")]
    if not rings:
        raise row.fault('it has no "Polygon contour 1". Give one.')
    if len({row.text(f"Material name {number}") for number in row.numbered("Material name")}) > 1:
        row.note(f"a section of several materials is not understood. {REMEDY}")
        return None
    rings.sort(key=lambda ring: -ring.area)
    outline: Outline = rings[0]
    for ring in rings[1:]:
        is_opening = ring.exterior.is_ccw != rings[0].exterior.is_ccw and outline.intersection(ring).area > 0
        outline = outline - ring if is_opening or outline.contains(ring) else outline | ring
    if outline.is_empty:
        raise row.fault("its openings leave no material. Correct its contours.")
    return outline


def _contour(row: Row, title: str) -> Polygon:
    points = [row.values(title, vertex) for vertex in re.split(r"\s*\|\s*", row.text(title)) if vertex]
    if len(points) < 3 or any(len(point) != 2 for point in points):
        raise row.fault(f'"{title}" needs three or more points, as "y1; z1|y2; z2|y3; z3". Correct it.')
    ring = Polygon(points)
    if not ring.is_valid:
        raise row.fault(f'"{title}" is no simple polygon ({shapely.is_valid_reason(ring)}). Correct it.')
    return ring


def _compare(row: Row, outline: Outline) -> None:
    """The analysis uses the outline, so a property that was changed by hand, or a misread shape, is said."""
    stated = {title: value for title in ("A", "Iy", "Iz") if (value := row.optional(title))}
    if not stated:
        return
    section = section_of(outline)
    found = {"A": section.area, "Iy": section.i_y, "Iz": section.i_z}
    if ratios := [
        f"{title} is {found[title] / value:.3g} times"
        for title, value in stated.items()
        if abs(found[title] / value - 1) > DIFFERS
    ]:
        row.note(f"the analysis uses its outline, whose {' and '.join(ratios)} what the sheet states.")
