"""Worked examples are from Ferrero Montes (UPV 2022), annex 3, unless another source is named."""

import numpy as np
from pytest import approx

from ifcbridge.codes import en1992_prestress as clauses
from ifcbridge.codes import en1992_time as time
from ifcbridge.units import KN, MM, MPA

GROSS = {"A": 0.5367, "I_c": 0.1762}
TRANSFORMED = {"A": 0.559, "I_c": 0.1815, "e": -0.488}
TOP, BOTTOM = 0.8126, -0.7104
FIBRES = np.array([TOP, BOTTOM, TOP, BOTTOM])
SLOPES = np.array([1044.15, -4162.94, -1597.53, -8586.91]) * KN
LEFT = 1 - 0.1067  # after the long-term losses


def test_jacking_limit():
    # 3.1.1. The thesis jacks to the breaking strength, 7533 kN, which is its slip.
    limit = clauses.stress_limit(f_pk=1860 * MPA, f_p01k=1674 * MPA, k_strength=0.8, k_proof=0.9)
    assert (limit / MPA, 27 * 150 * MM**2 * limit / KN) == approx((1488, 6026.4))


def test_other_shares_give_the_limits_of_another_code():
    # Nancu (Universidad de Sevilla), 6.6.1 and 6.6.2.
    # AASHTO's 0.70 and 0.74 of the strength, and 0.80 of the proof stress.
    shares = (0.70, 1), (0.74, 1), (1, 0.80)
    limits = [clauses.stress_limit(f_pk=1860, f_p01k=1674, k_strength=a, k_proof=b) for a, b in shares]
    assert limits == approx([1302.0, 1376.4, 1339.2])


def test_magnel_slopes():
    # 3.1.1.1.1
    sigma, M = np.array([31.5, -3.8, -3.8, 31.5]) * MPA, np.array([5785.85, 5105.5, 773.59, 773.59]) * KN
    assert clauses.magnel_slope(sigma=sigma, M=M, I_c=0.1762, v=FIBRES) == approx(SLOPES, rel=1e-3)


def test_least_force_with_a_free_eccentricity():
    # 3.1.1.1.1, for the force after all losses.
    P = clauses.least_force(m_top=SLOPES[2] * LEFT, m_bottom=SLOPES[1], v_top=TOP, v_bottom=BOTTOM, **GROSS)
    assert approx(3158.68 * KN, rel=2e-3) == P
    assert clauses.magnel_eccentricity(m=SLOPES[1], P=P, v=BOTTOM, **GROSS) == approx(-0.856, rel=2e-3)


def test_forces_at_the_eccentricity_that_the_cover_allows():
    # 3.1.1.1.1, where the third is misprinted as 6517.
    forces = clauses.magnel_force(m=SLOPES, e=BOTTOM + 0.040 + 0.01382 / 2, v=FIBRES, **GROSS)
    assert forces / KN == approx([-4024.09, 3698.33, 6156.78, 7628.55], rel=2e-3)
    assert forces[1] / LEFT / KN == approx(4140.07, rel=2e-3)


def test_elastic_shortening():
    # 3.1.1.1.2, without the factor j, which is for tendons that are stressed one after another.
    sigma_c = clauses.fibre_stress(P=7533 * KN, M=773.59 * KN, v=-0.488, **TRANSFORMED)
    loss = clauses.elastic_shortening(sigma_c=sigma_c, E_p=190_000 * MPA, E_cm=36_283 * MPA)
    assert (sigma_c / MPA, loss * 4050 * MM**2 / KN) == approx((21.28, 451.31), rel=5e-3)


def test_shrinkage_and_creep():
    # 3.1.1.1.3. It reads ε_cd,0 = 0.00038 from table 3.2; (B.11) gives 0.000361, with its k_h of 0.899.
    concrete = {"f_ck": np.array(45 * MPA), "RH": 60, "h_0": np.array(167.66 * MM)}
    strain = time.shrinkage_strain(**concrete, t_s=28)
    assert strain + 0.899 * (0.00038 - 0.000361) == approx(0.000429, rel=5e-3)
    assert time.creep_coefficient(**concrete, t_0=28) == approx(1.594, rel=2e-3)


def test_stresses_at_transfer_and_in_service():
    # 3.1.1.1.4, table 8, with the thesis's own losses.
    def stresses(P, M):
        return clauses.fibre_stress(P=P * KN, M=M * KN, v=np.array([0.8243, -0.6987]), **TRANSFORMED) / MPA

    assert stresses(7533 - 217.66, 773.59) == approx([0.38, 23.89], abs=0.05)
    assert stresses(7533 - 217.66 - 708.32, 5105.5) == approx([20.4, 4.59], rel=0.01)
    assert stresses(7533 - 217.66 - 708.32, 5785.85) == approx([23.49, 1.97], rel=0.01)


def test_relaxation():
    # By hand at μ = 0.7: 0.66 x 2.5 x e^6.37 x 1e-5 = 0.964 % in 1000 h, and 500^0.225 = 4.05 times that.
    lost = [clauses.relaxation(sigma_pi=1302.0, f_pk=1860, rho_1000=2.5, hours=h) / 1302 for h in (1e3, 5e5)]
    assert lost == approx([0.00964, 0.0390], rel=2e-3)


def test_long_term_loss():
    # By hand: (80 + 40 + 5 x 2 x 10) / (1 + 5 x 0.01 x (1 + 2.5 x 0.25) x 2.6) = 220 / 1.21125.
    concrete = {"eps_cs": 4e-4, "phi": 2.0, "sigma_c_QP": 10.0, "E_cm": 4e4, "A_c": 0.5, "I_c": 0.2}
    loss = clauses.long_term_loss(delta_sigma_pr=50.0, E_p=2e5, A_p=0.005, z_cp=-0.5, **concrete)
    assert loss == approx(181.63, abs=0.01)


def test_transmission_and_anchorage():
    # By hand: 0.19 x 15 x 1280 / (3.2 x 1.5) = 760 mm, and 912 + 0.19 x 15 x 400 / (1.2 x 1.9) = 1412 mm.
    l_pt = clauses.transmission_length(diameter=15, sigma_pm0=1280, f_ctd_t=1.5, good_bond=np.array([1, 0]))
    assert l_pt == approx([760, 760 / 0.7])
    stresses = {"l_pt2": 912.0, "sigma_pd": 1450, "sigma_pm": 1050}
    assert clauses.anchorage_length(diameter=15, f_ctd=1.9, good_bond=1, **stresses) == approx(1412)
    x = np.array([-100, 456, 912, 1162, 5000])
    assert clauses.anchored_stress(x=x, l_bpd=1412.0, **stresses) == approx([0, 525, 1050, 1250, 1450])


def test_strength_and_age_are_inverses():
    # By hand: exp(0.25 (1 - 2)) at 7 days.
    assert time.strength_share(t=7) == approx(np.exp(-0.25))
    assert time.age_at(beta_cc=np.exp(-0.25)) == approx(7)
