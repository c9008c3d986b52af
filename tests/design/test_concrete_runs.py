"""What a run makes of concrete as a whole: imposed strains, hopeless sections, and faults of its own."""

import numpy as np
import pytest
from pytest import approx

from ifcbridge import pipeline
from tests.support.checking import CALM
from tests.support.concrete import design_of
from tests.support.frames import Sketch
from tests.support.solids import bearing, box, part, study_of

COARSE = {"model": {"element_size_m": 2.0}, "traffic": {"kind": "none"}}


def portal():
    legs = [part(box(x, x + 0.6, -0.6, 0.6, -4, 0)) for x in (0, 15.4)]
    return [part(box(0, 16, -0.6, 0.6, 0, 1.0)), *legs]


def test_the_restraint_share_scales_imposed_strains_and_nothing_else():
    def quasi_permanent(**concrete):
        design = design_of(portal(), temperature={"generate": True}, concrete=concrete, **COARSE)
        forces = design.bars[1].forces["quasi_permanent"]
        return forces.values - forces.restraint, forces.restraint, design.basis.assumptions

    (loads, strains, said), (same, half, unsaid) = quasi_permanent(), quasi_permanent(restraint_share=0.5)
    # The analysis is linear.
    assert np.abs(strains).max() > 1e3
    assert same == approx(loads, abs=1)
    assert np.ptp(half, axis=1) == approx(np.ptp(strains, axis=1) / 2, abs=1)
    assert "concrete.restraint_share" in {each.setting for each in said} - {each.setting for each in unsaid}


def test_a_section_that_cannot_be_reinforced_fails_with_the_reason():
    # 1.35 wL²/8 is over 3,000 kNm. The concrete can give b d² f_cd / 2, which is about 1,700.
    loads = {"generate": True, "superimposed_kN_m2": 120}
    study = study_of([part(box(0, 10, -0.75, 0.75, 0, 0.4))], loads=loads, **COARSE, **CALM)
    (verdict,) = (each for each in study.verdicts if each.title == "Section cannot be reinforced")
    assert verdict.status == "fail"
    assert study.reinforcement.shortfalls["0"] in verdict.reason


def test_a_fault_in_the_design_of_concrete_leaves_it_not_checked(monkeypatch):
    def broken(*arguments):
        raise ZeroDivisionError("planted")

    monkeypatch.setattr("ifcbridge.pipeline.reinforcing.reinforce", broken)
    sketch = Sketch()
    sketch.span()
    study = pipeline.analyse(*sketch.inputs(loads={"generate": True}, **CALM), forgiving=True)
    assert [line.subject for line in study.audit if not line.passed] == ["The concrete is designed"]
    assert {each.status for each in study.verdicts if each.title == "Resistance"} == {"not_checked"}
    assert not study.schedule.marks
    with pytest.raises(ZeroDivisionError):
        pipeline.analyse(*sketch.inputs(loads={"generate": True}, **CALM))


def test_a_girder_under_a_cracked_link_slab_has_the_slab_as_it_is_cast():
    girders = [part(box(x, x + 9.9, y - 0.2, y + 0.2, 0, 0.9)) for x in (0, 10.1) for y in (-1.0, 1.0)]
    pads = [bearing(x, y, 0) for x in (0.3, 9.6, 10.4, 19.7) for y in (-1.0, 1.0)]
    design = design_of([part(box(0, 20, -2, 2, 0.9, 1.14)), *girders, *pads], traffic={"kind": "none"})
    assert design.basis.model.shells.thickness.min() == approx(0.08)
    for girder in design.bars:
        assert girder.slab.thickness == approx(0.24)  # as drawn
