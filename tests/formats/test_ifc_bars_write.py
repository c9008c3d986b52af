"""The run's bars in model.ifc, read back by IfcOpenShell and by ourselves."""

from dataclasses import replace

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
from ifcopenshell.util.element import get_container, get_material, get_psets, get_type
from pytest import approx
from scipy.spatial.transform import Rotation

from ifcbridge import pipeline
from ifcbridge.detailing.marks import schedule_of
from ifcbridge.formats.ifc.write import write_model
from ifcbridge.formats.ifc.write.removal import remove_ours
from ifcbridge.geometry.bends import Bent
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.model.reinforcement import BarSet, BarSteel, Copies, Reinforcement, StrandSet
from ifcbridge.project.settings import Project
from tests.support.ifc_bars import BarDraft, notices, placed_corners, scheduled
from tests.support.study_to_write import SCHEMAS, schema_errors

FAR = np.array([500_000.0, 4_000_000.0, 0.0])
STEEL = BarSteel("B450C", 450e6)
LINK = Bent.through([(0, 0.1, 0.1), (0, 0, 0), (0, 0.4, 0), (0, 0.4, 0.9), (0, 0, 0.9), (0, 0.1, 0.8)], 0.025)
# Its arcs leave a twentieth of a millimetre between them, which the kernel cannot sweep.
HAIRPIN = Bent.through([(1, 0, 0), (0, 0, 0), (0, 0, 0.20005), (1, 0, 0.20005)], 0.1)
STRAIGHT = Bent.through([(0, 0, 0), (5.9, 0, 0)])
HARPED = Bent.through([(0, 0, 0.5), (2, 0, 0.1), (4, 0, 0.1), (6, 0, 0.5)])


def steel_of(hosts):
    """The same in each beam."""
    bars, strands = [], []
    turns = Rotation.from_euler("x", [[0], [35], [180]], degrees=True).as_matrix()
    for number, host in enumerate(hosts):
        corner = np.array([0.05, 2.0 * number + 0.05, 0.05])
        along, across = (
            corner + np.outer(range(n), step) for n, step in ((30, (0.2, 0, 0)), (3, (0, 0.2, 0)))
        )
        bars += [
            BarSet(host, "Links", 0.01, STEEL, LINK, Copies.shifted(along), is_link=True),
            BarSet(host, "Bottom bars", 0.02, STEEL, STRAIGHT, Copies.shifted(across)),
            BarSet(host, "End bars", 0.012, STEEL, HAIRPIN, Copies(across + np.array([0, 0, 0.3]), turns)),
        ]
        strands += [
            StrandSet(host, 0.0152, 140e-6, HARPED, Copies.shifted(across), "Y1860", 1860e6, 1395e6, (1, 0))
        ]
    return Reinforcement(tuple(bars), tuple(strands))


def rewritten(source, path):
    study = pipeline.take_off(pipeline.read(source, Project()), Project())
    steel = steel_of([element.guid for element in study.bridge.elements])
    study = replace(study, reinforcement=steel, schedule=schedule_of(steel, Project()))
    write_model(study, path)
    return study, ifcopenshell.open(str(path))


@pytest.fixture(scope="module", params=SCHEMAS)
def written(request, tmp_path_factory):
    folder, draft = tmp_path_factory.mktemp("bars"), BarDraft(request.param)
    beams = [draft.concrete((6000, 500, 1000), at=1000 * FAR + (0, y, 0)) for y in (0, 2000)]
    site = draft.rooted("Site", Name="Site", CompositionType="ELEMENT")
    draft.rooted("RelContainedInSpatialStructure", RelatedElements=beams, RelatingStructure=site)
    return folder, *rewritten(draft.saved(folder), folder / "model.ifc")


def test_the_bars_add_no_schema_error_and_can_be_taken_out_again(written):
    folder, _, file = written
    source, emptied = (ifcopenshell.open(str(folder / name)) for name in ("bars.ifc", "model.ifc"))
    assert len(schema_errors(file)) == len(schema_errors(source))
    remove_ours(emptied)
    assert set(map(str, emptied)) == set(map(str, source))


def test_each_mark_in_each_host_is_an_element_with_its_schedule(written):
    _, study, file = written
    marks, bars = {mark.name: mark for mark in study.schedule.marks}, file.by_type("IfcReinforcingBar")
    assert (len(bars), len(file.by_type("IfcTendon"))) == (6, 2)
    for bar in bars:
        mark, sets = marks[bar.Tag], get_psets(bar)
        amounts = [
            sets["Qto_ReinforcingElementBaseQuantities"][name] for name in ("Count", "Length", "Weight")
        ]
        assert amounts == approx([mark.count / 2, 500 * mark.count * mark.length, mark.mass / 2])
        if file.schema == "IFC2X3":
            code, *sizes, _ = sets["Pset_ReinforcingBarBendingsBS8666Common"].values()
        else:
            code, sizes = (
                get_type(bar).BendingShapeCode,
                [size[0] for size in get_type(bar).BendingParameters],
            )
        assert (code, sizes) == (mark.shape_code, approx([1000 * size for size in mark.dimensions.values()]))
        assert (get_type(bar) or bar).BarLength == approx(1000 * mark.length)
        assert (get_material(bar).Name, get_container(bar).Name) == ("B450C", "Site")
        assert bar.HasAssignments[0].RelatingProduct.is_a("IfcBeam")


def test_like_members_share_their_shapes_and_places(written):
    file = written[2]
    assert (len(file.by_type("IfcSweptDiskSolid")), len(file.by_type("IfcMappedItem"))) == (4, 39)


def test_ifcopenshell_meshes_them_in_their_places(written):
    _, study, file = written
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    for mark in (*study.schedule.marks, *study.schedule.strands):
        steel = mark.sets[-1]
        product = [each for each in file.by_type("IfcReinforcingElement") if each.Tag == mark.name][-1]
        shape = ifcopenshell.geom.create_shape(settings, product)
        mesh = Mesh(
            np.reshape(shape.geometry.verts, (-1, 3)) - FAR, np.reshape(shape.geometry.faces, (-1, 3))
        )
        points = steel.copies.of(steel.line.polyline(1e-4)).reshape(-1, 3)
        assert mesh.bounds == approx(np.array([points.min(axis=0), points.max(axis=0)]), abs=steel.diameter)
        volume = len(steel.copies) * steel.line.length * np.pi * steel.diameter**2 / 4
        assert mesh.volume == approx(volume, rel=0.05)


def test_a_schedule_of_the_file_is_the_schedule_of_the_run(written):
    folder, study, _ = written
    again = scheduled(folder / "model.ifc")

    def figures(schedule):
        bars = [
            (m.name, m.count, m.length, m.mass, m.steel, m.shape_code, m.dimensions) for m in schedule.marks
        ]
        return bars + [(m.name, m.count, m.length, m.mass) for m in schedule.strands]

    def said(steel):
        strands = [(each.host, each.strength, each.jacking_stress, each.debonded) for each in steel.strands]
        return sorted((each.host, each.purpose, each.is_link) for each in steel.bars) + strands

    assert (figures(again.schedule), notices(again)) == (figures(study.schedule), "")
    assert said(again.reinforcement) == said(study.reinforcement)
    found, placed = (placed_corners(s.reinforcement.sets, s.bridge.origin - FAR) for s in (again, study))
    assert found == approx(placed, abs=2e-5)


def test_a_second_run_replaces_them_and_takes_none_for_the_models_own(written):
    folder, first_study, first = written
    study, second = rewritten(folder / "model.ifc", folder / "second.ifc")
    assert (len(study.bridge.elements), study.bridge.reinforcement.sets) == (
        len(first_study.bridge.elements),
        (),
    )
    assert {e.GlobalId for e in second.by_type("IfcRoot")} == {e.GlobalId for e in first.by_type("IfcRoot")}
    assert len(list(second)) == len(list(first))


def test_the_models_own_bars_are_not_written_twice(tmp_path):
    draft = BarDraft()
    draft.bar(draft.disk([(0, 0, 0), (3000, 0, 0)]))
    write_model(draft.scheduled(tmp_path), tmp_path / "model.ifc")
    assert len(ifcopenshell.open(str(tmp_path / "model.ifc")).by_type("IfcReinforcingBar")) == 1
