"""`mappings/bar_shapes.toml`, and whether a bar fits one of its rows."""

from functools import cache
from math import cos, radians, sin, tan
from typing import Literal

import numpy as np
from pydantic import Field

from ifcbridge.model.schedule import Bending
from ifcbridge.project.document import read_document
from ifcbridge.project.schema import Number, Table, Text
from ifcbridge.project.validate import validated
from ifcbridge.resources import MAPPINGS
from ifcbridge.units import MM

ANY_TURN = {"a": (0, 90), "b": (0, 90), "c": (90, 180)}


class ShapeRow(Table):
    code: Text
    legs: tuple[Text, ...]
    turns: tuple[int | Literal["a", "-a", "b", "-b", "c", "-c"], ...] = ()
    rises: dict[str, int] = Field(default_factory=dict)
    runs: dict[str, int] = Field(default_factory=dict)
    width: str = ""
    radius: str = ""

    def fits(self, bar: Bending) -> bool:
        if len(bar.legs) != len(self.legs):
            return False
        known: dict[str, float] = {}
        for wanted, turn in zip(self.turns, bar.turns, strict=True):
            if isinstance(wanted, str):
                name, size = wanted[-1], -turn if wanted[0] == "-" else turn
                if not ANY_TURN[name][0] < size < ANY_TURN[name][1] or known.setdefault(name, size) != size:
                    return False
            elif turn != wanted:
                return False
        return all(known.setdefault(name, leg) == leg for name, leg in zip(self.legs, bar.legs, strict=True))

    def dimensions(self, bar: Bending, diameter: float, inside_radius: float) -> dict[str, float]:
        """Those that follow from the legs are not rounded. The radius is that of its last bend."""
        found = dict(zip(self.legs, bar.legs, strict=True))
        found |= {name: _slope(bar, leg, diameter)[0] for name, leg in self.rises.items()}
        found |= {name: _slope(bar, leg, diameter)[1] for name, leg in self.runs.items()}
        found |= {self.width: 2 * (inside_radius + diameter), self.radius: inside_radius}
        return {name: found[name] for name in sorted(found) if name}


class _Sprung(Table):
    diameters_mm: tuple[Number, ...]
    radii_m: tuple[Number, ...]


class ShapeTable(Table):
    source: Text
    sprung: _Sprung
    shapes: tuple[ShapeRow, ...]


@cache
def shape_table() -> ShapeTable:
    return validated(read_document(MAPPINGS / "bar_shapes.toml"), ShapeTable)


@cache
def sprung_radius(diameter: float) -> float:
    """The tightest to which a straight bar can be pulled as it is fixed."""
    table = shape_table().sprung
    beyond = max(1.0, diameter / MM / table.diameters_mm[-1]) ** 2
    return beyond * float(np.interp(diameter / MM, table.diameters_mm, table.radii_m))


def _slope(bar: Bending, leg: int, diameter: float) -> tuple[float, float]:
    """The rise and the run of a sloping leg. A crank's rise is over the outer faces of its neighbours."""
    turn, length = radians(abs(bar.turns[max(leg - 1, 0)])), bar.legs[leg]
    is_crank = 0 < leg < len(bar.turns)
    rise = (length - diameter * tan(turn / 2)) * sin(turn) + diameter if is_crank else length * sin(turn)
    return rise, length * abs(cos(turn))
