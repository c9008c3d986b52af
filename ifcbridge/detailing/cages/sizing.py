"""How many of a section's slots each cut must fill. A level is the last step of a group that is filled."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.detailing.cages.sites import Site
from ifcbridge.detailing.cages.slots import BOTTOM, GROUPS, TOP, Pattern, Slots
from ifcbridge.geometry.arrays import Flags, Floats, Ints

TARGET = 0.985  # leaves room for the round-off between a trial and the placed bars
USEFUL = 0.08  # the least share by which a utilisation must fall, over that by which the steel grows
ROUNDS, TRIMS = 16, 4
_PROBES = np.vstack(
    [np.eye(3, dtype=bool), [True, True, False], [True, True, True]]
)  # the groups that each raises


@dataclass(frozen=True, eq=False)
class Sizing:
    site: Site
    pattern: Pattern
    slots: Slots
    at: Floats  # (cuts, slots, 2)
    shares: Floats  # (cuts, slots): what the member's ends let each develop
    margins: Floats | None = None  # by cut: how much worse the placed bars were found to be than their trial

    @cached_property
    def _areas(self) -> list[Floats]:
        own = [self.slots.only(self.slots.groups == group) for group in GROUPS]
        return [np.bincount(each.steps, each.areas, 1).cumsum() for each in own]

    def areas(self, levels: Ints) -> Floats:
        return np.stack([self._areas[group][levels[..., group]] for group in GROUPS], axis=-1)

    def levels(self, areas: Floats) -> Ints:
        """The least that give these, or the last."""
        found = [np.searchsorted(own[:-1], areas[..., group] - 1e-9) for group, own in enumerate(self._areas)]
        return np.stack(found, axis=-1)

    @cached_property
    def floors(self) -> Ints:
        """For the least steel."""
        areas, least = least_areas(self.site, self.pattern), self.site.needs.limits.least[self.site.rows]
        levels, tops = self.levels(areas), self.levels(np.full(3, np.inf))
        while (lacks := (self.areas(levels).sum(axis=1) < least) & (levels < tops).any(axis=1)).any():
            filled = np.where(levels < tops, self.areas(levels) / self.areas(tops).clip(1e-9), np.inf)
            levels[lacks, filled[lacks].argmin(axis=1)] += 1
        return levels

    def rate(self, cuts: Ints, levels: Ints) -> Floats:
        is_filled = self.slots.steps <= levels[:, self.slots.groups]
        used = is_filled.any(axis=0)
        shares = (self.shares[cuts] * is_filled)[:, used]
        found = self.site.trials.rate(
            self.at[cuts][:, used], self.slots.diameters[used], shares, self.site.rows[cuts]
        )
        return found if self.margins is None else found * self.margins[cuts]

    def raised(self, levels: Ints) -> tuple[Ints, Floats]:
        """Until each cut passes, or no more bars fit or help; and the utilisations that are left."""
        levels = np.maximum(levels, self.floors)
        found = self.rate(np.arange(len(levels)), levels)
        is_open = found > TARGET
        for _ in range(ROUNDS):
            if not len(cuts := np.flatnonzero(is_open)):
                break
            now, areas = levels[cuts, None], self.areas(levels[cuts])[:, None]
            wanted = areas * (found[cuts, None, None] / TARGET).clip(1.01, 2.5)
            tried = np.where(_PROBES, self.levels(wanted), now)
            added = (self.areas(tried) - areas).sum(axis=2)
            fits = (
                self.areas(tried).sum(axis=2) <= self.site.needs.limits.greatest[self.site.rows[cuts], None]
            )
            if (is_blocked := ~fits).any():
                tried[is_blocked] = np.minimum(tried, now + 1)[is_blocked]
                added = (self.areas(tried) - areas).sum(axis=2)
                fits = (
                    self.areas(tried).sum(axis=2)
                    <= self.site.needs.limits.greatest[self.site.rows[cuts], None]
                )
            rates = self._rates(cuts, tried, fits & (added > 0))
            # In reciprocals, which grow in proportion to the steel.
            gains = np.minimum(1 / rates.clip(1e-9), 1 / TARGET) - 1 / found[cuts, None]
            grown = np.log1p(added / areas.sum(axis=2).clip(1e-9))
            is_useful = (rates < np.exp(-USEFUL * grown) * found[cuts, None]) | (rates <= TARGET)
            best = np.where(is_useful, gains / added.clip(1e-9), -np.inf).argmax(axis=1)
            moves = is_useful.any(axis=1)
            levels[cuts[moves]], found[cuts[moves]] = tried[moves, best[moves]], rates[moves, best[moves]]
            is_open[cuts] = moves & (found[cuts] > TARGET)
        return levels, found

    def trimmed(self, levels: Ints, found: Floats, floors: Ints) -> Ints:
        """Without the bars that a cut passes without."""
        levels, found, floors = levels.copy(), found.copy(), np.maximum(floors, self.floors)
        is_open = (levels > floors).any(axis=1) & (found < TARGET)
        for _ in range(TRIMS):
            if not len(cuts := np.flatnonzero(is_open)):
                break
            now, single = levels[cuts, None], _PROBES[:3]
            lighter = np.minimum(
                self.levels(self.areas(now) * found[cuts, None, None].clip(0.5, 0.8)), now - 1
            )
            tried = np.concatenate([np.where(single, each, now) for each in (lighter, now - 1)], axis=1)
            tried = np.maximum(tried, np.minimum(floors[cuts, None], now))
            saved = (self.areas(now) - self.areas(tried)).sum(axis=2)
            rates = self._rates(cuts, tried, saved > 0)
            best, moves = np.where(rates <= TARGET, saved, -1).argmax(axis=1), (rates <= TARGET).any(axis=1)
            levels[cuts[moves]], found[cuts[moves]] = tried[moves, best[moves]], rates[moves, best[moves]]
            is_open[cuts] = moves & (levels[cuts] > floors[cuts]).any(axis=1)
        return levels

    def _rates(self, cuts: Ints, tried: Ints, is_wanted: Flags) -> Floats:
        """Of (cuts, probes, groups) levels; infinite for those that are not wanted."""
        found = np.full(is_wanted.shape, np.inf)
        if is_wanted.any():
            asked = np.column_stack([cuts[np.nonzero(is_wanted)[0]], tried[is_wanted]])
            distinct, which = np.unique(asked, axis=0, return_inverse=True)
            found[is_wanted] = self.rate(distinct[:, 0], distinct[:, 1:])[which]
        return found


def rough_areas(site: Site, pattern: Pattern) -> Floats:
    """(cuts, groups): for strength, from a lever arm."""
    up = np.array(pattern.up)
    low, high, left, right = (site.face_areas[:, site.face(way)] for way in (-up, up, -up[::-1], up[::-1]))
    if pattern.all_round:
        return np.column_stack([2 * np.maximum(low, high), 0 * low, 2 * np.maximum(left, right)])
    return np.column_stack([low, high, 0 * low])


def least_areas(site: Site, pattern: Pattern) -> Floats:
    """(cuts, groups): at the faces of a beam, less its strands."""
    steel, found = site.trials.sections.steel, np.zeros((len(site.rows), 3))
    strands = np.column_stack(
        [(steel.areas * (steel.prestresses > 0) * side).sum(axis=1) for side in (steel.z < 0, steel.z > 0)]
    )
    strands = strands[np.searchsorted(site.trials.cuts.rows, site.rows)]
    faces = (site.needs.limits.by_face[site.rows] - strands).clip(0)
    # What an end needs is counted a depth further in.
    stations, depth = site.stations, site.trials.cuts.sizes.max() + 0.5
    for inside in (stations - stations.min(), stations.max() - stations):
        faces[inside < depth] = faces[inside < depth].max(axis=0)
    if pattern.all_round:
        found[:, BOTTOM] = 2 * faces.max(axis=1)
    else:
        found[:, [BOTTOM, TOP]] = faces
    return found
