"""One cage for the envelope of a type's members."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.shear import link_needs
from ifcbridge.detailing.cages.choice import Setting, best_plan, chosen, thicker
from ifcbridge.detailing.cages.joints import Room
from ifcbridge.detailing.cages.levels import Envelope
from ifcbridge.detailing.cages.lines import Batch, gathered
from ifcbridge.detailing.cages.link_bars import LinkBars
from ifcbridge.detailing.cages.link_plan import LinkDemand
from ifcbridge.detailing.cages.main_bars import MainBars
from ifcbridge.detailing.cages.shortfalls import NO_ROOM, of_bars, of_links
from ifcbridge.detailing.cages.sites import Site, painted
from ifcbridge.detailing.cages.sizing import rough_areas
from ifcbridge.detailing.cages.slots import BOTTOM, GROUPS, SIDE
from ifcbridge.detailing.cages.tracks import CLEAR, Tips, Tracks
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.geometry.interior import Interior
from ifcbridge.model.reinforcement import BarSet, Copies

MENDS = 2  # times that more bars are added for what the placed ones were found to lack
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
    envelope = Envelope(setting.grid, sites, tracks, tips, trial)
    levels, stock = envelope.levels(), setting.design.project.reinforcement.stock_length_m
    for is_last in [False] * MENDS + [True]:
        bars = _main_bars(setting, sites, tracks, tips, levels)
        if not tracks.pattern.is_lapped and any(batch.line.length > stock for batch in bars):
            return cages_of(replace(setting, must_lap=True), sites)
        placed = Placed(setting.design, [each for site in sites for each in Cage(site, bars, "").bar_sets()])
        checks = {site: site.as_placed(placed) for site in envelope.doubtful(levels)}
        reasons = {site: reason for site, own in checks.items() if (reason := of_bars(site, own))}
        for site in () if is_last else reasons:
            envelope.mend(site, levels, np.max(list(checks[site].values()), axis=0))
        if (levels == (mended := envelope.levels())).all():
            break
        levels = mended
    wanted = np.maximum(thicker(setting, trial), setting.thinnest)
    if (
        reasons
        and trial.worst <= 1
        and (wanted > tracks.pattern.diameters).any()
        and not any(setting.thinnest)
    ):
        # The bars were chosen on one member, and on anchorages that its ends may not give.
        order = sorted(sites, key=lambda site: site not in reasons)
        again = cages_of(replace(setting, thinnest=tuple(wanted.tolist())), order)
        if sum(bool(cage.shortfall) for cage in again) < len(reasons):
            return again
    return _with_links(setting, [Cage(site, bars, reasons.get(site, "")) for site in sites], tracks, placed)


def _main_bars(
    setting: Setting, sites: Sequence[Site], tracks: Tracks, tips: tuple[Tips, Tips], levels: Ints
) -> tuple[Batch, ...]:
    demands = np.max(
        [painted(setting.grid, site.stations, rough_areas(site, tracks.pattern)) for site in sites], axis=0
    )
    stock, is_beam = setting.design.project.reinforcement.stock_length_m, setting.bar.kind == "beam"
    size = replace(setting, thinnest=(0.0,) * len(GROUPS)).sizes(SIDE)[0]
    main = MainBars(
        tracks, setting.ends, tips, tracks.bond, setting.grid, levels, demands, stock, is_beam, size
    )
    return tuple(gathered(main.lines(), setting.course.spine.axes[0, 2]))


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
    if end.depth or sites[0].anchored[side]:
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


def _with_links(setting: Setting, cages: list[Cage], tracks: Tracks, placed: Placed) -> list[Cage]:
    """Their needs are found again, with the depth to the bars as they are."""
    design, sites = setting.design, [cage.site for cage in cages]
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
