"""A model's own bars, sound and then spoilt in one way at a time, on a portal on two-pile caps."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from ifcbridge.design.concrete.continuity import continuity_findings
from ifcbridge.design.concrete.foundations.checks import foundation_findings
from ifcbridge.detailing.foundations.place import reinforce_foundations
from ifcbridge.model.reinforcement import Reinforcement
from tests.support.concrete import bars, by_title, design_of
from tests.support.solids import box, part

COLUMN, BASE = 1, 3
CORNERS = [(x, y, 0) for x in (0, 0.34) for y in (0, 0.34)]


def portal(half_width, *piles):
    columns = [box(x, x + 0.5, -0.25, 0.25, 0, 4) for x in (0, 9.5)]
    bases = [box(x - half_width, x + half_width, -1.5, 1.5, -0.9, 0) for x in (0.25, 9.75)]
    elements = [*map(part, [box(0, 10, -0.3, 0.3, 4, 4.9), *columns])]
    elements += [part(each, ifc_class="IfcFooting") for each in bases]
    elements += [part(each, ifc_class="IfcPile") for each in piles]
    return design_of(elements, traffic={"kind": "none"}, loads={"superimposed_kN_m2": 100})


@pytest.fixture(scope="module")
def on_piles():
    return portal(0.5, *(box(x, x + 0.5, y, y + 0.5, -8.9, -0.9) for x in (0, 9.5) for y in (-1.25, 0.75)))


@pytest.fixture(scope="module")
def on_pads():
    return portal(1.4)


def own(*sets):
    return Reinforcement(tuple(replace(each, source="model") for each in sets))


def upright(bottom, top, aside=0.0):
    return bars(COLUMN, 25, [(0.08 + aside, -0.17, bottom), (0.08 + aside, -0.17, top)], CORNERS)


def row(count, spacing, axis):
    return np.outer(spacing * np.arange(count), np.eye(3)[axis])


@pytest.mark.parametrize(
    ("sets", "doubted"),
    [
        ([upright(-0.8, 4.8)], []),
        ([upright(-0.8, 1.3), upright(0.05, 4.8, 0.025)], []),
        ([upright(-0.8, 1.31), upright(1.32, 4.8)], ["Laps"]),
        ([upright(-0.8, 1.4), upright(1.2, 4.8, 0.025)], ["Laps"]),
        ([upright(-0.8, 1.31), upright(1.32, 4.8), upright(0.1, 2.5, 0.025)], []),
        ([upright(0.05, 4.8)], ["Bars across joints"]),
    ],
    ids=["whole", "lapped", "butted", "short lap", "spliced", "no starters"],
)
def test_a_break_in_the_bars_is_never_passed(on_piles, sets, doubted):
    found = by_title(on_piles, own(*sets), continuity_findings, COLUMN)
    assert {title: each.status for title, each in found.items()} == dict.fromkeys(doubted, "not_checked")


def test_closed_links_tie_a_two_pile_cap_across(on_piles):
    def main(diameter, z, tip):
        corners = [(-0.15, -1.4, tip), (-0.15, -1.4, z), (-0.15, 1.4, z), (-0.15, 1.4, tip)]
        return bars(BASE, diameter, corners, row(6, 0.16, 0))

    ring = [(0, -0.07), (-0.17, -0.07), (-0.17, -0.82), (0.67, -0.82), (0.67, -0.07), (-0.17, -0.07)]
    links = bars(BASE, 12, [(x, -1.4, z) for x, z in ring], row(15, 0.2, 1), is_link=True)
    steel = own(main(20, -0.8, -0.3), main(16, -0.09, -0.5), links)
    found = by_title(on_piles, steel, foundation_findings, BASE)
    assert {found[title].status for title in ("Bottom bars", "Top bars", "Least steel")} == {"pass"}
    assert found["Bottom bars"].working.resistance == approx(820e3, rel=0.01)  # 6 × 314 mm² × 435 MPa


@pytest.mark.parametrize(("count", "status"), [(15, "pass"), (8, "fail")])
def test_a_footing_with_bars_in_only_half_its_width_fails(on_pads, count, status):
    along = bars(BASE, 25, [(-1.05, -1.4, -0.8), (1.55, -1.4, -0.8)], row(count, 0.2, 1))
    across = bars(BASE, 25, [(-1.05, -1.4, -0.77), (-1.05, 1.4, -0.77)], row(14, 0.2, 0))
    found = by_title(on_pads, own(along, across), foundation_findings, BASE)
    assert found["Spacing of bars"].status == status


def test_like_footings_are_one_type(on_pads):
    (kind,) = reinforce_foundations(on_pads, on_pads.members, Reinforcement()).types
    assert (kind.name, kind.elements) == ("Footing type 1", ("3", "4"))
