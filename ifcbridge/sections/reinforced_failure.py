"""The states in which a section fails, by strain compatibility: EN 1992-1-1 6.1 and Figure 6.1.

A state has an angle, from +y to the side that is compressed most, and a depth. Up to 1 the depth is that of
the neutral axis over the section's, and the concrete is at its ultimate strain (pivot B). From there to 2 the
plane turns about pivot C until it is uniform. Steel with a level top branch needs no pivot A.
"""

from dataclasses import dataclass

import numpy as np

from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.sections.reinforced import Edges, Steel, gauss, stretch_above

SHALLOWEST, UNIFORM = 1e-9, 2.0
_LINEAR, _SQUARE, _ANY_POWER = gauss(2), gauss(3), gauss(8)


def concrete_at_failure(edges: Edges, angles: Floats, depths: Floats) -> tuple[Floats, Floats]:
    """The planes of strain, and the forces of the concrete at its full strength. Both are (n, 3)."""
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    across, along, wide, long = edges.turned(ways)
    top, bottom = along.max(axis=1, keepdims=True), along.min(axis=1, keepdims=True)
    fall = np.where(depths <= 1, 1 / depths, UNIFORM - depths)[:, None]
    slope = fall / (top - bottom)
    squeeze = 1 - slope * (top - along)
    peak = edges.peak_strains.min(axis=1, keepdims=True)
    at_pivot = 1 - fall * (1 - peak / edges.ultimate_strains.max(axis=1, keepdims=True))
    scale = 1 / np.maximum((squeeze / edges.ultimate_strains).max(axis=1, keepdims=True), at_pivot / peak)
    slope, relative = slope * scale, scale / edges.peak_strains
    first, gain = squeeze * relative, slope * long / edges.peak_strains  # in peak strains

    # Green's theorem along the edges: a full block wherever it is compressed, less what the parabola lacks.
    sums = np.zeros((3, *across.shape))
    low, high = stretch_above(first, gain, 0.0)
    flat_low, flat_high = stretch_above(first, gain, 1.0)
    curved = np.where(gain >= 0, low, flat_high), np.where(gain >= 0, flat_low, high)
    is_square = bool((edges.exponents == 2).all())
    for (start, end), rule in (((low, high), _LINEAR), (curved, _SQUARE if is_square else _ANY_POWER)):
        length = end - start
        for point, weight in rule:
            share = start + point * length
            width = across + share * wide
            strip = weight * length * width
            if rule is not _LINEAR:
                lack = 1 - first - share * gain
                strip *= -(lack * lack if is_square else lack.clip(0, 1) ** edges.exponents)
            sums[0] += strip
            sums[1] += strip * (along + share * long)
            sums[2] += strip * width
    push, moment, side = np.vecdot(sums, long * edges.strengths)
    y, z = ways.T
    forces = np.column_stack([-push, moment * z - side / 2 * y, moment * y + side / 2 * z])
    return np.column_stack([slope * top - scale, slope * ways[:, ::-1]]), forces


def steel_stresses(steel: Steel, strains: Floats) -> Floats:
    return np.maximum(
        np.minimum(steel.prestresses + steel.moduli * strains, steel.strengths), -steel.strengths
    )


@dataclass(frozen=True, eq=False)
class Surfaces:
    """The failure surfaces of n sections, seen from a point inside each."""

    edges: Edges
    steel: Steel
    concrete_factor: float
    centres: Floats  # (n, 3)
    scales: Floats  # (n, 3): one length makes both moments like forces; 0 for a held section's Mz

    def at(self, rows: Ints | Flags) -> "Surfaces":
        parts = self.edges.at(rows), self.steel.at(rows)
        return Surfaces(*parts, self.concrete_factor, self.centres[rows], self.scales[rows])

    def reach(self, angles: Floats, depths: Floats) -> Floats:
        planes, concrete = concrete_at_failure(self.edges, angles, depths)
        steel = self.steel.resultant(steel_stresses(self.steel, self.steel.strains(planes)))
        return (self.concrete_factor * concrete + steel - self.centres) * self.scales
