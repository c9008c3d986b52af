"""The tension that shear and torsion add along a bar: EN 1992-1-1 6.2.3(7), 6.3.2(3) and 9.2.1.3(2)."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.design.concrete.section_cuts import VY, VZ, Cuts
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.concrete import ConcreteBar

LEVER = 0.9 * 0.9  # z over h


@dataclass(frozen=True, eq=False)
class Shifted:
    """Arrays are (cuts, sets, ...), and last axes of two are for My and Mz."""

    situation: str
    forces: Floats  # N, My and Mz of the analysis
    shifts: Floats  # a_l
    pulls: Floats  # of torsion
    moments: Floats  # (2, cuts, sets, 2): shifted away from zero, and then the other way
    signs: Floats  # of the first of those


def shifted(bar: ConcreteBar, cuts: Cuts, situation: str, chords: tuple[Floats, Floats]) -> Shifted:
    """`chords` are the cot θ of the check of shear and the pull of torsion, as (places, sets)."""
    values = bar.forces[situation].values
    forces = cuts.bending(values)
    cotangents, pulls = (each[cuts.rows] for each in chords)
    shifts = LEVER * cuts.sizes[:, None] * cotangents[..., None] / 2
    moments, gains = forces[..., 1:], np.abs(values[cuts.rows][..., [VZ, VY]]) * shifts
    stations = bar.stations[cuts.rows] + cuts.to_face
    least, greatest = np.stack(
        [_nearby(stations, moments[..., axis], shifts[..., axis].max(axis=1)) for axis in (0, 1)], axis=3
    )
    low, high = np.maximum(moments - gains, least), np.minimum(moments + gains, greatest)
    is_up = high >= -low
    both = np.array([np.where(is_up, high, low), np.where(is_up, low, high)])
    return Shifted(situation, forces, shifts, pulls, both, np.where(is_up, 1.0, -1.0))


def _nearby(stations: Floats, moments: Floats, reaches: Floats) -> Floats:
    """The least and the greatest of each set's (cuts, sets) moments, out to the first cuts beyond a reach.

    So a shift does not raise a peak, as 6.2.3(7) allows.
    """
    order = np.argsort(stations, kind="stable")
    along, padded = stations[order], moments[np.append(order, order[-1])]
    first = (np.searchsorted(along, stations - reaches) - 1).clip(0)
    last = np.searchsorted(along, stations + reaches, "right").clip(max=len(along) - 1)
    ranges = np.column_stack([first, last + 1]).ravel()
    return np.array([pick.reduceat(padded, ranges)[::2] for pick in (np.minimum, np.maximum)])
