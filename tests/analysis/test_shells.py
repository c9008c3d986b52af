"""Shells against plate theory and the usual benchmarks."""

import numpy as np
import pytest
from pytest import approx

from ifcbridge.analysis.weight import self_weight
from ifcbridge.units import GRAVITY
from tests.support.structures import CONCRETE, STEEL, Sketch, grid, imbalance, material, rectangle


def along_edge(nodes, force):
    """A total force, spread evenly over an edge of equal elements."""
    shares = np.r_[0.5, np.ones(len(nodes) - 2), 0.5] / (len(nodes) - 1)
    return dict(zip(nodes, np.outer(shares, force), strict=True))


def navier(side, thickness):
    """Central deflection and moment of a simply supported square Mindlin plate under its weight."""
    m, n = np.meshgrid(np.arange(1, 400, 2), np.arange(1, 400, 2))
    load = 16 * STEEL.density * thickness * GRAVITY / (np.pi**2 * m * n) * (-1.0) ** ((m + n) // 2 - 1)
    waves = (m**2 + n**2) * (np.pi / side) ** 2
    rigidity = STEEL.modulus * thickness**3 / (12 * (1 - 0.3**2))
    sag = load / (rigidity * waves**2) + load / (5 / 6 * STEEL.shear_modulus * thickness * waves)
    return sag.sum(), (load * (m**2 + 0.3 * n**2) * (np.pi / side) ** 2 / waves**2).sum()


def square_plate(pieces, thickness, distortion=0.0):
    sketch, ticks = Sketch(), np.linspace(0, 10, pieces + 1)
    points = grid(ticks, ticks)
    points[..., :2] += distortion * np.sin(np.pi * points[..., :2] / 5).prod(axis=-1, keepdims=True)
    nodes = sketch.plate(points, thickness, STEEL)
    sketch.support(nodes[[0, -1]], "x y z rx")
    sketch.support(nodes[:, [0, -1]], "x y z ry")
    return self_weight(sketch.structure())


@pytest.mark.parametrize("thickness", [0.01, 1.5])
def test_navier_plate(thickness):
    sag, moment = navier(10, thickness)
    assert square_plate(10, thickness).deflection == approx(sag, rel=0.01)
    assert square_plate(11, thickness).shell_forces[60, 3:5] == approx(moment, rel=0.015)


@pytest.mark.parametrize("distortion", [0, 0.6])
@pytest.mark.parametrize("thickness", [0.01, 1.5])
def test_plates_converge_at_second_order(thickness, distortion):
    errors = [square_plate(n, thickness, distortion).deflection - navier(10, thickness)[0] for n in (12, 24)]
    assert np.log2(errors[0] / errors[1]) == approx(2, abs=0.2)


def test_signs_of_shell_forces():
    # Statics of a one-way slab: m = qx(L - x)/2 averaged over each 1 m element, v = q(L/2 - x).
    sketch = Sketch()
    nodes = sketch.plate(grid(range(11), [0, 1]), 0.4, material(30e9, 0.0))
    sketch.support(nodes[0], "x y z")
    sketch.support(nodes[-1], "z")
    forces, q, x = self_weight(sketch.structure()).shell_forces, 1000 * GRAVITY, np.arange(10) + 0.5
    assert forces[:, 3] == approx(q * (x * (10 - x) - 0.25) / 2)
    assert forces[:, 6] == approx(q * (5 - x))


def test_in_plane_bending_is_exact_with_one_row_of_elements():
    # A couple M on a cantilever: ML²/2EI.
    sketch = Sketch()
    nodes = sketch.plate(grid([0, 5, 10], [0, 1]), 0.2)
    sketch.support(nodes[0, 0], "x y z rx ry")
    sketch.support(nodes[0, 1], "x z")
    case = sketch.loaded({nodes[-1, 0]: (1e6,), nodes[-1, 1]: (-1e6,)})
    assert case.displacements[nodes[-1, 0], 1] == approx(1e6 * 100 / (2 * CONCRETE.modulus * 0.2 / 12))


@pytest.mark.parametrize(("pieces", "tolerance"), [(4, 0.05), (16, 0.005)])
def test_cooks_membrane(pieces, tolerance):
    # The converged deflection at the middle of the loaded edge is 23.96.
    ticks = np.linspace(0, 1, pieces + 1)
    u, v, zero = np.moveaxis(grid(ticks, ticks), -1, 0)
    sketch = Sketch()
    nodes = sketch.plate(np.stack([48 * u, 44 * u + v * (44 - 28 * u), zero], axis=-1), 1, material(1, 1 / 3))
    sketch.support(nodes[0], "x y z rx ry")
    case = sketch.loaded(along_edge(nodes[-1], (0, 1, 0)))
    assert case.displacements[nodes[-1, pieces // 2], 1] == approx(23.96, rel=tolerance)


@pytest.mark.parametrize(("pieces", "tolerance"), [(8, 0.03), (16, 0.01)])
def test_scordelis_lo_roof(pieces, tolerance):
    # A quarter of it. MacNeal and Harder's value at the middle of the free edge is 0.3024.
    angles = np.radians(np.linspace(0, 40, pieces + 1))
    sketch = Sketch()
    points = grid(np.linspace(0, 25, pieces + 1), 25 * np.sin(angles), 25 * np.cos(angles))
    nodes = sketch.plate(points, 0.25, material(4.32e8, 0.0, 360 / GRAVITY))
    sketch.support(nodes[0], "y z rx")
    sketch.support(nodes[-1], "x ry rz")
    sketch.support(nodes[:, 0], "y rx rz")
    case = self_weight(sketch.structure())
    assert case.deflection == approx(0.3024, rel=tolerance)
    assert imbalance(sketch.model(), case) < 1e-11


@pytest.mark.parametrize(
    ("thickness", "direction", "expected"),
    [(0.32, 2, 5.424e-3), (0.32, 1, 1.754e-3), (0.0032, 2, 5256), (0.0032, 1, 1294)],
)
def test_twisted_beam(thickness, direction, expected):
    # MacNeal and Harder's 12 x 2 mesh of warped elements, and its usual thin variant.
    points = grid(np.linspace(0, 12, 13), [-0.55, 0, 0.55])
    angle = points[..., 0] * np.pi / 24
    points[..., 1], points[..., 2] = points[..., 1] * np.cos(angle), points[..., 1] * np.sin(angle)
    sketch = Sketch()
    nodes = sketch.plate(points, thickness, material(29e6, 0.22))
    sketch.support(nodes[0])
    case = sketch.loaded(along_edge(nodes[-1], np.eye(3)[direction]))
    assert case.displacements[nodes[-1, 1], direction] == approx(expected, rel=0.02)


def test_beam_framing_into_the_plane_of_a_wall_is_held():
    # Statics gives the wall's reaction. The joint is flexible, but far from a hinge.
    sketch, section = Sketch(), rectangle(0.3, 0.3)
    wall = sketch.plate(grid(range(5), range(5)), 0.3)
    tip = sketch.node((9, 2, 0))
    sketch.bar([wall[-1, 2], tip], section)
    sketch.support(wall[0])
    case = sketch.loaded({tip: (0, 1e3)})
    assert case.reactions[0].moment[2] == approx(-9e3)
    assert 1 < case.displacements[tip, 1] / (1e3 * 125 / (3 * CONCRETE.modulus * section.i_z)) < 1.1


def test_weight_acts_at_the_centre_of_gravity_of_a_distorted_element():
    # A trapezium with parallel sides 3 and 1, 2 apart: its centroid is 2 (3 + 2)/(3 x 4) from the longer.
    sketch = Sketch()
    sketch.support(sketch.plate(np.array([[[0, 0, 0], [0, 3, 0]], [[2, 0, 0], [2, 1, 0]]]), 0.3))
    case = self_weight(sketch.structure())
    assert case.applied_moment[1] / -case.applied[2] == approx(5 / 6)
    assert case.reactions[0].force == approx(-case.applied)
