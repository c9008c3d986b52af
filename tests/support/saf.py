"""Small SAF workbooks, written with the format's own headers and apart from the product's writer."""

import openpyxl

FREEDOMS = ("ux", "uy", "uz", "fix", "fiy", "fiz")
MODEL = {
    "Name": "Test bridge",
    "SAF Version": "2.1.0",
    "Global coordinate system": "Z vertical",
    "LCS of cross-section": "ZYX",
    "System of units": "Metric",
}


def holding(*held, **springs):
    return {name: "Rigid" if name in held else "Free" for name in FREEDOMS} | springs


def nodes(**points):
    titles = [f"Coordinate {axis} [m]" for axis in "XYZ"]
    return [{"Name": name, **dict(zip(titles, point, strict=True))} for name, point in points.items()]


def section(name, shape, parameters):
    cells = {"Cross-section type": "Parametric", "Shape": shape, "Parameters [mm]": parameters}
    return {"Name": name, "Material": "MAT1", **cells}


def member(name, ends, more=None):
    cells = {"Name": name, "Cross section": "CS1", "Nodes": ends, "Segments": "Line", "LCS": "z by vector"}
    vector = {"Coordinate X [m]": 0, "Coordinate Y [m]": 0, "Coordinate Z [m]": 1}
    return cells | vector | {"LCS Rotation [deg]": 0, "System line": "Centre"} | (more or {})


def plate(name, corners, more=None):
    cells = {"Name": name, "Material": "MAT1", "Thickness [mm]": 200, "System plane at": "Centre"}
    return cells | {"Nodes": corners, "Edges": "; ".join(["Line"] * (corners.count(";") + 1))} | (more or {})


def case(name, action="Variable", kind="Static"):
    return {"Name": name, "Action type": action, "Load type": kind}


def line_load(more=None):
    cells = {"Name": "LF1", "Force action": "On beam", "Distribution": "Uniform", "Direction": "Z"}
    cells |= {"Value 1 [kN/m]": -2.5, "Member": "B1", "Load case": "LC1", "Coordinate system": "Global"}
    extent = {"Coordinate definition": "Relative", "Start point [m]": 0, "End point [m]": 1}
    return cells | extent | (more or {})


def beam(**sheets):
    """A 10 m simple span of a welded steel I under 2.5 kN/m. Sheets that are given replace its own."""
    steel = {"Name": "MAT1", "Type": "Steel", "Quality": "S355", "Unit mass [kg/m3]": 7850}
    return {
        "Model": MODEL,
        "StructuralMaterial": [steel | {"E modulus [MPa]": 210000, "Poisson Coefficient": 0.3}],
        "StructuralCrossSection": [section("CS1", "I Section", "500;200;200;20;20;10")],
        "StructuralPointConnection": nodes(N1=(0, 0, 0), N2=(10, 0, 0)),
        "StructuralCurveMember": [member("B1", "N1; N2")],
        "StructuralPointSupport": [
            {"Name": "Sn1", "Node": "N1", **holding("ux", "uy", "uz", "fix")},
            {"Name": "Sn2", "Node": "N2", **holding("uy", "uz")},
        ],
        "StructuralLoadCase": [case("LC1")],
        "StructuralCurveAction": [line_load()],
    } | sheets


def slab(**sheets):
    """The same, with a 10 x 4 m plate whose first edge is the beam."""
    corners = nodes(N1=(0, 0, 0), N2=(10, 0, 0), N3=(10, 4, 0), N4=(0, 4, 0))
    inner = nodes(A=(4, 1, 0), B=(6, 1, 0), C=(6, 2, 0), D=(4, 2, 0), E=(4, 0, 0), F=(6, 0, 0))
    own = {
        "StructuralPointConnection": corners + inner,
        "StructuralSurfaceMember": [plate("S1", "N1;N2;N3;N4")],
    }
    return beam(**own | sheets)


def grids(sheets):
    """Each sheet as a list of rows."""
    found = {}
    for name, rows in sheets.items():
        if isinstance(rows, dict):
            found[name] = [list(pair) for pair in rows.items()]
        else:
            titles = list(dict.fromkeys(title for row in rows for title in row))
            found[name] = [titles, *([row.get(title) for title in titles] for row in rows)]
    return found


def saved(path, cells):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in cells.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def rows_of(path):
    """A saved workbook's sheets, each as a list of rows by header."""
    found = {}
    for sheet in openpyxl.load_workbook(path):
        header, *rows = sheet.iter_rows(values_only=True)
        found[sheet.title] = [dict(zip(header, row, strict=True)) for row in rows]
    return found
