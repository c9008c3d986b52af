"""A mark's shape as a line with labels, for any writer to draw. It is not to scale."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import dist

import numpy as np

from ifcbridge.detailing.shapes import ARC, HELIX, LETTERS, OTHER, RING, as_bent
from ifcbridge.detailing.shapes_table import shape_table
from ifcbridge.geometry.arrays import Flags, Floats, unit
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.schedule import Bending, Mark
from ifcbridge.units import MM

# In pixels, with y down.
WIDTH, HEIGHT, LOW = 220, 100, 34
LETTER, LINE = 7.4, 14  # the width of a label's letter, and its height
ROOM = np.array([108.0, 60.0])  # for the bar; its labels go round it
CORNER, LAP = 5.0, 5.0  # the radius that a bend is drawn with, and how far apart lapping legs are
OBLIQUE = np.array([[1.0, 0.0], [0.0, 1.0], [0.6, 0.45]])
GAPS = 3, 9  # between the bar and a label
Label = tuple[float, float, str]  # its middle and its text
Spot = tuple[Floats, Floats]  # a point of the bar, and the side of it for a label
Wish = tuple[str, list[Spot]]  # a text, and where it may go


@dataclass(frozen=True, eq=False)
class Sketch:
    height: int
    line: Floats
    labels: tuple[Label, ...]


def sketch_of(mark: Mark) -> Sketch:
    return _sketch(mark.shape_code, tuple(mark.dimensions.items()), mark.bending, mark.diameter, mark.mandrel)


def bends_in_words(mark: Mark) -> str:
    """What neither the shape code nor its dimensions say."""
    bending = mark.bending
    if bending.pitch:
        return f"C = {bending.turns[0] / 360:.1f} turns, {'right' if bending.pitch > 0 else 'left'}-handed."
    if mark.shape_code != OTHER:
        return ""
    if len(bending.legs) > len(LETTERS):
        return f"{len(bending.turns)} bends: see bars.abs."
    turns = (
        f"{turn:g}°" + f" at R {radius / MM:.0f}" * bool(radius)
        for turn, radius in zip(bending.turns, bending.radii, strict=True)
    )
    twists = f"; not flat, their planes turn by {', '.join(f'{each:g}°' for each in bending.twists[1:])}"
    return f"Bends {', '.join(turns)}{twists * bool(bending.twists)}."


@lru_cache(4096)
def _sketch(
    code: str, sizes: tuple[tuple[str, float], ...], bending: Bending, d: float, mandrel: float
) -> Sketch:
    texts = {letter: f"{letter} {size / MM:.0f}" for letter, size in sizes}
    if not bending.turns:
        ends = np.array([[WIDTH - ROOM[0], 0.0], [WIDTH + ROOM[0], 0.0]]) / 2 + [0, LOW - 7]
        return Sketch(LOW, ends, tuple((WIDTH / 2, LOW - 19, text) for text in texts.values()))
    if code in (ARC, RING, HELIX):
        lines = [
            (WIDTH - 40.0, HEIGHT / 2 + 1.2 * LINE * (n + 0.5 - len(texts) / 2)) for n in range(len(texts))
        ]
        labels = tuple((x, y, text) for (x, y), text in zip(lines, texts.values(), strict=True))
        return Sketch(HEIGHT, _fitted(_curve(code, bending), ROOM) - [40, 0], labels)
    bent = as_bent(bending, d, mandrel)
    # A bend of 180° or so is several corners, and the legs between those have no letter.
    firsts = np.cumsum([0, *(max(np.ceil(abs(turn) / 150), 1) for turn in bending.turns)]).astype(int)
    corners = _laid_out(bent, bending)
    line = _rounded_off(corners, bent.radii > (mandrel + d) / 2 + MM)
    wishes = list(_wishes(code, texts, bending, corners, firsts.tolist())) if texts else []
    return Sketch(HEIGHT, line, _placed(wishes, line))


def _curve(code: str, bending: Bending) -> Floats:
    shares = np.linspace(0, 1, 120)
    if code == HELIX:
        return np.c_[3 * shares + 0.3 * np.cos(10 * np.pi * shares), np.sin(10 * np.pi * shares)]
    if code == RING:
        angles, radii = (shares - 0.5) * 2.25 * np.pi, 1 - 0.18 * shares
        return np.c_[radii * np.sin(angles), radii * np.cos(angles)]
    angles = (shares - 0.5) * np.radians(max(bending.turns[0], 60))
    return np.c_[np.sin(angles), np.cos(angles)]


def _laid_out(bent: Bent, bending: Bending) -> Floats:
    """The corners, with the longest leg along the foot, and short legs enlarged so that they show."""
    if bending.twists:
        steps = np.sqrt(bent.legs)[:, None] * bent.directions
        return _fitted(np.vstack([np.zeros(3), steps.cumsum(axis=0)]) @ OBLIQUE, ROOM)
    longest = int(bent.legs.round(4).argmax())
    x, y = bent.directions[longest, :2]
    points = (bent.corners[:, :2] - bent.corners[longest, :2]) @ np.array([[x, -y], [y, x]])
    points[:, 1] *= 1 if points[:, 1].sum() >= 0 else -1
    if len(bent.legs) <= len(LETTERS):
        points = np.column_stack([_squeezed(own) for own in points.T])
    return _laps_apart(_fitted(points, ROOM), bending.turns)


def _squeezed(values: Floats) -> Floats:
    """In the same order, but with the gaps between them evened out, so that a closed shape stays closed."""
    levels, which = np.unique(values.round(3), return_inverse=True)
    gaps = np.diff(levels)
    return np.r_[0, np.cumsum(np.minimum(np.sqrt(gaps), 5 * gaps))][which]


def _fitted(points: Floats, room: Floats) -> Floats:
    low, high = points.min(axis=0), points.max(axis=0)
    scale = (room / np.maximum(high - low, 1e-9)).min()
    return (points - (low + high) / 2) * [scale, -scale] + [WIDTH / 2, HEIGHT / 2]


def _laps_apart(corners: Floats, turns: Sequence[float]) -> Floats:
    """In a square link, the legs that have gone a whole turn round are moved in from those they lie on."""
    if all(turn == 90 for turn in turns):
        corners, directions = corners.copy(), unit(np.diff(corners, axis=0))
        for leg in range(4, len(directions)):
            corners[leg : leg + 2] -= LAP * directions[leg - 1]
    return corners


def _rounded_off(corners: Floats, is_arc: Flags) -> Floats:
    sharp = Bent.through(np.c_[corners, np.zeros(len(corners))], 1.0)
    fits = np.minimum(sharp.legs[:-1], sharp.legs[1:]) / 2 / np.maximum(sharp.setbacks, 1e-9)
    radii = np.where(sharp.turns < 3, np.where(is_arc, fits, np.minimum(fits, CORNER)), 0.0)
    return Bent(sharp.corners, radii).polyline(0.2)[:, :2]


def _wishes(
    code: str, texts: dict[str, str], bar: Bending, corners: Floats, firsts: list[int]
) -> Iterator[Wish]:
    row = next((row for row in shape_table().shapes if row.code == code), None)
    spare = iter(LETTERS)
    letters = row.legs if row else [next(spare, "") if leg else "" for leg in bar.legs]
    middle, directions = corners.mean(axis=0), unit(np.diff(corners, axis=0))

    def beside(legs: Sequence[int]) -> list[Spot]:
        spots = []
        for leg in legs:
            start, end, side = corners[leg], corners[leg + 1], directions[leg, ::-1] * [1, -1]
            side = side if side @ ((start + end) / 2 - middle) >= 0 else -side
            spots.append(((start + end) / 2, side))
        spots += [(at, -side) for at, side in spots]
        ends = (0, corners[0], -directions[0]), (len(directions) - 1, corners[-1], directions[-1])
        return spots + [(at, side) for leg, at, side in ends if leg in legs]

    for letter in sorted(set(letters) & texts.keys()):
        yield texts[letter], beside([leg for leg, own in zip(firsts, letters, strict=True) if own == letter])
    if row and row.width:
        yield texts[row.width], beside([firsts[-1] - 1])
    notes: dict[str, list[Spot]] = {}
    for leg, turn, radius in zip(firsts, bar.turns, bar.radii, strict=False):
        outward = unit(directions[leg] - directions[leg + 1])
        if "R" in texts and (radius or row):
            notes.setdefault(texts["R"], []).extend((corners[leg + 1], way * outward) for way in (1, -1))
        if abs(turn) not in (90, 180):
            notes.setdefault(f"{abs(turn):g}°", []).extend(
                (corners[leg + 1], way * outward) for way in (1, -1)
            )
    yield from notes.items()


def _placed(wishes: Sequence[Wish], line: Floats) -> tuple[Label, ...]:
    """Each at the first of its places that is clear of the bar and of the others."""
    stations = np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
    xs, ys = (np.interp(np.arange(0, stations[-1], 3), stations, own) for own in line.T)
    labels: list[Label] = []
    for text, spots in wishes:
        wide, high = LETTER * len(text) / 2, LINE / 2
        for x, y in _places(spots, wide, high, anywhere="°" not in text):
            is_inside = wide <= x <= WIDTH - wide and high <= y <= HEIGHT - high
            is_apart = all(
                abs(x - u) > wide + LETTER * len(other) / 2 + 2 or abs(y - v) > LINE for u, v, other in labels
            )
            if is_inside and is_apart and not ((abs(xs - x) < wide + 1) & (abs(ys - y) < high + 1)).any():
                labels.append((x, y, text))
                break
    return tuple(labels)


def _places(spots: Sequence[Spot], wide: float, high: float, anywhere: bool) -> Iterator[tuple[float, float]]:
    """For the middle of a label of that half size. With `anywhere`, the picture's corners come last."""
    for gap, (at, side) in product(GAPS, spots):
        (x, y), (u, v) = at.tolist(), side.tolist()
        away = gap + abs(u) * wide + abs(v) * high
        yield x + u * away, y + v * away
    if anywhere:
        corners = product((wide + 1, WIDTH - wide - 1), (high + 1, HEIGHT - high - 1))
        yield from sorted(corners, key=lambda corner: dist(corner, spots[0][0]))
