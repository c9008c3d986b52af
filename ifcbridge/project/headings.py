"""What the headings of a table stand for, and in which units."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from ifcbridge.project.cells import Cell
from ifcbridge.project.document import suggestion
from ifcbridge.project.grades import STRENGTH_UNITS
from ifcbridge.project.mappings import Mappings
from ifcbridge.units import GRAVITY, LENGTHS, MM, TONNE

POSITION = ("at_x", "at_y", "at_z")
ANGLES = {"deg": 1.0, "°": 1.0, "º": 1.0, "degrees": 1.0, "grados": 1.0, "rad": math.degrees(1), "gon": 0.9}
STRESSES = {"MPa": 1.0, "N/mm2": 1.0, "GPa": 1e3, "kN/mm2": 1e3, "kPa": 1e-3, "kN/m2": 1e-3, "Pa": 1e-6}
STRESSES |= {"N/m2": 1e-6, "ksi": STRENGTH_UNITS["ksi"], "psi": STRENGTH_UNITS["psi"]}
# For each column of numbers, the factors to the unit of its key. "" is for a heading that gives none.
UNITS: dict[str, dict[str, float]] = {
    **{key: {**LENGTHS, "": 1.0} for key in POSITION},
    "thickness_mm": {unit: size / MM for unit, size in LENGTHS.items()},  # 25 is as likely in cm as in mm
    "roll_deg": {**ANGLES, "": 1.0},
    "turn_deg": {**ANGLES, "": 1.0},
    "density_kg_m3": {"kg/m3": 1.0, "t/m3": TONNE, "kN/m3": 1e3 / GRAVITY, "": 1.0},
    "modulus_MPa": {**STRESSES, "": 1.0},
    "strength_MPa": {**STRESSES, "": 1.0},
    "poisson": {"": 1.0},
}
BRACKETS = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Heading:
    key: str
    unit: str = ""


def bare(text: str) -> str:
    """Without case, accents, spaces and punctuation."""
    letters = (c for c in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(c))
    return re.sub(r"[\s_./^'’:*-]", "", "".join(letters))


def factor_of(key: str, unit: str) -> float | None:
    return next((factor for known, factor in UNITS[key].items() if bare(known) == bare(unit)), None)


class Headings:
    def __init__(self, tables: Mappings) -> None:
        self._words = {word: key for key, words in tables.heading_words.items() for word in words}
        self._known = {bare(word): Heading(key) for word, key in self._words.items()}
        for word, key in self._words.items():
            for unit in UNITS.get(key, ()):
                self._known.setdefault(bare(word + unit), Heading(key, unit))

    def read(self, cell: Cell) -> Heading | None:
        if not isinstance(cell, str):
            return None
        if bracketed := BRACKETS.fullmatch(unicodedata.normalize("NFKC", cell)):
            heading = self._known.get(bare(bracketed[1]))
            return (
                Heading(heading.key, bracketed[2])
                if heading
                else self._known.get(bare("".join(bracketed.groups())))
            )
        return self._known.get(bare(cell))

    def count(self, row: Sequence[Cell]) -> int:
        return len({heading.key for heading in map(self.read, row) if heading})

    def offer(self, text: str) -> str:
        name = re.split(r"[(\[]", text)[0]
        return suggestion(name, self._words, 'Delete the column, or head it "Notes".')
