"""The bar schedule. The workbook, the IFC, the BVBS file and the JSON all render these records."""

from collections.abc import Mapping
from dataclasses import dataclass

from ifcbridge.model.reinforcement import STEEL_DENSITY, BarSet, BarSteel, StrandSet, bar_area


@dataclass(frozen=True, order=True)
class Bending:
    """What the shop does to a bar, from one end to the other. There is a leg more than there are bends."""

    # Outside lengths at a bend round the mandrel: to where the outer faces meet, or over the bend if it
    # turns more than 90°. At an arc, only what is straight, which may be nothing.
    legs: tuple[float, ...] = ()
    turns: tuple[float, ...] = ()  # in degrees; signed in a flat bar
    radii: tuple[float, ...] = ()  # inside each arc; 0 for a bend round the mandrel
    # In degrees, of a bar that is not flat: how far each bend's plane is turned from that of the one before.
    twists: tuple[float, ...] = ()
    pitch: float = 0.0  # of a helix, which is one arc; negative if it is left-handed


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
    bending: Bending = Bending()
    remarks: tuple[str, ...] = ()  # what the shop or the fixer must know

    @property
    def count(self) -> int:
        return sum(len(each.copies) for each in self.sets)

    @property
    def unit_mass(self) -> float:
        """Of one bar."""
        return STEEL_DENSITY * bar_area(self.diameter) * self.length

    @property
    def mass(self) -> float:
        return self.count * self.unit_mass


@dataclass(frozen=True, eq=False)
class StrandMark:
    """Strands of one size, length, stress and debonding."""

    name: str
    length: float  # as modelled, with nothing for the jacks
    sets: tuple[StrandSet, ...]

    @property
    def count(self) -> int:
        return sum(len(each.copies) for each in self.sets)

    @property
    def unit_mass(self) -> float:
        return STEEL_DENSITY * self.sets[0].area * self.length

    @property
    def mass(self) -> float:
        return self.count * self.unit_mass


@dataclass(frozen=True, eq=False)
class Schedule:
    marks: tuple[Mark, ...] = ()
    strands: tuple[StrandMark, ...] = ()
    stock_length: float = 12.0
    rounding: float = 0.005
    is_made: bool = False  # so that an empty one means that there is no steel; a take-off makes none

    def __bool__(self) -> bool:
        return bool(self.marks or self.strands)

    @property
    def count(self) -> int:
        """Of bars, as is the mass."""
        return sum(mark.count for mark in self.marks)

    @property
    def mass(self) -> float:
        return sum(mark.mass for mark in self.marks)

    @property
    def strand_mass(self) -> float:
        return sum(mark.mass for mark in self.strands)
