"""Elastic strains of sections whose concrete takes no tension, or takes all of it."""

import numpy as np

from ifcbridge.geometry.arrays import Flags, Floats
from ifcbridge.sections.reinforced import Edges, Reinforced, gauss, stretch_above

STEPS, SETTLED = 40, 1e-7
TRACE = 1e-9  # of the uncracked stiffness, which keeps a section with no steel solvable
_CUBIC = gauss(2)


def moments_beyond(edges: Edges, ways: Floats, levels: Floats, weights: Floats | float = 1.0) -> Floats:
    """(n, 3, 3): ∫ a aᵀ dA with a = (1, -z, -y), of the concrete beyond the levels along (n, 2) ways."""
    across, along, wide, long = edges.turned(ways)
    low, high = stretch_above(along, long, levels[:, None])
    sums = np.zeros((6, len(ways)))
    for point, weight in _CUBIC:
        share = low + point * (high - low)
        u, v = across + share * wide, along + share * long
        strip = weight * (high - low) * long * weights * u
        by_v, by_u = strip * v, strip * u
        sums[:3] += strip.sum(axis=1), by_v.sum(axis=1), by_u.sum(axis=1) / 2
        sums[3:] += np.vecdot(by_v, v), np.vecdot(by_v, u) / 2, np.vecdot(by_u, u) / 3
    turn = np.zeros((len(ways), 3, 3))
    turn[:, 0, 0], turn[:, 1:, 1], turn[:, 1:, 2] = 1, -ways[:, ::-1], ways * [1, -1]
    return np.asarray(turn @ sums.T[:, [[0, 1, 2], [1, 3, 4], [2, 4, 5]]] @ turn.mT)


def slopes_of(planes: Floats) -> tuple[Floats, Floats]:
    """The (n, 2) ways in which their strains grow, and how fast."""
    slopes = np.hypot(planes[:, 1], planes[:, 2])
    ways = np.where(slopes[:, None] > 0, -planes[:, :0:-1] / np.maximum(slopes, 1e-300)[:, None], [0, -1])
    return ways, np.maximum(slopes, 1e-30)


def corner_strains(edges: Edges, planes: Floats) -> Floats:
    """(n, sets, e) from (n, sets, 3)."""
    return planes[..., :1] - planes[..., :0:-1] @ edges.starts.mT


def uncracked_planes(sections: Reinforced, forces: Floats) -> Floats:
    """(n, sets, 3) from forces of that shape."""
    stiffness = _whole(sections.edges) + _of_steel(sections)
    loads = forces - sections.steel.resultant(sections.steel.prestresses)[:, None]
    return _solved(stiffness, loads.mT, sections.is_held).mT


def cracked_planes(
    sections: Reinforced, forces: Floats, creep: Floats | float = 0.0, cracks: Flags | bool = True
) -> Floats:
    """(n, 3) from one set of forces for each section. Strains are huge where it cannot carry them."""
    edges, is_held = sections.edges, sections.is_held
    softening = np.ones((len(forces), 1, 1)) / (1 + np.reshape(creep, (-1, 1, 1)))
    whole, steel = _whole(edges) * softening, _of_steel(sections)
    loads = (forces - sections.steel.resultant(sections.steel.prestresses))[..., None]
    planes = _solved(whole + steel, loads, is_held)[..., 0]
    rows = np.flatnonzero(np.broadcast_to(cracks, len(forces)))
    # Newton's method: the stiffness of what the last plane compressed gives the next.
    for _ in range(STEPS):
        if not len(rows):
            break
        own, (ways, slopes) = edges.at(rows), slopes_of(planes[rows])
        compressed = moments_beyond(own, -ways, planes[rows, 0] / slopes, own.moduli) * softening[rows]
        found = _solved(compressed + steel[rows] + TRACE * whole[rows], loads[rows], is_held[rows])[..., 0]
        change, size = (np.einsum("ni,nij,nj->n", e, whole[rows], e) for e in (found - planes[rows], found))
        planes[rows] = found
        rows = rows[change > SETTLED * size]
    return planes


def _whole(edges: Edges) -> Floats:
    count = len(edges.starts)
    return moments_beyond(edges, np.tile([0.0, 1.0], (count, 1)), np.full(count, -1e6), edges.moduli)


def _of_steel(sections: Reinforced) -> Floats:
    steel = sections.steel
    arms = np.stack([np.ones(steel.y.shape), -steel.z, -steel.y], axis=1)
    return np.asarray((arms * (steel.areas * steel.moduli)[:, None]) @ arms.mT)


def _solved(stiffness: Floats, loads: Floats, is_held: Flags) -> Floats:
    free = np.ones((len(loads), 3, 1))
    free[is_held, 2] = 0
    return np.asarray(np.linalg.solve(stiffness * free * free.mT + np.eye(3) * (1 - free), loads * free))
