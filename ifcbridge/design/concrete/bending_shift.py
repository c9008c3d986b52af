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
    """The least and the greatest of each set's (cuts, sets) moments within a reach of each station."""
    order = np.argsort(stations, kind="stable")
    along, ordered = stations[order], moments[order]
    edges = (stations + np.array([[-1], [1]]) * reaches).clip(along[0], along[-1])
    after = np.stack([np.searchsorted(along, edges[0]), np.searchsorted(along, edges[1], "right")])
    right = after.clip(1, len(along) - 1)
    shares = ((edges - along[right - 1]) / np.maximum(along[right] - along[right - 1], 1e-9))[..., None]
    at_edges = ordered[right - 1] * (1 - shares) + ordered[right] * shares
    padded = np.concatenate([ordered, ordered[-1:]])
    return np.array(
        [
            pick(pick.reduceat(padded, after.T.ravel())[::2], pick(*at_edges))
            for pick in (np.minimum, np.maximum)
        ]
    )
