"""Reinforcing slabs and walls: find the needs, plan, lay the bars, rate them as they lie, and amend."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.plates.checks import COUNTING, KINDS, NO_ROOM, may_have_links
from ifcbridge.design.concrete.plates.sections import Sections, sections_of
from ifcbridge.design.concrete.plates.steel import Steel, steel_at
from ifcbridge.design.concrete.prestress.choice import why_left_out
from ifcbridge.detailing.plates.layout import Layout, Lot
from ifcbridge.detailing.plates.links import link_lots
from ifcbridge.detailing.plates.needs import LinkNeeds, Needs, Rater
from ifcbridge.detailing.plates.plan import Planner
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.concrete import ConcreteMember, ConcretePlate
from ifcbridge.model.reinforcement import BarSet, Copies, MemberType, Reinforcement
from ifcbridge.units import MM

ROUNDS = 4
MARGIN = 1.03  # for laps, edges and the real depths, which saves most rounds
FLOOR = 0.75  # the share of a plate in which the basic mat alone gives the least steel
START = 0.2  # of the least steel: where the search for the need of strength starts
SURROUNDINGS = 3.0  # m round a plate, within which like plates have like neighbours
ANCHORED = 0.9  # of the planned bars: a section that has less is at an edge
MOSTLY = 0.98  # of a plate that fails somewhere: the share that the mat must still serve
WORTH = 1.3  # times the least shortness
LEAP = 1.5  # the most that a need grows in one round
_FAULTS = (
    "the bars that fit in one layer, and can be anchored, are too few",
    "its concrete is overstressed",
    "it is too thin for its shear, or for links, which need 200 mm",
)


@dataclass(frozen=True, eq=False)
class _Attempt:
    layout: Layout
    lots: list[Lot]
    steel: Steel
    needs: list[Needs]  # of each like plate, with these bars
    shortness: tuple[float, float]  # of what must be met by bars, and of all


def plate_bars(
    design: ConcreteBasis, members: Sequence[ConcreteMember], so_far: Reinforcement
) -> Reinforcement:
    groups: dict[Hashable, list[Sections]] = defaultdict(list)
    parts, names = [], defaultdict[str, int](int)
    for plate in members:
        if (
            isinstance(plate, ConcretePlate)
            and plate.kind in KINDS
            and not why_left_out(design, plate, so_far)
        ):
            if sections := sections_of(design, plate):
                groups[_likeness(design, sections)].append(sections)
            else:
                parts.append(Reinforcement(shortfalls=dict.fromkeys(plate.elements, NO_ROOM)))
    for group in groups.values():
        lots, unmet = _designed(design, group)
        bars = tuple(each for sections in group for each in _sets(design, lots, group[0], sections))
        shortfalls = {
            guid: _shortfall(sections.plate, causes)
            for sections, causes in zip(group, unmet, strict=True)
            for guid in sections.plate.elements[: bool(causes)]
        }
        types: tuple[MemberType, ...] = ()
        if len(group) > 1 and all(_is_its_element(design, each.plate) for each in group):
            names[kind := group[0].plate.kind] += 1
            types = (
                MemberType(
                    f"{kind.capitalize()} type {names[kind]}", tuple(each.plate.elements[0] for each in group)
                ),
            )
        parts.append(Reinforcement(bars, types=types, shortfalls=shortfalls))
    return Reinforcement.joined(parts)


def _shortfall(plate: ConcretePlate, causes: list[str]) -> str:
    found = "; ".join(causes)
    return (
        f"Bars cannot make all of the {plate.kind} pass: {found}. Thicken it there, or use stronger concrete."
    )


def _is_its_element(design: ConcreteBasis, plate: ConcretePlate) -> bool:
    return (
        len(plate.elements) == 1 and sum(plate.elements[0] in each.elements for each in design.members) == 1
    )


def _likeness(design: ConcreteBasis, sections: Sections) -> Hashable:
    """The same for plates of one shape, mesh and concrete, with like neighbours."""
    plate, chart = sections.plate, sections.sheet.chart

    def rounded(values: Floats) -> bytes:
        return np.rint(values * 500 + 0.123).astype(int).tobytes()  # off the round numbers that models have

    own, *others = (
        (each.solid.vertices - chart.origin) @ chart.axes.T for each in (plate, *design.joined(plate))
    )
    low, high = own.min(axis=0) - SURROUNDINGS, own.max(axis=0) + SURROUNDINGS
    around = frozenset(
        rounded(np.array([each.min(axis=0), each.max(axis=0)]).clip(low, high)) for each in others
    )
    corners = frozenset(map(rounded, own))
    place = rounded(chart.axes[:, 2]), rounded(sections.at), len(plate.carries)
    return plate.kind, plate.f_ck, plate.durability, corners, around, place


def _designed(design: ConcreteBasis, group: list[Sections]) -> tuple[list[Lot], list[list[str]]]:
    """The bars of the first of some like plates, which serve them all, and what each still fails for."""
    raters = [Rater(design, each) for each in group]
    planner = Planner(design, group[0], np.max([each.stresses for each in raters], axis=0))
    attempts = list(_attempts(planner, raters))
    best = min(attempts, key=lambda each: each.shortness)
    # Where none passes, later ones are heavier for little gain.
    enough = WORTH * best.shortness[0]
    last = next(each for each in attempts if each.shortness[0] <= enough) if enough else best
    links = [rater.links(last.steel) for rater in raters]
    forces, depths = (
        np.max([each.forces for each in links], axis=0),
        np.min([each.depths for each in links], axis=0),
    )
    lots = last.lots + (list(link_lots(last.layout, LinkNeeds(forces, depths, True))) if forces.any() else [])
    faults = [
        (own.shortness > 0, own.is_crushed, not linked.is_cured)
        for own, linked in zip(last.needs, links, strict=True)
    ]
    return lots, [list(compress(_FAULTS, each)) for each in faults]


def _attempts(planner: Planner, raters: list[Rater]) -> Iterator[_Attempt]:
    """Each is amended where the one before fell short, for as long as that helps."""
    design, first, most = planner.design, planner.sections, planner.most
    taken = np.array(
        [COUNTING * planner.taken[way].area / 2 if way in planner.taken else 0 for way in (0, 1)]
    )
    needs = _first_needs(planner, raters, taken)
    floors = np.quantile(raters[0].least(planner.trial(needs.area, raters[0].rows)), FLOOR, axis=0)
    # A spot that fails whatever is done gets the most extra bars, but does not thicken the whole mat.
    is_curable = (needs.area < most).all(axis=0)
    peaks = np.where(is_curable, needs.area.max(axis=0), np.quantile(needs.area, MOSTLY, axis=0))
    for index in range(ROUNDS):
        plan = planner.plan(needs.area, floors, peaks)
        # The least steel of one way goes by what the other has been given.
        shares = MARGIN * raters[0].least(planner.trial(planner.provided(plan), raters[0].rows)).clip(
            max=most
        )
        if (shares > planner.provided(plan)).any():
            needs = replace(needs, area=np.maximum(needs.area, shares))
            plan = planner.plan(needs.area, floors, peaks)
        layout, provided = Layout(planner, plan), planner.provided(plan)
        lots = list(layout.lots(needs))
        steel = steel_at(
            first, Placed(design, list(_sets(design, lots, first, first))).pieces, design.steel.strength
        )
        ceiling = steel.area * np.maximum(most / provided, provided / needs.anchored).clip(1.1)
        each = [rater.needs(partial(_scaled, steel), steel.area, ceiling, is_placed=True) for rater in raters]
        least = np.max([rater.least(steel) for rater in raters], axis=0).clip(taken)
        growth = np.maximum(_greatest(each).area / steel.area, least / steel.present)
        short = sum(own.shortness for own in each) + float((least / steel.present - 1).clip(0).sum())
        yield _Attempt(
            layout, lots, steel, each, (round(short, 4), round(float((growth - 1).clip(0).sum()), 4))
        )
        # Where the bars are short of the plan, at an edge, the first cure is to anchor more of them.
        at_edge = steel.area < ANCHORED * provided
        more = np.minimum(provided * np.minimum(growth, LEAP) * MARGIN, most)
        wanted = (growth > 1) * np.where(
            at_edge & (needs.anchored < ANCHORED * provided),
            np.minimum(np.maximum(steel.area, needs.anchored) * growth * MARGIN**3, provided / MARGIN**0.5),
            more,
        )
        is_left_to_links = index > 0 and not short and may_have_links(first).all()
        if is_left_to_links or not (wanted > needs.anchored * 1.001).any():
            break
        needs, peaks = (
            needs.at_least(wanted),
            np.maximum(peaks, is_curable * (wanted * (steel.area > provided / 2)).max(axis=0)),
        )


def _first_needs(planner: Planner, raters: list[Rater], taken: Floats) -> Needs:
    most = planner.most
    least = raters[0].least(planner.trial(np.zeros(most.shape), raters[0].rows))
    start = np.broadcast_to(START * least.max(axis=(1, 2), keepdims=True) + MM**2, most.shape)
    needs = _greatest([each.needs(planner.trial, start, most, is_placed=False) for each in raters])
    return Needs(np.minimum(MARGIN * needs.anchored, most), np.minimum(MARGIN * needs.area, most).clip(taken))


def _greatest(needs: list[Needs]) -> Needs:
    return Needs(
        np.max([each.anchored for each in needs], axis=0), np.max([each.area for each in needs], axis=0)
    )


def _scaled(steel: Steel, area: Floats, rows: Ints) -> Steel:
    own = steel.at(rows)
    return replace(own, area=area, spacing=own.spacing * own.area / area)


def _sets(design: ConcreteBasis, lots: list[Lot], source: Sections, target: Sections) -> Iterator[BarSet]:
    """Moved from one plate to its like, and hosted by the element that the middle of each bar is in."""
    before, after, plate = source.sheet.chart, target.sheet.chart, target.plate
    turn = before.axes.T @ after.axes
    moved = [
        Copies(after.origin + (lot.laid.copies.origins - before.origin) @ turn, lot.laid.copies.axes @ turn)
        for lot in lots
    ]
    middles = [
        each.of(lot.laid.line.corners[[0, -1]]).mean(axis=1) for lot, each in zip(lots, moved, strict=True)
    ]
    hosts = np.array(design.element_at(plate, np.concatenate([np.zeros((0, 3)), *middles])))
    for lot, copies, own in zip(
        lots, moved, np.split(hosts, np.cumsum([len(each) for each in moved])), strict=False
    ):
        for host in dict.fromkeys(own.tolist()):
            some = Copies(copies.origins[own == host], copies.axes[own == host])
            yield BarSet(host, lot.purpose, lot.diameter, design.steel, lot.laid.line, some, lot.is_link)
