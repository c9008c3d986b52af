import json
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from pathlib import Path

import ifcopenshell
import openpyxl
import pytest
from pytest import approx

from ifcbridge import pipeline
from ifcbridge.model.reinforcement import BarSteel, MemberType, Reinforcement
from ifcbridge.pipeline.writing import BAR_LIST, BAR_SCHEDULE, write
from tests.support.ifc_bars import BarDraft
from tests.support.report_study import takeoff
from tests.support.schedules import bar_set, project_with, reinforced, walk, with_steel


@pytest.fixture(scope="module")
def study():
    return reinforced({"twin": "The web is too thin."})


@pytest.fixture(scope="module")
def out(study, tmp_path_factory):
    write(study, folder := tmp_path_factory.mktemp("bars"), BAR_SCHEDULE)
    return folder


def rows(path, sheet):
    return list(openpyxl.load_workbook(path, data_only=True)[sheet].values)


def table(out, sheet):
    titles, *rest = rows(out / BAR_LIST, sheet)
    return [dict(zip(titles, row, strict=True)) for row in rest]


def test_a_mark_is_the_same_in_the_workbook_and_the_results(out):
    bars = json.loads((out / "results.json").read_text())["bars"]
    wanted = [(b["mark"], b["count"], approx(1e3 * b["length_m"]), approx(b["mass_kg"])) for b in bars]
    assert [
        (r["Mark"], r["Total no."], r["Length (mm)"], r["Mass (kg)"]) for r in table(out, "Marks")
    ] == wanted
    by_mark = {bar["mark"]: bar for bar in bars}
    for row in table(out, "Schedule"):
        sizes = [row[letter] for letter in (*"ABCDE", "F / R") if row[letter]]
        assert sizes == approx(list(by_mark[row["Mark"]]["dimensions_mm"].values()))


def test_a_leg_is_rounded_alike_in_every_file(tmp_path):
    # github.com/Autodesk/revit-ifc/issues/14: 3422 mm, to the nearest 10.
    draft = BarDraft("IFC4X3_ADD2")
    draft.concrete((6000, 500, 1000))
    study = pipeline.take_off(pipeline.read(draft.saved(tmp_path), project_with()), project_with())
    bars = bar_set(walk(3422 - 5, 90, 500 - 5), host=study.bridge.elements[0].guid)
    write(with_steel(study, Reinforcement((bars,)), rounding_mm=10), tmp_path, (*BAR_SCHEDULE, "model.ifc"))
    file = ifcopenshell.open(str(tmp_path / "model.ifc"))
    (row,), (bar_type,) = table(tmp_path, "Schedule"), file.by_type("IfcReinforcingBarType")
    (result,) = json.loads((tmp_path / "results.json").read_text())["bars"]
    assert [row["A"], row["B"]] == [3420, 500] == list(result["dimensions_mm"].values())
    assert [size[0] for size in bar_type.BendingParameters] == approx([3420, 500])
    # 3422 + 500 - 2 (20 + 10) + 25 π / 2 = 3901.3.
    assert [row["Length (mm)"], bar_type.BarLength, 1e3 * result["length_m"]] == approx([3900] * 3)
    assert re.search("@l3900@.*@Gl3420@w90@l500@w0@", (tmp_path / "bars.abs").read_text())


def test_the_results_keep_strands_apart_and_every_key_is_in_the_manual(out):
    results = json.loads((out / "results.json").read_text())
    # 10 strands of 20 m at 140 mm² x 7850 kg/m³.
    assert [(s["count"], s["length_m"], s["mass_kg"]) for s in results["strands"]] == [
        (10, 20, approx(219.8))
    ]
    assert results["bars"][0]["hosts"] == {"girder": 4, "twin": 4}
    assert [bar["mark"] for bar in results["bars"] if bar["on_hold"]] == ["1", "2"]
    page = (Path(__file__).parents[2] / "docs" / "bar-schedule.md").read_text(encoding="utf-8")
    keys = {key for part in ("bars", "strands", "member_types") for key in results[part][0]}
    assert keys <= set(re.findall(r"`(\w+)`", page))


def test_the_totals_agree_with_each_other(study, out):
    by_size, by_type = (row for row in rows(out / BAR_LIST, "Summary") if row[0] == "Total")
    assert (by_size[2], by_size[4]) == (by_type[2], approx(by_type[4])) == (279, approx(study.schedule.mass))
    assert by_size[6] == approx(by_size[4] + by_size[7])
    assert by_type[5] == approx(study.schedule.mass / 32)  # two girders of 10 m³ and a slab of 12 m³


def test_a_member_that_fails_is_flagged_wherever_its_steel_is(out):
    assert rows(out / BAR_LIST, "Summary")[1][0].startswith("DO NOT ORDER")
    assert [(row["GlobalId"], row["Why"]) for row in table(out, "On hold")] == [
        ("twin", "The web is too thin.")
    ]
    for sheet, count in (("Schedule", 2), ("Marks", 2), ("Strands", 1), ("Members", 1)):
        assert sum("DO NOT ORDER" in str(row) for row in rows(out / BAR_LIST, sheet)) == count
    assert "DO NOT ORDER" in str(rows(out / BAR_LIST, "Cutting"))


def test_each_row_has_its_sketch_and_equal_ones_are_stored_once(study, out):
    sheet = openpyxl.load_workbook(out / BAR_LIST)["Schedule"]
    assert [(each.anchor._from.row, each.anchor.to.row) for each in sheet._images] == [
        (row, row) for row in range(1, sheet.max_row)
    ]
    with zipfile.ZipFile(out / BAR_LIST) as book:
        assert sum(name.endswith(".png") for name in book.namelist()) == len(study.schedule.marks)
    assert (sheet.page_setup.paperSize, sheet.print_title_rows) == (9, "$1:$1")  # A4


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_recalculates_the_stored_values_whatever_the_names(study, tmp_path):
    odd = [
        bar_set(walk(1000 * n), n, mark=f"1.{10**n}", steel=BarSteel("=B*", 5e8), host="") for n in (1, 2, 13)
    ]
    types = (
        MemberType("=1+1", ("girder", "twin")),
        MemberType("=1+\x001", ("slab",)),
        MemberType("=1+ 1", ("footing",)),
    )
    bars = (*study.reinforcement.bars, *odd, bar_set(walk(900), host="footing"))
    write(with_steel(study, replace(study.reinforcement, bars=bars, types=types)), tmp_path, (BAR_LIST,))
    path, bare = tmp_path / BAR_LIST, tmp_path / "bare.xlsx"
    openpyxl.load_workbook(path).save(bare)  # drops the stored values
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out", bare]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    for sheet in ("Summary", "Schedule", "Marks", "Strands", "Cutting"):
        wanted = [approx(row, abs=1e-6) for row in rows(path, sheet)]
        assert rows(tmp_path / "out" / "bare.xlsx", sheet) == wanted


def test_bars_with_no_host_or_quantities_are_listed(tmp_path):
    study = with_steel(
        replace(takeoff([]), assumptions=()), Reinforcement((bar_set(walk(1000), 2, host=""),))
    )
    write(study, tmp_path, BAR_SCHEDULE)
    assert [(row["Member"], row["Total no."]) for row in table(tmp_path, "Schedule")] == [
        ("Not in a known member", 2)
    ]
    assert "None of it has been checked" in rows(tmp_path / BAR_LIST, "Summary")[1][0]


def test_strands_alone_have_a_workbook_and_no_bvbs_file(study, tmp_path):
    write(with_steel(study, Reinforcement(strands=study.reinforcement.strands)), tmp_path, BAR_SCHEDULE)
    assert {path.name for path in tmp_path.iterdir()} == {BAR_LIST, "results.json"}
    assert sum(row["Mass (kg)"] for row in table(tmp_path, "Strands")) == approx(219.8)
