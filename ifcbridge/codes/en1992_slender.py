"""Slender members by nominal curvature: EN 1992-1-1:2004, 5.8.3, 5.8.8 and 5.9. N is compression."""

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


def unbraced_length(*, length: float, k_1: float, k_2: float) -> float:
    """l_0 of a member that sways, (5.16). Each k is the relative flexibility of an end's restraint."""
    both = np.sqrt(1 + 10 * k_1 * k_2 / (k_1 + k_2))
    return length * float(max(both, (1 + k_1 / (1 + k_1)) * (1 + k_2 / (1 + k_2))))


def stays_upright(*, l_0t: float, h: float, b: float) -> bool:
    """Whether a beam's lateral instability may be ignored in persistent situations, (5.40a)."""
    return bool(l_0t / b <= 50 / np.cbrt(h / b) and h / b <= 2.5)
