import pytest

from ifcbridge.errors import InputError
from ifcbridge.project.identify import identify
from ifcbridge.project.load import load_project
from ifcbridge.project.words import literal, wildcard
from tests.support.parts_list import bridge_of, part, project_of

PROXY, PAD = "IfcBuildingElementProxy", (0.4, 0.4, 0.1)


def identified(*elements, project=None):
    return identify(bridge_of(*elements), project or load_project(None))


def identity(element):
    return identified(element)[0][element.guid]


# Expected kinds: what the words mean to a bridge engineer.
@pytest.mark.parametrize(
    ("ifc_class", "name", "kind"),
    [
        ("IfcSlab", "road - approach slab", "approach slab"),
        ("IfcSlab", "Approach span slab", "slab"),
        ("IfcSlab", "deck with kerb", "slab"),
        ("IfcSlab", "Deck (incl. kerbs)", "slab"),
        ("IfcSlab", "Deck + parapet", "slab"),
        ("IfcSlab", "Deck/kerb", "slab"),
        ("IfcSlab", "Kappe Nord", "barrier"),
        ("IfcSlab", "Pile Cap-Rectangular:2000 x 900", "footing"),
        ("IfcSlab", "Losa de transición 1", "approach slab"),
        ("IfcSlab", "Tablero con bordillo", "slab"),
        ("IfcWallStandardCase", "Basic Wall:Barrier", "barrier"),
        ("IfcWall", "Ballast wall", "wall"),
        ("IfcWall", "Lärmschutzwand", "barrier"),
        ("IfcBeam", "abutment support beam", "beam"),
        ("IfcBeam", "bearing shelf beam", "beam"),
        ("IfcBeam", "Railing", "beam"),
        ("IfcPlate", "Bearing plate", "plate"),
        ("IfcPavement", "Road Pavement", "pavement"),
        ("IfcMechanicalFastener", "Bearing A1G2", "bearing"),
        ("IfcMechanicalFastener", "Bearing anchor bolt", "fastener"),
        ("IfcTendon", "Girder 1", "reinforcement"),
        ("IfcTendon", "Stay cable 4", "beam"),
        ("IfcWasteTerminal", "", "equipment"),
        (PROXY, "NOTDEFINED", ""),
        (PROXY, "Design original", ""),
        (PROXY, "geo-reference", "marker"),
        (PROXY, "Bearing plinth", ""),
        (PROXY, "Load-bearing wall", "wall"),
        (PROXY, "Pier 1 - Bearing 2", "bearing"),
        (PROXY, "Mill Drain Bridge - deck", "slab"),
        (PROXY, "PierCap2", "beam"),
        (PROXY, "Abutment backfill", "fill"),
        (PROXY, "Widerlager Achse 10", "abutment"),
        (PROXY, "Kastenwiderlager", "abutment"),
        (PROXY, "Elastomerlager", "bearing"),
        (PROXY, "Lagersockel", ""),
        (PROXY, "Quertraeger", "beam"),
        (PROXY, "BOHRPFÄHLE", "pile"),
        (PROXY, "Füllstabgeländer", "barrier"),
        (PROXY, "Gelände", "terrain"),
        (PROXY, "Viga de apoyo", "beam"),
        (PROXY, "Barandilla tablero", "barrier"),
        (PROXY, "Appareil d’appui", "bearing"),
        (PROXY, "Heipaal", "pile"),
    ],
)
def test_kind_follows_class_then_name(ifc_class, name, kind):
    assert identity(part(ifc_class, name, size=PAD)).kind == kind


def test_roles_follow_kinds_and_what_is_ignored_says_why():
    classes = {"IfcFooting": "structure", PROXY: "structure", "IfcCourse": "load", "IfcTendon": "ignored"}
    assert {name: identity(part(name)).role for name in classes} == classes
    assert "IfcTendon" in identity(part("IfcTendon")).reason


def test_other_evidence_of_kind():
    assert identity(part("IfcSlab", "Deck", predefined_type="WEARING")).kind == "surfacing"
    assert identity(part(PROXY, "12", type_name="Estribo tipo")).kind == "abutment"
    assert identity(part(PROXY, parents=("Railing left",))).kind == "barrier"
    assert identity(part(PROXY, material="Asphalt")).role == "load"
    assert identity(part(PROXY, "Apoyo 1", size=(8, 2, 5))).role == "structure"


def test_a_pile_is_a_pier_in_french():
    pile = part(PROXY, "Pile P1")
    assert identity(pile).kind == "pile"
    assert identified(pile, part(PROXY, "Culée C0", guid="b"))[0]["a"].kind == "column"


def bearing(name="", **values):
    return part("IfcBearing", name, "S355", size=PAD, properties={"Pset_BearingCommon": values})


@pytest.mark.parametrize(
    ("element", "holds", "assumptions", "notices"),
    [
        (
            bearing(DisplacementAccommodated=[1, 0, 0], RotationAccommodated=(False, True, True)),
            ("y", "z", "rx"),
            0,
            0,
        ),
        (bearing("fixed", DisplacementAccommodated=[True, True, False]), ("z",), 1, 0),
        (bearing(DisplacementAccommodated=[True, False]), None, 0, 1),
        (bearing(RotationAccommodated=[False, True, True]), None, 0, 1),
        (bearing("Fixed pot"), ("x", "y", "z"), 1, 0),
        (bearing("Transversely fixed"), None, 0, 0),
        (bearing("Guided"), None, 0, 0),
    ],
)
def test_what_a_bearing_holds(element, holds, assumptions, notices):
    identities, assumed, noticed = identified(element)
    assert (identities["a"].holds, len(assumed), len(noticed)) == (holds, assumptions, notices)


def test_elastomeric_by_type_name_or_material():
    assert identity(part("IfcBearing", predefined_type="ELASTOMERIC")).elastomeric
    assert identity(part("IfcBearing", "Apoyo de neopreno")).elastomeric
    assert identity(part("IfcBearing", material="STEEL/NEOPRENE")).elastomeric
    assert not identity(part("IfcBearing", material="Rubber", predefined_type="POT")).elastomeric


MODEL = (
    part("IfcBeam", "Girder [1]", guid="aA"),
    part("IfcBeam", "Girder 2", guid="aa"),
    part("IfcWallStandardCase", "Barrier", guid="c"),
)


def test_selectors_combine_and_later_rules_win(tmp_path):
    text = """members = [
      { name = "*", material = "C40/50" },
      { class = "ifcbeam", name = ["girder [?]", "Barrier"], material = "S355", form = "bar" },
      { guid = "aa", role = "foundation", ends = "pinned" },
      { class = "IfcWall", role = "structure" },
    ]"""
    found = identified(*MODEL, project=project_of(tmp_path, text))[0].values()
    assert [(i.role, i.kind, i.stated, i.material.name, i.form, i.ends) for i in found] == [
        ("structure", "beam", False, "S355", "bar", None),
        ("foundation", "beam", True, "C40/50", None, "pinned"),
        ("structure", "", True, "C40/50", None, None),
    ]


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ('name = ["Barrier", "Girdr 2"], role = "load"', 'name: no element .* mean "Girder 2"'),
        ('class = "IfcBaem", role = "load"', 'mean "IfcBeam"'),
        ('class = "IfcBeam", name = "Barrier", role = "load"', "all of its selectors"),
        ('name = "*", material = "S356"', 'material: .* mean "S355"'),
        ('name = "*", material = "C35/54"', 'mean "C35/45"'),
        ('name = "*", holds = ["z"]', "is for bearings"),
    ],
)
def test_a_rule_that_cannot_act_is_refused(tmp_path, rule, said):
    with pytest.raises(InputError, match=f"bridge.toml, line 2, .*{said}"):
        identified(*MODEL, project=project_of(tmp_path, f"members = [\n{{ {rule} }}]"))


def test_wildcards():
    assert wildcard("a*b*c").fullmatch("abbxbc")
    assert not wildcard("a*" * 30 + "b").fullmatch("a" * 60)
    for name in ("a*", r"a\*?", "a\\"):
        assert wildcard(literal(name)).fullmatch(name)
        assert not wildcard(literal(name)).fullmatch(name + "x")


def test_a_project_s_own_tables_come_first(tmp_path):
    (tmp_path / "own.toml").write_text(
        'names = [{ kind = "surfacing", de = ["Kappe"] }, { kind = "footing", en = ["FDN"] }]\n'
        'grades = [{ family = "steel", source = "ours", strength_MPa = { S355 = 335 } }]'
    )
    elements = part(PROXY, "Kappe", "S355"), part(PROXY, "FDN-1", guid="b")
    found = identified(*elements, project=project_of(tmp_path, 'mappings = "own.toml"'))[0]
    assert (found["a"].kind, found["a"].material.strength, found["b"].kind) == ("surfacing", 335e6, "footing")
    (tmp_path / "own.toml").write_text('[[names]]\nkind = "colum"')
    with pytest.raises(InputError, match=r'own\.toml, line 2, .* mean "column"'):
        project_of(tmp_path, 'mappings = "own.toml"')
