"""Which elements are listed, where, in what units, and with what data. Values are by hand."""

import numpy as np
import pytest
from pytest import approx

from ifcbridge.errors import InputError
from ifcbridge.formats.ifc.ours import GUID_PREFIX
from ifcbridge.formats.ifc.units import units_of
from tests.support.ifc_solids import Draft, bounds_of, box_corners, volume_of

FOOT, POUND_FORCE = 0.3048, 4.4482216152605  # by definition


@pytest.fixture
def draft():
    return Draft()


def single(draft, name, value, unit=None):
    return draft.PropertySingleValue(name, None, value, unit)


def define(draft, element, definition):
    draft.rooted("RelDefinesByProperties", RelatedObjects=[element], RelatingPropertyDefinition=definition)


def associate(draft, owner, material):
    draft.rooted("RelAssociatesMaterial", RelatedObjects=[owner], RelatingMaterial=material)


def derived(draft, unit_type, *powers):
    return draft.DerivedUnit([draft.DerivedUnitElement(*power) for power in powers], unit_type)


def test_what_is_listed(tmp_path, draft):
    for ifc_class in (
        "Beam",
        "SurfaceFeature",
        "VoidingFeature",
        "Space",
        "StructuralCurveMember",
        "BridgePart",
    ):
        draft.element(draft.box(1, 2, 3), ifc_class=ifc_class)
    draft.rooted("Column")
    listed = [element.ifc_class for element in draft.read(tmp_path).elements]
    assert listed == ["IfcBeam", "IfcSurfaceFeature", "IfcBridgePart"]


def test_the_body_is_chosen_and_an_axis_alone_is_a_problem(tmp_path, draft):
    axis = draft.representation(draft.line((0, 0, 0), (5, 0, 0)), name="Axis", kind="Curve3D")
    clearance = draft.representation(draft.box(9, 9, 9), name="Clearance")
    shape = draft.element(draft.box(1, 2, 3)).Representation
    shape.Representations = [axis, clearance, *shape.Representations]
    draft.element(draft.box(1, 2, 3)).Representation.Representations = [axis]
    solid, line = draft.read(tmp_path).elements
    assert (volume_of(solid), solid.problem) == (approx(6), "")
    assert not line.solids and "no body" in line.problem and "Axis" in line.problem


def test_global_ids_are_kept_or_made_unique(tmp_path, draft):
    for guid in ("short", "short", "", None):
        draft.element(draft.box(1, 2, 3), GlobalId=guid)
    bridge = draft.read(tmp_path)
    guids = [element.guid for element in bridge.elements]
    assert guids[0] == "short" and len(set(guids)) == 4
    assert bridge.notices[0].elements == tuple(guids[1:])
    assert [element.guid for element in draft.read(tmp_path).elements] == guids


@pytest.mark.parametrize("in_vertices", [True, False])
def test_map_coordinates_lose_no_digits_and_a_stray_does_not_move_the_origin(tmp_path, draft, in_vertices):
    far = np.array([440123.456, 4474321.987, 650.123])
    for at in (far, far + 10, 0 * far):
        place = draft.LocalPlacement(None, draft.axes(at * (not in_vertices)))
        draft.element(draft.mesh(box_corners((1, 2, 3), at * in_vertices)), place=place)
    bridge = draft.read(tmp_path)
    assert volume_of(bridge.elements[0]) == approx(6, rel=1e-8)
    assert bridge.origin == approx([440100, 4474300, 600], abs=0)
    assert bounds_of(bridge.elements[0], bridge)[0] == approx(far, abs=1e-8)


@pytest.mark.parametrize("unit", [1e-3, FOOT])
def test_each_type_of_unit_has_its_own_scale(tmp_path, draft, unit):
    metre = draft.SIUnit(None, "LENGTHUNIT", None, "METRE")
    draft.declare(
        draft.converted("LENGTHUNIT", "unit", unit, metre),
        draft.SIUnit(None, "AREAUNIT", "CENTI", "SQUARE_METRE"),
        draft.SIUnit(None, "VOLUMEUNIT", None, "CUBIC_METRE"),
        draft.SIUnit(None, "MASSUNIT", None, "GRAM"),
    )
    quantities = [
        draft.QuantityLength("Length", None, None, 10 / unit),
        draft.QuantityArea("Area", None, None, 3200.0),
        draft.QuantityVolume("Volume", None, None, 3.2),
        draft.QuantityWeight("Mass", None, None, 8e6),
        draft.QuantityLength("Height", None, metre, 0.8),
    ]
    wall = draft.element(draft.box(10 / unit, 0.4 / unit, 0.8 / unit))
    define(draft, wall, draft.rooted("ElementQuantity", Name="Qto", Quantities=quantities))
    bridge = draft.read(tmp_path)
    assert (volume_of(bridge.elements[0]), bridge.length_unit, bridge.assumptions) == (approx(3.2), unit, ())
    expected = {"Length": 10, "Area": 0.32, "Volume": 3.2, "Mass": 8000, "Height": 0.8}
    assert bridge.elements[0].properties["Qto"] == approx(expected)


def test_derived_units(draft):
    foot = draft.converted("LENGTHUNIT", "foot", FOOT, draft.SIUnit(None, "LENGTHUNIT", None, "METRE"))
    pound = draft.converted("FORCEUNIT", "lbf", POUND_FORCE, draft.SIUnit(None, "FORCEUNIT", None, "NEWTON"))
    draft.declare(derived(draft, "LINEARFORCEUNIT", (pound, 1), (foot, -1)))
    units = units_of(draft.file)
    assert units.of_measure("IfcLinearForceMeasure") == approx(14.5939, abs=5e-5)
    assert (units.scale("FORCEUNIT"), units.of_measure("IfcRatioMeasure")) == (1, 1)


@pytest.mark.parametrize(
    ("prefix", "deck", "taken"),
    [
        (None, (151e3, 7200, 300), 1e-3),
        (None, (12e3, 2000, 12), 1e-3),  # a steel plate
        ("MILLI", (40, 10, 0.5), 1.0),
        ("MILLI", (2000, 28, 1), 1.0),
        (None, (2000, 28, 1), 1.0),  # a true viaduct
        (None, (30, 30, 30), 1.0),  # an anchor block
        ("MILLI", (300, 200, 10), 1e-3),  # a gusset by itself
    ],
)
def test_an_absurd_unit_is_replaced_and_a_true_one_kept(tmp_path, prefix, deck, taken):
    draft = Draft(prefix=prefix)
    draft.element(draft.box(*deck))
    bridge = draft.read(tmp_path)
    assert bridge.length_unit == taken
    assert volume_of(bridge.elements[0]) == approx(np.prod(deck) * taken**3)
    is_changed = taken != (1e-3 if prefix else 1.0)
    assert [assumption.setting for assumption in bridge.assumptions] == ["model.length_unit"] * is_changed


def test_a_given_unit_is_obeyed_and_a_missing_one_assumed(tmp_path, draft):
    draft.element(draft.box(40e3, 10e3, 500))
    bridge = draft.read(tmp_path, length_unit=1.0)
    assert (volume_of(bridge.elements[0]), bridge.assumptions) == (approx(2e11), ())
    draft.units.Units = [draft.SIUnit(None, "TIMEUNIT", None, "SECOND")]
    assert "no unit of length. It was read in millimetres" in draft.read(tmp_path).assumptions[0].text
    with pytest.raises(InputError, match="positive"):
        draft.read(tmp_path, length_unit=0.0)


def test_properties_and_material_come_from_the_type_unless_the_element_overrides(tmp_path):
    draft = Draft(prefix="MILLI")
    frees = draft.PropertyListValue("Frees", None, [draft.Boolean(flag) for flag in (True, False)])
    shared = [
        frees,
        single(draft, "Gap", draft.PositiveLengthMeasure(20.0)),
        single(draft, "Mark", draft.Label("A")),
    ]
    sets = [draft.rooted("PropertySet", Name="Set", HasProperties=shared)]
    kind = draft.rooted("BearingType", Name="Pot 1", HasPropertySets=sets, PredefinedType="POT")
    bearing = draft.element(draft.box(400, 400, 100), ifc_class="Bearing")
    draft.rooted("RelDefinesByType", RelatedObjects=[bearing], RelatingType=kind)
    associate(draft, kind, draft.Material("S355", None, "steel"))
    own = [single(draft, "Mark", draft.Label("B"))]
    define(draft, bearing, draft.rooted("PropertySet", Name="Set", HasProperties=own))
    define(draft, bearing, draft.rooted("PropertySet", GlobalId=GUID_PREFIX, Name="Ours", HasProperties=own))
    (element,) = draft.read(tmp_path).elements
    assert element.properties == {"Set": {"Frees": (True, False), "Gap": 0.02, "Mark": "B"}}
    assert (element.predefined_type, element.type_name) == ("POT", "Pot 1")
    assert (element.material.name, element.material.category) == ("S355", "steel")


@pytest.mark.parametrize(
    "assigned",
    [
        lambda d, main, other: d.MaterialList([main, other]),
        lambda d, main, other: d.MaterialLayerSetUsage(
            d.MaterialLayerSet(
                [d.MaterialLayer(other, 0.05), d.MaterialLayer(None, 1.0), d.MaterialLayer(main, 0.3)]
            )
        ),
        lambda d, main, other: d.MaterialProfileSetUsage(
            d.MaterialProfileSet(None, None, [d.MaterialProfile(None, None, main)])
        ),
        lambda d, main, other: d.MaterialConstituentSet(
            None, None, [d.MaterialConstituent(None, None, *part) for part in ((other, 0.1), (main, 0.9))]
        ),
    ],
)
def test_the_main_material(tmp_path, draft, assigned):
    materials = assigned(draft, draft.Material("Main"), draft.Material("Other"))
    associate(draft, draft.element(draft.box(1, 2, 3)), materials)
    assert draft.read(tmp_path).elements[0].material.name == "Main"


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_material_values_are_converted_to_si(tmp_path, schema):
    draft = Draft(schema)
    tonne, metre = draft.SIUnit(None, "MASSUNIT", "MEGA", "GRAM"), draft.units.Units[0]
    draft.declare(
        draft.SIUnit(None, "PRESSUREUNIT", "MEGA", "PASCAL"),
        derived(draft, "MASSDENSITYUNIT", (tonne, 1), (metre, -3)),
    )
    concrete = draft.Material("C35/45")
    if schema == "IFC2X3":
        draft.GeneralMaterialProperties(concrete, MassDensity=2.5)
        draft.MechanicalConcreteMaterialProperties(
            concrete, YoungModulus=34e3, PoissonRatio=0.2, CompressiveStrength=35.0
        )
    else:
        values = {
            "MassDensity": draft.MassDensityMeasure(2.5),
            "YoungModulus": draft.ModulusOfElasticityMeasure(34e3),
            "PoissonRatio": draft.PositiveRatioMeasure(0.2),
            "CompressiveStrength": draft.PressureMeasure(35.0),
        }
        draft.MaterialProperties("Pset", None, [single(draft, *pair) for pair in values.items()], concrete)
    associate(draft, draft.element(draft.box(1, 2, 3)), concrete)
    found = draft.read(tmp_path).elements[0].material
    assert (found.density, found.modulus, found.poisson, found.strength) == approx((2500, 34e9, 0.2, 35e6))


def test_the_parts_of_a_type_are_listed_but_not_built(tmp_path, draft):
    template = draft.element(draft.box(1, 2, 3))
    draft.rooted(
        "RelAggregates", RelatingObject=draft.rooted("ElementAssemblyType"), RelatedObjects=[template]
    )
    draft.element(draft.box(1, 2, 3))
    first, second = draft.read(tmp_path).elements
    assert (first.is_template, first.solids, volume_of(second)) == (True, (), approx(6))
