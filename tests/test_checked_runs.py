"""Steel and composite bridges, from a file to the exit status and the files written."""

import json
import math

import ifcopenshell
import openpyxl
import pytest
from ifcopenshell.util.element import get_psets
from typer.testing import CliRunner

import ifcbridge
from ifcbridge.analysis import audit
from ifcbridge.cli.commands import app
from ifcbridge.model.records import AuditLine
from tests.support.mesh_file import write_meshes
from tests.support.solids import STEEL, box, i_girder, one, part
from tests.support.study_to_write import schema_errors

CALM = "".join(f"[{name}]\ngenerate = false\n" for name in ("wind", "temperature", "snow"))
STAGES = ("casting", "casting_works", "shrinkage")


def model_of(elements, folder, settings):
    (folder / "bridge.toml").write_text(CALM + settings, encoding="utf-8")
    return write_meshes(elements, folder / "bridge.ifc")


def results_in(out):
    return json.loads((out / "results.json").read_text())


def strict_run(load, folder):
    """The exit status and the statuses of the checks, for a lone steel beam with `load` kN/m on it."""
    girder = i_girder(0, 20, depth=0.4, width=1.0, flange=0.027)
    settings = f'[traffic]\nkind = "none"\n[loads]\nsuperimposed_kN_m2 = {load}\n'
    model = model_of([part(one(girder), material=STEEL, ifc_class="IfcBeam")], folder, settings)
    done = CliRunner().invoke(app, ["run", str(model), "--strict", "--out", str(folder / "out")])
    return done.exit_code, {check["status"] for check in results_in(folder / "out")["checks"]}


def test_strict_exits_0_when_everything_passes(tmp_path):
    # By hand: W_pl = 0.0107 m³ holds 3,800 kNm, and 1.35 (4.7 + 2) 20² / 8 = 450 kNm.
    assert strict_run(2, tmp_path) == (0, {"pass"})


def test_strict_exits_1_when_a_check_fails(tmp_path):
    exit_code, statuses = strict_run(80, tmp_path)  # 5,700 kNm
    assert (exit_code, "fail" in statuses) == (1, True)


def test_strict_exits_1_when_only_the_audit_fails(tmp_path, monkeypatch):
    monkeypatch.setattr(audit, "audit_sag", lambda *_: AuditLine("Sag", False, "too much"))
    assert strict_run(2, tmp_path) == (1, {"pass"})


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """Of a road bridge with two girders under a slab."""
    folder = tmp_path_factory.mktemp("composite")
    girders = [part(one(i_girder(0, 20, y)), material=STEEL, ifc_class="IfcBeam") for y in (-1.5, 1.5)]
    slab = part(box(0, 20, -2.5, 2.5, 1.5, 1.75), ifc_class="IfcSlab")
    settings = '[traffic]\nkind = "road"\n[model]\nelement_size_m = 2.0\n'
    ifcbridge.run(model_of([*girders, slab], folder, settings), out=folder / "out")
    return folder / "out"


def test_a_check_that_was_made_has_a_clause_and_a_utilisation_that_agrees(out):
    made = [check for check in results_in(out)["checks"] if check["status"] != "not_checked"]
    assert made
    for check in made:
        assert check["clause"] and check["steps"] and math.isfinite(check["utilisation"])
        assert (check["status"] == "pass") == (check["utilisation"] <= 1)


def test_the_three_files_agree(out):
    results, file = results_in(out), ifcopenshell.open(str(out / "model.ifc"))
    book = openpyxl.load_workbook(out / "checks.xlsx", data_only=True)
    assert [row[5] for row in book["Verdicts"].values][1:] == [c["utilisation"] for c in results["checks"]]
    for beam in file.by_type("IfcBeam"):
        own = get_psets(beam)["IfcBridge_Checks"]
        checks, studs = (
            [e for e in results[key] if e["guid"] == beam.GlobalId] for key in ("checks", "studs")
        )
        assert own["WorstUtilisation"] == max(c["utilisation"] or 0 for c in checks if not c["sized_to_pass"])
        assert own["Studs"] == sum(zone["count"] for zone in studs) > 0
    (slab,) = file.by_type("IfcSlab")
    statuses = {check["status"] for check in results["checks"] if check["guid"] == slab.GlobalId}
    worst = min(statuses, key=("fail", "not_checked", "pass").index)
    assert get_psets(slab)["IfcBridge_Checks"]["Status"] == worst


def test_the_exchange_files_say_that_they_lack_the_loads_of_stages_and_fatigue(out):
    file = ifcopenshell.open(str(out / "model.ifc"))
    cases = {case.Name: case for case in file.by_type("IfcStructuralLoadCase")}
    actions = results_in(out)["actions"]
    fatigue = [case for action in actions if action["kind"] == "fatigue" for case in action["cases"]]
    described = dict(openpyxl.load_workbook(out / "analytical.saf.xlsx")["Model"].values)["Description"]
    assert fatigue
    for name in (*STAGES, *fatigue):
        assert "no loads here" in cases[name].Description
        assert name in described.partition("does not hold")[2]
    assert not schema_errors(file)
