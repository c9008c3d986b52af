"""The bar schedule. The workbook, the IFC, the BVBS file and the JSON all render these records."""

from collections.abc import Mapping
from dataclasses import dataclass

from ifcbridge.model.reinforcement import STEEL_DENSITY, BarSet, BarSteel, bar_area


@dataclass(frozen=True, eq=False)
class Mark:
    """Bars that are cut and bent alike. Its lengths are rounded as the schedule shows them."""

    name: str  # unique in the bridge
    diameter: float
    steel: BarSteel
    shape_code: str  # of BS 8666
    dimensions: Mapping[str, float]  # that code's lengths, by letter and in order
    length: float  # of one bar's centre line, which is what is cut
    mandrel: float  # its diameter; 0 for a straight bar
    sets: tuple[BarSet, ...]

    @property
    def count(self) -> int:
        return sum(len(each.copies) for each in self.sets)

    @property
    def unit_mass(self) -> float:
        """Of one bar."""
        return STEEL_DENSITY * bar_area(self.diameter) * self.length


@dataclass(frozen=True, eq=False)
class Schedule:
    marks: tuple[Mark, ...] = ()
