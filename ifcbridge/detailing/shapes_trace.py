"""A centre line as the bends that a shop must make, whichever way it lies and however it was drawn."""

from dataclasses import dataclass, replace
from math import atan2, hypot, pi, radians, sqrt

import numpy as np

from ifcbridge.detailing.shapes_table import sprung_radius
from ifcbridge.geometry.arrays import Flags, Floats, cross, unit
from ifcbridge.geometry.bends import Bent
from ifcbridge.units import MM

SAME_POINT = 0.05 * MM
NO_TURN = radians(0.05)
STRAY = 10 * MM  # of a smooth curve from the corner that stands for it: the tolerance on placing a bar
FACET = radians(30.5)  # the greatest turn between the chords of a curve
ALIKE = 0.05  # share by which the pieces of one curve may differ
OUT_OF_PLANE = 2.5  # diameters: a link is drawn as a slight spiral, so that its ends pass each other
TILT = radians(15)  # of a bend of such a link from its plane
NO_STRAIGHT = 1 * MM
LEAST_COILS = 1.5  # fewer are a ring with its lap


@dataclass(frozen=True)
class Trace:
    """Along the centre line. Angles are in radians, and otherwise as in `Bending`."""

    straights: tuple[float, ...]
    turns: tuple[float, ...] = ()
    radii: tuple[float, ...] = ()
    twists: tuple[float, ...] = ()
    pitch: float = 0.0
    is_sprung: bool = False  # it lies in a curve that is too gentle to be bent


def trace_of(drawn: Bent, diameter: float) -> Trace:
    line = _smoothed(_tidied(drawn))
    if not len(line.radii):
        return Trace((drawn.length,))
    is_gentle = _gentle(line, sprung_radius(diameter))
    if is_gentle.all():
        return Trace((drawn.length,), is_sprung=True)
    if is_gentle.any():
        line = _straightened(line, is_gentle)
    normals = unit(cross(line.directions[:-1], line.directions[1:]))
    straights, radii = tuple(line.straights.clip(0).tolist()), tuple(line.radii.tolist())
    turns = _flat_turns(line, normals, diameter)
    if turns is not None:
        trace = Trace(straights, tuple(turns.tolist()), radii)
    else:
        sines = (cross(normals[:-1], normals[1:]) * line.directions[1:-1]).sum(axis=1)
        twists = np.arctan2(sines, (normals[:-1] * normals[1:]).sum(axis=1))
        spatial = Trace(straights, tuple(line.turns.tolist()), radii, (0.0, *twists.tolist()))
        trace = _helix(line, twists) or spatial
    return replace(_merged(trace), is_sprung=bool(is_gentle.any()))


def _tidied(line: Bent) -> Bent:
    """Without repeated points, and corners that do not turn."""
    if (line.legs < SAME_POINT).any():
        kept = np.flatnonzero(np.r_[True, line.legs >= SAME_POINT])
        if len(kept) < 3:
            return Bent.through(line.corners[[0, -1]])
        line = Bent(line.corners[kept], line.radii[kept[1:-1] - 1])
    turning = line.turns > NO_TURN
    return line if turning.all() else Bent(line.corners[np.r_[True, turning, True]], line.radii[turning])


def _smoothed(line: Bent) -> Bent:
    """With an arc in place of three or more like corners that are the ends of a curve's chords."""
    if len(line.radii) < 3 or np.count_nonzero(line.turns < FACET) < 3:
        return line
    turns, chords = line.turns, line.legs[1:-1]
    radii = np.minimum(line.legs[:-1], line.legs[1:]) / (2 * np.tan(turns / 2))
    is_facet = (turns < FACET) & (radii * (1 / np.cos(turns / 2) - 1) < STRAY)
    inward = unit(np.diff(line.directions, axis=0))
    goes_on = is_facet[:-1] & is_facet[1:] & _alike(turns) & ((inward[:-1] * inward[1:]).sum(axis=1) > 0)
    middles = goes_on[:-1] & goes_on[1:] & _alike(chords)
    in_curve = np.convolve(middles, np.ones(3)) > 0
    return Bent(line.corners, np.where(in_curve, np.maximum(radii, line.radii), line.radii))


def _alike(values: Floats) -> Flags:
    """Each and the next."""
    return np.abs(np.diff(values)) <= ALIKE * np.abs(values[1:])


def _gentle(line: Bent, least_radius: float) -> Flags:
    """The corners that an arc of the least radius follows closely, and has nearly room for."""
    eased = Bent(line.corners, np.maximum(line.radii, least_radius))
    is_close = (eased.radii - line.radii) * (1 / np.cos(line.turns / 2) - 1) <= STRAY
    if not is_close.any():
        return is_close
    lacking = -Bent(line.corners, np.where(is_close, eased.radii, line.radii)).straights
    has_room = np.maximum(lacking[:-1], lacking[1:]) * line.turns / 2 <= STRAY
    is_crowded = _crowded(line, is_close, least_radius)
    return (line.radii >= least_radius) | (is_close & has_room & ~is_crowded)


def _crowded(line: Bent, is_slight: Flags, least_radius: float) -> Flags:
    """The slight corners in runs that turn too sharply as a whole."""
    arcs, others = line.radii * line.turns, np.r_[0, np.cumsum(~is_slight)]
    ends, is_crowded = np.cumsum(line.straights[:-1] + arcs), np.zeros(len(arcs), bool)
    for count in (2**power for power in range(1, len(arcs).bit_length())):
        turn = np.linalg.norm(line.directions[count:] - line.directions[:-count], axis=1)
        length = ends[count - 1 :] - (ends - arcs)[: len(turn)]
        # An arc of length L that turns by θ passes L θ / 8 from its corner.
        strays = ((least_radius * turn - length) * turn / 8 > STRAY) & (others[count:] == others[:-count])
        is_crowded |= np.convolve(strays, np.ones(count)) > 0
    return is_crowded


def _straightened(line: Bent, is_gentle: Flags) -> Bent:
    """As it is before it is sprung: all that follows a gentle bend swings back with it."""
    directions, legs = line.directions.copy(), line.legs.copy()
    for bend in np.flatnonzero(is_gentle):
        before, after, rest = directions[bend], directions[bend + 1].copy(), directions[bend + 1 :]
        for mirror in (after, unit(before + after)):  # two reflections are the least rotation
            rest -= 2 * np.outer(rest @ mirror, mirror)
        legs[bend] -= 2 * line.setbacks[bend] - line.radii[bend] * line.turns[bend]
    corners = np.vstack([np.zeros(3), np.cumsum(legs[:, None] * directions, axis=0)])
    return Bent(corners[np.r_[True, ~is_gentle, True]], line.radii[~is_gentle])


def _flat_turns(line: Bent, normals: Floats, diameter: float) -> Floats | None:
    """Signed, in the bar's plane; None if it has none."""
    centred = line.corners - line.corners.mean(axis=0)
    normal = np.linalg.eigh(centred.T @ centred)[1][:, 0]
    if np.ptp(centred @ normal) > OUT_OF_PLANE * diameter or np.abs(normals @ normal).min() < np.cos(TILT):
        return None
    flat = line.directions - np.outer(line.directions @ normal, normal)
    return np.arctan2(cross(flat[:-1], flat[1:]) @ normal, (flat[:-1] * flat[1:]).sum(axis=1))


def _helix(line: Bent, twists: Floats) -> Trace | None:
    """Each of its pieces is the one before, screwed on along one axis."""
    turns, legs = line.turns, line.legs[1:-1]
    is_even = _alike(turns).all() and _alike(legs).all() and _alike(twists).all()
    if len(turns) < 4 or not is_even or line.straights[1:-1].max() > ALIKE * legs[0]:
        return None
    inward = unit(np.diff(line.directions, axis=0))
    axis = unit(cross(inward[:-1], inward[1:]).sum(axis=0))
    swing = atan2(cross(inward[0], inward[1]) @ axis, inward[0] @ inward[1])
    per_coil = 2 * pi / swing
    coil = per_coil * float((line.straights[1:-1] + (line.radii * turns)[1:]).mean())
    pitch = per_coil * float((np.diff(line.corners[1:-1], axis=0) @ axis).mean())
    has_tails = max(line.straights[0], line.straights[-1]) > legs[0]
    if has_tails or line.length < LEAST_COILS * coil or abs(pitch) >= coil:
        return None
    radius = sqrt(coil**2 - pitch**2) / (2 * pi)
    return Trace((0.0, 0.0), (2 * pi * line.length / hypot(2 * pi * radius, pitch),), (radius,), pitch=pitch)


def _merged(trace: Trace) -> Trace:
    """With one bend for each run of arcs that continue each other."""
    straights, turns, radii = list(trace.straights[:2]), [trace.turns[0]], [trace.radii[0]]
    twists = list(trace.twists[:1])
    for bend in range(1, len(trace.turns)):
        turn, radius, twist = trace.turns[bend], trace.radii[bend], trace.twists[bend : bend + 1]
        is_short = straights[-1] <= max(NO_STRAIGHT, ALIKE * radius * abs(turn))
        is_level = turn * turns[-1] > 0 and not (twist and abs(twist[0]) > radians(0.5))
        if is_short and is_level and abs(radius - radii[-1]) <= ALIKE * radius:
            arc = straights.pop() + radii[-1] * abs(turns[-1]) + radius * abs(turn)
            turns[-1] += turn
            radii[-1] = arc / abs(turns[-1])
        else:
            turns.append(turn)
            radii.append(radius)
            twists += twist
        straights.append(trace.straights[bend + 1])
    return Trace(tuple(straights), tuple(turns), tuple(radii), tuple(twists), trace.pitch)
