"""Supports for a deck whose substructure the model lacks, and what to do with parts that nothing holds."""

import itertools

import numpy as np
import shapely

from ifcbridge.errors import AnalysisError
from ifcbridge.geometry.arrays import UP, Floats
from ifcbridge.geometry.boolean import body_of
from ifcbridge.geometry.bulk import near_pairs
from ifcbridge.idealise.form.bar import Bar
from ifcbridge.idealise.form.plate import Plate
from ifcbridge.idealise.layout.gaps import adopt_strays
from ifcbridge.idealise.layout.layout import Layout, Seat
from ifcbridge.idealise.layout.seats import ONE_BEARING, SAME_SEAT
from ifcbridge.idealise.parts import Part, bounds_of, guids_of
from ifcbridge.model.records import Notice

LEAST_SPAN = 3.0  # m
CANTILEVER = 8  # depths that a deck may overhang its last support before an abutment must be missing
LONGEST_SPAN = 45  # depths: a girder longer than this stands on piers that the model does not show


def support_loose_groups(layout: Layout, *, assume_supports: bool) -> None:
    """Each group that does not reach the ground is a bare superstructure, a stray, or left out."""
    held = {*layout.footings, *(seat.upper for seat in layout.seats if seat.lower is None)}
    groups = sorted(layout.structures(), key=lambda group: -_volume(group))
    loose = [group for group in groups if not held.intersection(group)]
    standing = [part for group in groups if group not in loose for part in group]
    if assume_supports:
        for group in (group for group in groups if group not in loose):
            _prop_overhangs(layout, group)
        for group in _superstructures(layout, loose, standing):
            _refuse_if_hovering(layout, group, standing)
            _support_ends(layout, group)
            loose.remove(group)
            standing += group
    adopted = []
    for group in loose:
        if _rests_on_a_load(layout, group):
            layout.make_load(group, "rests on something that only weighs")
        elif adopt_strays(layout, group, standing):
            adopted += group
            standing += group
        else:
            layout.stranded += group
    layout.assume(
        adopted, "Small parts that touch nothing are joined to the nearest structure.", "model.gap_m"
    )
    layout.seats = [seat for seat in layout.seats if seat.upper not in layout.stranded]
    layout.leave_out(layout.stranded, "touches nothing that reaches the ground; it may be misplaced")
    if layout.stranded:
        text = (
            "Some parts touch nothing that reaches the ground and are left out. Check where they are placed."
        )
        layout.notices.append(Notice(text, guids_of(layout.stranded)))


def _rests_on_a_load(layout: Layout, group: list[Part]) -> bool:
    """As sleepers do on ballast."""
    loads = [piece for piece, _ in layout.loads]
    reach = 2 * layout.tolerance
    return not any(part.is_deck for part in group) and any(
        loads[j].solid.bounds[0, 2] < group[i].base
        and group[i].body.min_gap(body_of(loads[j].solid), reach) < reach
        for i, j in near_pairs(bounds_of(group), bounds_of(loads), reach)
    )


def _superstructures(layout: Layout, loose: list[list[Part]], standing: list[Part]) -> list[list[Part]]:
    """The loose groups that are decks in their own right, rather than parts that have strayed from one."""
    spanning = [group for group in loose if _spanning(group)]
    able = [group for group in spanning if _slenderness(group) <= 2 * LONGEST_SPAN]
    spans = [part for part in standing if part.lies and part not in layout.substructure]
    if spanning and not able and not spans:
        main = max(_spanning(spanning[0]), key=lambda part: part.length)
        raise AnalysisError(
            f"{main.label} is {main.length:.0f} m long and {main.depth:.2f} m deep, so it cannot be a "
            "single span, and the model has no piers under it. Model them, or give `supports` in the "
            "project file.",
            main.guids,
        )
    if spans or any(part.is_deck for group in able for part in group):
        able = [group for group in able if any(part.is_deck for part in group)]
    largest = max([_volume(spans), *map(_volume, able)])
    return [group for group in able if _volume(group) > 0.1 * largest]


def _slenderness(group: list[Part]) -> float:
    """Its longest span over its depth; a truss or an arch is as deep as the whole group."""
    spanning = _spanning(group)
    longest = max(part.length / (1 + len(_pier_stations(part))) for part in spanning)
    if len(group) == 1:
        return longest / group[0].depth
    return longest / max(
        max(part.depth for part in spanning), float(np.ptp([part.solid.centroid[2] for part in group]))
    )


def _volume(parts: list[Part]) -> float:
    return sum(part.solid.volume for part in parts)


def _spanning(group: list[Part]) -> list[Part]:
    """The girders that carry a deck from end to end; without any, its slabs."""
    lying = [part for part in group if part.lies and part.length >= LEAST_SPAN]
    if not lying:
        return []
    main = max(lying, key=lambda part: (round(part.length, 1), part.solid.volume))
    beams = [p for p in lying if p.is_beam and p.length > 0.15 * main.length and p.alignment(main) > 0.7]
    if not beams:
        return [part for part in lying if part.is_slab]
    heaviest = max(beam.solid.volume * beam.material.density / beam.length for beam in beams)
    girders = [
        beam for beam in beams if beam.solid.volume * beam.material.density / beam.length > 0.25 * heaviest
    ]
    return girders if _volume(girders) > 0.02 * _volume(lying) else [part for part in lying if part.is_slab]


def _refuse_if_hovering(layout: Layout, group: list[Part], standing: list[Part]) -> None:
    """Supports at the ends would be a wrong guess for a deck that has piers under it."""
    for deck in _spanning(group):
        for pier in standing:
            if (
                pier in layout.substructure
                and 0 < deck.base + deck.depth - pier.top < 5
                and deck.plan.intersects(pier.plan)
            ):
                gap = deck.body.min_gap(pier.body, 10.0)
                raise AnalysisError(
                    f"{deck.label} is {gap:.2f} m clear of {pier.label}, and nothing holds it up. Model the "
                    f"bearings, raise model.gap_m (now {layout.settings.gap_m:g}), or give `supports` in the "
                    "project file.",
                    (*deck.guids, *pier.guids),
                )


def _support_ends(layout: Layout, group: list[Part]) -> None:
    seats = _end_seats(_spanning(group))
    layout.seats += seats
    text = (
        "The model has no substructure under this deck. Bearings on rigid ground are assumed under the "
        "ends of its spans."
    )
    layout.assume([seat.upper for seat in seats], text, "supports")


def _end_seats(spanning: list[Part]) -> list[Seat]:
    seats = [seat for part in spanning for seat in _seats_under(part)]
    # Of chords or ribs one over another, only the lowest stands on the ground.
    kept: list[Seat] = []
    for seat in sorted(seats, key=lambda seat: round(seat.at[2], 2)):
        lower = [
            p for p in spanning if p is not seat.upper and p.nearest(seat.at[None])[0, 2] < seat.at[2] - 1e-3
        ]
        is_over = any(p.plan.distance(shapely.Point(seat.at[:2])) < 0.05 for p in lower)
        if not is_over and not any(
            np.linalg.norm(seat.at - other.at) < 0.1 and other.upper is not seat.upper for other in kept
        ):
            kept.append(seat)
    return kept


def _seats_under(part: Part) -> list[Seat]:
    if isinstance(part.form, Bar):
        points = [_soffit(part.form, station) for station in (0.0, *_pier_stations(part), part.length)]
    else:
        assert isinstance(part.form, Plate)
        points = list(_end_edges(part.form))
    return [Seat(part, None, point, point[None]) for point in points]


def _pier_stations(part: Part) -> list[float]:
    """Where the separate girders of a line too long for one span meet."""
    bar = part.form
    if not isinstance(bar, Bar) or bar.length < LONGEST_SPAN * bar.depth or len(part.pieces) == 1:
        return []
    ranges = sorted((s.min(), s.max()) for s in (bar.axis.station_of(p.solid.vertices) for p in part.pieces))
    if min(end - start for start, end in ranges) < CANTILEVER * bar.depth:
        return []
    return [float(before[1] + after[0]) / 2 for before, after in itertools.pairwise(ranges)]


def _soffit(bar: Bar, station: float) -> Floats:
    cut = bar.slice_at(station)
    drop = cut.centroid[2] - (cut.origin + cut.points @ cut.axes[1:])[:, 2].min()
    return bar.axis.at(station) - drop * UP


def _end_edges(plate: Plate) -> Floats:
    """Points under the two edges that close off its length."""
    ring = shapely.get_coordinates(
        shapely.orient_polygons(plate.outline.simplify(0.02 * plate.width)).exterior
    )
    edges = np.diff(ring, axis=0)
    lengths = np.linalg.norm(edges, axis=1)
    places = []
    for end in (np.argmin, np.argmax):
        across = np.flatnonzero((np.abs(edges[:, 1]) > 0.4 * lengths) & (lengths > 0.4 * plate.width))
        if len(across):
            edge = across[end((ring[:-1] + edges / 2)[across, 0])]
            count = max(2, int(np.ceil(lengths[edge] / ONE_BEARING)))
            places += [ring[edge] + share * edges[edge] for share in (np.arange(count) + 0.5) / count]
    flat = np.reshape(places, (-1, 2))
    return plate.surface_at(flat) - plate.thickness / 2 * UP


def _prop_overhangs(layout: Layout, group: list[Part]) -> None:
    """A deck that runs far past its last pier ends on an abutment that the model lacks."""
    deck = [part for part in group if part not in layout.substructure]
    spanning = _spanning(deck)
    held = [seat.at for seat in layout.seats if seat.upper in group]
    for part in deck:
        held += [
            p
            for c in layout.contacts[part]
            if c.other(part) in layout.substructure
            for p in c.region.vertices
        ]
    if not spanning or not held:
        return
    along = max(spanning, key=lambda part: part.length).heading
    stations = np.array(held) @ along
    if np.ptp(stations) < 2 * SAME_SEAT:
        return  # a single pier is a balanced cantilever, or a mechanism that the analysis will name
    depth = max(part.depth for part in spanning)
    overhang = max(CANTILEVER * depth, 2 * SAME_SEAT, 0.35 * float(np.diff(np.sort(stations)).max()))
    seats = [
        s
        for s in _end_seats(spanning)
        if not stations.min() - overhang < s.at @ along < stations.max() + overhang
    ]
    layout.seats += seats
    text = (
        "The deck runs far past its last support. Bearings on rigid ground are assumed under its free ends."
    )
    layout.assume([seat.upper for seat in seats], text, "supports")
