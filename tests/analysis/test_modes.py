"""Frequencies and mass ratios against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from ifcbridge.analysis.modes import find_modes
from ifcbridge.analysis.structure import Structure
from tests.support.structures import ALL, CONCRETE, PIN, STEEL, Sketch, girder_deck, grid, rectangle

E, G, RHO = CONCRETE.modulus, CONCRETE.shear_modulus, CONCRETE.density
BEAM = rectangle(0.4, 1.0)


def simple_span(length, pieces, sketch=None, y=0):
    sketch = sketch or Sketch()
    nodes = sketch.line((0, y, 0), (length, y, 0), pieces, BEAM)
    sketch.support(nodes[0], "x y z rx")
    sketch.support(nodes[-1], "y z rx")
    return sketch


def timoshenko(length):
    """The lower root of the frequency equation of a simple span with shear and rotary inertia."""
    k, shear = np.pi / length, G * BEAM.shear_area_z
    stiffness = np.array([[shear * k**2, shear * k], [shear * k, shear + E * BEAM.i_y * k**2]])
    return np.sqrt(np.linalg.eigvals(stiffness / (RHO * np.array([BEAM.area, BEAM.i_y]))).min()) / (2 * np.pi)


def vertical(modes):
    return [mode for mode in modes if mode.mass_ratio[2] >= 0.05]


@pytest.mark.parametrize("length", [5, 40])
def test_simple_span(length):
    first = vertical(find_modes(simple_span(length, 40).structure()))[0]
    assert first.frequency == approx(timoshenko(length), rel=1e-4)
    assert first.mass_ratio == approx([0, 0, 8 / np.pi**2], abs=0.02)


def test_torsion_and_stretching():
    # √(GJ/ρIp)/2L between held ends, and √(E/ρ)/4L with one end free.
    modes = find_modes(simple_span(5, 40).structure(), 12)
    twisting = next(mode for mode in modes if np.abs(mode.shape[:, 3]).max() > 1e-6)
    stretching = max(modes, key=lambda mode: mode.mass_ratio[0])
    polar = RHO * (BEAM.i_y + BEAM.i_z)
    assert twisting.frequency == approx(np.sqrt(G * BEAM.torsion_constant / polar) / 10, rel=5e-4)
    assert stretching.frequency == approx(np.sqrt(E / RHO) / 20, rel=5e-4)


def test_simply_supported_plate():
    # Kirchhoff: π (m² + n²) √(D/ρt) / 2a².
    sketch, ticks = Sketch(), np.linspace(0, 10, 21)
    nodes = sketch.plate(grid(ticks, ticks), 0.05)
    sketch.support(nodes[[0, -1]], "x y z rx")
    sketch.support(nodes[:, [0, -1]], "x y z ry")
    expected = np.pi * np.array([2, 5, 5, 8]) * np.sqrt(E * 0.05**2 / (12 * 0.96 * RHO)) / 200
    assert [mode.frequency for mode in find_modes(sketch.structure(), 4)] == approx(expected, rel=0.01)


def test_block_on_springs_has_only_six_modes():
    # √(k/m)/2π with the superimposed mass, and √(k/I)/2π. The fixed block is not free to move.
    sketch = Sketch()
    block = sketch.block((0, 0, 0), 300, inertia=100)
    sketch.mass(block, 100, superimposed=True)
    sketch.bearing(block, (0, 0, 0), ALL, rate=40_000)
    sketch.support(sketch.block((5, 0, 0), 9000))
    modes = find_modes(Structure(replace(sketch.model(), along=np.array([0.6, 0.8, 0]))))
    assert [2 * np.pi * mode.frequency for mode in modes] == approx([10] * 3 + [20] * 3)
    assert np.array([mode.mass_ratio for mode in modes[:3]]) == approx(np.eye(3)[[2, 0, 1]], abs=1e-8)
    assert modes[1].bridge_mass_ratio == approx([0.36, 0.64, 0])
    assert modes[0].shape[block, 2] == approx(400**-0.5)


def test_nothing_free_has_no_modes():
    sketch = Sketch()
    sketch.support(sketch.plate(grid(range(3), range(3)), 0.3))
    assert find_modes(sketch.structure()) == ()


def test_ratios_of_all_modes_add_up_to_one():
    modes = find_modes(girder_deck(girders=(0,), mesh=(5, 2), pieces=4).structure(), 500)
    assert sum(mode.mass_ratio for mode in modes) == approx(1, abs=1e-4)


def test_rods_add_no_modes_of_their_own():
    # As a beam, this 20 m hanger would swing at 0.1 Hz. As a rod it stiffens the span.
    sketch = simple_span(20, 10)
    bare = find_modes(sketch.structure(), 1)[0].frequency
    top = sketch.node((10, 0, 20))
    sketch.bar([5, top], rectangle(0.018, 0.018), STEEL, up=(1, 0, 0), ends=(PIN, PIN + " rx"))
    sketch.support(top, "x y z")
    assert find_modes(sketch.structure(), 1)[0].frequency == approx(bare, rel=0.002)


def test_identical_bridges_put_their_mass_in_one_mode():
    sketch = Sketch()
    for y in range(9):
        simple_span(20, 10, sketch, y)
    modes, alone = find_modes(sketch.structure(), 18), find_modes(simple_span(20, 10).structure(), 2)
    assert [mode.frequency for mode in modes] == approx(np.repeat([mode.frequency for mode in alone], 9))
    assert [mode.mass_ratio[2] for mode in vertical(modes)] == approx([alone[1].mass_ratio[2]])


@pytest.mark.parametrize(("posts", "most"), [(8, 30), (40, 61)])
def test_main_vertical_mode_is_found_behind_local_ones(posts, most):
    sketch = simple_span(12, 10)
    for y in range(posts):
        post = sketch.line((0, y + 1, 0), (0, y + 1, 2), 2, rectangle(0.02, 0.02), stuff=STEEL, up=(1, 0, 0))
        sketch.support(post[0])
    modes = find_modes(sketch.structure())
    assert 12 < len(modes) <= most
    assert vertical(modes)[0].frequency == approx(timoshenko(12), rel=1e-3)


def test_modes_are_repeatable():
    first, second = (find_modes(girder_deck(mesh=(10, 4), pieces=10).structure(), n) for n in (5, 9))
    assert np.array([m.shape for m in first]) == approx(np.array([m.shape for m in second[:5]]), abs=1e-7)
