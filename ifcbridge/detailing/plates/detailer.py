"""Reinforcing slabs and walls: find the needs, plan, lay the bars, rate them as they lie, and amend."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.plates.checks import KINDS, NO_ROOM
from ifcbridge.design.concrete.plates.sections import Sections, sections_of
from ifcbridge.design.concrete.plates.steel import Steel, steel_at
from ifcbridge.design.concrete.prestress.choice import why_left_out
from ifcbridge.detailing.plates.layout import Layout, Lot
from ifcbridge.detailing.plates.links import link_lots
from ifcbridge.detailing.plates.needs import Needs, Rater
from ifcbridge.detailing.plates.plan import Planner
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.concrete import ConcreteMember, ConcretePlate
from ifcbridge.model.reinforcement import BarSet, Copies, MemberType, Reinforcement

ROUNDS = 5
MARGIN = 1.03  # for laps, edges and the real depths, which saves most rounds
START = 0.2  # of the least steel: where the search for the need of strength starts
SURROUNDINGS = 3.0  # m round a plate, within which like plates have like neighbours
_REMEDIES = {
    "bars": "the most bars that fit in one layer are too few",
    "concrete": "its concrete is overstressed",
    "shear": "it is too thin for its shear, or for links, which need 200 mm",
}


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


def _shortfall(plate: ConcretePlate, causes: dict[str, None]) -> str:
    found = "; ".join(_REMEDIES[each] for each in causes)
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


def _designed(design: ConcreteBasis, group: list[Sections]) -> tuple[list[Lot], list[dict[str, None]]]:
    """The bars of the first of some like plates, which serve them all, and what each still fails for."""
    raters, first = [Rater(design, each) for each in group], group[0]
    planner = Planner(design, first, np.max([each.stresses for each in raters], axis=0))
    most, rows = planner.most, raters[0].rows
    start = (
        START * raters[0].least(planner.trial(np.zeros(most.shape), rows)).max(axis=(1, 2), keepdims=True)
        + 1e-5
    )
    needs = _greatest([each.needs(planner.trial, start + 0 * most, most, is_placed=False) for each in raters])
    needs.anchored, needs.area = (np.minimum(MARGIN * each, most) for each in (needs.anchored, needs.area))
    for way, taken in planner.taken.items():
        needs.area[..., way] = np.maximum(needs.area[..., way], 0.9 * taken.area / 2)
    plan = None
    for _ in range(ROUNDS):
        plan = planner.plan(needs.area, plan)
        layout, provided = Layout(planner, plan), planner.provided(plan)
        lots = list(layout.lots(needs))
        pieces = Placed(design, list(_sets(design, lots, first, first))).pieces
        steel = steel_at(first, pieces, design.steel.strength)
        # What is lost to edges and laps cannot be made good by more than fits.
        ceiling = steel.area * np.maximum(most / provided, provided / needs.anchored).clip(1)
        each = [rater.needs(partial(_scaled, steel), steel.area, ceiling, is_placed=True) for rater in raters]
        placed = _greatest(each)
        least = np.max([rater.least(steel) for rater in raters], axis=0)
        growth = np.maximum(placed.area / steel.area, least / steel.present)
        # Where the bars are short of the plan, at an edge, the first cure is to anchor them all.
        is_short = (steel.area < 0.9 * provided) & (needs.anchored < provided / MARGIN)
        wanted = np.where(is_short, provided / MARGIN**0.5, np.minimum(provided * growth * MARGIN, most))
        wanted = np.where(growth > 1, wanted, 0)
        if not (wanted > needs.anchored * 1.001).any():
            break
        needs.anchored, needs.area = np.maximum(needs.anchored, wanted), np.maximum(needs.area, wanted)
    for own in each:
        if (own.area > steel.area).any():
            own.unmet["bars"] = None
    if placed.links.any():
        lots += link_lots(layout, placed)
    return lots, [own.unmet for own in each]


def _greatest(needs: list[Needs]) -> Needs:
    anchored, area, links = (
        np.max([getattr(each, name) for each in needs], axis=0) for name in ("anchored", "area", "links")
    )
    return Needs(anchored, area, links, np.min([each.depths for each in needs], axis=0))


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
