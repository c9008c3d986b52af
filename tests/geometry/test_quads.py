"""Plate meshes. Expected counts and positions follow by hand from each outline and its size."""

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import LineString, Point, Polygon, box
from shapely.affinity import rotate, scale, translate

from ifcbridge.geometry.outlines import polygons_of
from ifcbridge.geometry.quad_shape import corner_sines, quad_areas
from ifcbridge.geometry.quads import mesh_outline
from ifcbridge.geometry.triangles import edges_of


def arc(radius, start, end, count=60):
    angles = np.radians(np.linspace(start, end, count))
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def along_x(*levels):
    return [LineString([(-5, y), (40, y)]) for y in levels]


def sound_mesh(outline, size, guides=()):
    """The mesh, once it is shown to be convex, conforming and to cover the outline once."""
    points, quads = mesh_outline(outline, size, guides)
    assert corner_sines(points, quads).min() > 0
    assert len(np.unique(quads)) == len(points)
    covered = shapely.union_all(shapely.polygons(points[quads]))
    assert quad_areas(points, quads).sum() == approx(covered.area, rel=1e-6)
    assert covered.area == approx(outline.area, rel=0.01)
    edges, _, uses = edges_of(quads)
    lengths = np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1)
    assert lengths[uses == 1].sum() == approx(covered.length, rel=1e-6)  # a hanging node would add to it
    assert lengths.max() < 2.5 * size
    return points, quads


def is_mapped(quads):
    cells_at_a_point = np.bincount(quads.ravel())
    return set(cells_at_a_point) <= {1, 2, 4} and (cells_at_a_point == 1).sum() == 4


def count_on(points, line):
    return int((shapely.distance(shapely.points(points), line) < 0.01).sum())


FOUR_CORNERS = {
    "rectangle": box(0, 0, 20, 8),
    "skew": Polygon([(0, 0), (20, 0), (33, 8), (13, 8)]),
    "tapered": Polygon([(0, 0), (20, -2), (20, 10), (0, 8)]),
    "curved": Polygon(np.r_[arc(30, 0, 200), arc(22, 200, 0)]),
    "kinked": Polygon([(0, 0), (10, 0), (20, 2), (20, 8), (10, 6), (0, 6)]),
    "chamfered and notched": box(0, 0, 10, 6).buffer(0.1, join_style="bevel") - box(4, -1, 4.1, 0),
    "rounded, with a drain": box(0, 0, 10, 6).buffer(0.15) - Point(3, 3).buffer(0.08),
}
OTHERS = {
    "triangle": Polygon([(0, 0), (10, 0), (3, 7)]),
    "L": rotate(box(0, 0, 12, 10) - box(5, 4, 13, 11), 25),
    "spandrel": box(-11, 0, 11, 7) - scale(Point(0, 0).buffer(10), 1, 0.6),
    "holes": box(0, 0, 14, 9) - Point(4, 4).buffer(1.5) - box(9, 3, 11.3, 6),
    "disc": Point(0, 0).buffer(5),
    "frame": box(0, 0, 10, 6) - box(0.3, 0.3, 9.7, 5.7),
    "hole touching a side": Polygon([(0, 0), (6, 0), (6, 6), (0, 6)], [[(3, 0), (4, 2), (2, 2)]]),
    "holes touching": box(0, 0, 8, 8) - box(2, 2, 4, 4) - box(4, 4, 6, 6),
}


@pytest.mark.parametrize("name", FOUR_CORNERS)
def test_four_corners_give_a_mapped_grid(name):
    assert is_mapped(sound_mesh(FOUR_CORNERS[name], 1.0)[1])


@pytest.mark.parametrize(
    ("sides", "count"), [((20, 8), 20 * 8), ((7, 3), 8 * 4), ((20, 0.3), 20 * 2), ((0.2, 0.1), 4)]
)
def test_a_grid_has_an_even_number_each_way(sides, count):
    assert len(sound_mesh(box(0, 0, *sides), 1.0)[1]) == count


def test_rough_sides_still_give_a_grid():
    ring = shapely.get_coordinates(box(0, 0, 20, 8).segmentize(0.1))[:-1]
    quads = sound_mesh(Polygon(ring + np.random.default_rng(0).uniform(-0.003, 0.003, ring.shape)), 1.0)[1]
    assert is_mapped(quads) and len(quads) == 20 * 8


@pytest.mark.parametrize("name", ["rectangle", "skew", "tapered"])
def test_girders_get_grid_lines_with_four_elements_between(name):
    points, quads = sound_mesh(FOUR_CORNERS[name], 1.0, along_x(1.3, 3.3, 6.1))
    assert is_mapped(quads)
    assert [count_on(points, line) for line in along_x(1.3, 1.8, 2.3, 2.8, 3.3, 6.1)] == [21] * 6


def test_a_curved_girder_in_pieces_gets_one_line():
    pieces = [LineString(arc(23.7, 0, 90)), LineString(arc(23.7, 90, 200))]
    points, _ = sound_mesh(FOUR_CORNERS["curved"], 2.0, pieces)
    on_edge = (np.linalg.norm(points, axis=1) > 29.9).sum()
    assert (np.abs(np.linalg.norm(points, axis=1) - 23.7) < 0.02).sum() == on_edge


@pytest.mark.parametrize("length", [0, 0.01])
def test_a_column_gets_a_node(length):
    points, _ = sound_mesh(FOUR_CORNERS["skew"], 1.0, [LineString([(12.3, 2.7), (12.3 + length, 2.7)])])
    assert count_on(points, Point(12.3, 2.7)) == 1


def test_guides_that_would_make_slivers_or_cross_the_grid_are_skipped():
    useless = [*along_x(0.1, 7.9, 30), LineString([(0, 0), (8, 8)]), LineString()]
    assert sound_mesh(box(0, 0, 20, 8), 1.0, useless)[0] == approx(mesh_outline(box(0, 0, 20, 8), 1.0)[0])
    points, _ = sound_mesh(box(0, 0, 20, 8), 1.0, along_x(3.3, 3.4))
    assert np.diff(np.unique(points[:, 1].round(6))).min() > 1 / 6


@pytest.mark.parametrize("name", OTHERS)
def test_other_outlines_are_well_shaped(name):
    points, quads = sound_mesh(OTHERS[name], 0.8)
    assert corner_sines(points, quads).min() > np.sin(np.radians(15))


def test_square_outlines_get_only_rectangles_and_keep_their_guides():
    points, quads = sound_mesh(box(0, 0, 14, 9) - box(9, 3, 11.3, 6) - box(0, 7, 3, 9), 1.0, along_x(1.3))
    assert corner_sines(points, quads) == approx(1)
    assert count_on(points, along_x(1.3)[0]) == (np.abs(points[:, 1]) < 1e-9).sum()


@pytest.mark.parametrize("name", [*FOUR_CORNERS, "triangle", "L", "spandrel", "holes", "disc", "frame"])
def test_round_off_and_numbering_change_nothing(name):
    outline, shift = (FOUR_CORNERS | OTHERS)[name], np.array([233_000.0, 4_139_000.0])
    points, quads = mesh_outline(outline, 1.0)
    moved, same = mesh_outline(translate(outline.segmentize(0.7).reverse(), *shift), 1.0)
    assert len(same) == len(quads)
    assert shapely.multipoints(points).hausdorff_distance(shapely.multipoints(moved - shift)) < 1e-5


def random_outline(random, kind):
    spots = random.uniform(0, 10, (9, 2))
    makers = (
        lambda: shapely.make_valid(Polygon(spots)),
        lambda: shapely.union_all([box(*p, *(p + random.integers(1, 5, 2))) for p in spots.round()]),
        lambda: (
            box(0, 0, 10, 10) - shapely.union_all([Point(p).buffer(random.uniform(0.02, 2)) for p in spots])
        ),
        lambda: LineString(spots[:4]).buffer(10 ** random.uniform(-1.7, 0.3)),
        lambda: scale(shapely.multipoints(spots[:5]).convex_hull, 1, 10 ** random.uniform(-3, 0)),
    )
    return max(polygons_of(makers[kind % len(makers)]()), key=lambda piece: piece.area)


@pytest.mark.parametrize("seed", range(60))
def test_any_valid_polygon_is_meshed(seed):
    random = np.random.default_rng(seed)
    guides = [LineString(ends) for ends in random.uniform(-2, 12, (2, 2, 2))]
    sound_mesh(random_outline(random, seed), 10 ** random.uniform(-0.3, 0.8), guides)
