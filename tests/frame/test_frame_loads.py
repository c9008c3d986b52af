"""The source's own cases and combinations."""

import numpy as np
import pytest
from pytest import approx

import ifcbridge
from ifcbridge.model.frame import Combination, Load, LoadCase
from ifcbridge.report.html import render_report
from ifcbridge.units import GRAVITY
from tests.support.frames import Sketch, diagram, down, notices, rectangle, upward
from tests.support.solids import CONCRETE_WEIGHT, assumes

EI, GA = 34e9 * 0.4 / 12, 34e9 / 2.4 * 0.4 * 5 / 6
SLAB = [(0, -1, 0), (10, -1, 0), (10, 1, 0), (0, 1, 0)]


def loaded(sketch, *loads, **case):
    sketch.add(cases=LoadCase("Q", loads, **case))
    return sketch


def beam():
    sketch = Sketch()
    sketch.span()
    return sketch


def test_a_point_load_anywhere():
    # Beam theory: M = Pab/L, and it sags Pa²b²/3EIL + Pab/GAL under the load.
    study = loaded(beam(), down("point", [(3.37, 0, 0)], [1e5], element="0")).solved()
    a, b = 3.37, 6.63
    assert diagram(study, "Q", 4)[1].max() == approx(1e5 * a * b / 10)
    assert sorted(set(diagram(study, "Q", 2)[1].round(3))) == approx([-1e4 * a, 1e4 * b])
    node = np.abs(study.model.nodes[:, 0] - a).argmin()
    assert -study.cases["Q"].displacements[node, 2] == approx(
        1e4 * a * b * (a * b / (3 * EI) + 1 / GA), rel=1e-3
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_partial_trapezoid_is_exact_at_every_station(seed):
    # Statics, by fine integration; either way along the beam, and with or without its element.
    random = np.random.default_rng(seed)
    (a, b), values = random.uniform(0, 10, 2), random.uniform(0, 5e4, 2)
    load = down("line", [(a, 0, 0), (b, 0, 0)], values, element="0" if seed % 2 else None)
    stations, moments = diagram(loaded(beam(), load).solved(), "Q", 4)
    shares = (np.arange(20000) + 0.5) / 20000
    x, forces = a + shares * (b - a), np.interp(shares, [0, 1], values) * abs(b - a) / 20000
    influence = np.minimum(x, stations[:, None]) * (10 - np.maximum(x, stations[:, None])) / 10
    assert moments == approx(influence @ forces, rel=1e-6, abs=1e-2)


def test_a_triangle_on_a_clamped_beam_and_a_spread_torque():
    # Fixed-end moments wL²/30 and wL²/20, for a beam so slender that shear is nothing.
    # Half the torque each way.
    sketch = Sketch()
    sketch.line((0, 0, 0), (10, 0, 0), profile=rectangle(0.2, 0.2))
    sketch.hold((0, 0, 0))
    sketch.hold((10, 0, 0))
    ends = np.array([[0.0, 0, 0], [10, 0, 0]])
    study = loaded(sketch, down("line", ends, [0, 6e3]), Load("line", ends, np.eye(6)[[3, 3]] * 100)).solved()
    assert diagram(study, "Q", 4)[1][[0, -1]] == approx([-6e5 / 30, -6e5 / 20], rel=1e-3)
    assert diagram(study, "Q", 3)[1][[0, -1]] == approx([500, -500], rel=1e-4)


@pytest.mark.parametrize(
    ("load", "total", "centre"),
    [
        (down("area", SLAB, [2e3] * 4, element="1"), 4e4, 5),
        (down("area", SLAB, [0, 2e3, 2e3, 0]), 2e4, 20 / 3),
        (down("area", [(1.1, -0.7, 0), (4.1, -0.7, 0), (1.1, 0.5, 0)], [1e3] * 3), 1800, 2.1),
        (down("line", [(1, -0.9, 0), (5, 0.8, 0)], [1e3] * 2, element="1"), 1e3 * np.hypot(4, 1.7), 3),
        (down("point", [(2.13, 0.61, 0.1)], [5e3]), 5e3, 2.13),
    ],
)
def test_loads_on_a_slab_keep_their_sum_and_their_centre(load, total, centre):
    # Statics. Beyond the load, the girder with its slab has the far reaction's moment.
    sketch = beam()
    sketch.face(*SLAB)
    study = loaded(sketch, load).solved()
    assert upward(study, "Q") == approx([total * (1 - centre / 10), total * centre / 10])
    stations, moments = diagram(study, "Q", 4)
    beyond = stations > load.points[:, 0].max() + 0.5
    assert moments[beyond] == approx(total * centre / 10 * (10 - stations[beyond]), abs=total * 1e-3)


def test_an_area_load_with_no_shell_goes_to_the_bars():
    study = loaded(beam(), down("area", SLAB, [2e3] * 4)).solved()
    assert diagram(study, "Q", 4)[1].max() == approx(4e3 * 100 / 8, rel=2e-3)  # wL²/8
    assert assumes(study, "no shell under them")


def test_a_load_on_nothing_fails_the_audit():
    study = loaded(beam(), down("point", [(5, 0, 0)], [3e3]), down("point", [(5, 9, 0)], [1e3])).study()
    assert [line.detail for line in study.audit if not line.passed] == [
        '25.0% of "Q" is on no member and is left out'
    ]


def test_permanent_loads_are_mass():
    # Beam theory: four times the mass halves the frequency.
    load = down("line", [(0, 0, 0), (10, 0, 0)], [1.2 * CONCRETE_WEIGHT] * 2)
    bare = loaded(beam(), load).solved(modes=4)
    heavy = loaded(beam(), load, is_permanent=True, gravity=np.array([0, 0, -1.0])).solved(modes=4)
    light, slow = (next(m.frequency for m in s.modes if m.is_main_vertical) for s in (bare, heavy))
    assert slow == approx(light / 2, rel=0.01)
    assert assumes(heavy, f"{12 * CONCRETE_WEIGHT / GRAVITY / 1000:.1f} t of mass")


def test_combinations_are_factored_and_names_never_clash():
    sketch = beam()
    sketch.add(cases=LoadCase("self_weight", (), np.array([0, 0, -1.0])))
    sketch.add(cases=LoadCase("Traffic", (down("point", [(5, 0, 0)], [1e5]),)))
    sketch.add(cases=LoadCase("Wind", (), np.array([0, 0.1, 0])))
    sketch.add(combinations=Combination("Twice", (("ULS", 2.0),)))
    sketch.add(combinations=Combination("ULS", (("self_weight", 1.35), ("Traffic", 1.5))))
    sketch.add(combinations=Combination("Broken", (("Snow", 1.0),)))
    study = sketch.solved()
    names = ["self_weight", "self_weight (source)", "Traffic (source)", "Wind", "ULS", "Twice"]
    assert list(ifcbridge.results(study)["cases"]) == names
    # Statics: 1.35 wL²/8 + 1.5 PL/4.
    moment = 1.35 * 0.4 * CONCRETE_WEIGHT * 100 / 8 + 1.5 * 2.5e5
    assert diagram(study, "Twice", 4)[1].max() == approx(2 * moment)
    sags = [study.cases[name].deflection for name in names]
    assert sags[4] == approx(1.35 * sags[0] + 1.5 * sags[2])
    assert notices(study, '"Broken"') and notices(study, '"Wind"')
    assert "1.35 × self_weight (source) + 1.5 × Traffic (source)" in render_report(study)


def test_fifty_cases_are_folded_in_the_report():
    sketch = beam()
    for k in range(50):
        sketch.add(cases=LoadCase(f"<b>{k}", (down("point", [(0.1 + 0.197 * k, 0, 0)], [1e3]),)))
    study = sketch.solved()
    page = render_report(study)
    assert [upward(study, f"<b>{k}")[1] for k in range(50)] == approx(10 + 19.7 * np.arange(50))  # statics
    assert page.count('<details class="case">') == 100
    assert "<b>7" not in page
    assert len(study.audit) == len(beam().solved().audit) + 2
