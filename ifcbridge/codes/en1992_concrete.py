"""Properties of concrete: EN 1992-1-1 Table 3.1."""

import numpy as np

from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import MM, MPA

ORDINARY, HIGHEST = 50 * MPA, 90 * MPA  # where high strength starts, and where the table ends


def mean_tensile_strength(*, f_ck: Floats) -> Floats:
    """f_ctm."""
    strength = f_ck / MPA
    return np.where(strength <= 50, 0.3 * strength ** (2 / 3), 2.12 * np.log(1 + (strength + 8) / 10)) * MPA


def effective_outstand(*, b_i: Floats, l_0: Floats) -> Floats:
    """b_eff,i of a flange: 5.3.2.1, (5.7a) and (5.7b)."""
    return np.minimum(np.minimum(0.2 * b_i + 0.1 * l_0, 0.2 * l_0), b_i)


def parabola_exponent(*, f_ck: float) -> float:
    """n."""
    return 2.0 if f_ck <= ORDINARY else 1.4 + 23.4 * _below_highest(f_ck) ** 4


def peak_strain(*, f_ck: float) -> float:
    """ε_c2."""
    above = min(max(f_ck, ORDINARY), HIGHEST) - ORDINARY
    return min((2.0 + 0.085 * (above / MPA) ** 0.53) * 1e-3, ultimate_strain(f_ck=f_ck))


def ultimate_strain(*, f_ck: float) -> float:
    """ε_cu2."""
    return 3.5e-3 if f_ck <= ORDINARY else (2.6 + 35 * _below_highest(f_ck) ** 4) * 1e-3


def minimum_eccentricity(*, h: Floats) -> Floats:
    """e_0 of a compressed section: 6.1(4)."""
    return np.maximum(h / 30, 20 * MM)


def _below_highest(f_ck: float) -> float:
    return max(HIGHEST - f_ck, 0.0) / (100 * MPA)
