"""Corners and radii found again from arcs, chords and tubes. The expected values are those built with."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from ifcbridge.geometry.arcs import TURN, Chords
from ifcbridge.geometry.bend_fitting import filleted, own_axes, unfaceted
from ifcbridge.geometry.bends import Bent
from ifcbridge.geometry.sweep import prism, tube
from ifcbridge.geometry.tubes import centre_line

D = 0.012


def flat(*corners):
    return np.column_stack([np.array(corners, float), np.zeros(len(corners))])


HOOKED = Bent.through(flat((0.1, 0.1), (0, 0), (0.6, 0), (0.6, 0.4), (0, 0.4), (0.1, 0.3)), 0.03)
HAIRPIN = Bent.through(flat((1, 0), (0, 0), (0, 0.08), (1, 0.08)), 0.04)
CRANK = Bent.through(flat((0, 0), (1, 0), (1.3, 0.2), (2.5, 0.2)), 0.05)
SPATIAL = Bent.through(np.array([(0, 0, 0), (0.5, 0, 0), (0.5, 0.4, 0), (0.5, 0.4, 0.3)]), 0.03)
LINES = [HOOKED, HAIRPIN, CRANK, SPATIAL]


def circle(radius, angles, pitch=0.0):
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), pitch * angles / TURN])


@pytest.mark.parametrize("line", LINES)
@pytest.mark.parametrize("sag", [2e-3, 3e-4, 3e-5])
def test_faceted_bends_come_back_as_corners_and_radii_however_the_bar_is_turned(line, sag):
    turn = Rotation.random(rng=np.random.default_rng(1))
    found = unfaceted(turn.apply(line.polyline(sag)) + 40, D)
    assert found.corners == approx(turn.apply(line.corners) + 40, abs=2e-4)
    assert found.radii == approx(line.radii, rel=0.01)


def test_chords_of_unequal_lengths_are_one_bend():
    shares = np.r_[0, np.sort(np.random.default_rng(2).uniform(size=9)), 1]
    line = Bent.through(flat((0, 0), (1, 0), (1, 1)), 0.05)
    found = unfaceted(np.concatenate([line.corners[:1], line.on_arc(0, shares), line.corners[-1:]]), D)
    assert (found.corners, found.radii) == (approx(line.corners, abs=1e-4), approx([0.05], rel=0.01))


@pytest.mark.parametrize(
    "corners",
    [
        flat((0, 0), (1, 0), (1 + np.cos(0.5), np.sin(0.5))),  # two equal legs
        flat((0, 0.3), (0.3, 0), (0.724, 0), (1.024, 0.3)),  # a trough of three
        circle(0.4, np.arange(9) * TURN / 8),  # an octagonal link
    ],
)
def test_true_corners_between_equal_legs_stay(corners):
    found = unfaceted(corners, D)
    assert found.corners == approx(corners)
    assert not found.radii.any()


def test_a_ring_and_a_helix_keep_their_lengths():
    ring = unfaceted(circle(0.5, np.linspace(0, 1.25 * TURN, 31)), D)
    assert (ring.length, ring.radii) == (approx(1.25 * np.pi), approx(0.5))
    helix = unfaceted(circle(0.4, np.linspace(0, 5 * TURN, 121), 0.1), D)
    assert helix.length == approx(5 * np.hypot(0.8 * np.pi, 0.1), rel=0.003)


def test_a_fillet_is_no_larger_than_its_legs_allow():
    assert filleted(flat((1, 0), (0, 0), (0, 0.06), (1, 0.06)), 0.05).radii == approx([0.03, 0.03])


@pytest.mark.parametrize("line", LINES)
def test_congruent_lines_have_the_same_corners_in_their_own_axes(line):
    turns = Rotation.random(20, rng=np.random.default_rng(3)).as_matrix()
    corners = line.corners @ turns + 7
    axes, local = own_axes(corners)
    assert np.ptp(local, axis=0).max() < 1e-12
    assert local @ axes + corners[:, :1] == approx(corners)
    assert np.linalg.det(axes) == approx(1)


@pytest.mark.parametrize("sides", [4, 8, 24])
@pytest.mark.parametrize("line", [HOOKED, HAIRPIN, SPATIAL, Bent.through(flat((0, 0), (2, 1)))])
def test_a_tube_gives_its_centre_line_and_diameter(line, sides):
    points, diameter = centre_line(tube(line.polyline(2e-4), [Chords(TURN / sides).circle(1) * D / 2]))
    assert diameter == approx(D)
    assert unfaceted(points, diameter).length == approx(line.length, abs=2e-4)


def test_a_sheet_is_no_tube():
    assert centre_line(prism([np.array([[0, 0], [2, 0], [2, 2], [0, 2.0]])], np.array([0, 0, 0.02]))) is None
