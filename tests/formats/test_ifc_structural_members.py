"""Members and supports of another program's analysis model. Expected values are the input's, by hand."""

import math

import numpy as np
import pytest
from pytest import approx

from ifcbridge.errors import InputError
from ifcbridge.model.frame import RIGID
from tests.support.ifc_analysis import FIXED, PINNED, Analysis
from tests.support.ifc_solids import Draft

SCHEMAS = ("IFC2X3", "IFC4", "IFC4X3_ADD2")
SQUARE = [(0, 0, 0), (4, 0, 0), (4, 4, 0), (0, 4, 0)]
HINGE_Y = (True, True, True, True, False, True)


@pytest.fixture
def model():
    return Analysis()


def said(bridge):
    return " ".join(notice.text for notice in bridge.notices)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_beam_on_springs_in_millimetres(tmp_path, schema):
    model = Analysis(schema, "MILLI")
    newton, millimetre = model.SIUnit(None, "FORCEUNIT", None, "NEWTON"), model.units.Units[0]
    parts = [model.DerivedUnitElement(newton, 1), model.DerivedUnitElement(millimetre, -1)]
    model.declare(model.DerivedUnit(parts, "LINEARSTIFFNESSUNIT"))
    holds = (FIXED, (False, True, 500.0, False, False, False))
    bar = model.span((200e3, 0, 0), (210e3, 0, 0), holds, section=(300, 600), z=(0, 1, 0), Name="Girder")
    bridge = model.read(tmp_path)
    (element,), (line,), frame = bridge.elements, bridge.frame.lines, bridge.frame
    assert (element.guid, element.ifc_class, element.name) == (bar.GlobalId, "IfcBeam", "Girder")
    assert (element.material.name, bridge.notices) == ("C30/37", ())
    assert (frame.nodes[list(line.nodes)] + bridge.origin).tolist() == [[200, 0, 0], [210, 0, 0]]
    assert line.profile.outline.bounds == approx((-0.15, -0.3, 0.15, 0.3))
    assert line.z_hint == approx([0, 1, 0])
    assert [each.stiffness.tolist() for each in frame.restraints] == [[RIGID] * 6, [0, RIGID, 5e5, 0, 0, 0]]


def test_a_placement_moves_and_turns_members_and_supports(tmp_path, model):
    model.place = model.LocalPlacement(None, model.axes((5, 0, 0), x=(0, 1, 0)))
    model.span(z=(0, 1, 0), holds=((True, False, False, False, False, False), None))
    frame = model.frame(tmp_path)
    assert frame.nodes == approx(np.array([[5, 0, 0], [5, 10, 0]]))
    assert frame.lines[0].z_hint == approx([-1, 0, 0])
    assert frame.restraints[0].stiffness.tolist() == [0, RIGID, 0, 0, 0, 0]


def test_a_skew_support_keeps_its_axes(tmp_path, model):
    model.bar((0, 0, 0), (10, 0, 0))
    model.node((0, 0, 0), (False, *FIXED[1:]), ConditionCoordinateSystem=model.axes(x=(3, 4, 0)))
    frame = model.frame(tmp_path)
    assert frame.restraints[0].axes[0] == approx([0.6, 0.8, 0])
    assert frame.restraints[0].nodes[0] == frame.lines[0].nodes[0]  # by its place alone


@pytest.mark.parametrize(("cardinal", "bounds"), [
    (1, (-0.3, 0, 0, 0.6)),  # left is +y, so the section lies on the -y side of its bottom left corner
    (6, (0, -0.3, 0.3, 0.3)),
    (8, (-0.15, -0.6, 0.15, 0)),
    (10, (-0.1, -0.2, 0.2, 0.4)),  # a triangle's centroid is at a third
    (14, (-0.1, -0.6, 0.2, 0)),
])  # fmt: skip
def test_cardinal_points(tmp_path, model, cardinal, bounds):
    model.span(section=model.polygon((1, 1), (1.3, 1), (1, 1.6)), cardinal=cardinal)
    assert model.frame(tmp_path).lines[0].profile.outline.bounds == approx(bounds)


def test_a_taper(tmp_path, model):
    bar = model.bar((0, 0, 0), (10, 0, 0), section=None)
    deep, shallow = (model.profile_set(model.profile("Rectangle", 0.3, depth)) for depth in (1.0, 0.5))
    model.give(bar, model.MaterialProfileSetUsageTapering(deep, 8, None, shallow, 8))
    line = model.frame(tmp_path).lines[0]
    assert (line.profile.outline.bounds[1], line.end_profile.outline.bounds[1]) == approx((-1, -0.5))


def test_a_profile_that_is_only_a_name_or_is_missing(tmp_path, model):
    model.span(section=model.ProfileDef("AREA", "IPE300"))
    bare = model.bar((0, 0, 0), (0, 5, 0), section=None, Name="Bare")
    bridge = model.read(tmp_path)
    assert bridge.frame.lines[0].profile.outline.area == approx(53.8e-4, rel=0.005)  # the mills' tables
    assert bridge.frame.lines[1].profile is None
    assert "taken from its name" in said(bridge)
    assert any("no profile" in each.text and each.elements == (bare.GlobalId,) for each in bridge.notices)


def test_a_stated_area_that_the_outline_contradicts(tmp_path, model):
    profile = model.profile("Rectangle", 0.3, 0.6)
    area = model.PropertySingleValue("CrossSectionArea", None, model.AreaMeasure(0.09))
    model.ProfileProperties("Pset_ProfileMechanical", None, [area], profile)
    model.span(section=profile)
    assert "0.5 times that of its outline" in said(model.read(tmp_path))


@pytest.mark.parametrize(("forwards", "turn"), [(True, math.pi / 2), (False, 3 * math.pi / 2)])
def test_an_arc_runs_the_way_that_its_edge_says(tmp_path, model, forwards, turn):
    ends = model.vertex((20, 0, 0)), model.vertex((0, 20, 0))
    model.span(
        (20, 0, 0), (0, 20, 0), edge=model.EdgeCurve(*ends, model.Circle(model.axes(), 20.0), forwards)
    )
    frame = model.frame(tmp_path)
    points = frame.nodes[list(frame.lines[0].nodes)]
    assert np.linalg.norm(np.diff(points, axis=0), axis=1).sum() == approx(20 * turn, rel=2e-4)
    assert [each.nodes[0] for each in frame.restraints] == [frame.lines[0].nodes[end] for end in (0, -1)]


@pytest.mark.parametrize("axes", [None, ((0, 0, 1), (1, 0, 0)), ((0, 0, 1), (0, 1, 0))])
def test_a_release_is_in_the_members_axes_however_they_are_written(tmp_path, model, axes):
    bar = model.bar((0, 0, 0), (0, 10, 0))
    model.join(bar, model.node((0, 10, 0)), HINGE_Y, axes and model.axes((0, 0, 0), *axes))
    assert model.frame(tmp_path).lines[0].ends.tolist() == [[RIGID] * 6, [RIGID] * 4 + [0, RIGID]]


def test_a_release_in_turned_axes(tmp_path, model):
    bar = model.bar((0, 0, 0), (10, 0, 0))
    model.join(bar, model.node((0, 0, 0)), HINGE_Y, model.axes(z=(0, 1, 0)))
    model.join(bar, model.node((10, 0, 0)), HINGE_Y, model.axes(x=(3, 4, 0)))
    frame = model.frame(tmp_path)
    assert frame.lines[0].ends.tolist() == [[RIGID] * 5 + [0], [RIGID] * 6]
    (skew,) = frame.couplings
    assert (skew.nodes[1], skew.stiffness[4]) == (frame.lines[0].nodes[1], 0)
    assert skew.axes[0] == approx([0.6, 0.8, 0])


@pytest.mark.parametrize(("kind", "words"), [("PIN_JOINED_MEMBER", ""), ("TENSION_MEMBER", "Tension-only")])
def test_pin_ended_types(tmp_path, model, kind, words):
    model.span(PredefinedType=kind)
    bridge = model.read(tmp_path)
    assert bridge.frame.lines[0].ends.tolist() == [[RIGID] * 4 + [0, 0]] * 2
    assert words in said(bridge) and bool(words) == bool(bridge.notices)


def test_eccentric_ends(tmp_path, model):
    bar = model.bar((0.2, 0, 0.3), (10.5, 0, 0.3))
    near, far = model.node((0, 0, 0)), model.node((10, 0, 0))
    model.join(bar, near, eccentricity=model.ConnectionPointEccentricity(model.vertex((0.2, 0, 0.3))))
    model.join(bar, far, eccentricity=model.ConnectionPointEccentricity(model.point(10.3, 0, 0)))
    frame = model.frame(tmp_path)
    assert frame.lines[0].nodes == (0, 1)
    assert frame.lines[0].offsets == approx(np.array([[0.2, 0, 0.3], [0.5, 0, 0.3]]))


def test_an_eccentricity_that_only_its_distances_give(tmp_path, model):
    bar = model.bar((0, 0, 0), (10, 0, 0))
    for x in (0, 10):
        arm = model.ConnectionPointEccentricity(model.point(x, 0, 0), None, 0.0, 0.0, 0.4)
        model.join(bar, model.node((x, 0, 0)), eccentricity=arm)
    bridge = model.read(tmp_path)
    assert bridge.frame.lines[0].offsets == approx(np.array([[0, 0, -0.4]] * 2))
    assert "from the member to the node" in said(bridge)


def test_connections_part_way_along_and_off_a_member(tmp_path, model):
    bar = model.span()
    model.join(bar, model.node((4, 0, 0)))
    model.join(bar, model.node((7, 0, -1), PINNED))
    bridge = model.read(tmp_path)
    frame = bridge.frame
    assert frame.nodes[list(frame.lines[0].nodes), 0].tolist() == [0, 4, 7, 10]
    assert frame.nodes[list(frame.couplings[0].nodes)].tolist() == [[7, 0, -1], [7, 0, 0]]
    assert "no eccentricity given" in said(bridge)


def test_two_connections_at_one_place_stay_apart(tmp_path, model):
    model.span((0, 0, 0), (10, 0, 0))
    model.span((10, 0, 0), (20, 0, 0))
    first, second = model.frame(tmp_path).lines
    assert not set(first.nodes) & set(second.nodes)


def test_a_member_made_of_others(tmp_path, model):
    whole = model.rooted("StructuralCurveMemberVarying", PredefinedType="RIGID_JOINED_MEMBER")
    model.group(model.model, whole)
    parts = [model.bar((0, 0, 0), (4, 0, 0)), model.bar((4, 0, 0), (10, 0, 0))]
    model.rooted("RelAggregates", RelatingObject=whole, RelatedObjects=parts)
    model.join(whole, model.node((10, 0, 0), FIXED), HINGE_Y)
    first, second = model.frame(tmp_path).lines
    assert first.nodes[1] == second.nodes[0]
    assert (first.ends[1, 4], second.ends[1, 4]) == (RIGID, 0)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_slab_with_an_opening_a_line_support_and_a_hinged_edge(tmp_path, schema):
    model = Analysis(schema)
    slab = model.plate(SQUARE, [(1, 1, 0), (1, 2, 0), (2, 2, 0), (2, 1, 0)])
    model.join(slab, model.seam((0, 0, 0), (4, 0, 0), (True, True, 1e6, False, False, False)))
    model.join(slab, model.seam((4, 0, 0), (4, 3, 0)), HINGE_Y)
    model.join(slab, model.node((3, 3, 0), PINNED))
    frame = model.frame(tmp_path)
    (face,), (line, point) = frame.faces, frame.restraints
    assert ([len(ring) for ring in face.rings], face.thickness) == ([5, 4], 0.2)
    assert face.inner_nodes == point.nodes
    assert (line.nodes, line.stiffness[2]) == (face.rings[0][:2], 1e6)
    # The slab's y runs along that edge.
    assert {edge: k.tolist() for edge, k in face.edge_stiffness.items()} == {
        1: [RIGID] * 3 + [0, RIGID, RIGID]
    }


def test_thickness_and_offset_from_layers(tmp_path, model):
    wall = model.plate([(0, 0, 0), (4, 0, 0), (4, 0, 3), (0, 0, 3)], thickness=None)
    layers = model.MaterialLayerSet([model.MaterialLayer(model.concrete, 0.3)])
    model.give(wall, model.MaterialLayerSetUsage(layers, "AXIS3", "NEGATIVE", 0.0))
    bridge = model.read(tmp_path)
    assert (bridge.frame.faces[0].thickness, bridge.frame.faces[0].offset) == (0.3, -0.15)
    assert bridge.elements[0].ifc_class == "IfcWall"


def test_a_faulty_item_costs_itself_and_is_named(tmp_path, model):
    model.span()
    model.bar((1, 1, 1), (1, 1, 1), Name="Dot")
    model.item("SurfaceConnection", model.face(SQUARE), "Face", Name="Soil")
    bridge = model.read(tmp_path)
    assert (len(bridge.frame.lines), bridge.elements[1].problem) == (1, "its edge has no length")
    assert '"Dot"' in said(bridge) and '"Soil"' in said(bridge)


def test_millimetres_declared_as_metres(tmp_path, model):
    model.span(end=(20e3, 0, 0), section=(400, 1000))
    bridge = model.read(tmp_path)
    assert (bridge.frame.nodes[:, 0].max(), bridge.assumptions[0].setting) == (20, "model.length_unit")


def test_the_largest_of_several_models_is_used_and_named(tmp_path, model):
    small = model.span()
    model.loading("Theirs", "LOAD_CASE", model.action("Curve", small, model.force("Linear", 0, 0, -1)))
    model.another_model("Whole bridge")
    model.span((0, 5, 0), (10, 5, 0))
    model.span((0, 9, 0), (10, 9, 0))
    bridge = model.read(tmp_path)
    assert (len(bridge.elements), len(bridge.frame.restraints), bridge.frame.cases) == (2, 4, ())
    assert '"Whole bridge"' in said(bridge).split("Not read")[0]


def test_solids_come_first_and_neither_source_hides_the_other(tmp_path, model):
    bar = model.span()
    girder = model.element(model.box(10, 0.3, 0.6), ifc_class="Member")
    model.rooted("RelAssignsToProduct", RelatedObjects=[bar], RelatingProduct=girder)
    solids = model.read(tmp_path)
    assert solids.frame is None and 'model.source = "analytical"' in said(solids)
    analytical = model.read(tmp_path, source="analytical")
    member, physical = analytical.elements
    assert (member.ifc_class, physical.guid, physical.solids) == ("IfcMember", girder.GlobalId, ())
    assert physical.problem and analytical.notices[0].elements == (girder.GlobalId,)


def test_solids_that_are_no_structure_do_not_count(tmp_path, model):
    model.span()
    model.element(model.box(10, 0.05, 1), ifc_class="Railing")
    assert len(model.read(tmp_path).frame.lines) == 1


def test_a_source_that_is_not_there_is_refused(tmp_path, model):
    model.span()
    with pytest.raises(InputError, match="holds none"):
        model.read(tmp_path, source="solids")
    solid = Draft()
    solid.element(solid.box(10, 1, 1))
    with pytest.raises(InputError, match="no analytical member"):
        solid.read(tmp_path, source="analytical")


def test_layers_and_the_material_of_an_assembly_reach_solids(tmp_path):
    draft = Draft()
    box = draft.box(10, 1, 1)
    parts = [draft.element(draft.box(10, 1, 1)), draft.element(draft.mapped(box))]
    parts.append(draft.element(draft.box(10, 0.02, 0.02), ifc_class="ReinforcingBar"))
    draft.PresentationLayerAssignment("DECK", None, parts[0].Representation.Representations)
    draft.PresentationLayerAssignment("PIER", None, [box])
    whole = draft.rooted("ElementAssembly")
    draft.rooted("RelAggregates", RelatingObject=whole, RelatedObjects=parts)
    for owner, name in ((whole, "C40/50"), (parts[1], "S355")):
        draft.rooted("RelAssociatesMaterial", RelatedObjects=[owner], RelatingMaterial=draft.Material(name))
    found = [(each.layer, each.material and each.material.name) for each in draft.read(tmp_path).elements]
    assert found == [("DECK", "C40/50"), ("PIER", "S355"), ("", None)]
