"""Finding decks. Every expected size is one that the bridge was drawn with."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import shapely
from pytest import approx

from ifcbridge.actions import placing
from ifcbridge.errors import InputError
from ifcbridge.idealise.deck.find import find_decks
from ifcbridge.pipeline.stages import derive
from ifcbridge.project.settings import Project
from tests.support import bridges, decks, frames
from tests.support.scenes import derived, scene_of, scene_of_study
from tests.support.solids import along_z, bearing, box, part, turned


@cache
def scene(build, *arguments):
    return scene_of(build(*arguments))


def only(found):
    (deck,) = found.decks
    return deck


def said(study, **settings):
    project = Project.model_validate(settings)
    return find_decks(study.bridge, study.identities, study.dispositions, study.model, project)


def from_frame(sketch):
    return scene_of_study(derive(*sketch.inputs())[0])


def area(deck):
    return placing.area_shares(deck).sum()


def elements(found, members):
    return {int(found.model.members[member].element) for member in members}


def slab(**given):
    return part(box(0, 20, -6, 6, 0, 0.8), **given)


# The bridge, its length and width, the level of its top, its depth at midspan, and its support lines.
DRAWN = [
    (bridges.deck_over_gaps, 20, 10, 1.53, 1.53, [0.3, 19.7]),
    (bridges.skew_slab, 12, 8, 0.6, 0.6, [0.4, 11.6]),
    (bridges.culvert, 6.4, 14, 4, 0.4, [0.2, 6.2]),
    (bridges.haunched_box, 120, 11, 0, 2, [0.5, 32.5, 87.5, 119.5]),
    (bridges.curved_box, 10 * np.pi, 3, 0.75, 1.5, [0, 10 * np.pi]),
    (bridges.deck_arch, 44, 6, 10.5, 0.5, [0.7, 43.3]),
    (bridges.hammerhead_viaduct, 40, 10, 1.45, 1.45, [0.3, 20, 39.7]),
    (bridges.cable_stayed, 60, 5.2, 0.7, 0.7, [0.3, 30, 59.7]),
    (bridges.trough, 24, 6, 0.45, 0.45, [0, 24]),
    (decks.staggered_planks, 14, 8.52, 0.6, 0.6, [0, 14]),
    (decks.bare_girders, 30, 7.5, 1.5, 1.5, [0, 30]),
    (decks.two_spans_on_a_pier, 30, 8, 0.8, 0.8, [0.3, 15, 29.7]),
    (decks.through_truss, 39.8, 6, 0.2, 0.4, [0.1, 39.7]),
    (decks.covered_truss, 40, 5.6, 0.45, 0.65, [0.2, 39.8]),
    (decks.box_of_plates, 50, 12, 3.3, 3.3, [0.4, 49.6]),
]
BUILDS = [row[0] for row in DRAWN]


@pytest.mark.parametrize(("build", "length", "width", "top", "depth", "supports"), DRAWN)
def test_the_deck_is_as_drawn(build, length, width, top, depth, supports):
    deck = only(scene(build))
    middle = len(deck.depths) // 2
    assert deck.length == approx(length, abs=0.03)
    assert deck.edges[middle] == approx([-width / 2, width / 2], abs=0.02)
    assert area(deck) == approx(length * width, rel=0.004)
    assert deck.load_points.points[:, 2] == approx(top, abs=0.02)
    assert deck.line.points[:, 2] == approx(top, abs=0.02)
    assert deck.depths[middle] == approx(depth, abs=0.02)
    assert deck.support_lines == approx(supports, abs=0.1)


@pytest.mark.parametrize("build", [*BUILDS, bridges.barrel_vault, bridges.truss])
def test_facets_tile_the_deck_and_use_every_load_point(build):
    deck = only(scene(build))
    shapes = shapely.polygons(deck.load_points.points[deck.facets][..., :2])
    assert shapely.is_ccw(shapely.get_exterior_ring(shapes)).all()
    assert shapely.area(shapes) == approx(shapely.area(shapely.convex_hull(shapes)), abs=1e-9)
    whole = shapely.union_all(shapes)
    assert whole.area == approx(shapely.area(shapes).sum(), rel=1e-6)
    closed = whole.buffer(placing.ON_THE_EDGE / 2)
    assert closed.geom_type == "Polygon" and not closed.interiors
    assert len(np.unique(deck.facets)) == len(deck.load_points.points)


@pytest.mark.parametrize("build", BUILDS)
def test_a_load_reaches_the_model_with_its_force_and_moment(build):
    found = scene(build)
    deck, model, random = only(found), found.model, np.random.default_rng(1)
    points = placing.beside(deck.line, random.uniform(0.3, 0.7, 30) * deck.length, random.uniform(-1, 1, 30))
    forces = random.uniform(-1, 1, (30, 3))
    shares = placing.point_shares(deck, points)
    loading = placing.on_deck(model, deck, shares.T @ forces)
    within = loading.in_beams
    ends = (model.nodes[model.beams.nodes] + model.beams.offsets)[within.beams]
    places = np.r_[model.nodes, ends[:, 0] + within.at[:, None] * (ends[:, 1] - ends[:, 0])]
    loads = np.r_[loading.on_nodes + loading.at_nodes, within.forces]
    # Statics.
    acting = np.c_[points, shares @ deck.load_points.points[:, 2]]
    assert loads[:, :3].sum(axis=0) == approx(forces.sum(axis=0), abs=1e-9)
    moment = (np.cross(places, loads[:, :3]) + loads[:, 3:]).sum(axis=0)
    assert moment == approx(np.cross(acting, forces).sum(axis=0), abs=1e-6)


@pytest.mark.parametrize(
    ("build", "degrees"),
    [
        (bridges.skew_slab, 37),
        (bridges.culvert, 112),
        (bridges.curved_box, 200),
        (decks.staggered_planks, 290),
    ],
)
def test_turning_the_bridge_changes_nothing(build, degrees):
    plain, found = only(scene(build)), scene_of(turned(build(), degrees, (300, -200, 40)))
    deck = only(found)
    assert (deck.length, area(deck)) == approx((plain.length, area(plain)), rel=1e-3)
    assert np.diff(deck.edges).mean() == approx(np.diff(plain.edges).mean(), abs=0.01)
    assert np.diff(deck.support_lines) == approx(np.diff(plain.support_lines), abs=0.05)
    assert (deck.line.points[-1] - deck.line.points[0]) @ found.model.along > 0


@pytest.mark.parametrize(("length", "width", "skew"), [(7, 24, 0), (8, 20, 1), (20, 10, 1.7)])
def test_the_line_runs_straight_from_row_to_row_between_the_sides(length, width, skew):
    deck = only(scene(decks.slab_on_rows, length, width, skew))
    assert deck.line.points[:, 1] == approx(width / 2, abs=1e-4)
    assert np.abs(np.diff(deck.line.points[:, :2], 2, axis=0)).max() < 1e-9
    assert deck.length == approx(length, abs=1e-3)
    assert deck.support_lines == approx([0.5, length - 0.5], abs=0.01)


@pytest.mark.parametrize(("degrees", "lines"), [(30, 2), (200, 7)])
def test_the_line_of_a_curved_slab_has_its_radius(degrees, lines):
    deck = only(scene(decks.curved_slab, degrees, lines))
    assert np.linalg.norm(deck.line.points[:, :2], axis=1) == approx(30, abs=0.01)
    assert area(deck) == approx(np.radians(degrees) * 30 * 8, rel=1e-3)
    assert deck.support_lines == approx(30 * np.radians(np.linspace(1, degrees - 1, lines)), abs=0.05)


def test_a_flared_deck_has_its_line_midway():
    pads = [bearing(x, y, 0) for x in (0.3, 29.7) for y in (-3, 3)]
    deck = only(scene_of([part(along_z([(0, -4), (30, -7), (30, 7), (0, 4)], 0, 1)), *pads]))
    assert deck.line.points[:, 1] == approx(0, abs=1e-4)
    assert deck.edges[:, 1] == approx(4 + deck.line.stations / 10, abs=1e-3)


def test_a_deck_flared_on_one_side_has_its_line_midway():
    pads = [bearing(x, y, 0) for x in (0.3, 29.7) for y in (-3, 3)]
    deck = only(scene_of([part(along_z([(0, -4), (30, -4), (30, 10), (0, 4)], 0, 1)), *pads]))
    x, y, _ = deck.line.points.T
    # The bisector of the two sides is as far from one as from the other.
    assert y + 4 == approx((4 + x / 5 - y) / np.hypot(1, 1 / 5), abs=0.005)


def test_a_stated_line_must_run_one_way_between_the_sides():
    _, _, (notice,) = said(derived([slab()]), deck={"centre_line_m": [[0, -6], [20, 6]]})
    assert "doubtful" in notice.text
    with pytest.raises(ValueError, match="turns back"):
        Project.model_validate({"deck": {"centre_line_m": [[0, 0], [15, 0], [5, 0]]}})


def test_a_lay_by_does_not_bend_the_road():
    deck = only(scene(decks.slab_with_lay_by))
    assert deck.line.points[:, 1] == approx(0, abs=1e-3)
    assert (deck.edges[:, 0].min(), deck.edges[:, 1].max()) == approx((-4, 7), abs=1e-3)


def test_a_bar_is_loaded_on_both_sides_of_where_its_forces_are_reported():
    deck = only(scene(bridges.haunched_box))
    points = deck.load_points
    assert np.unique(points.at) == approx([1e-6, 0.5 - 1e-6, 0.5 + 1e-6, 1 - 1e-6], abs=1e-12)
    assert np.unique(points.points[:, 1].round(3)) == approx(np.linspace(-5.5, 5.5, 9))
    halves = points.at[deck.facets] > 0.5
    assert (halves == halves[:, :1]).all()


def test_girders_without_a_slab_share_a_load_by_the_lever_rule():
    study = derived(decks.bare_girders(1.2))
    (deck,), assumptions, _ = said(study)
    shares = placing.point_shares(deck, np.array([[17.3, 3.0]])).toarray()[0]
    by_girder = np.bincount(study.model.beams.member[deck.load_points.beams], shares)
    assert sorted(by_girder) == approx([0, 0, 0.2, 0.8])  # 0.5 m from one, 2 m from the next
    assert area(deck) == approx(30 * 7.5, rel=1e-3)
    assert any("lever rule" in assumption.text for assumption in assumptions)


def test_a_vault_takes_traffic_on_its_plan():
    deck = only(scene(bridges.barrel_vault))
    assert np.diff(deck.edges) == approx(18, abs=0.01)
    assert deck.length == approx(10, abs=0.4)  # its springings are 0.4 m thick


@pytest.mark.parametrize(
    ("build", "superstructure"),
    [
        (bridges.hammerhead_viaduct, range(5)),
        (bridges.haunched_box, [0]),
        (bridges.deck_arch, range(7)),
        (bridges.cable_stayed, [0, *range(3, 11)]),
        (decks.two_spans_on_a_pier, [0, 1]),
    ],
)
def test_members_are_the_superstructure(build, superstructure):
    assert elements(scene(build), only(scene(build)).members) == set(superstructure)


def test_the_top_of_a_back_wall_is_not_superstructure():
    walls = [
        box(-0.5, 0.6, -5, 5, -5, -0.05),
        box(-0.5, -0.1, -5, 5, -0.05, 1.2),
        box(-1.6, -0.1, -5, 5, 1.2, 1.45),
    ]
    ends = [part(each) for wall in walls for each in (wall, wall.mirror([1, 0, 0]).translate([20, 0, 0]))]
    pads = [bearing(x, y, 0) for x in (0.3, 19.7) for y in bridges.GIRDERS]
    found = scene_of([*bridges.tee_deck(), *ends, *pads])
    assert only(found).length == approx(23.2, abs=0.01)
    assert elements(found, only(found).members) == set(range(5))
    assert only(found).support_lines == approx([1.9, 21.3], abs=0.01)


def test_girders_in_short_pieces_are_not_piers():
    sketch = frames.Sketch()
    sketch.face((0, -3, 0), (12, -3, 0), (12, 3, 0), (0, 3, 0))
    for y in (-2, 2):
        for x in range(12):
            sketch.line((x, y, 0), (x + 1, y, 0), profile=frames.rectangle(0.3, 1.5, -0.85))
        for x in (0, 12):
            sketch.hold((x, y, 0), holds="x y z")
    found = from_frame(sketch)
    assert len(only(found).members) == len(found.model.members)
    assert only(found).support_lines == approx([0, 12])


def test_girders_drawn_in_the_plane_of_a_slab_are_not_kerbs():
    sketch = frames.Sketch()
    sketch.face((0, -4, 0), (12, -4, 0), (12, 4, 0), (0, 4, 0))
    for y in (-3, -1, 1, 3):
        sketch.line((0, y, 0), (12, y, 0))
    for x in (0, 12):
        sketch.hold((x, -4, 0), (x, 4, 0))
    deck = only(from_frame(sketch))
    assert (deck.kerbs, deck.footways) == (None, ())
    assert deck.load_points.points[:, 2] == approx(0.1)


def test_a_grillage_of_slab_strips_is_loaded_from_end_to_end():
    sketch = frames.Sketch()
    xs, ys = range(0, 17, 2), range(0, 9, 2)
    for y in ys:
        sketch.line(*((x, y, 0) for x in xs))
        for x in (0, 16):
            sketch.hold((x, y, 0), holds="x y z")
    for x in xs:
        sketch.line(*((x, y, 0) for y in ys), profile=frames.rectangle(2, 0.25))
    deck = only(from_frame(sketch))
    assert np.diff(deck.support_lines) == approx([16])
    assert deck.kerbs is None


def test_a_kinked_line_of_wide_bars_is_mitred():
    sketch = frames.Sketch()
    corners = [(0, 0, 0), (20, 0, 0), (40, 2, 0), (60, 6, 0)]
    for start, end in pairwise(corners):
        sketch.line(start, end, profile=frames.rectangle(6, 1))
    for corner in corners:
        sketch.hold(corner)
    deck = only(from_frame(sketch))
    lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
    assert area(deck) == approx(6 * lengths.sum())
    assert (deck.facets[:, 2] != deck.facets[:, 3]).all()
    assert deck.support_lines == approx([0, *lengths.cumsum()], abs=0.05)


def test_of_stacked_plates_only_the_top_one_is_loaded():
    sketch = frames.Sketch()
    sketch.face((0, -4, 0), (12, -4, 0), (12, 4, 0), (0, 4, 0), thickness=0.4)
    sketch.face((0, 1.9, 0.3), (12, 1.9, 0.3), (12, 4, 0.3), (0, 4, 0.3))
    for x in (0, 12):
        sketch.link((x, 4, 0), (x, 4, 0.3))
        sketch.hold((x, -4, 0), (x, 4, 0))
    deck = only(from_frame(sketch))
    levels = placing.point_shares(deck, np.array([[6, 1.8], [6, 2.0]])) @ deck.load_points.points[:, 2]
    assert levels == approx([0.2, 0.4])
    assert area(deck) == approx(96)


def test_twin_decks_are_two_with_the_larger_first():
    found = scene_of([part(box(0, 25, 9.3, 17, 0, 1)), part(box(0, 25, 0, 9, 0, 1))])
    assert [area(deck) for deck in found.decks] == approx([25 * 9, 25 * 7.7])
    assert [elements(found, deck.members) for deck in found.decks] == [{1}, {0}]


def test_spans_either_side_of_a_wide_pier_are_one_deck():
    deck = only(scene_of([part(box(0, 15, -4, 4, 0, 0.8)), part(box(16.5, 30, -4, 4, 0, 0.8))]))
    assert (deck.length, area(deck), len(deck.support_lines)) == approx((30, 240, 3))


def test_a_narrow_beam_is_no_deck():
    found, assumptions, (notice,) = said(derived([part(box(0, 10, 0, 0.3, 0, 0.6))]))
    assert (found, assumptions) == ((), ())
    assert "No deck" in notice.text


def test_kerbs_footways_and_surfacing_are_read_from_the_solids():
    furniture = [
        part(box(0, 20, 3.5, 6, 0.8, 1.05), name="Kerb"),
        part(box(0, 20, -4, -3.6, 0.8, 1.7), name="Barrier"),
        part(box(0, 20, -3.6, 3.5, 0.8, 0.88), name="Asphalt"),
    ]
    deck = only(scene_of([slab(), *furniture]))
    assert deck.kerbs == approx((-3.6, 3.5))
    assert np.array(deck.footways) == approx(np.array([[-6, -4], [3.5, 6]]))
    assert deck.surfaced


@pytest.mark.parametrize(
    ("build", "inner"), [(bridges.trough, 2.3), (decks.through_truss, 2.9), (bridges.cable_stayed, 2.16)]
)
def test_structure_that_rises_along_the_deck_is_its_kerb(build, inner):
    assert only(scene(build)).kerbs == approx((-inner, inner), abs=0.02)


def test_a_bare_slab_shows_nothing_of_its_use():
    deck = only(scene(bridges.skew_slab))
    assert (deck.kerbs, deck.footways, deck.kind, deck.surfaced) == (None, (), None, False)


@pytest.mark.parametrize(
    ("given", "y", "kind"),
    [
        ({"ifc_class": "IfcRail"}, 0, "rail"),
        ({"name": "Ballast"}, 0, "rail"),
        ({"ifc_class": "IfcRail"}, 20, None),
        ({"ifc_class": "IfcRail", "name": "Guard rail"}, 0, None),
    ],
)
def test_track_on_the_deck_makes_it_a_railway(given, y, kind):
    assert only(scene_of([slab(), part(box(0, 20, y, y + 1, 0.8, 0.95), **given)])).kind == kind


def test_names_say_what_a_bridge_is_for():
    study = derived([replace(slab(), parents=("Tablero",))])
    names = {
        "Pasarela sobre el ferrocarril": "foot",
        "Eisenbahnbrücke 12": "rail",
        "Bridge over the railway": None,
        "Road and pedestrian bridge": None,
    }
    for name, kind in names.items():
        assert said(replace(study, bridge=replace(study.bridge, name=name)))[0][0].kind == kind


def test_the_project_file_chooses_the_deck_and_its_line():
    study = derived(decks.covered_truss())
    _, (assumption, direction), (notice,) = said(study)
    assert "runs from [0.0, 0.0] to [40.0, 0.0]" in direction.text
    assert "40.0 m long and 5.6 m wide, with a span of 39.6 m" in assumption.text
    assert (assumption.elements, notice.elements) == (("0",), ("1",))
    (deck,), assumptions, _ = said(study, deck={"elements": "1", "centre_line_m": [[30, 1], [10, 1]]})
    assert area(deck) == approx(34 * 6.6)
    assert deck.line.points[[0, -1], :2] == approx(np.array([[37, 1], [3, 1]]))
    assert deck.edges[0] == approx([-2.3, 4.3])
    assert assumptions == ()


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"elements": "Slap"}, "no structural element.*Slab"),
        ({"elements": "Upstand"}, "no level top"),
        ({"centre_line_m": [[0, 5000], [20000, 5000]]}, "does not run on a deck"),
    ],
)
def test_a_wrong_setting_is_refused(setting, words):
    sketch = frames.Sketch()
    sketch.span(profile=frames.rectangle(4, 0.5))
    sketch.line((0, 0, 0), (0, 0, 2))
    sketch.elements = [
        replace(e, name=name) for e, name in zip(sketch.elements, ("Slab", "Upstand"), strict=True)
    ]
    with pytest.raises(InputError, match=words):
        said(derive(*sketch.inputs())[0], deck=setting)


def test_a_projects_mappings_add_to_the_words_for_decks(tmp_path):
    (tmp_path / "office.toml").write_text('[bridge_words]\nfoot = ["gangbro"]\n')
    study = derived(bridges.tee_deck(), name="Gangbro 3")
    assert said(study)[0][0].kind is None
    assert said(study, mappings=[str(tmp_path / "office.toml")])[0][0].kind == "foot"


def test_the_beams_of_a_pergola_are_superstructure_though_they_cross_its_slab():
    stations = (0.3, 4.3, 8.3, 12.3, 16.3)
    beams = [part(box(x - 0.3, x + 0.3, -8, 8, -1.2, 0)) for x in stations]
    pads = [bearing(x, y, -1.2) for x in stations for y in (-7.7, 7.7)]
    found = scene_of(
        [part(box(0, 16.6, -3, 3, 0, 0.3), name="Slab"), *beams, *pads], deck={"elements": "Slab"}
    )
    assert elements(found, only(found).members) == set(range(6))
