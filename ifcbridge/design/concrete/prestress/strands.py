"""The strands of a beam as they lie, in its axes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcbridge.design.concrete.prestress.beam import Beam, between
from ifcbridge.design.concrete.prestress.materials import StrandSteel
from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.skin import Skin
from ifcbridge.model.reinforcement import StrandSet
from ifcbridge.units import MM


@dataclass(frozen=True, eq=False)
class Strands:
    steel: StrandSteel
    areas: Floats  # (s,)
    diameters: Floats
    knots: Floats  # (k,): the x at which any of them turns
    ways: Floats  # (k, s, 2): y and z there
    bonded: Floats  # (s, 2): the x at which each one's bond starts and ends
    sleeves: Floats  # (s, 2): debonded lengths

    def at(self, x: Floats) -> Floats:
        """(n, s, 2)"""
        return between(x, self.knots, self.ways)

    def embedded(self, x: Floats) -> Floats:
        """(n, s): the bonded length to its nearer end; negative in a sleeve."""
        return np.minimum(x[:, None] - self.bonded[:, 0], self.bonded[:, 1] - x[:, None])


def straight(beam: Beam, steel: StrandSteel, at: Floats, sleeves: Floats, faces: Floats) -> Strands:
    """Between the (s, 2) end `faces`, with one sleeved length for both ends."""
    both, each = np.column_stack([sleeves, sleeves]), np.ones(len(at))
    knots, bonded = np.array([0.0, beam.length]), faces + both * [1, -1]
    return Strands(steel, steel.area * each, steel.diameter * each, knots, np.stack([at, at]), bonded, both)


def end_faces(beam: Beam, at: Floats) -> Floats:
    """(s, 2): the x at which lines through these y and z enter and leave the concrete."""
    axes = beam.axes[[1, 2, 0]]
    shift = axes @ beam.origin
    low, high = (
        Skin.of(beam.bar.solid, axes, side).range_at(at + shift[:2])[i] for i, side in enumerate((-1, 1))
    )
    return np.column_stack([np.nan_to_num(low - shift[2]), np.nan_to_num(high - shift[2], nan=beam.length)])


def as_placed(beam: Beam, steel: StrandSteel, sets: Sequence[StrandSet]) -> Strands:
    """What sticks out of the concrete has no bond."""
    lines, sleeves = [], []
    for each in sets:
        for line in beam.local(each.copies.of(each.line.polyline(MM))):
            way = 1 if line[0, 0] <= line[-1, 0] else -1
            lines.append(line[::way])
            sleeves.append(each.debonded[::way])
    knots = np.unique(np.r_[0, beam.length, np.concatenate(lines)[:, 0]].round(3))
    ways = np.stack([between(knots, line[:, 0], line[:, 1:]) for line in lines], axis=1)
    tips = np.array([line[[0, -1]] for line in lines])
    first, last = end_faces(beam, tips[:, 0, 1:])[:, 0], end_faces(beam, tips[:, 1, 1:])[:, 1]
    ends = np.column_stack([np.maximum(tips[:, 0, 0], first), np.minimum(tips[:, 1, 0], last)])
    counts = [len(each.copies) for each in sets]
    areas, diameters = np.repeat([(each.area, each.diameter) for each in sets], counts, axis=0).T
    return Strands(
        steel, areas, diameters, knots, ways, ends + np.array(sleeves) * [1, -1], np.array(sleeves)
    )
