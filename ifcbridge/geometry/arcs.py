"""Arcs and rounded corners as chords, and the cleaning of the lines that hold them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcbridge.geometry.arrays import Floats, unit

TURN = 2 * math.pi
STRAIGHT = 1e-9  # rad, or a share of a length: less than this is round-off


@dataclass(frozen=True)
class Chords:
    """How arcs are divided."""

    step: float  # the widest angle of a chord
    sag: float = math.inf  # the farthest that a chord may lie from its arc
    keep_area: bool = False  # move inner points out, so that the chords enclose what the arc does
    count: int | None = None  # of every arc, where outlines must match point for point

    def across(self, radius: float, angle: float) -> int:
        step = min(self.step, math.sqrt(8 * self.sag / radius))
        # The bound is for radii that are absurd, as when a file declares the wrong unit.
        return self.count or min(max(2, math.ceil(abs(angle) / step - 1e-6)), max(512, int(TURN / self.step)))

    def arc(self, radius: float, start: float, angle: float) -> Floats:
        """(n, 2): cosines and sines along an arc, with both ends on it."""
        count = self.across(radius, angle)
        angles = start + np.linspace(0, angle, count + 1)
        points = np.column_stack([np.cos(angles), np.sin(angles)])
        if self.keep_area and abs(angle) > STRAIGHT:
            # The triangles from the centre make up the sector: 2 k + (n - 2) k² = angle / sin(step).
            wanted = angle / math.sin(angle / count)
            points[1:-1] *= wanted / (1 + math.sqrt(1 + (count - 2) * wanted))
        return points

    def circle(self, radius: float) -> Floats:
        """(n, 2): as `arc`, right round, without repeating the first point."""
        count = 2 * self.count if self.count else 4 * math.ceil(self.across(radius, TURN) / 4)
        step = TURN / count
        if not self.keep_area:
            return self.arc(radius, 0, TURN)[:-1]
        angles = step * (np.arange(count) + 0.5)  # flats face the axes, where the diameter is measured
        return np.column_stack([np.cos(angles), np.sin(angles)]) * math.sqrt(step / math.sin(step))

    def through(self, start: Floats, middle: Floats, end: Floats) -> Floats:
        """The arc through three points in space."""
        a, b = start - middle, end - middle
        normal = np.cross(b, a)
        if np.linalg.norm(normal) <= STRAIGHT * (a @ a + b @ b):
            return np.array([start, middle, end])
        centre = middle + np.cross(normal, (b @ b) * a - (a @ a) * b) / (-2 * normal @ normal)
        x = start - centre
        y = np.cross(unit(normal), x)
        angle = math.atan2((end - centre) @ y, (end - centre) @ x) % TURN
        return centre + self.arc(float(np.linalg.norm(x)), 0, angle) @ np.array([x, y])

    def rounded(self, corners: Floats, radii: Sequence[float]) -> Floats:
        """A ring with an arc at each corner whose radius is not zero."""
        parts = []
        for number, (corner, radius) in enumerate(zip(corners, radii, strict=True)):
            neighbours = corners[[number - 1, (number + 1) % len(corners)]] - corner
            parts.append(corner + self._fillet(neighbours, radius) if radius else corner[None])
        return np.concatenate(parts)

    def _fillet(self, legs: Floats, radius: float) -> Floats:
        back, onward = unit(legs)
        angle = math.pi - math.acos(np.clip(back @ onward, -1, 1))
        if not 1e-6 < angle < math.pi - 1e-6:
            return np.zeros_like(legs[:1])
        setback = min(radius * math.tan(angle / 2), float(np.linalg.norm(legs, axis=1).min()))
        radius = setback / math.tan(angle / 2)
        inward = unit(onward - (onward @ back) * back)
        return setback * back + radius * (inward - self.arc(radius, 0, angle) @ np.array([inward, back]))


def without_repeats(line: Floats, closed: bool = False) -> Floats:
    """A line without points that repeat, or that it visits only to come straight back."""
    near = 1e-7 * float(np.ptp(line, axis=0).max())
    while len(line) > 1:
        numbers = np.arange(len(line))
        repeats = np.abs(line - line[numbers - 1]).max(axis=1) <= near
        spikes = np.abs(line[numbers - 1] - line[(numbers + 1) % len(line)]).max(axis=1) <= near
        # A ring keeps its first point, by which it is matched to the next section.
        repeats[-1] |= closed and repeats[0]
        repeats[0] = False
        spikes[[0, -1]] &= closed
        if repeats.any():
            line = line[~repeats]
        elif len(line) >= 3 and spikes.any():
            line = np.delete(line, np.argmax(spikes), axis=0)
        else:
            break
    return line
