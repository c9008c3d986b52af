"""The forces in caps and footings against closed forms, and their checks on bars laid by hand."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

from ifcbridge.design.concrete.foundations.checks import foundation_findings
from ifcbridge.design.concrete.foundations.contacts import contacts_of
from ifcbridge.design.concrete.foundations.foundation import foundation_of
from ifcbridge.design.concrete.foundations.loadings import loadings_of
from ifcbridge.design.concrete.foundations.pressure import Cells, ground_shares, one_sided_shares
from ifcbridge.model.reinforcement import Reinforcement
from ifcbridge.units import GRAVITY
from tests.support.concrete import bars, by_title, design_of
from tests.support.foundations import WEIGHT_ALONE, base_in, detailed, loaded, pier, steps
from tests.support.solids import box, part

FOUR = [(x, y) for x in (-1, 1) for y in (-1, 1)]


@pytest.fixture(scope="module")
def pad():
    return pier(box(-2, 2, -2, 2, -0.8, 0))


@pytest.fixture(scope="module")
def cap():
    return pier(box(-1.6, 1.6, -1.6, 1.6, -1.2, 0), FOUR)


def weightless(design):
    light = replace(base_in(design), concrete=replace(base_in(design).concrete, density=1e-9))
    return replace(design, members=tuple(light if "0" in each.elements else each for each in design.members))


def demands(design, situation="uls"):
    return [(each.stations, each.demands[situation]) for each in foundation_of(design, base_in(design)).cuts]


def mat(diameter, spacing, half, level, leg):
    shifts = np.arange(-half, half + 1e-6, spacing)
    corners = np.array([(-half, 0, leg), (-half, 0, 0), (half, 0, 0), (half, 0, leg)]) + [0, 0, level]
    along = bars(0, diameter, corners, np.outer(shifts, [0, 1, 0]))
    return Reinforcement((along, bars(0, diameter, corners[:, [1, 0, 2]], np.outer(shifts, [1, 0, 0]))))


@pytest.mark.parametrize(("e", "peak"), [(0.0, 1.0), (0.5, 1.5), (1.0, 2.0), (2.0, 4.0)])
def test_ground_pressure_has_no_tension(e, peak):
    # Over the mean: 1 + 6 e / L within the kern, and 4 L / (3 (L − 2 e)) beyond it, for L = 6.
    cells = Cells.of(shapely.box(-3, -1, 3, 1), 60)
    shares = ground_shares(cells, np.array([[e, 0.0]]))[0]
    assert shares.min() >= 0
    assert shares @ cells.points == approx([e, 0], abs=1e-9)
    assert (shares / cells.areas).max() * 12 == approx(peak, rel=0.02)


def test_ground_pressure_balances_any_resultant_on_any_plan():
    cells = Cells.of(shapely.Polygon([(0, 0), (6, 0), (8, 3), (3, 4), (2, 2)]), 40)
    resultants = cells.centre + np.random.default_rng(1).uniform(-0.9, 0.9, (30, 2))
    assert ground_shares(cells, resultants) @ cells.points == approx(resultants, abs=1e-9)


def test_fill_stays_on_the_heel():
    cells = Cells.of(shapely.box(-10, -4, 10, 4), 40)
    shares = one_sided_shares(cells.points, cells.areas, np.array([0.0, 1.5]))
    # An even load with its centroid 2.5 m from the edge is 5 m wide.
    assert cells.points[shares > 0, 1].min() == approx(-1, abs=0.2)


def test_tie_of_a_two_pile_cap():
    design = pier(box(-1.7, 1.7, -0.6, 0.6, -1.2, 0), [(-1.1, 0), (1.1, 0)])
    stations, demand = demands(weightless(loaded(design, 3e6, 1.5e6)))[0]
    # Truss: T z = R (s / 2 − c / 4), all the way from the inner face of one pile to that of the other.
    assert demand.shifted[0].max(axis=1) == approx(np.full(len(stations), 1.5e6 * (1.1 - 0.2)), rel=1e-3)
    assert stations.max() == approx(1.1 - 0.6 / np.sqrt(np.pi))
    assert demand.shifted[1].max() == approx(0, abs=1)


def test_four_pile_cap(cap):
    design = weightless(loaded(cap, 6e6, 1.5e6))
    found = by_title(design, mat(20, 0.15, 1.5, -1.1, 0.9), foundation_findings)
    # Truss, each way: T = 2 R (s / 2 − c / 4) / (0.9 d), against 21 Ø20 at 435 MPa.
    assert found["Bottom bars"].working.demand == approx(3e6 * 0.8 / (0.9 * 1.1), rel=1e-3)
    assert found["Bottom bars"].working.resistance == approx(21 * 314.16e-6 * 500e6 / 1.15, rel=1e-3)
    # The strut rises 0.99 m in 0.8 √2 m; its area is A sin θ + D u cos θ, with u = 0.2 m.
    theta = np.arctan2(0.99, 0.8 * np.sqrt(2))
    strut = 0.36 * np.sin(theta) + 0.677 * 0.2 * np.cos(theta)
    assert found["Struts and nodes"].working.demand == approx(1.5e6 / np.sin(theta) / strut, rel=2e-3)
    assert found["Struts and nodes"].working.resistance == approx(0.75 * 0.86 * 0.85 * 35e6 / 1.5)
    # Its piles are within d / 2 of the column's faces, so β is at its least.
    assert steps(found["Shear"])["β V_Ed"] == approx(0.25 * 3e6, rel=0.02)


def test_straight_bars_do_not_anchor_a_tie(cap):
    design = weightless(loaded(cap, 6e6, 1.5e6))
    hooked, straight = (
        by_title(design, mat(32, 0.2, 1.5, -1.1, leg), foundation_findings)["Bottom bars"]
        for leg in (0.9, 0.001)
    )
    assert steps(straight)["A_s,ef"] < 0.95 * steps(straight)["A_s"]
    assert straight.utilisation > hooked.utilisation


def test_pulled_piles_stretch_the_top(cap):
    design = weightless(loaded(cap, -2e6, -0.5e6))
    assert demands(design)[0][1].shifted[1].max() == approx(1e6 * 0.8, rel=1e-3)
    assert by_title(design, mat(20, 0.15, 1.5, -1.1, 0.9), foundation_findings)["Top bars"].status == "fail"


def test_pad_footing(pad):
    design = weightless(loaded(pad, 4e6, reaction=(0, 0, 4e6, 0, 0, 0)))
    stations, demand = demands(design)[0]
    # 1,000 kN/m on a cantilever from 0.15 c inside the face; 9.8.2.2 at x = h / 2 gives R z_e.
    reach = 2 - 0.4 + 0.12
    assert demand.moments[0].max() == approx(1e6 * reach**2 / 2, rel=5e-3)
    assert stations.max() == approx(1.6)
    assert demand.shifted[0, -1].max() == approx(0.4e6 * (reach - 0.2), rel=5e-3)
    d = 0.8 - base_in(design).durability.cover
    assert demand.shears.max() == approx(1e6 * (1.6 - d), rel=0.06)


def test_shear_resistance_agrees_with_a_peer(pad):
    peer = pytest.importorskip("structuralcodes.codes.ec2_2004.shear")
    design = loaded(pad, 4e6, reaction=(0, 0, 4e6, 0, 0, 0))
    found = steps(by_title(design, mat(25, 0.1, 1.9, -0.7, 0.6), foundation_findings)["Shear"])
    area = 39 * np.pi * 25**2 / 4
    assert found["V_Rd,c"] == approx(peer.VRdc(35, 700, area, 4000, 0, 3.2e6, 19.8), rel=1e-3)


@pytest.mark.parametrize("reaction", [(0, 0, 1e6, 2.2e6, 0, 0), (0, 0, -1e5, 0, 0, 0)])
def test_a_footing_that_overturns_or_lifts_fails(pad, reaction):
    verdict = detailed(loaded(pad, 1e6, reaction=reaction))[1]["Resultant within the base"]
    assert verdict.status == "fail" and "Widen it" in verdict.reason
    assert reaction[2] < 0 or verdict.utilisation == approx(2.2 / 2)


def test_no_bars_is_not_checked(pad):
    found = by_title(pad, Reinforcement(bars=(bars(1, 20, [(0, 0, 1), (0, 0, 4)]),)), foundation_findings)
    assert found["Resistance"].status == "not_checked" and "Bottom bars" not in found


def test_forces_round_a_cap_are_in_equilibrium():
    # The piles and the column are off centre and turned, so every sign and axis has a part in the sum.
    design = pier(box(-1.6, 2.6, -1.6, 1.9, -1.2, 0), [(-1, -1), (2, -1), (2, 1.3), (-1, 1)], degrees=35)
    member = base_in(design)
    contacts = contacts_of(design, member, design.joined(member))
    total = sum(each.about("quasi_permanent", member.solid.centroid)[0] for each in contacts)
    weight = member.solid.volume * member.concrete.density * GRAVITY
    assert sorted(each.kind for each in contacts) == ["column"] + 4 * ["pile"]
    assert total == approx([0, 0, weight, 0, 0, 0], abs=0.01 * weight)


def test_piles_on_opposite_sides_do_not_peak_together(cap):
    def swaying(pile):
        side = np.sign(pile.points[0, 0])
        values = [[*(pile.axes[0] @ [1e5 * s, 0, 0]), 0, 0, 0] for s in (-1, 0, 1)] * np.ones(
            (len(pile.points), 1, 1)
        )
        values[..., 0] = -1e6 + 0.6e6 * side * np.array([-1, 0, 1])
        each = pile.forces["uls"]
        return replace(
            pile,
            forces={"uls": replace(each, values=values, combinations=each.combinations.repeat(3, axis=1))},
        )

    design = weightless(loaded(cap, 4e6))
    design = replace(design, members=tuple(swaying(m) if m.kind == "pile" else m for m in design.members))
    found = foundation_of(design, base_in(design))
    piles = loadings_of(design, found.base, "uls", found.paths.arms).upward[:, -4:]
    assert piles.max() == approx(1.6e6) and piles.min() == approx(0.4e6)
    assert piles.sum(axis=1) == approx(4e6)


def test_base_slab_spans_between_its_walls():
    walls = [part(box(x, x + 0.4, -4, 4, 0, 3), ifc_class="IfcWall") for x in (0, 5.6)]
    slabs = [part(box(0, 6, -4, 4, z, z + 0.5), ifc_class="IfcSlab") for z in (-0.5, 3)]
    design = design_of([slabs[0], *walls, slabs[1]], **WEIGHT_ALONE)
    member = base_in(design)
    stations, demand = demands(design, "quasi_permanent")[1]
    reaction = design.held["supports"]["quasi_permanent"].values[member.supports[0], 0, 2]
    line = (reaction - member.solid.volume * member.concrete.density * GRAVITY) / 6
    # A portal with fixed feet carries half of its head moment over to them, stretching their inner faces.
    roof = 0.5 * member.concrete.density * GRAVITY * 8
    stiffness = 0.5**3 / 5.6 / (0.4**3 / 3.25)
    foot = roof * 5.6**2 / (12 * (2 + stiffness))
    foot += 3 * foot / 3.25 * 0.25  # with their thrust, down to the middle of the base
    middle = demand.moments[1, np.abs(stations).argmin()].max()
    assert middle == approx(line * 3 * (2.8 - 1.5) + foot, rel=0.04)
    assert middle > line * 3 * (2.8 - 1.5) + foot / 2
