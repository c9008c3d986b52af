"""Slender members by nominal curvature: EN 1992-1-1:2004, 5.8.3 and 5.8.8. N is compression."""

import numpy as np

from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import MPA

UNIFORM_MOMENT = 0.7  # C, of a member that sways or whose moments come of imperfections or loads along it
BALANCED = 0.4  # n_bal
SINE = 10.0  # c, which is about π²


def limiting_slenderness(*, n: Floats, omega: Floats, phi_ef: Floats, C: float = UNIFORM_MOMENT) -> Floats:
    """λ_lim, (5.13N)."""
    return 20 / (1 + 0.2 * phi_ef) * np.sqrt(1 + 2 * omega) * C / np.sqrt(np.maximum(n, 1e-12))


def axial_factor(*, n: Floats, omega: Floats) -> Floats:
    """K_r, (5.36)."""
    return ((1 + omega - n) / (1 + omega - BALANCED)).clip(0, 1)


def creep_factor(*, f_ck: float, slenderness: Floats, phi_ef: Floats) -> Floats:
    """K_φ, (5.37)."""
    return np.maximum(1 + (0.35 + f_ck / MPA / 200 - slenderness / 150) * phi_ef, 1)


def curvature(*, K_r: Floats, K_phi: Floats, eps_yd: Floats, d: Floats) -> Floats:
    """1/r, (5.34)."""
    return K_r * K_phi * eps_yd / (0.45 * d)


def deflection(*, curvature: Floats, l_0: Floats) -> Floats:
    """e_2, (5.33)."""
    return curvature * l_0**2 / SINE
