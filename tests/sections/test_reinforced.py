"""Resistance and elastic strains of reinforced sections."""

import numpy as np
import pytest
from pytest import approx
from shapely import box
from shapely.affinity import rotate

from ifcbridge.codes import en1992_concrete as clauses
from ifcbridge.sections import reinforced_rays
from ifcbridge.sections.reinforced_elastic import corner_strains, cracked_planes, uncracked_planes
from ifcbridge.sections.reinforced_ultimate import Ultimate
from tests.support.reinforced import (
    E_S,
    F_YD,
    KINDS,
    grade,
    random_bars,
    random_forces,
    random_outline,
    section,
)

BEAM = box(-0.2, -0.4, 0.2, 0.4)
FILL, DEPTH = 17 / 21, 99 / 238  # closed form: the parabola-rectangle's mean stress, and where it acts


def used(own, *forces):
    return Ultimate(own).utilisations(np.array([forces], float))[0]


def random_case(kind, seed, steel="ring", count=40):
    rng = np.random.default_rng([KINDS.index(kind), seed])
    outline = random_outline(kind, rng)
    at, areas = random_bars(outline, rng)
    is_low, strands = at[:, 1] <= np.sort(at[:, 1])[2], {}
    if steel == "strands":
        areas = np.where(is_low, outline.area * 0.005 / is_low.sum(), areas / 5)
        strands = {"prestresses": is_low * 1e9, "strengths": np.where(is_low, 1.4e9, F_YD)}
    areas = areas * {"one side": is_low, "none": 0}.get(steel, 1)
    own = section(outline, at, areas, rng.choice([30e6, 45e6, 70e6]), is_held=steel == "held", **strands)
    return own, random_forces(outline, rng, count)


def test_a_singly_reinforced_rectangle():
    # Closed form: x = A_s f_yd / (17/21 b f_cd), and the lever arm is d - 99/238 x.
    pull = 20e-4 * F_YD
    moment = pull * (0.74 - DEPTH * pull / (FILL * 0.4 * 20e6))
    own = section(BEAM, [(0, -0.34)], 20e-4)
    assert used(own, (0, moment, 0), (0, moment / 2, 0), (0, 0, 0)) == approx([1, 0.5, 0], rel=1e-5)
    assert used(own, (0, -moment, 0))[0] > 10


def test_axial_force_alone():
    # Closed form: steel is at 2 per mille, or 400 MPa, when the whole section is squashed.
    own = section(BEAM, [(y, z) for y in (-0.14, 0.14) for z in (-0.34, 0.34)], 5e-4)
    assert used(own, (20e-4 * F_YD, 0, 0), (-0.32 * 20e6 - 20e-4 * 400e6, 0, 0)) == approx([1, 1], rel=1e-5)


def test_plain_concrete_takes_only_a_push_within_it():
    # Closed form: a block 0.2 m deep.
    push, own = FILL * 0.4 * 0.2 * 20e6, section(BEAM, [], 0.0)
    within, outside, pulled = used(own, (-push, push * (0.4 - DEPTH * 0.2), 0), (-1e5, 5e4, 0), (1e4, 0, 0))
    assert within == approx(1, rel=1e-5)
    assert min(outside, pulled) > 999


def test_a_slab_of_another_grade_takes_the_compression_of_a_held_girder():
    # Closed form, as for a rectangle 2 m wide of C30. The slab lies to one side, but is held.
    pull = 40e-4 * F_YD
    moment = pull * (0.94 - DEPTH * pull / (FILL * 2 * 20e6))
    own = section(BEAM, [(0, -0.34)], 40e-4, 70e6, slab=(box(-0.2, 0.4, 1.8, 0.6), grade(30e6)), is_held=True)
    assert used(own, (0, moment, 0), (0, moment, 1e9)) == approx([1, 1], rel=1e-5)


def test_strands_add_their_prestrain():
    # Closed form: with x = 0.5 m they stay elastic, at 1,000 MPa + E_p 3.5 per mille × 0.1 / 0.5.
    push, strands = FILL * 0.4 * 0.5 * 20e6, {"prestresses": 1e9, "strengths": 1.45e9, "moduli": 195e9}
    own = section(BEAM, [(0, -0.2)], push / (1e9 + 195e9 * 0.7e-3), **strands)
    assert used(own, (0, push * (0.6 - DEPTH * 0.5), 0)) == approx([1], rel=1e-5)


def test_a_section_that_its_prestress_breaks_needs_a_sagging_moment():
    # By hand: 2,400 kN needs a block 0.37 m deep, which acts well above strands 0.05 m from the soffit.
    own = section(BEAM, [(0, -0.35)], 24e-4, prestresses=1.4e9, strengths=1.5e9)
    unloaded, sagging = used(own, (0, 0, 0), (0, 800e3, 0))
    assert sagging < 1 < unloaded


def test_the_strains_of_high_strength_concrete():
    # EN 1992-1-1 Table 3.1, to the digits that it prints.
    laws = clauses.peak_strain, clauses.ultimate_strain
    assert [law(f_ck=70e6) for law in laws] == approx([2.4e-3, 2.7e-3], abs=0.05e-3)
    assert clauses.parabola_exponent(f_ck=70e6) == approx(1.45, abs=0.02)


def test_the_pier_of_the_seine_bridge():
    # The Seine thesis, annex 4, 9.7.3.3: 2.4 m square with 124 Ø32, and M_Rd / M_Ed at constant N.
    side = np.linspace(-1.132, 1.132, 32)
    at = [(y, z) for y in side for z in side if max(abs(y), abs(z)) > 1.13]
    own = section(box(-1.2, -1.2, 1.2, 1.2), at, np.pi * 0.016**2, 35e6)
    cases = (22764.56, 51419.79, 1.24), (20161.82, 59314.97, 1.04), (19777.73, 59596.65, 1.03)
    for push, moment, ratio in cases:
        less, more = used(own, *((-push * 1e3, moment * 1e3 * ratio * share, 0) for share in (0.98, 1.02)))
        assert less < 1 < more


def test_the_first_lintel_of_the_pergola_fails_in_both_faces():
    # Ferrero Montes (UPV 2022), annex 3, table 16, corrected: 137 and 64.3 cm² are needed.
    def face(count, diameter):
        return count * np.pi * diameter**2 / 4

    faces = (137e-4, face(8, 0.028) + face(10, 0.032), 1.056), (64.3e-4, face(8, 0.028), 1.305)
    for needed, provided, ratio in faces:
        own = section(box(-0.6, -0.6, 0.6, 0.6), [(0, -0.54), (0, 0.54)], provided)
        assert used(own, (2 * needed * F_YD, 0, 0)) == approx([ratio], rel=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_resistances_agree_with_structuralcodes(kind):
    pytest.importorskip("structuralcodes")
    from shapely.affinity import scale
    from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.basic import ElasticPlasticMaterial
    from structuralcodes.materials.concrete import ConcreteEC2_2004
    from structuralcodes.sections import BeamSection

    rng = np.random.default_rng(KINDS.index(kind))
    outline, f_ck = random_outline(kind, rng), (70, 25, 35, 50, 30, 45)[KINDS.index(kind)]
    at, areas = random_bars(outline, rng)
    steel = ElasticPlasticMaterial(E=E_S / 1e6, fy=F_YD / 1e6, density=7850, eps_su=1.0)
    geometry = SurfaceGeometry(scale(outline, 1e3, 1e3, origin=(0, 0)), ConcreteEC2_2004(f_ck, alpha_cc=1.0))
    for point, area in zip(at * 1e3, areas * 1e6, strict=True):
        geometry = add_reinforcement(geometry, tuple(point), np.sqrt(4 * area / np.pi), steel)
    peer, squash = BeamSection(geometry).section_calculator, outline.area * f_ck * 1e6 / 1.5
    # The peer has no pivot C, so the neutral axis stays within the section.
    pulls = 0, 0.4 * areas.sum() * F_YD, -0.15 * squash, -0.45 * squash
    states = [(0, 0), (np.pi / 2, pulls[2]), *((rng.uniform(0, 2 * np.pi), pull) for pull in pulls)]
    found = [peer.calculate_bending_strength(theta=angle, n=pull, tol=1.0) for angle, pull in states]
    forces = [(each.n, -each.m_y / 1e3, each.m_z / 1e3) for each in found]
    # It draws the curve of high-strength concrete as chords.
    assert used(section(outline, at, areas, f_ck * 1e6), *forces) == approx(
        1, abs=1e-4 if f_ck <= 50 else 5e-3
    )


@pytest.mark.parametrize("steel", ["ring", "one side", "none", "strands", "held"])
def test_the_screen_is_never_too_low_and_finds_the_worst(steel):
    for kind in KINDS:
        own, forces = random_case(kind, 1, steel, count=12 if steel == "none" else 40)
        ultimate, groups = Ultimate(own), np.arange(len(forces))[None] % 4
        exact = ultimate.utilisations(forces[None]).clip(max=999)
        assert (ultimate.bounds(forces[None]) >= exact).all()
        screened = ultimate.utilisations(forces[None], groups).clip(max=999)
        assert screened.reshape(-1, 4).max(axis=0) == approx(exact.reshape(-1, 4).max(axis=0), rel=1e-6)


def test_a_decision_is_right_on_either_side_of_the_surface():
    own, forces = random_case("T", 2)
    ultimate = Ultimate(own.at(np.zeros(len(forces), int)))
    on_it = ultimate.failures(np.arange(len(forces)), forces).resistances
    sets = np.stack([on_it, np.roll(on_it, 1, axis=0) * 0.99], axis=1)
    assert (ultimate.deciding(sets * 0.9999) <= 1).all()
    assert (ultimate.deciding(sets * 1.0001) > 1).all()


@pytest.mark.parametrize("steel", ["ring", "none", "held"])
def test_brackets_find_what_newton_does(steel, monkeypatch):
    own, forces = random_case("L", 3, steel)
    quick = used(own, *forces).clip(max=99)
    monkeypatch.setattr(reinforced_rays, "NEWTON_STEPS", 0)
    assert used(own, *forces).clip(max=99) == approx(quick, rel=1e-5)


def test_a_turned_section_is_as_strong():
    rng = np.random.default_rng(4)
    outline = random_outline("L", rng)
    (at, areas), forces = random_bars(outline, rng), random_forces(outline, rng, 20)
    turn = np.array([[np.cos(0.7), np.sin(0.7)], [-np.sin(0.7), np.cos(0.7)]])
    turned = section(rotate(outline, 0.7, (0, 0), use_radians=True), at @ turn, areas)
    moved = np.column_stack([forces[:, 0], forces[:, 1:] @ turn.T])
    assert used(turned, *moved) == approx(used(section(outline, at, areas), *forces), rel=1e-6)


@pytest.mark.parametrize("creep", [0.0, 2.0])
def test_cracked_stresses_of_a_rectangle(creep):
    # Closed form: x / d = √(a² + 2 a) - a, with a = α_e ρ.
    own, a = section(BEAM, [(0, -0.34)], 20e-4), E_S / 33e9 * (1 + creep) * 20e-4 / (0.4 * 0.74)
    x = 0.74 * (np.sqrt(a**2 + 2 * a) - a)
    pull, planes = 300e3 / (0.74 - x / 3), cracked_planes(own, np.array([[0, 300e3, 0]]), creep)
    assert own.steel.strains(planes)[0, 0] * E_S == approx(pull / 20e-4, rel=1e-5)
    squeeze = -corner_strains(own.edges, planes[:, None]).min() * 33e9 / (1 + creep)
    assert squeeze == approx(2 * pull / (0.4 * x), rel=1e-5)


def test_uncracked_stresses_of_a_rectangle():
    # Closed form: N / A ± My / Wy ± Mz / Wz, with the most tension at -y and -z.
    own = section(BEAM, [], 0.0)
    (stresses,) = corner_strains(own.edges, uncracked_planes(own, np.array([[[-1e6, 1e5, 2e4]]])))[0] * 33e9
    assert stresses.max() == approx(-1e6 / 0.32 + 6e5 / (0.4 * 0.64) + 12e4 / (0.8 * 0.16))
    assert own.edges.starts[0, stresses.argmax()] == approx([-0.2, -0.4])


@pytest.mark.parametrize("kind", ["box", "L"])
def test_cracked_stresses_balance_the_forces(kind):
    # Checked by a sum over fibres of 5 mm.
    from shapely import contains_xy

    own, forces = random_case(kind, 5, "strands", count=10)
    own = own.at(np.zeros(len(forces), int))
    y, z = (each.ravel() for each in np.meshgrid(*[np.arange(-2, 2, 0.005)] * 2))
    arms = np.array([np.ones(len(y)), -z, -y])[:, contains_xy(own.shapes[0].parts[0][0], y, z)]
    planes = cracked_planes(own, forces)
    concrete = (planes @ arms).clip(max=0) * 33e9 * 0.005**2 @ arms.T
    steel = own.steel.resultant(own.steel.strains(planes) * E_S + own.steel.prestresses)
    assert (np.abs(concrete + steel - forces).max(axis=1) <= 0.05 * np.abs(steel).max(axis=1)).all()
