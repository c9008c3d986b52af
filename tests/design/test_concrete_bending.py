"""The lengthwise steel of concrete bars. The figures are by hand, for a C35/45 rib of 500 x 1200 mm."""

from dataclasses import replace
from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx

from ifcbridge.codes import en1992_cracking as cracking
from ifcbridge.design.concrete.bending_checks import bending_findings
from ifcbridge.design.concrete.bending_trials import Trials
from ifcbridge.design.concrete.shear import chord_demands
from ifcbridge.errors import InputError
from tests.support.concrete import bars, by_title, design_of
from tests.support.links import deck, layer, links, rib, steel, with_settings
from tests.support.solids import box, part

F_YD, F_CD, LAYER = 500e6 / 1.15, 0.85 * 35e6 / 1.5, 4 * pi * 0.025**2 / 4
BENDING, SLENDER = "Bending and axial force", "Slender member"


def checked(design, *sets):
    found = by_title(design, steel(*sets), bending_findings)
    for each in found.values():
        if each.working and each.utilisation < 999:
            assert each.working.demand / each.working.resistance == approx(each.utilisation)
    return found


def value(verdict, symbol):
    return next(step.value for step in verdict.working.steps if step.symbol == symbol)


def resistance(pull, width=0.5, depth=1.1):
    """Closed form, with the parabola-rectangle's 17/21 and 99/238."""
    return pull * (depth - 99 / 238 * pull / (17 / 21 * width * F_CD))


def along(size, first=3.0, last=17.0):
    """By place: between two stations, and 0 near the ends, where bars are not developed."""
    stations = rib()[1].stations
    return size * ((stations >= first) & (stations <= last))


def changed(design, bar, **changes):
    return replace(design, members=tuple(replace(bar, **changes) if m is bar else m for m in design.members))


def in_service(restraint=0.0, exposure="XC4", **forces):
    design, bar = rib(**forces)
    own = replace(bar.forces["uls"], restraint=restraint * bar.forces["uls"].values)
    names = "uls", "characteristic", "quasi_permanent"
    durability = replace(bar.durability, exposure=exposure, crack_width=0.3e-3)
    forces = {name: replace(own, situation=name) for name in names}
    return changed(design, bar, forces=forces, durability=durability), bar


@pytest.mark.parametrize("degrees", [0, 37])
def test_sagging(degrees):
    design, bar = rib(deck(degrees) if degrees else None, My=along(700))
    found = checked(design, layer(bar))[BENDING]
    assert found.utilisation == approx(700e3 / resistance(LAYER * F_YD), rel=1e-4)
    assert value(found, "F_s") == approx(-value(found, "F_c"), rel=1e-4)
    assert any("4 Ø25" in step.note for step in found.working.steps)


def test_hogging_needs_top_bars():
    design, bar = rib(My=along(-700))
    assert checked(design, layer(bar))[BENDING].status == "fail"
    assert checked(design, layer(bar, level=1.1))[BENDING].status == "pass"


def test_a_slab_is_the_flange_and_takes_the_sideways_moment():
    design, bar = rib(with_slab=True, My=along(700, 8, 12), Mz=500)
    found = checked(design, layer(bar))[BENDING]
    assert found.utilisation == approx(
        700e3 / resistance(LAYER * F_YD, value(found, "b_eff"), 1.35), rel=1e-3
    )


def test_the_bars_of_the_slab_count_only_within_its_effective_width():
    design, bar = rib(with_slab=True, My=along(-700, 8, 12))
    own, mat = layer(bar, diameter=8), [(0.05, 0, 1.35), (19.95, 0, 1.35)]
    near, far = (bars("2", 25, mat, [(0, y + 0.1 * k, 0) for k in range(4)]) for y in (-1.2, 1.2))
    assert value(checked(design, own, near, far)[BENDING], "A_s") == approx(LAYER, rel=1e-3)


def test_a_bar_has_only_the_strength_that_it_has_developed():
    design, bar = rib(My=along(100, 9.6, 10.4))
    at = bar.stations[along(1, 9.6, 10.4) > 0].min()
    short = bars("0", 25, [(at - 0.4, -1.5, 0.1), (19.95, -1.5, 0.1)])
    # (8.2), (8.3): f_bd = 2.25 × 0.7 × 3.21 / 1.5 MPa, so l_bd = 806 mm.
    assert value(checked(design, short)[BENDING], "A_s") == approx(LAYER / 4 * 0.4 / 0.806, rel=2e-3)


def test_the_tie_at_an_end_support_must_be_anchored():
    stations = rib()[1].stations
    arms = np.minimum(stations - 0.3, 19.7 - stations).clip(0, 1.4)
    design, bar = rib(My=400 * arms, Vz=400 * (arms < 1.4) * (np.abs(stations - 10) < 9.701))
    straight = checked(design, layer(bar), links(bar))[BENDING]
    # (9.3): V a_l / z, with a_l = 1.25 z; 400 mm of the 806 mm lie beyond the face of the bearing.
    assert value(straight, "M_y,Ed") == approx(400e3 * 1.25 * 0.81 * 1.2, rel=1e-3)
    assert (straight.status, value(straight, "A_s")) == ("fail", approx(LAYER * 0.4 / 0.806, rel=2e-3))
    corners = [(0.05, -1.5, 0.6), (0.05, -1.5, 0.1), (19.95, -1.5, 0.1), (19.95, -1.5, 0.6)]
    hooked = bars("0", 25, corners, [(0, y, 0) for y in (-0.18, -0.06, 0.06, 0.18)], radius=0.1)
    found = checked(design, hooked, links(bar))[BENDING]
    # The shift never goes above the greatest moment.
    assert (found.status, value(found, "M_y,Ed")) == ("pass", approx(560e3))


def test_torsion_pulls_on_the_bars():
    design, bar = rib(T=along(300))
    pull = chord_demands(design, bar, steel())["uls"][1].max()
    found = checked(design, layer(bar), layer(bar, level=1.1))[BENDING]
    assert found.utilisation == approx(pull / (2 * LAYER * F_YD), rel=1e-3)


def test_what_cannot_be_checked_says_so():
    design, bar = rib(My=along(700))
    assert {each.status for each in checked(design).values()} == {"not_checked"}
    assert "No quasi-permanent combination" in checked(design, layer(bar))["Crack width"].reason


def column(length, **settings):
    design, bar = rib(kind="column", N=along(-4000))
    lengths = np.tile([0.0, length], (len(bar.points), 1))
    design = changed(with_settings(design, **settings), bar, buckling_lengths=lengths)
    return design, layer(bar, count=2), layer(bar, count=2, level=1.1)


def test_a_stocky_column_has_the_least_eccentricity():
    found = checked(*column(2.0))
    assert SLENDER not in found
    # 6.1(4): 20 mm, which is more than b / 30 and than the imperfection.
    assert abs(value(found[BENDING], "M_z,Ed")) == approx(4000e3 * 0.02)


def test_a_slender_column_by_nominal_curvature():
    found = checked(*column(10.0))[SLENDER]
    # n = 0.336, so K_r = 1; λ = 69.3; d = 250 + 180 mm; θ_i = 1/200 × 2 / √19.4 m.
    creep = 1 + (0.35 + 35 / 200 - 69.28 / 150) * value(found, "φ_ef,z")
    e_2, e_i = creep * F_YD / 200e9 / (0.45 * 0.43) * 100 / 10, 2 / sqrt(19.4) / 200 * 5
    assert value(found, "e_2,z") == approx(e_2, rel=1e-3)
    assert abs(value(found, "M_z,Ed")) == approx(4000e3 * (e_2 + e_i), rel=1e-3)


def test_second_order_forces_get_no_more():
    design, *sets = column(10.0)
    bar = next(each for each in design.bars if each.kind == "column")
    forces = replace(bar.forces["uls"], second_order=np.array([True]))
    assert SLENDER not in checked(changed(design, bar, forces={"uls": forces}), *sets)


def test_a_stated_buckling_length():
    found = checked(*column(10.0, lengths=[{"guid": "0", "buckling_z_m": 7.0}]))[SLENDER]
    assert value(found, "l_0,z") == 7.0
    with pytest.raises(InputError, match="Concrete bars take only the buckling lengths"):
        checked(*column(10.0, lengths=[{"guid": "0", "top_flange_m": 7.0}]))


@pytest.mark.parametrize(
    ("kind", "push", "is_slender"), [("beam", 4000, True), ("beam", 300, False), ("pile", 4000, False)]
)
def test_a_strut_is_slender_but_a_beam_or_a_pile_is_not(kind, push, is_slender):
    design, bar = rib(kind=kind, N=along(-push))
    design = changed(design, bar, buckling_lengths=np.full((len(bar.points), 2), 15.0))
    assert (SLENDER in checked(design, layer(bar), layer(bar, level=1.1))) == is_slender


def cracked(ratio):
    """Closed form: x, and the lever arm."""
    a = ratio * LAYER / (0.5 * 1.1)
    x = 1.1 * (sqrt(a**2 + 2 * a) - a)
    return x, 1.1 - x / 3


def test_stresses_and_crack_width():
    design, bar = in_service(My=along(500), exposure="XC4, XD1")
    found, alpha = checked(design, layer(bar)), 200e9 / bar.concrete.modulus
    x, z = cracked(alpha)
    assert found["Concrete stress"].utilisation == approx(2 * 500e3 / (z * 0.5 * x) / (0.45 * 35e6), rel=1e-4)
    stress = 500e3 / (LAYER * cracked(alpha * (1 + value(found["Bar stress"], "φ")))[1])
    assert found["Bar stress"].utilisation == approx(stress / 400e6, rel=1e-4)
    # (7.8) to (7.11), with h_c,ef = 2.5 × 100 mm and c = 87.5 mm.
    rho = LAYER / (0.5 * 0.25)
    strain = (stress - 0.4 * 3.21e6 * (1 + alpha * rho) / rho) / 200e9
    width = (3.4 * 0.0875 + 0.8 * 0.5 * 0.425 * 0.025 / rho) * strain
    assert found["Crack width"].utilisation == approx(width / 0.3e-3, rel=1e-3)


def test_imposed_deformations_may_stress_bars_more():
    sizes = [checked(design, layer(bar)) for design, bar in (in_service(s, My=along(500)) for s in (0, 0.5))]
    assert sizes[1]["Bar stress"].utilisation == approx(0.8 * sizes[0]["Bar stress"].utilisation)


def test_a_section_that_never_cracks_has_no_crack_width():
    design, bar = in_service(My=along(350))  # 2.9 MPa on the gross section
    assert set(checked(design, layer(bar))) == {BENDING, "Concrete stress"}


def test_a_crack_with_no_bars_across_it_fails():
    design, bar = in_service(My=along(-500))
    assert checked(design, layer(bar))["Crack width"].utilisation > 10


def test_the_french_factor_on_the_cover():
    # By hand: 3.4 (25 / 50)^(2/3).
    sizes = cracking.cover_factor(c=np.array([0.02, 0.05]), k_3=3.4, k_3_cover=0.025)
    assert sizes == approx([3.4, 2.142], abs=1e-3)


def test_trial_bars_rate_as_they_check_once_placed():
    design, bar = in_service(My=along(900), Mz=along(20), N=along(100))
    bar = next(each for each in design.bars if each.kind == "beam")
    trials, at = Trials(design, bar, steel()), np.array([(y, -0.5) for y in np.linspace(-0.18, 0.18, 4)])
    sizes = trials.by_check(at, np.full(4, 0.025))
    placed = {title: each.utilisation for title, each in checked(design, layer(bar)).items()}
    assert {title: each.max() for title, each in sizes.items()} == approx(placed, rel=1e-4)
    # (900 kNm / (0.81 × 1.2 m) + 50 kN) / f_yd
    assert trials.face_areas().max(axis=0)[:2] == approx([975.9e3 / F_YD, 0], abs=2e-6)


def test_a_frame_is_checked_at_the_faces_of_its_joints():
    legs = [part(box(x - 0.4, x + 0.4, -0.4, 0.4, 0, 5)) for x in (1.5, 11.5)]
    design = design_of([part(box(0, 13, -0.4, 0.4, 5, 6)), *legs], model={"element_size_m": 1.0})
    beam, leg = (next(bar for bar in design.bars if bar.kind == kind) for kind in ("beam", "column"))
    cuts = Trials(design, beam, steel()).cuts
    assert set(cuts.stations[cuts.to_face != 0].round(3)) == {1.1, 1.9, 11.1, 11.9}
    whole = beam.forces["uls"].values[..., 4]
    assert 0.65 <= cuts.bending(beam.forces["uls"].values)[..., 1].min() / whole.min() < 0.95
    # Its foot is fixed to a footing that is not modelled, and its head goes on into the beam.
    assert Trials(design, leg, steel()).cuts.anchored == (True, False)
