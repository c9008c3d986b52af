import shutil
import subprocess

import openpyxl
import pytest
from pytest import approx

from ifcbridge.errors import InputError
from ifcbridge.formats.takeoff_xlsx import write_takeoff
from ifcbridge.model.bridge import StatedMaterial
from tests.support.parts_list import block, bridge_of, part, takeoff_study

NAMES = ("Mix", "mix", "M*", "M.x", ">1", "=1+1", "007", "a\x00b\nc", "<r>&</r>", "x" * 300)


@pytest.fixture
def path(tmp_path):
    """Ten blocks of 1 to 10 m³ at 2500 kg/m³, a marker of 1 m³ and one that has no volume."""
    elements = [
        part(name=name, material=StatedMaterial(name, "concrete"), guid=str(n), size=(n, 1, 1))
        for n, name in enumerate(NAMES, 1)
    ]
    elements += [part("IfcProxy", "origin", guid="m", size=(1, 1, 1)), part(solids=[], problem="open mesh")]
    write_takeoff(takeoff_study(bridge_of(*elements)), tmp_path / "takeoff.xlsx")
    return tmp_path / "takeoff.xlsx"


def rows(path, sheet):
    return list(openpyxl.load_workbook(path, data_only=True)[sheet].values)


def test_totals_are_stored_and_gaps_stand_out(path):
    summary = rows(path, "Summary")
    assert [row[1:6] for row in summary if row[0] == "Total"] == [approx((12, 1, 56, 1, 140))] * 3
    assert [row[3] for row in summary if row[0] in ("Mix", "mix", "M*")] == approx([3, 1, 2])
    assert "1 of 12 elements" in summary[2][0]
    assert rows(path, "Not measured")[1][3:] == ("no", "open mesh")
    assert rows(path, "Elements")[-1][12] is None


def test_an_element_of_two_materials_has_a_row_for_each(tmp_path):
    # A web of 0.4 m³ reaches 0.1 m into a slab of 7.5 m³, and displaces 0.02 m³ of it.
    girder = part(solids=[block((10, 0.02, 2)), block((10, 3, 0.25), (0, -1.5, 1.9))])
    study = takeoff_study(bridge_of(girder))
    write_takeoff(study, tmp_path / "takeoff.xlsx")
    summary = {row[0]: row[1:6] for row in rows(tmp_path / "takeoff.xlsx", "Summary")}
    assert summary["assumed steel"] == approx((1, 0, 0.4, 0, 3.14))
    assert summary["assumed concrete"] == approx((1, 0, 7.48, 0, 18.7))
    assert summary["Total"] == summary["IfcBeam"] == approx((1, 0, 7.88, 0, 21.84))
    assert study.quantities["a"].mass == approx(21_840)


def test_text_stays_text(path):
    names = openpyxl.load_workbook(path)["Elements"]["B"][1:10]
    assert {cell.data_type for cell in names} == {"s"}
    assert [cell.value for cell in names[5:]] == ["=1+1", "007", "a b c", "<r>&</r>\u200b"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_recalculates_the_stored_values(path, tmp_path):
    bare = tmp_path / "bare.xlsx"
    openpyxl.load_workbook(path).save(bare)  # drops the stored values
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out", bare]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    for sheet in ("Summary", "Elements"):
        assert rows(tmp_path / "out" / "bare.xlsx", sheet) == [approx(row) for row in rows(path, sheet)]


def test_a_place_that_cannot_be_written_is_named(path):
    with pytest.raises(InputError, match="cannot be written"):
        write_takeoff(takeoff_study(bridge_of()), path / "takeoff.xlsx")
