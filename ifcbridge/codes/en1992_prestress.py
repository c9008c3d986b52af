"""Pretensioning with seven-wire strand of low relaxation: EN 1992-1-1 3.3, 5.10 and 8.10.

Compression in concrete is positive, as is sagging. `e` and `v` are upward from the centroid.
"""

import numpy as np

from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import MM

Values = Floats | float
FINAL_HOURS = 500_000.0  # 3.3.2(8)
EARLY, LATE = 0.8, 1.2  # l_pt1 and l_pt2 over l_pt: (8.17) and (8.18)
_ALPHA_2, _ETA_P1, _ETA_P2 = 0.19, 3.2, 1.2  # of seven-wire strand
_POOR_BOND = 0.7


def stress_limit(*, f_pk: float, f_p01k: float, k_strength: float, k_proof: float) -> float:
    """σ_p,max of 5.10.2.1(1) with k_1 and k_2, or σ_pm0 of 5.10.3(2) with k_7 and k_8."""
    return min(k_strength * f_pk, k_proof * f_p01k)


def relaxation(*, sigma_pi: Values, f_pk: float, rho_1000: float, hours: float) -> Floats:
    """Δσ_pr of class 2, with `rho_1000` in per cent: (3.29)."""
    mu = np.asarray(sigma_pi) / f_pk
    return sigma_pi * 0.66 * rho_1000 * np.exp(9.1 * mu) * (hours / 1000) ** (0.75 * (1 - mu)) * 1e-5


def fibre_stress(*, P: Values, e: Values, M: Values, A: Values, I_c: Values, v: Values) -> Floats:
    """In an uncracked section."""
    return np.asarray(P / A + (M + P * e) * v / I_c)


def elastic_shortening(*, sigma_c: Values, E_p: float, E_cm: float) -> Floats:
    """Δσ_el of strands that are released together, from the concrete's stress beside them: 5.10.4(1)."""
    return np.asarray(sigma_c) * E_p / E_cm


def long_term_loss(
    *,
    eps_cs: Values,
    delta_sigma_pr: Values,
    phi: Values,
    sigma_c_QP: Values,
    E_p: float,
    E_cm: float,
    A_p: Values,
    A_c: Values,
    I_c: Values,
    z_cp: Values,
) -> Floats:
    """Δσ_p,c+s+r: (5.46)."""
    free = eps_cs * E_p + 0.8 * delta_sigma_pr + E_p / E_cm * phi * sigma_c_QP
    return np.asarray(free / (1 + E_p / E_cm * A_p / A_c * (1 + A_c / I_c * z_cp**2) * (1 + 0.8 * phi)))


def transmission_length(*, diameter: Values, sigma_pm0: Values, f_ctd_t: float, good_bond: Values) -> Floats:
    """l_pt after a gradual release: (8.15) and (8.16)."""
    f_bpt = _ETA_P1 * np.where(good_bond, 1.0, _POOR_BOND) * f_ctd_t
    return _ALPHA_2 * diameter * sigma_pm0 / f_bpt


def dispersion_length(*, l_pt: float, d: float) -> float:
    """l_disp: (8.19)."""
    return float(np.hypot(l_pt, d))


def anchorage_length(
    *, l_pt2: Values, diameter: Values, sigma_pd: Values, sigma_pm: Values, f_ctd: float, good_bond: Values
) -> Floats:
    """l_bpd: (8.20) and (8.21)."""
    f_bpd = _ETA_P2 * np.where(good_bond, 1.0, _POOR_BOND) * f_ctd
    return l_pt2 + _ALPHA_2 * diameter * np.maximum(sigma_pd - sigma_pm, 0) / f_bpd


def anchored_stress(*, x: Values, l_pt2: Values, l_bpd: Values, sigma_pm: Values, sigma_pd: Values) -> Floats:
    """What a strand can hold at `x` from the start of its bond: Figure 8.17."""
    beyond = np.clip((x - l_pt2) / np.maximum(l_bpd - l_pt2, MM), 0, 1)
    return np.minimum(sigma_pm * np.clip(x / l_pt2, 0, 1) + (sigma_pd - sigma_pm) * beyond, sigma_pd)


def clear_spacings(*, diameter: float, d_g: float) -> tuple[float, float]:
    """The least between strands, across and upward: Figure 8.14."""
    return max(d_g + 5 * MM, 2 * diameter, 20 * MM), max(d_g, 2 * diameter)


def magnel_slope(*, sigma: Values, M: Values, I_c: Values, v: Values) -> Floats:
    """m in e = m / P - I / (A v), the line on which a fibre is at the stress `sigma`."""
    return np.asarray(sigma * I_c / v - M)


def magnel_eccentricity(*, m: Values, P: Values, A: Values, I_c: Values, v: Values) -> Floats:
    """Of that line, at a force."""
    return np.asarray(m / P - I_c / (A * v))


def magnel_force(*, m: Values, e: Values, A: Values, I_c: Values, v: Values) -> Floats:
    """Of that line, at an eccentricity."""
    return np.asarray(m / (e + I_c / (A * v)))


def least_force(
    *, m_top: float, m_bottom: float, A: float, I_c: float, v_top: float, v_bottom: float
) -> float:
    """Where the lines of tension in the two fibres meet, when both slopes are for the same force."""
    return (m_top - m_bottom) / (I_c / A * (1 / v_top - 1 / v_bottom))
