"""The shared clauses of concrete, against worked examples and a peer.

Parla: Ferrero Montes, UPV 2022, annex 3. Seine: the thesis of the arch over the Seine, annex 4.
"""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from ifcbridge.codes import en1992_anchorage as anchorage
from ifcbridge.codes import en1992_cover as cover
from ifcbridge.codes import en1992_detailing as rules
from ifcbridge.codes import en1992_shear as shear
from ifcbridge.design.concrete import bond, limits
from ifcbridge.design.concrete.basis import ConcreteBasis, f_ctm
from ifcbridge.design.concrete.durability import durability_cover
from ifcbridge.model.concrete import Durability
from ifcbridge.project.settings import Project

CM2, MM, MPA = 1e-4, 1e-3, 1e6


def under(code):
    return ConcreteBasis(SimpleNamespace(project=Project(design={"code": code})), (), {})


EUROCODE, FRANCE, SPAIN = map(under, ("eurocode", "eurocode-fr", "spain"))


def test_design_strengths():
    # Parla 2.2.1.
    assert (SPAIN.f_cd(45 * MPA), f_ctm(45 * MPA), SPAIN.f_yd()) == approx((30e6, 3.8e6, 435e6), rel=0.002)


def test_cover_of_a_strand():
    # Parla 3.1.1.1.1.
    least = durability_cover(SPAIN.values, ("XC3",), life_years=100, f_ck=45 * MPA, is_slab=False)
    beam = SimpleNamespace(durability=Durability("XC3", least + 10 * MM, least, 10 * MM, 0.3 * MM))
    assert least == approx(20 * MM)
    assert limits.strand_cover(SPAIN, beam, 13.82 * MM) == approx(37.6 * MM, rel=0.002)


@pytest.mark.parametrize(("design", "least"), [(FRANCE, 30), (EUROCODE, 35)])
def test_cover_of_a_slab(design, least):
    # Seine 5.4.3.1 has class S4 and 40 mm; the recommended strength for XC4 makes it S5 and 45 mm.
    c_min_dur = durability_cover(design.values, ("XC4",), life_years=100, f_ck=35 * MPA, is_slab=True)
    assert c_min_dur == approx(least * MM)
    assert cover.nominal_cover(c_min_b=16 * MM, c_min_dur=c_min_dur, delta_c_dev=10 * MM) == approx(
        (least + 10) * MM
    )


def test_spanish_limits_of_a_column():
    # Parla 3.2.1 and 3.2.2.
    assert limits.least_column_steel(SPAIN, A_c=0.765, N_Ed=0.0) == approx(30.6 * CM2)
    assert limits.greatest_column_steel(SPAIN, 30 * MPA, A_c=0.765) == approx(382.5 * CM2)
    spacing = limits.column_link_spacing(SPAIN, diameter=32 * MM, side=0.9)
    assert (spacing, spacing * rules.NEAR_JOINTS) == approx((0.3, 0.18))


def test_limits_of_a_pier():
    # Seine 9.7.1 to 9.7.3.
    assert limits.least_column_steel(FRANCE, A_c=2.4**2, N_Ed=22764.56e3) == approx(0.01152)
    assert limits.greatest_column_steel(FRANCE, 35 * MPA, A_c=2.4**2) == approx(0.2304)
    assert limits.clear_spacing(FRANCE, 32 * MM) == approx(32 * MM)


def test_crack_control_of_a_tie_beam():
    # Parla 3.4.1.1.
    found = limits.crack_control_steel(SPAIN, 30 * MPA, A_ct=0.9 * 0.2, h=0.4, sigma_s=200 * MPA)
    assert (rules.self_stress_factor(h=0.4), found) == approx((0.93, 9.71 * CM2), rel=0.005)


def test_spanish_limits_of_a_slab():
    # Parla 3.6.1, by its stated formulas; it prints 176 and 144 cm².
    assert limits.least_tension_steel(SPAIN, 30 * MPA, b_t=11, d=0.35, h=0.4) == approx(
        73.28 * CM2, rel=0.005
    )
    assert SPAIN.values.greatest_steel_ratio * 11 * 0.4 == approx(1760 * CM2)
    assert limits.slab_bar_spacing(SPAIN, 0.4) == approx(0.3)


def test_spanish_limits_of_links():
    # Parla 3.3.1.2, table 17.
    assert limits.least_link_ratio(SPAIN, 30 * MPA) * 1.2 == approx(9.28 * CM2, rel=0.005)
    assert (limits.link_spacing(SPAIN, 0.96), limits.leg_spacing(SPAIN, 0.96)) == approx((0.288, 0.5))


def test_spanish_limits_of_a_wall():
    # Parla 3.5.1.
    faces = [2.4 * limits.least_wall_steel(SPAIN, 0.2, in_tension=each) for each in (True, False)]
    assert faces == approx([4.32 * CM2, 1.3 * CM2], rel=0.005)
    assert 2 * limits.least_horizontal_steel(SPAIN, 0.2) == approx(6.4 * CM2)


def test_gap_and_mandrel():
    # Parla 3.4.1.1, by its stated rules; it prints 24 and 112 mm.
    assert limits.clear_spacing(SPAIN, 16 * MM) == approx(25 * MM)
    assert anchorage.mandrel_diameter(diameter=16 * MM) == approx(64 * MM)


@pytest.mark.parametrize(("good", "lengths"), [(True, (571.84, 857.76)), (False, (816.91, 1225.37))])
def test_anchorage_and_lap(good, lengths):
    # Parla 3.4.1.1, by its stated formula; it prints laps of 400 and 600 mm.
    found = [
        f(SPAIN, 30 * MPA, 16 * MM, good_bond=good) / MM for f in (bond.anchorage_length, bond.lap_length)
    ]
    assert found == approx(lengths, rel=0.005)


def test_least_steel_of_bored_piles():
    # The three rows of Table 9.6N.
    assert rules.least_pile_steel(A_c=np.array([0.3, 0.8, 2.0])) == approx(np.array([15, 25, 50]) * CM2)


def test_the_flattest_strut_is_just_used_up():
    cot_theta = shear.flattest_strut(share=np.array([0.1, 0.8, 1.5]), least=1.0, greatest=2.5)
    assert cot_theta == approx([2.5, 2.0, 1.0])  # 0.8 (2 + 1 / 2) / 2 = 1


def test_shear_agrees_with_structuralcodes():
    peer, rng = pytest.importorskip("structuralcodes.codes.ec2_2004"), np.random.default_rng(6)
    for f_ck, d, b, rho, sigma, theta in rng.uniform(
        (20, 150, 150, 0, -1, 22), (80, 2500, 1500, 0.03, 9, 45), (60, 6)
    ):
        f_cd, area, cot_theta = FRANCE.f_cd(f_ck * MPA), b * d, 1 / np.tan(np.radians(theta))
        stress = limits.shear_stress_without_links(
            FRANCE, f_ck * MPA, d=d * MM, rho_l=rho, sigma_cp=sigma * MPA
        )
        assert stress * area * MM**2 == approx(
            peer.VRdc(f_ck, d, rho * area, b, sigma * area, area, f_cd / MPA)
        )
        links = shear.link_resistance(a_sw=226 / 150 * MM, z=d * MM, f_ywd=FRANCE.f_yd(), cot_theta=cot_theta)
        assert links == approx(peer.VRds(226, 150, d, theta, 500))
        nu, alpha_cw = (
            shear.strength_reduction(f_ck=f_ck * MPA),
            shear.chord_factor(sigma_cp=abs(sigma) * MPA, f_cd=f_cd),
        )
        struts = shear.strut_resistance(
            b_w=b * MM, z=d * MM, nu=nu, f_cd=f_cd, cot_theta=cot_theta, alpha_cw=alpha_cw
        )
        assert struts == approx(peer.VRdmax(b, d, f_ck, theta, abs(sigma) * area, area, f_cd / MPA))
