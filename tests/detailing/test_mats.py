import numpy as np
import pytest
from pytest import approx

from ifcbridge.design.concrete.plates.chart import Chart
from ifcbridge.design.concrete.plates.sheet import Sheet
from ifcbridge.detailing.mats import Layer, lay, lines_across, runs_within
from ifcbridge.geometry.boolean import mesh_of
from ifcbridge.geometry.interior import Interior
from ifcbridge.geometry.outlines import offset
from tests.support.solids import along_y, along_z, box

FLAT = Chart(np.zeros(3), np.eye(3))
COVER, SIZE = 0.05, 0.016


def laid(body, face, way, chart=FLAT):
    sheet = Sheet.of(mesh_of(body), chart)
    region = offset(sheet.outline.difference(sheet.faces[face].steps), -COVER - SIZE - sheet.slack)
    runs = runs_within(region, way, lines_across(region, way, 0.2))
    return lay(sheet, Layer(face, way, SIZE, COVER + SIZE / 2), runs, lap=0.9, stock=12.0)[0]


def points(bars):
    lines = [(each, each.line.polyline(1e-3)) for each in bars]
    dense = [e.copies.of(np.linspace(p[:-1], p[1:], 9).reshape(-1, 3)).reshape(-1, 3) for e, p in lines]
    return np.concatenate(dense)


def least_cover(body, bars):
    return Interior(mesh_of(body)).depths(points(bars), 0.2).min() - SIZE / 2


def test_long_lines_are_lapped_within_the_stock_length():
    bars = laid(box(0, 30, 0, 2, 0, 0.3), 0, 0)
    # By hand: 29.87 m in three bars with two laps of 0.9 m leaves 7.67 m, which rounds up to 8.
    assert {round(each.line.length, 6): len(each.copies) for each in bars} == {8.0: 10, 12.0: 20}


def test_skew_edges_and_an_opening_give_few_lengths():
    body = along_z([(0, 0), (20, 0), (31, 9), (11, 9)], 0, 0.4) - box(14, 16, 4, 5, -1, 1)
    bars = laid(body, 1, 1)
    assert len(bars) <= 20 < sum(len(each.copies) for each in bars) / 5
    assert least_cover(body, bars) == approx(COVER, abs=1e-4)


def test_bars_follow_a_crown_and_keep_out_of_a_haunch():
    body = along_y([(-5, 0), (0, 0.1), (5, 0), (5, 0.25), (0, 0.35), (-5, 0.25)], 0, 3) + box(
        2, 3, 0, 3, -0.05, 0.1
    )
    for face in (0, 1):
        bars = laid(body, face, 0)
        at = points(bars)
        # From the section: the soffit falls 2 % each way from 0.1, and the slab is 0.25 thick.
        over = at[:, 2] - (0.1 - 0.02 * np.abs(at[:, 0]))
        assert over == approx((0.065, 0.185)[face], abs=0.012)
        assert len(bars) == 1
        assert least_cover(body, bars) >= COVER


def test_bars_stop_at_a_step():
    body = box(0, 6, 0, 2, 0, 0.3) + box(0, 3, 0, 2, 0, 1.0)
    bars = laid(body, 1, 0)
    assert sorted({round(z, 1) for z in points(bars)[:, 2]}) == [0.2, 0.9]
    assert least_cover(body, bars) >= COVER


@pytest.mark.parametrize("way", [0, 1])
def test_bars_follow_a_deck_that_is_curved_in_plan(way):
    angles = np.linspace(-0.15, 0.15, 61)
    arc = np.column_stack([np.sin(angles), np.cos(angles)])
    body = along_z([*(48 * arc), *(52 * arc[::-1])], 0, 0.3)
    wide = np.linspace(-0.2, 0.2, 400)
    bars = laid(
        body, 1, way, Chart(np.zeros(3), np.eye(3), 50 * np.column_stack([np.sin(wide), np.cos(wide)]))
    )
    assert least_cover(body, bars) >= COVER
    for each in bars:
        x, y, _ = np.moveaxis(each.copies.of(each.line.polyline(1e-3)), -1, 0)
        # Each keeps its radius, or its angle, but for stepping aside at a lap.
        assert np.ptp(50 * np.arctan2(x, y) if way else np.hypot(x, y), axis=1).max() < SIZE + 0.006
