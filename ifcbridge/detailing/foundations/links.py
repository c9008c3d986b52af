"""Single-leg links through a slab or a foundation, and hoops against bursting under a bearing."""

from collections.abc import Iterator

import numpy as np
import shapely

from ifcbridge.codes import en1992_punching as clauses
from ifcbridge.design.concrete import limits
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.bond import bend_radius
from ifcbridge.design.concrete.foundations import local
from ifcbridge.design.concrete.foundations.contacts import Faces
from ifcbridge.design.concrete.placed import Pieces, Placed
from ifcbridge.design.concrete.punching import Punch
from ifcbridge.design.concrete.punching_steel import legs_of
from ifcbridge.detailing.foundations.profiles import HAIR, STEP, bar_sets, down
from ifcbridge.geometry.arrays import UP, Flags, Floats
from ifcbridge.geometry.interior import Interior
from ifcbridge.model.concrete import ConcreteMember
from ifcbridge.model.reinforcement import BarSet, bar_area
from ifcbridge.units import MM

THICKEST_LINK = 25.1 * MM
HEIGHT_STEP = 10 * MM
FIRST_RING = 0.4  # depths from the loaded area: EN 1992-1-1 Figure 9.10
MOST_RINGS = 12
HOOP_PITCH = 0.1  # m
SQUARE_TAIL, HOOK_TAIL = (10, 70 * MM), (5, 50 * MM)  # in diameters, and the least: Figure 8.5


def link_diameters(design: ConcreteBasis) -> list[float]:
    return [each for each in design.diameters if each < THICKEST_LINK] or [design.diameters[0]]


def links(
    design: ConcreteBasis,
    member: ConcreteMember,
    purpose: str,
    diameter: float,
    points: Floats,
    way: Floats,
    floor: float = -np.inf,
) -> list[BarSet]:
    """At (n, 2) points, hooked at both ends towards `way`. Those that would lack cover are left out."""
    inset = limits.bar_cover(design, member, diameter) + diameter / 2
    radius, tail = bend_radius(diameter), max(HOOK_TAIL[0] * diameter, HOOK_TAIL[1])
    ends = [Faces(member.solid).at(points + side * (2 * radius + diameter) * way[:2]) for side in (-1, 1)]
    bottoms = np.maximum(np.maximum(ends[0][0], ends[1][0]), floor) + inset
    heights = np.minimum(ends[0][1], ends[1][1]) - inset - bottoms
    heights = np.floor((heights + diameter) / HEIGHT_STEP + 1e-3) * HEIGHT_STEP - diameter
    fits = heights > 2 * (radius + tail)
    across = np.array([2, 2, 0, 0, 2, 2]) * radius
    levels = np.outer(heights[fits], [0, 0, 0, 1, 1, 1]) + np.array([1, 0, 0, 0, 0, -1]) * (radius + tail)
    feet = np.column_stack([points, bottoms])[fits]
    lines = feet[:, None] + across[:, None] * way + levels[..., None] * UP
    lines = lines[_has_cover(member, lines, inset)]
    hosts = np.array(design.element_at(member, lines[:, 0])) if len(lines) else np.zeros(0, str)
    return [
        s
        for host in dict.fromkeys(hosts)
        for s in bar_sets(design, str(host), purpose, diameter, lines[hosts == host], True)
    ]


def _has_cover(member: ConcreteMember, lines: Floats, inset: float) -> Flags:
    points = np.concatenate([lines, (lines[:, 1:] + lines[:, :-1]) / 2], axis=1)
    depths = Interior(member.solid).depths(points.reshape(-1, 3), inset).reshape(points.shape[:2])
    return np.asarray((depths >= inset - 5 * HAIR).all(axis=1))


def ring_links(punch: Punch) -> list[BarSet]:
    """On perimeters round a slab's column, out to where the concrete alone will do: 9.4.3."""
    design, d, needs = punch.design, punch.d, punch.link_needs()
    if not needs:
        return []
    radial, area = down(clauses.RADIAL_SPACING * d, HEIGHT_STEP), max(area for _, area in needs)
    distances = [FIRST_RING * d, FIRST_RING * d + radial]
    while len(distances) < MOST_RINGS and (outer := punch.beyond(distances[-1] - STEP)):
        if max(punch.rated(outer, name).utilisation for name in design.situations()) <= 1:
            break
        distances.append(distances[-1] + radial)
    way = np.append(punch.loaded.axes[0], 0.0)
    bars: list[BarSet] = []
    # The widest spacing, and at it the thinnest link, that gives the area.
    for tangential, diameter in _ring_options(design, d):
        if bar_area(diameter) < clauses.least_link_area(
            f_ck=punch.member.f_ck, f_yk=design.steel.strength, s_r=radial, s_t=tangential
        ):
            continue
        points = np.vstack([_on_ring(punch, a, tangential) for a in distances])
        if len(points) * bar_area(diameter) < area and diameter < link_diameters(design)[-1]:
            continue
        bars = links(design, punch.member, "Punching links", diameter, points, way) or bars
        if (
            punch.links_within(legs_of(Faces(punch.member.solid), Placed(design, bars).pieces), np.inf)[0]
            >= area
        ):
            break
    return bars


def _ring_options(design: ConcreteBasis, d: float) -> list[tuple[float, float]]:
    """By their area per metre of ring. A thick link cannot be hooked within a thin slab."""
    diameters = [each for each in link_diameters(design) if each <= d / 20] or link_diameters(design)[:1]
    options = [
        (max(share * d, 2 * STEP), each)
        for share in (clauses.TANGENTIAL_SPACING, 1.0, 0.75, 0.5, 0.3)
        for each in diameters
    ]
    return sorted(options, key=lambda each: bar_area(each[1]) / each[0] * (1 + 0.1 * d / each[0]))


def _on_ring(punch: Punch, a: float, spacing: float) -> Floats:
    found = [np.zeros((0, 2))]
    for part in shapely.get_parts(shapely.line_merge(punch.loaded.ring(a).line)):
        count = int(np.ceil(part.length / spacing))
        found.append(
            shapely.get_coordinates(
                shapely.line_interpolate_point(part, (np.arange(count) + 0.5) / count, normalized=True)
            )
        )
    return np.vstack(found)


def hoops(
    design: ConcreteBasis, member: ConcreteMember, seat: local.Seat, pieces: Pieces, under: float
) -> list[BarSet]:
    """Closed and level, for the bursting that the other bars leave. `under` is the depth of the top mat."""
    wanted = max(seat.bursting(name) * design.gamma_s(name) for name in design.situations())
    area, bars = (wanted - local.bursting_steel(seat, pieces)[1].min()) / design.steel.strength, []
    for diameter in link_diameters(design) if area > 0 else ():
        lines = list(_hoop_lines(design, member, seat, diameter, under))
        count = int(np.ceil(area / (2 * bar_area(diameter))))
        if lines:
            host = design.element_at(member, seat.point[None])[0]
            bars = bar_sets(design, host, "Bursting hoops", diameter, lines[:count], True)
        if count <= len(lines):
            break
    return bars


def _hoop_lines(
    design: ConcreteBasis, member: ConcreteMember, seat: local.Seat, diameter: float, under: float
) -> Iterator[Floats]:
    """From the top down, and then again within those."""
    inset, tail = (
        limits.bar_cover(design, member, diameter) + diameter / 2,
        max(SQUARE_TAIL[0] * diameter, SQUARE_TAIL[1]),
    )
    radius, first = bend_radius(diameter), under + diameter
    depths = np.arange(first, max(seat.burst_depths.min() - diameter, first + HAIR), HOOP_PITCH)
    for nested in range(3):
        sides = (
            np.array([down(each) for each in seat.burst_depths - diameter])
            - diameter
            - 2 * HOOP_PITCH * nested
        )
        if sides.min() < max(2 * radius + tail, seat.sides.min() / 2):
            return
        (x, y), reach = sides / 2, radius + tail
        # Both ends turn the same corner, and lap along a side.
        flat = np.array([(x - reach, y), (x, y), (x, -y), (-x, -y), (-x, y), (x, y), (x, y - reach)])
        lines = seat.point + flat @ seat.axes[:2] - depths[:, None, None] * UP
        yield from lines[_has_cover(member, lines, inset)]
