"""What a bare beam carries, by statics: its own weight, and its share of the wet slab."""

import numpy as np
from scipy.spatial import KDTree

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.once import once
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.units import GRAVITY

PARTS = 6  # along each side of a shell, and twice as many along a beam, when concrete is shared out


def moments(x: Floats, loads_at: Floats, loads: Floats, supports: tuple[float, float]) -> Floats:
    """Sagging at `x`, under downward point loads on a beam with two supports."""
    first, last = supports
    second = loads @ (loads_at - first) / (last - first)
    at, forces = np.r_[first, last, loads_at], np.r_[loads.sum() - second, second, -loads]
    order = np.argsort(at)
    passed = np.searchsorted(at[order], x)
    return x * np.r_[0, forces[order].cumsum()][passed] - np.r_[0, (forces * at)[order].cumsum()][passed]


def wet_slab(design: ConcreteBasis, bar: ConcreteBar) -> tuple[Floats, Floats]:
    """Points and weights of the slab's concrete that is nearer to this girder than to any other."""
    if bar.slab is None:
        return np.zeros((0, 3)), np.zeros(0)
    points, weights, beams = _shared_out(design)
    own = np.isin(beams, bar.places[::3] // 3)
    return points[own], weights[own]


@once
def _shared_out(design: ConcreteBasis) -> tuple[Floats, Floats, Ints]:
    """Small pieces of all slabs that lie on girders, each with the beam that carries it."""
    model = design.basis.model
    slabs = {
        slab
        for bar in design.bars
        for index in set(bar.members.tolist())
        for slab in model.members[index].slabs
    }
    found = [_pieces_of(model, slab) for slab in sorted(slabs)]
    points, weights, beams = map(np.concatenate, zip(*found, strict=True))
    return points, weights, beams


def _pieces_of(model: AnalyticalModel, slab: int) -> tuple[Floats, Floats, Ints]:
    shells = np.flatnonzero(model.shells.member == slab)
    # Staggered, so that no row of pieces lies midway between two girders.
    count = np.arange(PARTS**2)
    u, v = (count + 0.5) / PARTS**2, (count * (PARTS + 1) % PARTS**2 + 0.5) / PARTS**2
    shapes = np.column_stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v])
    points = (shapes @ model.nodes[model.shells.nodes[shells]]).reshape(-1, 3)
    weights = np.repeat(GRAVITY * model.shells.mass[shells] / PARTS**2, PARTS**2)
    under = [index for index, member in enumerate(model.members) if slab in member.slabs]
    beams = np.flatnonzero(np.isin(model.beams.member, under) & (model.beams.flange.sum(axis=1) > 0))
    if not len(beams) or not len(points):
        return points[:0], weights[:0], beams[:0]
    along = (np.arange(2 * PARTS) + 0.5) / (2 * PARTS)
    ends = model.nodes[model.beams.nodes[beams]] + model.beams.offsets[beams]
    axes = np.column_stack([1 - along, along]) @ ends
    distances, nearest = KDTree(axes.reshape(-1, 3)[:, :2]).query(points[:, :2])
    carriers = nearest // len(along)
    # Further off, something else holds the slab up.
    reach = model.beams.flange[beams].max(axis=1) + np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    kept = distances <= reach[carriers]
    return points[kept], weights[kept], beams[carriers[kept]]
