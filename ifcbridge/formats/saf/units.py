"""The units that column headers name."""

import math
import re
import unicodedata
from functools import cache
from typing import NamedTuple

from ifcbridge.units import GPA, KN, LENGTHS, MPA, TONNE

POUND = 0.45359237  # kg
KIP = 4448.2216152605  # N
IMPERIAL = {
    "m": "ft",
    "mm": "in",
    "m2": "ft2",
    "m4": "ft4",
    "kg/m3": "lb/ft3",
    "MPa": "ksi",
    "kN": "kip",
    "kNm": "kipft",
    "kN/m": "kip/ft",
    "kN/m2": "kip/ft2",
    "kNm/m": "kipft/ft",
    "MN/m": "kip/ft",
    "MN/m2": "kip/ft2",
    "MNm/rad": "kipft/deg",
    "MNm/rad/m": "kipft/deg/ft",
    "deg": "deg",
}
# The size in SI, and the powers of length, force, mass and angle.
_SYMBOLS = {
    **{name: (size, (1, 0, 0, 0)) for name, size in LENGTHS.items()},
    "inch": (LENGTHS["in"], (1, 0, 0, 0)),
    **{name: (size, (0, 1, 0, 0)) for name, size in {"n": 1.0, "kn": KN, "mn": 1e6, "kip": KIP}.items()},
    **{
        name: (size, (-2, 1, 0, 0))
        for name, size in {"pa": 1.0, "kpa": KN, "mpa": MPA, "gpa": GPA, "ksi": KIP / 0.0254**2}.items()
    },
    **{name: (size, (0, 0, 1, 0)) for name, size in {"kg": 1.0, "t": TONNE, "lb": POUND}.items()},
    **{name: (size, (0, 0, 0, 1)) for name, size in {"rad": 1.0, "deg": math.pi / 180}.items()},
}
_FACTOR = re.compile(rf"({'|'.join(sorted(_SYMBOLS, key=len, reverse=True))})(\d?)")
_IMPERIAL_SYMBOLS = {"ft", "in", "inch", "kip", "ksi", "lb"}


class Unit(NamedTuple):
    size: float  # in SI
    powers: tuple[int, ...]
    systems: frozenset[str]  # "Metric" and "Imperial", as far as its symbols belong to one


@cache
def unit_named(text: str) -> Unit | None:
    """Such as "kN/m²" or "kipft/deg/ft"."""
    plain = re.sub(r"[\s^*·.-]", "", unicodedata.normalize("NFKC", text).casefold()).replace("°", "deg")
    size, powers, systems = 1.0, [0, 0, 0, 0], set()
    for place, part in enumerate(plain.split("/")):
        if not part or _FACTOR.sub("", part):
            return None
        for symbol, digit in _FACTOR.findall(part):
            power = int(digit or 1) * (-1 if place else 1)
            own_size, own_powers = _SYMBOLS[symbol]
            size *= own_size**power
            powers = [a + power * b for a, b in zip(powers, own_powers, strict=True)]
            if not own_powers[3]:
                systems.add("Imperial" if symbol in _IMPERIAL_SYMBOLS else "Metric")
    return Unit(size, tuple(powers), frozenset(systems))


def size_of(text: str) -> float:
    """Of a unit that the format itself prescribes; 1 for none."""
    unit = unit_named(text)
    return unit.size if unit else 1.0
