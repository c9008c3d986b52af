"""Plate sizes and bearing freedoms in properties. Expected values are the stated ones, converted by hand."""

import pytest
from pytest import approx

from ifcbridge.project.identify import identify
from ifcbridge.project.plate_sizes import stated_plates
from ifcbridge.project.settings import Project
from tests.support.parts_list import block, bridge_of, part

GIRDER = [
    block((20, 0.4, 0.03)),
    block((20, 0.01, 2.14), (0, 0.2, 0.03)),
    block((20, 0.4, 0.02), (0, 0, 2.17)),
]


def girder(values, set_name="Data"):
    return part(solids=GIRDER, properties={set_name: values})


@pytest.mark.parametrize(
    ("name", "value", "size", "millimetres"),
    [
        ("Top Flange Thickness", 0.0254, "top_thickness", [25.4]),
        ("BottomFlangeThk", 30, "bottom_thickness", [30]),
        ("Flange plate thickness", 1.25, "bottom_thickness", [31.75]),
        ("Espesor del alma", "1,4 cm", "web_thickness", [14]),
        ("Ancho ala superior", "400; 450", "top_width", [400, 450]),
        ("Épaisseur semelle inférieure (mm)", "25/30", "bottom_thickness", [25, 30]),
        ("Breite Obergurt", 400, "top_width", [400]),
        ("Steghöhe", 2140, "web_depth", [2140]),
        ("t_w", '9/16"', "web_thickness", [14.2875]),
        ("tf", "1 1/4 in", "top_thickness", [31.75]),
        ("tf_top 2", (0.02, 0.025), "top_thickness", [20, 25]),
        ("Web thickness", ((0.0, 0.012), (10.0, 0.016)), "web_thickness", [12, 16]),
        ("Web thickness", "12,14,16", "web_thickness", [12, 14, 16]),
        ("Bottom flange", "PL 30x500", "bottom_width", [500]),
    ],
)
def test_sizes_in_any_words_and_units(name, value, size, millimetres):
    other = {"Top flange t": 20} if "thickness" not in size else {}
    assert getattr(stated_plates(girder({name: value} | other)), size) == approx(
        [m / 1000 for m in millimetres]
    )


@pytest.mark.parametrize(
    "values",
    [
        {"Web stiffener thickness": 12},
        {"Thickness": 12},
        {"Web thickness": 0},
        {"Web thickness": True},
        {"Web thickness": float("nan")},
        {"Web thickness": "12,14"},
        {"Web thickness": 900},
        {"Dimension": "0.5x84"},
    ],
)
def test_what_is_no_plate_size(values):
    assert stated_plates(girder(values)) is None


def test_the_set_may_name_the_plate():
    plates = stated_plates(girder({"Width": 16, "Thickness": 1}, "Top flange"))
    assert (plates.top_width, plates.top_thickness, plates.bottom_width) == ((0.4064,), (0.0254,), ())


def test_an_exact_size_replaces_its_rounded_copy():
    element = girder({"Web plate thickness": 0.01, "Web plate length": 2.13, "Dimension": "0.5625x84"})
    plates = identify(bridge_of(element), Project())[0]["a"].plates
    assert (plates.web_thickness, plates.web_depth) == ((0.0142875,), (2.1336,))


@pytest.mark.parametrize(
    ("values", "holds"),
    [
        ({"Longitudinal fixity": "Free", "Transverse fixity": "Fixed"}, ("y", "z")),
        ({"FixedX": True, "FixedY": False, "Rotation Z fixed": True}, ("x", "z", "rz")),
        ({"Movimiento longitudinal permitido": True, "Transversal": "libre"}, ("z",)),
        ({"Kx": 0, "Ky": 1e9, "Kz": 2e9}, ("y", "z")),
        ({"Kx": 2e6, "Ky": 2e6, "Kz": 2e9}, None),
        ({"Kx": 0, "Ky": 0, "Kz": 0}, None),
        ({"Longitudinal fixity": "Free"}, None),
        ({"Tx": "Free", "Ux": "Fixed", "Ty": "Free"}, None),
        ({"Tx": "Not fixed", "Ty": "Not fixed"}, None),
    ],
)
def test_a_bearing_s_freedoms_by_direction(values, holds):
    bearing = part("IfcBearing", size=(0.4, 0.4, 0.1), properties={"Data": values})
    assert identify(bridge_of(bearing), Project())[0]["a"].holds == holds
