"""Slabs and walls, from solids to bars and their verdicts."""

import re
from dataclasses import replace

import numpy as np
import pytest
from manifold3d import CrossSection
from pytest import approx
from scipy.spatial.transform import Rotation

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.plates import checks
from ifcbridge.design.concrete.plates.sections import sections_of
from ifcbridge.design.concrete.plates.steel import steel_at
from ifcbridge.detailing.plates.detailer import plate_bars
from ifcbridge.geometry.boolean import mesh_of
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.model.reinforcement import STEEL_DENSITY, Reinforcement, bar_area
from ifcbridge.project.settings import Project
from tests.support.concrete import bars, by_title, design_of, verdicts
from tests.support.solids import STEEL, bearing, box, i_girder, one, part

FOOT = {"traffic": {"kind": "foot"}}


def frame():
    """6.4 m by 5 m and 4 m high, with a base slab, two walls and a roof 0.4 m thick."""
    return [part(box(-0.2, 6.2, 0, 5, 0, 4) - box(0.2, 5.8, -1, 6, 0.4, 3.6))]


def designed(elements, **settings):
    design = design_of(elements, **settings)
    return design, plate_bars(design, design.members, Reinforcement())


def mass(steel):
    return STEEL_DENSITY * sum(each.area * each.line.length * len(each.copies) for each in steel.bars)


def loaded(design, plate, **forces):
    """With one plate, under the same forces everywhere at the ultimate limit state and none in service."""
    row = [forces.get(name, 0.0) for name in ("nx", "ny", "nxy", "mx", "my", "mxy", "vx", "vy")]
    sets = {
        name: replace(
            each, values=0 * each.values + np.float32(row) * (name == "uls"), restraint=0 * each.values
        )
        for name, each in plate.forces.items()
    }
    return replace(design, members=(replace(plate, forces=sets, joined=(), bearings=(), supports=()),))


@pytest.fixture(scope="module")
def culvert():
    return designed(frame())


@pytest.fixture(scope="module")
def roof(culvert):
    return next(each for each in culvert[0].plates if each.kind == "slab")


def test_the_placed_bars_pass_without_waste(culvert):
    design, steel = culvert
    found = {each.title: each for each in verdicts(design, steel, checks.plate_findings)}
    assert {each.status for each in found.values()} == {"pass"}
    assert not steel.shortfalls
    assert max(found[check.title].utilisation for check in (checks.BARS, checks.SHEAR)) > 0.8
    # Usual for a small frame under road traffic.
    assert 80 < mass(steel) / sum(each.solid.volume for each in design.plates if each.kind != "footing") < 220
    for each in found.values():
        assert each.working.demand / each.working.resistance == approx(each.utilisation, rel=1e-3)


def test_every_bar_has_its_cover_and_can_be_bought_and_bent(culvert):
    design, steel = culvert
    cover = min(each.durability.cover for each in design.plates)
    for each in steel.bars:
        line = each.line.polyline(1e-3)
        at = each.copies.of(np.linspace(line[:-1], line[1:], 12).reshape(-1, 3)).reshape(-1, 3)
        # From the frame's own dimensions: to its outside, and to its opening.
        outside = np.minimum(at - (-0.2, 0, 0), (6.2, 5, 4) - at).min(axis=1)
        opening = np.hypot(*(np.abs(at[:, ::2] - (3, 2)) - (2.8, 1.6)).clip(0).T)
        assert np.minimum(outside, opening).min() - each.diameter / 2 >= cover - 1e-3
        assert each.line.length <= 12 and each.line.straights.min() > -1e-9


def test_walls_have_starters_in_the_base_and_loops_in_the_roof(culvert):
    starters = [each for each in culvert[1].bars if each.purpose == "Starter U-bars, vertical"]
    backs = np.concatenate([each.copies.origins[:, 2] for each in starters])
    assert ((backs < 0.25) | (backs > 3.85)).all()
    assert (backs < 2).sum() >= 40 and (backs > 2).sum() >= 40  # two walls of 5 m, at 250 mm or less


def test_a_turned_bridge_gets_the_same_steel(culvert):
    design, turn = culvert[0], Rotation.from_euler("z", 37, degrees=True).as_matrix()

    def moved(points):
        return points @ turn + (120, -40, 8)

    model = design.basis.model
    model = replace(model, nodes=moved(model.nodes), along=model.along @ turn)
    members = tuple(
        replace(
            m,
            solid=Mesh(moved(m.solid.vertices), m.solid.triangles),
            points=moved(m.points),
            axes=m.axes @ turn,
        )
        for m in design.members
    )
    design = ConcreteBasis(replace(design.basis, model=model), members, design.held)
    assert mass(plate_bars(design, members, Reinforcement())) == approx(mass(culvert[1]), rel=1e-3)


def test_moment_is_carried_on_to_the_face_of_a_joint(culvert, roof):
    across = int(np.abs(roof.axes[0, :2, 0]).argmax())
    sign, x = np.sign(roof.axes[0, across, 0]), roof.points[:, 0]
    values = np.zeros_like(roof.forces["uls"].values)
    values[..., 3 + across], values[..., 6 + across] = 1e3 * x[:, None], 1e3 * sign
    sections = sections_of(
        culvert[0], replace(roof, forces={"uls": replace(roof.forces["uls"], values=values)})
    )
    found = sections.forces["uls"].values[sections.at_face, 0, 3:5].sum(axis=1)
    # m = x in kNm/m, and the walls' faces are at 0.2 and 5.8.
    assert np.minimum(np.abs(found - 200), np.abs(found - 5800)).max() < 35


def mesh(roof, degrees=0.0):
    """Ø16 at 150 each way in the bottom, at 60 mm, running far beyond the slab."""
    sets = []
    for angle in np.radians([degrees, degrees + 90]):
        along, aside = np.array([[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0]])
        shifts = (3, 2.5, 3.66) + 0.15 * np.arange(-30, 30)[:, None] * aside
        sets.append(replace(bars(roof.elements[0], 16, [-6 * along, 6 * along], shifts), source="given"))
    return Reinforcement(tuple(sets))


@pytest.mark.parametrize("degrees", [0, 30])
def test_the_models_own_mesh_is_read_in_any_direction(culvert, roof, degrees):
    pull = bar_area(0.016) / 0.15 * 500e6 / 1.15
    # Closed form of the rectangular block, with f_cd = 17 MPa; an even mesh is as strong in every direction.
    design = loaded(culvert[0], roof, mx=pull * (0.34 - pull / (2 * 0.85 * roof.f_ck / 1.5)))
    steel, sections = mesh(roof, degrees), sections_of(design, design.members[0])
    read = steel_at(sections, Placed(design, steel.bars).pieces, 500e6)
    assert read.area[:, 0] == approx(bar_area(0.016) / 0.15, rel=0.02)
    assert read.depth[:, 0] == approx(0.06, abs=1e-3)
    assert by_title(design, steel, checks.plate_findings)[checks.BARS.title].utilisation == approx(
        1, abs=0.02
    )


def test_a_face_without_bars_fails_in_tension(culvert, roof):
    found = by_title(loaded(culvert[0], roof, mx=-20e3), mesh(roof), checks.plate_findings)
    assert found[checks.BARS.title].status == found[checks.LEAST.title].status == "fail"


@pytest.mark.parametrize(("shear", "has_links"), [(165e3, False), (500e3, True)])
def test_a_small_excess_of_shear_gets_main_bars_and_a_large_one_links(culvert, roof, shear, has_links):
    # By hand, v_min d = 0.45 MPa × 0.34 m = 153 kN/m in C30.
    design = loaded(culvert[0], roof, mx=150e3, vx=shear)
    steel = plate_bars(design, design.members, Reinforcement())
    assert any(each.is_link for each in steel.bars) == has_links
    assert by_title(design, steel, checks.plate_findings)[checks.SHEAR.title].status == "pass"


def test_a_slab_that_is_too_thin_fails_with_the_remedy(culvert, roof):
    design = loaded(culvert[0], roof, mx=1500e3)
    steel = plate_bars(design, design.members, Reinforcement())
    assert "Thicken it" in steel.shortfalls["0"]
    assert by_title(design, steel, checks.plate_findings)[checks.CRUSHING.title].status == "fail"


def test_a_slab_with_voids_is_not_checked_as_a_solid_one(culvert, roof):
    hollow = mesh_of(box(-0.2, 6.2, 0, 5, 3.6, 4) - box(-1, 7, 1, 2, 3.7, 3.9))
    design = loaded(culvert[0], replace(roof, solid=hollow), mx=50e3)
    found = verdicts(design, mesh(roof), checks.plate_findings)
    assert [(each.status, each.reason) for each in found] == [("not_checked", checks.NO_ROOM)]


def with_peak(design, moment):
    """Sagging along x at the shells round the middle of its one plate."""
    plate = design.members[0]
    values = plate.forces["uls"].values.copy()
    values[np.linalg.norm(plate.points - plate.solid.centroid, axis=1) < 0.6, :, 3] = moment
    forces = {**plate.forces, "uls": replace(plate.forces["uls"], values=values)}
    return replace(design, members=(replace(plate, forces=forces),))


def test_a_spot_that_fails_leaves_the_rest_light_and_is_told_as_a_spot(culvert, roof):
    design = with_peak(loaded(culvert[0], roof, mx=40e3), 3000e3)
    steel = plate_bars(design, design.members, Reinforcement())
    far = [each for each in steel.bars if (np.abs(each.copies.origins[:, 1] - 2.5) > 2).any()]
    # By hand, 40 kNm/m needs 280 mm²/m and the least steel is about 510, so thick bars stay at the spot.
    assert max(each.diameter for each in far if "Longitudinal" in each.purpose) <= 0.016
    assert max(each.diameter for each in steel.bars) == 0.032
    reason = by_title(design, steel, checks.plate_findings)[checks.CRUSHING.title].reason
    failing, whole = map(int, re.search(r"(\d+) of the slab's (\d+)", reason).groups())
    assert 0 < failing < whole / 4
    assert f"of the slab's {whole} design sections" in steel.shortfalls["0"]


def test_bars_cross_a_joint_that_has_a_small_step():
    # The walls stand beside the slab's ends, and stop 50 mm below its top.
    walls = [part(box(x, x + 1, -2.5, 2.5, -4, 0.45)) for x in (-1, 6)]
    _, steel = designed([part(box(0, 6, -2.5, 2.5, 0, 0.5)), *walls], **FOOT)
    starters = [each for each in steel.bars if each.host == "0" and each.purpose.startswith("Starter")]
    corners = np.concatenate([each.copies.of(each.line.corners).reshape(-1, 3) for each in starters])
    assert corners[:, 0].min() < -0.4 and corners[:, 0].max() > 6.4
    assert corners[:, 2].max() < 0.45 - 0.045


def test_a_slab_of_tiles_has_one_mat_in_one_host():
    tiles = [part(box(x, x + 2, -2, 2, 0, 0.35)) for x in (0, 2, 4)]
    _, steel = designed([*tiles, *(bearing(x, y, 0) for x in (0.4, 5.6) for y in (-1.5, 1.5))], **FOOT)
    assert len({each.host for each in steel.bars}) == 1
    assert [sorted(each.elements) for each in steel.types] == [["0", "1", "2"]]
    assert max(each.line.length for each in steel.bars) > 5.5


def test_like_walls_are_one_type_and_share_their_shapes():
    walls = [part(box(x, x + 0.4, -2, 2, -3, -0.08)) for x in (0, 5.6)]
    design, steel = designed([part(box(0, 6, -2, 2, 0, 0.35)), *walls], **FOOT)
    assert [each.elements for each in steel.types] == [("1", "2")]
    first, second = ([each.line for each in steel.bars if each.host == host] for host in "12")
    assert first == second
    assert {each.status for each in verdicts(design, steel, checks.plate_findings)} == {"pass"}


def test_a_composite_slab_has_the_stated_bars_and_fewer_are_noticed():
    stated = {"bars_along": {"diameter_mm": 20, "spacing_mm": 200}}
    girders = [part(one(i_girder(0, 8, y, depth=0.6, width=0.3)), material=STEEL) for y in (-1, 1)]
    pads = [bearing(x, y, 0) for x in (0.3, 7.7) for y in (-1, 1)]
    design, steel = designed(
        [part(box(0, 8, -1.5, 1.5, 0.6, 0.85)), *girders, *pads], composite=stated, **FOOT
    )
    basic = [each for each in steel.bars if each.purpose.startswith("Longitudinal")]
    assert {each.diameter for each in basic} == {0.02}
    host = basic[0].host
    assert by_title(design, steel, checks.plate_findings, host)[checks.COMPOSITE.title].status == "pass"
    # More than f_cd h = 4.25 MN/m: the girders' checks answer for that along them, and nothing does across.
    for force, status in (("nx", "pass"), ("ny", "fail")):
        squeezed = loaded(design, design.plates[0], **{force: -8e6})
        assert by_title(squeezed, steel, checks.plate_findings, host)[checks.CRUSHING.title].status == status
    heavier = Project.model_validate({"composite": {"bars_along": {"diameter_mm": 25, "spacing_mm": 100}}})
    design = replace(design, basis=replace(design.basis, project=heavier))
    assert by_title(design, steel, checks.plate_findings, host)[checks.COMPOSITE.title].status == "fail"
    assert "fewer bars" in design.basis.notices[-1].text


def test_radial_bars_keep_their_spacing_round_the_outside_of_a_curve():
    deck = part(CrossSection.square([6, 0.7], True).translate([30, 0]).revolve(360, 24))
    design, steel = designed([deck], model={"element_size_m": 1.5})
    assert by_title(design, steel, checks.plate_findings)["Spacing of bars"].status == "pass"
