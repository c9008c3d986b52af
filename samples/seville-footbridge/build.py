"""Writes the footbridge as a modeller would export it: python build.py [OUT.ifc]

Metres. x runs along the span from pier 1, y across it, and z up from the girders' axes.
"""

import sys
import uuid
from itertools import pairwise
from pathlib import Path

import ifcopenshell
import ifcopenshell.guid
import numpy as np

NAME = "Foot and cycle bridge over the SE-30, Seville"
SPAN, RISE = 57.35, 7.18
SPRINGING_Y, CROWN_Y, GIRDER_Y = 3.3, 0.5, 2.3
STATIONS = 3.675 + 5.0 * np.arange(11)  # of the cross-beams
ANCHORS = 1.175 + 5.0 * np.arange(12)  # of the hangers on the arches
BRACED = 8.675 + 2.5 * np.arange(17)
DEPTH, GIRDER_WIDTH = 0.5, 0.4  # all boxes are this deep, and the cross-beams this wide
SLAB_TOP = DEPTH / 2 + 0.2
KERB_Y, KERB_HEIGHT = 1.94, 0.14
BEARING_HEIGHT = 0.08
PIER_TOP = -DEPTH / 2 - BEARING_HEIGHT
PIER_HALF_WIDTH = 3.6  # at its top; the end cross-beams are as long
PIERS = ((0.0, 5.83), (SPAN, 6.54))  # x and height
EASTING, NORTHING, PIER_1_LEVEL, BEARING_FROM_EAST = 233032.421, 4139924.525, 13.46, np.radians(10.8)
SIDES = (("south", -1), ("north", 1))
X, Y, Z = np.eye(3)
ORIGIN = np.zeros(3)


def plain(values, digits=6):
    """Rounded, so that every platform writes the same digits."""
    return [round(float(value), digits) + 0.0 for value in values]


class Model:
    """An IFC file, and short ways to write its geometry, types and relations."""

    def __init__(self):
        self.file = f = ifcopenshell.file(schema="IFC4X3_ADD2")
        f.header.file_description.description = ("ViewDefinition [DesignTransferView]",)
        f.header.file_name.name = "bridge.ifc"
        f.header.file_name.time_stamp = "2000-01-01T00:00:00"
        f.header.file_name.preprocessor_version = "IfcOpenShell"
        f.header.file_name.originating_system = "build.py"
        self.context = f.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, self.axes())
        self.body = f.create_entity(
            "IfcGeometricRepresentationSubContext",
            ContextIdentifier="Body",
            ContextType="Model",
            ParentContext=self.context,
            TargetView="MODEL_VIEW",
        )
        self.relations = {}

    def rooted(self, ifc_class, name, **attributes):
        guid = ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, f"{NAME}/{ifc_class}/{name}").hex)
        return self.file.create_entity(ifc_class, GlobalId=guid, Name=name, **attributes)

    def relate(self, ifc_class, one, many, owner, member):
        """Add a member to its owner's only relation of this class; `one` and `many` name the attributes."""
        key = ifc_class, owner.id()
        if key not in self.relations:
            self.relations[key] = self.rooted(ifc_class, owner.Name, **{one: owner})
        relation = self.relations[key]
        setattr(relation, many, (*(getattr(relation, many) or ()), member))

    def point(self, at):
        return self.file.createIfcCartesianPoint(plain(at))

    def direction(self, vector):
        return self.file.createIfcDirection(plain(vector / np.linalg.norm(vector), 9))

    def axes(self, at=ORIGIN, z=Z, x=X):
        return self.file.createIfcAxis2Placement3D(self.point(at), self.direction(z), self.direction(x))

    def profile(self, shape, name, *sizes):
        return self.file.create_entity(f"Ifc{shape}ProfileDef", "AREA", name, None, *sizes)

    def extrusion(self, profile, length, position=None, towards=Z):
        return self.file.createIfcExtrudedAreaSolid(
            profile, position, self.direction(towards), *plain([length])
        )

    def prism(self, profile, length, start=ORIGIN):
        """Along x, with the profile upright."""
        return self.extrusion(profile, length, self.axes(start, X, Y))

    def shape(self, *items):
        kinds = {"IfcMappedItem": "MappedRepresentation", "IfcSweptDiskSolid": "AdvancedSweptSolid"}
        return self.file.createIfcShapeRepresentation(
            self.body, "Body", kinds.get(items[0].is_a(), "SweptSolid"), items
        )

    def mapped(self, source):
        unmoved = self.file.createIfcCartesianTransformationOperator3D(LocalOrigin=self.point(ORIGIN))
        return self.file.createIfcMappedItem(source, unmoved)

    def material(self, name, category, colour, density, modulus=None, poisson=None, **strengths):
        f = self.file
        material = f.createIfcMaterial(name, None, category)
        sets = {"Common": {"MassDensity": f.createIfcMassDensityMeasure(density)}}
        if modulus:
            sets["Mechanical"] = {
                "YoungModulus": f.createIfcModulusOfElasticityMeasure(modulus),
                "PoissonRatio": f.createIfcPositiveRatioMeasure(poisson),
                "ThermalExpansionCoefficient": f.createIfcThermalExpansionCoefficientMeasure(
                    12e-6 if category == "steel" else 10e-6
                ),
            }
            sets[category.title()] = {key: f.createIfcPressureMeasure(v) for key, v in strengths.items()}
        for subject, values in sets.items():
            properties = [f.createIfcPropertySingleValue(key, None, value) for key, value in values.items()]
            f.createIfcMaterialProperties(f"Pset_Material{subject}", None, properties, material)
        shading = f.createIfcSurfaceStyleShading(f.createIfcColourRgb(None, *colour))
        styled = f.createIfcStyledItem(None, [f.createIfcSurfaceStyle(name, "BOTH", [shading])])
        look = f.createIfcStyledRepresentation(self.body, "Style", "Material", [styled])
        f.createIfcMaterialDefinitionRepresentation(None, None, [look], material)
        return material

    def spatial(self, ifc_class, name, whole, **attributes):
        placement = self.file.createIfcLocalPlacement(getattr(whole, "ObjectPlacement", None), self.axes())
        part = self.rooted(
            ifc_class, name, ObjectPlacement=placement, CompositionType="ELEMENT", **attributes
        )
        self.relate("IfcRelAggregates", "RelatingObject", "RelatedObjects", whole, part)
        return part

    def part(self, name, kind, whole, usage="VERTICAL"):
        return self.spatial("IfcBridgePart", name, whole, PredefinedType=kind, UsageType=usage)

    def type(self, ifc_class, kind, name, material, *items):
        """A type of element. If it is given solids, its occurrences share them."""
        maps = [self.file.createIfcRepresentationMap(self.axes(), self.shape(*items))] if items else None
        made = self.rooted(f"{ifc_class}Type", name, PredefinedType=kind, RepresentationMaps=maps)
        self.relate("IfcRelAssociatesMaterial", "RelatingMaterial", "RelatedObjects", material, made)
        return made

    def element(self, of_type, name, part, at=ORIGIN, along=X, solid=None):
        """An occurrence whose own x runs `along`, with its own y level."""
        f = self.file
        position = self.axes(at, np.cross(along, np.cross(Z, along)), along)
        shape = self.shape(solid or self.mapped(of_type.RepresentationMaps[0]))
        made = self.rooted(
            of_type.is_a().removesuffix("Type"),
            name,
            PredefinedType=of_type.PredefinedType,
            ObjectPlacement=f.createIfcLocalPlacement(part.ObjectPlacement, position),
            Representation=f.createIfcProductDefinitionShape(None, None, [shape]),
        )
        self.relate("IfcRelDefinesByType", "RelatingType", "RelatedObjects", of_type, made)
        self.relate("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements", part, made)
        return made

    def bar(self, of_type, name, part, profile, start, end):
        return self.element(
            of_type, name, part, start, end - start, self.prism(profile, np.linalg.norm(end - start))
        )


def add_project(m):
    """Units and the place on the map; returns the bridge."""
    f = m.file

    def si(kind, name, prefix=None):
        return f.createIfcSIUnit(None, f"{kind}UNIT", prefix, name)

    def derived(kind, *powers):
        return f.createIfcDerivedUnit([f.createIfcDerivedUnitElement(*p) for p in powers], f"{kind}UNIT")

    metre, kilogram = si("LENGTH", "METRE"), si("MASS", "GRAM", "KILO")
    newton, kelvin = si("FORCE", "NEWTON"), si("THERMODYNAMICTEMPERATURE", "KELVIN")
    units = [metre, kilogram, newton, kelvin, si("PRESSURE", "PASCAL"), si("PLANEANGLE", "RADIAN")]
    units += [si("AREA", "SQUARE_METRE"), si("VOLUME", "CUBIC_METRE")]
    units.append(derived("MASSDENSITY", (kilogram, 1), (metre, -3)))
    units.append(derived("MODULUSOFELASTICITY", (newton, 1), (metre, -2)))
    units.append(derived("THERMALEXPANSIONCOEFFICIENT", (kelvin, -1)))
    project = m.rooted(
        "IfcProject",
        "SE-30 crossing",
        RepresentationContexts=[m.context],
        UnitsInContext=f.createIfcUnitAssignment(units),
    )
    grid = f.createIfcProjectedCRS("EPSG:25830", "ETRS89 / UTM zone 30N", "ETRS89", MapUnit=metre)
    x_axis = plain([np.cos(BEARING_FROM_EAST), np.sin(BEARING_FROM_EAST)], 9)
    f.createIfcMapConversion(m.context, grid, *plain([EASTING, NORTHING, PIER_1_LEVEL - PIER_TOP]), *x_axis)
    site = m.spatial("IfcSite", "SE-30 ring road", project)
    return m.spatial("IfcBridge", NAME, site, PredefinedType="ARCHED")


def on_arch(x, side):
    height = 4 * x * (SPAN - x) / SPAN**2
    return np.array([x, side * (SPRINGING_Y - (SPRINGING_Y - CROWN_Y) * height), RISE * height])


def on_girder(x, side):
    return np.array([x, side * GIRDER_Y, 0.0])


def add_arches(m, part, steel, rod_steel):
    # Chords within 3 mm of the parabola. On a spline, IfcOpenShell makes half a million triangles an arch.
    axis = m.file.createIfcPolyline([m.point(on_arch(x, 1)) for x in np.linspace(0, SPAN, 49)])
    rib = m.file.createIfcSweptDiskSolid(axis, 0.25, 0.23)
    arch = m.type("IfcMember", "ARCH_SEGMENT", "Arch CHS 500x20", steel, rib)
    hanger = m.type("IfcMember", "SUSPENDER", "Hanger D42", rod_steel)
    rod = m.profile("Circle", "D42", 0.021)
    for label, side in SIDES:
        m.element(arch, f"Arch {label}", part, (SPAN if side < 0 else 0, 0, 0), side * X)
        for number in range(2 * len(STATIONS)):
            foot, head = on_girder(STATIONS[number // 2], side), on_arch(ANCHORS[(number + 1) // 2], side)
            m.bar(hanger, f"Hanger {label} {number + 1}", part, rod, foot, head)
    brace = m.type("IfcMember", "BRACE", "Bracing CHS 200x15", steel)
    tube = m.profile("CircleHollow", "CHS 200x15", 0.1, 0.015)
    zigzag = [on_arch(x, (-1) ** (k + 1)) for k, x in enumerate(BRACED)]
    for number, ends in enumerate(pairwise([on_arch(BRACED[0], 1), *zigzag, on_arch(BRACED[-1], 1)]), 1):
        m.bar(brace, f"Bracing {number}", part, tube, *ends)


def add_framing(m, part, steel):
    box = m.profile("RectangleHollow", "Box 500x400x15", GIRDER_WIDTH, DEPTH, 0.015)
    square = m.profile("RectangleHollow", "Box 500x500x20", DEPTH, DEPTH, 0.02)
    ipe = m.profile("IShape", "IPE 300", 0.15, 0.3, 0.0071, 0.0107, 0.015)
    inside = GIRDER_Y - GIRDER_WIDTH / 2  # the girders' inner faces
    tie_length = np.linalg.norm(on_girder(STATIONS[0], 1) - on_arch(0, 1))

    def beam(kind, name, profile, length):
        return m.type("IfcBeam", kind, f"{name} {profile.ProfileName}", steel, m.prism(profile, length))

    girder = beam("GIRDER_SEGMENT", "Girder", box, SPAN - DEPTH)
    end_beam = beam("DIAPHRAGM", "End cross-beam", square, 2 * PIER_HALF_WIDTH)
    second_beam = beam("DIAPHRAGM", "Second cross-beam", square, 2 * inside)
    floor_beam = beam("JOIST", "Floor beam", ipe, 2 * inside)
    tie = beam("BEAM", "Tie", box, tie_length)
    for label, side in SIDES:
        m.element(girder, f"Girder {label}", part, on_girder(DEPTH / 2, side))
    for number, (x, station) in enumerate(((0.0, STATIONS[0]), (SPAN, STATIONS[-1])), 1):
        m.element(end_beam, f"End cross-beam {number}", part, (x, -PIER_HALF_WIDTH, 0), Y)
        m.element(second_beam, f"Second cross-beam {number}", part, (station, -inside, 0), Y)
        for label, side in SIDES:
            springing = on_arch(x, side)
            m.element(tie, f"Tie {label} {number}", part, springing, on_girder(station, side) - springing)
    for number, x in enumerate(STATIONS[1:-1], 1):
        m.element(floor_beam, f"Floor beam {number}", part, (x, -inside, (DEPTH - ipe.OverallDepth) / 2), Y)


def railing_solids(m):
    """Posts, rails and handrail from the top of the kerb, leaning towards +y."""
    lean = np.array([0, np.tan(np.radians(15)), 1])  # per metre of height
    height = 1.45 - KERB_HEIGHT - 0.03  # to the handrail's axis
    post = m.profile("RectangleHollow", "SHS 100x4", 0.1, 0.1, 0.004)
    rail, handrail = m.profile("Circle", "D20", 0.01), m.profile("CircleHollow", "CHS 60x3", 0.03, 0.003)
    posts = SPAN / 2 + 2.0 * np.arange(-14, 15)
    return [
        *(m.extrusion(post, height * np.linalg.norm(lean), m.axes(x * X), lean) for x in posts),
        *(m.prism(rail, SPAN, height * k / 9 * lean) for k in range(1, 9)),
        m.prism(handrail, SPAN, height * lean),
    ]


def add_deck(m, part, concrete, steel):
    slab = m.type("IfcSlab", "FLOOR", "Slab 200", concrete)
    plan = m.profile("Rectangle", None, SPAN, 2 * GIRDER_Y)
    m.element(
        slab, "Deck slab", part, (SPAN / 2, 0, DEPTH / 2), solid=m.extrusion(plan, SLAB_TOP - DEPTH / 2)
    )
    block = m.prism(m.profile("Rectangle", None, 0.28, KERB_HEIGHT), SPAN, KERB_HEIGHT / 2 * Z)
    kerb = m.type("IfcKerb", "NOTDEFINED", "Kerb 140x280", concrete, block)
    railing = m.type("IfcRailing", "GUARDRAIL", "Railing 1450", steel, *railing_solids(m))
    for label, side in SIDES:
        m.element(kerb, f"Kerb {label}", part, (0, side * KERB_Y, SLAB_TOP))
        start = (SPAN if side > 0 else 0, side * KERB_Y, SLAB_TOP + KERB_HEIGHT)
        m.element(railing, f"Railing {label}", part, start, -side * X)


def add_bearings(m, parts, steel, elastomer):
    f = m.file

    def bearing(kind, name, material, profile):
        return m.type("IfcBearing", kind, name, material, m.extrusion(profile, BEARING_HEIGHT))

    def place(of_type, name, part, at, slides):
        made = m.element(of_type, name, part, at)
        freedoms = {"DisplacementAccommodated": (*slides, False), "RotationAccommodated": (True,) * 3}
        lists = [
            f.createIfcPropertyListValue(key, None, [f.createIfcBoolean(free) for free in values])
            for key, values in freedoms.items()
        ]
        properties = m.rooted("IfcPropertySet", f"Pset_BearingCommon of {name}", HasProperties=lists)
        properties.Name = "Pset_BearingCommon"
        m.rooted(
            "IfcRelDefinesByProperties", name, RelatedObjects=[made], RelatingPropertyDefinition=properties
        )

    pad = bearing(
        "ELASTOMERIC", "Laminated pad 250x350x5(8+3)", elastomer, m.profile("Rectangle", None, 0.25, 0.35)
    )
    disc = m.profile("Circle", None, 0.2)
    pots = bearing("POT", "Fixed pot PF2500", steel, disc), bearing("POT", "Guided pot PG2500", steel, disc)
    for number, (part, pot, (x, _)) in enumerate(zip(parts, pots, PIERS, strict=True), 1):
        place(pot, f"Pot {number}", part, (x, 0, PIER_TOP), slides=(number == 2, False))
        for label, side in SIDES:
            place(pad, f"Pad {label} {number}", part, (x, side * SPRINGING_Y, PIER_TOP), slides=(True, True))


def add_piers(m, whole, concrete, pile_concrete):
    """Returns the parts that hold the two piers."""
    stem = m.type("IfcColumn", "PIERSTEM", "V pier", concrete)
    cap_solid = m.extrusion(m.profile("Rectangle", None, 5.0, 7.5), 1.0, towards=-Z)
    cap = m.type("IfcFooting", "PILE_CAP", "Pile cap 7500x5000x1000", concrete, cap_solid)
    pile_solid = m.extrusion(m.profile("Circle", "D1000", 0.5), 30.0, towards=-Z)
    pile = m.type("IfcPile", "BORED", "Bored pile D1000", pile_concrete, pile_solid)
    parts = []
    for number, (x, height) in enumerate(PIERS, 1):
        parts.append(m.part(f"Pier {number}", "PIER", whole, "LONGITUDINAL"))
        foot = np.array([x, 0, PIER_TOP - height])
        corners = [
            m.point(p) for p in ((-1.25, 0), (1.25, 0), (PIER_HALF_WIDTH, height), (-PIER_HALF_WIDTH, height))
        ]
        face = m.file.createIfcArbitraryClosedProfileDef(
            "AREA", None, m.file.createIfcPolyline([*corners, corners[0]])
        )
        m.element(stem, f"Pier {number}", parts[-1], foot, solid=m.prism(face, 1.2, -0.6 * X))
        foundation = m.part(f"Foundation {number}", "FOUNDATION", whole, "LONGITUDINAL")
        m.element(cap, f"Pile cap {number}", foundation, foot)
        heads = [foot + np.array([dx, dy, -1.0]) for dx in (-1.5, 1.5) for dy in (-2.75, 0, 2.75)]
        for index, head in enumerate(heads, 1):
            m.element(pile, f"Pile {number}.{index}", foundation, head)
    return parts


def build():
    m = Model()
    bridge = add_project(m)

    def steel(name, colour, f_y, f_u):
        return m.material(name, "steel", colour, 7850.0, 210e9, 0.3, YieldStress=f_y, UltimateStress=f_u)

    def concrete(f_ck):
        modulus = round(8500 * (f_ck + 8) ** (1 / 3)) * 1e6  # the secant modulus of the published design
        return m.material(
            f"HA-{f_ck}", "concrete", (0.7, 0.7, 0.68), 2500.0, modulus, 0.2, CompressiveStrength=f_ck * 1e6
        )

    s355, ha30 = steel("S355", (0.9, 0.92, 0.95), 355e6, 470e6), concrete(30)
    superstructure = m.part("Superstructure", "SUPERSTRUCTURE", bridge)
    add_arches(m, superstructure, s355, steel("S460N", (0.4, 0.42, 0.45), 430e6, 540e6))
    deck = m.part("Deck", "DECK", superstructure)
    add_framing(m, deck, s355)
    add_deck(m, deck, ha30, steel("S275", (0.55, 0.6, 0.65), 275e6, 410e6))
    piers = add_piers(m, m.part("Substructure", "SUBSTRUCTURE", bridge), ha30, concrete(50))
    add_bearings(m, piers, s355, m.material("Laminated elastomer", "elastomer", (0.1, 0.1, 0.1), 3000.0))
    return m.file


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("bridge.ifc")
    target.write_text(build().to_string(), encoding="ascii", newline="\n")
