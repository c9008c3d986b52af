"""Recognising grades and substances in text, and the values that the tables give them."""

from dataclasses import dataclass
from itertools import pairwise

from ifcbridge.model.bridge import Family
from ifcbridge.project.mappings import GradeRow, Mappings, SubstanceRow
from ifcbridge.project.settings import Code, MaterialSetting
from ifcbridge.project.words import Glossary, Words, words_of

PSI = 6894.757e-6  # MPa
STRENGTH_UNITS = {"ksi": 1000 * PSI, "psi": PSI, "mpa": 1.0}
FILLERS = {"grade", "gr", "fy"}  # "A709 Grade 50" is "A709 50"
CONCRETE_STRENGTHS = (10.0, 110.0)  # MPa: a bare strength in this range is that of a concrete
MEAN_MARGIN = 8.0  # MPa from f_ck to f_cm: EN 1992-1-1 table 3.1 and EHE-08 39.6
NORMAL_DENSITY = 2200.0  # kg/m³; lighter concrete is less stiff, EN 1992-1-1 (11.2)


@dataclass(frozen=True)
class Grade:
    name: str
    family: Family
    values: MaterialSetting
    source: str
    in_names: bool = False
    doubt: str = ""


def concrete_modulus(*, f_ck: float, density: float, code: Code) -> float:
    """The secant modulus at 28 days in MPa, from f_ck in MPa: EHE-08 39.6, or EN 1992-1-1 table 3.1."""
    f_cm = f_ck + MEAN_MARGIN
    modulus = 8500 * f_cm ** (1 / 3) if code == "spain" else 22_000 * (f_cm / 10) ** 0.3
    return modulus * min(density / NORMAL_DENSITY, 1.0) ** 2


class Catalogue:
    def __init__(self, tables: Mappings) -> None:
        self._tables = tables
        self._substances: Glossary[int] = Glossary()
        self._hints: Glossary[int] = Glossary()
        for index, substance in enumerate(tables.substances):
            for word in (*substance.words, *substance.in_names):
                self._substances.add(word, index)
            for word in substance.in_names:
                self._hints.add(word, index)
        self.grades = [_grade(row, name) for row in tables.grades for name in row.strength_MPa]
        self._grades: dict[Words, list[Grade]] = {}
        for grade in self.grades:
            self._grades.setdefault(_grade_words(grade.name), []).append(grade)
        self._longest = max(map(len, self._grades))

    def substance(self, text: str, *, element_name: bool = False) -> SubstanceRow | None:
        rows = (self._hints if element_name else self._substances).meanings(text)
        return self._tables.substances[min(rows)] if rows else None

    def grades_in(self, text: str) -> list[Grade]:
        """The longest designation first, so that C30/37 comes before C30."""
        words = _grade_words(text)
        runs = (words[i : i + n] for n in range(self._longest, 0, -1) for i in range(len(words) - n + 1))
        return [grade for run in runs for grade in self._grades.get(run, ())] + _bare_strengths(words)

    def grade(self, text: str, family: Family | None = None) -> Grade | None:
        return next((grade for grade in self.grades_in(text) if family in (None, grade.family)), None)


def _grade_words(text: str) -> Words:
    return tuple(word for word in words_of(text) if word not in FILLERS)


def _grade(row: GradeRow, name: str) -> Grade:
    columns = {key: getattr(row, key) for key in ("strength_MPa", "modulus_MPa", "density_kg_m3")}
    values = {
        key: column.get(name) if isinstance(column, dict) else column for key, column in columns.items()
    }
    return Grade(
        name, row.family, MaterialSetting.model_construct(**values), row.source, row.in_names, row.doubt
    )


def _bare_strengths(words: Words) -> list[Grade]:
    """Concrete named by its strength, as in "Fc_4ksi" or "4000 psi"."""
    found = []
    for number, unit in pairwise(words):
        if unit in STRENGTH_UNITS and number[0].isdecimal():
            strength = float(number) * STRENGTH_UNITS[unit]
            if CONCRETE_STRENGTHS[0] <= strength <= CONCRETE_STRENGTHS[1]:
                name = f"concrete {number} {unit.replace('mpa', 'MPa')}"
                found.append(Grade(name, "concrete", MaterialSetting(strength_MPa=strength), "its name"))
    return found
