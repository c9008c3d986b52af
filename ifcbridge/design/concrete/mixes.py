"""Mixes of forces whose extremes may govern concrete, as (places, mixes, components) weights."""

from itertools import product

import numpy as np

from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.analytical import AnalyticalModel

LEVER = 0.8  # of a depth or a thickness. Any near value picks the same loadings
SIGNS = tuple(product((1, -1), repeat=2))


def bar_mixes(model: AnalyticalModel, places: Ints) -> Floats:
    """Each force; the pull in each face and each corner; and each shear with the torque."""
    bounds = np.array([section.outline.bounds for section in model.sections]).reshape(-1, 2, 2)
    sizes = np.ptp(bounds, axis=1)[model.beams.sections[places // 3, places % 3 // 2]]
    across, up = 2 / (LEVER * sizes.T)
    one, none = np.ones(len(places)), np.zeros(len(places))
    faces = [
        (one, none, none, none, y * up, z * across) for y, z in ((1, 0), (-1, 0), (0, 1), (0, -1), *SIGNS)
    ]
    walls = [(none, none, one, sign * across / 2, none, none) for sign in (1, -1)]
    walls += [(none, one, none, sign * up / 2, none, none) for sign in (1, -1)]
    return np.concatenate([_each(len(places), 6), np.moveaxis(np.array(faces + walls), 2, 0)], axis=1)


def shell_mixes(model: AnalyticalModel, shells: Ints) -> Floats:
    """The pull in each face along x and y, with its shear either way; and shear in four directions."""
    arms, mixes = 2 / (LEVER * model.shells.thickness[shells]), np.zeros((len(shells), 12, 8))
    for mix, (way, (face, sense)) in enumerate(product((0, 1), SIGNS)):
        mixes[:, mix, way], mixes[:, mix, 2] = 1, sense
        mixes[:, mix, 3 + way], mixes[:, mix, 5] = face * arms, face * sense * arms
    mixes[:, 8:, 6:] = [(1, 0), (0, 1), (1, 1), (1, -1)]
    return mixes


def reaction_mixes(sizes: Floats, components: int) -> Floats:
    """Each force and moment, and the pressure at each corner of a base of about these sizes."""
    mixes = np.concatenate(
        [_each(len(sizes), components)[:, :6], np.zeros((len(sizes), 8, components))], axis=1
    )
    mixes[:, 6:, 2] = 1
    mixes[:, 6:, 3:5] = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), *SIGNS]) * 6 / sizes[:, None, None]
    return mixes


def _each(count: int, components: int) -> Floats:
    return np.broadcast_to(np.eye(components), (count, components, components))
