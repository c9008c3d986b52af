"""Small IFC files, entity by entity, for the tests of the reader."""

import ifcopenshell
import numpy as np

from ifcbridge.formats.ifc.read import read_ifc
from ifcbridge.geometry.boolean import body_of

# Corner k of a box has the bits of k as its x, y and z. The faces are wound outwards.
BOX_FACES = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
BOX_TRIANGLES = np.array([half for a, b, c, d in BOX_FACES for half in ((a, b, c), (a, c, d))])


def box_corners(sides, at=(0, 0, 0)):
    return np.array([[k & 1, k >> 1 & 1, k >> 2] for k in range(8)], dtype=float) * sides + at


def volume_of(element):
    """Also asserts that each solid is one that manifold3d takes, wound outwards."""
    for solid in element.solids:
        assert solid.volume > 0
        assert np.isclose(body_of(solid).volume(), solid.volume, rtol=1e-5)
    return sum(solid.volume for solid in element.solids)


def bounds_of(element, bridge=None):
    points = np.concatenate([solid.vertices for solid in element.solids]) + (bridge.origin if bridge else 0)
    return np.array([points.min(axis=0), points.max(axis=0)])


def _floats(value):
    return [_floats(one) for one in value] if np.ndim(value) else float(value)


class Draft:
    """`draft.Circle(...)` creates an IfcCircle; the lower-case methods are shorthands."""

    def __init__(self, schema="IFC4X3_ADD2", prefix=None):
        self.file = ifcopenshell.file(schema=schema)
        self.context = self.GeometricRepresentationContext(None, "Model", 3, 1e-5, self.axes())
        self.units = self.UnitAssignment([self.SIUnit(None, "LENGTHUNIT", prefix, "METRE")])
        self.rooted("Project", Name="Trial", RepresentationContexts=[self.context], UnitsInContext=self.units)

    def __getattr__(self, name):
        return lambda *values, **named: self.file.create_entity(f"Ifc{name}", *values, **named)

    def rooted(self, ifc_class, **attributes):
        guid = f"{self.file.get_max_id():022d}"
        return self.file.create_entity(f"Ifc{ifc_class}", **{"GlobalId": guid, **attributes})

    def declare(self, *units):
        kept = [unit for unit in self.units.Units if unit.UnitType not in {new.UnitType for new in units}]
        self.units.Units = [*kept, *units]

    def converted(self, unit_type, name, factor, base):
        size = self.MeasureWithUnit(self.Real(factor), base)
        return self.ConversionBasedUnit(self.DimensionalExponents(*[0] * 7), unit_type, name, size)

    def point(self, *coordinates):
        return self.CartesianPoint(_floats(coordinates))

    def way(self, *ratios):
        return self.Direction(_floats(ratios))

    def axes(self, at=(0, 0, 0), z=(0, 0, 1), x=(1, 0, 0)):
        return self.Axis2Placement3D(self.point(*at), self.way(*z), self.way(*x))

    def flat_axes(self, at=(0, 0), x=(1, 0)):
        return self.Axis2Placement2D(self.point(*at), self.way(*x))

    def line(self, *points):
        return self.Polyline([self.point(*point) for point in points])

    def polygon(self, *points):
        return self.ArbitraryClosedProfileDef("AREA", None, self.line(*points, points[0]))

    def profile(self, kind, *sizes):
        sizes = [size if size is None else float(size) for size in sizes]
        return getattr(self, f"{kind}ProfileDef")("AREA", None, self.flat_axes(), *sizes)

    def extrusion(self, profile, depth, along=(0, 0, 1), **position):
        return self.ExtrudedAreaSolid(profile, self.axes(**position), self.way(*along), float(depth))

    def box(self, x, y, z, at=(0, 0, 0)):
        return self.extrusion(self.polygon((0, 0), (x, 0), (x, y), (0, y)), z, at=at)

    def mesh(self, vertices, triangles=BOX_TRIANGLES, first=1):
        points = self.CartesianPointList3D(_floats(vertices))
        return self.TriangulatedFaceSet(Coordinates=points, CoordIndex=(triangles + first).tolist())

    def shell(self, vertices, faces=BOX_FACES):
        points = [self.point(*vertex) for vertex in vertices]
        loops = [self.PolyLoop([points[number] for number in face]) for face in faces]
        return self.ClosedShell([self.Face([self.FaceOuterBound(loop, True)]) for loop in loops])

    def representation(self, *items, name="Body", kind="SweptSolid"):
        return self.ShapeRepresentation(self.context, name, kind, items)

    def mapped(self, item, **operator):
        source = self.RepresentationMap(self.axes(), self.representation(item))
        operator = {"LocalOrigin": self.point(0, 0, 0), **operator}
        return self.MappedItem(source, self.CartesianTransformationOperator3DnonUniform(**operator))

    def element(self, *items, ifc_class="Beam", place=None, **attributes):
        shape = self.ProductDefinitionShape(None, None, [self.representation(*items)])
        place = self.LocalPlacement(None, self.axes()) if place is None else place
        return self.rooted(ifc_class, ObjectPlacement=place, Representation=shape, **attributes)

    def opening(self, host, item):
        place = self.LocalPlacement(host.ObjectPlacement, self.axes())
        opening = self.element(item, ifc_class="OpeningElement", place=place)
        self.rooted("RelVoidsElement", RelatingBuildingElement=host, RelatedOpeningElement=opening)
        return opening

    def text(self):
        return self.file.to_string()

    def read(self, folder, **options):
        return read_text(folder, self.text(), **options)

    def read_one(self, folder, *items, **attributes):
        self.element(*items, **attributes)
        return self.read(folder).elements[-1]


def read_text(folder, text, **options):
    path = folder / "trial.ifc"
    path.write_text(text, encoding="utf-8")
    return read_ifc(path, **options)


def with_instances(text, instances):
    """A file's text with more instances, written by hand, at the end of its data."""
    head, _, tail = text.rpartition("ENDSEC;")
    return f"{head}{instances}\nENDSEC;{tail}"
