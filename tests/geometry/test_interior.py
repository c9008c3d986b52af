"""Depths within solids, and bent lines. Values are closed forms."""

import numpy as np
import pytest
from pytest import approx

from ifcbridge.design.concrete.bodies import interior_of
from ifcbridge.geometry.bends import Bent
from ifcbridge.geometry.boolean import mesh_of
from ifcbridge.geometry.interior import Interior
from tests.support.solids import box


def test_depths_in_a_box_are_those_to_its_nearest_face_edge_or_corner():
    points = np.random.default_rng(3).uniform(-0.5, 1.5, (5000, 3)) * [4, 1, 2]
    beyond = np.maximum(-points, points - [4, 1, 2])
    exact = -np.where((beyond < 0).all(axis=1), beyond.max(axis=1), np.linalg.norm(beyond.clip(0), axis=1))
    assert Interior(mesh_of(box(0, 4, 0, 1, 0, 2))).depths(points, 0.3) == approx(exact.clip(-0.3, 0.3))


@pytest.mark.parametrize("gap", [0, 0.008])
def test_a_bar_runs_on_through_a_joint_to_the_cover_of_the_far_face(gap):
    column, beam = mesh_of(box(0, 0.5, 0, 0.5, 0, 3)), mesh_of(box(-2, 2, 0, 0.5, 3 + gap, 4))
    reach = interior_of(column, [beam]).reaches(np.array([[0.1, 0.1, 2.0]]), np.array([0, 0, 1.0]), 0.05, 3)
    assert reach == approx([1.95], abs=0.002)


def test_a_bent_line_is_as_long_as_its_legs_and_arcs():
    hairpin = Bent.through(np.array([[0, 0, 0], [1.1, 0, 0], [1.1, 0.2, 0], [0, 0.2, 0.0]]), 0.1)
    assert hairpin.length == approx(2 + np.pi * 0.1)
    assert np.linalg.norm(np.diff(hairpin.polyline(1e-5), axis=0), axis=1).sum() == approx(
        hairpin.length, rel=1e-4
    )
