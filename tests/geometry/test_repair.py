"""Every expected volume is a sum of boxes, by hand."""

import itertools

import numpy as np
import pytest
from manifold3d import Manifold
from pytest import approx
from scipy.spatial.transform import Rotation

from ifcbridge.geometry import carve
from ifcbridge.geometry.boolean import mesh_of
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.repair import repair
from ifcbridge.geometry.soup import gathered, turned_over
from tests.support.ifc_solids import BOX_TRIANGLES, box_corners, volume_of


def box(sides=(1, 2, 3), at=(0, 0, 0)):
    return Mesh(box_corners(sides, at), BOX_TRIANGLES)


def loose(*meshes):
    """With no vertex shared, as in an STL file."""
    corners = gathered(meshes).corners
    return Mesh(corners.reshape(-1, 3), np.arange(corners.size // 3).reshape(-1, 3))


def scrambled(mesh, seed, flip=False):
    """Turned, moved to map coordinates, and with its triangles in any order."""
    random = np.random.default_rng(seed)
    triangles = random.permutation(mesh.triangles)
    if flip:
        triangles = np.where(random.random((len(triangles), 1)) < 0.5, triangles, triangles[:, ::-1])
    return Mesh(
        Rotation.random(random_state=seed).apply(mesh.vertices) + np.array([4e5, 4e6, 650]), triangles
    )


def repaired(mesh):
    result = repair(mesh.vertices, mesh.triangles)
    volume_of(result)
    return result


def volumes(mesh):
    result = repaired(mesh)
    assert not result.surfaces
    return sorted(solid.volume for solid in result.solids)


def without(mesh, unwanted):
    return Mesh(mesh.vertices, mesh.triangles[~unwanted])


@pytest.mark.parametrize("seed", range(4))
def test_loose_triangles_of_any_winding_make_one_solid(seed):
    assert volumes(scrambled(loose(box()), seed, flip=True)) == approx([6])


@pytest.mark.parametrize("noise", [1e-7, 1e-5, 2e-4])
def test_the_weld_grows_until_the_seams_close(noise):
    mesh = loose(box())
    shaken = mesh.vertices + np.random.default_rng(0).uniform(-noise, noise, mesh.vertices.shape)
    result = repaired(Mesh(shaken, mesh.triangles))
    assert volume_of(result) == approx(6, rel=1e-3)
    assert not result.holes_closed


def test_a_thin_plate_survives_beside_a_part_that_needs_a_wide_weld():
    rough = loose(box(at=(5, 0, 0)))
    rough.vertices[0] += 4e-4
    assert volumes(loose(box((1, 1, 5e-4)), rough)) == approx([5e-4, 6], rel=1e-3)


@pytest.mark.parametrize(
    "extra", [BOX_TRIANGLES[:1], BOX_TRIANGLES[:3, ::-1], BOX_TRIANGLES, BOX_TRIANGLES[:, ::-1], [[0, 0, 1]]]
)
@pytest.mark.parametrize("form", [loose, lambda mesh: mesh])
def test_repeated_and_degenerate_faces_count_once(extra, form):
    assert volumes(form(Mesh(box().vertices, np.concatenate([BOX_TRIANGLES, extra])))) == approx([6])


def test_a_second_skin_on_its_own_vertices_is_no_cavity():
    assert volumes(gathered([box(), turned_over(box())])) == approx([6])


def test_t_junctions_are_mended_without_lids():
    fine = mesh_of(Manifold.cube((1, 2, 3)).refine(3))
    top = without(fine, fine.normals[:, 2] < 0.5)
    result = repaired(scrambled(loose(without(box(), box().normals[:, 2] > 0.5), top), 1))
    assert (volume_of(result), len(result.solids), result.holes_closed) == (approx(6), 1, False)


@pytest.mark.parametrize("at", [(1, 0, 0), (1, 2, 0), (1, 2, 3)], ids=["face", "edge", "vertex"])
@pytest.mark.parametrize("turn", [lambda mesh: mesh, turned_over], ids=["alike", "mirrored"])
def test_touching_boxes_stay_apart(at, turn):
    assert volumes(loose(box(), turn(box(at=at)))) == approx([6, 6])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("turn", [lambda mesh: mesh, turned_over], ids=["outwards", "inside out"])
def test_a_shuffled_stack_of_boxes_comes_apart(seed, turn):
    places = [at for at in itertools.product(range(3), repeat=3) if at != (1, 1, 1)]
    stack = turn(loose(*(box((1, 1, 1), at) for at in places)))
    assert volumes(scrambled(stack, seed)) == approx([1] * 26)


def test_overlapping_boxes_that_share_a_face_stay_apart():
    assert volumes(loose(box((1, 2, 3)), box((1, 2, 1)))) == approx([2, 6])


def test_a_wall_shared_by_two_cells_loses_no_volume():
    second = box(at=(1, 0, 0))
    assert sum(volumes(loose(box(), without(second, second.normals[:, 0] < -0.5)))) == approx(12)


@pytest.mark.parametrize("turn", [lambda mesh: mesh, turned_over], ids=["outwards", "inside out"])
def test_a_cavity_stays_with_its_shell_and_a_core_inside_it_does_not(turn):
    nested = [box((5, 5, 5)), turned_over(box((3, 3, 3), (1, 1, 1))), box((1, 1, 1), (2, 2, 2))]
    assert volumes(turn(gathered(nested))) == approx([1, 125 - 27])


def test_a_solid_inside_another_is_its_own():
    assert volumes(gathered([box((3, 3, 3)), box((1, 1, 1), (1, 1, 1))])) == approx([1, 27])


def test_a_mirrored_solid_in_the_crook_of_another_is_no_cavity():
    angle = mesh_of(Manifold.cube((4, 4, 4)) - Manifold.cube((3, 3, 4)))
    assert volumes(gathered([angle, turned_over(box((1, 1, 1), (1, 1, 1)))])) == approx([1, 28])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("bore", [0, 0.8])
def test_missing_end_caps_are_put_back(seed, bore):
    body = Manifold.cube((1, 1, 10), True)
    tube = mesh_of(body - Manifold.cube((bore, bore, 12), True) if bore else body)
    result = repaired(scrambled(without(tube, np.abs(tube.normals[:, 2]) > 0.5), seed))
    assert [solid.volume for solid in result.solids] == approx([10 * (1 - bore**2)])
    assert result.holes_closed


@pytest.mark.parametrize("faces", [[0], [0, 2], [0, 2, 3]], ids=["flat", "folded", "trough"])
def test_a_sheet_is_not_made_into_a_solid(faces):
    sheet = Mesh(box().vertices, BOX_TRIANGLES.reshape(6, 2, 3)[faces].reshape(-1, 3))
    result = repaired(scrambled(sheet, 0))
    assert not result.solids
    assert sum(surface.areas.sum() for surface in result.surfaces) == approx(sheet.areas.sum())


def test_a_fin_is_left_as_a_surface():
    fin = Mesh(np.array([[0, 0, 0], [1, 0, 0], [0, -2.0, 0]]), np.array([[0, 1, 2]]))
    result = repaired(loose(box(), fin))
    assert (volume_of(result), result.surfaces[0].areas.sum()) == approx((6, 1))


def test_nothing_gives_nothing():
    result = repair(np.zeros((3, 3)), np.array([[0, 1, 2]]))
    assert (result.solids, result.surfaces) == ((), ())


def test_a_cut_keeps_a_cavity_and_parts_what_it_severs():
    (hollow,) = carve.less([box((3, 3, 3))], [box((1, 1, 1), (1, 1, 1))])
    halves = carve.less([box((3, 1, 1))], [box((1, 3, 3), (1, -1, -1))])
    assert [hollow.volume, *(half.volume for half in halves)] == approx([26, 1, 1])


def test_a_cutter_short_by_rounding_leaves_no_film():
    (slab,) = carve.less([box((4, 4, 0.3))], [box((1, 1, 0.3 - 2e-5), (1, 1, 1e-5))])
    assert slab.areas.sum() == approx(2 * 15 + 20 * 0.3, rel=1e-3)
