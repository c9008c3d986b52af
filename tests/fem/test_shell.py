"""Patch and rigid-body tests of the shell element."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from ifcbridge.fem.assembly import assemble
from ifcbridge.fem.shell import ShellElements
from ifcbridge.geometry.arrays import rigid_link

# MacNeal and Harder's patch: five distorted elements; the first four nodes are its boundary.
X, Y = np.array([[0, 0], [24, 0], [24, 12], [0, 12], [4, 2], [18, 3], [16, 8], [8, 8]]).T / 10
QUADS = np.array([[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [4, 5, 6, 7]])
ZERO = np.zeros(8)
TURN = Rotation.from_rotvec([0.3, -0.8, 0.5]).as_matrix()
# For unit strains or curvatures xx, yy and xy, with E = 1 and ν = 0.25.
STRESSES = np.array([4 / 3, 4 / 3, 0.4])


def shells(points, thickness):
    ones = np.ones(len(points))
    x_hint = np.outer(ones, TURN[:, 0])
    return ShellElements(
        points=points, x_hint=x_hint, thickness=thickness * ones, modulus=ones, poisson=ones / 4
    )


def patch_forces(field, thickness):
    """Imposes the field on the boundary, checks the inner nodes, and gives the section forces."""
    batch = shells((np.c_[X, Y, ZERO] @ TURN.T)[QUADS], thickness)
    exact = (np.transpose(field).reshape(-1, 3) @ TURN.T).ravel()
    stiffness = assemble(QUADS, batch.stiffness(), 8).toarray()
    inner = np.linalg.solve(stiffness[24:, 24:], -stiffness[24:, :24] @ exact[:24])
    assert inner == approx(exact[24:], abs=1e-9)
    return batch.section_forces(exact.reshape(8, 6)[QUADS])


def test_membrane_patch():
    forces = patch_forces([X + Y / 4, Y + 3 * X / 4, ZERO, ZERO, ZERO, ZERO + 1 / 4], 0.1)
    assert forces == approx(np.tile(np.r_[0.1 * STRESSES, np.zeros(5)], (5, 1)))


@pytest.mark.parametrize("thickness", [0.01, 1.5])
def test_bending_patch(thickness):
    forces = patch_forces([ZERO, ZERO, (X**2 + X * Y + Y**2) / 2, X / 2 + Y, -X - Y / 2, ZERO], thickness)
    assert forces == approx(np.tile(np.r_[0, 0, 0, thickness**3 / 12 * STRESSES, 0, 0], (5, 1)))


@pytest.mark.parametrize("seed", range(4))
def test_warped_element_has_exactly_the_six_rigid_movements(seed):
    square = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
    points = (square + np.random.default_rng(seed).uniform(-0.2, 0.2, (4, 3)) * (seed > 0)) @ TURN.T
    stiffness = shells(points[None], 0.1).stiffness()[0]
    assert np.abs(stiffness @ rigid_link(points).reshape(24, 6)).max() < 1e-15
    assert np.linalg.eigvalsh(stiffness)[6] > 1e-6
    renumbered = shells(np.roll(points, 1, axis=0)[None], 0.1).stiffness()[0]
    assert renumbered == approx(np.roll(stiffness, 6, axis=(0, 1)), abs=1e-14)
