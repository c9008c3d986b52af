"""Bars and strands where they lie, whether the run placed them or the model came with them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import pi

import numpy as np

from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.bends import Bent
from ifcbridge.units import MM

STEEL_DENSITY = 7850.0


def bar_area(diameter: float) -> float:
    return pi * diameter**2 / 4


@dataclass(frozen=True)
class BarSteel:
    name: str  # such as "B500B"
    strength: float  # f_yk


@dataclass(frozen=True, eq=False)
class Copies:
    """Where the copies of a shape are: a point p of the shape is at origins[i] + p @ axes[i]."""

    origins: Floats  # (n, 3), from `Bridge.origin`
    axes: Floats  # (n, 3, 3): right-handed rows

    @staticmethod
    def shifted(shifts: Floats) -> "Copies":
        return Copies(np.asarray(shifts, float), np.broadcast_to(np.eye(3), (len(shifts), 3, 3)))

    def __len__(self) -> int:
        return len(self.origins)

    def of(self, points: Floats) -> Floats:
        """(n, k, 3) from (k, 3)."""
        return self.origins[:, None] + points @ self.axes


@dataclass(frozen=True, eq=False)
class BarSet:
    """Bars of one diameter and one shape, in one element."""

    host: str  # GlobalId of the concrete; empty when the model does not say, and no concrete holds them
    purpose: str  # such as "Bottom bars" or "Links"
    diameter: float
    steel: BarSteel
    line: Bent  # the centre line
    copies: Copies
    is_link: bool = False  # anchored by its hooks, so that all of it counts
    source: str = ""  # GlobalId of the bar or mesh that the model came with; empty when the run placed them
    mark: str = ""  # that the model gave them

    @property
    def area(self) -> float:
        """Of one bar."""
        return bar_area(self.diameter)

    @property
    def label(self) -> str:
        return f"{len(self.copies)} Ø{self.diameter / MM:g}"


@dataclass(frozen=True, eq=False)
class StrandSet:
    """Strands of one size and one profile, in one element."""

    host: str
    diameter: float
    area: float  # of one strand
    line: Bent
    copies: Copies
    grade: str = ""
    strength: float | None = None  # f_pk; None when the model does not say, as for the next
    jacking_stress: float | None = None
    debonded: tuple[float, float] = (0.0, 0.0)  # sleeved lengths at its start and its end
    source: str = ""  # as of a `BarSet`


@dataclass(frozen=True)
class MemberType:
    """Like elements, which get the same bars."""

    name: str  # such as "Column type 1"
    elements: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Reinforcement:
    bars: tuple[BarSet, ...] = ()
    strands: tuple[StrandSet, ...] = ()
    types: tuple[MemberType, ...] = ()  # an element that is in none is a type of its own
    # By GlobalId: why no arrangement of bars can do. Its bars, if it has any, are the most that fit.
    shortfalls: Mapping[str, str] = field(default_factory=dict)

    @property
    def sets(self) -> tuple[BarSet | StrandSet, ...]:
        return (*self.bars, *self.strands)

    @staticmethod
    def joined(parts: Iterable["Reinforcement"]) -> "Reinforcement":
        parts = list(parts)
        return Reinforcement(
            tuple(each for part in parts for each in part.bars),
            tuple(each for part in parts for each in part.strands),
            tuple(each for part in parts for each in part.types),
            {guid: why for part in parts for guid, why in part.shortfalls.items()},
        )
