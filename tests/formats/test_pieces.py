"""Gathering finite elements into straight runs and flat regions."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.spatial.transform import Rotation

from ifcbridge.formats.pieces import regions_of, runs_of
from tests.support.study_to_write import beams_of, grid, shells_of, small_model


def bar(points, **given):
    count = len(points) - 1
    beams = beams_of([[n, n + 1] for n in range(count)], [0] * count, **given)
    return replace(small_model(), nodes=np.array(points, float), beams=beams)


def lengths(model):
    return [len(run.beams) for run in runs_of(model)]


def test_a_run_ends_at_a_kink_a_hinge_a_twist_and_a_change_of_section():
    model = bar([[x, 0, max(x - 8, 0)] for x in range(11)])
    model.beams.releases[1, 1, 4] = True
    model.beams.z_hint[4:] = [0, 1, 0]
    model.beams.sections[6:] = 1
    assert lengths(model) == [2, 2, 2, 2, 2]


def test_equal_sections_under_different_numbers_make_one_run():
    model = bar([[x, 0, 0] for x in range(4)], sections=np.array([[0, 1], [1, 2], [2, 0]]))
    assert lengths(replace(model, sections=(model.sections[0],) * 3)) == [3]


def test_a_gentle_curve_is_not_straightened():
    x = np.linspace(0, 60, 121)
    model = bar(np.column_stack([x, x**2 / 4000, 0 * x]))  # a radius of 2 km
    runs = runs_of(model)
    for run in runs:
        chord = shapely.LineString(run.points[[0, -1], :2])
        assert shapely.distance(chord, shapely.points(run.points[:, :2])).max() < 1e-3
    assert sum(lengths(model)) == 120 > len(runs)


@pytest.mark.parametrize("seed", range(8))
def test_regions_cover_a_slab_of_two_thicknesses_with_holes_in_any_attitude(seed):
    random = np.random.default_rng(seed)
    points, quads = grid(9, 8)
    quads = quads[random.permutation(len(quads))[:62]]  # holes that touch each other and the edge
    thickness = random.choice([0.2, 0.3], len(quads), p=[0.85, 0.15])
    turned = Rotation.random(random_state=seed).apply(points)
    regions = regions_of(replace(small_model(), nodes=turned, shells=shells_of(quads, 0, thickness)))
    faces = [shapely.Polygon(points[r.loops[0]], [points[hole] for hole in r.loops[1:]]) for r in regions]
    assert all(face.is_valid and face.exterior.is_ccw for face in faces)
    # Each shell is a unit square.
    assert sum(face.area * r.thickness for face, r in zip(faces, regions, strict=True)) == approx(
        thickness.sum()
    )
    assert shapely.union_all(faces).area == approx(62)


def test_a_crowned_slab_is_two_regions():
    points, quads = grid(6, 4)
    points[:, 2] = -0.02 * np.abs(points[:, 1] - 2)
    regions = regions_of(replace(small_model(), nodes=points, shells=shells_of(quads, 0, 0.2)))
    assert [region.axes[2, 1] for region in regions] == approx([-0.02, 0.02], abs=1e-5)
