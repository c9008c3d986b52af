"""Gaps and clashes that modellers leave. The peer of each bridge is the same one drawn exactly."""

import numpy as np
import pytest
from manifold3d import CrossSection
from pytest import approx

from tests.support import bridges
from tests.support.solids import (
    STEEL,
    along_y,
    assumes,
    bearing,
    box,
    i_girder,
    one,
    part,
    sag,
    solved,
    strut,
)


def segments(gap):
    def segment(x):
        whole = box(x, x + 3 - gap, -2.5, 2.5, 0, 2.2) + box(x, x + 3 - gap, -5, 5, 1.95, 2.2)
        return part(whole - box(x - 1, x + 4, -2.1, 2.1, 0.25, 1.95))

    return [*map(segment, range(0, 30, 3)), *(bearing(x, y, 0) for x in (0.5, 29.5) for y in (-2, 2))]


def piers(gap):
    walls = [part(box(x - 0.4, x + 0.4, -5, 5, -5 + gap, -0.1)) for x in (0.4, 20, 39.6)]
    footings = [part(box(x - 1.5, x + 1.5, -6, 6, -6, -5)) for x in (0.4, 20, 39.6)]
    return [*map(part, bridges.ribs(0, 40)), part(bridges.slab(0, 40)), *walls, *footings]


def bays(gap):
    slabs = [part(box(a, b - gap, -4, 4, 0, 0.7)) for a, b in ((-0.3, 19), (19, 34), (34, 45.3))]
    return [*slabs, *(bearing(x, y, 0) for x in (0, 15, 30, 45) for y in (-3, 0, 3))]


def splices(gap):
    girders = [
        part(one(i_girder(*ends, y)), material=STEEL) for y in (-2, 2) for ends in ((0, 9), (9 + gap, 25))
    ]
    return [
        *girders,
        part(box(0, 25, -3.5, 3.5, 1.5, 1.75)),
        *(bearing(x, y, 0) for x in (0.3, 24.7) for y in (-2, 2)),
    ]


@pytest.mark.parametrize("bridge", [segments, piers, bays, splices], ids=lambda bridge: bridge.__name__)
def test_a_gap_of_20_mm_changes_nothing(bridge):
    assert sag(solved(bridge(0.02))) == approx(sag(solved(bridge(0.0))), rel=0.03)


def test_blocks_under_an_arch_take_its_thrust():
    blocks = [part(box(x - 1, x + 1, -3, 3, -2, 0.35)) for x in (0, 40)]
    assert sag(solved([part(bridges.arch_rib()), *blocks])) == approx(
        sag(solved([part(bridges.arch_rib())])), rel=0.2
    )


def test_a_round_vault_is_one_arch():
    ring = (CrossSection.circle(3.25, 48) - CrossSection.circle(3, 48)) ^ CrossSection.square(
        [8, 4]
    ).translate([-4, 0])
    study = solved([part(along_y(ring.to_polygons()[0], 0, 14))])
    assert (len(study.model.members), len(study.model.supports)) == (1, 2)


def test_a_brace_that_clips_a_bearing_is_not_its_seat():
    girders = [part(strut((0, y, 0.4), (12, y, 0.4), 0.4, 0.8, 0.02), material=STEEL) for y in (-1, 1)]
    ends = [
        part(strut((x, -0.85, -0.02), (x, 0.85, -0.02), 0.15, 0.15, 0.01), material=STEEL)
        for x in (0.3, 11.7)
    ]
    study = solved([*girders, *ends, *(bearing(x, y, 0) for x in (0.3, 11.7) for y in (-1, 1))])
    assert len(study.model.supports) == 4


def test_sleepers_on_ballast_are_loads():
    ballast = part(box(0, 20, -2.5, 2.5, 1.45, 1.85), name="Ballast")
    sleepers = [part(box(x, x + 0.25, -1.3, 1.3, 1.85, 2.05)) for x in np.arange(1, 19, 3)]
    study = solved([*bridges.tee_deck(), ballast, *sleepers])
    assert {study.dispositions[str(index)].use for index in range(5, 12)} == {"load"}


def test_an_edge_cap_that_wraps_the_slab_is_no_girder():
    cap = part(box(0, 20, 3.5, 5.3, 1.45, 1.7) + box(0, 20, 5, 5.3, 1.0, 1.45))
    assert solved([*bridges.tee_deck(), cap]).dispositions["5"].use == "load"


def test_beams_laid_across_lintels_have_bearings():
    lintels = [part(box(x - 0.5, x + 0.5, -20, 20, -1.2, 0)) for x in (0.3, 19.7)]
    columns = [
        part(box(x - 0.4, x + 0.4, y, y + 0.8, -6, -1.2)) for x in (0.3, 19.7) for y in (-19, -6, 6, 18)
    ]
    assert assumes(solved([*bridges.tee_deck(), *lintels, *columns]), "not built in")
