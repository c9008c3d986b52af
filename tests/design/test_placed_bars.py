"""How much of its strength a bar has where it is cut, and the forces that concrete is designed for."""

import numpy as np
import pytest
from pytest import approx

from ifcbridge.design.concrete.placed import Placed
from tests.support import bridges
from tests.support.concrete import bars, design_of

# By hand, EN 1992-1-1 8.4 in C35/45: f_bd = 2.25 x 0.7 x 3.21 / 1.5 = 3.37 MPa, so l_bd = 32.3 Ø.
ANCHORAGE = 0.020 * 434.8 / (4 * 3.3705)


@pytest.fixture(scope="module")
def design():
    return design_of(bridges.tee_deck(), model={"element_size_m": 2.0})


def shares(design, sets, stations):
    origins = np.column_stack([stations, np.zeros((len(stations), 2))])
    axes, windows = np.tile(np.eye(3), (len(stations), 1, 1)), np.tile([-9, -9, 9, 9], (len(stations), 1))
    found = Placed(design, sets).pieces.crossing(origins, axes, windows)
    return np.bincount(found.cuts, found.developed, len(stations))


def along(design, start, end, aside=0.0):
    rib = design.bars[0]
    y, z = rib.points[0, 1] + aside, rib.solid.bounds[0, 2] + 0.06
    return bars(rib.elements[0], 20, [[start, y, z], [end, y, z]])


def test_a_bar_gains_its_strength_over_an_anchorage_length(design):
    found = shares(design, [along(design, 1, 9)], [0.5, 1 + ANCHORAGE / 2, 5, 9 - ANCHORAGE / 4])
    assert found == approx([0, 0.5, 1, 0.25], abs=2e-3)


@pytest.mark.parametrize(("laps", "share"), [(1.0, 1.0), (1.6, 1.0), (0.5, 0.5)])
def test_two_lapped_bars_count_as_one_at_the_most(design, laps, share):
    overlap = laps * 1.5 * ANCHORAGE
    pair = [along(design, 1, 9), along(design, 17, 9 - overlap, aside=0.02)]
    assert shares(design, pair, 9 - overlap * np.array([0.1, 0.5, 0.9])) == approx(share, abs=2e-3)


def test_the_sets_of_forces_reach_the_extremes_of_the_envelope(design):
    # The envelope is found by another route through the same combinations.
    rib, envelope = design.bars[0], design.basis.study.envelopes["uls"]
    shears = rib.forces["uls"].values[..., 2]
    bounds = envelope.bounds("bars")[rib.places, :, 2]
    assert np.column_stack([shears.min(axis=1), shears.max(axis=1)]) == approx(bounds, abs=10)
