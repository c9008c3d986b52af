from math import pi

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from ifcbridge.detailing.shapes import as_bent, shape_of
from ifcbridge.detailing.shapes_sketch import WIDTH, sketch_of
from ifcbridge.geometry.bends import Bent
from tests.support.schedules import SHAPES, SPATIAL, D, R, arc, bar_set, chords, placed, scheduled, walk

# BS 8666:2005, from suppliers' tables; 52 is of the 2020 edition. r is the inside radius.
FORMULAS = {
    "00": lambda A, **_: A,
    "11": lambda A, B, r, d: A + B - 0.5 * r - d,
    "12": lambda A, B, R, r, d: A + B - 0.43 * R - 1.2 * d,
    "13": lambda A, B, C, r, d: A + 0.57 * B + C - 1.6 * d,
    "15": lambda A, C, **_: A + C,
    "21": lambda A, B, C, r, d: A + B + C - r - 2 * d,
    "23": lambda A, B, C, r, d: A + B + C - r - 2 * d,
    "25": lambda A, B, E, **_: A + B + E,
    "26": lambda A, B, C, **_: A + B + C,
    "31": lambda A, B, C, D, r, d: A + B + C + D - 1.5 * r - 3 * d,
    "32": lambda A, B, C, D, r, d: A + B + C + D - 1.5 * r - 3 * d,
    "41": lambda A, B, C, D, E, r, d: A + B + C + D + E - 2 * r - 4 * d,
    "44": lambda A, B, C, D, E, r, d: A + B + C + D + E - 2 * r - 4 * d,
    "46": lambda A, B, C, E, **_: A + 2 * B + C + E,
    "51": lambda A, B, C, D, r, d: 2 * (A + B + C) - 2.5 * r - 5 * d,
    "52": lambda A, B, C, D, r, d: 2 * (A + B) + 2 * C - 1.5 * r - 3 * d,
    "63": lambda A, B, C, r, d: 2 * A + 3 * B + 2 * C - 3 * r - 6 * d,
    "67": lambda A, **_: A,
    "75": lambda A, B, r, d: pi * (A - d) + B,
}


def shape(line, diameter_mm=D, step_mm=5):
    return shape_of(line, diameter_mm / 1e3, step_mm / 1e3)


def in_mm(dimensions):
    return {letter: round(1e3 * size) for letter, size in dict(dimensions).items()}


@pytest.mark.parametrize("code", SHAPES)
def test_a_shape_is_known_by_the_outside_dimensions_that_it_was_drawn_from(code):
    line, dimensions = SHAPES[code]
    found = shape(line, step_mm=1)
    assert found.code == code
    assert list(in_mm(found.dimensions).items()) == [(name, round(size)) for name, size in dimensions.items()]


@pytest.mark.parametrize("code", SHAPES)
def test_it_is_the_same_turned_reversed_or_mirrored(code):
    line = SHAPES[code][0]
    for seed in range(4):
        other = placed(line, seed, reverse=seed % 2, mirror=seed > 1 and code != "77")
        assert shape(other) == shape(line)


@pytest.mark.parametrize("code", FORMULAS)
def test_the_cut_length_agrees_with_the_standards_formula(code):
    (mark,) = scheduled(bar_set(SHAPES[code][0]), rounding_mm=1).marks
    wanted = FORMULAS[code](**in_mm(mark.dimensions), r=R - D / 2, d=D)
    # The formulas take nothing off for a bend of 45°, which is 5.2 mm here.
    assert 1e3 * mark.length == approx(wanted, abs=1 + 5.3 * len(mark.bending.turns) * (code != "00"))


def test_a_bent_bar_by_hand():
    # 1000 x 500 outside, 16 mm, inside radius 32: 1500 - 2 (32 + 16) + 40 π / 2 = 1466.8.
    (mark,) = scheduled(bar_set(walk(992, 90, 492, radius=40), diameter_mm=16), rounding_mm=1).marks
    assert (mark.shape_code, mark.length, mark.mandrel) == ("11", approx(1.467), approx(0.064))


def test_a_spatial_bar_has_a_hand():
    found = shape(SPATIAL, 12)
    assert (found.code, set(in_mm(found.dimensions).values())) == ("99", {300})
    assert shape(placed(SPATIAL, 1, reverse=True), 12) == found
    assert shape(placed(SPATIAL, 1, mirror=True), 12).likeness != found.likeness


def test_a_helix_has_its_turns_and_its_hand():
    line = SHAPES["77"][0]
    assert (shape(line).bending.turns, shape(line).bending.pitch) == ((6 * 360,), 0.15)
    assert shape(placed(line, 0, mirror=True)).bending.pitch == -0.15


@pytest.mark.parametrize("line", [arc(20e3, 30, 4), chords(20e3, 30, 12)])
def test_a_gentle_curve_is_supplied_straight_only_if_the_bar_is_thin_enough(line):
    # 20 m is over the 14 m of a 20 mm bar, and under the 30 m of a 25 mm one.
    assert (shape(line, 20).code, shape(line, 20).is_sprung) == ("00", True)
    assert shape(line, 25).code == "67"
    assert in_mm(shape(line, 25).dimensions)["R"] == approx(20e3, rel=2e-3)


def test_a_bar_with_legs_that_is_curved_gently_in_plan_is_bent_flat():
    curve = chords(50e3, 10, 8)
    ends = curve.corners[[0, -1]] + [0, 0, 0.495]
    found = shape(Bent(np.vstack([ends[0], curve.corners, ends[1]]), np.r_[0.025, curve.radii, 0.025]))
    # B is 50 m x 10° = 8727 mm and a diameter.
    assert (found.code, in_mm(found.dimensions), found.is_sprung) == (
        "21",
        {"A": 500, "B": 8735, "C": 500},
        True,
    )


def test_a_kink_or_a_shallow_crank_is_not_sprung():
    assert shape(walk(6000, 5, 6000, radius=128), 32).code == "15"
    assert shape(walk(5000, 5.7, 320, -5.7, 1500, radius=128), 32).code == "26"


def test_a_slight_kink_near_an_end_is_sprung_but_many_close_together_are_an_arc():
    assert shape(walk(6000, 1, 5000, 1, 20, radius=160), 40).code == "00"
    assert shape(chords(5000, 30, 30), 40).code == "67"


def test_a_link_drawn_as_a_slight_spiral_is_flat():
    line, dimensions = SHAPES["51"]
    spiral = Bent(line.corners + np.outer([0, 0, 0, 0, 0, 1, 1], [0, 0, D / 1e3]), line.radii)
    assert (shape(spiral).code, in_mm(shape(spiral).dimensions)) == ("51", dimensions)


def test_needless_points_change_nothing():
    line = SHAPES["11"][0]
    a, b, c = line.corners
    padded = Bent(np.array([a, a, (a + b) / 2, b, (b + c) / 2, c]), np.array([0, 0, 1, 0]) * line.radii[0])
    assert shape(padded) == shape(line)


def test_a_bend_drawn_sharp_gets_the_least_mandrel_and_a_remark():
    (mark,) = scheduled(bar_set(walk(990, 90, 490, radius=0), diameter_mm=20)).marks
    assert (mark.shape_code, in_mm(mark.dimensions), mark.mandrel) == (
        "11",
        {"A": 1000, "B": 500},
        approx(0.14),
    )
    assert "tighter" in mark.remarks[0]


@pytest.mark.parametrize("seed", range(20))
def test_what_the_shop_bends_is_what_was_drawn(seed):
    rng = np.random.default_rng(seed)
    ahead, normal, corners = np.eye(3)[0], np.eye(3)[2], [np.zeros(3)]
    for _ in range(rng.integers(2, 8)):
        corners.append(corners[-1] + rng.uniform(0.4, 2) * ahead)
        twist = rng.uniform(0.5, 2.6) if seed % 2 else np.pi * rng.integers(2)
        normal = Rotation.from_rotvec(twist * ahead).apply(normal)
        ahead = Rotation.from_rotvec(rng.uniform(0.2, 2.5) * normal).apply(ahead)
    line = Bent.through(np.array(corners), R / 1e3)
    found = shape(line, step_mm=1)
    made = as_bent(found.bending, D / 1e3, found.mandrel)

    def spans(corners):
        return np.sort(np.linalg.norm(corners[:, None] - corners, axis=2).ravel())

    assert made.length == approx(line.length, abs=0.004)
    assert spans(made.corners) == approx(spans(line.corners), abs=0.012)
    assert shape(placed(line, seed, reverse=True), step_mm=1).dimensions == found.dimensions


@pytest.mark.parametrize("code", SHAPES)
def test_a_sketch_gives_every_leg_within_its_frame(code):
    (mark,) = scheduled(bar_set(SHAPES[code][0])).marks
    sketch = sketch_of(mark)
    shown = {int(text.split()[1]) for _, _, text in sketch.labels if " " in text}
    assert shown <= set(in_mm(mark.dimensions).values())
    assert shown >= {round(1e3 * leg) for leg in mark.bending.legs if not any(mark.bending.radii)} and shown
    assert (sketch.line >= 0).all() and (sketch.line <= [WIDTH, sketch.height]).all()
