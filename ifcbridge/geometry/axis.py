"""The axis of a bar."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ifcbridge.geometry.arrays import Floats, unit

_NEARBY = 6  # segments of an evenly divided axis among which the nearest is sought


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
        lengths = np.diff(self.stations)
        if len(lengths) > 2 * _NEARBY and lengths.max() < 3 * np.median(lengths):
            nearby = self._middles.query(points, _NEARBY)[1]
        else:
            nearby = np.broadcast_to(np.arange(len(lengths)), (len(points), len(lengths)))
        steps = np.diff(self.points, axis=0)[nearby]
        arms = points[:, None] - self.points[nearby]
        shares = np.clip(
            np.einsum("nki,nki->nk", arms, steps) / np.maximum(lengths[nearby] ** 2, 1e-300), 0, 1
        )
        best = np.arange(len(points)), np.linalg.norm(arms - shares[..., None] * steps, axis=2).argmin(axis=1)
        return self.stations[nearby[best]] + shares[best] * lengths[nearby[best]]

    @cached_property
    def _middles(self) -> KDTree:
        return KDTree((self.points[:-1] + self.points[1:]) / 2)

    def reversed(self) -> "Axis":
        return Axis(self.points[::-1], -self.tangents[::-1])

    def _between(self, values: Floats, stations: Floats | float) -> Floats:
        return np.stack([np.interp(stations, self.stations, column) for column in values.T], axis=-1)
