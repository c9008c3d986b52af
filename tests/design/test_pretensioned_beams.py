from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from shapely import Polygon

from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.prestress import choice
from ifcbridge.design.concrete.prestress.beam import beam_of
from ifcbridge.design.concrete.prestress.bounds import TENSION, extremes
from ifcbridge.design.concrete.prestress.checks import prestress_findings
from ifcbridge.design.concrete.prestress.cracked import cracked
from ifcbridge.design.concrete.prestress.end_zones import end_links
from ifcbridge.design.concrete.prestress.forces import prestress_at, prestressed
from ifcbridge.design.concrete.prestress.summary import pretensioned_types
from ifcbridge.design.concrete.shear_sections import shear_sections
from ifcbridge.detailing.strands import pretension
from ifcbridge.detailing.strands_grid import grid_of, room_of
from ifcbridge.errors import InputError
from ifcbridge.formats.results_json import results_of
from ifcbridge.model.reinforcement import Reinforcement
from ifcbridge.report.html import render_report
from ifcbridge.sections.properties import section_of
from tests.support.concrete import bars, by_title, design_of, verdicts
from tests.support.pretensioned import LENGTH, OUTLINE, SLAB, SPACING, deck, row, strands, with_project
from tests.support.solids import CONCRETE_WEIGHT, turned

NONE = Reinforcement()
SHAPE = Polygon(OUTLINE)
OWN = SHAPE.area * CONCRETE_WEIGHT


@pytest.fixture(scope="module")
def design():
    return design_of(deck())


@pytest.fixture(scope="module")
def steel(design):
    return pretension(design, design.members, NONE)


def middle(design):
    return next(bar for bar in design.bars if bar.elements == ("1",))


def given(*sets):
    return Reinforcement(strands=sets)


def checked(design, steel):
    return by_title(design, steel, prestress_findings, element=1)


def entry(design, **values):
    return with_project(design, pretensioning=[{"name": "Beam", **values}])


def placed(design):
    return pretension(design, design.members, NONE)


def renamed(design, name, material="C45/55"):
    study = design.basis.study
    elements = tuple(replace(each, name=name, material=None) for each in study.bridge.elements)
    basis = replace(design.basis, study=replace(study, bridge=replace(study.bridge, elements=elements)))
    members = tuple(replace(m, concrete=replace(m.concrete, name=material)) for m in design.members)
    return with_project(replace(design, basis=basis, members=members))


def pattern(design, steel):
    found = prestressed(design, middle(design), steel)
    return np.array(sorted(np.column_stack([found.middle.at[0], found.strands.sleeves]).round(3).tolist()))


def test_the_bare_beam_carries_its_weight_and_the_wet_slab(design):
    beam = beam_of(design, middle(design))
    x, at = beam.cuts.x, beam.middle
    # Closed forms: on its ends, and on bearings 0.3 m in.
    assert beam.cuts.own == approx(OWN * x * (LENGTH - x) / 2, abs=200)
    load = OWN + SPACING * SLAB * CONCRETE_WEIGHT
    assert beam.wet[at] == approx(load * (LENGTH * (x[at] - 0.3) - x[at] ** 2) / 2, rel=5e-3)


def test_later_loads_act_on_beam_and_slab(design):
    beam = beam_of(design, middle(design))
    at, cuts = beam.middle, beam.cuts
    # By hand: a slab of 34 GPa on a beam of 36 GPa, by parallel axes.
    slab, arm = SPACING * SLAB * 34 / 36, SHAPE.bounds[3] + SLAB / 2 - SHAPE.centroid.y
    level = slab * arm / (slab + SHAPE.area)
    inertia = cuts.i_y[at] + SHAPE.area * level**2 + slab * (SLAB**2 / 12 + (arm - level) ** 2)
    soffit = cuts.stresses(0.0, 1e6, 0.0, beam.whole)[at, 0]
    assert soffit == approx(-1e6 * (SHAPE.centroid.y + level) / inertia, rel=5e-3)
    # A thrust at the joint centroid bends nothing.
    assert cuts.stresses(1e6, 1e6 * level, 0.0, beam.whole)[at] == approx(1e6 / (slab + SHAPE.area), rel=0.01)
    assert beam.shrinkage[at, 0] < 0 < beam.shrinkage[at, 2]


def test_elastic_shortening_is_that_of_the_transformed_section(design):
    found = prestressed(design, middle(design), given(row(0.1, 12), row(0.15, 12)))
    alpha, released = 195e9 / found.beam.concrete.E_cm_t, found.middle
    e, added = 0.125 - SHAPE.centroid.y, alpha * 24 * 150e-6
    area = SHAPE.area + added
    shift = added * e / area
    inertia = released.cuts.i_y[0] + SHAPE.area * shift**2 + added * (e - shift) ** 2
    force, arm = (1395e6 - released.relaxation) * 24 * 150e-6, e - shift
    stress = force / area + (force * arm + OWN * LENGTH**2 / 8) * arm / inertia
    assert released.elastic[0] == approx(alpha * stress, rel=2e-3)


def test_a_sleeve_delays_the_force_and_the_anchorage(design):
    bar, sleeved = middle(design), given(row(0.1, 1, debonded=(3.0, 0.0)))
    own, found = prestress_at(design, bar, sleeved), prestressed(design, bar, sleeved)
    x = found.beam.cuts.x
    assert not own.force[x <= 3].any() and not own.developed[x <= 3].any()
    assert own.transmitted == approx(
        (np.minimum(x - 3, LENGTH - x) / (1.2 * found.l_pt)).clip(0, 1), abs=1e-6
    )
    assert own.developed[(x > 3 + found.l_bpd) & (x < LENGTH - found.l_bpd)] == approx(1)
    assert own.moment == approx(own.force * (0.1 - SHAPE.centroid.y), rel=1e-3)


def test_harped_strands_lift_and_may_run_either_way(design):
    line = [(-0.2, 0, 1.12), (8, 0, 0.3), (12, 0, 0.3), (LENGTH, 0, 1.1)]
    one, other = (
        prestress_at(design, middle(design), given(strands(each, [0]))) for each in (line, line[::-1])
    )
    at = np.abs(middle(design).stations - 4).argmin()
    assert one.shear[at] == approx(-0.1 * one.force[at])  # its slope
    assert one.force == approx(other.force)


def test_the_strands_chosen_pass_and_fewer_do_not(design, steel):
    found = [each for each in verdicts(design, steel, prestress_findings) if each.title != "End zone"]
    assert {each.status for each in found} == {"pass"} and len(found) == 3 * 7 and not steel.shortfalls
    assert all(
        each.working.demand / each.working.resistance == approx(each.utilisation, abs=1e-6) for each in found
    )
    own = [each for each in steel.strands if each.host == "1"]
    weaker = given(*(replace(each, area=0.5 * each.area) for each in own))
    assert "fail" in {each.status for each in checked(design, weaker).values()}


def test_strands_lie_symmetrically_from_face_to_face(design, steel):
    y = pattern(design, steel)[:, 0]
    assert y == approx(-y[::-1], abs=1e-3)
    assert [each.line.length for each in steel.strands] == approx([LENGTH] * len(steel.strands))


def test_the_grid_leaves_room_for_the_legs_of_leaning_webs(design):
    half = [(0.5, 0), (0.8, 1.2), (0.6, 1.2), (0.3625, 0.25)]
    trough = section_of(Polygon([*half, *((-y, z) for y, z in half[::-1])]))
    model = replace(design.basis.model, sections=(trough,) * len(design.basis.model.sections))
    own = replace(design, basis=replace(design.basis, model=model))
    y, z = np.abs(np.concatenate(grid_of(room_of(own, beam_of(own, middle(own)), 0.0157)).bottom)).T
    # The inner face is y = 0.3 + z / 4, and the leg's 14 mm lie behind the cover.
    beyond_leg = (y - 0.3 - z / 4) / np.hypot(1, 0.25) - middle(own).durability.cover - 0.007
    assert np.abs(beyond_leg).min() > 0.0143 and (beyond_leg > 0).any() and (beyond_leg < 0).any()


def test_a_turned_bridge_gets_the_same_strands(design, steel):
    other = design_of(turned(deck(), 143, (250, -90, 12)))
    assert pattern(other, placed(other)) == approx(pattern(design, steel), abs=2e-3)


def test_the_exposure_chooses_the_loads_of_decompression(design, steel):
    def verdict(exposure):
        members = [replace(m, durability=replace(m.durability, exposure=exposure)) for m in design.members]
        return checked(replace(design, members=tuple(members)), steel).get("Decompression")

    # EN 1992-2 table 7.101N
    dry, wet, salted = map(verdict, ("XC1", "XC3", "XC4, XD1"))
    assert dry is None and salted.utilisation > wet.utilisation
    assert (wet.combination[:5], salted.combination[:8]) == ("Quasi", "Frequent")


def test_a_cracked_section_is_in_equilibrium(design):
    found = prestressed(design, middle(design), given(row(0.1, 12)))
    beam, bound = found.beam, extremes(design, found, "characteristic", TENSION, 1.0, "")[1]
    state = cracked(design, found, bound, np.ones(len(beam.cuts.x), bool), None)
    index = state.rise.argmax()
    at, forces = (
        state.rows[index],
        beam.bar.forces["characteristic"].values[state.rows[index], state.sets[index]],
    )
    # By statics about the slab's middle, near which the compression acts.
    pull, arm = bound.r * bound.force[at] + state.rise[index] * 12 * 150e-6, SHAPE.bounds[3] + SLAB / 2 - 0.1
    assert pull * arm == approx(forces[4] + forces[0] * beam.whole.slab_level[at], rel=0.08)


def test_the_strands_of_the_model_are_checked_and_none_is_added(design):
    own = given(row(0.03, 6, strength=1860e6, jacking_stress=1860e6))
    assert "1" not in {each.host for each in pretension(design, design.members, own).strands}
    found = checked(design, own)
    assert found["Jacking stress"].utilisation > 1860 / 1488
    assert [found[title].status for title in ("Crack width", "Strand spacing and cover")] == ["fail"] * 2


def test_beams_that_are_one_element_keep_their_own_strands(design, steel):
    members = tuple(replace(each, elements=("1",)) for each in design.members)
    own, hosted = (
        replace(design, members=members),
        given(*(replace(each, host="1") for each in steel.strands)),
    )
    for bar, original in zip(own.bars, design.bars, strict=True):
        assert prestress_at(own, bar, hosted).force == approx(prestress_at(design, original, steel).force)
    assert not choice.why_left_out(own, own.plates[0], hosted)


def test_strands_with_too_little_bond_pass_no_stress(design):
    short = given(row(0.1, 4, debonded=(9.7, 9.7)))
    assert checked(design, short)["Stresses at transfer"].status == "not_checked"
    assert render_report(replace(design.basis.study, prestress=pretensioned_types(design, short)))


def test_the_end_zone_counts_the_legs_near_each_end(design, steel):
    area, length = end_links(design, middle(design), steel)

    def utilisation(far):
        x = [0.1, 0.2, length + 0.2, *far]
        legs = bars(1, 16, [(0, 0, 0.05), (0, 0, 1.48)], [(each, 0, 0) for each in x], is_link=True)
        return checked(design, replace(steel, bars=(legs,)))["End zone"].utilisation

    assert utilisation([19.7, 19.8, 19.9]) == approx(area / (2 * 201.06e-6), rel=1e-3)
    assert utilisation([10]) > 100
    assert checked(design, steel)["End zone"].status == "not_checked"


def test_the_diagrams_agree_with_the_checks(design, steel):
    for beams in pretensioned_types(design, steel):
        (least, most), zone = beams.magnel.forces, beams.zone
        assert least <= beams.magnel.force <= most
        assert (zone.lowest <= zone.eccentricity).all() and (zone.eccentricity <= zone.highest).all()
        assert beams.losses.after_transfer * beams.areas.sum() == approx(beams.magnel.force)
    (weak,) = pretensioned_types(design, given(row(0.1, 6)))
    assert (weak.zone.eccentricity > weak.zone.highest).any()


def test_the_writers_show_each_pattern(design, steel):
    types = pretensioned_types(design, steel)
    study = replace(design.basis.study, prestress=types)
    shown = results_of(study)["prestress"]
    assert sorted(guid for each in shown for guid in each["elements"]) == ["0", "1", "2"]
    assert shown[0]["strand_stress_MPa"]["jacking"] == approx(0.75 * 1860)
    assert render_report(study).count('aria-label="Magnel diagram') == len(types)


def test_a_section_that_no_force_suits_fails_with_the_reason(design):
    members = tuple(replace(m, concrete=replace(m.concrete, strength=14e6)) for m in design.members)
    weak = replace(design, members=members)
    steel = placed(weak)
    assert "No pattern of straight strands suits it in concrete of 14 MPa" in steel.shortfalls["1"]
    found = checked(weak, steel)
    assert (found["Stresses at transfer"].status, found["Stresses in service"].status) == ("pass", "fail")


@pytest.mark.parametrize(
    ("name", "material", "expected"),
    [
        ("Viga", "HP-45/AC/10/XC3", (True, False)),
        ("Poutre précontrainte", "C45/55", (True, False)),
        ("Beam", "C45/55", (True, False)),  # 20 m of I beam
        ("Post-tensioned beam", "HP-45", (False, True)),
    ],
)
def test_evidence(design, name, material, expected):
    own = renamed(design, name, material)
    bar = middle(own)
    assert (choice.is_pretensioned(own, bar, NONE), choice.is_post_tensioned(own, bar, NONE)) == expected
    assert [each.setting for each in own.basis.assumptions] == ["pretensioning.pretensioned"] * expected[0]


def test_its_shape_is_no_evidence_against_its_own_bars_or_the_project_file(design):
    own, caged = (
        renamed(design, "Non-prestressed"),
        Reinforcement(bars=(bars(1, 25, [(0, 0, 0), (1, 0, 0)]),)),
    )
    assert not choice.is_pretensioned(own, middle(own), caged)
    assert choice.why_left_out(design, middle(design), caged) == choice.NO_STRANDS
    assert not placed(entry(design, pretensioned=False)).strands


def test_tendons_in_ducts_are_left_out(design):
    x = np.linspace(0, LENGTH, 21)
    draped = strands(np.column_stack([x, 0 * x, 0.15 + 0.006 * (x - 10) ** 2]), [0])
    for tendon in (draped, row(0.15, 1, area=1800e-6)):
        found = [each for each in verdicts(design, given(tendon)) if each.element == "1"]
        assert {"Prestress", "Shear"} <= {
            each.title for each in found if each.reason == choice.POST_TENSIONED
        }
        assert {each.title for each in found if each.status != "not_checked"} <= {"Local pressure"}
        assert prestress_at(design, middle(design), given(tendon)) is None


def test_a_continuous_or_built_in_beam_is_not_passed_in_service(design):
    def left_out(**changes):
        own = replace(design, members=(replace(middle(design), **changes),))
        found = checked(own, placed(own))
        assert found["Stresses at transfer"].status == "pass"
        return {title for title, each in found.items() if "stages are not analysed" in each.reason}

    service, hogging = {"Stresses in service", "Decompression", "Crack width"}, np.array([0, 0, 0, 0, 8e5, 0])
    built_in = {
        name: replace(each, values=each.values - hogging) for name, each in middle(design).forces.items()
    }
    assert left_out(forces=built_in) == service
    assert left_out(carried_at=np.array([0.3, 10, 19.7])) == service | {"Stresses under the wet slab"}


def test_stated_values_replace_every_assumption(design):
    rows = [
        {"height_mm": 80, "strands": 8},
        {"height_mm": 80, "strands": 2, "debonded_m": 2},
        {"height_mm": 130, "strands": 7},
    ]
    values = {
        "strand_mm": 12.9,
        "strand_strength_MPa": 1770,
        "jacking_stress_MPa": 1300,
        "transfer_age_days": 7,
    }
    settings = {"pretensioning": [{"name": "Beam", "rows": rows}, {"guid": ["0", "1", "2"], **values}]}
    own = with_project(design, composite={"humidity_percent": 80}, **settings)
    steel = placed(own)
    found = prestressed(own, middle(own), steel)
    assert (found.strands.areas.sum(), found.strands.sleeves.sum()) == approx((17 * 100e-6, 8))
    assert found.middle.e[0] == approx((10 * 0.08 + 7 * 0.13) / 17 - SHAPE.centroid.y, abs=1e-3)
    assert found.beam.concrete.f_ck_t == approx((53 * np.exp(-0.25) - 8) * 1e6)  # 3.1.2 at 7 days
    assert checked(own, steel)["Strand spacing and cover"].status == "pass" and not own.basis.assumptions


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"name": "Slab"}, "chooses no concrete beam"),
        ({"strand_mm": 14}, "is not a known strand"),
        ({"transfer_strength_MPa": 50}, "more than the 45 MPa"),
        ({"rows": [{"height_mm": 800, "strands": 9}]}, "only 3 fit there"),
        ({"rows": [{"height_mm": 80, "strands": 2, "debonded_m": 10}]}, "debonds strands over all"),
    ],
)
def test_an_entry_that_cannot_be_met_is_refused(design, values, words):
    with pytest.raises(InputError, match=words):
        placed(entry(design, **values))


def test_bars_share_the_pull_of_a_cracked_section(design):
    found = prestressed(design, middle(design), given(row(0.1, 12)))
    bound = extremes(design, found, "characteristic", TENSION, 1.0, "")[1]
    beside = bars("1", 25, [(0, 0, 0.1), (LENGTH, 0, 0.1)], [(0, -0.33, 0), (0, 0.33, 0)])
    bare, helped = (
        cracked(design, found, bound, np.ones(len(found.beam.cuts.x), bool), placed)
        for placed in (None, Placed(design, [beside]))
    )
    index = bare.rise.argmax()
    # The lever, and so the pull, hardly changes. The bars start compressed by creep and shrinkage.
    stress = helped.bar_stress[index] - found.late.loss[bare.rows[index]] * 200 / 195
    pull = helped.rise[index] * 12 * 150e-6 + stress * 2 * beside.area
    force = bound.r * bound.force[bare.rows[index]]
    assert force + pull == approx(force + bare.rise[index] * 12 * 150e-6, rel=0.015)
    assert helped.rise[index] < bare.rise[index]


def test_struts_at_a_bearing_have_the_prestress_of_half_a_depth_further_in(design, steel):
    sections = shear_sections(design, bar := middle(design), steel)
    at = int(np.abs(bar.stations - bar.carried_at.min()).argmin())
    inside = bar.stations[at] + sections.depths[at, 1].min() / 2  # 6.2.3(3) note 3
    force = sections.prestress.force
    assert sections.prestress_of_struts[at] == approx(np.interp(inside, bar.stations, force), rel=1e-3)
    assert sections.prestress_of_struts[at] > 2 * force[at]
