"""bars.abs: a BVBS record for each mark, for the machines of a bending shop."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ifcbridge.codes.en1992_anchorage import mandrel_diameter
from ifcbridge.detailing.marks_by_member import ByMember
from ifcbridge.detailing.shapes import as_bent
from ifcbridge.formats.files import replacing
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.schedule import Bending, Mark
from ifcbridge.model.study import Study
from ifcbridge.units import MM

LONGEST_TEXT = 40
ON_HOLD = "HOLD"  # as the revision of a mark that is in a member which fails
ARC_SAG = 2 * MM  # of the chords of an arc in space, for which the format has nothing else


def write_bvbs(study: Study, path: Path) -> None:
    members, bridge = ByMember(study), study.bridge
    project, drawing = bridge.name or bridge.source.stem, bridge.source.stem
    lines = [record(mark, project, drawing, ON_HOLD * members.is_held(mark)) for mark in study.schedule.marks]
    with replacing(path) as draft:
        draft.write_bytes("".join(f"{line}\r\n" for line in lines).encode("ascii"))


def record(mark: Mark, project: str, drawing: str, revision: str) -> str:
    header = {
        "j": _text(project),
        "r": _text(drawing),
        "i": revision,
        "p": mark.name,
        "l": _mm(mark.length),
        "n": str(mark.count),
        "e": f"{mark.unit_mass:.3f}",
        "d": _number(mark.diameter / MM),
        "g": _text(mark.steel.name),
        "s": _mm(mark.mandrel or mandrel_diameter(diameter=mark.diameter)),
        "v": "",
    }
    bending = mark.bending
    kind = "BFWE" if bending.pitch else "BF3D" if bending.twists else "BF2D"
    geometry = _helix(bending) if bending.pitch else _spatial(mark) if bending.twists else _flat(bending)
    line = f"{kind}@H{_fields(header.items())}G{_fields(geometry)}C"
    return f"{line}{checksum(line)}@"


def checksum(line: str) -> int:
    """Of a record up to and with the C that opens its last block."""
    return 96 - sum(line.encode("ascii")) % 32


def _flat(bending: Bending) -> Iterator[tuple[str, str]]:
    """Each leg and each arc is followed by the turn to the next piece, which is none at an arc's ends."""
    for leg, turn, radius in zip(bending.legs, (*bending.turns, 0.0), (*bending.radii, 0.0), strict=True):
        if leg or (turn and not radius):
            yield from (("l", _mm(leg)), ("w", _number(0 if radius else turn)))
        if radius:
            yield from (("r", _mm(radius)), ("w", _number(turn)), ("w", "0"))


def _spatial(mark: Mark) -> Iterator[tuple[str, str]]:
    """From corner to corner of the centre line."""
    line = as_bent(mark.bending, mark.diameter, mark.mandrel)
    points: list[Floats] = [line.corners[:1]]
    for bend, (radius, turn) in enumerate(zip(line.radii, line.turns, strict=True)):
        if 2 * radius > mark.mandrel + mark.diameter + MM:
            chords = int(np.ceil(turn / np.sqrt(8 * ARC_SAG / radius)))
            points.append(line.on_arc(bend, np.linspace(0, 1, chords + 1)))
        else:
            points.append(line.corners[bend + 1][None])
    # Rounded before they are taken from each other, so that the errors do not add up.
    steps = np.diff(np.rint(np.vstack([*points, line.corners[-1:]]) / MM).astype(int), axis=0)
    for step in steps[steps.any(axis=1)].tolist():
        yield from zip("xyz", map(str, step), strict=True)


def _helix(bending: Bending) -> Iterable[tuple[str, str]]:
    """One coil, then their number and their pitch."""
    coil = ("r", _mm(bending.radii[0])), ("w", "360" if bending.pitch > 0 else "-360")
    return *coil, ("n", _number(bending.turns[0] / 360)), ("g", _mm(abs(bending.pitch)))


def _fields(fields: Iterable[tuple[str, str]]) -> str:
    return "".join(f"{letter}{value}@" for letter, value in fields)


def _mm(length: float) -> str:
    return str(round(length / MM))


def _number(value: float) -> str:
    return f"{value:z.2f}".rstrip("0").rstrip(".")


def _text(text: str) -> str:
    """In ASCII, and with nothing that would end a field or a record."""
    letters = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    return re.sub(r"[^ -?A-~]+", "_", " ".join(letters.split()))[:LONGEST_TEXT]
