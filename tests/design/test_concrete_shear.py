"""Shear, torsion and the joint with the slab. The figures are by hand, for C35/45 and B500."""

from dataclasses import replace
from math import pi

import numpy as np
import pytest
import shapely
from pytest import approx

from ifcbridge.design.concrete.bar_rules import rule_findings
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.shear import chord_demands, link_needs
from ifcbridge.design.concrete.shear_sections import shear_sections
from ifcbridge.design.concrete.truss import Truss
from ifcbridge.design.concrete.twins import shared_findings
from ifcbridge.design.concrete.webs import webs_of
from ifcbridge.sections import outlines
from tests.support.concrete import bars, by_title, design_of
from tests.support.links import deck, layer, links, rib, steel, with_settings
from tests.support.solids import bearing, box, part

F_YD, F_CD, NU, F_CTD = 500e6 / 1.15, 0.85 * 35e6 / 1.5, 0.516, 0.7 * 3.21e6 / 1.5
Z, LEG = 0.9 * 1.1, pi * 0.012**2 / 4  # with bars 100 mm from the face; one leg of Ø12


def checked(design, bar, *sets):
    return by_title(design, steel(layer(bar), layer(bar, level=1.1), *sets), rule_findings)


def value(verdict, symbol):
    return next(step.value for step in verdict.working.steps if step.symbol == symbol)


def test_concrete_alone_carries_a_small_shear():
    found = checked(*rib(Vz=200))["Shear"]
    # k = 1.426 and ρ = 0.357 %, so v = 0.12 k (12.5)^(1/3) = 0.397 MPa; v_min is 0.353 MPa.
    assert 200 / (0.398 * 550) < found.utilisation < 200 / (0.352 * 550)
    assert value(found, "d_z") == approx(1.1)


def test_tension_takes_the_concrete_away_and_compression_helps():
    sizes = [checked(*rib(Vz=150, N=n))["Shear"].utilisation for n in (2000, 0, -2000)]
    assert sizes[0] > 1 > sizes[1] > 2 * sizes[2]


@pytest.mark.parametrize("degrees", [0, 37])
def test_links_carry_shear_with_the_flattest_strut(degrees):
    design, bar = rib(deck(degrees) if degrees else None, Vz=-900)
    found = checked(design, bar, links(bar))["Shear"]
    assert found.utilisation == approx(900e3 / (2 * LEG / 0.2 * Z * F_YD * 2.5), rel=1e-3)  # (6.8)
    assert any("2 Ø12 at 200 mm" in step.note for step in found.working.steps)


def test_struts_crush_whatever_the_links():
    design, bar = rib(Vz=3000)
    found = checked(design, bar, links(bar, 20, 0.075))["Shear"]
    assert found.utilisation == approx(3000e3 / (0.5 * Z * 0.6 * F_CD / 2), rel=1e-3)  # (6.9), (6.10.aN)
    assert link_needs(design, bar, steel()).struts.max() > 1


def test_a_length_without_links_fails():
    design, bar = rib(Vz=600)
    found = checked(design, bar, links(bar, between=(0.1, 8)), links(bar, between=(12, 19.95)))
    assert found["Shear"].status == found["Links"].status == "fail"
    assert 8 < found["Shear"].station < 12


@pytest.mark.parametrize(("spacing", "area"), [(0.1, 67.86e-4), (0.15, 45.24e-4)])
def test_six_legs_of_a_lintel(spacing, area):
    # Ferrero Montes (UPV 2022), annex 3, tables 17 and 21; the second is printed for Ø10.
    design, bar = rib()
    given = steel(*(links(bar, 12, spacing, half=half) for half in (0.2, 0.13, 0.06)))
    legs = shear_sections(design, bar, given, Placed(design, given.bars)).legs[:, 1]
    assert legs == approx(area, rel=1e-3)


def test_torsion_needs_closed_links():
    design, bar = rib(T=250)
    t_ef = 0.6 / 3.4
    A_k = (0.5 - t_ef) * (1.2 - t_ef)
    closed, open_ = (
        checked(design, bar, links(bar, 12, 0.1, closed=each))["Torsion with shear"] for each in (True, False)
    )
    assert closed.utilisation == approx(250e3 / (2 * A_k * F_YD * LEG / 0.1), rel=2e-3)  # at 45°
    assert open_.utilisation == approx(250e3 / (2 * A_k * t_ef * F_CTD), rel=2e-3)  # the concrete alone
    cot_theta, pull = chord_demands(design, bar, steel())["uls"]
    assert cot_theta == approx(1)
    assert pull == approx(250e3 * (3.4 - 4 * t_ef) / (2 * A_k))  # (6.28)


def test_shear_and_torsion_share_the_struts():
    design, bar = rib(Vz=1200, T=300)
    t_ef = 0.6 / 3.4
    torque = NU * F_CD * (0.5 - t_ef) * (1.2 - t_ef) * t_ef
    found = checked(design, bar, links(bar, 20, 0.06))["Torsion with shear"]
    assert found.utilisation == approx(
        1200e3 / (0.5 * Z * 0.6 * F_CD / 2) + 300e3 / torque, rel=2e-3
    )  # (6.29)


def test_the_links_that_are_asked_for_pass_and_far_fewer_fail():
    for V, T, N in np.random.default_rng(3).uniform((600, 0, -500), (1300, 200, 500), (5, 3)):
        design, bar = rib(Vz=V, T=T, N=N)
        needs = link_needs(design, bar, steel())
        spacing = LEG / max(needs.legs[:, 1].max() / 2, needs.wall.max())
        for factor, status in ((1.0, "pass"), (1.25, "fail")):
            found = checked(design, bar, links(bar, 12, factor * spacing, between=(0.06, 19.96)))
            assert found.get("Torsion with shear", found["Shear"]).status == status


def test_a_sloping_chord_carries_shear():
    design, bar = rib(Vz=500, My=2000)
    sections = shear_sections(design, bar, steel())
    sizes = sections.webs.sizes + 0.05 * bar.stations[:, None] * [0, 1]
    for sense in (1, -1):
        tapered = replace(sections, webs=sections.webs._replace(sizes=sizes))
        forces = bar.forces["uls"]
        found = Truss(tapered, replace(forces, values=forces.values * [1, 1, 1, 1, sense, 1])).V[:, 0, 1]
        assert found == approx(500e3 - sense * 2000e3 * 0.05 / sizes[:, 1])  # z d(M / z) / dx


def test_loads_near_a_support_count_for_half():
    stations = rib()[1].stations
    design, bar = rib(Vz=100 * (10 - stations))
    sections = shear_sections(design, bar, steel())
    row = int(np.flatnonzero(sections.reliefs[:, 1] < 1)[0])
    at_d = 100 * (10 - bar.carried_at[0] - sections.depths[row, 1, 0])
    assert sections.reliefs[row, 1] == approx(0.5 + 0.5 * at_d / (100 * (10 - stations[row])))
    assert (sections.reliefs[np.abs(stations - 10) < 8] == 1).all()


def test_only_links_that_reach_the_slab_tie_the_joint():
    design, bar = rib(with_slab=True, Vz=900, My=100)
    stress = 900e3 / (0.9 * 1.35 * 0.5)
    tall, short = (checked(design, bar, links(bar, top=top))["Interface shear"] for top in (1.38, 1.15))
    assert short.utilisation == approx(stress / (0.4 * F_CTD), rel=2e-3)  # (6.25)
    assert tall.utilisation == approx(stress / (0.4 * F_CTD + 0.7 * F_YD * 2 * LEG / 0.2 / 0.5), rel=2e-3)
    needs = link_needs(design, bar, steel(), Placed(design, [layer(bar)]))
    assert needs.interface.max() == approx((stress - 0.4 * F_CTD) * 0.5 / (0.7 * F_YD), rel=2e-3)


def test_girders_shed_torsion_to_their_slab_unless_told_not_to():
    for settings, is_designed in (({}, False), ({"girder_torsion": True}, True)):
        design, bar = rib(with_settings(deck(), concrete=settings), with_slab=True, T=250)
        assert ("Torsion with shear" in checked(design, bar, links(bar))) == is_designed
        assert (
            any(each.setting == "concrete.girder_torsion" for each in design.basis.assumptions) != is_designed
        )


def test_a_member_without_bars_is_not_checked():
    found = by_title(rib(Vz=900)[0], steel(), rule_findings)
    assert {each.status for each in found.values()} == {"not_checked"}


def test_rings_resist_the_resultant():
    design, bar = rib(kind="pile", outline=outlines.circle(1.0), Vy=420, Vz=560)
    turns = np.radians(np.arange(0, 450, 10))
    ring = bar.points[0] + np.column_stack([0 * turns, 0.45 * np.cos(turns), 0.45 * np.sin(turns)])
    rings = bars("0", 12, ring, [(x, 0, 0) for x in np.arange(0.05, 20, 0.2)], is_link=True)
    found = by_title(design, steel(rings), rule_findings)["Shear"]
    assert value(found, "V_Ed,z") == approx(700e3)
    assert value(found, "a_sw,z,prov") == approx(2 * LEG / 0.2, rel=1e-3)  # the lap is no third leg


BOX = shapely.box(-3, 0, 3, 2) - shapely.box(-2.6, 0.25, 2.6, 1.75)


@pytest.mark.parametrize(
    ("outline", "b_w", "A_k"),
    [
        (outlines.circle(1.0), 0.8, pi * 0.375**2),  # the chord at 0.3 D; t_ef = D / 4
        (shapely.box(0, 0, 0.5, 1.2) | shapely.box(-1, 1, 1.5, 1.2), 0.5, 0.3235 * 1.0235),  # the web alone
        (BOX | shapely.box(-5, 1.75, 5, 2), 0.8, 5.6 * 1.75),  # between the middles of its walls
        (shapely.box(0, 0, 3, 1.2) - shapely.box(0.5, -1, 2.5, 1), 1.0, 2 * 0.3235 * 1.0235),  # two ribs
    ],
)
def test_webs_and_tubes(outline, b_w, A_k):
    webs = webs_of(*rib(outline=outline))
    assert (webs.widths[0, 1], webs.A_k[0]) == approx((b_w, A_k), rel=0.02)


def test_the_flanges_of_a_deck_are_named_as_not_checked():
    assert checked(*rib(outline=BOX, Vz=100))["Flanges"].status == "not_checked"


def test_a_flange_too_thin_for_a_closed_link_is_no_tube():
    tee = shapely.box(-0.08, 0, 0.08, 0.6) | shapely.box(-1, 0.5, 1, 0.6)
    (core,) = webs_of(*rib(outline=tee)).tubes[0].cores
    assert core.area == approx(0.16 * 0.6)


def test_two_ribs_need_the_same_links_whichever_way_they_point():
    ribs = shapely.box(0, 0, 3, 1.2) - shapely.box(0.5, -1, 2.5, 1)
    upright, lying = (
        link_needs(*rib(kind="column", outline=each, T=900), steel()).legs[0]
        for each in (ribs, shapely.transform(ribs, lambda at: at[:, ::-1] * [1, -1]))
    )
    assert upright == approx(lying[::-1])
    assert upright[1] == approx(2 * upright[0])  # four walls against two


def test_links_at_a_lower_stress_leave_the_struts_stronger():
    design, bar = rib(Vz=2400)
    found = checked(design, bar, links(bar, 16, 0.1))["Shear"]
    # 6.2.3(3) note 2, with the angle at which (6.8) and (6.9) are equal.
    pull, push = 2 * pi * 0.008**2 / 0.1 * 400e6, 0.5 * 0.6 * F_CD
    assert (value(found, "f_ywd"), value(found, "ν_1")) == (400e6, 0.6)
    assert found.utilisation == approx(2400e3 / (pull * Z * np.sqrt(push / pull - 1)), rel=1e-3)


def test_a_deck_in_strips_still_holds_its_girders():
    strips = [part(box(0, 20, *sides, 1.2, 1.45)) for sides in ((-2.5, 0), (0, 2.5))]
    ribs = [part(box(0, 20, y - 0.25, y + 0.25, 0, 1.2)) for y in (-1.5, 1.5)]
    pads = [bearing(x, y, 0.0) for x in (0.3, 19.7) for y in (-1.5, 1.5)]
    design = design_of([*ribs, *strips, *pads], traffic={"kind": "foot"}, model={"element_size_m": 2.0})
    assert [shear_sections(design, bar, steel()).is_held for bar in design.bars if bar.slab] == [True] * 2


@pytest.mark.parametrize(("shear", "spacing", "checks"), [(900, 0.2, 1), (950, 0.2, 2), (900, 0.25, 2)])
def test_only_true_twins_share_their_findings(shear, spacing, checks):
    design, first = rib(kind="column", Vz=900)
    first, shift = replace(first, joined=()), np.array([0, 3.0, 0])
    other = next(each for each in deck().bars if each.elements == ("1",))
    forces = {"uls": replace(first.forces["uls"], values=first.forces["uls"].values * shear / 900)}
    moved = {"points": first.points + shift, "solid": other.solid, "forces": forces}
    second = replace(first, members=other.members, elements=other.elements, **moved)
    own = links(first, spacing=spacing)
    own = replace(own, host="1", copies=replace(own.copies, origins=own.copies.origins + shift))
    design, given, asked = replace(design, members=(first, second)), steel(links(first), own), []
    placed = Placed(design, given.bars)
    list(shared_findings(design, placed, design.members, lambda bar: asked.append(bar) or ()))
    assert len(asked) == checks
    one, two = (each for each in rule_findings(design, given, placed) if each.check.title == "Shear")
    assert two.utilisation == approx(one.utilisation * shear / 900 * spacing / 0.2, rel=1e-2)  # (6.8)
    assert (two.member, two.point[1]) == (other.members[0], approx(1.5))
