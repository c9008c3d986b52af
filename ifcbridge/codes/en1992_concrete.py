"""Properties of concrete: EN 1992-1-1 Table 3.1."""

import numpy as np

from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import MPA


def mean_tensile_strength(*, f_ck: Floats) -> Floats:
    """f_ctm."""
    strength = f_ck / MPA
    return np.where(strength <= 50, 0.3 * strength ** (2 / 3), 2.12 * np.log(1 + (strength + 8) / 10)) * MPA


def effective_outstand(*, b_i: Floats, l_0: Floats) -> Floats:
    """b_eff,i of a flange: 5.3.2.1, (5.7a) and (5.7b)."""
    return np.minimum(np.minimum(0.2 * b_i + 0.1 * l_0, 0.2 * l_0), b_i)
