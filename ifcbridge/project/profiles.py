"""Cross-sections from their names: rolled series, and shapes followed by their sizes, depth first."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from shapely import Polygon

from ifcbridge.errors import InputError
from ifcbridge.model.frame import Profile
from ifcbridge.project.document import suggestion
from ifcbridge.project.mappings import Mappings, SeriesRow, shipped_mappings
from ifcbridge.sections import outlines
from ifcbridge.units import LENGTHS, MM

NUMBER = r"\d+(?:[.,]\d+)?"
SIZE = re.compile(rf"({NUMBER})(?:/({NUMBER}))?(mm|cm|m|in)?")
THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# Beyond these, the sizes were typed in another unit.
THINNEST, LARGEST = 1 * MM, 60.0
LEAST_ROD, LEAST_SHAPE = 4 * MM, 15 * MM
OUTER_CORNER, INNER_CORNER = 1.5, 1.0  # times the wall of a hot-finished hollow section, EN 10210-2
EXAMPLES = 'Names are like "IPE 300", "CHS 219.1x10", "Box 500x400x15" or "Rectangle 600x300".'

Pair = tuple[float, float]  # top and bottom; one size counts for both


@dataclass(frozen=True)
class Form:
    title: str
    order: str  # of its sizes, as messages give it
    build: Callable[..., Polygon]
    counts: tuple[int, ...]
    paired: tuple[int, ...] = ()  # the places of the sizes that may be top/bottom


def _rolled_hollow(h: float, b: float, t: float) -> Polygon:
    outlines.box(b, h, t)  # its complaint about the wall is plainer than one about radii
    return outlines.box(b, h, t, r=OUTER_CORNER * t, r_inner=INNER_CORNER * t)


def _square_hollow(*sizes: float) -> Polygon:
    if len(sizes) == 3 and sizes[0] != sizes[1]:
        raise InputError("its sides must be equal, or it is an RHS")
    return _rolled_hollow(sizes[0], sizes[0], sizes[-1])


def _square(h: float, b: float | None = None) -> Polygon:
    if b not in (None, h):
        raise InputError("its sides must be equal, or it is a Rectangle")
    return outlines.rectangle(h, h)


def _box(h: float, b: float, web: float, flanges: Pair | None = None) -> Polygon:
    return outlines.box(b, h, web, *(flanges or (web, web)))


def _channel(h: float, b: Pair, web: float, flanges: Pair | None = None) -> Polygon:
    top, bottom = flanges or (web, web)
    return outlines.channel(h, b[0], web, top, b_bottom=b[1], t_bottom=bottom)


def _angle(*sizes: float) -> Polygon:
    return outlines.angle(sizes[0], *sizes) if len(sizes) == 2 else outlines.angle(*sizes)


PLATED = "depth x width x web x flange"
FORMS = {
    "rectangle": Form("Rectangle", "depth x width", lambda h, b: outlines.rectangle(b, h), (2,)),
    "square": Form("Square", "side", _square, (1, 2)),
    "round": Form("Round", "diameter", outlines.circle, (1,)),
    "tube": Form("CHS", "diameter x wall", outlines.tube, (2,)),
    "RHS": Form("RHS", "depth x width x wall", _rolled_hollow, (3,)),
    "SHS": Form("SHS", "side x wall", _square_hollow, (2, 3)),
    "box": Form("Box", f"depth x width x wall, or {PLATED}", _box, (3, 4), (3,)),
    "I": Form("I", PLATED, lambda h, b, web, t: outlines.i_shape(h, b[0], b[1], web, *t), (4,), (1, 3)),
    "T": Form(
        "T", PLATED, lambda h, b, web, t=None: outlines.tee(h, b, web, web if t is None else t), (3, 4)
    ),
    "channel": Form("Channel", PLATED, _channel, (3, 4), (1, 3)),
    "angle": Form("Angle", "upright leg x level leg x thickness", _angle, (2, 3, 4)),
}


def profile_named(text: str) -> Profile | None:
    """The section about its centroid; None if the name is unknown or its sizes are impossible."""
    with suppress(InputError):
        return _shipped().read(text)
    return None


class Profiles:
    def __init__(self, tables: Mappings) -> None:
        self._shapes = {
            _compact(word): shape for shape, words in tables.shape_words.items() for word in words
        }
        self._words = [word for words in tables.shape_words.values() for word in words]
        self._rolled = {_compact(name): (name, row) for row in reversed(tables.series) for name in row.sizes}
        self._read: dict[str, Profile] = {}

    def read(self, text: str, others: tuple[str, ...] = ()) -> Profile:
        """The InputError names no place. `others` are further names that it may suggest."""
        key = _compact(text)
        if key not in self._read:
            self._read[key] = self._from_series(key) or self._from_sizes(text, key, others)
        return self._read[key]

    def within(self, layer: str) -> Profile | None:
        """The section in a name such as "CHORD_CHS219.1x10_S355"."""
        parts = re.findall(r"[^\s_|$()-]+", layer)
        for count in range(len(parts), 0, -1):
            for start in range(len(parts) - count + 1):
                text, after = "-".join(parts[start : start + count]), parts[start + count :]
                if profile := self._from_series(_compact(text)):
                    return profile
                # A number that follows may be the decimals of the last size.
                if not (after and after[0][0].isdecimal()) and self._split(_compact(text))[0]:
                    with suppress(InputError):
                        return self.read(text)
        return None

    def _from_series(self, key: str) -> Profile | None:
        key = re.sub(r"^he(\d+)-?([abm])$", r"he\2\1", key).replace(",", ".")
        if key not in self._rolled:
            return None
        name, row = self._rolled[key]
        try:
            return Profile(name, _rolled(row, row.sizes[name]))
        except InputError as error:
            raise InputError(f'the mappings give "{name}" impossible sizes: {error}.') from error

    def _split(self, key: str) -> tuple[str | None, str, str]:
        """The shape, if the word is known; the word; and the sizes."""
        word, sizes = re.split(r"(?=\d)|$", key, maxsplit=1)
        shape = self._shapes.get(word.removesuffix("ø")) if word != "ø" else "round"
        if shape == "hollow" or (shape == "round" and "x" in sizes):
            shape = "RHS" if shape == "hollow" and sizes.count("x") == 2 else "tube"
        return shape, word, sizes

    def _from_sizes(self, text: str, key: str, others: tuple[str, ...]) -> Profile:
        shape, word, rest = self._split(key)
        if shape is None:
            raise InputError(f'"{text}" is not a known section. {self._offer(text, word, rest, others)}')
        form, sizes = FORMS[shape], [size for size in map(SIZE.fullmatch, rest.split("x")) if size]
        pairs_fit = all(place in form.paired for place, size in enumerate(sizes) if size[2])
        if len(sizes) != rest.count("x") + 1 or len(sizes) not in form.counts or not pairs_fit:
            rolled = {"I": "IPE", "channel": "UPN"}.get(shape, "")
            near = self._from_series(_compact(rolled + rest)) if rolled else None
            offer = f' Did you mean "{near.name}"?' if near else ""
            raise InputError(f'"{text}" is not of the form {form.title} {form.order}, in mm.{offer}')
        try:
            pairs = _metres(sizes)
            outline = form.build(*(pair if i in form.paired else pair[0] for i, pair in enumerate(pairs)))
        except InputError as error:
            raise InputError(
                f'"{text}" is not possible: {error}. Its sizes are {form.order}, in mm unless cm, m or in '
                "follows them."
            ) from error
        figures = ("/".join(dict.fromkeys(f"{size / MM:.6g}" for size in pair)) for pair in pairs)
        return Profile(f"{form.title} {'Ø' if shape == 'round' else ''}{' × '.join(figures)}", outline)

    def _offer(self, text: str, word: str, rest: str, others: tuple[str, ...]) -> str:
        if offer := suggestion(text, others):
            return offer
        if word == "general":
            return "Such an outline has to be drawn, and given under [sections.NAME]."
        if not word and rest:
            return f"Put its shape before the sizes. {EXAMPLES}"
        rolled = {name: self._split(key) for key, (name, _) in self._rolled.items()}
        if rest and (series := [name for name, parts in rolled.items() if parts[1] == word]):
            distances = {name: _distances(rolled[name][2], rest) for name in series}
            return f'Did you mean "{min(series, key=distances.__getitem__)}"?'
        shaped = [f"{known} {rest}" for known in self._words] if "x" in rest else []
        return suggestion(text, [*rolled, *shaped], EXAMPLES)


@cache
def _shipped() -> Profiles:
    return Profiles(shipped_mappings())


def _compact(text: str) -> str:
    """Without case, accents and spaces, and with one sign for "by" and one for "diameter"."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    bare = re.sub(r"[⌀∅φϕ]|%%c", "ø", re.sub(r"[×*✕·]", "x", bare))
    # Two numbers never run together: "300 600" is not 300600.
    bare = re.sub(r"(?<=\d)[\s_-]+(?=\d)", ";", bare)
    return re.sub(r"[\s_-]+|(?<=[a-z])\.", "", bare)


def _distances(sizes: str, others: str) -> list[float]:
    first, second = ([float(n.replace(",", ".")) for n in re.findall(NUMBER, s)] for s in (sizes, others))
    return [abs(a - b) for a, b in zip(first, second, strict=False)]


def _metres(sizes: list[re.Match[str]]) -> list[Pair]:
    """A unit after the last size is that of all the sizes that have none."""
    pairs = []
    for size in sizes:
        unit = size[3] or sizes[-1][3] or "mm"
        numbers = size[1], size[2] or size[1]
        if unit in ("mm", "cm") and (unclear := next(filter(THOUSANDS.fullmatch, numbers), None)):
            raise InputError(f"{unclear} may be thousands or decimals, so write it without a separator")
        top, bottom = (float(number.replace(",", ".")) * LENGTHS[unit] for number in numbers)
        pairs.append((top, bottom))
    least, most = min(map(min, pairs)), max(map(max, pairs))
    smallest = LEAST_ROD if len(sizes) == 1 else LEAST_SHAPE
    if least and (least < THINNEST or not smallest <= most <= LARGEST):
        raise InputError(f"no member is so {'large' if most > LARGEST else 'small'}")
    return pairs


def _rolled(row: SeriesRow, sizes: tuple[float, ...]) -> Polygon:
    h, b, web, flange, root, toe = (size * LENGTHS[row.unit] for size in (*sizes, 0.0, 0.0)[:6])
    if row.shape == "i":
        return outlines.i_shape(h, b, b, web, flange, flange, root)
    if row.gauge == "width":
        flange -= row.slope * web / 2
    return outlines.channel(h, b, web, flange, root, r_toe=toe, slope=row.slope)
