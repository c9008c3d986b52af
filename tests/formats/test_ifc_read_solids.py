"""Expected values are closed forms, unless a test names IfcOpenShell's kernel as its peer."""

import math
import subprocess
import sys

import ifcopenshell.geom
import numpy as np
import pytest
from pytest import approx

from ifcbridge.formats.ifc import kernel
from ifcbridge.geometry.mesh import Mesh
from tests.support.ifc_solids import BOX_FACES, BOX_TRIANGLES, Draft, bounds_of, box_corners, volume_of

BEAM = box_corners((20, 0.4, 1))
BEAMS = {
    "extrusion": lambda d: d.extrusion(
        d.polygon((0, 0), (0.4, 0), (0.4, 1), (0, 1)), 20, z=(1, 0, 0), x=(0, 1, 0)
    ),
    "elevation": lambda d: d.extrusion(
        d.polygon((0, 0), (0, 1), (20, 1), (20, 0)), 0.4, along=(0, 0, -1), z=(0, -1, 0)
    ),
    "brep": lambda d: d.FacetedBrep(d.shell(BEAM)),
    "surface model": lambda d: d.ShellBasedSurfaceModel([d.shell(BEAM)]),
    "triangles": lambda d: d.mesh(BEAM),
    "inside out": lambda d: d.mesh(BEAM, BOX_TRIANGLES[:, ::-1]),
    "counted from zero": lambda d: d.mesh(BEAM, first=0),
    "polygons": lambda d: d.PolygonalFaceSet(
        Coordinates=d.CartesianPointList3D(BEAM[::-1].tolist()),
        Faces=[d.IndexedPolygonalFace([number + 1 for number in face]) for face in BOX_FACES],
        PnIndex=list(range(8, 0, -1)),
    ),
    "block": lambda d: d.CsgSolid(d.Block(d.axes(), 20.0, 0.4, 1.0)),
}


@pytest.fixture
def draft():
    return Draft()


@pytest.mark.parametrize("form", BEAMS)
def test_a_beam_is_the_same_however_it_is_written(tmp_path, draft, form):
    beam = draft.read_one(tmp_path, BEAMS[form](draft))
    assert (volume_of(beam), beam.problem) == (approx(8), "")
    assert bounds_of(beam).ravel() == approx([0, 0, 0, 20, 0.4, 1])
    assert beam.solids[0].spread[2, 2] * 0.4 == approx(0.4 / 12)  # I


def test_touching_items_are_not_welded(tmp_path, draft):
    pair = draft.read_one(tmp_path, *(draft.mesh(box_corners((1, 2, 3), (x, 0, 0))) for x in (0, 1)))
    assert [solid.volume for solid in pair.solids] == approx([6, 6])


def test_faces_written_as_items_close_together(tmp_path, draft):
    faces = [draft.mesh(BEAM, pair) for pair in BOX_TRIANGLES.reshape(6, 2, 3)]
    beam = draft.read_one(tmp_path, *faces)
    assert (volume_of(beam), beam.problem) == (approx(8), "")


def test_a_closed_hole_is_noticed_and_a_sheet_is_a_problem(tmp_path, draft):
    draft.element(draft.mesh(BEAM, BOX_TRIANGLES[:8]))
    draft.element(draft.mesh(BEAM, BOX_TRIANGLES[:2]))
    bridge = draft.read(tmp_path)
    capped, sheet = bridge.elements
    assert (volume_of(capped), bridge.notices[0].elements) == (approx(8), (capped.guid,))
    assert sheet.surfaces and not sheet.solids and "open surface of 8 m²" in sheet.problem


def test_a_brep_with_a_void(tmp_path, draft):
    void = draft.shell(box_corners((1, 1, 1), (1, 1, 1)))
    item = draft.FacetedBrepWithVoids(draft.shell(box_corners((3, 3, 3))), [void])
    assert volume_of(draft.read_one(tmp_path, item)) == approx(26)


def test_polygonal_faces_with_holes(tmp_path, draft):
    points = np.vstack([box_corners((3, 3, 1)), box_corners((1, 1, 1), (1, 1, 0))])
    outer, inner = (np.array(BOX_FACES) + 1).tolist(), (np.array(BOX_FACES) + 9).tolist()
    faces = [draft.IndexedPolygonalFaceWithVoids(outer[end], [inner[end]]) for end in (0, 1)]
    faces += [draft.IndexedPolygonalFace(face) for face in outer[2:] + inner[2:]]
    item = draft.PolygonalFaceSet(Coordinates=draft.CartesianPointList3D(points.tolist()), Faces=faces)
    assert volume_of(draft.read_one(tmp_path, item)) == approx(8)


def test_a_mirrored_copy_adds_its_volume(tmp_path, draft):
    box = draft.box(1, 2, 3, at=(1, 0, 0))
    mirror = draft.mapped(box, Axis1=draft.way(-1, 0, 0), Axis2=draft.way(0, 1, 0))
    pair = draft.read_one(tmp_path, box, mirror)
    assert volume_of(pair) == approx(12)
    assert bounds_of(pair).ravel() == approx([-2, 0, 0, 2, 2, 3])


def test_a_scaled_copy(tmp_path, draft):
    copy = draft.mapped(draft.box(1, 2, 3), Scale=2.0, Scale3=0.5, LocalOrigin=draft.point(1, 0, 0))
    assert bounds_of(draft.read_one(tmp_path, copy)).ravel() == approx([1, 0, 0, 3, 4, 1.5])


def test_an_opening_in_a_turned_slab(tmp_path, draft):
    turned = draft.LocalPlacement(None, draft.axes((440123.456, 4474321.987, 650), x=(3**0.5, 1, 0)))
    slab = draft.element(draft.box(10, 5, 0.3), ifc_class="Slab", place=turned)
    draft.opening(slab, draft.box(1, 1, 0.3, at=(2, 2, 0)))
    (slab,) = draft.read(tmp_path).elements
    assert (volume_of(slab), slab.opening_volume) == approx((14.7, 0.3))
    assert slab.axes[0] == approx([3**0.5 / 2, 0.5, 0])
    assert np.ptp(slab.solids[0].vertices @ slab.axes[0]) == approx(10)


def test_an_opening_or_a_cut_that_fails_is_never_silent(tmp_path, draft):
    sheet = draft.mesh(BEAM, BOX_TRIANGLES[:2])
    draft.opening(draft.element(draft.box(1, 2, 3)), sheet)
    draft.element(draft.BooleanResult("DIFFERENCE", draft.box(1, 2, 3), draft.box(1, 1, 0)))
    draft.opening(draft.element(draft.box(1, 2, 3)), sheet).VoidsElements[0].RelatedOpeningElement = sheet
    for element in draft.read(tmp_path).elements:
        assert volume_of(element) == approx(6)
        assert "was not taken out" in element.problem


@pytest.mark.parametrize(("operator", "volume"), [("DIFFERENCE", 7), ("UNION", 15), ("INTERSECTION", 1)])
def test_booleans(tmp_path, draft, operator, volume):
    item = draft.BooleanResult(operator, draft.box(2, 2, 2), draft.box(2, 2, 2, at=(1, 1, 1)))
    assert volume_of(draft.read_one(tmp_path, item)) == approx(volume)


@pytest.mark.parametrize(
    ("agrees", "bounded", "volume"), [(True, False, 4), (False, False, 2), (False, True, 4)]
)
def test_half_spaces(tmp_path, draft, agrees, bounded, volume):
    plane = draft.Plane(draft.axes((0, 0, 1)))
    strip = draft.line((0, 0), (0, 1), (1, 1), (1, 0), (0, 0))
    half = (
        draft.PolygonalBoundedHalfSpace(plane, agrees, draft.axes((0, 0, 50)), strip)
        if bounded
        else draft.HalfSpaceSolid(plane, agrees)
    )
    item = draft.BooleanClippingResult("DIFFERENCE", draft.box(1, 2, 3), half)
    assert volume_of(draft.read_one(tmp_path, item)) == approx(volume)


@pytest.mark.parametrize("radius", [0.008, 0.5, 4.0])
def test_round_sections_have_their_exact_area(tmp_path, draft, radius):
    pile = draft.read_one(tmp_path, draft.extrusion(draft.profile("CircleHollow", radius, radius / 4), 10))
    area = math.pi * radius**2 * (1 - 0.75**2)
    assert volume_of(pile) == approx(10 * area)
    assert pile.solids[0].spread[0, 0] == approx(radius**2 * (1 + 0.75**2) / 4, rel=2e-4)


def test_an_outline_with_arcs_has_its_exact_area(tmp_path, draft):
    points = draft.CartesianPointList2D([(0.0, 0.0), (3.0, 0.0), (4.0, 1.0), (3.0, 2.0), (0.0, 2.0)])
    parts = [draft.LineIndex((1, 2)), draft.ArcIndex((2, 3, 4)), draft.LineIndex((4, 5, 1))]
    profile = draft.ArbitraryClosedProfileDef("AREA", None, draft.IndexedPolyCurve(points, parts))
    assert volume_of(draft.read_one(tmp_path, draft.extrusion(profile, 1))) == approx(6 + math.pi / 2)


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (0, 2, 3, 1)], ids=["in order", "shuffled"])
def test_a_composite_outline_trimmed_in_degrees(tmp_path, draft, order):
    radian = draft.SIUnit(None, "PLANEANGLEUNIT", None, "RADIAN")
    draft.declare(draft.converted("PLANEANGLEUNIT", "DEGREE", math.pi / 180, radian))
    trims = [[draft.ParameterValue(angle)] for angle in (90.0, 0.0)]
    arc = draft.TrimmedCurve(draft.Circle(draft.flat_axes(), 1.0), *trims, False, "PARAMETER")
    curves = [arc, draft.line((1, 0), (2, 0)), draft.line((2, 0), (2, 2), (0, 2)), draft.line((0, 2), (0, 1))]
    outline = draft.CompositeCurve(
        [draft.CompositeCurveSegment("CONTINUOUS", True, curves[n]) for n in order]
    )
    item = draft.extrusion(draft.ArbitraryClosedProfileDef("AREA", None, outline), 1)
    assert volume_of(draft.read_one(tmp_path, item)) == approx(4 - math.pi / 4)


def test_a_keyhole_outline_is_read_and_a_figure_of_eight_refused(tmp_path, draft):
    keyhole = (0, 0), (3, 0), (3, 3), (0, 3), (0, 0), (1, 1), (1, 2), (2, 2), (2, 1), (1, 1)
    assert volume_of(draft.read_one(tmp_path, draft.extrusion(draft.polygon(*keyhole), 1))) == approx(8)
    eight = draft.polygon((0, 0), (3, 1), (3, 0), (0, 2))
    assert "crosses itself" in draft.read_one(tmp_path, draft.extrusion(eight, 1)).problem


def by_kernel(item):
    settings = ifcopenshell.geom.settings()
    settings.set("mesher-angular-deflection", 0.1)
    shape = ifcopenshell.geom.create_shape(settings, item)
    return Mesh(np.reshape(shape.verts, (-1, 3)), np.reshape(shape.faces, (-1, 3)))


def assert_as_the_kernel_has_it(folder, draft, item):
    ours, peer = draft.read_one(folder, item), by_kernel(item)
    assert volume_of(ours) == approx(abs(peer.volume), rel=3e-3)
    assert ours.solids[0].centroid == approx(peer.centroid, abs=3e-3)
    assert bounds_of(ours) == approx(peer.bounds, abs=5e-3)


@pytest.mark.parametrize(
    "profile",
    [
        ("IShape", 0.3, 0.6, 0.012, 0.02, 0.024, 0.005),
        ("AsymmetricIShape", 0.5, 1.2, 0.014, 0.04, 0.01, 0.3, 0.02, 0.02),
        ("TShape", 0.3, 0.2, 0.012, 0.02, 0.02, 0.005, 0.004),
        ("LShape", 0.2, 0.1, 0.012, 0.015, 0.007),
        ("UShape", 0.3, 0.1, 0.01, 0.016, 0.016, 0.008),
        ("CShape", 0.2, 0.08, 0.004, 0.02, 0.004),
        ("RectangleHollow", 0.2, 0.3, 0.01, 0.01, 0.02),
        ("RoundedRectangle", 1, 2, 0.3),
        ("Ellipse", 0.6, 0.3),
        ("Trapezium", 2, 1, 0.5, 0.3),
    ],
    ids=lambda profile: profile[0],
)
def test_profiles_against_the_kernel(tmp_path, draft, profile):
    item = draft.extrusion(draft.profile(*profile), 3, along=(0.1, 0.2, 1), z=(0, 1, 1))
    assert_as_the_kernel_has_it(tmp_path, draft, item)


@pytest.mark.parametrize(
    ("profile", "area"),
    [
        (("ZShape", 0.2, 0.08, 0.008, 0.01), 2 * 0.08 * 0.01 + 0.18 * 0.008),
        (("RoundedRectangle", 1, 2, 0.5), 1 + math.pi / 4),
    ],
)
def test_profiles_by_hand(tmp_path, draft, profile, area):
    assert volume_of(draft.read_one(tmp_path, draft.extrusion(draft.profile(*profile), 1))) == approx(area)


def test_a_sweep_with_a_fixed_reference(tmp_path, draft):
    trims = [[draft.ParameterValue(angle)] for angle in (0.0, 1.0)]
    arc = draft.TrimmedCurve(draft.Circle(draft.axes(), 10.0), *trims, True, "PARAMETER")
    profile = draft.polygon((0, 0), (1, 0), (0, 0.5))
    item = draft.FixedReferenceSweptAreaSolid(profile, draft.axes(), arc, None, None, draft.way(0, 0, 1))
    swept = draft.read_one(tmp_path, item)
    # Pappus. The profile's x points up, so its y points away from the centre.
    assert volume_of(swept) == approx(0.25 * (10 + 0.5 / 3), rel=1e-3)
    assert bounds_of(swept)[:, 2] == approx([0, 1])


@pytest.mark.parametrize(("angle", "inner"), [(2 * math.pi, 0), (2 * math.pi, 1), (1.0, 0), (1.0, 1)])
def test_revolutions(tmp_path, draft, angle, inner):
    profile = draft.polygon((inner, 0), (2, 0), (2, 3), (inner, 3))
    axis = draft.Axis1Placement(draft.point(0, 0, 0), draft.way(0, 1, 0))
    solid = draft.read_one(tmp_path, draft.RevolvedAreaSolid(profile, draft.axes(), axis, angle))
    assert (volume_of(solid), solid.problem) == (approx(angle / 2 * (4 - inner**2) * 3), "")
    assert solid.solids[0].centroid[2] <= 1e-9  # x turns towards -z about y


def test_a_cone(tmp_path, draft):
    assert volume_of(draft.read_one(tmp_path, draft.RightCircularCone(draft.axes(), 3.0, 1.0))) == approx(
        math.pi
    )


def test_a_cone_as_a_tapered_extrusion(tmp_path, draft):
    base, top = draft.profile("Circle", 2), draft.profile("Circle", 0.5)
    item = draft.ExtrudedAreaSolidTapered(base, draft.axes(), draft.way(0, 0, 1), 6.0, top)
    assert volume_of(draft.read_one(tmp_path, item)) == approx(math.pi * 6 / 3 * (4 + 1 + 0.25))


@pytest.mark.parametrize("ifc_class", ["Railing", "TendonConduit"])
@pytest.mark.parametrize(
    ("limits", "length"), [((), 6), ((0.0, 1.0), 6), ((0.0, 3500.0), 6), ((0.5, 2.0), 2)]
)
def test_a_swept_disk_is_its_area_times_its_length(tmp_path, draft, ifc_class, limits, length):
    path = draft.line((0, 0, 0), (2, 0, 0), (2, 0, 0), (2, 1, 0), (2, 1, 3)) if not limits else None
    path = path or draft.line((0, 0, 0), (2, 0, 0), (2, 1, 0), (2, 1, 3))
    bar = draft.read_one(tmp_path, draft.SweptDiskSolid(path, 0.02, None, *limits), ifc_class=ifc_class)
    assert volume_of(bar) == approx(math.pi * 0.02**2 * length)


def test_a_pipe_with_a_rounded_bend(tmp_path, draft):
    path = draft.line((0, 0, 0), (2, 0, 0), (2, 2, 0))
    pipe = draft.read_one(tmp_path, draft.SweptDiskSolidPolygonal(path, 0.1, 0.08, None, None, 1.0))
    assert volume_of(pipe) == approx(math.pi * (0.1**2 - 0.08**2) * (2 + math.pi / 2), rel=1e-3)


def test_cycles_cost_their_elements(tmp_path, draft):
    place = draft.LocalPlacement(None, draft.axes())
    place.PlacementRelTo = draft.LocalPlacement(place, draft.axes())
    draft.element(draft.box(1, 2, 3), place=place)
    copy = draft.mapped(draft.box(1, 2, 3))
    copy.MappingSource.MappedRepresentation.Items = [copy]
    draft.element(copy)
    cut = draft.BooleanResult("DIFFERENCE", draft.box(1, 2, 3), draft.box(1, 1, 1))
    cut.FirstOperand = cut
    draft.element(cut)
    assert [("itself" in e.problem, e.solids) for e in draft.read(tmp_path).elements] == [(True, ())] * 3


def test_the_kernel_serves_a_script_with_no_main_guard_and_prints_nothing(tmp_path):
    draft = Draft(prefix="MILLI")
    draft.element(draft.CsgSolid(draft.Sphere(draft.axes(), 1000.0)))
    (tmp_path / "pila ñ.ifc").write_text(draft.text())
    (tmp_path / "script.py").write_text(
        "from ifcbridge.formats.ifc.read import read_ifc\n"
        "print(read_ifc('pila \\xf1.ifc').elements[0].solids[0].volume)"
    )
    run = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (float(run.stdout), run.stderr) == (approx(4 / 3 * math.pi, rel=2e-3), "")


@pytest.mark.parametrize(("fault", "words"), [("os._exit(139)", "crashed"), ("time.sleep(60)", "not finish")])
def test_a_kernel_that_fails_costs_one_element(tmp_path, draft, monkeypatch, fault, words):
    spheres = [draft.Sphere(draft.axes(), 1.0) for _ in range(2)]
    stand_in = (
        "import os, sys, time\nprint('[]', flush=True)\nfor line in sys.stdin:\n"
        f"    if int(line) == {spheres[0].id()}: {fault}\n"
        f"    print({[BEAM.ravel().tolist(), BOX_TRIANGLES.ravel().tolist()]}, flush=True)"
    )
    monkeypatch.setattr(kernel, "CHILD", ("-c", stand_in))
    monkeypatch.setattr(kernel, "SECONDS_FOR_AN_ITEM", 1.5)
    for sphere in spheres:
        draft.element(sphere)
    lost, kept = draft.read(tmp_path).elements
    assert words in lost.problem and f"IfcSphere #{spheres[0].id()}" in lost.problem
    assert volume_of(kept) == approx(8)
