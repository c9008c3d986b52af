"""Bars that another program modelled. Expected values are by hand, from the sizes that are built."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

from ifcbridge import pipeline
from ifcbridge.cli.commands import app
from ifcbridge.errors import InputError
from ifcbridge.formats.ifc.read import read_ifc
from ifcbridge.geometry.arcs import TURN, Chords
from ifcbridge.geometry.bends import Bent
from ifcbridge.geometry.sweep import tube
from ifcbridge.project.settings import Project
from tests.support.ifc_bars import BarDraft, notices, placed_corners, scheduled

THREE_METRES = [(0, 0, 0), (3000, 0, 0)]
ELBOW = [(0, 0, 0), (2000, 0, 0), (2000, 1000, 0)]
# The elbow, bent to a radius of 40 mm: its tangent points, and the middle of its arc.
BEFORE, MIDDLE, AFTER = (1960, 0, 0), (1960 + 40 * 0.5**0.5, 40 - 40 * 0.5**0.5, 0), (2000, 40, 0)
BENT_LENGTH = 3 - 0.08 + 0.02 * math.pi


@pytest.fixture
def draft():
    return BarDraft()


def only_set(draft, folder):
    (found,) = draft.scheduled(folder).reinforcement.sets
    return found


def indexed(draft):
    points = draft.CartesianPointList3D(np.array([ELBOW[0], BEFORE, MIDDLE, AFTER, ELBOW[2]]).tolist())
    segments = [draft.LineIndex((1, 2)), draft.ArcIndex((2, 3, 4)), draft.LineIndex((4, 5))]
    return draft.disk(draft.IndexedPolyCurve(points, segments))


def composite(draft, *limits):
    circle = draft.Circle(draft.axes((1960, 40, 0), x=(0, -1, 0)), 40.0)
    ends = [[draft.ParameterValue(angle)] for angle in (0.0, math.pi / 2)]
    parts = [
        draft.line(ELBOW[0], BEFORE),
        draft.TrimmedCurve(circle, *ends, True),
        draft.line(ELBOW[2], AFTER),
    ]
    segments = [draft.CompositeCurveSegment("CONTINUOUS", n < 2, part) for n, part in enumerate(parts)]
    return draft.disk(draft.CompositeCurve(segments, False), 16, *limits)


def filleted(draft):
    return draft.SweptDiskSolidPolygonal(draft.line(*ELBOW), 8.0, FilletRadius=40.0)


def faceted(draft):
    return draft.disk(Bent.through(np.array(ELBOW), 40).polyline(0.3), 16, 0, 1)


def triangles(draft):
    mesh = tube(Bent.through(np.array(ELBOW), 40).polyline(0.3), [Chords(TURN / 12).circle(1) * 8])
    return draft.mesh(mesh.vertices, mesh.triangles)


def in_pieces(draft):
    """Out of order, and with one leg backwards."""
    circle, pivot = (
        draft.profile("Circle", 8),
        draft.Axis1Placement(draft.point(40, 0, 0), draft.way(0, 1, 0)),
    )
    bend = draft.RevolvedAreaSolid(circle, draft.axes(BEFORE, z=(1, 0, 0), x=(0, 1, 0)), pivot, math.pi / 2)
    first, last = draft.extrusion(circle, 1960, z=(1, 0, 0), x=(0, 1, 0)), draft.disk([ELBOW[2], AFTER])
    source = draft.RepresentationMap(draft.axes(), draft.representation(bend, last, first))
    return draft.MappedItem(source, draft.CartesianTransformationOperator3D(LocalOrigin=draft.point(0, 0, 0)))


@pytest.mark.parametrize("build", [indexed, composite, filleted, faceted, triangles, in_pieces])
def test_a_bend_is_one_corner_with_its_radius_however_it_is_drawn(tmp_path, draft, build):
    draft.bar(build(draft))
    bars = only_set(draft, tmp_path)
    assert placed_corners([bars]) == approx(np.array(ELBOW) / 1000, abs=1e-5)
    assert (bars.diameter, bars.line.length) == approx((0.016, BENT_LENGTH), abs=1e-5)
    assert bars.line.radii == approx([0.04], abs=1e-5)


def test_a_whole_circle_is_a_ring_and_a_link(tmp_path, draft):
    draft.bar(draft.disk(draft.Circle(draft.axes(), 300.0), 10))
    ring = only_set(draft, tmp_path)
    assert (ring.line.length, ring.is_link) == (approx(0.6 * math.pi), True)


def test_an_extruded_circle_may_be_stretched_by_its_map(tmp_path, draft):
    draft.bar(draft.mapped(draft.extrusion(draft.profile("Circle", 10), 1), Scale3=2500.0))
    bars = only_set(draft, tmp_path)
    assert (bars.diameter, bars.line.length) == approx((0.02, 2.5))


def test_a_mirrored_copy_lies_where_the_file_puts_it(tmp_path, draft):
    corners = np.array([*ELBOW, (2000, 1000, 500)])
    disk = draft.disk(corners)
    draft.bar(disk, draft.mapped(disk, Axis2=draft.way(0, -1, 0)))
    plain, mirrored = draft.scheduled(tmp_path).reinforcement.bars
    assert mirrored.copies.of(mirrored.line.corners)[0] == approx(corners * [1, -1, 1] / 1000)
    assert np.linalg.det(np.r_[plain.copies.axes, mirrored.copies.axes]) == approx(1)


def test_an_end_parameter_of_one_is_not_a_length(tmp_path, draft):
    # User report: github.com/xBimTeam/XbimGeometry/issues/25.
    draft.bar(draft.disk([(0, 0, 0), (3500, 0, 0)], 12, 0, 1), BarLength=3500.0)
    study = draft.scheduled(tmp_path)
    assert ([mark.length for mark in study.schedule.marks], notices(study)) == ([approx(3.5)], "")


@pytest.mark.parametrize(
    ("limits", "stated", "length", "said"),
    [
        ((0, 1), 3000.0, 3, ""),
        ((0, 1), 2000.0, 2, "BarLength decided"),  # the first leg, as the schema has it
        ((0, 1), None, 3, "no BarLength says"),
        ((0, 1), 2500.0, 3, "2500 mm stated, 3000 mm measured"),
        ((0, 3500), None, 3, ""),
        ((0.5, 2), None, 2, ""),
        ((0, 2400), 2400.0, 2.4, "BarLength decided"),
    ],
)
def test_parameters_are_weighed_against_the_stated_length(tmp_path, draft, limits, stated, length, said):
    draft.bar(draft.disk(ELBOW, 12, *limits), BarLength=stated)
    study = draft.scheduled(tmp_path)
    assert study.reinforcement.bars[0].line.length == approx(length)
    assert said in notices(study) if said else not notices(study)


def test_a_composite_curve_counts_one_for_a_line_and_the_angle_for_an_arc(tmp_path, draft):
    draft.bar(composite(draft, 0, 1.5 + math.pi / 2), BarLength=2500.0)
    assert only_set(draft, tmp_path).line.length == approx(BENT_LENGTH - 0.48, abs=1e-4)


@pytest.mark.parametrize("as_one", [True, False])
def test_ten_bars_are_one_mark_as_one_object_or_as_ten(tmp_path, draft, as_one):
    # User report: github.com/Autodesk/revit-ifc/issues/76. 30 m of 16 mm weigh 47.35 kg.
    items = draft.row(draft.disk(THREE_METRES), [(0, 150 * n, 0) for n in range(10)])
    for own in [items] if as_one else [[item] for item in items]:
        draft.bar(*own)
    out = tmp_path / "out"
    assert CliRunner().invoke(app, ["schedule", str(draft.saved(tmp_path)), "--out", str(out)]).exit_code == 0
    (mark,) = json.loads((out / "results.json").read_text())["bars"]
    assert (mark["count"], mark["length_m"], mark["mass_kg"]) == approx((10, 3, 47.35), abs=0.005)
    assert {path.name for path in out.iterdir()} == {"results.json", "bar-schedule.xlsx", "bars.abs"}


def test_wires_of_a_mesh_take_their_nominal_sizes_even_if_drawn_twice_as_thick(tmp_path, draft):
    along = draft.row(draft.disk(THREE_METRES, 24), [(0, 200 * n, 0) for n in range(5)])
    across = draft.row(draft.disk([(0, 0, 9), (0, 800, 9)], 12), [(300 * n, 0, 0) for n in range(11)])
    sizes = {"LongitudinalBarNominalDiameter": 12.0, "TransverseBarNominalDiameter": 6.0}
    draft.bar(*along, *across, ifc_class="ReinforcingMesh", **sizes)
    study = draft.scheduled(tmp_path)
    assert [each.label for each in study.reinforcement.bars] == ["5 Ø12", "11 Ø6"]
    assert "Ø12 drawn as Ø24" in notices(study)


def test_the_type_and_the_properties_give_size_mark_and_role(tmp_path, draft):
    bar = draft.bar(draft.disk(ELBOW, 13), Tag="482113")
    kind = draft.rooted("ReinforcingBarType", NominalDiameter=12.0, PredefinedType="LIGATURE")
    draft.rooted("RelDefinesByType", RelatedObjects=[bar], RelatingType=kind)
    draft.describe(bar, **{"Position number": draft.Integer(17)})
    bars = only_set(draft, tmp_path)
    assert (bars.diameter, bars.mark, bars.is_link, bars.purpose) == (0.012, "17", True, "Links")


@pytest.mark.parametrize(
    ("grade", "strength"),
    [("B500B", 500), ("HRB400", 400), ("ASTM A615 Grade 60", 413.7), ("A615M - 420", 420), ("Steel", None)],
)
def test_the_strength_is_in_the_grade_or_is_assumed(tmp_path, draft, grade, strength):
    draft.made_of(draft.bar(draft.disk(THREE_METRES)), grade)
    study = draft.scheduled(tmp_path)
    steel = study.reinforcement.bars[0].steel
    assert (steel.name, steel.strength) == (grade, approx((strength or 500) * 1e6))
    assert any(each.setting == "reinforcement.strength_MPa" for each in study.assumptions) == (not strength)


def test_a_tendon_is_strands_with_their_area_and_stress(tmp_path, draft):
    strands = draft.row(draft.disk(THREE_METRES, 15.2), [(0, 50 * n, 0) for n in range(4)])
    # The area and the force are those of all four, and the area is in mm² though the file does not say so.
    draft.made_of(
        draft.bar(*strands, ifc_class="Tendon", CrossSectionArea=560.0, TensionForce=784e3), "Y1860S7"
    )
    found = only_set(draft, tmp_path)
    assert (len(found.copies), found.area, found.strength) == approx((4, 140e-6, 1860e6))
    assert found.jacking_stress == approx(1400e6)


def test_a_tendon_that_is_a_stay_keeps_its_solid(tmp_path, draft):
    draft.bar(draft.disk([(0, 0, 0), (9000, 0, 9000)], 80), ifc_class="Tendon", Name="Stay cable 1")
    bridge = pipeline.read(draft.saved(tmp_path), Project())
    assert (len(bridge.elements[0].solids), bridge.reinforcement.sets) == (1, ())


def test_bars_are_weighed_without_being_meshed(tmp_path, draft):
    bar = draft.bar(*draft.row(draft.disk(THREE_METRES), [(0, 150 * n, 0) for n in range(10)]))
    study = pipeline.take_off(read_ifc(draft.saved(tmp_path)), Project())
    assert study.bridge.elements[0].solids == ()
    assert study.quantities[bar.GlobalId].mass == approx(47.35, abs=0.005)


@pytest.mark.parametrize("nominal", [None, 16.0])
def test_millimetres_declared_as_metres_are_found_out_from_the_bars_alone(tmp_path, draft, nominal):
    draft.bar(draft.disk([(0, 0, 0), (6000, 0, 0)]), NominalDiameter=nominal)
    draft.units.Units[0].Prefix = None
    assert only_set(draft, tmp_path).line.length == approx(6)


def test_bars_without_a_centre_line_are_reported(tmp_path, draft):
    draft.bar(draft.disk(THREE_METRES))
    listed = draft.rooted("ReinforcingBar", Name="Listed", NominalDiameter=16.0, BarLength=3000.0)
    draft.describe(listed, Count=draft.CountMeasure(10))
    draft.bar(draft.box(2000, 2000, 20), ifc_class="ReinforcingMesh", Name="Sheet")
    draft.bar(draft.disk([(0, 0, 0), (0, 0, 0)]), Name="Dot")
    study = draft.scheduled(tmp_path)
    assert study.schedule.count == 1
    for words in ("10 bars, Ø16, 3.00 m long, 47.4 kg", '"Sheet"', '"Dot"', "NOT in the schedule"):
        assert words in notices(study)


@pytest.mark.parametrize("drawn", [1, 10])
def test_a_bar_that_stands_for_ten_is_reported(tmp_path, draft, drawn):
    for item in draft.row(draft.disk(THREE_METRES), [(0, 150 * n, 0) for n in range(drawn)]):
        draft.describe(draft.bar(item), Quantity=draft.Integer(10))
    said = notices(draft.scheduled(tmp_path))
    assert "10 stated, 1 drawn" in said if drawn == 1 else not said


def test_bars_that_are_proxies_are_reported(tmp_path, draft):
    draft.bar(draft.disk(THREE_METRES))
    draft.bar(draft.disk(ELBOW), ifc_class="BuildingElementProxy", Name="Rebar 12")
    assert "(1) seem to be reinforcement" in notices(draft.scheduled(tmp_path))


def test_a_model_with_nothing_to_schedule_says_so(tmp_path, draft):
    draft.concrete((3000, 300, 500))
    with pytest.raises(InputError, match=r"bars\.ifc: holds no IfcReinforcingBar"):
        draft.scheduled(tmp_path)
    draft.rooted("ReinforcingBar", Name="Listed")
    with pytest.raises(InputError, match=r'none of its reinforcement has a centre line.*"Listed"'):
        draft.scheduled(tmp_path)
    (tmp_path / "lines.dxf").write_text("0\nSECTION\n")
    with pytest.raises(InputError, match="is not an IFC model"):
        scheduled(tmp_path / "lines.dxf")


def test_a_row_is_split_between_the_elements_that_hold_it(tmp_path, draft):
    first, second = (draft.concrete((3000, 450, 500), at=(0, y, -250)) for y in (-50, 400))
    draft.bar(*draft.row(draft.disk(THREE_METRES), [(0, 150 * n, 0) for n in range(8)]))
    study = draft.scheduled(tmp_path)
    hosts = {each.host: len(each.copies) for each in study.reinforcement.bars}
    assert hosts == {first.GlobalId: 3, second.GlobalId: 3, "": 2}
    assert "2 of the model's bars and strands lie in no concrete" in notices(study)


def test_a_relationship_names_the_host_before_the_place_does(tmp_path, draft):
    _, second = (draft.concrete((3000, 450, 500), at=(0, y, -250)) for y in (-50, 400))
    draft.rooted("RelAggregates", RelatingObject=second, RelatedObjects=[draft.bar(draft.disk(THREE_METRES))])
    assert only_set(draft, tmp_path).host == second.GlobalId


@pytest.mark.parametrize(("length", "is_its_own"), [(600, False), (9900, True)])
def test_dowels_are_not_a_beams_reinforcement_but_too_few_bars_are(tmp_path, draft, length, is_its_own):
    beam = draft.concrete((10000, 500, 1000))
    draft.bar(*draft.row(draft.disk([(50, 0, 50), (50 + length, 0, 50)], 12), [(0, 50, 0), (0, 450, 0)]))
    study, _ = pipeline.derive(read_ifc(draft.saved(tmp_path)), Project())
    assert [each.host for each in study.reinforcement.bars] == [beam.GlobalId * is_its_own]
    assert any("dowels" in each.text for each in study.assumptions) != is_its_own
