"""The levels that a cage needs along it, for all the members that share it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from ifcbridge.detailing.cages.choice import Trial, sizing_of
from ifcbridge.detailing.cages.sites import GRID, Site, coarsened, nearest, painted
from ifcbridge.detailing.cages.sizing import Sizing
from ifcbridge.detailing.cages.slots import GROUPS, SIDE
from ifcbridge.detailing.cages.tracks import Tips, Tracks
from ifcbridge.geometry.arrays import Floats, Ints, interpolated

TIERS = 3  # of curtailed bars in a group
DOUBTFUL = 0.65  # a member that is used more in its trial is rated again with the bars as they are placed


class Envelope:
    """Each member adds what the bars of those before it leave wanting."""

    def __init__(
        self, grid: Floats, sites: Sequence[Site], tracks: Tracks, tips: tuple[Tips, Tips], trial: Trial
    ) -> None:
        """`trial` is of the first member."""
        first, last = (each.reached.reshape(-1, len(tracks.slots)) for each in tips)
        reached = np.array([first.max(axis=0), last.min(axis=0)])
        anchorages = np.array([each.anchorages.reshape(-1, len(tracks.slots)).max(axis=0) for each in tips])
        self._grid, self._anchorage = grid, float(tracks.bond.anchorages.max())
        self._needed = np.zeros((len(grid), len(GROUPS)), int)
        self._sizings = {site: sizing_of(site, tracks, reached, anchorages) for site in sites}
        self._first = self._sizings[sites[0]]
        order = np.argsort(trial.stations, kind="stable")
        start = interpolated(sites[0].stations, trial.stations[order], trial.areas[order])
        self._found = {sites[0]: self._add(self._first, self._first.levels(start))}
        self._found |= {site: self._add(self._sizings[site]) for site in sites[1:]}

    def doubtful(self, levels: Ints) -> list[Site]:
        is_capped = (levels < self._needed).any()
        return [site for site, found in self._found.items() if is_capped or found.max() > DOUBTFUL]

    def mend(self, site: Site, levels: Ints, placed: Floats) -> None:
        """For the cuts at which the placed bars fail, although their trial passed."""
        is_missed = (placed > 1) & (self._found[site] <= 1)
        if is_missed.any():
            sizing, given = self._sizings[site], levels[nearest(self._grid, site.stations)]
            tried = replace(sizing, margins=None).rate(np.arange(len(given)), given)
            margins = np.where(
                is_missed, placed / tried.clip(1e-9), 1.0 if sizing.margins is None else sizing.margins
            )
            self._sizings[site] = replace(sizing, margins=margins)
            self._found[site] = self._add(self._sizings[site])

    def levels(self) -> Ints:
        """In a few tiers. With their anchorages these overlap, and may not then exceed the greatest steel."""
        sizing, site = self._first, self._first.site
        greatest = 1 / painted(self._grid, site.places, 1 / site.needs.limits.greatest)
        levels = np.column_stack([coarsened(each, TIERS + 1) for each in self._needed.T]).astype(int)
        while True:
            spread = maximum_filter1d(levels, 2 * int(self._anchorage / 2 / GRID) + 1, axis=0)
            excess = (sizing.areas(spread).sum(axis=1) - greatest) * spread.any(axis=1)
            if excess.max() <= 0:
                return levels
            own = spread[excess.argmax()]
            group = SIDE if own[SIDE] and not sizing.pattern.all_round else int(own.argmax())
            levels[levels[:, group] == own[group], group] -= 1

    def _add(self, sizing: Sizing, start: Ints | None = None) -> Floats:
        given = self._needed[nearest(self._grid, sizing.site.stations)]
        own, found = sizing.raised(given if start is None else np.maximum(start, given))
        own = sizing.trimmed(own, found, given)
        added = painted(self._grid, sizing.site.stations, np.where(own > given, own, 0))
        self._needed = np.maximum(self._needed, added).astype(int)
        return np.where((own > given).any(axis=1), found.clip(1.0), found)
