"""The sandwich and the cracked strip against closed forms."""

import numpy as np
from pytest import approx

from ifcbridge.design.concrete.plates.service import cracked_strains
from ifcbridge.design.concrete.plates.steel import Steel
from ifcbridge.design.concrete.plates.ultimate import sandwich

H, DEPTH, F_CD, F_YD, NU = 0.4, 0.05, 20e6, 500e6 / 1.15, 0.528


def rated(area=2e-3, f_cd=F_CD, **forces):
    values = np.array([[[forces.get(name, 0.0) for name in ("nx", "ny", "nxy", "mx", "my", "mxy")]]])
    steel = Steel.square(np.full((1, 2, 2), area), 500e6, np.array(DEPTH), np.array(0.02))
    return sandwich(
        values, np.array([H]), steel, f_cd=f_cd, nu=NU, gamma_s=1.15, eccentricity=np.zeros((1, 1))
    )


def test_one_way_strip_has_the_resistance_of_the_rectangular_block():
    pull = 2e-3 * F_YD
    # Closed form: M = A f_yd (d − A f_yd / 2 f_cd).
    layers = rated(mx=pull * (H - DEPTH - pull / (2 * F_CD)))
    assert layers.bars[0, 0] == approx([1, 0], abs=1e-3)
    assert layers.needs[0, 0].ravel() == approx([2e-3, 0, 0, 0], abs=2e-6)


def test_compression_shortens_the_lever_arm():
    pull, thrust = 2e-3 * F_YD, 2e6
    block = (pull + thrust) / F_CD
    # Closed form: moments about the mid-plane, with the block deepened by the thrust.
    layers = rated(nx=-thrust, mx=pull * (H / 2 - DEPTH) + (pull + thrust) * (H - block) / 2)
    assert layers.bars[0, 0, 0] == approx(1, abs=5e-3)
    assert layers.arms[0, 0, 1, 0] == approx((H - block) / 2, abs=5e-4)


def test_pure_twist_needs_equal_bars_in_all_four_layers():
    # Wood and Armer: m* = |m_xy| each way in each face, here over the distance between the mats.
    assert rated(mxy=60e3).needs == approx(60e3 / (H - 2 * DEPTH) / F_YD, rel=1e-4)


def test_bending_with_twist_gives_the_moments_of_wood_and_armer():
    # With bars at the faces of very strong concrete, every lever arm is the thickness.
    steel = Steel.square(np.full((1, 2, 2), 2e-3), 500e6, np.array(0.0), np.array(0.02))
    forces, none = np.array([[[0, 0, 0, 100e3, -20e3, 30e3]]]), np.zeros((1, 1))
    layers = sandwich(forces, np.array([H]), steel, f_cd=1e13, nu=NU, gamma_s=1.15, eccentricity=none)
    # Wood (1968): bottom 100 + 30 and −20 + 30; top 0 and 20 + 30² / 100.
    assert layers.needs.ravel() * F_YD * H == approx([130e3, 10e3, 0, 29e3], abs=10)


def test_pure_shear_panel_yields_and_crushes_together_at_the_balanced_ratio():
    # Closed form: n_xy = Σ a_s f_yd, and the struts carry 2 n_xy / h = ν f_cd.
    shear = NU * F_CD * H / 2
    layers = rated(area=shear / 2 / F_YD * 1.0001, nxy=shear)
    assert layers.bars == approx(1, abs=1e-3)
    assert layers.crushing == approx(1, abs=1e-3)
    assert layers.concrete == approx(shear, rel=1e-3)


def test_cracked_strip_against_the_transformed_section():
    area, d, ratio = 2e-3, H - DEPTH, 15
    n, m, h = np.zeros(1), np.array([100e3]), np.array([H])
    mean, slope = cracked_strains(n, m, h, [area + n, n], (d - h / 2, -h / 4), ratio)
    # Closed form of a singly reinforced rectangle.
    x = ratio * area * (np.sqrt(1 + 2 * d / (ratio * area)) - 1)
    assert 200e9 * (mean + slope * (d - H / 2)) == approx(100e3 / (area * (d - x / 3)), rel=1e-3)


def test_strip_in_tension_is_carried_by_its_bars():
    one = np.ones(1)
    mean, slope = cracked_strains(
        400e3 * one, 0 * one, H * one, [1e-3 * one] * 2, (0.15 * one, -0.15 * one), 15
    )
    # Statics.
    assert (200e9 * mean[0], slope[0]) == approx((200e6, 0), rel=1e-3, abs=1e-9)
