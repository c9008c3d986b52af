"""Cross-sections from loose lines. Every area is by hand, from rectangles and circles."""

import math

import ezdxf
import numpy as np
import pytest
from pytest import approx

from ifcbridge.errors import InputError
from ifcbridge.formats.dxf.sections import list_sections, read_sections


def ring(*corners):
    return list(zip(corners, corners[1:] + corners[:1], strict=True))


def rectangle(left, bottom, right, top):
    return ring((left, bottom), (right, bottom), (right, top), (left, top))


OUTER, VOID = rectangle(0, 0, 6000, 2000), rectangle(400, 250, 5600, 1750)
BOX = 6 * 2 - 5.2 * 1.5
CHANNEL = ring((0, 0), (300, 0), (300, 30), (20, 30), (20, 770), (300, 770), (300, 800), (0, 800))


@pytest.fixture
def drawn(tmp_path):
    def save(lines=(), more=None, units=4, **layers):
        drawing = ezdxf.new(units=units)
        for layer, own in {"0": lines, **layers}.items():
            for start, end in own:
                drawing.modelspace().add_line(tuple(start), tuple(end), dxfattribs={"layer": layer})
        if more:
            more(drawing.modelspace())
        drawing.saveas(tmp_path / "sections.dxf")
        return tmp_path / "sections.dxf"

    return save


CASES = {
    "a box": (OUTER + VOID, BOX),
    "an island": (OUTER + VOID + rectangle(1000, 500, 2000, 1500), BOX + 1),
    "two cells": (OUTER + rectangle(400, 250, 2800, 1750) + rectangle(3200, 250, 5600, 1750), BOX + 0.6),
    "duplicates": (OUTER + VOID + [(b, a) for a, b in VOID] + [((1000, 0), (4000, 0))], BOX),
    "centre lines": (OUTER + VOID + [((3000, -500), (3000, 2500)), ((-500, 1000), (6500, 1000))], BOX),
    "centre lines that stop on it": (
        OUTER + VOID + [((3000, 0), (3000, 2000)), ((0, 900), (6000, 900))],
        BOX,
    ),
    "an axis across an open side": (CHANNEL + [((100, -10), (100, 810))], 2 * 0.3 * 0.03 + 0.74 * 0.02),
    "a dimension": (
        OUTER + VOID + [((0, -50), (0, -700)), ((6000, -50), (6000, -700)), ((0, -500), (6000, -500))],
        BOX,
    ),
    "a dimension that touches": (
        OUTER + VOID + [((0, 0), (0, -700)), ((6000, 0), (6000, -700)), ((-200, -500), (6200, -500))],
        BOX,
    ),
    "mirrored halves": (
        ring((0, 0), (3000, 0), (3000, 250), (400, 250), (400, 1750), (3000, 1750), (3000, 2000), (0, 2000))
        + ring(
            (6000, 0),
            (3000, 0),
            (3000, 250),
            (5600, 250),
            (5600, 1750),
            (3000, 1750),
            (3000, 2000),
            (6000, 2000),
        ),
        BOX,
    ),
    "plates that touch": (
        rectangle(-300, 0, 300, 40) + rectangle(-6, 40, 6, 2000) + rectangle(-200, 2000, 200, 2020),
        0.6 * 0.04 + 0.012 * 1.96 + 0.4 * 0.02,
    ),
    "a web of two lines": (
        rectangle(-300, 0, 300, 40)
        + [((x, 40), (x, 2000)) for x in (-6, 6)]
        + rectangle(-200, 2000, 200, 2020),
        0.6 * 0.04 + 0.012 * 1.96 + 0.4 * 0.02,
    ),
    "walls thinner than a gap": (
        rectangle(0, 0, 12000, 3000) + rectangle(10, 10, 11990, 2990),
        36 - 11.98 * 2.98,
    ),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("angle", [0, 0.6])
def test_lines_are_read_as_a_person_would(drawn, name, angle):
    lines, area = CASES[name]
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    assert read_sections(drawn(np.array(lines) @ turn + [4.4e8, 4.4e9]))["0"].area == approx(area, rel=2e-4)


@pytest.mark.parametrize("seed", range(10))
def test_small_gaps_and_overshoots_are_mended(drawn, seed):
    random = np.random.default_rng(seed)
    lines = random.permutation(np.array(OUTER + VOID, dtype=float))
    along = np.diff(lines, axis=1) / np.linalg.norm(np.diff(lines, axis=1), axis=2, keepdims=True)
    lines += along * [[-1], [1]] * random.choice([-3, -0.01, 0, 2, 60], (8, 2, 1))
    section = read_sections(drawn(lines + random.normal(0, 0.1 * (seed % 2), lines.shape)))["0"]
    assert (section.area, len(section.interiors)) == (approx(BOX, rel=1e-3), 1)


def test_curves_close_an_outline(drawn):
    def curves(space):
        space.add_arc((3000, 750), 750, -90, 90)
        space.add_lwpolyline([(0, 1500, 1), (0, 0, 0)], "xyb")
        space.add_circle((0, 750), 400)
        space.add_ellipse((2000, 750), (600, 0), 0.5)
        space.add_linear_dim((0, -500), (0, 0), (3000, 0)).render()
        # A parabola encloses two thirds of its base times its height.
        space.add_open_spline([(0, 0), (450, 1200), (900, 0)], degree=2, dxfattribs={"layer": "arch"})

    found = read_sections(drawn([((0, y), (3000, y)) for y in (0, 1500)], curves, arch=[((0, 0), (900, 0))]))
    assert found["0"].area == approx(4.5 + math.pi * (0.75**2 - 0.4**2 - 0.6 * 0.3), rel=1e-4)
    assert found["arch"].area == approx(2 / 3 * 0.9 * 0.6, rel=1e-3)


def test_separate_outlines_are_numbered_from_the_left(drawn):
    path = drawn(Deck=rectangle(9000, 0, 10000, 500) + OUTER + VOID, axes=[((0, 0), (0, 900))])
    areas = {layer: section.area for layer, section in read_sections(path).items()}
    assert areas == approx({"Deck": BOX + 0.5, "Deck#1": BOX, "Deck#2": 0.5})


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([((100, 0), (6000, 0)), *OUTER[1:], *VOID], r"gap of 100 .*\(100, 0\)"),
        ([*OUTER, ((500, 250), (5600, 250)), *VOID[1:]], r"gap of 100 .*\(400, 250\)"),
        ([((100, 0), (5900, 0)), *OUTER[1:], *VOID], "gap of 100"),
        (OUTER[1:] + VOID, "gap of 6000"),
        (OUTER + VOID[1:], "gap of 5200"),
        (OUTER[1:], "gap of 6000"),
        (rectangle(0, 0, 600, 100) + rectangle(250, 50, 350, 900), r"near \(.50, 100\)"),
        (OUTER + VOID + rectangle(2900, 250, 3100, 1750), "share a side"),
        (OUTER + VOID + rectangle(2900, 250, 3100, 500), "share a side"),
    ],
)
def test_a_broken_outline_is_placed_and_never_read_as_something_else(drawn, lines, message):
    path = drawn(deck=lines, pier=rectangle(0, 0, 1000, 1000))
    assert list(read_sections(path, layer="pier")) == ["pier"]
    for layer in (None, "DECK"):
        with pytest.raises(InputError, match=f'layer "deck" .*{message}'):
            read_sections(path, layer=layer)


@pytest.mark.parametrize(("units", "message"), [(0, "6000 units across"), (6, "metres.*6000 m across")])
def test_a_missing_or_absurd_unit_is_asked_for(drawn, units, message):
    path = drawn(OUTER, units=units)
    with pytest.raises(InputError, match=f"{message}. Set length_unit"):
        read_sections(path)
    assert read_sections(path, 0.001)["0"].area == approx(12)
    listed = list_sections(path)
    assert (listed.guessed_unit, listed.outlines["0"].area) == ("mm", approx(12))


def test_lines_that_enclose_nothing_in_plan_are_no_section(drawn):
    path = drawn([((a[0], 0, a[1]), (b[0], 0, b[1])) for a, b in OUTER])
    assert not list_sections(path).outlines
    with pytest.raises(InputError, match="no lines in the XY plane"):
        read_sections(path)
