"""Solids and placements along curves. Expected values are closed forms."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import fresnel

from tests.support.ifc_solids import Draft, bounds_of, volume_of


class Road(Draft):
    def segment(self, parent, length, start=0, **placement):
        limits = self.LengthMeasure(float(start)), self.LengthMeasure(float(length))
        return self.CurveSegment("CONTINUOUS", self.flat_axes(**placement), *limits, parent)

    def straight(self, length, **placement):
        return self.segment(
            self.Line(self.point(0, 0), self.Vector(self.way(1, 0), 1.0)), length, **placement
        )

    def plan(self, *segments):
        return self.CompositeCurve(segments, False)

    def position(self, curve, distance, left=None, x=None):
        point = self.PointByDistanceExpression(self.LengthMeasure(float(distance)), left, None, None, curve)
        return self.Axis2PlacementLinear(point, x and self.way(0, 0, 1), x and self.way(*x))

    def deck(self, curve, sections):
        positions = [self.position(curve, distance) for distance in sections]
        return self.SectionedSolidHorizontal(curve, list(sections.values()), positions)

    def slab(self, depth, right=-5, left=5):
        return self.polygon((right, 0), (right, -depth), (left, -depth), (left, 0))

    def located(self, folder, position):
        """Where a linear placement puts the origin and the x of an element."""
        self.element(self.extrusion(self.profile("Rectangle", 1, 1), 2, at=(0, 0, -1)), place=position)
        bridge = self.read(folder)
        return bridge.elements[-1].solids[0].centroid + bridge.origin, bridge.elements[-1].axes[0]


@pytest.fixture
def road():
    return Road()


def test_a_tapering_deck(tmp_path, road):
    item = road.deck(road.line((0, 0, 0), (20, 0, 0)), {0: road.slab(0.25), 20: road.slab(0.45)})
    assert volume_of(road.read_one(tmp_path, item)) == approx(70)


def test_a_deck_that_twists_keeps_its_volume(tmp_path, road):
    tilted = road.polygon((-5, 0), (-5, -0.25), (5, -1), (5, 0))
    item = road.deck(road.line((0, 0, 0), (20, 0, 0)), {0: road.slab(0.25), 20: tilted})
    assert volume_of(road.read_one(tmp_path, item)) == approx(20 * (2.5 + 6.25) / 2)


def test_unequal_sections_name_the_cause_and_a_repeated_point_is_forgiven(tmp_path, road):
    line = road.line((0, 0, 0), (20, 0, 0))
    for extra, cause in (((5, -0.45), ""), ((5, -0.2), "unequal numbers of points (4 in")):
        section = road.polygon((-5, 0), (-5, -0.45), (5, -0.45), extra, (5, 0))
        deck = road.read_one(tmp_path, road.deck(line, {0: road.slab(0.25), 20: section}))
        assert cause in deck.problem
        assert volume_of(deck) == approx(0 if cause else 70)


def test_sections_that_begin_at_different_corners_are_refused(tmp_path, road):
    shifted = road.polygon((-5, -1), (5, -1), (5, 0), (-5, 0))
    item = road.deck(road.line((0, 0, 0), (20, 0, 0)), {0: road.slab(1), 20: shifted})
    assert "matching points" in road.read_one(tmp_path, item).problem


def test_a_section_may_taper_to_fewer_corners(tmp_path, road):
    wedge = road.polygon((-5, 0), (-5, -0.5), (5, 0), (5, 0))
    item = road.deck(road.line((0, 0, 0), (20, 0, 0)), {0: road.slab(0.5), 20: wedge})
    assert volume_of(road.read_one(tmp_path, item)) == approx(20 * (5 + 2.5) / 2)


@pytest.mark.parametrize("hand", [1, -1])
def test_a_curved_deck_lies_to_the_left_of_its_line(tmp_path, road, hand):
    bend = road.segment(road.Circle(road.flat_axes(), 50.0), hand * 60, at=(10, 0))
    section = road.slab(1, right=0, left=4)
    deck = road.read_one(tmp_path, road.deck(road.plan(road.straight(10), bend), {0: section, 70: section}))
    assert volume_of(deck) == approx(4 * (10 + 60 * (50 - 2 * hand) / 50), rel=1e-3)  # Pappus
    assert len(deck.solids[0].triangles) < 1000


def test_a_corner_is_mitred(tmp_path, road):
    line = road.line((0, 0, 0), (20, 0, 0), (20, 20, 0))
    deck = road.read_one(tmp_path, road.deck(line, {0: road.slab(1), 40: road.slab(1)}))
    assert volume_of(deck) == approx(400)
    assert bounds_of(deck).ravel() == approx([0, -5, -1, 25, 20, 0])


def test_sections_beyond_the_directrix_are_noticed(tmp_path, road):
    road.element(road.deck(road.line((0, 0, 0), (20, 0, 0)), {0: road.slab(1), 2000: road.slab(1)}))
    bridge = road.read(tmp_path)
    assert volume_of(bridge.elements[0]) == approx(200)
    assert "beyond the end" in bridge.notices[0].text


@pytest.mark.parametrize("constant", [100.0, -100.0])
def test_a_placement_on_a_clothoid(tmp_path, road, constant):
    curve = road.plan(road.segment(road.Clothoid(road.flat_axes(), constant), 80))
    at, x = road.located(tmp_path, road.LinearPlacement(None, road.position(curve, 60)))
    size, hand = 100 * math.sqrt(math.pi), math.copysign(1, constant)
    sine, cosine = fresnel(60 / size)
    assert at == approx([size * cosine, hand * size * sine, 0], abs=1e-4)
    assert x == approx([math.cos(0.18), hand * math.sin(0.18), 0], abs=2e-4)  # s² / 2 A²


@pytest.mark.parametrize("turned", [(1, 0.05), (1, 0)], ids=["as the standard has it", "gradient left out"])
def test_a_placement_on_a_crest(tmp_path, road, turned):
    parabola = road.PolynomialCurve(road.flat_axes(), (0.0, 1.0), (0.0, 0.05, -0.0005))
    heights = [
        road.segment(parabola, 100.0417, at=(0, 10), x=turned),
        road.straight(50, at=(100, 10), x=(1, -0.05)),
    ]
    curve = road.GradientCurve(heights, False, road.plan(road.straight(149, x=(0, 1))))
    at, x = road.located(tmp_path, road.LinearPlacement(None, road.position(curve, 30, left=2.0)))
    assert at == approx([-2, 30, 10 + 1.5 - 0.45], abs=1e-3)
    assert x == approx([0, 1, 0.02], abs=1e-3)


@pytest.mark.parametrize("x", [(1, 0, 0), (1, 1, 0)], ids=["relative to the curve", "in the model's axes"])
def test_both_conventions_for_following_the_tangent(tmp_path, road, x):
    position = road.position(road.plan(road.straight(50, x=(1, 1))), 10, x=x)
    assert road.located(tmp_path, road.LinearPlacement(None, position))[1] == approx(np.sqrt([0.5, 0.5, 0]))


def test_a_placement_off_its_curve_falls_back_on_its_cartesian_position(tmp_path, road):
    place = road.LinearPlacement(None, road.position(road.plan(road.straight(50)), 500))
    assert "beyond the end" in road.read_one(tmp_path, road.box(1, 1, 1), place=place).problem
    place.CartesianPosition = road.axes((7, 8, 9))
    assert road.located(tmp_path, place)[0] == approx([7, 8, 9])


def test_a_placement_on_a_grid(tmp_path, road):
    lines = [road.GridAxis("", road.line(*ends), True) for ends in (((0, 3), (9, 3)), ((5, 0), (5, 9)))]
    grid = road.rooted("Grid", UAxes=lines[:1], VAxes=lines[1:])
    grid.ObjectPlacement = road.LocalPlacement(None, road.axes((10, 0, 0)))
    place = road.GridPlacement(None, road.VirtualGridIntersection(lines, (1.0, 0.0, 2.0)))
    assert road.located(tmp_path, place)[0] == approx([15, 4, 2])


def test_sections_drawn_at_their_levels_count_the_level_once(tmp_path, road):
    def at_level(level):
        corners = [(-5, level - 1), (5, level - 1), (5, level), (-5, level), (-5, level - 1)]
        ring = road.Polyline([road.CartesianPoint((float(y), float(z))) for y, z in corners])
        return road.ArbitraryClosedProfileDef("AREA", None, ring)

    road.element(road.deck(road.line((0, 0, 30), (20, 0, 30)), {0: at_level(30), 20: at_level(30)}))
    bridge = road.read(tmp_path)
    assert bridge.elements[0].solids[0].bounds[:, 2] + bridge.origin[2] == approx([29, 30])
    assert "counted once" in bridge.notices[0].text
