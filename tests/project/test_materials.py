import pytest
from pytest import approx

from ifcbridge.errors import InputError
from ifcbridge.model.bridge import StatedMaterial
from ifcbridge.project.grades import Catalogue
from ifcbridge.project.identify import identify
from ifcbridge.project.load import load_project
from ifcbridge.project.mappings import mappings_of
from tests.support.parts_list import block, bridge_of, part, project_of, takeoff_study

THIN = (6, 0.5, 0.02)


def found(element, project=None):
    study = takeoff_study(bridge_of(element), project)
    return study.identities["a"].material, study.assumptions, study.notices


# Strengths are those in the designations; 1 ksi = 6.895 MPa.
@pytest.mark.parametrize(
    ("name", "family", "strength"),
    [
        ("EN:C90/105", "concrete", 90),
        ("concrete_prefab_C35-45", "concrete", 35),
        ("C30/37.001", "concrete", 30),
        ("HA-30/B/20/IIa", "concrete", 30),
        ("HP45", "concrete", 45),
        ("Fc_4ksi", "concrete", 27.58),
        ("4500Psi", "concrete", 31.03),
        ("Concrete 3.6 ksi", "concrete", 24.82),
        ("Concrete - 35 MPa", "concrete", 35),
        ("STEEL/S235JR", "steel", 235),
        ("S 355 J2+N", "steel", 355),
        ("A709_50W", "steel", 345),
        ("ASTM A709 Grade 36", "steel", 250),
        ("A992Fy50", "steel", 345),
        ("B500SD", "steel", 500),
    ],
)
def test_a_grade_in_the_name_needs_no_assumption(name, family, strength):
    material, assumptions, _ = found(part(material=name))
    assert (material.name, material.family, assumptions) == (name, family, ())
    assert material.strength == approx(strength * 1e6, abs=5e3)


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("wood-generic", "timber"),
        ("stone_granite_masonry", "masonry"),
        ("bulk-material_soil_generic", "soil"),
        ("STEEL/NEOPRENE", "elastomer"),
        ("metal_copper_generic", "other"),
        ("Stahlbeton", "concrete"),
        ("Betonstahl", "steel"),
        ("Baustahl", "steel"),
        ("Steel reinforced concrete", "concrete"),
        ("Asphalt concrete", "asphalt"),
        ("Hormigón armado", "concrete"),
        ("C30", "concrete"),
        ("Timber C30", "timber"),
    ],
)
def test_a_family_without_a_certain_grade_is_reported(name, family):
    material, assumptions, _ = found(part(material=name))
    assert (material.family, [a.setting for a in assumptions]) == (family, ["materials"])


def test_every_shipped_grade_is_found_by_its_name():
    catalogue = Catalogue(mappings_of(load_project(None)))
    assert all(catalogue.grade(grade.name, grade.family) is grade for grade in catalogue.grades)


def test_the_code_chooses_the_modulus(tmp_path):
    # EN 1992-1-1 table 3.1 prints 33 GPa for C30/37; Amigo Porras (UPV, 2022), annex 4, 3.1: 28576.79 MPa.
    assert found(part(material="C30/37"))[0].modulus == approx(33e9, abs=0.5e9)
    spain = project_of(tmp_path, '[design]\ncode = "spain"')
    assert found(part(material="HA-30"), spain)[0].modulus == approx(28576.79e6, abs=1e4)


def test_the_project_beats_the_model_which_beats_the_grade(tmp_path):
    element = part(material=StatedMaterial("Deck C35/45", density=2400, modulus=31e9))
    material, _, _ = found(element, project_of(tmp_path, '[materials."deck c35/45"]\nmodulus_MPa = 15000'))
    assert (material.modulus, material.density, material.strength) == (15e9, 2400, 35e6)


def test_values_in_wrong_units_are_repaired_aloud():
    material, _, notices = found(part(material=StatedMaterial("M1", density=7.8, modulus=2.1e8)))
    assert (material.family, material.density, material.modulus) == ("steel", 7800, approx(210e9))
    assert len(notices) == 2
    assert found(part(material=StatedMaterial("Concrete", strength=16.0)))[0].strength == approx(16e6)


@pytest.mark.parametrize("density", [0, -1, 7850, float("nan"), float("inf")])
def test_an_implausible_value_is_rejected_aloud(density):
    material, _, [notice] = found(part(material=StatedMaterial("C30/37", density=density)))
    assert material.density == 2500
    assert "not used" in notice.text


def test_a_grade_in_properties_or_names():
    properties = {"P": {"Reinforcement grade": "B500B", "Web material": "S355", "Material": "Fc_4ksi"}}
    assert found(part(properties=properties))[0].name == "Fc_4ksi"
    assert found(part(name="Girder S460", size=THIN))[0].strength == 460e6
    assert found(part(material="Concrete", type_name="Beam C45/55"))[0].name == "Concrete C45/55"
    for misleading in ("Slab S235", "Steel bridge pier", "Column C40"):
        assert found(part(name=misleading))[0].name == "assumed concrete"


def test_assumptions_are_grouped_by_material():
    elements = part(), part(guid="b"), part(guid="c", size=THIN), part("IfcCourse", guid="d", size=THIN)
    study = takeoff_study(bridge_of(*elements))
    families = [identity.material.family for identity in study.identities.values()]
    assert families == ["concrete", "concrete", "steel", "asphalt"]
    assert [a.elements for a in study.assumptions] == [("a", "b"), ("c",), ("d",)]


def test_a_thick_flange_plate_is_steel():
    assert found(part("IfcPlate", size=(12, 0.8, 0.08)))[0].family == "steel"


def test_a_girder_drawn_with_its_slab_has_a_material_for_each_solid(tmp_path):
    bridge = bridge_of(part(solids=[block((10, 0.02, 2)), block((10, 3, 0.25), (0, -1.5, 2))]))
    identities, assumptions, notices = identify(bridge, project_of(tmp_path, ""))
    assert [material.family for material in identities["a"].solid_materials] == ["steel", "concrete"]
    assert identities["a"].material.family == "concrete"
    assert "thin-walled" in assumptions[0].text
    assert not notices
    amended = project_of(tmp_path, '[materials."assumed steel"]\ndensity_kg_m3 = 8000')
    assert identify(bridge, amended)[0]["a"].solid_materials[0].density == 8000
    ruled = project_of(tmp_path, 'members = [{ name = "*", material = "C30/37" }]')
    assert identify(bridge, ruled)[0]["a"].solid_materials == ()


def test_the_project_defines_materials(tmp_path):
    text = 'members = [{ name = "*", material = "Mix" }]\n'
    text += '[materials.Mix]\nfamily = "concrete"\nstrength_MPa = 50'
    material, assumptions, _ = found(part(size=THIN), project_of(tmp_path, text))
    assert (material.density, assumptions) == (2500, ())
    assert material.modulus == approx(37e9, abs=0.5e9)  # EN 1992-1-1 table 3.1
    project = project_of(tmp_path, "[materials.X9]\ndensity_kg_m3 = 1600\nmodulus_MPa = 140000")
    material, _, _ = found(part(material="X9"), project)
    assert (material.name, material.family, material.density) == ("X9", "other", 1600)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[materials.Concrte]\npoisson = 0.1", 'mean "Concrete"'),
        ("[materials.Concrete]\nmodulus_MPa = 34", "Check the unit"),
        ('members = [{ name = "*", material = "Q" }]\n[materials.Q]\npoisson = 0.1', "needs a family"),
    ],
)
def test_a_material_that_cannot_act_is_refused(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        found(part(material="Concrete"), project_of(tmp_path, text))


def test_an_unused_definition_is_noticed(tmp_path):
    _, _, [notice] = found(part(), project_of(tmp_path, '[materials.Spare]\nfamily = "steel"'))
    assert "materials.Spare: not applied" in notice.text
