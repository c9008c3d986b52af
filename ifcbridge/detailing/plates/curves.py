"""From points along many bars to a few shapes and their copies."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.design.concrete.bond import bend_radius
from ifcbridge.geometry.arrays import Floats, axes_from, cross, unit
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.reinforcement import Copies

ALIKE = 0.0025  # m: between bars of one shape
TRUE = 0.0015  # m: between a shape and the points that it is drawn through


@dataclass(frozen=True, eq=False)
class Laid:
    line: Bent
    copies: Copies


def like_bars(points: Floats, normals: Floats, lengths: Floats, diameter: float) -> list[Laid]:
    """Of (n, k, 3) points at equal distances along bars of these lengths, in a face with these normals."""
    axes = axes_from(points[:, -1] - points[:, 0], normals)
    local = np.einsum("nij,nkj->nki", axes, points - points[:, :1])
    is_straight = np.abs(local[..., 1:]).max(axis=(1, 2)) <= ALIKE
    found, sizes = [], lengths.round(3)
    for length in np.unique(sizes).tolist():
        rows = np.flatnonzero((sizes == length) & is_straight)
        if len(rows):
            found.append(
                Laid(Bent.through(np.outer([0, length], [1, 0, 0])), Copies(points[rows, 0], axes[rows]))
            )
        left = np.flatnonzero((sizes == length) & ~is_straight)
        while len(left):
            pattern = local[left[0]]
            is_like = np.linalg.norm(local[left] - pattern, axis=2).max(axis=1) <= ALIKE
            rows, left = left[is_like], left[~is_like]
            line = _arc(pattern) or _polygon(pattern, diameter)
            found.append(Laid(_of_length(line, length), Copies(points[rows, 0], axes[rows])))
    return found


def _arc(points: Floats) -> Bent | None:
    """The circle through the ends and the middle, if all lie on it. The chord runs along x."""
    chord, middle = points[-1, 0], points[len(points) // 2]
    rise, outward = float(np.hypot(*middle[1:])), unit(middle * [0, 1, 1])
    if rise < TRUE:
        return None
    radius = (chord**2 / 4 + rise**2) / (2 * rise)
    centre = np.array([chord / 2, 0, 0]) + (rise - radius) * outward
    off_circle = np.linalg.norm(points - centre, axis=1) - radius
    if np.hypot(off_circle, points @ cross(outward, np.eye(3)[0])).max() > TRUE:
        return None
    half = 2 * np.arctan2(rise, chord / 2)
    count = int(np.ceil(half / (np.pi / 4)))
    angles = half * ((2 * np.arange(count) + 1) / count - 1)
    arms = np.outer(np.sin(angles), [1, 0, 0]) + np.outer(np.cos(angles), outward)
    return Bent.through(
        np.vstack([points[0], centre + arms * radius / np.cos(half / count), points[-1]]), radius
    )


def _polygon(points: Floats, diameter: float) -> Bent:
    kept, spans = {0, len(points) - 1}, [(0, len(points) - 1)]
    while spans:
        first, last = spans.pop()
        arms, along = points[first:last] - points[first], unit(points[last] - points[first])
        strays = np.square(arms).sum(axis=1) - (arms @ along) ** 2
        if strays.max() > TRUE**2:
            kept.add(corner := first + int(strays.argmax()))
            spans += [(first, corner), (corner, last)]
    sharp = Bent.through(points[sorted(kept)])
    room = np.minimum(sharp.legs[:-1], sharp.legs[1:]) / (2 * np.tan(sharp.turns / 2) + 1e-9)
    return Bent(sharp.corners, np.minimum(room, bend_radius(diameter)))


def _of_length(line: Bent, length: float) -> Bent:
    """Scaled by the little that chords and arcs differ, so that bars which are cut alike share a mark."""
    scale = length / line.length
    return Bent(line.corners * scale, line.radii * scale)
