from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from ifcbridge.detailing.cutting import orders_of
from ifcbridge.detailing.marks import schedule_of
from ifcbridge.detailing.marks_by_member import NO_HOST, ByMember
from ifcbridge.model.reinforcement import BarSteel, MemberType, Reinforcement
from ifcbridge.model.verdicts import Verdict
from tests.support.report_study import takeoff
from tests.support.schedules import (
    SHAPES,
    bar_set,
    placed,
    project_with,
    reinforced,
    scheduled,
    walk,
    with_steel,
)


def names(schedule):
    return {round(1e3 * mark.length): mark.name for mark in schedule.marks}


def test_ten_bars_are_one_mark_as_ten_sets_or_as_one():
    # github.com/Autodesk/revit-ifc/issues/76: 30 m of 16 mm at 1.578 kg/m.
    apart = [bar_set(placed(walk(3000), seed), 1, 16, mark=f"{1200 + seed}") for seed in range(10)]
    for sets in (apart, [bar_set(walk(3000), 10, 16)]):
        (mark,) = scheduled(*sets).marks
        assert (mark.count, mark.count * mark.length, mark.mass) == (10, approx(30), approx(47.35, abs=0.005))


@pytest.mark.parametrize(
    ("rows", "first", "last", "total"),
    [
        # The Parla pergola's design, annex 4, 5: the tie beam; and the slab, whose printed total is a slip.
        ([(16, 7, 9000), (16, 273, 9000), (6, 1655, 3760)], 99.44, 1381.17, 5358.58),
        ([(20, 880, 9000)] * 2 + [(12, 703, 9000)] * 2 + [(12, 703, 2500)] * 2, 19531.91, 1560.33, 53418.89),
    ],
)
def test_the_masses_of_a_published_schedule(rows, first, last, total):
    sets = [bar_set(walk(length), count, diameter) for diameter, count, length in rows]
    masses = [scheduled(*own).mass for own in (sets[:1], sets[-1:], sets)]
    assert masses == approx([first, last, total], rel=1e-4)


def test_the_mass_of_a_published_mesh():
    # The Seville footbridge's design, 7.2: 12 mm at 200 mm both ways in both faces of 57.35 x 4.6 m, with no
    # laps. Its own priced mass is a slip.
    sets = bar_set(walk(57350), 2 * 23, 12), bar_set(walk(4600), 2 * 287, 12)
    assert scheduled(*sets).mass == approx(4684.3, rel=0.002)


def test_bars_differ_by_diameter_steel_and_rounded_dimensions():
    other = BarSteel("B500C", 500e6)
    alike = bar_set(walk(3001)), bar_set(walk(2999), host="slab")
    unlike = bar_set(walk(3003)), bar_set(walk(3000), diameter_mm=12), bar_set(walk(3000), steel=other)
    assert [mark.count for mark in scheduled(*alike, *unlike).marks] == [2, 1, 1, 1]


def test_slopes_that_are_scheduled_alike_are_one_mark():
    (mark,) = scheduled(*(bar_set(walk(3000, turn, 1500)) for turn in (20.0, 20.1)), rounding_mm=25).marks
    assert mark.shape_code == "15"


def test_a_length_that_is_just_half_way_rounds_one_way():
    assert names(scheduled(*(bar_set(walk(1002.5 + error)) for error in (-1e-3, 0, 1e-3)))) == {1005: "1"}


def test_marks_follow_the_types_of_member():
    sets = bar_set(walk(1000), host="b"), bar_set(walk(2000), host="a"), bar_set(walk(3000), host="b")
    steel = Reinforcement(sets, types=(MemberType("A", ("a",)), MemberType("B", ("b",))))
    assert names(schedule_of(steel, project_with())) == {2000: "1", 1000: "2", 3000: "3"}


def test_the_models_marks_are_kept_where_they_are_clear():
    given = {1000: "1", 2000: "B7", 3000: "12", 4000: "12", 5000: "", 6000: "a@b", 7000: "12.1"}
    found = scheduled(*(bar_set(walk(length), mark=name) for length, name in given.items()))
    assert names(found) == {
        1000: "1",
        2000: "B7",
        3000: "12.2",
        4000: "12.3",
        5000: "2",
        6000: "3",
        7000: "12.1",
    }
    assert [mark.name for mark in found.marks] == ["1", "2", "3", "12.1", "12.2", "12.3", "B7"]
    assert found.marks[2].remarks == ("In the model: a@b.",)


def test_scheduling_marked_bars_again_in_another_order_changes_nothing():
    first = scheduled(*(bar_set(line, 2) for line, _ in SHAPES.values()))
    sets = [replace(m.sets[0], line=placed(m.sets[0].line, 3), mark=m.name) for m in reversed(first.marks)]

    def facts(schedule):
        return [(m.name, m.shape_code, m.dimensions, m.length, m.mass, m.remarks) for m in schedule.marks]

    assert facts(scheduled(*sets)) == facts(first)


def test_an_odd_bar_longer_than_stock_is_scheduled_and_ordered_apart():
    schedule = scheduled(bar_set(walk(18288), 3, 9.525))
    (mark,), (order,) = schedule.marks, orders_of(schedule)
    assert mark.remarks == ("Longer than the stock length of 12 m.",)
    assert (order.overlong, order.patterns, order.waste) == ((mark,), (), 0)


def test_pieces_that_fill_stock_exactly_leave_no_waste():
    # 5 + 4 + 3 = 12. Taking the longest that fits would cut 5 + 5 and waste 2 m.
    (order,) = orders_of(scheduled(*(bar_set(walk(length), 30) for length in (5000, 4000, 3000))))
    assert (order.bars, order.waste) == (30, approx(0))


@pytest.mark.parametrize("seed", range(5))
def test_every_piece_is_cut_once_from_little_more_stock_than_its_length(seed):
    rng = np.random.default_rng(seed)
    schedule = scheduled(*(bar_set(walk(rng.integers(500, 7000)), rng.integers(1, 90)) for _ in range(60)))
    (order,) = orders_of(schedule)
    cut = dict.fromkeys(schedule.marks, 0)
    for pattern in order.patterns:
        assert pattern.used <= 12 + 1e-9
        for mark, pieces in pattern.cuts:
            cut[mark] += pattern.bars * pieces
    assert cut == {mark: mark.count for mark in schedule.marks}
    assert 12 * order.bars * order.mass_per_metre == approx(schedule.mass + order.waste)
    assert order.waste < 0.04 * schedule.mass


def test_like_members_are_listed_once_with_their_ratio():
    beams = ByMember(reinforced()).types[0]
    # 4 x 10 m x 3.853 kg/m and 100 x 2.995 m x 0.6165 kg/m in 10 m³; 2 x 5 x 20 m x 1.099 kg/m of strand.
    assert [(batch.elements, list(batch.counts.values())) for batch in beams.batches] == [
        (("girder", "twin"), [4, 100])
    ]
    assert (beams.ratio, beams.strand_mass) == (approx(33.88, abs=0.01), approx(219.8))


def test_a_member_that_falls_short_or_fails_is_held_apart_from_its_type():
    verdicts = Verdict("slab", "6.1", "fail", 1.2, title="Bending"), Verdict("girder", "6.1", "pass", 0.5)
    members = ByMember(replace(reinforced({"twin": "Too thin."}), verdicts=verdicts))
    assert members.holds == {"slab": "Fails: Bending.", "twin": "Too thin."}
    assert [(batch.elements, batch.is_held) for batch in members.types[0].batches] == [
        (("girder",), False),
        (("twin",), True),
    ]
    assert (members.unchecked, members.bare) == ([], ["footing"])


def test_bars_with_no_host_have_no_ratio():
    members = ByMember(with_steel(takeoff(), Reinforcement((bar_set(walk(1000), host=""),))))
    assert ([each.name for each in members.types], members.ratio) == ([NO_HOST], None)
