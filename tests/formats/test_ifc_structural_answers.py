"""Imported joints and loads, through the analysis. Expected values are closed forms of beam theory."""

import pytest
from pytest import approx

import ifcbridge
from tests.support.ifc_analysis import FIXED, PINNED, Analysis

HINGE = (True, True, True, True, False, True)
SLENDER = (0.1, 0.1)  # so that shear deformation is negligible


def reactions(model, folder, *actions):
    model.loading("Case", "LOAD_CASE", *actions)
    return ifcbridge.run(model.save(folder)).cases["Case"].reactions


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4X3_ADD2"])
def test_a_release_makes_a_propped_cantilever(tmp_path, schema):
    model = Analysis(schema)
    bar = model.bar((0, 0, 0), (0, 4, 0), section=SLENDER)
    model.join(bar, model.node((0, 0, 0), FIXED))
    model.join(bar, model.node((0, 4, 0), FIXED), HINGE)
    fixed, propped = reactions(
        model, tmp_path, model.action("Linear", bar, model.force("Linear", 0, 0, -200))
    )
    assert (fixed.force[2], propped.force[2], fixed.moment[0]) == approx((500, 300, 400), rel=1e-3)


def test_a_release_part_way_along_leaves_the_member_whole(tmp_path):
    model = Analysis()
    bar = model.span(end=(6, 0, 0), holds=(PINNED, PINNED), section=SLENDER)
    model.join(bar, model.node((3, 0, 0), FIXED), HINGE)
    action = model.action("Point", bar, model.force("Single", 0, 0, -3200), on=model.vertex((1.5, 0, 0)))
    found = reactions(model, tmp_path, action)
    # Two equal spans, loaded at the middle of one: 13, -3 and 22 thirty-seconds.
    assert [each.force[2] for each in found] == approx([1300, -300, 2200], rel=2e-3)
    assert found[2].moment[1] == approx(0, abs=1)


def test_an_eccentric_member_twists_its_support(tmp_path):
    model = Analysis()
    bar = model.bar((0, 0.5, 0), (2, 0.5, 0))
    arm = model.ConnectionPointEccentricity(model.vertex((0, 0.5, 0)))
    model.join(bar, model.node((0, 0, 0), FIXED), eccentricity=arm)
    (root,) = reactions(model, tmp_path, model.action("Curve", bar, model.force("Linear", 0, 0, -100)))
    assert root.moment == approx([100, -200, 0], abs=1e-3)
