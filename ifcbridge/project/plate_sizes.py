"""Plate sizes in an element's properties, for meshes whose rounded coordinates have lost them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ifcbridge.model.bridge import Element
from ifcbridge.model.plates import StatedPlates
from ifcbridge.project.clues import THICK_PLATE, wall_thickness
from ifcbridge.project.mappings import Mappings, shipped_mappings
from ifcbridge.project.words import Glossary, words_of
from ifcbridge.units import LENGTHS, MM

UNIT = r'mm|cm|dm|m|ft|in(?:ch(?:es)?)?|"'
UNIT_IN_NAME = re.compile(rf"[\s_(\[]+({UNIT})[)\]]?$", re.IGNORECASE)
FIGURE = re.compile(rf"(?:(\d+)[ -])??(\d+)/(\d+)\s*({UNIT})?|(\d*\.?\d+)\s*({UNIT})?")
FRACTIONS = (2, 4, 8, 16, 32)  # of an inch; "25/30" is two sizes
# Each range is narrower than the 25.4 between a millimetre and an inch, so it tells the two apart.
THICKNESSES = (1 / 3, 8.0)  # times the mesh's mean wall
WIDTHS = (0.1, 2.0)  # m
DEPTHS = (0.2, 5.0)  # m
SAME_DEPTH = 0.02  # share by which two statements of a web's depth may differ

Figure = tuple[float, float | None]  # a number, and its unit if that is written


@dataclass(frozen=True)
class _Statement:
    sizes: tuple[str, ...]  # fields of StatedPlates
    figure: Figure


def stated_plates(element: Element, length_unit: float = 1.0) -> StatedPlates | None:
    """The sizes that its properties give its flanges and web; None if they give no thickness.

    A number without a unit is in metres, the file's `length_unit`, millimetres or inches: whichever
    suits the mesh. Sizes that suit it in no unit are left out.
    """
    return PlateReader(shipped_mappings(), length_unit).read(element)


class PlateReader:
    def __init__(self, tables: Mappings, length_unit: float) -> None:
        self._units = tuple(dict.fromkeys((1.0, length_unit, MM, LENGTHS["in"])))
        self._glossary: Glossary[str] = Glossary()
        for meaning, words in tables.plate_words.items():
            for word in words:
                self._glossary.add(word, meaning)
        self._symbols = {
            "".join(words_of(symbol)): set(name.split())
            for name, symbols in tables.plate_symbols.items()
            for symbol in symbols
        }
        self._meant: dict[tuple[str, str], set[str]] = {}

    def read(self, element: Element) -> StatedPlates | None:
        statements: list[_Statement] = []
        unnamed = []
        for set_name, values in element.properties.items():
            for name, value in values.items():
                if meant := self._meanings(set_name, name):
                    figures = _figures(value, name)
                    is_pair = isinstance(value, str) and len(figures) == 2 and re.search("[xX×*]", value)
                    if meant & {"flange", "web"}:
                        statements += _statements(meant, figures, bool(is_pair))
                    elif is_pair and "size" in meant:
                        unnamed.append(sorted(figures, key=_magnitude))
        wall = wall_thickness(element) if statements or unnamed else None
        if not wall or wall > THICK_PLATE:
            return None
        heights = [solid.bounds[:, 2] for solid in element.solids]
        ranges = {size: _plausible(size, wall, float(np.ptp(heights))) for size in StatedPlates._fields}
        found = self._settled(statements, ranges)
        for pair in unnamed:
            self._add_web(pair, found, ranges)
        plates = StatedPlates(
            **{size: tuple(sorted({round(v, 7) for v in values})) for size, values in found.items()}
        )
        return plates if plates.top_thickness or plates.bottom_thickness or plates.web_thickness else None

    def _meanings(self, set_name: str, name: str) -> set[str]:
        if (set_name, name) not in self._meant:
            bare = UNIT_IN_NAME.sub("", name)
            symbol = "".join(word for word in words_of(bare) if not word.isdecimal())
            meant = self._symbols.get(symbol) or self._in(bare)
            around = self._in(set_name)
            if meant and not meant & {"flange", "web"}:
                meant = meant | around & {"flange", "web"}
            if not meant & {"top", "bottom"} and "flange" in meant:
                meant = meant | around & {"top", "bottom"}
            if "web" in meant and "length" in words_of(bare):  # kept only if it is short enough for a depth
                meant = meant | {"depth"}
            is_unclear = "other" in meant | around or {"flange", "web"} <= meant
            self._meant[set_name, name] = set() if is_unclear else meant
        return self._meant[set_name, name]

    def _in(self, text: str) -> set[str]:
        # "Obergurt" is both a top and, by its ending, a flange.
        meant = set(self._glossary.meanings(text))
        return meant | {m for word in words_of(text) for m in self._glossary.endings(word)}

    def _settled(
        self, statements: Sequence[_Statement], ranges: dict[str, tuple[float, float]]
    ) -> dict[str, list[float]]:
        def suits(statement: _Statement, unit: float) -> bool:
            low, high = ranges[statement.sizes[0]]
            return low <= statement.figure[0] * (statement.figure[1] or unit) <= high

        # The unit that suits most of them is tried first.
        units = sorted(self._units, key=lambda unit: -sum(suits(each, unit) for each in statements))
        found: dict[str, list[float]] = {size: [] for size in ranges}
        for statement in statements:
            if unit := next((unit for unit in units if suits(statement, unit)), None):
                for size in statement.sizes:
                    found[size].append(statement.figure[0] * (statement.figure[1] or unit))
        return found

    def _add_web(
        self, pair: Sequence[Figure], found: dict[str, list[float]], ranges: dict[str, tuple[float, float]]
    ) -> None:
        """Two sizes of no named plate are the web's if the larger is the depth that is stated for it."""
        for unit in self._units:
            thickness, depth = (number * (own or unit) for number, own in pair)
            low, high = ranges["web_thickness"]
            if low <= thickness <= high and any(abs(depth / d - 1) < SAME_DEPTH for d in found["web_depth"]):
                # A copy that was rounded to the centimetre, as 0.01 for 9/16 in, gives way.
                for size, exact in (("web_thickness", thickness), ("web_depth", depth)):
                    found[size] = [exact, *(value for value in found[size] if value != round(exact, 2))]
                return


def _plausible(size: str, wall: float, height: float) -> tuple[float, float]:
    if size.endswith("thickness"):
        return THICKNESSES[0] * wall, THICKNESSES[1] * wall
    return WIDTHS if size.endswith("width") else (DEPTHS[0], min(DEPTHS[1], height * (1 + SAME_DEPTH)))


def _magnitude(figure: Figure) -> float:
    return figure[0] * (figure[1] or 1.0)


def _statements(meant: set[str], figures: list[Figure], is_pair: bool) -> Iterator[_Statement]:
    plates = ["web"] if "web" in meant else [side for side in ("top", "bottom") if side in meant]
    plates, breadth = plates or ["top", "bottom"], "depth" if "web" in meant else "width"
    measures = meant & {"thickness", breadth}
    if is_pair:
        for measure, figure in zip(("thickness", breadth), sorted(figures, key=_magnitude), strict=True):
            yield _Statement(tuple(f"{plate}_{measure}" for plate in plates), figure)
    elif len(measures) == 1:
        sizes = tuple(f"{plate}_{measure}" for measure in measures for plate in plates)
        yield from (_Statement(sizes, figure) for figure in figures)


def _figures(value: object, name: str) -> list[Figure]:
    named = UNIT_IN_NAME.search(name)
    if isinstance(value, str):
        return _figures_in(value.lower(), _unit(named[1].lower()) if named else None)
    if isinstance(value, tuple | list):
        # The rows of a table are a station and a size.
        items = (item[-1] if isinstance(item, tuple) and item else item for item in value)
        return [figure for item in items for figure in _figures(item, name)]
    # A typed length is already in metres, whatever unit its name mentions.
    return [(float(value), None)] if isinstance(value, float | int) and not isinstance(value, bool) else []


def _figures_in(text: str, unit: float | None) -> list[Figure]:
    # One comma between digits is a decimal comma, unless both sides could be sizes, as in "25,30".
    if "." not in text and not re.search(r"\d,\d+,\d", text):
        text = re.sub(r"(?<=\d),(?=\d(?!\d))|(?<=\b0),(?=\d)", ".", text)
    if re.search(r"\d,\d", text) and not re.search(r"\d,[\d.]+,\d|\.", text):
        return []
    figures: list[Figure] = []
    for whole, above, below, fraction_unit, number, number_unit in FIGURE.findall(text):
        if number:
            figures.append((float(number), _unit(number_unit)))
        elif int(below) in FRACTIONS and int(above) % 2 and int(above) < int(below) and fraction_unit != "mm":
            figures.append((int(whole or 0) + int(above) / int(below), LENGTHS["in"]))
        else:
            figures += [(float(each), _unit(fraction_unit)) for each in (whole, above, below) if each]
    unit = (figures[-1][1] if figures else None) or unit
    return [(number, own or unit) for number, own in figures]


def _unit(text: str) -> float | None:
    return LENGTHS.get(text, LENGTHS["in"]) if text else None
