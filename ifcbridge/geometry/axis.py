"""The axis of a bar."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.geometry.arrays import Floats, unit


@dataclass(frozen=True, eq=False)
class Axis:
    """A polyline, with the direction that the bar's faces run in at each of its points."""

    points: Floats  # (k, 3)
    tangents: Floats  # (k, 3)

    @cached_property
    def stations(self) -> Floats:
        return np.concatenate([[0.0], np.linalg.norm(np.diff(self.points, axis=0), axis=1).cumsum()])

    @property
    def length(self) -> float:
        return float(self.stations[-1])

    @cached_property
    def chord(self) -> Floats:
        return unit(self.points[-1] - self.points[0])

    @cached_property
    def turn(self) -> float:
        """The angle between its two most different directions."""
        return float(np.arccos(np.clip((self.tangents @ self.tangents.T).min(), -1, 1)))

    def at(self, stations: Floats | float) -> Floats:
        return self._between(self.points, stations)

    def tangent_at(self, stations: Floats | float) -> Floats:
        return unit(self._between(self.tangents, stations))

    def station_of(self, points: Floats) -> Floats:
        """The station of the axis point nearest to each of (n, 3) points."""
        steps = np.diff(self.points, axis=0)
        lengths = np.diff(self.stations)
        arms = points[:, None] - self.points[:-1]
        shares = np.clip(np.einsum("nki,ki->nk", arms, steps) / np.maximum(lengths**2, 1e-300), 0, 1)
        nearest = np.linalg.norm(arms - shares[..., None] * steps, axis=2).argmin(axis=1)
        return self.stations[nearest] + shares[np.arange(len(points)), nearest] * lengths[nearest]

    def reversed(self) -> "Axis":
        return Axis(self.points[::-1], -self.tangents[::-1])

    def _between(self, values: Floats, stations: Floats | float) -> Floats:
        return np.stack([np.interp(stations, self.stations, column) for column in values.T], axis=-1)
