"""Creep and shrinkage of concrete with class N cement: EN 1992-1-1 3.1.4 and annex B.

Ages are in days, the humidity `RH` is in per cent, and the notional size `h_0` is in metres.
"""

import numpy as np

from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import MM, MPA

CENTURY = 36_500.0
_CEMENT = 0.25  # s of class N


def creep_coefficient(*, f_ck: Floats, RH: float, h_0: Floats, t_0: float, t: float = CENTURY) -> Floats:
    """φ(t, t_0): (B.1) to (B.8)."""
    f_cm, size = f_ck / MPA + 8, h_0 / MM
    alpha_1, alpha_2, alpha_3 = (np.minimum(35 / f_cm, 1.0) ** power for power in (0.7, 0.2, 0.5))
    of_humidity = (1 + (1 - RH / 100) / (0.1 * np.cbrt(size)) * alpha_1) * alpha_2
    beta_H = np.minimum(1.5 * (1 + (0.012 * RH) ** 18) * size + 250 * alpha_3, 1500 * alpha_3)
    return of_humidity * 16.8 / np.sqrt(f_cm) / (0.1 + t_0**0.2) * ((t - t_0) / (beta_H + t - t_0)) ** 0.3


def shrinkage_strain(*, f_ck: Floats, RH: float, h_0: Floats, t_s: float = 1.0, t: float = CENTURY) -> Floats:
    """ε_cs, drying and autogenous together, as a positive number: (3.8) to (3.13), (B.11) and (B.12)."""
    strength, size = f_ck / MPA, h_0 / MM
    basic = 0.85 * 660 * np.exp(-0.012 * (strength + 8)) * 1e-6 * 1.55 * (1 - (RH / 100) ** 3)
    k_h = np.interp(size, (100, 200, 300, 500), (1.0, 0.85, 0.75, 0.70))
    drying = (t - t_s) / (t - t_s + 0.04 * size**1.5) * k_h * basic
    return drying + (1 - np.exp(-0.2 * np.sqrt(t))) * 2.5 * np.maximum(strength - 10, 0) * 1e-6


def strength_share(*, t: float) -> float:
    """β_cc(t), which is f_cm(t) over f_cm: (3.2)."""
    return float(np.exp(_CEMENT * (1 - np.sqrt(28 / t))))


def age_at(*, beta_cc: float) -> float:
    """The age at 20 °C at which concrete has this share of its mean strength, up to 28 days."""
    return float(28 / (1 - np.log(min(beta_cc, 1.0)) / _CEMENT) ** 2)


def nonlinear_creep(*, phi: Floats, k_sigma: Floats) -> Floats:
    """φ under a lasting stress of `k_sigma` times f_ck(t_0): (3.7)."""
    return phi * np.exp(1.5 * np.maximum(k_sigma - 0.45, 0))
