"""One member of a family, as the cage that they share sees it."""

from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.bending_trials import Trials
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.section import placed_bars
from ifcbridge.design.concrete.shear import LinkNeeds, link_needs
from ifcbridge.detailing.cages.course import Course
from ifcbridge.detailing.types import Posed
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.reinforcement import Reinforcement

SAMPLED = 7  # cuts, on which diameters are chosen
GRID = 0.05  # m: between the stations at which the members' needs are gathered


class Site:
    """Its arrays are by cut, which are the member's places that have a section."""

    def __init__(
        self, design: ConcreteBasis, posed: Posed, course: Course, steel: Reinforcement, slabs: Placed
    ) -> None:
        self.design, self.steel = design, steel
        self.posed, self.bar = posed, posed.bar
        self.trials = Trials(design, self.bar, steel, slabs)
        self.rows = self.trials.cuts.rows
        axes, moved = self.bar.axes[self.rows], self.trials.cuts.stations - self.bar.stations[self.rows]
        self._origins = posed.back(self.bar.points[self.rows] + moved[:, None] * axes[:, 0])
        self._axes = axes @ posed.turn.T
        self.stations = course.spine.stations_of(self._origins).clip(*course.ends)
        self.places = course.spine.stations_of(posed.back(self.bar.points))
        middle = len(self.rows) // 2
        # The cage's x, y and z in the member's own axes.
        self.turn = course.spine.frames(self.stations[[middle]])[1][0] @ self._axes[middle].T

    @cached_property
    def needs(self) -> LinkNeeds:
        """Before its bars are known."""
        return link_needs(self.design, self.bar, self.steel)

    @cached_property
    def face_areas(self) -> Floats:
        return self.trials.face_areas()[self.rows]

    @property
    def anchored(self) -> tuple[bool, ...]:
        """The ends of the cage whose bars count as anchored in something that is not modelled."""
        return self.trials.cuts.anchored[:: 1 if self.turn[0, 0] > 0 else -1]

    def face(self, way: Floats) -> int:
        """Which of -z, +z, -y and +y of the member looks that way in the cage."""
        y, z = way @ self.turn[1:, 1:]
        return int(np.argmax([-z, z, -y, y]))

    def at(self, posed: Posed) -> "Site":
        """Its twin, which stands elsewhere."""
        twin = copy(self)
        twin.posed, twin.bar = posed, posed.bar
        return twin

    def sampled(self) -> "Site":
        """With a few of its cuts: evenly spread ones, and those that ask most of each face."""
        even = np.linspace(0, len(self.rows) - 1, SAMPLED).round().astype(int)
        cuts, few = np.union1d(even, self.face_areas.argmax(axis=0)), copy(self)
        for name in ("rows", "stations", "face_areas", "_origins", "_axes"):
            setattr(few, name, getattr(self, name)[cuts])
        few.needs = self.needs
        return few

    def as_placed(self, placed: Placed) -> dict[str, Floats]:
        """By check: the utilisation of each cut, as the checks will find it with these bars."""
        trials, there = copy(self.trials), self.trials.sections
        trials.sections = replace(there, steel=there.steel.beside(placed_bars(self.bar, trials.cuts, placed)))
        return trials.by_check(np.zeros((1, 2)), np.zeros(1), 0.0, self.rows)

    def in_cuts(self, points: Floats) -> Floats:
        """(cuts, n, 2) from (cuts, n, 3) points of the cage."""
        return (points - self._origins[:, None]) @ self._axes[:, 1:].transpose(0, 2, 1)


def grid_of(course: Course) -> Floats:
    return np.linspace(*course.ends, int((course.ends[1] - course.ends[0]) / GRID) + 2)


def painted(grid: Floats, stations: Floats, values: Floats) -> Floats:
    """On the grid, the greater of the values at the stations on each side."""
    marks, which = np.unique(nearest(grid, stations), return_inverse=True)
    greatest = np.full((len(marks), *values.shape[1:]), values.min())
    np.maximum.at(greatest, which, values)
    after, before = (np.searchsorted(marks, np.arange(len(grid)), side) for side in ("left", "right"))
    return np.maximum(greatest[after.clip(0, len(marks) - 1)], greatest[(before - 1).clip(0)])


def nearest(grid: Floats, stations: Floats) -> Ints:
    return np.rint(np.interp(stations, grid, np.arange(len(grid)))).astype(int)


def coarsened(values: Floats, count: int) -> Floats:
    """Each raised to one of so many of them, which are chosen to add the least."""
    steps, weights = np.unique(values, return_counts=True)
    while len(steps) > count:
        least = int((np.diff(steps) * weights[:-1]).argmin())
        weights[least + 1] += weights[least]
        steps, weights = np.delete(steps, least), np.delete(weights, least)
    return steps[np.searchsorted(steps, values)]
