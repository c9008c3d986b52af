"""Torsion of an equivalent thin-walled section: EN 1992-1-1:2004, 6.3.2. Arguments may be arrays."""

import numpy as np

from ifcbridge.codes.en1992_shear import Value
from ifcbridge.geometry.arrays import Floats


def wall_thickness(*, A: float, u: float, axis_distance: float, real: float = np.inf) -> float:
    """t_ef of 6.3.2(1); `real` is the wall of a hollow section."""
    return min(max(A / u, 2 * axis_distance), real)


def shear_flow(*, T_Ed: Value, A_k: Value) -> Floats:
    """τ_t t_ef, (6.26)."""
    return np.asarray(np.abs(T_Ed) / (2 * A_k))


def longitudinal_force(*, T_Ed: Value, A_k: Value, u_k: Value, cot_theta: Value) -> Floats:
    """ΣA_sl f_yd, (6.28)."""
    return np.asarray(shear_flow(T_Ed=T_Ed, A_k=A_k) * u_k * cot_theta)


def strut_torque(
    *, A_k: Value, t_ef: Value, nu: Value, f_cd: Value, cot_theta: Value, alpha_cw: Value = 1.0
) -> Floats:
    """T_Rd,max, (6.30)."""
    return np.asarray(2 * nu * alpha_cw * f_cd * A_k * t_ef / (cot_theta + 1 / cot_theta))


def cracking_torque(*, A_k: Value, t_ef: Value, f_ctd: Value) -> Floats:
    """T_Rd,c of 6.3.2(5)."""
    return np.asarray(2 * A_k * t_ef * f_ctd)
