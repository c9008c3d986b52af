"""Control perimeters and β against the closed forms of EN 1992-1-1 6.4, and a slab on columns."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import affinity

from ifcbridge.design.concrete.punching import punching_findings
from ifcbridge.design.concrete.punching_perimeters import Loaded
from ifcbridge.detailing.foundations.place import reinforce_punching
from ifcbridge.model.reinforcement import Reinforcement
from ifcbridge.project.load import load_project
from tests.support.concrete import bars, by_title
from tests.support.foundations import base_in, least_cover, loaded, pier, steps
from tests.support.solids import box

D, C1, C2 = 0.3, 0.6, 0.4
COLUMN = shapely.box(-C1 / 2, -C2 / 2, C1 / 2, C2 / 2)
WIDE, AT_EDGE = shapely.box(-9, -9, 9, 9), shapely.box(-C1 / 2, -9, 9, 9)
AT_CORNER = shapely.box(-C1 / 2, -C2 / 2, 9, 9)


def beta(area, e):
    return area.effective_shear(area.perimeter(2 * D), np.ones(1), np.array([e], float))[0]


@pytest.mark.parametrize(
    ("plan", "u_1", "u_0"),
    [  # Figures 6.13 and 6.15, and 6.4.5(3)
        (WIDE, 2 * (C1 + C2) + 4 * np.pi * D, 2 * (C1 + C2)),
        (AT_EDGE, 2 * C1 + C2 + 2 * np.pi * D, C2 + 3 * D),
        (shapely.box(-1.1, -9, 9, 9), 2 * 1.4 + C2 + 2 * np.pi * D, 2 * (C1 + C2)),
        (AT_CORNER, C1 + C2 + np.pi * D, 1.5 * D + C2),
    ],
)
@pytest.mark.parametrize("degrees", [0, 37])
def test_perimeters(plan, u_1, u_0, degrees):
    area = Loaded(*(affinity.rotate(each, degrees, (3, 1)) for each in (COLUMN, plan)), D)
    assert area.perimeter(2 * D).length == approx(u_1, rel=1e-3)
    assert area.face_length() == approx(u_0, rel=0.02)


@pytest.mark.parametrize(("x", "lost"), [(1.0, 2 * 0.9 * 0.2), (2.2, 0.0)])
def test_an_opening_within_six_depths_shades_the_perimeter(x, lost):
    # Figure 6.14: its tangents from the centre meet the perimeter's straight side, 0.9 m out.
    perimeter = Loaded(COLUMN, WIDE - shapely.box(x, -0.2, x + 0.3, 0.2), D).perimeter(2 * D)
    assert perimeter.length == approx(2 * (C1 + C2) + 4 * np.pi * D - lost, rel=1e-3)


def test_beta_of_an_inner_column():
    # (6.39) with W_1 of (6.41), and k = 0.65 for sides of 1.5 to 1; then (6.42).
    W_1 = C1**2 / 2 + C1 * C2 + 4 * C2 * D + 16 * D**2 + 2 * np.pi * D * C1
    u_1 = 2 * (C1 + C2) + 4 * np.pi * D
    assert beta(Loaded(COLUMN, WIDE, D), (0.2, 0)) == approx(1 + 0.65 * 0.2 * u_1 / W_1, rel=1e-3)
    circle = Loaded(shapely.Point(0, 0).buffer(0.25), WIDE, D)
    assert beta(circle, (0.12, 0.16)) == approx(1 + 0.6 * np.pi * 0.2 / (0.5 + 4 * D), rel=1e-3)


def test_beta_at_an_edge_and_a_corner():
    # (6.44) with (6.45), and (6.46). c_1 / 2 c_2 = 0.75 gives k = 0.525.
    u_1, reduced = 2 * C1 + C2 + 2 * np.pi * D, C1 + C2 + 2 * np.pi * D
    W_1 = C2**2 / 4 + C1 * C2 + 4 * C1 * D + 8 * D**2 + np.pi * D * C2
    edge = Loaded(COLUMN, AT_EDGE, D)
    assert beta(edge, (0.3, 0)) == approx(u_1 / reduced, rel=0.01)
    assert beta(edge, (0.3, 0.1)) == approx(u_1 / reduced + 0.525 * 0.1 * u_1 / W_1, rel=0.01)
    assert beta(edge, (-0.1, 0)) > beta(edge, (0, 0)) == approx(u_1 / reduced, rel=0.01)
    corner = (C1 + C2 + np.pi * D) / ((C1 + C2) / 2 + np.pi * D)
    assert beta(Loaded(COLUMN, AT_CORNER, D), (0.3, 0.3)) == approx(corner, rel=0.01)


@pytest.fixture(scope="module")
def table():
    """Its slab is element 2: 8 m by 6 m by 0.4 m, on a 0.8 m column."""
    return pier(box(-2, 2, -2, 2, -0.8, 0))


def top_mat():
    along = bars(2, 25, [(-3.9, 0, 5.325), (3.9, 0, 5.325)], np.outer(np.arange(-2.925, 3, 0.15), [0, 1, 0]))
    across = bars(2, 25, [(0, -2.9, 5.3), (0, 2.9, 5.3)], np.outer(np.arange(-3.9, 4, 0.15), [1, 0, 0]))
    return Reinforcement((along, across))


def test_slab_on_an_inner_column(table):
    found = steps(by_title(loaded(table, 1.4e6), top_mat(), punching_findings, 2)["Punching"])
    # By hand: d = 312.5 mm, ρ = 490.9 / (150 d), k = 1.8, and (6.47).
    d, rho = 0.3125, 490.9 / 150 / 312.5
    assert found["v_Ed"] == approx(1.4e6 / ((3.2 + 4 * np.pi * d) * d), rel=3e-3)
    assert found["v_Rd,c"] == approx(0.12e6 * 1.8 * (100 * rho * 35) ** (1 / 3), rel=0.01)


def test_links_are_added_where_the_concrete_falls_short(table):
    design, slab = loaded(table, 2.1e6), base_in(table, "2")
    assert by_title(design, top_mat(), punching_findings, 2)["Punching"].status == "fail"
    links = reinforce_punching(design, design.members, top_mat())
    verdict = by_title(design, Reinforcement.joined([top_mat(), links]), punching_findings, 2)["Punching"]
    assert verdict.status == "pass" and verdict.utilisation > 0.8 and not links.shortfalls
    assert least_cover(slab.solid, links) >= slab.durability.cover - 1e-3
    assert not reinforce_punching(loaded(table, 1.4e6), design.members, top_mat()).bars
    # Links on one side only leave the other to the concrete.
    (own,) = links.bars
    kept = own.copies.origins[:, 0] > 0
    half = replace(
        own,
        diameter=2 * own.diameter,
        copies=type(own.copies)(own.copies.origins[kept], own.copies.axes[kept]),
    )
    lopsided = Reinforcement((*top_mat().bars, half))
    assert by_title(design, lopsided, punching_findings, 2)["Punching"].status == "fail"


def test_links_cannot_save_a_slab_that_is_too_thin(table):
    design = loaded(table, 3.5e6)
    links = reinforce_punching(design, design.members, top_mat())
    assert "thicker" in links.shortfalls["2"]
    assert (
        by_title(design, Reinforcement.joined([top_mat(), links]), punching_findings, 2)["Punching"].status
        == "fail"
    )


def test_a_national_value_can_be_given(table, tmp_path):
    (path := tmp_path / "bridge.toml").write_text("[national.foundations]\npunching_with_links = 1.0\n")
    design = loaded(replace(table, basis=replace(table.basis, project=load_project(path))), 2.1e6)
    assert reinforce_punching(design, design.members, top_mat()).shortfalls


def test_a_slab_without_top_bars_is_not_checked(table):
    steel = Reinforcement((bars(2, 12, [(-3, 0, 5.1), (3, 0, 5.1)]),))
    assert by_title(loaded(table, 1e6), steel, punching_findings, 2)["Punching"].status == "not_checked"
