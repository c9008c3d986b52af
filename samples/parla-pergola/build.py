"""Writes the pergola as a modeller would export it: python build.py [OUT.ifc]

Metres. x runs along the lintels from the first beam, y across them, and z up from the columns' bases.
"""

import sys
import uuid
from itertools import pairwise
from pathlib import Path

import ifcopenshell
import ifcopenshell.guid

NAME = "Railway pergola at Parla"
BEAMS, BEAM_SPACING, BEAM_LENGTH, BEAM_DEPTH = 69, 3.6, 23.6, 1.523
BAYS, BAY, COLUMN_HEIGHT, ROW = 24, 10.2, 10.2, 11.5  # the rows of columns are at y = ±ROW
LINTEL, PAD, SLAB = 1.2, 0.06, 0.4  # their depths
SEAT = COLUMN_HEIGHT + LINTEL
SLAB_SOFFIT = SEAT + PAD + BEAM_DEPTH
HALF_BEAM = ((0.395, 0), (0.395, 0.216), (0.072, 0.371), (0.072, 1.376), (0.6, 1.429), (0.6, BEAM_DEPTH))
SLAB_PLAN = (
    (5.1, -11.8),
    (108.9, -11.8),
    (108.9, -9.14),
    (245.5, 7.72),
    (245.5, 11.8),
    (164.8, 11.8),
    (164.8, 8.8),
    (5.1, -10.9),
)
TIES = (("1", 11.35, -0.7, 164.8), ("2a", -11.35, -0.7, 5.1), ("2b", -11.35, 108.9, 245.5))
PANEL_WIDTH, PANEL_JOINT, RIB, RIBS = 2.4, 0.04, 0.25, (0.475, 1.675)
# The height and the number of the panels of one embankment, from the track outwards.
PANELS = ((11.13, 42), *((9.5 - k, 5) for k in range(6)), (3.5, 2), (2.5, 2), (1.5, 2), (0.79, 2))
SIDES = (("south", -1), ("north", 1))
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def plain(values):
    return [round(float(value), 6) + 0.0 for value in values]


class Model:
    """An IFC file in which every element is an extrusion or two that its type holds."""

    def __init__(self):
        self.file = f = ifcopenshell.file(schema="IFC4X3_ADD2")
        f.header.file_description.description = ("ViewDefinition [ReferenceView]",)
        header = f.header.file_name
        header.name, header.time_stamp = "bridge.ifc", "2000-01-01T00:00:00"
        header.preprocessor_version, header.originating_system = "IfcOpenShell", "build.py"
        self.directions, self.relations = {}, {}
        context = f.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, self.axes())
        self.body = f.createIfcGeometricRepresentationSubContext("Body", "Model", ParentContext=context)
        self.body.TargetView = "MODEL_VIEW"
        self.unmoved = f.createIfcCartesianTransformationOperator3D(LocalOrigin=self.axes().Location)
        names = {"LENGTH": "METRE", "AREA": "SQUARE_METRE", "VOLUME": "CUBIC_METRE", "PRESSURE": "PASCAL"}
        units = [f.createIfcSIUnit(None, f"{kind}UNIT", None, name) for kind, name in names.items()]
        units += [f.createIfcSIUnit(None, "PLANEANGLEUNIT", None, "RADIAN")]
        self.project = self.rooted("IfcProject", "Madrid-Levante line", RepresentationContexts=[context])
        self.project.UnitsInContext = f.createIfcUnitAssignment(units)

    def rooted(self, ifc_class, name, **attributes):
        key = uuid.uuid5(uuid.NAMESPACE_OID, f"{NAME}/{ifc_class}/{name}")
        return self.file.create_entity(
            ifc_class, ifcopenshell.guid.compress(key.hex), Name=name, **attributes
        )

    def relate(self, ifc_class, owner, member):
        """A relation's last two attributes are its owner and its members, in either order."""
        if (key := (ifc_class, owner.id())) not in self.relations:
            self.relations[key] = self.rooted(ifc_class, owner.Name)
        one, many = (4, 5) if ifc_class == "IfcRelAggregates" else (5, 4)
        relation = self.relations[key]
        relation[one], relation[many] = owner, (*(relation[many] or ()), member)

    def direction(self, vector):
        if (key := tuple(plain(vector))) not in self.directions:
            self.directions[key] = self.file.createIfcDirection(key)
        return self.directions[key]

    def axes(self, at=(0, 0, 0), z=Z, x=X):
        point = self.file.createIfcCartesianPoint(plain(at))
        return self.file.createIfcAxis2Placement3D(point, self.direction(z), self.direction(x))

    def extrusion(self, outline, length, start=(0, 0, 0), *, lying=False):
        """Upwards from a plan; or, when lying, along x from an outline in y and z."""
        f = self.file
        curve = f.createIfcIndexedPolyCurve(
            f.createIfcCartesianPointList2D([plain(point) for point in outline]),
            [f.createIfcLineIndex([*range(1, len(outline) + 1), 1])],
        )
        position = self.axes(start, X, Y) if lying else self.axes(start)
        profile = f.createIfcArbitraryClosedProfileDef("AREA", None, curve)
        return f.createIfcExtrudedAreaSolid(profile, position, self.direction(Z), *plain([length]))

    def material(self, name, category, density, **pressures):
        f = self.file
        material = f.createIfcMaterial(name, None, category)
        sets = {"Common": {"MassDensity": f.createIfcMassDensityMeasure(density)}}
        if pressures:
            sets["Mechanical"] = {"YoungModulus": f.createIfcModulusOfElasticityMeasure(pressures["E"])}
            sets["Concrete"] = {"CompressiveStrength": f.createIfcPressureMeasure(pressures["f_ck"])}
        for subject, values in sets.items():
            listed = [f.createIfcPropertySingleValue(key, None, value) for key, value in values.items()]
            f.createIfcMaterialProperties(f"Pset_Material{subject}", None, listed, material)
        return material

    def spatial(self, ifc_class, name, whole, **attributes):
        placement = self.file.createIfcLocalPlacement(getattr(whole, "ObjectPlacement", None), self.axes())
        made = self.rooted(ifc_class, name, ObjectPlacement=placement, **attributes)
        self.relate("IfcRelAggregates", whole, made)
        return made

    def type(self, ifc_class, kind, name, material, *solids):
        shape = self.file.createIfcShapeRepresentation(self.body, "Body", "SweptSolid", solids)
        maps = [self.file.createIfcRepresentationMap(self.axes(), shape)]
        made = self.rooted(f"{ifc_class}Type", name, PredefinedType=kind, RepresentationMaps=maps)
        self.relate("IfcRelAssociatesMaterial", material, made)
        return made

    def element(self, of_type, name, part, at, along=X):
        f = self.file
        item = f.createIfcMappedItem(of_type.RepresentationMaps[0], self.unmoved)
        shape = f.createIfcShapeRepresentation(self.body, "Body", "MappedRepresentation", [item])
        made = self.rooted(of_type.is_a().removesuffix("Type"), name)
        made.ObjectPlacement = f.createIfcLocalPlacement(part.ObjectPlacement, self.axes(at, Z, along))
        made.Representation = f.createIfcProductDefinitionShape(None, None, [shape])
        self.relate("IfcRelDefinesByType", of_type, made)
        self.relate("IfcRelContainedInSpatialStructure", part, made)


def rectangle(left, right, bottom, top):
    return (left, bottom), (right, bottom), (right, top), (left, top)


def add_colonnades(m, part, concrete):
    octagon = [(0.45, 0.3), (0.3, 0.45), (-0.3, 0.45), (-0.45, 0.3)]
    stem = m.extrusion(octagon + [(-x, -y) for x, y in octagon], COLUMN_HEIGHT)
    column = m.type("IfcColumn", "COLUMN", "Precast column 900", concrete, stem)
    # Joints are a fifth of a bay from a column, on the side of the piece that is dropped in last.
    joints = [-1.1, *(BAY * (k + (0.2 if k < 12 else -0.2)) for k in range(1, BAYS)), BAYS * BAY + 1.1]
    square, upstand = rectangle(-0.6, 0.6, 0, LINTEL), rectangle(-0.125, 0.125, 0, 2.0)
    types = {}
    for number, length in ((1, BAY), (2, 0.6 * BAY), (3, 1.2 * BAY + 1.1)):
        bodies = m.extrusion(square, length, lying=True), m.extrusion(upstand, length, lying=True)
        types[round(length, 2)] = (
            m.type("IfcBeam", "LINTEL", f"Precast lintel type {number}", concrete, bodies[0]),
            m.type("IfcCovering", "CLADDING", f"Fascia type {number}", concrete, bodies[1]),
        )
    for label, side in SIDES:
        for bay in range(BAYS + 1):
            m.element(column, f"Column {label} {bay + 1:02}", part, (BAY * bay, side * ROW, 0))
        for number, (start, end) in enumerate(pairwise(joints), 1):
            lintel, fascia = types[round(end - start, 2)]
            place = (
                "end"
                if number in (1, BAYS)
                else "west"
                if number < 12
                else "east"
                if number > 12
                else "central"
            )
            m.element(
                lintel, f"Lintel {label} {number:02}, {place}", part, (start, side * ROW, COLUMN_HEIGHT)
            )
            m.element(fascia, f"Fascia {label} {number:02}", part, (start, side * (ROW + 0.475), SEAT))


def add_deck(m, part, prestressed, concrete, rubber):
    outline = [*HALF_BEAM, *((-y, z) for y, z in reversed(HALF_BEAM))]
    body = m.extrusion(outline, BEAM_LENGTH, lying=True)
    beam = m.type("IfcBeam", "GIRDER_SEGMENT", "Pretensioned beam VP 150.120", prestressed, body)
    pad = m.extrusion(rectangle(-0.2, 0.2, -0.15, 0.15), PAD)
    bearing = m.type("IfcBearing", "ELASTOMERIC", "Laminated bearing 300x400", rubber, pad)
    for index in range(BEAMS):
        x = BEAM_SPACING * index
        m.element(beam, f"Beam {index + 1:02}", part, (x, -BEAM_LENGTH / 2, SEAT + PAD), Y)
        for label, side in SIDES:
            m.element(bearing, f"Bearing {label} {index + 1:02}", part, (x, side * ROW, SEAT))
    slab = m.type("IfcSlab", "FLOOR", "Slab 400", concrete, m.extrusion(SLAB_PLAN, SLAB))
    m.element(slab, "Deck slab", part, (0, 0, SLAB_SOFFIT))
    for label, y, start, end in TIES:
        body = m.extrusion(rectangle(-0.45, 0.45, 0, SLAB), end - start, lying=True)
        tie = m.type("IfcBeam", "EDGEBEAM", f"Tie beam 900x400 {label}", concrete, body)
        m.element(tie, f"Tie {label}", part, (start, y, SLAB_SOFFIT))


def panel_solids(m, height):
    """Its face is at y = 0, and its two ribs are in the fill, towards +y."""
    if height < 4:
        ribs = [(x + dx, y) for x in RIBS[::-1] for dx, y in ((RIB, 0.2), (RIB, 0.5), (0, 0.5), (0, 0.2))]
        return [m.extrusion([(0, 0), (PANEL_WIDTH, 0), (PANEL_WIDTH, 0.2), *ribs, (0, 0.2)], height)]
    kink = [(2.24, height - 6)] if height > 6 else []
    foot = 0.44 + 0.3 * height + 0.1 * max(height - 6, 0)
    side = [(0.2, 0), (foot, 0), *kink, (0.44, height), (0.2, height)]
    ribs = [m.extrusion(side, RIB, (x, 0, 0), lying=True) for x in RIBS]
    return [m.extrusion(rectangle(0, PANEL_WIDTH, 0, 0.2), height), *ribs]


def add_walls(m, part, concrete):
    heights = [height for height, count in PANELS for _ in range(count)]
    types = {
        height: m.type(
            "IfcWall", "RETAININGWALL", f"Precast panel {height:g} m", concrete, *panel_solids(m, height)
        )
        for height, _ in PANELS
    }
    for label, side in SIDES:
        first = BAYS * BAY + 1.1 if side > 0 else -1.1
        for index, height in enumerate(heights):
            x = first - side * (index * (PANEL_WIDTH + PANEL_JOINT) + PANEL_WIDTH)
            at = x, side * (ROW + LINTEL / 2 + PANEL_JOINT), 0
            m.element(types[height], f"Panel {label} {index + 1:02}", part, at, (side, 0, 0))


def build():
    m = Model()
    bridge = m.spatial("IfcBridge", NAME, m.spatial("IfcSite", "Parla", m.project), PredefinedType="GIRDER")

    def part(name, kind):
        return m.spatial("IfcBridgePart", name, bridge, PredefinedType=kind, UsageType="VERTICAL")

    concrete = m.material("HA-30/B/20/XC3", "concrete", 2500.0, E=32837e6, f_ck=30e6)
    prestressed = m.material("HP-45/AC/10/XC3", "concrete", 2500.0, E=36283e6, f_ck=45e6)
    rubber = m.material("Laminated elastomer", "elastomer", 3000.0)
    add_colonnades(m, part("Colonnades", "SUBSTRUCTURE"), concrete)
    add_deck(m, part("Deck", "SUPERSTRUCTURE"), prestressed, concrete, rubber)
    add_walls(m, part("Embankment walls", "ABUTMENT"), concrete)
    return m.file


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("bridge.ifc")
    target.write_text(build().to_string(), encoding="ascii", newline="\n")
