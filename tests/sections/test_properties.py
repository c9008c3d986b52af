"""Section properties against closed forms, catalogues and published sections."""

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import MultiPolygon, Point, Polygon, box
from shapely.affinity import rotate, scale, translate

from ifcbridge.errors import AnalysisError
from ifcbridge.sections.properties import section_of
from ifcbridge.sections.shapes import describe
from tests.support.sections import IPE_300, hollow, i_section, tube


def stiffnesses(s):
    return s.area, s.i_y, s.i_z, s.torsion_constant, s.shear_area_y, s.shear_area_z


@pytest.mark.parametrize(("b", "h"), [(1, 1), (0.3, 0.6), (20, 0.8), (0.012, 1.5)])
def test_rectangle(b, h):
    # St Venant's series for J; 5/6 is Cowper's coefficient at a Poisson's ratio of zero.
    long, short, n = max(b, h), min(b, h), np.arange(1, 40, 2)
    series = (np.tanh(n * np.pi * long / (2 * short)) / n**5).sum()
    j = long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * series)
    expected = b * h, b * h**3 / 12, h * b**3 / 12, j, 5 / 6 * b * h, 5 / 6 * b * h
    assert stiffnesses(section_of(box(3, 4, 3 + b, 4 + h))) == approx(expected, rel=0.006)


def test_ellipse():
    a, b = 0.6, 0.2  # closed form: J = π a³ b³ / (a² + b²)
    section = section_of(scale(Point(0, 0).buffer(1, quad_segs=64), a, b))
    assert section.torsion_constant == approx(np.pi * a**3 * b**3 / (a**2 + b**2), rel=0.003)


def test_equilateral_triangle():
    # Closed form: J = √3 a⁴ / 80, and symmetry puts the shear centre at the centroid.
    section = section_of(Polygon([(0, 0), (1, 0), (0.5, 3**0.5 / 2)]))
    assert section.torsion_constant == approx(3**0.5 / 80, rel=0.002)
    assert section.shear_centre == approx((0, 0), abs=1e-4)


@pytest.mark.parametrize(("diameter", "wall"), [(0.02, 0.01), (0.5, 0.1), (0.5, 0.02), (2.0, 0.005)])
def test_rods_and_tubes(diameter, wall):
    # Closed form for J; Cowper's coefficient for a hollow circle, at a Poisson's ratio of zero.
    section, m = section_of(tube(diameter, wall, facets=128)), 1 - 2 * wall / diameter
    assert section.torsion_constant == approx(np.pi * diameter**4 * (1 - m**4) / 32, rel=0.003)
    coefficient = 6 * (1 + m**2) ** 2 / (7 * (1 + m**2) ** 2 + 20 * m**2)
    assert section.shear_area_z / section.area == approx(coefficient, rel=0.003)


def test_thin_box_follows_bredt():
    b, h, t = 2.0, 1.0, 0.005  # on the centre lines; J = 4 A² t / s
    section = section_of(hollow(h + t, b + t, t))
    assert section.torsion_constant == approx(4 * (b * h) ** 2 * t / (2 * (b + h)), rel=0.005)


def test_unequal_cells_follow_bredt():
    # Cells of 1 × 1 and 2 × 1: 4 q1 - q2 = 2 t and 6 q2 - q1 = 4 t, so J = 2 (q1 + 2 q2) = 104 t / 23.
    t, e = 0.004, 0.002
    outline = box(-e, -e, 3 + e, 1 + e) - box(e, e, 1 - e, 1 - e) - box(1 + e, e, 3 - e, 1 - e)
    assert section_of(outline).torsion_constant == approx(104 * t / 23, rel=0.005)


def test_a_slit_opens_a_tube():
    # Thin-wall theory: J = 2 π r t³ / 3, and the shear centre is 2 r from the centre, away from the slit.
    section = section_of(tube(1.01, 0.01, facets=128) - box(0, -0.0005, 1, 0.0005))
    assert section.torsion_constant == approx(np.pi * 0.01**3 / 3, rel=0.005)
    assert section.shear_centre == approx((-1, 0), abs=0.003)


def test_channel_shear_centre():
    # Thin-wall theory: 3 b² / (6 b + h) behind the web; the centroid is b² / (2 b + h) in front of it.
    b, h, e = 0.1, 0.3, 0.001
    section = section_of(box(-e, -e, b, h + e) - box(e, e, 1, h - e))
    assert section.shear_centre == approx((-3 * b**2 / (6 * b + h) - b**2 / (2 * b + h), 0), abs=1e-4)


def test_deep_plate_girder():
    # Thin-wall theory: J = Σ b t³ / 3, less 0.21 t⁴ for each flange's two tips; the flanges' own
    # second moments place the shear centre between them.
    section = section_of(i_section(3.0, 0.01, (0.4, 0.03), (0.6, 0.04)))
    j = (0.4 * 0.03**3 + 0.6 * 0.04**3 + 2.93 * 0.01**3) / 3 - 0.21 * (0.03**4 + 0.04**4)
    assert section.torsion_constant == approx(j, rel=0.01)
    top, bottom = 0.03 * 0.4**3, 0.04 * 0.6**3
    level = section.shear_centre[1] - section.outline.bounds[1]
    assert level == approx(0.02 + 2.965 * top / (top + bottom), abs=0.002)


def test_ipe_300():
    # Catalogue: 53.8 cm², 8356 and 604 cm⁴. Its J is given as 19.9 or 20.1 cm⁴, by approximate formulas.
    section = section_of(IPE_300)
    assert (section.area, section.i_y, section.i_z) == approx((53.8e-4, 8356e-8, 604e-8), rel=0.002)
    assert section.torsion_constant == approx(19.9e-8, rel=0.01)


@pytest.mark.parametrize(
    ("sizes", "expected", "tolerance"),
    [
        ((975, 1400, 1000, 22, 20, 31, 31), (0.138756, 0.45181, 0.0177565, 0.0269946), 0.005),
        ((900, 1000, 1400, 20, 22, 29, 28), (0.125783, 0.48626, 0.01424215, 0.02426838), 0.001),
    ],
    ids=["arch", "girder"],
)
def test_two_cell_trapezoids(sizes, expected, tolerance):
    # Cojocariu, arch bridge over the Seine (UPV, 2022), annex 4, 5.3, table 31.
    h, top, bottom, t_top, t_bottom, t_side, t_centre = np.array(sizes) / 1000
    outer = Polygon([(-bottom / 2, 0), (bottom / 2, 0), (top / 2, h), (-top / 2, h)])
    inset = t_side * np.hypot(h, (top - bottom) / 2) / h
    void = translate(outer, inset) & translate(outer, -inset) & box(-9, t_bottom, 9, h - t_top)
    s = section_of(outer - (void - box(-t_centre / 2, 0, t_centre / 2, h)))
    assert (s.area, s.outline.bounds[3], s.i_y, s.i_z) == approx(expected, rel=tolerance)


@pytest.mark.parametrize(
    ("outline", "area"),
    [(tube(0.5, 0.02, facets=128), 30159), (hollow(0.5, 0.4, 0.015), 26100), (IPE_300, 5380)],
)
def test_footbridge_areas(outline, area):
    # Amigo Porras, footbridge over the SE-30 (UPV, 2022), annex 4, tables 45, 46 and 48. The hollow
    # sections are corrected: the thesis takes their wall off once, not twice.
    assert section_of(outline).area == approx(area * 1e-6, rel=0.002)


@pytest.mark.parametrize("seed", range(8))
def test_turning_and_moving_a_section_turns_its_properties(seed):
    random = np.random.default_rng(seed)
    outline = shapely.LineString(random.uniform(0, 2, (5, 2))).buffer(random.uniform(0.02, 0.2), quad_segs=2)
    angle = random.uniform(0, 2 * np.pi)
    a = section_of(outline)
    b = section_of(translate(rotate(outline, angle, use_radians=True), 2e5, -4e6).reverse())
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    before, after = (np.array([[s.i_z, s.i_yz], [s.i_yz, s.i_y]]) for s in (a, b))
    assert after == approx(turn @ before @ turn.T, abs=1e-4 * before.trace())
    assert b.torsion_constant == approx(a.torsion_constant, rel=0.005)
    assert 1 / b.shear_area_y + 1 / b.shear_area_z == approx(
        1 / a.shear_area_y + 1 / a.shear_area_z, rel=0.01
    )
    assert b.shear_centre == approx(turn @ a.shear_centre, abs=0.005)
    assert b.outline.centroid.coords[0] == approx((0, 0), abs=1e-8)


@pytest.mark.parametrize("noise", [1e-12, 1e-8, 1e-5])
def test_needless_and_noisy_points_change_nothing(noise):
    random, clean = np.random.default_rng(1), hollow(0.5, 0.4, 0.015)
    rings = [np.repeat(ring.coords[:-1], 3, axis=0) for ring in shapely.get_rings(clean.segmentize(0.03))]
    shell, hole = (ring + random.uniform(-noise, noise, ring.shape) for ring in rings)
    assert stiffnesses(section_of(Polygon(shell, [hole]))) == approx(
        stiffnesses(section_of(clean)), rel=0.005
    )


@pytest.mark.parametrize("seed", range(10))
def test_crossed_sides_leave_no_specks(seed):
    random = np.random.default_rng(seed)
    ring = np.repeat(
        i_section(3, 0.01, (0.4, 0.03), (0.6, 0.04)).exterior.segmentize(0.1).coords[:-1], 3, axis=0
    )
    section = section_of(Polygon(ring + random.uniform(-1, 1, ring.shape) * 10 ** random.uniform(-9, -5.5)))
    assert describe(section) == "I 3000 × 400/600 × 10 × 30/40"


def test_hairline_cracks_close_and_slivers_go():
    clean = hollow(0.5, 0.4, 0.015)
    cracked = (clean - box(-1e-6, -1, 1e-6, 1)) | box(0.19, 0, 3, 1e-7)
    assert stiffnesses(section_of(cracked)) == approx(stiffnesses(section_of(clean)), rel=0.003)


def test_a_wall_that_closes_at_a_point_is_open():
    touching, open_ = (box(0, 0, 6, 6) - Polygon([(3, tip), (5, 3), (1, 3)]) for tip in (0, -0.002))
    assert section_of(touching).torsion_constant == approx(section_of(open_).torsion_constant, rel=0.01)


def test_separate_pieces_add_up():
    one, both = section_of(box(0, 0, 1, 2)), section_of(MultiPolygon([box(0, 0, 1, 2), box(4, 0, 5, 2)]))
    steiner = np.array([0, 0, 2 * 2 * 2**2, 0, 0, 0])
    assert stiffnesses(both) == approx(2 * np.array(stiffnesses(one)) + steiner, rel=1e-3)
    assert both.shear_centre == approx((0, 0), abs=1e-3)


@pytest.mark.parametrize("outline", [Polygon(), Polygon([(0, 0), (1, 1), (2, 2)])])
def test_an_outline_without_area_is_refused(outline):
    with pytest.raises(AnalysisError, match="no area"):
        section_of(outline)
