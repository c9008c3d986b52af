"""The bars as they lie: where they cross a cut, and how much of their strength they have there.

Checks see reinforcement only through this, so they treat the run's bars and the model's alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from scipy.spatial import KDTree

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.bond import anchorage_length, has_good_bond, lap_length
from ifcbridge.geometry.arrays import Flags, Floats, Ints, unit
from ifcbridge.model.concrete import ConcreteBar, ConcreteMember
from ifcbridge.model.reinforcement import BarSet

SAG = 0.004  # m: of the chords that stand for a bend
PARALLEL = 0.98  # the cosine within which two bars can lap
LAP_GAP = 4.0  # diameters of clear distance between lapped bars: EN 1992-1-1 8.7.2(3)
LONGEST_LAP = 2.0  # times l_0: bars that overlap by more are each anchored
HOOKED = np.radians(60)  # a sharper bend near a tip anchors the bar
_AT_ONCE = 2_000_000  # pairs of a cut and a piece


@dataclass(frozen=True, eq=False)
class Pieces:
    """Straight pieces of bars. Those of one bar are consecutive."""

    starts: Floats  # (s, 3)
    ends: Floats
    sets: Ints  # into `Placed.sets`
    bars: Ints  # a number for each bar
    diameters: Floats
    strengths: Floats  # f_yk
    is_link: Flags
    behind: Floats  # along the bar, from its start to the piece's
    ahead: Floats  # from the piece's start to the bar's end
    ramps: Floats  # (s, 2): the lengths over which the bar gains its strength, from its start and its end

    def at(self, rows: Ints | Flags) -> "Pieces":
        return Pieces(*(getattr(self, column.name)[rows] for column in fields(self)))

    @property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.ends - self.starts, axis=1)

    @property
    def directions(self) -> Floats:
        return unit(self.ends - self.starts)

    @property
    def areas(self) -> Floats:
        return np.pi * self.diameters**2 / 4

    def developed(self, along: Floats) -> Floats:
        """The share of its design strength that each can reach, so far from the piece's start.

        The shares of two lapped bars add up to one, or to less where the lap is too short.
        """
        shares = np.minimum((self.behind + along) / self.ramps[:, 0], (self.ahead - along) / self.ramps[:, 1])
        return np.where(self.is_link, 1.0, shares.clip(0, 1))

    def within(self, bounds: Floats) -> "Pieces":
        """Those that may reach into a (2, 3) box."""
        low, high = np.minimum(self.starts, self.ends), np.maximum(self.starts, self.ends)
        return self.at(((low <= bounds[1]) & (high >= bounds[0])).all(axis=1))

    def crossing(self, origins: Floats, axes: Floats, windows: Floats) -> "Crossings":
        """Of (n,) cuts square to axes[:, 0], within (n, 4) windows: least y and z, then greatest."""
        found = []
        for cuts in np.array_split(np.arange(len(origins)), len(origins) * len(self.bars) // _AT_ONCE + 1):
            normals = axes[cuts, 0]
            heights = np.einsum("ni,ni->n", origins[cuts], normals)[:, None]
            before, after = normals @ self.starts.T - heights, normals @ self.ends.T - heights
            cut, piece = np.nonzero((before < 0) != (after < 0))
            shares, cut = before[cut, piece] / (before[cut, piece] - after[cut, piece]), cuts[cut]
            points = self.starts[piece] + shares[:, None] * (self.ends[piece] - self.starts[piece])
            at = np.einsum("nij,nj->ni", axes[cut, 1:], points - origins[cut])
            kept = ((at >= windows[cut, :2]) & (at <= windows[cut, 2:])).all(axis=1)
            found.append((cut[kept], piece[kept], shares[kept], at[kept]))
        cut, piece, shares, at = map(np.concatenate, zip(*found, strict=True))
        pieces = self.at(piece)
        cosines = np.abs(np.einsum("ni,ni->n", pieces.directions, axes[cut, 0]))
        return Crossings(cut, pieces, at, cosines, pieces.developed(shares * pieces.lengths))


@dataclass(frozen=True, eq=False)
class Crossings:
    """One for each time that a bar passes through a cut, in the order of the cuts."""

    cuts: Ints
    pieces: Pieces
    at: Floats  # (c, 2): y and z in the cut
    cosines: Floats  # between the bar and the cut's normal
    developed: Floats


class Placed:
    def __init__(self, design: ConcreteBasis, sets: Sequence[BarSet]) -> None:
        self.sets = tuple(sets)
        self.pieces = _pieces(design, self.sets)
        self._low, self._high = (f(self.pieces.starts, self.pieces.ends) for f in (np.minimum, np.maximum))
        self._least_x, self._greatest_x = self._low[:, 0].copy(), self._high[:, 0].copy()  # quicker to scan
        self._by_host: dict[str, list[int]] = {}
        for index, each in enumerate(self.sets):
            self._by_host.setdefault(each.host, []).append(index)

    def near(self, member: ConcreteMember, margin: float = 0.0) -> Pieces:
        """Whichever element they belong to: starters and lapping bars count where they lie."""
        low, high = member.solid.bounds + [[-margin], [margin]]
        rows = np.flatnonzero((self._least_x <= high[0]) & (self._greatest_x >= low[0]))
        return self.pieces.at(rows[((self._low[rows] <= high) & (self._high[rows] >= low)).all(axis=1)])

    def of(self, member: ConcreteMember) -> list[BarSet]:
        """Its own."""
        own = sorted(index for guid in member.elements for index in self._by_host.get(guid, ()))
        return [self.sets[index] for index in own]


def _pieces(design: ConcreteBasis, sets: Sequence[BarSet]) -> Pieces:
    lines = [each.copies.of(each.line.polyline(SAG)) for each in sets]
    counts = np.array([len(line) for line in lines], int)
    set_of = np.repeat(np.arange(len(sets)), counts)
    per_bar = np.array([line.shape[1] - 1 for line in lines], int)[set_of]
    bars = np.repeat(np.arange(len(set_of)), per_bar)
    starts = np.concatenate([np.zeros((0, 3)), *(line[:, :-1].reshape(-1, 3) for line in lines)])
    ends = np.concatenate([np.zeros((0, 3)), *(line[:, 1:].reshape(-1, 3) for line in lines)])
    lengths, last = np.linalg.norm(ends - starts, axis=1), per_bar.cumsum() - 1
    first, run = last - per_bar + 1, lengths.cumsum()
    diameters, strengths, is_link = (
        np.array([(s.diameter, s.steel.strength, s.is_link) for s in sets]).reshape(-1, 3)[set_of].T
    )
    tips = np.stack([starts[first], ends[last]], axis=1)
    outward = unit(np.stack([starts[first] - ends[first], ends[last] - starts[last]], axis=1))
    ramps, loose = np.ones((len(set_of), 2)), is_link == 0
    ramps[loose] = _ramps(design, sets, set_of[loose], tips[loose], outward[loose])
    return Pieces(
        starts,
        ends,
        set_of[bars],
        bars,
        diameters[bars],
        strengths[bars],
        ~loose[bars],
        run - lengths - (run - lengths)[first][bars],
        run[last][bars] - run + lengths,
        ramps[bars],
    )


def _ramps(
    design: ConcreteBasis, sets: Sequence[BarSet], set_of: Ints, tips: Floats, outward: Floats
) -> Floats:
    """(bars, 2): an anchorage length, or that of the lap where another bar takes over."""
    set_of, tips, outward = set_of.repeat(2), tips.reshape(-1, 3), outward.reshape(-1, 3)
    hosts, diameters = (
        np.array([s.host for s in sets], str)[set_of],
        np.array([s.diameter for s in sets])[set_of],
    )
    # Bars outside all members anchor as in the weakest concrete, in poor bond.
    f_ck = np.full(len(tips), min((member.f_ck for member in design.members), default=np.nan))
    is_good, is_settled, is_across = np.zeros((3, len(tips)), bool)
    for member in design.members:
        rows = np.flatnonzero(np.isin(hosts, member.elements))
        low, high = member.solid.bounds
        is_in = ((tips[rows] >= low) & (tips[rows] <= high)).all(axis=1)
        # An element of several members: a tip goes by the one that it is in.
        rows, is_in = rows[is_in | ~is_settled[rows]], is_in[is_in | ~is_settled[rows]]
        if len(rows):
            f_ck[rows], is_settled[rows] = member.f_ck, is_in
            is_good[rows] = has_good_bond(member, tips[rows], outward[rows])
            if isinstance(member, ConcreteBar) and member.kind in ("beam", "column"):
                along = member.axes[KDTree(member.points).query(tips[rows])[1], 0]
                is_across[rows] = np.abs(np.vecdot(outward[rows], along)) < np.cos(HOOKED)
    kinds, kind = np.unique(np.column_stack([f_ck, diameters, is_good]), axis=0, return_inverse=True)
    lengths = [
        [f(design, *each[:2], good_bond=each[2]) for f in (anchorage_length, lap_length)] for each in kinds
    ]
    scale = np.array([s.steel.strength for s in sets])[set_of] / design.steel.strength
    anchorages, laps = np.reshape(lengths, (-1, 2))[kind].T * scale
    legs = np.array([_end_legs(each) for each in sets]).reshape(-1, 2)[set_of[::2]].ravel()
    owners = np.unique(hosts, return_inverse=True)[1]
    overlaps, partners = _overlaps(tips, outward, diameters, laps, is_across & (legs < laps))
    # Bars that run on into each other's members need not be alike, so each gains its strength over l_0.
    overlaps = np.where(owners[partners] == owners, overlaps, np.minimum(overlaps, laps))
    return np.where(overlaps > 0, np.maximum(laps, overlaps), anchorages).reshape(-1, 2)


def _end_legs(bars: BarSet) -> Floats:
    """The lengths of its first and last legs; infinite for one that no sharp bend leads to."""
    if bars.is_link or not len(bars.line.radii):
        return np.full(2, np.inf)
    return np.where(bars.line.turns[[0, -1]] > HOOKED, bars.line.legs[[0, -1]], np.inf)


def _overlaps(
    tips: Floats, outward: Floats, diameters: Floats, laps: Floats, is_hook: Flags
) -> tuple[Floats, Ints]:
    """By tip: how far back along its bar the tip of a lapping bar lies, or 0; and which tip that is.

    A hook, which is a short leg bent across a beam or a column, anchors its bar whatever it passes.
    """
    if not len(tips):
        return np.zeros(0), np.zeros(0, int)
    # Searched at points along each bar, because a ball as long as a lap would hold a whole mat.
    shares = np.linspace(0, LONGEST_LAP, 17)
    probes = (tips[:, None] - (laps[:, None] * shares)[..., None] * outward[:, None]).reshape(-1, 3)
    reach = np.hypot(laps * shares[1] / 2, (LAP_GAP + 1) * diameters).max()
    pairs = KDTree(probes).sparse_distance_matrix(KDTree(tips), reach, output_type="ndarray")
    tip, other = pairs["i"] // len(shares), pairs["j"]
    facing = (np.einsum("ni,ni->n", outward[tip], outward[other]) < -PARALLEL) & (tip // 2 != other // 2)
    facing &= ~is_hook[tip] & ~is_hook[other]
    tip, other = tip[facing], other[facing]
    apart = tips[tip] - tips[other]
    along = np.einsum("ni,ni->n", apart, outward[tip])
    aside = np.linalg.norm(apart - along[:, None] * unit(outward[tip] - outward[other]), axis=1)
    is_lap = (along > 0) & (along <= LONGEST_LAP * laps[tip]) & (aside <= (LAP_GAP + 1) * diameters[tip])
    # A bar that stops beside a lap of two others is anchored, and is no part of that lap.
    nearest = np.full(len(tips), np.inf)
    np.minimum.at(nearest, tip[is_lap], aside[is_lap])
    is_lap &= aside <= 1.5 * nearest[other] + SAG
    order = np.flatnonzero(is_lap)[np.argsort(-aside[is_lap], kind="stable")]
    overlaps, partners = np.zeros(len(tips)), np.arange(len(tips))
    overlaps[tip[order]] = along[order]  # the nearest bar is written last
    partners[tip[order]] = other[order]
    return overlaps, partners
