"""A line in space with a distance along it, such as a road's alignment."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ifcbridge.geometry.arrays import Floats, Ints, unit

FINE_TURN = 2e-4  # rad between the chords of a curve, which then stand in for its tangents
KINK = 5 * FINE_TURN  # a larger turn at one point is a corner
WIDEST_TURN = np.radians(3)  # between two sections of a sweep: it loses 0.05 % of the volume


@dataclass(frozen=True, eq=False)
class Route:
    stations: Floats  # ascending; on a graded alignment they are measured in plan
    points: Floats  # (n, 3)

    @classmethod
    def through(cls, points: Floats) -> "Route":
        return cls(np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()], points)

    @cached_property
    def _rates(self) -> Floats:
        return np.diff(self.points, axis=0) / np.diff(self.stations)[:, None]

    def _legs(self, stations: Floats, behind: bool = False) -> Ints:
        found = np.searchsorted(self.stations, stations, side="left" if behind else "right")
        return np.clip(found - 1, 0, len(self.stations) - 2)

    def at(self, stations: Floats) -> Floats:
        """Points; beyond its ends the route runs straight on."""
        legs = self._legs(stations)
        return self.points[legs] + (stations - self.stations[legs])[:, None] * self._rates[legs]

    def tangents(self, stations: Floats, behind: bool = False) -> Floats:
        """At a corner, that of the leg ahead, or of the leg behind."""
        slack = 1e-9 * (self.stations[-1] - self.stations[0])
        return unit(self._rates[self._legs(stations + (-slack if behind else slack), behind)])

    def divided(self, fixed: Floats, sag: float) -> Floats:
        """The fixed stations, and enough between them for chords to stay within `sag` of the route."""
        inner, gaps = self.stations[1:-1], np.diff(self.stations)
        turns = np.linalg.norm(np.diff(unit(self._rates), axis=0), axis=1)
        need = np.maximum(np.sqrt(turns * np.minimum(gaps[:-1], gaps[1:]) / (8 * sag)), turns / WIDEST_TURN)
        corners = inner[(turns > KINK) | (need >= 1)]
        slack = 1e-6 * (fixed[-1] - fixed[0])
        corners = corners[(corners > fixed[0]) & (corners < fixed[-1])]
        kept = np.union1d(fixed, corners[np.abs(corners[:, None] - fixed).min(axis=1) > slack])
        total = np.r_[0, np.where((turns > KINK) | (need >= 1), 0, need).cumsum()]
        middles = self.stations[:-1] + gaps / 2
        at_kept = np.interp(kept, middles, total)
        between = [
            np.interp(np.linspace(low, high, int(high - low) + 2)[1:-1], total, middles)
            for low, high in pairwise(at_kept)
        ]
        return np.union1d(kept, np.concatenate(between))
