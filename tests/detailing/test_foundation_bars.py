"""The bars of caps, footings and blocks pass their checks and keep their cover, whatever the shape."""

from dataclasses import replace

import numpy as np
import pytest
from manifold3d import Manifold
from pytest import approx

from ifcbridge.detailing.foundations.profiles import lapped
from ifcbridge.geometry.outlines import distances_along
from tests.support.concrete import design_of
from tests.support.foundations import (
    WEIGHT_ALONE,
    base_in,
    detailed,
    least_cover,
    loaded,
    mass,
    only,
    pier,
    steps,
)
from tests.support.solids import along_y, along_z, bearing, box, part

SKEW = along_z([(-3, -1.6), (2, -1.6), (3, 1.6), (-2, 1.6)], -1, 0)
SHAPES = {
    "skew": (SKEW, (), ((0, 0),)),
    "sloping": (
        along_y([(-3, -1.1), (3, -1.1), (3, -0.5), (0.6, 0), (-0.6, 0), (-3, -0.5)], -2, 2),
        (),
        ((0, 0),),
    ),
    "stepped": (box(-2.5, 2.5, -2, 2, -1.4, -0.6) + box(-1.2, 1.2, -1.2, 1.2, -0.6, 0), (), ((0, 0),)),
    "round": (Manifold.cylinder(1, 2.2, 2.2, 16).translate([0, 0, -1]), (), ((0, 0),)),
    "long": (box(-8, 8, -1.2, 1.2, -1, 0), (), ((-5, 0), (5, 0))),
    "three piles": (
        along_z([(-2.2, -1.4), (2.2, -1.4), (0.6, 2.2), (-0.6, 2.2)], -1.2, 0),
        [(-1.3, -0.8), (1.3, -0.8), (0, 1.5)],
        ((0, 0),),
    ),
    "piled strip": (
        box(-8, 8, -1.4, 1.4, -1.2, 0),
        [(x, y) for x in (-7, -2.4, 2.4, 7) for y in (-0.8, 0.8)],
        ((-5, 0), (5, 0)),
    ),
}


@pytest.mark.parametrize("name", SHAPES)
def test_bars_pass_and_keep_their_cover(name):
    as_block = [{"class": "IfcFooting", "form": "block"}] * (name in ("sloping", "stepped"))
    design = pier(*SHAPES[name], members=as_block)
    member, (steel, found) = base_in(design), detailed(design)
    assert member.kind == ("cap" if SHAPES[name][1] else "footing")
    assert {"Bottom bars", "Shear", "Least steel"} <= set(found)
    assert {title: each.reason for title, each in found.items() if each.status != "pass"} == {}
    assert not steel.shortfalls
    assert least_cover(member.solid, steel) >= member.durability.cover - 1e-3
    assert all(each.line.length <= 12 and each.line.straights.min() > -1e-3 for each in steel.bars)
    assert 25 < mass(steel) / member.solid.volume < 110


def test_turning_the_bridge_changes_nothing():
    straight, turned = (detailed(pier(SKEW, degrees=degrees)) for degrees in (0, 115))
    assert mass(turned[0]) == approx(mass(straight[0]), rel=1e-4)
    assert turned[1]["Bottom bars"].utilisation == approx(straight[1]["Bottom bars"].utilisation, rel=1e-3)


def test_heavier_loads_bring_links_and_then_a_shortfall():
    pad = pier(box(-2.5, 2.5, -2.5, 2.5, -0.8, 0))
    light, heavy, hopeless = (
        detailed(loaded(pad, N, reaction=(0, 0, N + 6e5, 0, 0, 0))) for N in (3e6, 6e6, 12e6)
    )
    assert not any(each.is_link for each in light[0].bars)
    assert any(each.is_link for each in heavy[0].bars) and not heavy[0].shortfalls
    assert all(each.status == "pass" for each in heavy[1].values())
    assert heavy[1]["Bottom bars"].utilisation > 0.85
    assert least_cover(base_in(pad).solid, heavy[0]) >= base_in(pad).durability.cover - 1e-3
    assert hopeless[1]["Punching"].status == "fail" and "Punching" in hopeless[0].shortfalls["0"]


def test_bars_lie_above_embedded_pile_heads():
    piles = [part(box(x - 0.3, x + 0.3, -0.3, 0.3, -9, -1.05), ifc_class="IfcPile") for x in (-1.1, 1.1)]
    design = pier(box(-1.7, 1.7, -0.6, 0.6, -1.2, 0), more=piles)
    steel, found = detailed(design)
    lowest = min(each.copies.of(each.line.corners)[..., 2].min() - each.diameter / 2 for each in steel.bars)
    assert lowest == approx(-1.05 + base_in(design).durability.cover, abs=1e-3)
    assert found["Bottom bars"].status == "pass"


@pytest.mark.parametrize("length", [11.9, 12.5, 22.4, 23.1, 40])
def test_laps_fit_the_stock_and_keep_off_the_bends(length):
    pieces = lapped(np.array([(0, 1), (0, 0), (length - 2, 0), (length - 2, 1)], float), 12, 1.5)
    lengths = [distances_along(each)[-1] for each in pieces]
    assert max(lengths) <= 12
    assert sum(lengths) == approx(length + 1.5 * (len(pieces) - 1))
    assert all(each[0, 1] == 0 for each in pieces[1:]) and all(each[-1, 1] == 0 for each in pieces[:-1])


def test_plinth_under_a_bearing():
    spots = [(x, y) for x in (0.6, 9.4) for y in (-1.5, 1.5)]
    plinths = [part(box(x - 0.35, x + 0.35, y - 0.35, y + 0.35, -0.65, -0.05)) for x, y in spots]
    walls = [part(box(x, x + 1.2, -3, 3, -6, -0.65), ifc_class="IfcWall") for x in (0, 8.8)]
    deck = part(box(0, 10, -2.5, 2.5, 0, 0.6), ifc_class="IfcSlab")
    design = design_of([*plinths, *walls, deck, *(bearing(x, y, 0) for x, y in spots)], **WEIGHT_ALONE)
    held = {name: only(design.held[name], [0, 0, 4e6, 0, 0, 0]) for name in design.held}
    steel, found = detailed(replace(design, held=held))
    # 6.7: the 0.3 m bearing spreads by 2.3, to within the plinth's 0.7 m. (6.58) gives the bursting.
    assert found["Local pressure"].working.resistance == approx(0.09 * 0.85 * 35e6 / 1.5 * 2.3)
    assert steps(found["Bursting"])["T_Ed"] == approx(4e6 * (1 - 1 / 2.3) / 4)
    assert found["Bursting"].status == "pass" and any(each.is_link for each in steel.bars)
    assert found["Resistance"].status == "not_checked" and "rigid block" in found["Resistance"].reason
    assert least_cover(base_in(design).solid, steel) >= base_in(design).durability.cover - 1e-3
