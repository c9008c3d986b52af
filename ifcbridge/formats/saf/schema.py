"""The sheets and columns that are read and written. A unit in brackets is that of a metric workbook."""

import re
from dataclasses import dataclass

VERSION = "2.2.0"
FREEDOMS = ("ux", "uy", "uz", "fix", "fiy", "fiz")
STIFFNESSES = tuple(f"Stiffness {name}" for name in ("X", "Y", "Z", "Fix", "Fiy", "Fiz"))
COORDINATES = tuple(f"Coordinate {axis}" for axis in "XYZ")
ECCENTRICITIES = tuple(
    f"Analysis {axis} Eccentricity of {end} Node" for end in ("Beg", "End") for axis in "YZ"
)
OWN_WEIGHT = "Self weight"  # the type of a case that a program generates, and of a load that is a weight
FAMILIES = ("Concrete", "Steel", "Timber", "Aluminium", "Masonry", "Other")
STRENGTH_LABELS = {"Steel": "1", "Concrete": "6"}  # of f_y and f_ck among the design properties


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    units: dict[str, str]  # by column, in order; "#" in a title stands for 1, 2, 3...


def _sheet(name: str, *groups: str) -> Sheet:
    columns = re.findall(r"\s*([^,\[]+?)(?: \[(.+?)\])?(?:,|$)", ", ".join(("Name", *groups)))
    return Sheet(name, dict(columns))


def _springs(linear: str, turning: str) -> str:
    units = [linear] * 3 + [turning] * 3
    return ", ".join([*FREEDOMS, *map("{} [{}]".format, STIFFNESSES, units)])


def _sizes(unit: str) -> str:
    return f"Value 1 [{unit}], Value 2 [{unit}], Vector 1(X;Y;Z) [{unit}], Vector 2(X;Y;Z) [{unit}]"


_XYZ = ", ".join(f"{title} [m]" for title in COORDINATES)
_AT_POINT = _springs("MN/m", "MNm/rad")
_PER_METRE = _springs("MN/m2", "MNm/rad/m")
_POSITION = "Origin, Coordinate definition, Position x [m]"
_EXTENT = "Coordinate definition, Origin, Start point [m], End point [m]"
_EDGE = "2D Member, 2D Member Region, 2D Member Opening, Edge, Internal edge"
_POINT_LOAD = (
    "Type, Direction, Force action, Reference node, Reference member, Load case, Coordinate system, "
    f"{_POSITION}, Repeat (n), Delta x [m]"
)
_LINE_LOAD = (
    f"Member, Member Rib, {_EDGE}, Load case, Coordinate system, Location, Extent, {_EXTENT}, "
    "Eccentricity ey [mm], Eccentricity ez [mm]"
)

MATERIAL = _sheet(
    "StructuralMaterial",
    "Type, Quality, Unit mass [kg/m3], E modulus [MPa], G modulus [MPa], Poisson Coefficient",
    "Design properties",
)
SECTION = _sheet(
    "StructuralCrossSection",
    "Material, Cross-section type, Shape, Parameters [mm], Profile, A [m2], Iy [m4], Iz [m4], It [m4]",
)
POLYGONS = _sheet("CompositeShapeDef", "Material name #, Polygon contour # [mm]")
NODE = _sheet("StructuralPointConnection", _XYZ)
BAR = _sheet(
    "StructuralCurveMember",
    "Type, Cross section, Arbitrary definition, Nodes, Segments, Begin node, End node, Internal nodes",
    f"Length [m], Geometrical shape, LCS, LCS Rotation [deg], {_XYZ}, System line",
    *(f"{title} [mm]" for title in ECCENTRICITIES),
    "Eccentricity ey [mm], Eccentricity ez [mm], Layer, Behaviour in analysis",
)
VARYING = _sheet("StructuralCurveMemberVarying", "Cross sections #, Span #, Alignment #")
RIB = _sheet(
    "StructuralCurveMemberRib",
    "2D Member, Cross section, Nodes, Segments, Internal nodes, Alignment, Eccentricity ez [mm]",
    "Type of connection, Layer, Behaviour in analysis",
)
SURFACE = _sheet(
    "StructuralSurfaceMember",
    "Type, Material, Thickness type, Thickness [mm], System plane at, Nodes, Internal nodes, Edges",
    f"Area [m2], Layer, LCS Type, {_XYZ}, LCS Rotation [deg], Analysis Z Eccentricity [mm]",
    "Eccentricity ez [mm], Shape, Behavior in analysis",
)
OPENING = _sheet("StructuralSurfaceMemberOpening", "2D Member, Nodes, Edges")
REGION = _sheet(
    "StructuralSurfaceMemberRegion",
    "Material, Thickness [mm], System plane at, 2D Member, Nodes, Edges, Eccentricity ez [mm]",
)
INNER_EDGE = _sheet("StructuralCurveEdge", "2D Member, Nodes, Segments")
POINT_SUPPORT = _sheet(
    "StructuralPointSupport",
    "Type, Boundary condition, Node, Member, Coordinate system",
    _POSITION,
    _AT_POINT,
)
LINE_SUPPORT = _sheet(
    "StructuralCurveConnection", "Type, Member, Member Rib, Coordinate system", _EXTENT, _PER_METRE
)
EDGE_SUPPORT = _sheet(
    "StructuralEdgeConnection", "Type, Boundary condition, Coordinate system", _EDGE, _EXTENT, _PER_METRE
)
HINGE = _sheet("RelConnectsStructuralMember", "Member, Position", _AT_POINT)
EDGE_HINGE = _sheet("RelConnectsSurfaceEdge", "2D Member, Edge", _EXTENT, _PER_METRE)
LINK = _sheet("RelConnectsRigidLink", "Nodes, Hinge position", _AT_POINT)
GROUP = _sheet("StructuralLoadGroup", "Load group type, Relation, Load type")
CASE = _sheet("StructuralLoadCase", "Description, Action type, Load group, Load type, Duration")
COMBINATION = _sheet(
    "StructuralLoadCombination", "Description, Category, Type, Load factor #, Multiplier #, Load case name #"
)
POINT_FORCE = _sheet("StructuralPointAction", _POINT_LOAD, "Value [kN], Vector (X;Y;Z) [kN]")
POINT_MOMENT = _sheet("StructuralPointMoment", _POINT_LOAD, "Value [kNm]")
LINE_FORCE = _sheet(
    "StructuralCurveAction", "Type, Force action, Distribution, Direction", _sizes("kN/m"), _LINE_LOAD
)
LINE_MOMENT = _sheet(
    "StructuralCurveMoment", "Type, Force action, Distribution, Direction", _sizes("kNm/m"), _LINE_LOAD
)
PRESSURE = _sheet(
    "StructuralSurfaceAction",
    "Direction, Type, Force action, Value [kN/m2], 2D Member, 2D Member Region, 2D Member Distribution",
    "Load case, Coordinate system, Location",
)
FREE_POINT = _sheet(
    "StructuralPointActionFree",
    f"Type, Direction, Value [kN], Vector (X;Y;Z) [kN], Load case, {_XYZ}, Coordinate system, Validity",
)
FREE_LINE = _sheet(
    "StructuralCurveActionFree",
    f"Type, Distribution, Direction, {_sizes('kN/m')}, Load case, {_XYZ}, Segments",
    "Coordinate system, Location, Validity",
)
FREE_PRESSURE = _sheet(
    "StructuralSurfaceActionFree",
    f"Direction, Type, Distribution, q [kN/m2], Load case, {_XYZ}, Edges, Coordinate system, Location",
    "Validity",
)
SHEETS = tuple(value for value in dict(globals()).values() if isinstance(value, Sheet))
