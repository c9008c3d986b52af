"""Reading SAF. Expected values are by hand from the format's documentation, release 2.2.0."""

import random
import re

import ifcopenshell.guid
import numpy as np
import pytest
from pytest import approx

from ifcbridge.errors import InputError
from ifcbridge.formats.saf.read import read_saf
from ifcbridge.geometry.arrays import axes_from
from ifcbridge.geometry.faces import area_vector
from ifcbridge.geometry.outlines import distances_along
from ifcbridge.model.frame import RIGID
from tests.support import saf
from tests.support.saf import MODEL, beam, case, holding, line_load, member, nodes, plate, section, slab


@pytest.fixture
def read(tmp_path):
    return lambda sheets: read_saf(saf.saved(tmp_path / "model.xlsx", saf.grids(sheets)))


def said(bridge):
    return " ".join(notice.text for notice in bridge.notices)


def points(frame, numbers):
    return frame.nodes[list(numbers)]


def area(frame, face):
    outer, *holes = (np.linalg.norm(area_vector(points(frame, ring))) for ring in face.rings)
    return outer - sum(holes)


def resultant(loads):
    total = np.zeros(6)
    for load in loads:
        size = {"point": 1, "line": distances_along(load.points)[-1]}.get(load.spread)
        total += load.values.mean(axis=0) * (size or np.linalg.norm(area_vector(load.points)))
    return total


def summary(bridge):
    frame, material = bridge.frame, bridge.elements[0].material
    (line,) = frame.lines
    load = resultant(frame.cases[0].loads)
    return [*frame.nodes.ravel(), line.profile.outline.area, material.density, material.modulus, *load]


CLEAN = [0, 0, 0, 10, 0, 0, 0.0126, 7850, 210e9, 0, 0, -25e3, 0, 0, 0]


def test_a_beam_is_read_in_si(read):
    bridge = read(beam())
    assert summary(bridge) == approx(CLEAN)
    assert (bridge.name, bridge.schema, bridge.notices) == ("Test bridge", "SAF 2.1.0", ())
    (element,) = bridge.elements
    assert (element.ifc_class, element.name, element.material.name) == ("IfcBeam", "B1", "S355 (MAT1)")
    assert ifcopenshell.guid.compress(ifcopenshell.guid.expand(element.guid)) == element.guid
    assert bridge.frame.restraints[1].stiffness.tolist() == [0, RIGID, RIGID, 0, 0, 0]


def each_cell(change):
    return lambda name, rows: (name, [[change(cell) for cell in row] for row in rows])


SAVINGS = {
    "capitals": lambda name, rows: (name.upper(), [[str(c).upper() for c in row] for row in rows]),
    "no units": each_cell(lambda c: re.sub(r" \[.*\]", "", c) if isinstance(c, str) else c),
    "round brackets": each_cell(
        lambda c: c.translate({ord("["): "(", ord("]"): ")"}) if "[" in str(c) else c
    ),
    "decimal commas": each_cell(lambda c: c if isinstance(c, str) else f"{c:.2f}".replace(".", ",")),
    "padding": each_cell(lambda c: f" {c}\u00a0"),
    "title and blank rows": lambda name, rows: (
        name,
        [["Bridge 7"], [], rows[0], [], *rows[1:], [None, " "]],
    ),
    "a blank first column": lambda name, rows: (name, [[None, *row] for row in rows]),
    "columns reversed": lambda name, rows: (name, rows if name == "Model" else [row[::-1] for row in rows]),
}


@pytest.mark.parametrize("how", SAVINGS)
def test_other_ways_of_saving_read_the_same(tmp_path, how):
    cells = dict(SAVINGS[how](name, rows) for name, rows in saf.grids(beam()).items())
    bridge = read_saf(saf.saved(tmp_path / "model.xlsx", cells))
    assert summary(bridge) == approx(CLEAN)
    assert not bridge.notices


def test_imperial_units(tmp_path):
    # NIST SP 811: 1 kip/ft is 14 593.9 N/m, 1 ksi 6.894757 MPa and 1 lb/ft³ 16.01846 kg/m³.
    sheets = beam(Model=MODEL | {"System of units": "Imperial"})
    sheets["StructuralPointSupport"][1] |= {"fiy": "Flexible", "Stiffness Fiy": 1}
    cells = dict(SAVINGS["no units"](name, rows) for name, rows in saf.grids(sheets).items())
    bridge = read_saf(saf.saved(tmp_path / "model.xlsx", cells))
    wanted = [
        3.048,
        0,
        0,
        12600 * 0.0254**2,
        7850 * 16.01846,
        210000 * 6.894757e6,
        0,
        0,
        -2.5 * 14593.9 * 3.048,
    ]
    assert summary(bridge)[3:12] == approx(wanted, rel=1e-6)
    assert bridge.frame.restraints[1].stiffness[4] == approx(1355.818 * 180 / np.pi, rel=1e-6)


def test_a_headers_own_unit_is_used(read):
    ends = [
        {"Name": n, "Coordinate X [mm]": x, "Coordinate Y": 0, "Coordinate Z": 0}
        for n, x in (("N1", 0), ("N2", 1e4))
    ]
    assert summary(read(beam(StructuralPointConnection=ends))) == approx(CLEAN)


@pytest.mark.parametrize("vertical", ["Y", "X", "minus Z", "minus Y", "minus X"])
def test_any_vertical_is_turned_up(read, vertical):
    up = np.eye(3)["XYZ".index(vertical[-1])] * (-1 if "minus" in vertical else 1)
    load = line_load({"Direction": vertical[-1], "Value 1 [kN/m]": -up.sum()})
    sheets = beam(
        Model=MODEL | {"Global coordinate system": f"{vertical} vertical"},
        StructuralPointConnection=nodes(N1=(0, 0, 0), N2=10 * up),
        StructuralCurveAction=[load],
    )
    bridge = read(sheets)
    assert bridge.frame.nodes[1] == approx([0, 0, 10])
    assert resultant(bridge.frame.cases[0].loads)[:3] == approx([0, 0, -10e3])
    assert np.linalg.det(bridge.frame.restraints[0].axes) == approx(1)
    assert "turned so that Z is up" in said(bridge)


def test_map_coordinates_are_taken_from_an_origin(read):
    bridge = read(
        beam(StructuralPointConnection=nodes(N1=(440123.5, 4474321.0, 650), N2=(440133.5, 4474321.0, 650)))
    )
    assert bridge.origin.tolist() == [440100, 4474300, 600]
    assert bridge.frame.nodes[0] == approx([23.5, 21, 50])


@pytest.mark.parametrize(
    ("shape", "parameters", "mm2", "width", "depth"),
    [
        ("Rectangle", "600;300", 180000, 300, 600),
        ("Circle", 400, np.pi * 200**2, 400, 400),
        ("Pipe", "200;10", np.pi * 190 * 10, 200, 200),
        ("T Section", "500;400;100;150", 100000, 400, 500),
        ("I rolled", "300;150;10,7;7,1;15", 5381, 150, 300),  # IPE 300 in the makers' tables
        ("Tube", "200;100;10;0;0", 5600, 100, 200),
        ("Trapezoid", "100;300;100", 20000, 300, 100),
    ],
)
def test_parametric_sections(read, shape, parameters, mm2, width, depth):
    outline = (
        read(beam(StructuralCrossSection=[section("CS1", shape, parameters)])).frame.lines[0].profile.outline
    )
    assert outline.area * 1e6 == approx(mm2, rel=1e-3)
    assert 1e3 * np.subtract(outline.bounds[2:], outline.bounds[:2]) == approx([width, depth], rel=0.005)


def test_manufactured_and_general_sections(read):
    rolled = {"Name": "CS1", "Material": "MAT1", "Cross-section type": "Manufactured", "Profile": "HEB200"}
    assert read(beam(StructuralCrossSection=[rolled])).frame.lines[0].profile.outline.area == approx(
        78.1e-4, 1e-3
    )
    unknown = read(beam(StructuralCrossSection=[rolled | {"Profile": "XYZ9"}]))
    assert unknown.frame.lines[0].profile is None
    assert 'StructuralCrossSection, row 2 ("CS1"): the profile "XYZ9"' in said(unknown)
    polygons = {
        "Name": "G",
        "Material name 1": "MAT1",
        "Polygon contour 1": "0; 0|400,0; 0|400; 200|0; 200",
        "Polygon contour 2": "100;50|100;150|300;150|300;50|100;50",
    }
    general = rolled | {"Cross-section type": "General", "Profile": "G", "A [m2]": 0.12}
    bridge = read(beam(StructuralCrossSection=[general], CompositeShapeDef=[polygons]))
    outline = bridge.frame.lines[0].profile.outline
    assert (outline.area, *outline.bounds) == approx((0.06, -0.2, -0.1, 0.2, 0.1))
    assert "A is 0.5 times what the sheet states" in said(bridge)


def test_system_line_eccentricity_and_rotation(read):
    # The documentation's example: a system line at the bottom right of 300 x 500 gives ey 150 and ez 250.
    sections = [section("CS1", "Rectangle", "500;300")]
    cells = {"System line": "Bottom right", "Analysis Z Eccentricity of End Node [mm]": -50}
    (line,) = read(
        beam(StructuralCrossSection=sections, StructuralCurveMember=[member("B1", "N1;N2", cells)])
    ).frame.lines
    assert line.offsets == approx(np.array([[0, 0.15, 0.25], [0, 0.15, 0.2]]))
    # Turned by the right-hand rule, y goes up and z towards -Y.
    (line,) = read(
        beam(StructuralCurveMember=[member("B1", "N1;N2", {"LCS Rotation [deg]": 90})])
    ).frame.lines
    assert line.z_hint == approx([0, -1, 0])
    (line,) = read(beam(StructuralCurveMember=[member("B1", "N1;N2", {"LCS": "y by point"})])).frame.lines
    assert line.z_hint == approx([0, -1, 0])


def test_a_haunch_keeps_its_top_level(read):
    spans = {"Name": "AD1", "Cross sections 1": "CS1,CS2", "Span 1": 0.3, "Alignment 1": "Top"}
    spans |= {"Cross sections 2": "CS2", "Span 2": 0.7, "Alignment 2": "Top"}
    frame = read(
        beam(
            StructuralCrossSection=[
                section("CS1", "Rectangle", "900;300"),
                section("CS2", "Rectangle", "500;300"),
            ],
            StructuralCurveMemberVarying=[spans],
            StructuralCurveMember=[
                member("B1", "N1;N2", {"Arbitrary definition": "AD1", "System line": "Top"})
            ],
            RelConnectsStructuralMember=[
                {"Name": "H1", "Member": "B1", "Position": "Both", **holding("ux", "uy", "uz", "fix")}
            ],
        )
    ).frame
    haunch, rest = frame.lines
    assert points(frame, haunch.nodes)[:, 0] == approx([0, 3])
    assert (haunch.profile.name, haunch.end_profile.name, rest.end_profile) == ("CS1", "CS2", None)
    assert [*haunch.offsets[:, 2], *rest.offsets[:, 2]] == approx([-0.45, -0.25, -0.25, -0.25])
    assert [*haunch.ends[:, 4], *rest.ends[:, 4]] == [0, RIGID, RIGID, 0]


@pytest.mark.parametrize(
    ("segments", "length"),
    # A half circle of radius 5; a parabola of rise 5 is 5 (√5 + asinh(2) / 2) long.
    [
        ("Circular Arc", 5 * np.pi),
        ("Parabolic arc", 5 * (5**0.5 + np.arcsinh(2) / 2)),
        ("Line; Line", 200**0.5),
    ],
)
def test_arches_keep_their_crown_and_their_y_axis(read, segments, length):
    cells = {"Segments": segments, "LCS": "y by vector", "Coordinate Y [m]": 1, "Coordinate Z [m]": 0}
    frame = read(
        beam(
            StructuralPointConnection=nodes(N1=(0, 0, 0), N2=(10, 0, 0), N3=(5, 0, 5)),
            StructuralCurveMember=[member("B1", "N1;N3;N2", cells)],
        )
    ).frame
    (line,) = frame.lines
    path = points(frame, line.nodes)
    assert distances_along(path)[-1] == approx(length, rel=1e-3)
    assert [5, 0, 5] in path.tolist()
    assert axes_from(np.diff(path, axis=0), line.z_hint)[:, 1, 1] == approx(1)
    assert resultant(frame.cases[0].loads)[2] == approx(-2500 * length, rel=1e-3)


def test_openings_regions_and_the_system_plane(read):
    hole = {"Name": "O1", "2D Member": "S1", "Nodes": "A;B;C;D", "Edges": "Line;Line;Line;Line"}
    region = plate("R1", "E;F;B;A", {"2D Member": "S1", "Thickness [mm]": 400})
    pressure = {
        "Name": "SF1",
        "Direction": "Z",
        "Value [kN/m2]": -1,
        "2D Member Region": "R1",
        "Load case": "LC1",
    }
    hinge = {"Name": "H1", "2D Member": "S1", "Edge": 2, **holding("ux", "uy", "uz")}
    frame = read(
        slab(
            StructuralSurfaceMember=[plate("S1", "N4;N3;N2;N1", {"System plane at": "Top"})],
            StructuralSurfaceMemberOpening=[hole],
            StructuralSurfaceMemberRegion=[region],
            RelConnectsSurfaceEdge=[hinge],
            StructuralSurfaceAction=[pressure],
            StructuralCurveAction=[],
        )
    ).frame
    main, thick = frame.faces
    assert [area(frame, main), main.thickness, area(frame, thick), thick.thickness] == approx(
        [36, 0.2, 2, 0.4]
    )
    assert main.offset * np.sign(area_vector(points(frame, main.rings[0]))[2]) == approx(-0.1)
    hinged = [points(frame, main.rings[0])[side] for side in main.edge_stiffness]
    assert [y for _, y, _ in hinged] == [0, 0]
    assert resultant(frame.cases[0].loads)[2] == approx(-2000)


def test_round_and_curved_surfaces(read):
    disc = read(slab(StructuralSurfaceMember=[plate("S1", "N1;N4", {"Edges": "Circle and Point"})])).frame
    assert area(disc, disc.faces[0]) == approx(16 * np.pi, rel=2e-3)
    corners = nodes(N1=(0, 0, 0), A=(5, 5, 0), N2=(10, 0, 0), B=(10, 0, 3), C=(5, 5, 3), D=(0, 0, 3))
    wall = plate("S1", "N1;A;N2;B;C;D", {"Edges": "Circular Arc;Line;Circular Arc;Line"})
    bridge = read(beam(StructuralPointConnection=corners, StructuralSurfaceMember=[wall]))
    assert sum(area(bridge.frame, face) for face in bridge.frame.faces) == approx(15 * np.pi, rel=2e-3)
    assert bridge.elements[1].ifc_class == "IfcWall"


def test_a_varying_thickness_keeps_its_weight_and_is_said(read):
    cells = {"Thickness type": "Variable in global X", "Thickness [mm]": "N1:200; N3:300"}
    bridge = read(slab(StructuralSurfaceMember=[plate("S1", "N1;N2;N3;N4", cells)]))
    assert bridge.frame.faces[0].thickness == approx(0.25)
    assert "its thickness varies" in said(bridge)


def test_a_rib_hangs_under_its_slab(read):
    rib = {"Name": "R1", "2D member": "S1", "Cross section": "CS1", "Nodes": "N4;N3", "Alignment": "Bottom"}
    assert read(slab(StructuralCurveMemberRib=[rib])).frame.lines[1].offsets[:, 2] == approx([-0.35, -0.35])


def test_supports_along_lines_and_links(read):
    extent = {
        "Coordinate definition": "Absolute",
        "Origin": "From end",
        "Start point [m]": 0,
        "End point [m]": 2,
    }
    bed = {"Name": "L1", "Member": "B1", **extent, **holding(uz="Flexible"), "Stiffness Z [MN/m2]": 5}
    edge = {"Name": "E1", "2D Member": "S1", "Edge": 2, "Coordinate system": "Local", **holding("uy")}
    link = {"Name": "RL1", "Nodes": "A; B", "Hinge position": "Begin", **holding("uz")}
    frame = read(
        slab(StructuralCurveConnection=[bed], StructuralEdgeConnection=[edge], RelConnectsRigidLink=[link])
    ).frame
    *_, under, beside = frame.restraints
    assert (points(frame, under.nodes)[:, 0].tolist(), under.stiffness[2]) == ([8, 10], 5e6)
    assert points(frame, beside.nodes).tolist() == [[10, 0, 0], [10, 4, 0]]
    assert beside.axes[1] == approx([-1, 0, 0])
    assert points(frame, frame.couplings[0].nodes)[:, 0].tolist() == [6, 4]  # the springs are at the second


def test_line_loads_by_projection_from_the_end_and_off_centre(read):
    def loads(cells):
        slope = nodes(N1=(0, 0, 0), N2=(8, 0, 6))
        return (
            read(beam(StructuralPointConnection=slope, StructuralCurveAction=[line_load(cells)]))
            .frame.cases[0]
            .loads
        )

    assert resultant(loads({"Location": "Projection"}))[2] == approx(-2500 * 8)
    assert resultant(loads({"Coordinate system": "Local"}))[:3] == approx([15e3, 0, -20e3])
    assert resultant(loads({"Eccentricity ey [mm]": 100}))[3:] == approx([-2500, 0, 0])
    (load,) = loads(
        {"Distribution": "Trapez", "Value 2 [kN/m]": -1, "Origin": "From end", "End point [m]": 0.5}
    )
    assert (load.points[:, 0], load.values[:, 2]) == (approx([4, 8]), approx([-1000, -2500]))


def test_point_and_free_loads(read):
    on_beam = {"Load case": "LC1", "Force action": "On beam", "Reference member": "B1"}
    on_beam |= {"Coordinate definition": "Absolute", "Position x [m]": 2, "Repeat (n)": 3, "Delta x [m]": 1.5}
    axles = {"Name": "F1", "Direction": "Vector", "Vector (X;Y;Z) [kN]": "(1;0;-10)", **on_beam}
    moment = {"Name": "M1", "Direction": "My", "Value [kNm]": 7, "Reference node": "N2", "Load case": "LC1"}
    patch = {
        "Name": "FF1",
        "Direction": "Z",
        "Distribution": "Uniform",
        "q [kN/m2]": "-3",
        "Load case": "LC1",
    }
    patch |= {
        "Coordinate X [m]": "1; 3; 3; 1",
        "Coordinate Y [m]": "1; 1; 2,5; 2,5",
        "Coordinate Z [m]": "0;0;0;0",
    }
    uneven = patch | {"Name": "FF2", "Distribution": "DirectionX", "q [kN/m2]": "C1:-5; C2:-7"}
    bridge = read(
        slab(
            StructuralCurveAction=[],
            StructuralPointAction=[axles],
            StructuralPointMoment=[moment],
            StructuralSurfaceActionFree=[
                patch,
                uneven,
                patch | {"Name": "FF3", "Coordinate system": "Local"},
            ],
        )
    )
    loads = bridge.frame.cases[0].loads
    assert [load.points[0, 0] for load in loads[:3]] == [2, 3.5, 5]
    assert resultant(loads) == approx([3e3, 0, -57e3, 0, 7e3, 0])
    assert re.search(r'row 4 \("FF3"\).*left out', said(bridge))


def weighed(factor):
    weight = {
        "Name": "F1",
        "Type": "Self weight",
        "Direction": "Z",
        "Value [kN]": -9.81,
        "Reference node": "N2",
    }
    combination = {"Name": "ULS", "Load factor 1": 1.35, "Multiplier 1": 1, "Load case name 1": "G"}
    combination |= {"Load factor 2": factor, "Multiplier 2": 0.5, "Load case name 2": "LC1"}
    return beam(
        StructuralLoadCase=[case("G", "Permanent", "Self weight"), case("LC1", "Permanent", "Standard")],
        StructuralPointAction=[weight | {"Load case": "LC1"}],
        StructuralCurveAction=[],
        StructuralLoadCombination=[combination, combination | {"Name": "Auto", "Type": "Envelope"}],
    )


def test_loads_marked_as_weight_become_mass_when_no_combination_changes(read):
    bridge = read(weighed(2.7))
    frame = bridge.frame
    assert frame.masses == (approx((1, 1000)),)
    assert [(each.name, each.gravity[2]) for each in frame.cases] == [("G", -1)]
    assert [each.factors for each in frame.combinations] == [(("G", 1.35),)]
    assert re.search(r'"Auto"\).*left out', said(bridge))
    frame = read(weighed(3)).frame
    assert not frame.masses and len(frame.cases[1].loads) == 1
    assert frame.combinations[0].factors == (("G", 1.35), ("LC1", 1.5))


def test_what_is_not_understood_is_said(read):
    sheets = beam(StructuralCurveActionThermal=[{"Name": "T1"}], StructuralStorey=[{"Name": "Deck"}])
    sheets["StructuralPointSupport"][1]["uz"] = "Compression only"
    sheets["StructuralMaterial"][0] |= {
        "Unit mass [kg/m3]": None,
        "Unit mas": 7000,
    }
    text = said(read(sheets))
    assert "Sheet StructuralCurveActionThermal is not understood" in text and "Storey" not in text
    assert 'row 3 ("Sn2"): "Compression only" is taken as linear' in text
    assert re.search('column "Unit mas" is not understood.*Did you mean "Unit mass"', text)


def test_a_mark_that_may_part_thousands_is_read_only_if_other_numbers_settle_it(read):
    def span(text, poisson):
        sheets = beam(StructuralPointConnection=nodes(N1=(0, 0, 0), N2=(text, 0, 0)))
        sheets["StructuralMaterial"][0]["Poisson Coefficient"] = poisson
        return read(sheets).frame.nodes[1, 0]

    assert [span("7,850", "0,3"), span("7.850", 0.3), span("7 850,5", 0.3)] == [7.85, 7.85, 7850.5]
    for text, poisson in (("7,850", 0.3), ("7,850", "0.3"), ("7.850", "0,3")):
        with pytest.raises(InputError, match="part thousands"):
            span(text, poisson)


@pytest.mark.parametrize(
    ("sheet", "cells", "message"),
    [
        # A flange of no width, which another importer blamed on a section that was not in the file.
        ("StructuralCrossSection", {"Parameters [mm]": "500;200;0;20;20;10"}, r'row 2 \("CS1"\): Bs is 0'),
        ("StructuralCrossSection", {"Parameters [mm]": "500;200"}, r'"CS1"\): it has 2 parameters'),
        ("StructuralCrossSection", {"Parameters [mm]": "30;200;200;20;20;10"}, "make no shape"),
        ("StructuralCurveMember", {"Cross section": "CS11"}, r'"B1"\).*"CS11".*Did you mean "CS1"'),
        ("StructuralCurveMember", {"Segments": "Circular Arc"}, "need 3 nodes, but it has 2"),
        ("StructuralCurveMember", {"Nodes": "N1;N1"}, "different places"),
        ("StructuralPointConnection", {"Name": "N2"}, "row 3 .*row 2 has the same name"),
        ("StructuralPointConnection", {"Coordinate X [m]": "1.2.3"}, r'"N1"\).*where a number belongs'),
        ("StructuralPointConnection", {"Coordinate X [m]": None}, '"Coordinate X" is empty'),
        ("StructuralPointSupport", {"uz": "Rigd"}, 'Did you mean "Rigid"'),
        ("StructuralPointSupport", {"uz": "Flexible"}, 'no column "Stiffness Z"'),
        ("StructuralCurveAction", {"End point [m]": 100}, "runs from 0 to 1"),
        ("StructuralCurveAction", {"Value 2 [kN]": 1}, "not a unit of this column"),
        ("StructuralCurveAction", {"Value 2 [kip/ft]": 1}, "says that the units are Metric"),
    ],
)
def test_a_fault_names_its_sheet_row_and_name(read, sheet, cells, message):
    sheets = beam()
    sheets[sheet][0] |= cells
    with pytest.raises(
        InputError, match=rf"model\.xlsx: sheet {sheet}, (?=row).*?{message}|{sheet}, {message}"
    ):
        read(sheets)


def test_files_that_are_not_saf(tmp_path, read):
    with pytest.raises(InputError, match=r"not a SAF workbook.*Prices"):
        read({"Prices": [{"Item": "Steel"}]})
    with pytest.raises(InputError, match="has no members"):
        read(beam(StructuralCurveMember=[]))
    for content, message in (
        (b"", "cannot be read"),
        (b"a;b", "cannot be read"),
        (b"\xd0\xcf\x11\xe0", "old Excel"),
    ):
        (tmp_path / "other.xlsx").write_bytes(content)
        with pytest.raises(InputError, match=message):
            read_saf(tmp_path / "other.xlsx")
    with pytest.raises(InputError, match="no such file"):
        read_saf(tmp_path / "missing.xlsx")


def test_a_spoiled_cell_never_ends_in_a_traceback(tmp_path):
    choose, refused = random.Random(3), 0
    for _ in range(40):
        cells = saf.grids(slab())
        row = choose.choice(choose.choice(list(cells.values())))
        row[choose.randrange(len(row))] = choose.choice([None, 0, -1, 1e30, "x", ";", "N1", "1;2", True])
        try:
            assert np.isfinite(read_saf(saf.saved(tmp_path / "model.xlsx", cells)).frame.nodes).all()
        except InputError as error:
            refused += "model.xlsx" in str(error)
    assert refused > 10
