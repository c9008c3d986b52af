"""Quick upper bounds on the utilisation of sections, from a net of states over each failure surface.

The flat cells between those states lie inside the surface. Forces that point through a cell are some multiple
of a mean of its corners. On any plane of strain they do that multiple of the least work of a corner, or more;
so the greatest ratio of those works, over all cells, bounds the multiple.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Floats, Ints, unit
from ifcbridge.sections.reinforced import Concrete, Steel, edges_of
from ifcbridge.sections.reinforced_failure import SHALLOWEST, UNIFORM, concrete_at_failure, steel_stresses

TURNS, FACES = 24, 8  # its angles: even ones, and those square to the longest faces
# Radians from those faces, times their depth over their width: a shallow block changes quickly with its tilt.
BESIDE = (0.0, -0.04, 0.04, -0.12, 0.12)
DEPTHS = np.array(
    [SHALLOWEST, 0.02, 0.05, 0.09, 0.14, 0.2, 0.27, 0.35, 0.44, 0.54, 0.66, 0.8, 1, 1.4, UNIFORM]
)
DENTS = 1.005  # the surface is not quite convex
ASKEW = 0.3  # radians, over a cell's width: how far from a plane the forces through its cell may lean
TRACE = 1e-7  # of the squash load: forces are measured from this push, which even plain concrete takes
STANDING = 0.05  # of the moment that a prestressed section can lose from its balanced state
_AT_ONCE = 300_000  # works


@dataclass(frozen=True, eq=False)
class _Net:
    """Of one shape."""

    planes: Floats  # (states, 3)
    concrete: Floats  # its forces in them
    corners: Ints  # (corners, cells): into the states
    middles: Floats  # (cells, 3): planes
    angles: Floats  # of those
    depths: Floats
    squash: float
    arms: Floats  # (3,): they make moments like forces


@lru_cache(maxsize=2048)
def _net(shape: Concrete) -> _Net:
    outline, between = shape.table[:, :2], (DEPTHS[1:] + DEPTHS[:-1]) / 2
    turns = np.array([0.5, 1.5]) * np.pi if shape.is_held else _angles(outline)
    halfway = turns if shape.is_held else turns + np.diff(turns, append=turns[0] + 2 * np.pi) / 2
    states = np.arange(len(DEPTHS) * len(turns)).reshape(len(DEPTHS), -1)
    sides = [states] if shape.is_held else [states, np.roll(states, -1, axis=1)]
    corners = np.array([each.ravel() for side in sides for each in (side[:-1], side[1:])])
    grids = np.meshgrid(turns, DEPTHS), np.meshgrid(halfway, between)
    angles, depths = (np.concatenate([grid[k].ravel() for grid in grids]) for k in (0, 1))
    planes, forces = concrete_at_failure(edges_of([shape]).at(np.zeros(len(angles), int)), angles, depths)
    squash = sum(part.area * grade.strength for part, grade in shape.parts)
    arms, n = np.array([1, *np.ptp(outline, axis=0)[::-1] / 2]), states.size
    planes[n:, 2] *= not shape.is_held
    middles = planes[n:] / np.linalg.norm(planes[n:] * arms, axis=1, keepdims=True)
    return _Net(planes[:n], forces[:n], corners, middles, angles[n:], depths[n:], squash, arms)


def _angles(corners: Floats) -> Floats:
    """Even once the outline is stretched to be as wide as it is deep."""
    ring = shapely.get_coordinates(shapely.orient_polygons(shapely.multipoints(corners).convex_hull))
    sides = np.diff(ring, axis=0)
    lengths = np.linalg.norm(sides, axis=1)
    longest = np.argsort(-lengths, kind="stable")[:FACES]
    sides = sides[longest[lengths[longest] > lengths.sum() / TURNS]]
    spreads, axes = np.linalg.eigh(np.cov((ring[1:] + ring[:-1]).T / 2, aweights=lengths))
    even = np.arange(TURNS) * 2 * np.pi / TURNS
    ways = np.column_stack([np.cos(even), np.sin(even)]) @ (axes / np.sqrt(spreads)) @ axes.T
    normals = unit(sides[:, ::-1] * [1, -1])
    aspects = np.ptp(ring @ normals.T, axis=0) / np.linalg.norm(sides, axis=1)
    beside = np.arctan2(*normals.T[::-1])[:, None] + np.outer(aspects.clip(max=1), BESIDE)
    return np.unique(np.append(np.arctan2(*ways.T[::-1]), beside).round(6) % round(2 * np.pi, 6))


def _steel_forces(steel: Steel, planes: Floats) -> Floats:
    """(3, states, n). A bar that runs through many of the sections is worked out once."""
    rows, slots = np.nonzero(steel.areas)
    own = Steel(*(column[rows, slots] for column in vars(steel).values()))
    columns = own.y, own.z, own.strengths / 1e9, own.moduli / 1e11, own.prestresses / 1e9
    keys = np.sqrt([2, 3, 5, 7, 11]) @ np.round(columns, 4)
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    kinds, count = own.at(first), len(steel.areas)
    areas = np.bincount(which * count + rows, own.areas, len(first) * count).reshape(-1, count)
    arms = np.array([np.ones(len(first)), -kinds.z, -kinds.y])
    return np.asarray(steel_stresses(kinds, planes @ arms) @ (arms[..., None] * areas))


class Screen:
    """Of n sections that have one shape."""

    def __init__(self, shape: Concrete, steel: Steel, concrete_factor: float) -> None:
        self._net = net = _net(shape)
        self._bends = bends = np.array([1, 1, not shape.is_held])
        self.scales = bends / [1, *[net.arms[1:].min()] * 2]
        states = concrete_factor * net.concrete.T[..., None] + _steel_forces(steel, net.planes)
        n, m_y, m_z = net.middles.T[..., None]
        works = np.array(
            [n * states[0, at] + m_y * states[1, at] + m_z * states[2, at] for at in net.corners]
        )
        least, mean = works.min(axis=0).T, works.mean(axis=0).T
        balanced = steel.resultant(steel.prestresses) * bends * [0, 1, 1]
        self.centres = _standing(mean, balanced @ net.middles.T)[:, None] * balanced
        self.centres[:, 0] = -TRACE * net.squash
        of_centres, trace = self.centres @ net.middles.T, TRACE * net.squash / 1e3
        self._least, self._mean = np.maximum(least - of_centres, trace), np.maximum(mean - of_centres, trace)
        # Where a corner does no work the ratio tells nothing, so all forces near that cell stay open.
        self._is_blind = self._least <= trace
        self._hinges = net.planes[: len(net.planes) // len(DEPTHS)]
        self._pulls = np.einsum("ji,ijn->nj", self._hinges, states[:, : len(self._hinges)])

    def bounds(self, forces: Floats) -> Floats:
        """(n, sets), from (n, sets, 3)."""
        own = forces - self.centres[:, None]
        sizes = np.sqrt(np.square(own) @ (self._bends / self._net.arms) ** 2)
        own = np.concatenate([own, sizes[..., None]], axis=2, dtype=np.float32)
        weights = np.empty((len(own), 4, len(self._net.middles)), np.float32)
        weights[:, :3], weights[:, 3] = self._net.middles.T, ASKEW * self._is_blind
        weights /= self._least[:, None]
        step = max(_AT_ONCE // (own.shape[1] * weights.shape[2]), 1)
        parts = [(own[k : k + step] @ weights[k : k + step]).max(axis=2) for k in range(0, len(own), step)]
        return DENTS * np.concatenate(parts, dtype=float)

    def guesses(self, rows: Ints, forces: Floats) -> Floats:
        """(3, m): for (m, 3) forces, a lower bound, and roughly the angle and the depth at failure."""
        ratios = (forces - self.centres[rows]) @ self._net.middles.T / self._mean[rows]
        best = ratios.argmax(axis=1)
        return np.array([self._floors(rows, forces), self._net.angles[best], self._net.depths[best]])

    def _floors(self, rows: Ints, forces: Floats) -> Floats:
        """By the steel alone, as the section turns about its edge."""
        of_centres = self.centres[rows] @ self._hinges.T
        room = np.maximum(self._pulls[rows] - of_centres, 1e-30)
        return np.asarray(((forces @ self._hinges.T - of_centres) / room).max(axis=1))


def _standing(work: Floats, of_balance: Floats) -> Floats:
    """The least share of the moment that balances its prestress which lies well inside each surface."""
    lacking = STANDING * (work - of_balance) - work
    shares = np.divide(lacking, -of_balance, out=np.zeros(work.shape), where=of_balance < 0)
    return np.asarray(shares.max(axis=1).clip(0, 1))
