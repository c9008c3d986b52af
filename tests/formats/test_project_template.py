import re
from dataclasses import astuple, replace

import pytest
from pytest import approx

from ifcbridge.formats.project_template import write_template
from ifcbridge.model.bridge import StatedMaterial
from ifcbridge.model.records import Notice
from ifcbridge.project.load import load_project
from ifcbridge.project.rules import chosen_elements
from tests.support.parts_list import bridge_of, part, project_of, takeoff_study
from tests.support.report_study import analysed

NAMES = ('say "x"', "a\nb", "a b", "*", "G?", "G1", "", "C:\\dir\\", "\x00\x7f", "Träger 桥", "]\n[model]")


@pytest.fixture
def study():
    elements = [part(name=n, material=StatedMaterial(f"{n} S355"), guid=f"n{i}") for i, n in enumerate(NAMES)]
    elements += [part("IfcPile", f"Pile {n}", guid=f"p{n}") for n in range(9)]
    elements += [part("IfcSlab", "Deck", grade, guid=grade) for grade in ("C30/37", "wood", "copper", "odd")]
    elements += [
        part("IfcWall", "W", StatedMaterial("Concrete", strength=f), guid=str(f)) for f in (3e7, 5e7)
    ]
    elements += [part("IfcBearing", "Fixed", guid="b"), part("IfcTendon", guid="t")]
    return replace(takeoff_study(bridge_of(*elements)), notices=tuple(map(Notice, NAMES)))


def uncommented(study, folder):
    write_template(study, folder / "template.toml")
    text = (folder / "template.toml").read_text(encoding="utf-8")
    return project_of(folder, re.sub(r"(?m)^ *# ", "", text))


def test_as_written_it_changes_nothing(study, tmp_path):
    for each in (study, analysed()):
        write_template(each, tmp_path / "bridge.toml")
        assert load_project(tmp_path / "bridge.toml").model_dump() == load_project(None).model_dump()


def test_uncommented_it_says_what_was_inferred(study, tmp_path):
    project = uncommented(study, tmp_path)
    chosen = [guid for guids in chosen_elements(project, study.bridge.elements).values() for guid in guids]
    assert sorted(chosen) == sorted(study.identities)
    assert ("Pile *",) in [rule.name for rule in project.members]
    for guid, identity in takeoff_study(study.bridge, project).identities.items():
        before = study.identities[guid]
        assert (identity.role, identity.kind, identity.holds) == (before.role, before.kind, before.holds)
        assert astuple(identity.material)[:2] == astuple(before.material)[:2]
        assert astuple(identity.material)[2:5] == approx(astuple(before.material)[2:5], rel=1e-5)


def test_restraints_are_in_model_coordinates(tmp_path):
    study = analysed()
    project = uncommented(study, tmp_path)
    bearing = study.model.bearings[1]
    assert project.bearings[1].at_m == approx(
        study.model.nodes[bearing.nodes[0]] + study.bridge.origin, abs=1e-3
    )
    # The ground under the footing gets no line; the other support gives its bearing's holds.
    assert [support.holds for support in project.supports] == [bearing.holds]
