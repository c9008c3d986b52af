"""One cage for the envelope of a type's members."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.shear import link_needs
from ifcbridge.detailing.cages.choice import Setting, Trial, best_plan, chosen, sizing_of
from ifcbridge.detailing.cages.joints import Room
from ifcbridge.detailing.cages.lines import Batch, gathered
from ifcbridge.detailing.cages.link_bars import LinkBars
from ifcbridge.detailing.cages.link_plan import LinkDemand
from ifcbridge.detailing.cages.main_bars import TIERS, MainBars
from ifcbridge.detailing.cages.shortfalls import NO_ROOM, of_bars, of_links
from ifcbridge.detailing.cages.sites import GRID, Site, coarsened, nearest, painted
from ifcbridge.detailing.cages.sizing import Sizing, rough_areas
from ifcbridge.detailing.cages.slots import BOTTOM, GROUPS, SIDE
from ifcbridge.detailing.cages.tracks import CLEAR, Tips, Tracks
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.geometry.interior import Interior
from ifcbridge.model.reinforcement import BarSet, Copies

RESERVE = 0.7  # of what straight ends give: cracks and slenderness ask for more than a lever arm says


@dataclass(frozen=True, eq=False)
class Cage:
    """Of one member, where the first of its family stands. Members with the same bars share the batches."""

    site: Site
    batches: tuple[Batch, ...]
    shortfall: str

    def bar_sets(self) -> list[BarSet]:
        design, bar, found = self.site.design, self.site.bar, []
        for batch in self.batches:
            copies = self.site.posed.copies(batch.copies)
            middle = batch.line.corners.mean(axis=0, keepdims=True)
            hosts = np.array(design.element_at(bar, copies.of(middle)[:, 0]))
            for host in dict.fromkeys(hosts.tolist()):
                own = Copies(copies.origins[hosts == host], copies.axes[hosts == host])
                found.append(
                    BarSet(host, batch.purpose, batch.diameter, design.steel, batch.line, own, batch.is_link)
                )
        return found


def cages_of(setting: Setting, sites: Sequence[Site]) -> list[Cage]:
    """The most loaded comes first."""
    trial = chosen(setting, sites)
    tracks = _covered(setting, trial.tracks) if trial else None
    if trial is None or tracks is None:
        return [Cage(site, (), NO_ROOM) for site in sites]
    tips = _tips(setting, sites, tracks, 0), _tips(setting, sites, tracks, -1)
    levels, reasons = _levels(setting, sites, tracks, tips, trial)
    demands = np.max(
        [painted(setting.grid, site.stations, rough_areas(site, tracks.pattern)) for site in sites], axis=0
    )
    stock = setting.design.project.reinforcement.stock_length_m
    main = MainBars(
        tracks,
        setting.ends,
        tips,
        tracks.bond,
        setting.grid,
        levels,
        demands,
        stock,
        setting.bar.kind == "beam",
    )
    lines = list(main.lines())
    if not tracks.pattern.is_lapped and any(line.length > stock for *_, line in lines):
        return cages_of(replace(setting, must_lap=True), sites)
    bars = tuple(gathered(lines, setting.course.spine.axes[0, 2]))
    return _with_links(
        setting, [Cage(site, bars, why) for site, why in zip(sites, reasons, strict=True)], tracks
    )


def _covered(setting: Setting, tracks: Tracks) -> Tracks | None:
    if (is_covered := tracks.covered()).all():
        return tracks
    slots = tracks.slots.only(is_covered)
    return Tracks(setting.design, setting.bar, setting.course, tracks.pattern, slots) if len(slots) else None


def _tips(setting: Setting, sites: Sequence[Site], tracks: Tracks, side: int) -> Tips:
    """Joints that look alike on the axis may differ beside it, so each member's is tried."""
    end, design = setting.ends[side], setting.design
    is_joint = bool(end.depth or end.is_seated)
    room = Room((design.interior(setting.bar) if is_joint else Interior(setting.bar.solid),))
    # At a free end, the first section that is checked lies a little inside.
    inside = min(float(np.abs(site.stations - setting.course.ends[side]).min()) for site in sites)
    wanted, bends = (
        tracks.bond.anchorages - (0 if end.depth else inside),
        _bends(setting, sites, tracks, side),
    )
    tips = tracks.tips(side, end, room, wanted, bends)
    for site in sites if is_joint else ():
        interior = design.interior(site.bar)
        points = site.posed.there(np.concatenate([tips.corners, tips.corners + tips.legs]))
        depths = np.tile(tracks.depths, 2)
        if site.bar is not setting.bar and (interior.depths(points, depths.max()) < depths - CLEAR / 2).any():
            room = Room((*room.interiors, interior), (*room.others, site.posed))
            tips = tracks.tips(side, end, room, wanted, bends)
    return tips


def _bends(setting: Setting, sites: Sequence[Site], tracks: Tracks, side: int) -> Flags:
    """By slot: all at a joint, the bottom bars over a support, and those that are pulled near the end."""
    end, slots, pattern = setting.ends[side], tracks.slots, tracks.pattern
    if end.depth or sites[0].anchored[side] or not setting.strands.is_empty:
        return np.full(len(slots), bool(end.depth))
    wanted = np.zeros(len(GROUPS), bool)
    wanted[BOTTOM] = end.is_carried
    for site in sites:
        inside = np.abs(site.stations - setting.course.ends[side])[:, None] - pattern.depth(BOTTOM)
        shares = (inside / tracks.bond.anchorages).clip(0, 1)
        given = (shares * slots.areas * (slots.steps == 0)) @ (slots.groups[:, None] == GROUPS)
        is_short = (shares < 1) @ (slots.groups[:, None] == GROUPS)
        wanted |= (is_short & (rough_areas(site, pattern) > RESERVE * given)).any(axis=0)
    wanted[SIDE] &= pattern.all_round
    return wanted[slots.groups]


def _levels(
    setting: Setting, sites: Sequence[Site], tracks: Tracks, tips: tuple[Tips, Tips], trial: Trial
) -> tuple[Ints, list[str]]:
    """On the grid. Each member adds what the bars of those before it leave wanting."""
    grid, sizings, fails = setting.grid, [], []
    first, last = (each.reached.reshape(-1, len(tracks.slots)) for each in tips)
    reached, levels = np.array([first.max(axis=0), last.min(axis=0)]), np.zeros((len(grid), len(GROUPS)), int)
    anchorages = np.array([each.anchorages.reshape(-1, len(tracks.slots)).max(axis=0) for each in tips])
    for site in sites:
        sizings.append(sizing := sizing_of(site, tracks, reached, anchorages))
        given = levels[nearest(grid, site.stations)]
        own, found = sizing.raised(sizing.levels(trial.areas) if site is sites[0] else given)
        if site is not sites[0]:
            own = sizing.trimmed(own, found, given)
        fails.append(bool(found.max() > 1))
        levels = np.maximum(levels, painted(grid, site.stations, np.where(own > given, own, 0)))
    capped = _capped(grid, levels, sizings[0], float(tracks.bond.anchorages.max()))
    doubted = np.array(fails) | (capped < levels).any()
    return capped, [
        of_bars(sizing, capped[nearest(grid, sizing.site.stations)]) if is_doubted else ""
        for sizing, is_doubted in zip(sizings, doubted, strict=True)
    ]


def _capped(grid: Floats, levels: Ints, sizing: Sizing, anchorage: float) -> Ints:
    """In a few tiers. With their anchorages these overlap, and may not then exceed the greatest steel."""
    site = sizing.site
    greatest = 1 / painted(grid, site.places, 1 / site.needs.limits.greatest)
    levels = np.column_stack([coarsened(each, TIERS + 1) for each in levels.T]).astype(int)
    while True:
        spread = maximum_filter1d(levels, 2 * int(anchorage / 2 / GRID) + 1, axis=0)
        excess = (sizing.areas(spread).sum(axis=1) - greatest) * spread.any(axis=1)
        if excess.max() <= 0:
            return levels
        own = spread[excess.argmax()]
        group = SIDE if own[SIDE] and not sizing.pattern.all_round else int(own.argmax())
        levels[levels[:, group] == own[group], group] -= 1


def _with_links(setting: Setting, cages: list[Cage], tracks: Tracks) -> list[Cage]:
    """Their needs are found again, with the depth to the bars as they are."""
    design, sites = setting.design, [cage.site for cage in cages]
    placed = Placed(design, [each for cage in cages for each in cage.bar_sets()])
    needs = [link_needs(design, site.bar, setting.steel, placed) for site in sites]
    sizes = np.unique([batch.diameter for batch in cages[0].batches])
    demand = LinkDemand.of(setting.grid, sites, needs, _thinnest_main(tracks, sizes))
    plan = best_plan(setting.plans(demand, tracks, tracks.pattern.link), setting.grid)
    links, known, found = LinkBars(design, setting.bar, plan, setting.grid, tracks.paths), {}, []
    for cage, own in zip(cages, needs, strict=True):
        rises = links.rises(cage.site)
        if (key := rises.round(4).tobytes()) not in known:
            known[key] = (*cage.batches, *links.batches(rises))
        reasons = cage.shortfall, of_links(plan, own, cage.site.bar)
        found.append(Cage(cage.site, known[key], " ".join(filter(None, reasons))))
    return found


def _thinnest_main(tracks: Tracks, sizes: Floats) -> float:
    """Thin bars that only control the cracks of a face do not set the spacing of links."""
    continuous = tracks.slots.diameters[tracks.slots.steps == 0]
    return float(sizes[sizes > continuous.max(initial=0) / 2].min())
