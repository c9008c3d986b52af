"""The bars at each design section of a plate, read from where they lie."""

from dataclasses import dataclass, fields

import numpy as np
import shapely
from numpy.typing import NDArray

from ifcbridge.design.concrete.placed import Pieces
from ifcbridge.design.concrete.plates.sections import FADE, Sections
from ifcbridge.geometry.arrays import Flags, Floats, Ints, unit
from ifcbridge.model.verdicts import Step
from ifcbridge.units import MM

NONE = 1e-9  # m²/m: stands for no bars, so that nothing is divided by zero
IN_PLANE, THROUGH = 0.6, 0.7  # the greatest sine of a bar to the plate, and the least of a link
MIDDLE = 0.1  # of the thickness: a bar this near to the mid-plane is shared by the faces
WHOLE = 0.95  # the share of the bars that is developed, away from laps
LINK_WIDTH = 1.0  # m: of the square in which links are counted


@dataclass(frozen=True, eq=False)
class Steel:
    """(n, faces, ways), by section. A bar belongs to the way that it is nearer to."""

    area: Floats  # per metre, each bar with the share of its strength that it has there
    present: Floats  # each bar in full
    strength: Floats  # f_yk
    depth: Floats  # of their centres under their face
    diameter: Floats  # φ_eq of (7.12)
    spacing: Floats
    twice: NDArray[np.complex128]  # the means of e^2iα and e^4iα, for bars at α to u
    fourfold: NDArray[np.complex128]
    links: Floats  # (n,): Σ A f_yk in a square metre
    link_count: Floats  # (n,): likewise

    @property
    def is_lapped(self) -> Flags:
        """Or anchored: some of the bars end near the section."""
        return self.area < WHOLE * self.present

    @property
    def once(self) -> Floats:
        """The area, with bars that overlap counted once."""
        return np.where(self.is_lapped, np.minimum(self.area, self.present / 2), self.area)

    def at(self, rows: Ints | Flags) -> "Steel":
        return Steel(*(getattr(self, column.name)[rows] for column in fields(self)))

    @staticmethod
    def square(area: Floats, strength: float, depth: Floats, diameter: Floats) -> "Steel":
        """Fully anchored bars along u and v, and no links."""
        area, one = np.maximum(area, NONE), np.ones(area.shape)
        spacing, twice = np.pi * diameter**2 / 4 / area, one * np.array([1, -1], complex)
        none = np.zeros(len(area))
        return Steel(
            area, area, strength * one, depth * one, diameter * one, spacing, twice, twice**2, none, none
        )

    def along(self, angles: Floats, power: int) -> Floats:
        """(n, k, faces, ways): cos² or cos⁴ of the bars to (n, k) directions."""
        turn = np.exp(-2j * angles)[..., None, None]
        double = (self.twice[:, None] * turn).real
        if power == 2:
            return np.asarray((1 + double) / 2).clip(0)
        return np.asarray(3 / 8 + double / 2 + (self.fourfold[:, None] * turn**2).real / 8).clip(0)

    def steps(self, row: int, face: int, names: tuple[str, str]) -> list[Step]:
        found = []
        for way, axis in enumerate("xy"):
            at = row, face, way
            bars = f"as Ø{self.diameter[at] / MM:.0f} at {self.spacing[at] / MM:.0f} mm"
            if (skew := abs(np.degrees(np.angle(self.twice[at] * (1 - 2 * way)) / 2))) >= 1:
                bars += f", at {skew:.0f}° to {axis}"
            if (share := self.area[at] / self.present[at]) < 0.98:
                bars += f"; {share:.0%} counts, for laps and anchorage"
            note = f"{names[face]}, " + (bars if self.present[at] > 2 * NONE else "no bars")
            found.append(Step(f"a_s{axis}", float(self.area[at]), "mm²/m", note=note))
        return found


def steel_at(sections: Sections, pieces: Pieces, strength: float, *, is_given: bool = False) -> Steel:
    """`strength` stands in where there is no bar. `is_given` says that the bars are the model's own."""
    chart, count = sections.sheet.chart, len(sections.at)
    parts = np.maximum(np.ceil(pieces.lengths / chart.chord), 1).astype(int)
    piece = np.repeat(np.arange(len(parts)), parts)
    shares = (np.arange(len(piece)) - (parts.cumsum() - parts)[piece])[:, None] + [0, 1]
    shares = shares / parts[piece, None]
    ends = pieces.starts[piece, None] + shares[..., None] * (pieces.ends - pieces.starts)[piece, None]
    ends = chart.coordinates(ends)
    ways = unit(ends[:, 1] - ends[:, 0])
    lies = (np.abs(ways[:, 2]) < IN_PLANE) & ~pieces.is_link[piece]
    sums = []
    for way in (0, 1):
        own = lies & ((np.abs(ways[:, 1]) > np.abs(ways[:, 0])) == way)
        sums.append(_sums(sections, way, pieces, piece[own], shares[own], ends[own], is_given))
    area, present, force, depth, number, girth, *turns = np.stack(sums, axis=-1)
    has, area = area > NONE, np.maximum(area, NONE)
    twice = np.where(has, (turns[0] + 1j * turns[1]) / area, [1, -1])
    stands = (np.abs(ways[:, 2]) > THROUGH) & pieces.is_link[piece]
    links = _links(sections, ends[stands], (pieces.areas * pieces.strengths)[piece[stands]])
    return Steel(
        area,
        np.maximum(present, NONE),
        np.where(has, force / area, strength),
        np.where(
            has,
            depth / area,
            np.minimum(sections.plate.durability.cover, sections.thickness / 4).reshape(count, 1, 1),
        ),
        np.where(has, 4 / np.pi * present / np.maximum(girth, NONE), MM),
        1 / np.maximum(number, 1e-3),
        twice,
        np.where(has, (turns[2] + 1j * turns[3]) / area, 1),
        *links,
    )


def _sums(
    sections: Sections, way: int, pieces: Pieces, piece: Ints, shares: Floats, ends: Floats, is_given: bool
) -> Floats:
    """(10, n, faces), over the bars that cross the cuts of one way."""
    count, across, windows = len(sections.at), 1 - way, sections.windows[:, way]
    cuts = np.repeat(sections.at[:, None], 2, axis=1)
    cuts[..., across] = windows
    cut, part = shapely.STRtree(shapely.linestrings(ends[..., :2])).query(shapely.linestrings(cuts))
    before, after = (ends[part, :, way] - sections.at[cut, way, None]).T
    kept = (before < 0) != (after < 0)
    cut, part, share = cut[kept], part[kept], (before / np.where(kept, before - after, 1))[kept]
    chords = ends[part, 1] - ends[part, 0]
    points, bars = ends[part, 0] + share[:, None] * chords, pieces.at(piece[part])
    depths = (points[:, 2:] - sections.sheet.levels(points)) * [1, -1]
    weights = _weights(points[:, across], windows[cut], sections.widths[cut]) / sections.stretch[cut, across]
    angles = np.arctan2(chords[:, 1], chords[:, 0])
    weights *= (depths > 0).all(axis=1) / np.abs(np.sin(angles) if way else np.cos(angles))
    along = (shares[part, 0] + share * np.diff(shares[part])[:, 0]) * bars.lengths
    developed = bars.developed(along)
    if is_given:  # the foundation that the model lacks is taken to anchor the model's own bars
        developed[sections.on_ground[cut]] = 1.0
    area = bars.areas * developed
    upper = np.clip(0.5 + (depths[:, 0] / depths.sum(axis=1) - 0.5) / (2 * MIDDLE), 0, 1)
    found = []
    for face, own in enumerate((weights * (1 - upper), weights * upper)):
        terms = [area, bars.areas, area * bars.strengths, area * depths[:, face], 1, bars.diameters]
        terms += [area * f(times * angles) for times in (2, 4) for f in (np.cos, np.sin)]
        found.append([np.bincount(cut, own * term, count) for term in terms])
    return np.moveaxis(np.array(found), 0, -1)


def _weights(places: Floats, windows: Floats, widths: Floats) -> Floats:
    """Per metre. A window that the concrete cuts short takes its bars in full."""
    inside, lengths = np.minimum(places - windows[:, 0], windows[:, 1] - places), np.diff(windows)[:, 0]
    is_whole = lengths > widths + FADE - 1e-6
    return np.where(is_whole, (inside / FADE).clip(0, 1) / widths, (inside > 0) / (lengths + FADE / 3))


def link_squares(sections: Sections) -> Floats:
    """(n, 2, 2): the least and the greatest u, then v, of the links that count for each section."""
    windows, side = sections.windows[:, ::-1], LINK_WIDTH + FADE
    low = np.maximum(np.minimum(sections.at - side / 2, windows[..., 1] - side), windows[..., 0])
    return np.stack([low, np.minimum(low + side, windows[..., 1])], axis=-1)


def _links(sections: Sections, ends: Floats, forces: Floats) -> tuple[Floats, Floats]:
    """Legs that cross the middle half of the thickness."""
    middles = ends.mean(axis=1)
    core = sections.sheet.levels(middles) @ [[0.6, 0.4], [0.4, 0.6]]
    kept = (ends[..., 2].min(axis=1) <= core[:, 0]) & (ends[..., 2].max(axis=1) >= core[:, 1])
    middles, forces, squares = middles[kept], forces[kept], link_squares(sections)
    boxes = shapely.box(*squares[..., 0].T, *squares[..., 1].T)
    cut, leg = shapely.STRtree(shapely.points(middles[:, :2])).query(boxes)
    first, second = (
        _weights(middles[leg, i], squares[cut, i], np.full(len(cut), LINK_WIDTH)) for i in (0, 1)
    )
    force, count = (
        np.bincount(cut, first * second * each, len(boxes)).astype(float) for each in (forces[leg], 1)
    )
    return force, count
