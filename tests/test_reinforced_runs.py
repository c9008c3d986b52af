"""Bare concrete, from a file to the bars in every file that is written."""

import json
import re
from collections import Counter

import ifcopenshell
import numpy as np
import openpyxl
import pytest
from ifcopenshell.util.element import get_psets
from pytest import approx
from typer.testing import CliRunner

from ifcbridge.cli.commands import app
from tests.support.checking import CALM
from tests.support.ifc_bars import BarDraft, scheduled
from tests.support.mesh_file import write_meshes
from tests.support.solids import bearing, box, part

# A slab on a pier and its pad, which are one element: the least and the greatest x, y and z of each.
BOXES = np.array([(0, 16, -2.5, 2.5, 0, 0.6), (7.6, 8.4, -0.4, 0.4, -4, 0), (6, 10, -2, 2, -5, -4)])
COVER = 0.05
NO_CLIMATE = "".join(f"[{name}]\ngenerate = false\n" for name in CALM)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder, (slab, pier, pad) = tmp_path_factory.mktemp("bare"), (box(*each) for each in BOXES)
    elements = [part(slab), part(pier + pad), *(bearing(x, y, 0) for x in (0.6, 15.4) for y in (-1.5, 1.5))]
    settings = (
        NO_CLIMATE + f"[model]\nmodes = 0\nelement_size_m = 1.5\n[concrete]\ncover_mm = {1e3 * COVER}\n"
    )
    (folder / "bridge.toml").write_text(settings, encoding="utf-8")
    model = write_meshes(elements, folder / "bridge.ifc")
    done = CliRunner().invoke(app, ["run", str(model), "--out", str(folder / "out")])
    assert done.exit_code == 0, done.output
    return folder / "out"


def results(out):
    return json.loads((out / "results.json").read_text(encoding="utf-8"))


def test_a_mark_has_one_number_length_and_mass_in_all_four_files(out):
    wanted = {
        each["mark"]: (each["count"], each["length_m"], each["mass_kg"]) for each in results(out)["bars"]
    }
    titles, *rows = openpyxl.load_workbook(out / "bar-schedule.xlsx", data_only=True)["Marks"].values
    rows = [dict(zip(titles, row, strict=True)) for row in rows]
    workbook = {row["Mark"]: (row["Total no."], row["Length (mm)"] / 1e3, row["Mass (kg)"]) for row in rows}
    records = re.findall(r"@p([^@]+)@l(\d+)@n(\d+)@e([\d.]+)@", (out / "bars.abs").read_text())
    bvbs = {mark: (int(n), int(mm) / 1e3, int(n) * float(kg)) for mark, mm, n, kg in records}
    sums, file = Counter(), ifcopenshell.open(out / "model.ifc")
    for bar in file.by_type("IfcReinforcingBar"):
        (own,) = get_psets(bar, qtos_only=True).values()
        sums[bar.Tag] += np.array([own["Count"], own["Length"], own["Weight"]])
    model = {mark: (n, length / n, kg) for mark, (n, length, kg) in sums.items()}
    assert len(wanted) > 10
    for found in (workbook, bvbs, model):
        assert found == {mark: approx(each, rel=2e-3) for mark, each in wanted.items()}


def test_every_bar_of_the_written_model_has_its_cover(out):
    study = scheduled(out / "model.ifc")
    ways = np.vstack([np.eye(3), -np.eye(3)])
    assert sum(len(each.copies) for each in study.reinforcement.bars) == sum(
        each["count"] for each in results(out)["bars"]
    )
    for each in study.reinforcement.bars:
        line = each.copies.of(each.line.polyline(0.002)) + study.bridge.origin
        points = np.linspace(line[:, :-1], line[:, 1:], 9).reshape(-1, 1, 1, 3)
        probes = points + (COVER + each.diameter / 2 - 0.002) * ways[:, None]
        assert ((probes >= BOXES[:, ::2]) & (probes <= BOXES[:, 1::2])).all(-1).any(-1).all(), each.purpose


def test_each_part_of_an_element_is_checked_and_the_slab_holds_its_pier(out):
    checks = results(out)["checks"]
    assert {each["status"] for each in checks if each["title"] == "Punching"} == {"pass"}
    assert "Resistance" not in {each["title"] for each in checks}


@pytest.mark.parametrize(("up", "status"), [(1, "pass"), (-1, "fail")])
def test_mirrored_bars_in_millimetres_are_checked_where_they_lie_and_none_is_added(tmp_path, up, status):
    draft = BarDraft()
    draft.concrete((8000, 400, 700), at=(0, -200, -350))
    for y in (40, 120):
        bar = draft.disk([(70, y, 130), (70, y, -270), (7930, y, -270), (7930, y, 130)], 20)
        ways = ({"Axis2": draft.way(0, side, 0), "Axis3": draft.way(0, 0, up)} for side in (1, -1))
        draft.bar(*(draft.mapped(bar, Axis1=draft.way(1, 0, 0), **each) for each in ways))
    settings = '[traffic]\nkind = "none"\n[loads]\nsuperimposed_kN_m2 = 50\n'
    (tmp_path / "bars.toml").write_text(NO_CLIMATE + settings, encoding="utf-8")
    CliRunner().invoke(app, ["run", str(draft.saved(tmp_path)), "--out", str(tmp_path / "out")])
    found = results(tmp_path / "out")
    (bending,) = (each for each in found["checks"] if each["title"] == "Bending and axial force")
    assert (bending["status"], sum(each["count"] for each in found["bars"])) == (status, 4)
    # By hand, 1257 mm² at 435 MPa with a lever of 578 mm hold 316 kNm; the loads give 290.
    assert status == "fail" or bending["utilisation"] == approx(0.92, abs=0.02)
