"""Ties, bearings, supports and mechanisms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from ifcbridge.analysis.structure import Structure
from ifcbridge.analysis.weight import self_weight
from ifcbridge.errors import AnalysisError
from ifcbridge.fem import solver
from ifcbridge.units import GRAVITY
from tests.support.structures import ALL, PIN, STEEL, Sketch, girder_deck, grid, imbalance, rectangle

BEAM = rectangle(0.4, 1.0)
W = 1000 * GRAVITY


def in_plan(degrees):
    return Rotation.from_euler("z", degrees, degrees=True).as_matrix()


@pytest.fixture(params=["band", "sparse"])
def either_solver(request, monkeypatch):
    if request.param == "sparse":
        monkeypatch.setattr(solver, "WIDEST_BAND", 0)


def test_elastic_bearings_settle_and_carry():
    # Each takes wL/2 and shortens by that over its rate.
    sketch = Sketch(in_plan(20))
    nodes = sketch.line((0, 0, 0), (10, 0, 0), 2, BEAM)
    sketch.bearing(nodes[0], (0, 0, -0.5), "x y z rx", rate=1e8)
    sketch.bearing(nodes[-1], (10, 0, -0.5), "y z", rate=1e8)
    case = self_weight(sketch.structure())
    assert case.bearing_forces == approx(np.array([[0, 0, 5 * W, 0, 0, 0]] * 2), abs=1e-6)
    assert case.displacements[0, 2] == approx(-5 * W / 1e8)


def test_inclined_roller_pushes_square_to_its_plane():
    # Statics: the vertical part is wL/2, so the level part is that times tan 30°.
    sketch = Sketch()
    nodes = sketch.line((0, 0, 0), (10, 0, 0), 2, BEAM)
    sketch.support(nodes[0], "x y z rx")
    sketch.support(nodes[-1], "y z", Rotation.from_euler("y", 30, degrees=True).as_matrix())
    assert self_weight(sketch.structure()).reactions[1].force == approx([-5 * W / 3**0.5, 0, 5 * W])


def test_loop_of_ties_is_one_rigid_joint_and_its_support_reacts():
    # Two 10 m spans joined over the middle support, which takes 1.25 wL less a little for shear.
    sketch = Sketch(in_plan(37))
    left, right = sketch.line((0, 0, 0), (10, 0, 0), 3, BEAM), sketch.line((10, 0, 0), (20, 0, 0), 3, BEAM)
    seat = sketch.node((10, 0, -0.5))
    for node, master in ((left[-1], right[0]), (right[0], seat), (seat, left[-1]), (seat, right[0])):
        sketch.tie(node, master)
    sketch.support(left[0], "x y z rx")
    sketch.support(seat, "z")
    sketch.support(right[-1], "y z")
    phi = 12 * 2.4 * BEAM.i_y / (BEAM.shear_area_z * 100)
    case = self_weight(sketch.structure())
    assert case.reactions[1].force == approx([0, 0, 20 * W * (5 + phi) / (8 + 2 * phi)], abs=1e-6)


def test_redundant_supports_under_a_block_share_its_weight():
    # As four equal springs would, by symmetry.
    sketch = Sketch()
    block = sketch.block((0, 0, 1), 4000)
    for point in grid([-1, 1], [-2, 2]).reshape(-1, 3):
        corner = sketch.node(point)
        sketch.tie(corner, block)
        sketch.support(corner, "x y z")
    case = self_weight(sketch.structure())
    assert np.array([r.force for r in case.reactions]) == approx(np.array([[0, 0, W]] * 4), abs=1e-6)


def test_ties_that_differ_by_a_micron_do_not_lock_a_joint():
    sketch = Sketch()
    nodes = sketch.line((0, 0, 0), (10, 0, 0), 2, BEAM)
    sketch.support(nodes[-1], "y z")
    for x in (0, 1e-6):
        seat = sketch.node((x, 0, -0.5))
        sketch.tie(seat, nodes[0])
        sketch.support(seat, "x y z rx")
    case = self_weight(sketch.structure())
    assert case.beam_forces[0, 2, 4] == approx(W * 100 / 8, rel=1e-5)  # wL²/8
    assert imbalance(sketch.model(), case) < 1e-10


@pytest.mark.usefixtures("either_solver")
def test_separate_bridges_and_a_fixed_plate_balance():
    sketch = girder_deck(turn=in_plan(25))
    alone = self_weight(sketch.structure())
    footing = sketch.plate(grid(range(40, 44), range(4)), 1.0)
    sketch.support(footing)
    column = sketch.line((41.3, 1.6, 0.5), (41.3, 1.6, 6), 3, BEAM, up=(1, 0, 0))
    sketch.tie_to_plate(column[0], footing)
    sketch.node((50, 0, 0))  # used by nothing
    case = self_weight(sketch.structure())
    assert case.deflection == approx(alone.deflection)
    assert case.reactions[-1].force[2] == approx((9 * 2.5 + 5.5) * W)
    assert imbalance(sketch.model(), case) < 1e-11


@pytest.mark.usefixtures("either_solver")
@pytest.mark.parametrize("degrees", [0, 30, 77.7])
def test_hinge_in_a_simple_span_is_refused(degrees):
    sketch = Sketch(in_plan(degrees))
    left, hinge, right = (sketch.node((x, 0, 0)) for x in (0, 5, 10))
    sketch.bar([left, hinge], BEAM, ends=("", "ry"))
    sketch.bar([hinge, right], BEAM)
    sketch.support(left, "x y z rx")
    sketch.support(right, "y z")
    sketch.support(sketch.line((0, 9, 0), (9, 9, 0), 2, BEAM)[0])  # sound, so not to be named
    with pytest.raises(AnalysisError) as refusal:
        Structure(sketch.model(), origin=np.array([100, 200, 7]))
    x, y, _ = sketch.points[hinge]
    for words in (
        '"bar0" is free to move vertically',
        f"[{100 + x:.3f}, {200 + y:.3f}, 7.000]",
        "`supports`",
    ):
        assert words in str(refusal.value)
    assert refusal.value.elements == ("guid-bar0", "guid-bar1")


@pytest.mark.usefixtures("either_solver")
@pytest.mark.parametrize(
    ("holds", "words"),
    [
        ("y z rx", "move along the bridge"),
        ("x z rx", "move across the bridge"),
        ("x y z", "turn about the bridge's"),
    ],
)
def test_missing_restraint_is_named(holds, words):
    sketch = Sketch(in_plan(63))
    nodes = sketch.line((0, 0, 0), (40, 0, 0), 20, BEAM)
    sketch.bearing(nodes[0], (0, 0, -0.5), holds)
    sketch.bearing(nodes[-1], (40, 0, -0.5), "y z")
    with pytest.raises(AnalysisError, match=words):
        Structure(replace(sketch.model(), along=in_plan(63)[:, 0]))


@pytest.mark.usefixtures("either_solver")
def test_deck_that_can_slide_is_refused():
    model = girder_deck(turn=in_plan(30), skew=0.4).model()
    bearings = tuple(replace(b, stiffness=b.stiffness * [0, 1, 1, 1, 1, 1]) for b in model.bearings)
    with pytest.raises(AnalysisError, match=r"direction \[0.87, 0.50, 0.00\]"):
        Structure(replace(model, bearings=bearings))


def test_loose_things_are_refused():
    def sound():
        sketch = Sketch(in_plan(11))
        sketch.support(sketch.line((0, 0, 0), (5, 0, 0), 1, BEAM)[0])
        return sketch

    floating, pendulum, rigid, weight = sound(), sound(), sound(), sound()
    floating.block((9, 0, 0), 100)
    pendulum.bar([1, pendulum.node((6, 1, -3))], BEAM, ends=(PIN, PIN))
    # Its ends are tied to each other, so all the stiffness that it has left is round-off.
    rigid.tie(*rigid.line((9, 0, 0), (12, 1, 2), 1, BEAM))
    weight.mass(weight.node((9, 0, 0)), 100)
    for sketch, name in ((floating, "block1"), (pendulum, "bar1"), (rigid, "bar1"), (weight, "a mass")):
        with pytest.raises(AnalysisError, match=name):
            sketch.structure()


@pytest.mark.usefixtures("either_solver")
def test_stiffness_contrasts_are_no_mechanism():
    # 100 m on rigid springs with 1 cm pieces, and a 20 m wire of 18 mm standing on it, spliced by a spring.
    sketch, ticks = Sketch(in_plan(30)), np.linspace(0, 100, 51)
    nodes = sketch.bar(
        [sketch.node((x, 0, 0)) for x in np.sort(np.r_[ticks, ticks[:-1] + 0.01])], rectangle(3, 3)
    )
    sketch.bearing(nodes[0], (0, 0, -1.5), "x y z rx")
    sketch.bearing(nodes[-1], (100, 0, -1.5), "y z")
    wire = [
        sketch.line((50, 0, z), (50, 0, z + 10), 10, rectangle(0.018, 0.018), stuff=STEEL, up=(1, 0, 0))
        for z in (1.5, 11.5)
    ]
    sketch.tie(wire[0][0], nodes[50])
    sketch.bearings.append(
        replace(sketch.bearings[0], nodes=(wire[1][0], wire[0][-1]), stiffness=np.full(6, 1e12))
    )
    case = self_weight(sketch.structure())
    assert imbalance(sketch.model(), case) < 1e-10
    assert case.bearing_forces[2, 2] == approx(10 * 0.018**2 * STEEL.density * GRAVITY, rel=1e-5)


@pytest.mark.parametrize(
    ("end", "options", "words"),
    [
        ((0, 0, 0), {}, "no length"),
        ((0, 0, 5), {}, "along its own axis"),
        ((5, 0, 0), {"ends": ("z", "z")}, "released"),
        ((5, 0, 0), {"section": replace(BEAM, torsion_constant=np.nan)}, "without area or stiffness"),
        ((5, 0, 0), {"stuff": replace(STEEL, modulus=0.0)}, "impossible modulus"),
    ],
)
def test_degenerate_beams_are_named(end, options, words):
    sketch = Sketch()
    sketch.support(sketch.line((0, 0, 0), end, 1, **{"section": BEAM, **options}), ALL)
    with pytest.raises(AnalysisError, match=f'"bar0" .*{words}'):
        sketch.structure()


def test_folded_shell_is_named():
    sketch = Sketch()
    sketch.plate(np.array([[[0, 0, 0], [2, 1, 0]], [[1, 0, 0], [0, 1, 0]]]), 0.2)
    with pytest.raises(AnalysisError, match='"plate0" has a folded'):
        sketch.structure()
