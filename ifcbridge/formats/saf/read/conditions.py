"""The six springs that hinges, links and supports share."""

import numpy as np

from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.read.book import Row
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.frame import RIGID

ONE_WAY = ("Compression only", "Tension only")
ELASTIC = ("Flexible", "Flexible compression only", "Flexible tension only", "Non linear")


def stiffness_of(row: Row) -> Floats:
    return np.array(
        [_spring(row, *titles) for titles in zip(schema.FREEDOMS, schema.STIFFNESSES, strict=True)]
    )


def is_local(row: Row) -> bool:
    return row.choice("Coordinate system", ("Global", "Local"), "Global") == "Local"


def _spring(row: Row, freedom: str, title: str) -> float:
    kind = row.choice(freedom, ("Free", "Rigid", *ONE_WAY, *ELASTIC))
    if kind not in ("Free", "Rigid", "Flexible"):
        row.note(f'"{kind}" is taken as linear, and to act both ways. Check the sign of its force.')
    if kind not in ELASTIC:
        return 0.0 if kind == "Free" else RIGID
    if (stiffness := row.value(title)) < 0:
        raise row.fault(f'"{title}" is negative. Correct it.')
    return stiffness
