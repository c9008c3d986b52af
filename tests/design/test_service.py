"""Deflection, comfort and aeroelastic screening, against closed forms and the two theses."""

from dataclasses import replace
from math import pi, sqrt

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx

from ifcbridge.codes import aeroelasticity
from ifcbridge.codes import setra_footbridges as setra
from ifcbridge.design.service import service_findings
from ifcbridge.design.service.comfort import screenings
from ifcbridge.design.service.deflection import SpanDeflection
from ifcbridge.project.design.service import Service, ServiceValues
from ifcbridge.project.national import national_values
from ifcbridge.project.settings import Project
from tests.support import bridges
from tests.support.checking import basis_of, by_title, verdicts
from tests.support.girders_in_service import inertia, steel_box
from tests.support.solids import bearing, box, one, part, turned

SPAN, WIDTH, DEPTH, WALL = 40.0, 3.2, 0.75, 0.015
SLENDER = {"spans": (SPAN,), "depth": DEPTH, "wall": WALL, "traffic": {"kind": "foot"}}
BARE = {"superimposed_kN_m2": 0, "parapet_kN_m": 0}
EI = 210e9 * inertia(WIDTH, DEPTH, WALL)
SPANISH = national_values(Project.model_validate({"design": {"code": "spain"}}), ServiceValues)


def found(basis, **tables):
    merged = basis.project.model_dump(exclude_unset=True, by_alias=True) | tables
    return by_title(replace(basis, project=Project.model_validate(merged)), service_findings)


def steps_of(verdict):
    return {step.symbol: step.value for step in verdict.working.steps}


def deflections(basis):
    return [each for each in verdicts(basis, service_findings) if each.title == "Deflection"]


@pytest.fixture(scope="module")
def footbridge():
    return steel_box(**SLENDER, modes=6, loads=BARE)


def test_seville_s_deflection():
    # Worked example: Amigo Porras (2022), annex 4, 8.2.1.
    span = SpanDeflection(57.35, 0.4 * 0.017906, 0.0, SPANISH.span_over_deflection.foot)
    assert (span.limit, span.own) == approx((0.0478, 0.007163), rel=1e-3)
    assert span.utilisation < 1


def test_the_seine_s_deflection_limit():
    # Worked example: the Seine thesis, annex 4, 10.1. It takes the whole deck for L; the span gives 81 mm.
    ratio = SPANISH.span_over_deflection.road_with_footways
    assert SpanDeflection(130, 0.05, 0.0, ratio).utilisation == approx(0.457, rel=0.012)
    assert SpanDeflection(97.5, 0.05, 0.0, ratio).limit == approx(0.081, rel=5e-3)


def test_seville_s_frequencies_call_for_a_study():
    # Worked example: Amigo Porras (2022), annex 4, 8.2.2, which gives the modes no direction.
    frequencies = 1 / np.array([0.5532, 0.5232, 0.3497, 0.2615, 0.2222, 0.1751])

    def needs_study(modes, span=10.0, width=2.0):
        return max(each.utilisation for each in screenings(modes, span, width, SPANISH)) > 1

    assert needs_study({"vertical": frequencies})
    assert not needs_study({"lateral": frequencies})
    assert needs_study({}, span=57.35) and needs_study({}, width=4.6)
    assert not needs_study({"vertical": np.array([1.2, 4.7])})
    assert not setra.is_load_case(footbridge_class="IV", harmonic=1, psi=1.0)


def test_a_crowd_deflects_a_simple_span_as_beam_theory_has_it(footbridge):
    verdict, load = found(footbridge)["Deflection"], 0.4 * 5e3 * WIDTH
    in_shear = SPAN**2 / (8 * 81e9 * footbridge.model.sections[0].shear_area_z)
    assert verdict.working.demand == approx(load * (5 * SPAN**4 / (384 * EI) + in_shear), rel=5e-3)
    assert verdict.working.resistance == approx(SPAN / 1000)
    assert found(footbridge, design={"code": "spain"})["Deflection"].working.resistance == approx(SPAN / 1200)
    assert found(footbridge, service={"span_over_deflection": 400})["Deflection"].status == "pass"


def test_an_overhang_s_tip_is_not_the_span_s_sag():
    (verdict,) = deflections(steel_box(spans=(12.0,), overhang=9.0, traffic={"kind": "foot"}))
    assert verdict.point[0] == approx(6, abs=1)


def test_a_wing_s_tip_is_not_the_span_s_sag():
    pads = [bearing(x, y, 0) for x in (0.3, 11.7) for y in (-1, 1)]
    ribs = [part(box(0, 12, y - 0.25, y + 0.25, 0, 1.2)) for y in (-1, 1)]
    basis = basis_of([*ribs, part(box(0, 12, -4, 4, 1.2, 1.4)), *pads], traffic={"kind": "foot"})
    verdict = max(deflections(basis), key=lambda each: each.utilisation)
    assert verdict.element in ("0", "1")
    assert verdict.working.demand < -basis.study.envelopes["traffic_frequent"].bounds("nodes").min() / 2


def test_a_slab_is_its_own_main_member_however_it_is_turned():
    sags = [
        deflections(
            basis_of(
                turned(bridges.skew_slab(), degrees), traffic={"kind": "foot"}, model={"element_size_m": 1.5}
            )
        )[0].working.demand
        for degrees in (0, 137)
    ]
    assert sags[0] > 0
    assert sags[0] == approx(sags[1], rel=0.02)


def test_a_railway_takes_characteristic_trains_and_leaves_the_rest_unchecked():
    basis = steel_box(width=4.5, depth=2.0, traffic={"kind": "rail"})
    verdict = found(basis)["Deflection"]
    assert steps_of(verdict)["w_max"] == approx(-basis.study.envelopes["traffic"].bounds("nodes").min())
    assert verdict.working.resistance == approx(30 / 600)
    assert found(basis)["Track deformation and deck acceleration"].status == "not_checked"


@pytest.mark.parametrize(("name", "density"), [("I", 1.0), ("II", 0.8), ("III", 0.5)])
def test_a_simple_span_resonates_as_the_closed_form_has_it(footbridge, name, density):
    # A half sine under a load q a metre: a = 4 q / (2 π ξ m).
    mass = 7850 * (WIDTH * DEPTH - (WIDTH - 2 * WALL) * (DEPTH - 2 * WALL))
    frequency, area = pi / (2 * SPAN**2) * sqrt(EI / mass), WIDTH * (SPAN + 0.3)
    in_step = 1.85 * sqrt(area) if name == "I" else 10.8 * sqrt(0.004 * density * area)
    load = 280 * in_step / area * WIDTH
    verdict = found(footbridge, service={"footbridge_class": name})["Vertical acceleration"]
    assert 1.7 < frequency < 2.1
    assert steps_of(verdict)["f_0"] == approx(frequency, rel=0.015)  # shear lowers it
    assert verdict.working.demand == approx(
        2 * load / (pi * 0.004 * (mass + 70 * density * WIDTH)), rel=0.015
    )
    assert verdict.status == "fail"


def test_the_load_follows_the_sign_of_an_antisymmetric_mode(footbridge):
    # Two equal spans have the modal mass and force of two simple ones, and a crowd of twice the number.
    two_spans = steel_box(**SLENDER | {"spans": (SPAN, SPAN)}, modes=6, loads=BARE)
    single, double = (found(each)["Vertical acceleration"] for each in (footbridge, two_spans))
    assert double.working.demand == approx(single.working.demand / sqrt(2), rel=0.02)


def test_damping_and_comfort_can_be_stated(footbridge):
    usual = found(footbridge)["Vertical acceleration"]
    stated = found(footbridge, service={"damping_percent": 1.6, "comfort": "Minimum"})[
        "Vertical acceleration"
    ]
    # Four times the damping doubles the pedestrians in step.
    assert stated.utilisation == approx(usual.utilisation / 2 / 2.5)


def test_class_iv_does_not_answer_the_code_s_call_for_a_study(footbridge):
    checks = found(footbridge, service={"footbridge_class": 4})
    assert checks["Footbridge frequencies"].status == "not_checked"
    assert "Vertical acceleration" not in checks


@pytest.mark.parametrize("count", [0, 1])
def test_too_few_modes_are_never_a_pass(footbridge, count):
    checks = found(replace(footbridge, study=replace(footbridge.study, modes=footbridge.study.modes[:count])))
    assert checks["Footbridge frequencies"].status == "not_checked"
    assert all(verdict.status == "fail" for title, verdict in checks.items() if "acceleration" in title)


def test_a_stiff_footbridge_needs_no_study():
    checks = found(steel_box(spans=(15.0,), modes=4, traffic={"kind": "foot"}))
    assert checks["Footbridge frequencies"].status == "pass"
    assert "Vertical acceleration" not in checks


def test_a_deck_that_sways_is_held_below_lock_in():
    legs = [box(x - 0.2, x + 0.2, -0.2, 0.2, -7, 0) for x in (0.2, 9.8)]
    deck = part(one([box(0, 10, -1, 1, 0, 0.5)]))
    checks = found(basis_of([deck, *map(part, legs)], traffic={"kind": "foot"}, model={"modes": 8}))
    lateral = checks["Lateral acceleration"]
    steps = steps_of(lateral)
    # It moves as a rigid body, so the whole crowd's force acts on the modal mass.
    assert steps["A_φ"] == approx(steps["S"], rel=0.03)
    assert (steps["F_0"], steps["ξ"], steps["a_lim"]) == (35, 0.013, 0.1)


@pytest.mark.parametrize(
    ("low", "high", "direction", "harmonic", "psi"),
    [
        (1.2, 1.35, "vertical", 1, 0.5),
        (2.35, 2.5, "longitudinal", 1, 0.5),
        (1.5, 2.3, "vertical", 1, 1),
        (4.6, 4.8, "vertical", 2, 0.5),
        (1.2, 1.25, "lateral", 1, 0.5),
        (2.6, 2.7, "lateral", 2, 0),
    ],
)
def test_psi_is_the_greatest_between_the_crowded_and_the_empty_deck(low, high, direction, harmonic, psi):
    # By hand, from the corners of the guide's trapezia.
    assert setra.resonance_factor(f_low=low, f_high=high, direction=direction, harmonic=harmonic) == approx(
        psi
    )


def test_seville_is_exempt_from_an_aeroelastic_study_by_its_frequency():
    # IAP-11 4.2.9 by hand: 57.35 / 80, and 2 Hz / 3.38 Hz. It is too slender to be exempt by its shape.
    assert aeroelasticity.stiff_ratios(L=57.35, f=3.38) == approx((0.717, 0.592), abs=1e-3)
    assert max(aeroelasticity.stocky_ratios(L=57.35, h=0.7, B=4.6, longest=100)) > 1


def test_a_slender_deck_needs_an_aeroelastic_study(footbridge):
    for code in ("eurocode", "spain"):
        checks = found(footbridge, wind={}, design={"code": code})
        assert checks["Aeroelastic screening"].status == "not_checked"
    # 0.75 m × 1.8 Hz × 6.5 is under 9 m/s.
    assert found(footbridge, wind={})["Vortex shedding"].status == "not_checked"


def test_a_short_road_deck_is_exempt():
    basis = steel_box(traffic={"kind": "road"}, modes=3)
    assert found(basis, wind={})["Aeroelastic screening"].utilisation == approx(30 / 40)
    # 30 m over ten times 3.2 m governs its shape, and its frequency of over 4 Hz does better.
    spanish = found(basis, wind={}, design={"code": "spain"})["Aeroelastic screening"]
    steps = steps_of(spanish)
    assert steps["r_3"] == approx(30 / 32)
    assert spanish.utilisation == approx(2 / steps["f"])


def test_a_deep_deck_sheds_vortices_only_in_a_wind_that_never_comes():
    basis = steel_box(spans=(42.0,), depth=2.5, traffic={"kind": "road"}, modes=3)
    verdict = found(basis, wind={"speed_m_s": 26, "height_m": 10})["Vortex shedding"]
    mean = 26 * 0.19 * np.log(10 / 0.05)  # EN 1991-1-4 (4.3), terrain II
    assert verdict.utilisation == approx(1.25 * mean / (6.5 * 2.5 * steps_of(verdict)["n_1"]), rel=1e-3)


@pytest.mark.parametrize(
    "keys", [{"damping_percent": 0.004}, {"span_over_deflection": 0.001}, {"footbridge_class": 5}]
)
def test_values_in_another_unit_are_refused(keys):
    with pytest.raises(ValidationError):
        Service(**keys)


def test_a_pergola_deflects_over_the_span_of_its_beams():
    stations = (0.3, 4.3, 8.3, 12.3, 16.3)
    beams = [part(box(x - 0.3, x + 0.3, -8, 8, -1.2, 0)) for x in stations]
    pads = [bearing(x, y, -1.2) for x in stations for y in (-7.7, 7.7)]
    elements = [part(box(0, 16.6, -3, 3, 0, 0.3), name="Slab"), *beams, *pads]
    deck = {"elements": "Slab", "centre_line_m": [[0, 0], [16.6, 0]]}
    basis = basis_of(elements, deck=deck, model={"element_size_m": 2.0})
    spans = [steps_of(each)["L"] for each in verdicts(basis, service_findings) if each.title == "Deflection"]
    assert spans == approx([15.4] * 5)  # between the bearings, as drawn
