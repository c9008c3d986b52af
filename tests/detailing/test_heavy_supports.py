"""The bars that heavy columns and bearings need in the slabs and beams that they press on."""

from pytest import approx

from ifcbridge.design.concrete.foundations.checks import foundation_findings
from ifcbridge.design.concrete.punching import punching_findings
from ifcbridge.detailing.foundations.place import reinforce_bursting
from ifcbridge.model.reinforcement import Reinforcement
from tests.support.concrete import by_title, design_of
from tests.support.solids import bearing, box, part


def loaded(elements, load):
    settings = {"model": {"element_size_m": 1.5}, "traffic": {"kind": "none"}}
    return design_of(elements, loads={"superimposed_kN_m2": load}, **settings)


def test_an_outer_perimeter_across_a_narrow_slab_is_left_to_shear():
    design = loaded([part(box(0, 10, -2.5, 2.5, 0, 0.5)), part(box(4.6, 5.4, -0.4, 0.4, -4, 0))], 42)
    punching = by_title(design, family=punching_findings)["Punching"]
    assert punching.status == "pass"


def test_a_pier_gets_hoops_for_the_bursting_under_a_heavy_bearing():
    piers = [part(box(x - 0.6, x + 0.6, -0.6, 0.6, -6, -0.05)) for x in (0.6, 11.4)]
    pads = [bearing(x, 0, 0, holds) for x, holds in ((0.6, "x y z rx"), (11.4, "y z rx"))]
    design = loaded([part(box(0, 12, -0.6, 0.6, 0, 2)), *piers, *pads], 220)
    steel = reinforce_bursting(design, design.members, Reinforcement())
    bursting = by_title(design, steel, foundation_findings, 1)["Bursting"]
    assert bursting.status == "pass"
    # (6.58), for a load that spreads to three times its width: F (3 − 1) / (4 × 3).
    assert bursting.working.demand == approx(bursting.working.steps[0].value / 6)
    assert by_title(design, Reinforcement(), foundation_findings, 1)["Bursting"].status == "not_checked"
