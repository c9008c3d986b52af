from dataclasses import replace

import pytest

from ifcbridge.cli.terminal import summarise
from ifcbridge.model.reinforcement import MemberType
from tests.support.report_reading import chapters, parsed, rows, words
from tests.support.report_study import takeoff
from tests.support.schedules import reinforced


@pytest.fixture(scope="module")
def page():
    study = reinforced({"twin": "The web is <too> thin."})
    types = (MemberType("<b>Beam</b>", ("girder", "twin")),)
    return parsed(replace(study, reinforcement=replace(study.reinforcement, types=types)))


def test_a_bridge_with_no_steel_has_no_chapter(page):
    assert "reinforcement" in chapters(page)
    assert "reinforcement" not in chapters(parsed(takeoff()))


def test_the_chapter_gives_each_types_ratio_and_its_bars_in_words(page):
    found = rows(page, "reinforcement")
    # 2 x (154.1 + 184.7) kg in 20 m³.
    assert ["<b>Beam</b> (1 on hold)", "2", "2", "208", "20.0", "0.678", "34", "0.220"] in found
    assert ["Links", "100 Ø10 at 200 mm", "2", "185"] in found
    assert ["Strands", "5 Ø15.2", "S1", "110"] in found


def test_a_section_shows_the_bars_and_strands_that_cross_it(page):
    paths = {each.get("class"): each.get("d") for each in page.xpath("(//article[@class='cage'])[1]//path")}
    assert [paths[name].count("M") for name in ("cut", "links", "bars", "strands")] == [1, 1, 4, 5]


def test_the_first_screen_and_the_terminal_warn_against_ordering(page, capsys, tmp_path):
    assert "Do not order the steel of 1 member that fails" in words(page.xpath("//header")[0])
    summarise(reinforced({"twin": "Too thin."}), tmp_path)
    printed = capsys.readouterr().out
    assert "279 in 26 marks, 0.778 t, 24 kg/m3" in printed and "DO NOT ORDER" in printed
