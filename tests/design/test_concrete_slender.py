import numpy as np
import pytest

from ifcbridge.codes.en1992_slender import stays_upright, unbraced_length
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.section_cuts import cuts_of
from ifcbridge.design.concrete.slender_beams import lateral_findings
from ifcbridge.design.concrete.slender_frames import framed_lengths
from ifcbridge.detailing.types import _stem
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.reinforcement import BarSet, Copies
from tests.support import cages as shapes
from tests.support.concrete import design_of
from tests.support.solids import box


def test_unbraced_lengths():
    # By hand from (5.16): √(1 + 10 × 0.05) = 1.225, and (1 + 1 / 11) × 2 = 2.182 with a free head.
    assert unbraced_length(length=10, k_1=0.1, k_2=0.1) == pytest.approx(12.25, abs=0.005)
    assert unbraced_length(length=10, k_1=0.1, k_2=1e9) == pytest.approx(21.82, abs=0.005)


def test_a_portal_shortens_its_columns_only_in_its_plane():
    design = design_of(shapes.portal(is_round=False))
    column = next(bar for bar in design.bars if bar.kind == "column")
    lengths = framed_lengths(design, column)
    in_plane = int(np.abs(column.axes[0, [2, 1], 0]).argmax())
    # Between a column with both ends held, 1.22 l, and a cantilever.
    assert 1.22 * 6 < lengths[in_plane] < 0.8 * column.buckling_lengths.max()
    assert np.isinf(lengths[1 - in_plane])


def test_the_limits_of_lateral_buckling():
    # By hand from (5.40a): 0.5 × 50 / ∛2 = 19.84 m.
    assert stays_upright(l_0t=19.8, h=1.0, b=0.5)
    assert not stays_upright(l_0t=19.9, h=1.0, b=0.5)


@pytest.mark.parametrize(("half", "count"), [(0.3, 0), (0.15, 1)])  # h / b is 1.7 and 3.3; the limit is 2.5
def test_a_narrow_beam_is_not_passed_for_lateral_buckling(half, count):
    design = design_of(shapes.on_bearings(box(0, 10, -half, half, 0, 1), 10, half=0.1))
    (bar,) = design.bars
    cuts = cuts_of(design, bar)
    found = lateral_findings(design, bar, cuts, bar.buckling_lengths[cuts.rows, 1])
    assert [each.utilisation for each in found] == [None] * count


def test_types_take_the_words_that_their_elements_share():
    assert _stem(["Lintel north 13, east", "Lintel south 02"]) == "Lintel"
    assert _stem(["B12", "B13"]) == ""


def test_legs_bent_across_a_beam_are_anchorages_and_no_lap():
    design = design_of(shapes.on_bearings(box(0, 10, -0.3, 0.3, 0, 1), 10))
    (beam,) = design.bars

    def bar(y, start, end):
        x, _, z = beam.points[0]
        corners = np.array([[x + 5, y, z + start], [x + 0.1, y, z + start], [x + 0.1, y, z + end]])
        line, copies = Bent(corners, np.array([0.08])), Copies.shifted(np.zeros((1, 3)))
        return BarSet(beam.elements[0], "Bars", 0.02, design.steel, line, copies)

    bottom, top = bar(0.0, -0.45, 0.1), bar(0.02, 0.45, -0.1)
    # The other's leg passes it by 200 mm, and must change nothing.
    alone, both = (Placed(design, sets).pieces.ramps[0] for sets in ([bottom], [bottom, top]))
    assert both == pytest.approx(alone)
