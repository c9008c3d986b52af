"""A line of straight legs that are joined by arcs, as a bent bar is."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.geometry.arrays import Floats, unit

STRAIGHT = 1e-6  # radians: a turn that is only round-off


@dataclass(frozen=True, eq=False)
class Bent:
    """Each inner corner is rounded off by an arc that is tangent to both of its legs.

    No corner turns by 180°: a hairpin or a ring is several corners whose arcs use up the legs between them.
    """

    corners: Floats  # (k, 3), where the legs would meet; the first and the last are its ends
    radii: Floats  # (k - 2,)

    @staticmethod
    def through(corners: Floats, radius: float = 0.0) -> "Bent":
        return Bent(np.asarray(corners, float), np.full(len(corners) - 2, radius))

    @cached_property
    def legs(self) -> Floats:
        """From corner to corner."""
        return np.linalg.norm(np.diff(self.corners, axis=0), axis=1)

    @cached_property
    def directions(self) -> Floats:
        return unit(np.diff(self.corners, axis=0))

    @cached_property
    def turns(self) -> Floats:
        before, after = self.directions[:-1], self.directions[1:]
        return 2 * np.arctan2(np.linalg.norm(after - before, axis=1), np.linalg.norm(after + before, axis=1))

    @cached_property
    def setbacks(self) -> Floats:
        """From each inner corner to where its arc starts."""
        return self.radii * np.tan(self.turns / 2)

    @cached_property
    def straights(self) -> Floats:
        """What the arcs leave of each leg; negative where they do not fit."""
        setbacks = np.concatenate([[0.0], self.setbacks, [0.0]])
        return self.legs - setbacks[:-1] - setbacks[1:]

    @cached_property
    def length(self) -> float:
        return float(self.straights.sum() + self.radii @ self.turns)

    def on_arc(self, bend: int, shares: Floats) -> Floats:
        """Points of one arc, from 0 at its start to 1 at its end."""
        before, after = self.directions[bend : bend + 2]
        inward, angles = unit(after - (after @ before) * before), self.turns[bend] * shares[:, None]
        start = self.corners[bend + 1] - self.setbacks[bend] * before
        return start + self.radii[bend] * (np.sin(angles) * before + (1 - np.cos(angles)) * inward)

    def polyline(self, sag: float) -> Floats:
        """Points on it, whose chords stray from it by no more than `sag`."""
        points = [self.corners[:1]]
        for bend, (radius, turn) in enumerate(zip(self.radii, self.turns, strict=True)):
            # The corner of a slight kink lies as good as on its arc.
            if radius * turn**2 / 8 > sag / 100:
                chords = int(np.ceil(turn / np.sqrt(8 * sag / radius)))
                points.append(self.on_arc(bend, np.linspace(0, 1, chords + 1)))
            else:
                points.append(self.corners[bend + 1][None])
        line = np.concatenate([*points, self.corners[-1:]])
        return line[np.r_[True, np.linalg.norm(np.diff(line, axis=0), axis=1) > STRAIGHT]]
