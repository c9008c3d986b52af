"""Rules of arrangement, cover and exposure. The figures are by hand, for C35/45 and B500."""

from dataclasses import replace
from math import pi

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx

from ifcbridge.design.concrete.bar_rules import rule_findings
from ifcbridge.design.concrete.cover import cover_findings
from ifcbridge.design.concrete.durability import durability_of
from ifcbridge.design.concrete.fatigue import fatigue_findings
from ifcbridge.design.concrete.links import Legs
from ifcbridge.errors import InputError
from ifcbridge.model.bridge import StatedMaterial
from ifcbridge.project.settings import Project
from tests.support.concrete import by_title, verdicts
from tests.support.links import deck, layer, links, rib, steel, with_settings


def area(count, diameter):
    return count * pi * (diameter / 1e3) ** 2 / 4


def checked(design, *sets, family=rule_findings):
    return by_title(design, steel(*sets), family)


def test_an_ordinary_cage_passes():
    design, bar = rib(Vz=300, My=500)
    sets = layer(bar), layer(bar, 16, 2, 1.1), links(bar)
    found = checked(design, *sets) | checked(design, *sets, family=cover_findings)
    assert set(found) == {"Shear", "Least steel", "Greatest steel", "Links", "Cover", "Bends"}
    assert {each.status for each in found.values()} == {"pass"}


def test_only_a_face_in_tension_has_a_minimum():
    design, bar = rib(My=500)
    found = checked(design, layer(bar, 16, 2), layer(bar, level=1.1), links(bar))["Least steel"]
    assert found.utilisation == approx(0.26 * 3.21 / 500 * 0.5 * 1.1 / area(2, 16), rel=1e-3)  # (9.1N)
    design, bar = rib(My=-500)
    assert (
        checked(design, layer(bar, 16, 2), layer(bar, level=1.1), links(bar))["Least steel"].status == "pass"
    )


def test_crowded_bars_fail():
    design, bar = rib(My=500)
    found = checked(design, *(layer(bar, 40, 7, level) for level in (0.1, 0.2, 0.3)), links(bar))
    assert found["Bar spacing"].utilisation == approx((40 + 40) / (20 + 40))  # between centres
    assert found["Greatest steel"].utilisation == approx(area(21, 40) / (0.04 * 0.6))


def test_bars_modelled_twice_fail():
    design, bar = rib(My=500)
    assert checked(design, layer(bar), layer(bar), links(bar))["Bar spacing"].status == "fail"


@pytest.mark.parametrize(
    ("diameter", "spacing", "size"),
    [(16, 0.7, 700 / 600), (8, 0.3, 0.08 * 35**0.5 / 500 * 0.5 * 0.3 / area(2, 8))],  # 9.2.2(6), and (9.5N)
)
def test_links_that_are_too_far_apart_or_too_light(diameter, spacing, size):
    design, bar = rib()
    assert checked(design, layer(bar), links(bar, diameter, spacing))["Links"].utilisation == approx(
        size, rel=1e-3
    )


def test_legs_that_are_too_far_apart():
    design, bar = rib(with_settings(deck(), national={"concrete": {"leg_spacing_mm": 320}}))
    assert checked(design, layer(bar), links(bar))["Links"].utilisation == approx(400 / 320)


def test_limits_of_a_column():
    design, bar = rib(kind="column", N=-9000)
    found = checked(design, layer(bar, 16, 3), layer(bar, 16, 3, 1.1), links(bar, 8, 0.4))
    assert found["Least steel"].utilisation == approx(0.1 * 9e6 / (500e6 / 1.15) / area(6, 16))  # (9.12N)
    assert found["Links"].utilisation == approx(400 / (0.6 * 20 * 16))  # it is joined to a slab


def test_cover_is_measured():
    design, bar = rib()
    found = checked(design, layer(bar), links(bar, half=0.22), family=cover_findings)["Cover"]
    assert found.working.resistance == approx(0.024, abs=5e-4)
    outside = checked(design, layer(bar, level=-0.05), family=cover_findings)["Cover"]
    assert outside.status == "fail"
    assert "break out" in outside.reason


def test_a_thick_bar_needs_more_cover():
    design, bar = rib()
    found = checked(design, layer(bar, 40, 2, 0.062, 0.1), family=cover_findings)["Cover"]
    assert found.utilisation == approx(50 / 42, rel=0.01)


def test_links_may_cross_a_haunch_that_is_not_modelled():
    design, bar = rib(with_slab=True)
    tall, wide = links(bar, top=1.38), links(bar, top=1.38, half=0.24)
    apart = replace(design, members=tuple(replace(each, joined=()) for each in design.members), _interiors={})
    assert [checked(apart, each, family=cover_findings)["Cover"].status for each in (tall, wide)] == [
        "pass",
        "fail",
    ]


def test_a_tight_bend_fails():
    design, bar = rib()
    found = checked(design, links(bar, radius=0.018), family=cover_findings)["Bends"]
    assert found.utilisation == approx(48 / 24)


def test_fatigue_is_named_for_the_deck_of_a_road_bridge_only():
    found = verdicts(with_settings(deck(), traffic={"kind": "road"}), steel(), fatigue_findings)
    assert {(each.element, each.status) for each in found} == {(guid, "not_checked") for guid in "012"}
    assert not verdicts(with_settings(deck(), traffic={"kind": "foot"}), steel(), fatigue_findings)


def durability(kind="beam", element=None, **concrete):
    basis = with_settings(deck(), concrete=concrete).basis
    if element:
        bridge = basis.study.bridge
        bridge = replace(bridge, elements=(replace(bridge.elements[0], **element), *bridge.elements[1:]))
        basis = replace(basis, study=replace(basis.study, bridge=bridge))
    return durability_of(basis, int(rib()[1].members[0]), kind), basis


@pytest.mark.parametrize(
    ("kind", "exposure", "cover"),
    [
        ("beam", "XC3", 40),
        ("wall", "XC4, XD1", 55),
        ("footing", "XC2", 40),
        ("pile", "XC2", 75),
    ],  # Table 4.4N
)
def test_exposure_is_assumed_by_kind(kind, exposure, cover):
    found, basis = durability(kind)
    assert (found.exposure, found.cover) == (exposure, approx(cover / 1e3))
    assert [each.setting for each in basis.assumptions] == ["concrete.exposure"]


@pytest.mark.parametrize(
    ("element", "exposure", "cover"),
    [
        ({"material": StatedMaterial("HA-30/B/20/XC4+XS3")}, "XC4, XS3", 65),
        (
            {"properties": {"Pset_ConcreteElementGeneral": {"ExposureClass": "xd1", "ConcreteCover": 0.07}}},
            "XD1",
            70,
        ),
    ],
)
def test_the_model_may_state_it(element, exposure, cover):
    found, basis = durability(element=element)
    assert (found.exposure, found.cover, basis.assumptions) == (exposure, approx(cover / 1e3), [])


def test_a_later_entry_wins():
    rules = [
        {"guid": "0", "exposure": "XS1", "crack_width_mm": 0.2},
        {"guid": "0", "exposure": ["xd3", "XF4"]},
    ]
    found = durability(exposure="XC1", life_years=50, cover_allowance_mm=5, members=rules)[0]
    assert (found.exposure, found.cover, found.crack_width) == ("XD3, XF4", approx(0.05), approx(2e-4))


def test_a_thin_stated_cover_fails_a_stated_exposure_and_is_remarked_on_otherwise():
    known, guessed = durability(cover_mm=30, exposure="XD3"), durability(cover_mm=30)
    assert (bool(known[1].notices), bool(guessed[1].notices)) == (False, True)
    for (found, _), status in ((known, "fail"), (guessed, "pass")):
        design, bar = rib()
        design = replace(design, members=(replace(bar, durability=found, joined=()),))
        assert checked(design, links(bar), family=cover_findings)["Cover"].status == status


@pytest.mark.parametrize(
    "keys",
    [
        {"exposure": "XC5"},
        {"exposure": "XF2"},
        {"exposure": 3},
        {"cover_mm": 0.04},
        {"members": [{"cover_mm": 40}]},
        {"members": [{"name": "a"}]},
    ],
)
def test_bad_keys_are_refused(keys):
    with pytest.raises(ValidationError):
        Project.model_validate({"concrete": keys})


def test_an_entry_must_choose_something():
    with pytest.raises(InputError, match="no element"):
        durability(members=[{"name": "Nothing", "cover_mm": 40}])


def test_bars_that_clash_have_a_readable_utilisation():
    design, bar = rib(My=500)
    found = checked(design, layer(bar, 40, 3, 0.1), layer(bar, 40, 3, 0.12), links(bar))
    assert found["Bar spacing"].utilisation == approx((40 + 40) / 20)  # 8.2(2), between centres


def test_the_leg_of_a_passing_bar_does_not_move_a_row_of_links():
    stations, is_link = np.array([0, 0, 0.1, 0.1, 0.13, 0.2, 0.2]), np.array([1, 1, 1, 1, 0, 1, 1], bool)
    legs = Legs(stations, np.zeros((7, 2)), np.zeros(7, int), np.ones(7), np.ones(7), is_link)
    assert legs.row_stations == approx([0, 0.1, 0.2])  # as drawn
