import numpy as np
import pytest
from pytest import approx

from ifcbridge.errors import InputError
from ifcbridge.project.mappings import shipped_mappings
from ifcbridge.project.profiles import Profiles, profile_named
from ifcbridge.sections.properties import section_of
from ifcbridge.sections.shapes import describe

PROFILES = Profiles(shipped_mappings())
CM, INCH = 0.01, 0.0254


# Area and both second moments as makers' catalogues print them; the W shapes from the AISC Shapes Database.
@pytest.mark.parametrize(
    ("name", "unit", "expected", "tolerance"),
    [
        ("IPE 300", CM, (53.81, 8356, 603.8), 0.002),
        ("ipe-600", CM, (156.0, 92080, 3387), 0.002),
        ("HEA200", CM, (53.83, 3692, 1336), 0.002),
        ("HE 300 B", CM, (149.1, 25170, 8563), 0.002),
        ("he300m", CM, (303.1, 59200, 19400), 0.002),
        ("UPN 200", CM, (32.2, 1910, 148), 0.005),
        ("UPN 400", CM, (91.5, 20350, 846), 0.007),
        ("W14X90", INCH, (26.5, 999, 362), 0.01),
        ("W 36 × 150", INCH, (44.3, 9040, 270), 0.01),
        ("CHS 219,1 X 10", CM, (65.7, 3598, 3598), 0.002),
        ("RHS 200*100*10", CM, (54.9, 2664, 869), 0.002),
        ("SHS 100x5", CM, (18.7, 279, 279), 0.003),
    ],
)
def test_catalogue_values(name, unit, expected, tolerance):
    section = section_of(profile_named(name).outline)
    assert (section.area / unit**2, section.i_y / unit**4, section.i_z / unit**4) == approx(
        expected, rel=tolerance
    )


def test_every_rolled_section_can_be_drawn():
    for row in shipped_mappings().series:
        for name, sizes in row.sizes.items():
            left, bottom, right, top = PROFILES.read(name).outline.bounds
            assert (top - bottom) / (right - left) == approx(sizes[0] / sizes[1])


@pytest.mark.parametrize(
    "name",
    [
        "Rectangle 600 × 300",
        "Round Ø42",
        "CHS 219.1 × 10",
        "Box 500 × 400 × 15",
        "Box 2000 × 5000 × 400 × 250/200",
        "I 1500 × 400/600 × 20 × 30/40",
        "T 1250 × 2000 × 500 × 250",
        "Channel 300 × 100/120 × 9.5 × 15/20",
        "Angle 150 × 90 × 10",
        "Angle 150 × 90 × 10 × 14",
    ],
)
def test_a_printed_name_gives_its_shape_back(name):
    profile = profile_named(name)
    assert profile.name == describe(section_of(profile.outline)) == name
    assert profile.outline.centroid.coords[0] == approx((0, 0))


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Ø42", "Round Ø42"),
        ("%%c42", "Round Ø42"),
        ("redondo 4,2 cm", "Round Ø42"),
        ("RECTANGULO 0,6x0,3 m", "Rectangle 600 × 300"),
        ("Tubo Ø100x5", "CHS 100 × 5"),
        ("tubo 100x50x4", "RHS 100 × 50 × 4"),
        ("Cajón 500mm x 400mm x 15mm", "Box 500 × 400 × 15"),
        ("doble T 900x300x12x20", "I 900 × 300 × 12 × 20"),
        ("L 4x4x0.5 in", "Angle 101.6 × 101.6 × 12.7"),
    ],
)
def test_names_as_they_are_typed(typed, name):
    assert profile_named(typed).name == name


def test_arcs_have_their_exact_areas():
    # Closed forms: a circle, a ring, and three plates with four spandrels of (1 - π/4) r².
    assert profile_named("Round 42").outline.area == approx(np.pi * 0.021**2, rel=1e-12)
    assert profile_named("CHS 500x20").outline.area == approx(np.pi * 0.48 * 0.02, rel=1e-12)
    plates = 2 * 150 * 10.7 + 278.6 * 7.1
    assert profile_named("IPE 300").outline.area * 1e6 == approx(plates + (4 - np.pi) * 15**2, rel=1e-12)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("IPE 310", 'mean "IPE 300"'),
        ("U 200", 'mean "UPN 200"'),
        ("Bx 500x400x15", 'mean "Box 500x400x15"'),
        ("CHS 100x50", "thinner than half"),
        ("Box 500x400x0", "more than zero"),
        ("I 300x10x150x20", "web must be thinner"),
        ("SHS 200x100x5", "sides must be equal"),
        ("Rectangle 0.6x0.3", "so small"),
        ("Rectangle 1.200x600", "thousands or decimals"),
        ("Rectangle 600 300", "depth x width"),
        ("CHS 100/120x5", "diameter x wall"),
        ("General 2000 × 9000", "has to be drawn"),
        ("", "not a known section"),
    ],
)
def test_refusals(typed, message):
    assert profile_named(typed) is None
    with pytest.raises(InputError, match=message):
        PROFILES.read(typed)


@pytest.mark.parametrize(
    ("layer", "name"),
    [
        ("CHORD_CHS219.1x10_S355", "CHS 219.1 × 10"),
        ("S-BEAM-HE-300-B", "HEB 300"),
        ("IPE300_2", "IPE 300"),
        ("CHS219x6_3", None),
        ("C30_37", None),
        ("L1", None),
        ("01x02x00", None),
    ],
)
def test_sections_in_layer_names(layer, name):
    assert getattr(PROFILES.within(layer), "name", None) == name
