"""model.ifc for bridges given as lines and faces. Expected values are by statics and the input's sizes."""

import math

import ezdxf
import ifcopenshell
import numpy as np
import pytest
from ifcopenshell.util.element import get_container, get_material, get_psets
from pytest import approx

import ifcbridge
from ifcbridge.formats.ifc.ours import GUID_PREFIX, is_ours
from ifcbridge.formats.ifc.read import read_ifc
from ifcbridge.formats.ifc.write import results, write_model
from ifcbridge.formats.ifc.write.removal import remove_ours
from tests.support.ifc_analysis import FIXED, PINNED, Analysis, resultant
from tests.support.study_to_write import SCHEMAS, schema_errors

RULES = """members = [
  { layer = "GIRDER", section = "IPE400", material = "S355", roll_deg = 20 },
  { layer = "ARCH", section = "CHS 219.1x10", material = "S355" },
  { layer = "DECK", thickness_mm = 200, material = "C30/37" },
  { layer = "HOLD", role = "support", holds = ["x", "y", "z", "rx", "ry", "rz"] },
]
"""


def written(source, folder, name="model.ifc"):
    study = ifcbridge.run(source)
    write_model(study, folder / name)
    return study, ifcopenshell.open(folder / name)


def guids(file):
    return sorted(entity.GlobalId for entity in file.by_type("IfcRoot"))


def ours(file, ifc_class):
    return {entity.Name: entity for entity in file.by_type(ifc_class) if is_ours(entity)}


def loaded_deck(schema):
    """A slab on an eccentric girder and an edge support, with every kind of load."""
    model = Analysis(schema)
    bar = model.span((300, 0, 0), (310, 0, 0), cardinal=8, Name="Girder")
    slab = model.plate([(300, 0, 0), (310, 0, 0), (310, 2, 0), (300, 2, 0)])
    model.seam((300, 2, 0), (310, 2, 0), PINNED)
    patch = model.face([(301, 0, 0), (303, 0, 0), (303, 1, 0), (301, 1, 0)])
    across = model.edge((305, 0, 0), (305, 2, 0))
    dead = [
        model.action("Linear", bar, model.force("Linear", 0, 500, -1000)),
        model.action("Planar", slab, model.force("Planar", 0, 0, -2000)),
    ]
    live = [
        model.action("Point", bar, model.force("Single", 0, 0, -9000), on=model.vertex((303, 0, 0))),
        model.action("Planar", slab, model.force("Planar", 0, 0, -4000), on=patch),
        model.action("Linear", slab, model.force("Linear", 0, 0, -700), on=across),
    ]
    if model.is_2x3:
        places = model.representation(model.GeometricSet([model.point(302, 0, 0), model.point(308, 0, 0)]))
        more = {
            "SubsequentAppliedLoads": [model.force("Linear", 0, 0, -3000)],
            "VaryingAppliedLoadLocation": model.ShapeAspect([places]),
        }
        live.append(model.action("Linear", bar, model.force("Linear", 0, 0, 0), varying=True, **more))
    else:
        live.append(model.action("Curve", bar, model.samples("Linear", (2, 0), (8, -3000))))
        live.append(
            model.action("Surface", slab, model.samples("Planar", ((0, 0), 0), ((9, 0), -900), ((0, 2), 0)))
        )
    cases = model.loading("Dead", "LOAD_CASE", *dead), model.loading("Live", "LOAD_CASE", *live)
    factored = [
        model.loading("", "LOAD_GROUP", c, Coefficient=k) for c, k in zip(cases, (1.35, 1.5), strict=True)
    ]
    model.loading("Ultimate", "LOAD_COMBINATION", *factored)
    return model


@pytest.fixture(scope="module", params=SCHEMAS)
def deck(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("deck")
    return folder, *written(loaded_deck(request.param).save(folder), folder)


def test_members_gain_physical_elements_in_a_valid_file(deck):
    folder, study, file = deck
    assert len(schema_errors(file)) <= len(schema_errors(ifcopenshell.open(folder / "analysis.ifc")))
    girder = ours(file, "IfcBeam")["Girder"]
    (solid,) = girder.Representation.Representations[0].Items
    assert (solid.is_a(), solid.Depth, girder.Tag) == (
        "IfcExtrudedAreaSolid",
        10,
        study.bridge.elements[0].guid,
    )
    assert get_psets(girder)["Qto_BeamBaseQuantities"]["NetVolume"] == approx(1.8)
    assert "IfcBridge_Checks" in get_psets(girder) and "IfcBridge_Checks" in get_psets(
        file.by_guid(girder.Tag)
    )


def test_a_second_run_replaces_everything_and_removal_gives_back_the_input(deck):
    folder, study, file = deck
    again, second = written(folder / "model.ifc", folder, "second.ifc")
    assert guids(second) == guids(file)
    assert again.cases["Ultimate"].applied == approx(study.cases["Ultimate"].applied)
    remove_ours(second)
    assert sorted(map(str, second)) == sorted(map(str, ifcopenshell.open(folder / "analysis.ifc")))


def test_the_written_loads_and_factors_are_the_sources(deck, tmp_path):
    _, study, file = deck
    text = file.to_string()
    # With the marks swapped, our model passes for the author's, and the author's for ours.
    text = text.replace(f"('{GUID_PREFIX}", "('1Other").replace("('000000", f"('{GUID_PREFIX}")
    (tmp_path / "swapped.ifc").write_text(text, encoding="utf-8")
    frame = read_ifc(tmp_path / "swapped.ifc", source="analytical").frame
    cases = {case.name: case for case in frame.cases}
    for case in study.bridge.frame.cases:
        assert resultant(cases[case.name]) == approx(resultant(case), abs=0.01)
    assert dict(frame.combinations[0].factors) == {"Dead": 1.35, "Live": 1.5}


def test_a_combination_has_its_reactions(deck):
    _, study, file = deck
    group = ours(file, "IfcStructuralResultGroup")["Ultimate"]
    assert group.ResultForLoadGroup.PredefinedType == "LOAD_COMBINATION"
    (relation,) = [each for each in file.by_type("IfcRelAssignsToGroup") if each.RelatingGroup == group]
    points = [each for each in relation.RelatedObjects if each.is_a("IfcStructuralPointReaction")]
    live = 9000 + 8000 + 1400 + 9000 + (0 if file.schema == "IFC2X3" else 10000)
    assert sum(each.AppliedLoad.ForceZ for each in points) == approx(1.35 * 50000 + 1.5 * live)
    assert study.cases["Ultimate"].applied[2] == approx(-1.35 * 50000 - 1.5 * live)


def test_groups_beyond_the_limit_say_that_they_have_no_member_forces(tmp_path, monkeypatch):
    monkeypatch.setattr(results, "MOST_DIAGRAMS", 0)
    file = written(loaded_deck("IFC4").save(tmp_path), tmp_path)[1]
    groups = ours(file, "IfcStructuralResultGroup")
    assert [name for name, each in groups.items() if "no member forces" not in each.Description] == [
        "self_weight"
    ]


@pytest.mark.parametrize(("ifc_class", "count"), [("Beam", 1), ("Railing", 2)])
def test_a_file_with_its_own_physical_structure_gains_no_second_one(tmp_path, ifc_class, count):
    model = Analysis()
    model.span()
    model.element(model.box(10, 0.3, 0.6), ifc_class=ifc_class)
    (tmp_path / "analysis.toml").write_text('model.source = "analytical"')
    elements = written(model.save(tmp_path), tmp_path)[1].by_type("IfcElement")
    assert sum(not element.is_a("IfcReinforcingBar") for element in elements) == count


def test_a_support_typed_undefined_holds_a_cantilever_as_one_typed_vertex(tmp_path):
    for kind in ("Vertex", "Undefined"):
        model = Analysis()
        model.join(model.bar((0, 0, 0), (3, 0, 0)), model.node((0, 0, 0), FIXED, kind))
        (reaction,) = ifcbridge.run(model.save(tmp_path)).cases["self_weight"].reactions
        weight = 0.3 * 0.6 * 3 * 2500 * 9.81
        assert (reaction.force[2], reaction.moment[1]) == approx((weight, -1.5 * weight))


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    folder, drawing = tmp_path_factory.mktemp("drawn"), ezdxf.new(units=4)
    space, at = drawing.modelspace(), np.array([500e3, 0, 0])
    corners = [at + corner for corner in ((0, 0, 0), (10e3, 0, 0), (10e3, 2e3, 0), (0, 2e3, 0))]
    space.add_line(corners[0], corners[1], {"layer": "GIRDER"})
    space.add_arc(at + (5e3, 2e3, 0), 5e3, 0, 180, dxfattribs={"layer": "ARCH"})
    space.add_3dface(corners, {"layer": "DECK"})
    for corner in corners:
        space.add_point(corner, {"layer": "HOLD"})
    drawing.saveas(folder / "bridge.dxf")
    (folder / "bridge.toml").write_text(RULES)
    return folder, *written(folder / "bridge.dxf", folder)


def test_a_drawing_becomes_a_whole_valid_file_and_always_the_same(drawn):
    folder, study, file = drawn
    assert (file.schema_identifier, schema_errors(file)) == ("IFC4X3_ADD2", [])
    girder, arch, slab = (file.by_guid(element.guid) for element in study.bridge.elements[:3])
    kinds = [each.Representation.Representations[0].RepresentationType for each in (girder, arch, slab)]
    assert kinds == ["SweptSolid", "Tessellation", "SweptSolid"]
    assert (get_container(girder).is_a(), get_material(girder).Name) == ("IfcBridge", "S355")
    profile = girder.Representation.Representations[0].Items[0].SweptArea
    assert np.ptp(profile.OuterCurve.Points.CoordList, axis=0) == approx(
        [0.18, 0.4]
    )  # upright, despite the roll
    written(folder / "bridge.dxf", folder, "again.ifc")
    assert (folder / "again.ifc").read_bytes() == (folder / "model.ifc").read_bytes()


def test_that_file_reads_back_as_the_same_solids_and_says_what_it_lacks(drawn):
    folder, study, _ = drawn
    bridge = read_ifc(folder / "model.ifc", source="solids")
    for before, after in zip(study.bridge.elements[:3], bridge.elements, strict=True):
        assert (after.guid, after.name, after.layer) == (before.guid, before.name, before.layer)
        for old, new in zip(before.solids, after.solids, strict=True):
            assert new.volume == approx(old.volume, rel=1e-4)
            assert new.bounds + bridge.origin == approx(old.bounds + study.bridge.origin, abs=1e-6)
    arch = bridge.elements[1]
    assert arch.solids[0].volume == approx(math.pi * 0.2091 * 0.01 * math.pi * 5, rel=2e-3)  # Pappus
    assert (arch.material.density, arch.material.strength) == (7850, 355e6)
    assert "bridge.dxf" in bridge.notices[0].text and "supports (4)" in bridge.notices[0].text


@pytest.mark.parametrize("settings", [None, RULES + '[model]\nlength_unit = "mm"\n'])
def test_a_run_on_that_file_gives_the_same_structure(drawn, tmp_path, settings):
    folder, first, file = drawn
    (tmp_path / "same.ifc").write_bytes((folder / "model.ifc").read_bytes())
    if settings:
        (tmp_path / "same.toml").write_text(settings)
    second, again = written(tmp_path / "same.ifc", tmp_path)
    assert all(line.passed for line in second.audit)
    assert second.cases["self_weight"].displacements == approx(first.cases["self_weight"].displacements)
    assert guids(again) == guids(file)


def test_once_a_solid_is_changed_the_kept_lines_are_not_used(drawn, tmp_path):
    file = ifcopenshell.open(drawn[0] / "model.ifc")
    file.by_type("IfcExtrudedAreaSolid")[0].Depth *= 0.9
    file.write(tmp_path / "changed.ifc")
    bridge = read_ifc(tmp_path / "changed.ifc")
    assert bridge.frame is None and "no longer describe it" in bridge.notices[0].text
    assert [element.problem for element in bridge.elements] == [""] * 3
