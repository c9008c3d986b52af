"""Writing over our own output: ours is replaced, and the author's is kept."""

from dataclasses import replace

import pytest
from ifcopenshell.util.element import get_psets

from ifcbridge.errors import InputError
from ifcbridge.formats.ifc.ours import is_ours
from ifcbridge.formats.ifc.write import write_model
from ifcbridge.formats.ifc.write.removal import remove_ours
from ifcbridge.model.records import Notice
from tests.support.study_to_write import SCHEMAS, authored, schema_errors, source_file, study_of, written


def guids(file):
    return sorted(entity.GlobalId for entity in file.by_type("IfcRoot"))


def lines(file):
    return {str(entity) for entity in file}


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_second_run_has_the_same_globalids_and_as_many_entities(tmp_path, schema):
    first = written(study_of(source_file(schema), tmp_path / "in.ifc"))
    second = written(study_of(first, tmp_path / "again.ifc"))
    assert guids(second) == guids(first)
    assert len(set(guids(first))) == len(guids(first))
    assert len(list(second)) == len(list(first))


@pytest.mark.parametrize("schema", SCHEMAS)
def test_removing_ours_gives_back_the_input_with_its_own_analysis_model(tmp_path, schema):
    source = source_file(schema)
    authored(source, "IfcStructuralAnalysisModel", Name="Test (ifcbridge)", PredefinedType="LOADING_3D")
    source.create_entity("IfcCartesianPoint", (1.0, 2.0, 3.0))  # the author's orphans are not ours to tidy
    file = written(study_of(source, tmp_path / "in.ifc"))
    assert [e.GlobalId for e in file.by_type("IfcRoot") if is_ours(e) == (e.GlobalId in guids(source))] == []
    remove_ours(file)
    assert lines(file) == lines(source)


def test_a_notice_that_only_the_first_run_has_changes_no_globalid(tmp_path):
    study = study_of(source_file("IFC4X3_ADD2"), tmp_path / "in.ifc")
    first = written(replace(study, notices=(Notice("The file is labelled with a withdrawn schema."),)))
    assert guids(written(study_of(first, tmp_path / "again.ifc"))) == guids(first)


def test_a_file_without_units_or_a_context_comes_back_as_it_was(tmp_path):
    source = source_file("IFC4")
    (project,) = source.by_type("IfcProject")
    project.UnitsInContext = project.RepresentationContexts = None
    file = written(study_of(source, tmp_path / "in.ifc", length_unit=1.0))
    assert schema_errors(file) == []
    remove_ours(file)
    assert lines(file) == lines(source)


def test_what_the_author_hung_on_our_additions_survives(tmp_path):
    first = written(study_of(source_file("IFC4"), tmp_path / "in.ifc"))
    member = first.by_type("IfcStructuralSurfaceMember")[0]
    note = first.create_entity(
        "IfcPropertySingleValue", "Seen", None, first.create_entity("IfcBoolean", True)
    )
    review = authored(first, "IfcPropertySet", Name="Review", HasProperties=[note])
    authored(first, "IfcRelDefinesByProperties", RelatedObjects=[member], RelatingPropertyDefinition=review)
    beam, material = first.by_type("IfcBeam")[0], first.by_type("IfcMaterial")[0]
    borrowed = authored(first, "IfcRelAssociatesMaterial", RelatedObjects=[beam], RelatingMaterial=material)
    study = study_of(first, tmp_path / "again.ifc")

    second = written(study)
    assert guids(second) == guids(first)
    assert get_psets(second.by_guid(member.GlobalId))["Review"]["Seen"] is True
    kept = second.by_guid(borrowed.GlobalId).RelatingMaterial
    assert get_psets(kept)["Pset_MaterialCommon"]["MassDensity"] == 2500
    assert schema_errors(second) == []

    takeoff = written(replace(study, model=None, cases={}, modes=()))
    assert takeoff.by_guid(review.GlobalId).Name == "Review"
    assert schema_errors(takeoff) == []


def test_the_source_is_never_overwritten(tmp_path):
    study = study_of(source_file("IFC4"), tmp_path / "model.ifc")
    before = study.bridge.source.read_bytes()
    (tmp_path / "out").mkdir()
    with pytest.raises(InputError, match="never overwritten"):
        write_model(study, tmp_path / "out" / ".." / "model.ifc")
    assert study.bridge.source.read_bytes() == before


def test_a_source_that_changed_after_it_was_read_is_refused(tmp_path):
    source = source_file("IFC4")
    study = study_of(source, tmp_path / "in.ifc")
    source.remove(source.by_type("IfcBeam")[0])
    source.write(str(study.bridge.source))
    with pytest.raises(InputError, match=r"girder.*changed since it was read"):
        written(study)
