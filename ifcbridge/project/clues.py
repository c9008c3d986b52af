"""What an element is made of: the evidence, from the strongest to the weakest."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ifcbridge.model.bridge import Element, Family, Kind, StatedMaterial
from ifcbridge.project.grades import Catalogue, Grade
from ifcbridge.project.kinds import descriptions
from ifcbridge.project.mappings import Mappings, SubstanceRow
from ifcbridge.project.stated import family_by_values
from ifcbridge.project.words import mentions, words_of
from ifcbridge.units import MM

THIN_WALL = 45 * MM  # 2·volume/area; concrete is not cast thinner, and steel plate is seldom thicker
THICK_PLATE = 90 * MM  # the same for what is known to be a plate, such as the flange over a pier
MIXED = 0.2  # the least share of an element's surface that makes a second material matter

Wall = Callable[[], float | None]  # gives the mean thickness, which is slow to find and seldom needed


@dataclass(frozen=True)
class Clues:
    stated: StatedMaterial  # its name is the material's
    family: Family | None = None
    substance: SubstanceRow | None = None
    grade: Grade | None = None
    guessed: bool = False  # the family is an assumption
    by_layer: bool = False  # so is the grade or the family that a layer's name gave

    @classmethod
    def assumed(cls, family: Family, stated: StatedMaterial | None = None) -> "Clues":
        return cls(replace(stated or StatedMaterial(""), name=f"assumed {family}"), family, guessed=True)


def wall_thickness(element: Element) -> float | None:
    area = sum(float(solid.areas.sum()) for solid in element.solids)
    return 2 * sum(solid.volume for solid in element.solids) / area if area else None


def families_by_solid(element: Element, guess: Clues) -> list[Family]:
    """Empty unless it has both thin-walled and massive solids, as a steel girder drawn with its slab does."""
    if guess.family not in ("steel", "concrete"):
        return []
    areas = [(float(solid.areas.sum()), solid.volume) for solid in element.solids]
    thin = sum(area for area, volume in areas if 2 * volume < THIN_WALL * area)
    massive = sum(area for area, volume in areas if 2 * volume > THICK_PLATE * area)
    if min(thin, massive) <= MIXED * sum(area for area, _ in areas):
        return []
    return ["concrete" if 2 * volume > THICK_PLATE * area else "steel" for area, volume in areas]


class ClueReader:
    def __init__(self, tables: Mappings) -> None:
        self._tables = tables
        self.catalogue = Catalogue(tables)
        self._read: dict[StatedMaterial, Clues] = {}

    def of_material(self, stated: StatedMaterial) -> Clues:
        """From its name, its category and its values."""
        if stated not in self._read:
            self._read[stated] = self._of_material(stated)
        return self._read[stated]

    def of_element(self, element: Element, kind: Kind, wall: Wall) -> Clues:
        """From its material, then its properties, names and layer. The family is None if they do not say."""
        clues = self.of_material(element.material) if element.material else Clues(StatedMaterial(""))
        if clues.grade:
            return clues
        family = clues.family or ("steel" if kind == "reinforcement" else None)
        found = [clue for clue in self._elsewhere(element, wall) if family in (None, clue.family)]
        best = next((clue for clue in found if clue.grade), found[0] if found and not clues.family else None)
        if best is None:
            return clues
        if clues.family and best.grade:
            # One name may stand for several grades, which the take-off must keep apart.
            name = f"{clues.stated.name} {best.grade.name}".strip()
            return replace(
                clues, stated=replace(clues.stated, name=name), grade=best.grade, by_layer=best.by_layer
            )
        return replace(best, stated=replace(clues.stated, name=best.stated.name))

    def guess(self, element: Element, kind: Kind, clues: Clues, elastomeric: bool, wall: Wall) -> Clues:
        """From the kind, a word in the name, or the shape."""
        texts = (*descriptions(element), element.layer)
        hints = (self.catalogue.substance(text, element_name=True) for text in texts)
        hint = next((row.family for row in hints if row and self._suits(row.family, wall())), None)
        by_kind = self._tables.kinds[kind].family
        family = "elastomer" if elastomeric else by_kind if kind == "bearing" else hint or by_kind
        if family is None:
            is_thin = (wall() or 0) < THICK_PLATE if kind == "plate" else (wall() or THIN_WALL) < THIN_WALL
            family = "steel" if is_thin else "concrete"
        return Clues.assumed(family, clues.stated)

    def _of_material(self, stated: StatedMaterial) -> Clues:
        catalogue = self.catalogue
        substance = catalogue.substance(stated.name)
        grade = catalogue.grade(stated.name, substance.family if substance else None)
        if not substance and (not grade or grade.doubt):
            substance = catalogue.substance(stated.category)
            grade = catalogue.grade(stated.name, substance.family) if substance else grade
        known = substance or grade
        family = known.family if known else family_by_values(stated, self._tables)
        if not stated.name.strip() and family:
            stated = replace(stated, name=f"unnamed {family}")
        return Clues(stated, family, substance, grade)

    def _elsewhere(self, element: Element, wall: Wall) -> Iterator[Clues]:
        tables, others = self._tables, []
        texts = [
            (name, value)
            for values in element.properties.values()
            for name, value in values.items()
            if isinstance(value, str) and not mentions(name, tables.foreign_properties)
        ]
        # "Material" comes before "Web plate material".
        for name, value in sorted(texts, key=lambda pair: len(words_of(pair[0]))):
            if mentions(name, tables.material_properties):
                clues = self.of_material(StatedMaterial(value))
                if clues.family:
                    yield clues
            else:
                others.append(value)
        named = descriptions(element)
        if element.layer and not element.solids:  # a drawn element is named after its layer
            named = [text for text in named if element.layer not in text]
        for text in (*named, *others, element.layer):
            for grade in self.catalogue.grades_in(text):
                if grade.in_names and self._suits(grade.family, wall()):
                    yield Clues(
                        StatedMaterial(grade.name), grade.family, grade=grade, by_layer=text == element.layer
                    )

    def _suits(self, family: Family, thickness: float | None) -> bool:
        """A slab marked S235 is not steel, nor is the pier of "Steel bridge"."""
        limits = self._tables.families[family].thickness_mm
        return thickness is None or limits is None or limits[0] <= thickness / MM <= limits[1]
