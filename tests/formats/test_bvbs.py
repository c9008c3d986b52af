import re
from dataclasses import replace
from math import radians, tan

import numpy as np
import pytest
from pytest import approx

from ifcbridge.formats.bvbs import checksum, record, write_bvbs
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.reinforcement import BarSteel
from tests.support.schedules import SHAPES, SPATIAL, bar_set, placed, reinforced, scheduled, walk

HEAD = "@HjTestPDF@r417@ia@p1@l{}@n10@e{}@d12@gB500A@s48@v@G"
# Examples of the BVBS guideline 3.1, as github.com/datadrivenconstruction/OpenConstructionERP gives them.
# Their lengths are sums of outside legs; the bars here are drawn along the centre line.
PUBLISHED = [
    (walk(594, 90, 394, radius=30), 1000, "BF2D" + HEAD.format(1000, "0.888") + "l400@w90@l600@w0@C72@"),
    (
        walk(806, 90, 806, radius=406),
        1428,
        "BF2D" + HEAD.format(1428, "1.268") + "l400@w0@r400@w90@w0@l400@w0@C79@",
    ),
    (
        SPATIAL,
        1500,
        "BF3D" + HEAD.format(1500, "1.332") + "x294@y0@z0@x0@y288@z0@x0@y0@z288@x0@y-288@z0@x294@y0@z0@C82@",
    ),
]


def parsed(line):
    kind, header, geometry, check = re.fullmatch(r"(BF\w\w)@H(.*?@v@)G(.*)C(\d\d)@", line).groups()
    assert int(check) == 96 - sum(map(ord, line[:-3])) % 32
    fields = [(each[0], float(each[1:])) for each in geometry.split("@")[:-1]]
    return kind, {each[0]: each[1:] for each in header.split("@")[:-1]}, fields


def bent_by_a_machine(line):
    """The length and the two ends' distance, in mm, of what a record describes."""
    kind, header, fields = parsed(line)
    d, radius = float(header["d"]), (float(header["s"]) + float(header["d"])) / 2
    values = [value for _, value in fields]
    if kind == "BFWE":
        inside, _, coils, pitch = values
        return coils * np.hypot(2 * np.pi * (inside + d / 2), pitch), coils * pitch
    if kind == "BF3D":
        bar = Bent.through(np.cumsum([(0, 0, 0), *np.reshape(values, (-1, 3))], axis=0), radius)
        return bar.length, np.linalg.norm(bar.corners[-1])
    at, heading, length, behind = 0j, 1 + 0j, 0.0, 0.0
    while fields:
        (letter, size), (_, turn), *fields = fields
        own, angle = radius if letter == "l" else size + d / 2, radians(turn)
        ahead = (own + d / 2) * tan(min(abs(angle), np.pi / 2) / 2) if letter == "l" else 0.0
        straight = size - behind - ahead if letter == "l" else 0.0
        at += heading * (straight + 1j * np.sign(angle) * own * (1 - np.exp(1j * angle)))
        heading, length, behind = heading * np.exp(1j * angle), length + straight + own * abs(angle), ahead
        if letter == "r":
            assert fields.pop(0) == ("w", 0)
    return length, abs(at)


def test_the_published_checksum():
    assert checksum("abcde@C") == 78


@pytest.mark.parametrize(("line", "length", "published"), PUBLISHED)
def test_a_published_record(line, length, published):
    (mark,) = scheduled(bar_set(line, 10, 12, steel=BarSteel("B500A", 500e6)), rounding_mm=1).marks
    if mark.shape_code == "11":  # the example starts from its shorter leg
        mark = replace(mark, bending=replace(mark.bending, legs=mark.bending.legs[::-1]))
    assert record(replace(mark, length=length / 1e3), "TestPDF", "417", "a") == published


ARCS = {
    "arc and hooks": walk(300, 90, 1500, -40, 1500, 90, 300, radius=np.array([25, 2000, 25])),
    "arc in space": Bent(SPATIAL.corners * 10, np.array([0.025, 1.0, 0.025, 0.025])),
}


@pytest.mark.parametrize("name", [*SHAPES, *ARCS])
def test_a_record_reads_back_to_the_bar(name):
    line = placed(ARCS[name] if name in ARCS else SHAPES[name][0], 5)
    (mark,) = scheduled(bar_set(line), rounding_mm=1).marks
    length, span = bent_by_a_machine(record(mark, "", "", ""))
    assert length == approx(1e3 * mark.length, abs=2, rel=5e-4)
    assert span == approx(1e3 * np.linalg.norm(line.corners[-1] - line.corners[0]), abs=3)


def test_the_file_has_each_mark_in_ascii_and_holds_back_those_that_fail(tmp_path):
    study = reinforced({"twin": "Too thin."})
    study = replace(study, bridge=replace(study.bridge, name="Pont d'Iéna @C1\r\n橋"))
    write_bvbs(study, tmp_path / "bars.abs")
    *lines, rest = (tmp_path / "bars.abs").read_bytes().decode("ascii").split("\r\n")
    headers = [parsed(line)[1] for line in lines]
    assert (rest, {each["j"] for each in headers}) == ("", {"Pont d'Iena _C1 _"})
    assert [(each["p"], int(each["n"]), int(each["l"]), float(each["e"])) for each in headers] == [
        (mark.name, mark.count, round(1e3 * mark.length), approx(mark.unit_mass, abs=5e-4))
        for mark in study.schedule.marks
    ]
    assert [each["p"] for each in headers if each["i"] == "HOLD"] == ["1", "2"]
