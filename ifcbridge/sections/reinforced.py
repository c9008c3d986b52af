"""Reinforced and prestressed sections, many at a time.

Forces are (N, My, Mz) about the origin of y and z. N is tension, and My and Mz stretch the -z and the -y
side. A plane of strain is (ε, κy, κz) with the same signs, so the strain at a point is ε - κy z - κz y.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ifcbridge.geometry.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Grade:
    """Of concrete. Its law at failure is a parabola and a rectangle."""

    strength: float
    modulus: float
    peak_strain: float = 2e-3
    ultimate_strain: float = 3.5e-3
    exponent: float = 2.0


@dataclass(frozen=True, eq=False)
class Edges:
    """Of n sections' concrete, which lies to their left. Arrays are (n, e); spare edges have no length."""

    starts: Floats  # (n, e, 2)
    ends: Floats
    strengths: Floats
    moduli: Floats
    peak_strains: Floats
    ultimate_strains: Floats
    exponents: Floats

    def at(self, rows: Ints | Flags) -> "Edges":
        return Edges(*(getattr(self, column.name)[rows] for column in fields(self)))

    def turned(self, ways: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Where they start, across and along (n, 2) unit vectors, and then how far they run in each."""
        y, z = ways[:, :1], ways[:, 1:]
        runs = self.ends - self.starts
        across, wide = (each[..., 0] * z - each[..., 1] * y for each in (self.starts, runs))
        along, long = (each[..., 0] * y + each[..., 1] * z for each in (self.starts, runs))
        return across, along, wide, long


@dataclass(frozen=True, eq=False)
class Concrete:
    """The concrete of one section, in parts that do not overlap. Steel displaces none of it."""

    parts: tuple[tuple[Polygon | MultiPolygon, Grade], ...]
    is_held: bool = False  # sideways, so that it bends only about y and whatever holds it takes Mz

    @cached_property
    def table(self) -> Floats:
        """A row for each edge: its start, its end and its grade."""
        rows = []
        for outline, grade in self.parts:
            for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(outline))):
                corners = shapely.get_coordinates(ring)
                law = np.tile([getattr(grade, each.name) for each in fields(grade)], (len(corners) - 1, 1))
                rows.append(np.hstack([corners[:-1], corners[1:], law]))
        return np.concatenate(rows)


def edges_of(shapes: Sequence[Concrete]) -> Edges:
    table = np.empty((len(shapes), max(len(shape.table) for shape in shapes), shapes[0].table.shape[1]))
    for row, shape in zip(table, shapes, strict=True):
        row[:] = shape.table[0]
        row[:, 2:4] = row[:, :2]
        row[: len(shape.table)] = shape.table
    return Edges(table[..., :2], table[..., 2:4], *np.moveaxis(table[..., 4:], 2, 0))


@dataclass(frozen=True, eq=False)
class Steel:
    """The bars and bonded strands of n sections. Arrays are (n, b); spare ones have no area.

    It is elastic and then plastic, with no limit to its strain.
    """

    y: Floats
    z: Floats
    areas: Floats
    strengths: Floats
    moduli: Floats
    prestresses: Floats  # where the concrete beside it has no strain
    diameters: Floats

    @staticmethod
    def listed(
        count: int,
        sections: Ints,
        at: Floats,
        *,
        areas: Floats | float,
        strengths: Floats | float,
        moduli: Floats | float,
        prestresses: Floats | float = 0.0,
        diameters: Floats | float = 0.0,
    ) -> "Steel":
        """From one list, which names the section of each in ascending order."""
        slots = np.arange(len(sections)) - np.searchsorted(sections, sections)
        table = np.zeros((len(fields(Steel)), count, slots.max(initial=0) + 1))
        for column, values in zip(
            table, (*at.T, areas, strengths, moduli, prestresses, diameters), strict=True
        ):
            column[sections, slots] = values
        return Steel(*table)

    def at(self, rows: Ints | Flags) -> "Steel":
        return Steel(*(getattr(self, column.name)[rows] for column in fields(self)))

    def beside(self, other: "Steel") -> "Steel":
        return Steel(*(np.hstack([getattr(self, c.name), getattr(other, c.name)]) for c in fields(self)))

    def strains(self, planes: Floats) -> Floats:
        return planes[:, :1] - planes[:, 1:2] * self.z - planes[:, 2:] * self.y

    def resultant(self, stresses: Floats) -> Floats:
        pulls = stresses * self.areas
        sums = pulls.sum(axis=1), -np.vecdot(pulls, self.z), -np.vecdot(pulls, self.y)
        return np.stack(sums, axis=1)


@dataclass(frozen=True, eq=False)
class Reinforced:
    """n sections."""

    shapes: tuple[Concrete, ...]
    shape_of: Ints  # (n,)
    steel: Steel
    concrete_factor: float = 1.0  # on the strength of its grades

    def at(self, rows: Ints | Flags) -> "Reinforced":
        return replace(self, shape_of=self.shape_of[rows], steel=self.steel.at(rows))

    def factored(self, concrete: float, steel: float) -> "Reinforced":
        """With its strengths multiplied."""
        weaker = replace(self.steel, strengths=self.steel.strengths * steel)
        return replace(self, steel=weaker, concrete_factor=self.concrete_factor * concrete)

    @cached_property
    def edges(self) -> Edges:
        used, which = np.unique(self.shape_of, return_inverse=True)
        return edges_of([self.shapes[index] for index in used] or self.shapes).at(which)

    @cached_property
    def is_held(self) -> Flags:
        return np.array([shape.is_held for shape in self.shapes])[self.shape_of]


def stretch_above(starts: Floats, runs: Floats, level: Floats | float) -> tuple[Floats, Floats]:
    """The shares of each edge between which a value that is linear along it is above a level."""
    crossing = ((level - starts) / np.where(runs == 0, 1e-200, runs)).clip(0, 1)
    return np.where(runs >= 0, crossing, 0.0), np.where(runs >= 0, 1.0, crossing)


def gauss(count: int) -> list[tuple[float, float]]:
    """Points and weights between 0 and 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return list(zip(((points + 1) / 2).tolist(), (weights / 2).tolist(), strict=True))
