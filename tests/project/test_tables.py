"""Tables of rules. Each must give what the project file that says the same gives."""

import datetime

import openpyxl
import pytest

from ifcbridge.errors import InputError
from ifcbridge.pipeline.reading import project_for
from ifcbridge.project.identify import identify
from tests.support.parts_list import bridge_of, part, project_of

MEMBERS = """members = [
  { layer = "Cordón", section = "CHS 219.1x10", roll_deg = 22.5, releases = { start = ["ry", "rz"] } },
  { layer = "Deck", thickness_mm = 1250, role = "structure" },
]"""
ENGLISH = """Layer,Section,Thickness (mm),roll_deg,Release start,Role
Cordón,CHS 219.1x10,,22.5,"ry, rz",
Deck,,1250,,,structure
"""
SPANISH = """Pasarela, tramo 1, revisión 2;;
;;

CAPA;SECCION;Espesor [cm];Giro sección (º);Liberación inicio;Función;Notas
 Cordón ;CHS 219.1x10;;22,5;ry rz;;tubo
;;;;;;
Deck;;125;;;Estructura;
"""


def loaded(folder, content, name="table.csv", more=""):
    if content is not None:
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    (folder / "with.toml").write_text(f'tables = ["{name}"]\n{more}', encoding="utf-8")
    return project_for(folder / "with.ifc", None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("text", [ENGLISH, SPANISH, "sep=;\n" + SPANISH, SPANISH.replace(";", "\t")])
def test_members_read_the_same_however_they_were_saved(tmp_path, text, encoding):
    found = loaded(tmp_path, text.replace("\n", "\r\n").encode(encoding))
    assert found.members == project_of(tmp_path, MEMBERS).members


def test_a_workbook_holds_a_table_on_each_sheet(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Cover": [["Checked by the office"]],
        "Apoyos": [
            ["X", "Y", "Z", "Ux", "Uy", "Uz"],
            ["mm", "mm", "mm"],
            [1234, "2,5 m", 0, "sí", None, True],
        ],
        "Pads": [["Bearing", "X", "Y", "Z", "Holds", "Turn"], ["B1", 1.234, 0, 0, "yz", 10]],
        "Mixes": [
            ["Material", "Familia", "E (GPa)", "Densidad (t/m³)"],
            [35, "Hormigón", 34, 2.4],
            ["B", None, 30],
        ],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book["Mixes"].merge_cells("B2:B3")
    book.save(tmp_path / "book.xlsx")
    found = loaded(tmp_path, None, "book.xlsx")
    same = project_of(
        tmp_path,
        """supports = [{ at_m = [1.234, 2.5, 0], holds = ["x", "z"] }]
        bearings = [{ at_m = [1.234, 0, 0], holds = ["y", "z"], turn_deg = 10 }]
        materials.35 = { family = "concrete", modulus_MPa = 34000, density_kg_m3 = 2400 }
        materials.B = { family = "concrete", modulus_MPa = 30000 }""",
    )
    assert found.model_dump(exclude={"tables"}) == same.model_dump(exclude={"tables"})
    assert ['"Cover": not applied' in note for note in found.document.notes] == [True]


@pytest.mark.parametrize("value", ["=A1", "#DIV/0!", datetime.date(2024, 5, 1)])
def test_a_cell_without_a_value_is_not_taken_for_empty(tmp_path, value):
    book = openpyxl.Workbook()
    book.active.append(["Layer", "Material", "Section"])
    book.active.append(["A", "S355", value])
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match='sheet "Sheet", row 2, column C "Section": holds'):
        loaded(tmp_path, None, "book.xlsx")


@pytest.mark.parametrize(
    ("row", "x", "is_told"),
    [
        ("A;1,234;0,5;0;z", 1.234, False),
        ("A;1.234;0.5;0;z", 1.234, False),
        ("A;1.234,5;0;0;z", 1234.5, False),
        ("A;−1 234,5;0;0;z", -1234.5, False),
        ("A;1,5E+02;0;0;z", 150, False),
        ("A;1.234;0,5;0;z", 1234, True),
        ("A;1,234;0;0;z", 1.234, True),
        ("A,1.234,0,0,z", 1.234, True),
    ],
)
def test_no_number_is_guessed_in_silence(tmp_path, row, x, is_told):
    project = loaded(tmp_path, f"{row[1].join(['Support', 'X', 'Y', 'Z', 'Holds'])}\n{row}")
    assert project.supports[0].at_m[0] == x
    assert any("is read as" in notice.text for notice in identify(bridge_of(), project)[2]) == is_told


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Support;X;Y;Z;Holds\nA;1.234;0;0;z", 'row 2, column B "X": "1.234" may have decimals or thousands'),
        ("Support;X;Y;Z;Holds\nA;1,234;0.5;0,5;z", "may have decimals or thousands"),
        ("Support,X,Y,Z,Holds\nA,1,5,0,0,z", "row 2, column F: has no heading"),
        ("Support,X,Y,Z,Holds\nA,1,,0,z", 'column C "Y": has no Y'),
        ("Support,X,Y,Z,Holds\nA,1,0,0,zq", 'column E "Holds": "q" is not one of'),
        ("Support,X,Y,Z,Holds\nA,1.2.3,0,0,z", "is not a number"),
        ("Support,X,Y,Z,Holds\nA,2.5-,0,0,z", "is not a number"),
        ("Support,X,Y,Z,Holds\nA,5',0,0,z", "is not a number"),
        ("Support,Holds,X,Y,Z,Notes\nA,z,1,5,0,0,", "more cells than there are headings"),
        ("Layer,Section,Role\nA,B,lo\0ad", 'row 2, column C "Role"'),
        ("X,Y,Z,Holds\n1,0,0,z", "may be supports or bearings"),
        ("Title\nLayer,Material,Secton\nA,S355,B", 'row 2, column C "Secton".*mean "section"'),
        ("Layer,Section,Perfil\nA,B,C", "same as an earlier column"),
        ("Layer,Thickness\nA,25", "has no unit"),
        ("Layer,Thickness (kg)\nA,25", '"kg" is not a unit'),
        ("Layer,Thickness (mm)\nA,0.25", 'row 2, column B "Thickness .mm.": must be at least 2'),
        ("Layer,Section,Density\nA,B,2500", "does not belong"),
        ("Layer,Section\nA,", "row 2: sets nothing"),
        ('Layer,Section\nA,"B\nC,D', "row 2: cannot be read"),
        ("Material,fck\nMix,30\nMIX,35", "row 3: .* twice"),
        ("", "no row of headings"),
        (b"PK\x03\x04broken", "not a readable"),
    ],
)
def test_faults_name_their_place(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        loaded(tmp_path, text)


def test_the_project_file_wins_and_each_keeps_its_places(tmp_path):
    bridge, rule = bridge_of(part(name="Girder")), 'members = [{{ name = "{}", material = "S275" }}]'.format
    project = loaded(tmp_path, "Name,Material\nGirder,S355", more=rule("Girder"))
    assert identify(bridge, project)[0]["a"].material.name == "S275"
    with pytest.raises(InputError, match=r"with\.toml, line 2, members\[1\]\.name"):
        identify(bridge, loaded(tmp_path, "Name,Material\nGirder,S355", more=rule("Girdre")))
    with pytest.raises(InputError, match=r'table\.csv, row 2, column A "Name": .*mean "Girder"'):
        identify(bridge, loaded(tmp_path, "Name,Material\nGirdre,S355"))
