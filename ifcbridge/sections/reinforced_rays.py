"""Where rays from inside failure surfaces meet them."""

from collections.abc import Callable

import numpy as np

from ifcbridge.geometry.arrays import Flags, Floats, Ints, cross
from ifcbridge.sections.reinforced_failure import SHALLOWEST, UNIFORM, Surfaces

CLOSE = 1e-8  # radians between a ray and the state that stands for it
NEAR, SLIGHT = 1e-6, 1e-3  # likewise, and a step, for which the tangent plane is as good as the surface
NEWTON_STEPS, BRACKET_STEPS = 30, 60
PATIENCE = 2.0
NUDGE = 1e-7  # for the slopes
WIDEST_TURN, DEEPEST_STEP = 0.6, 0.6  # of one step: radians, and a share of the depth


def meet(surfaces: Surfaces, rays: Floats, angles: Floats, depths: Floats) -> tuple[Floats, Floats, Floats]:
    """How far along (n, 3) unit rays, and the angles and depths there. Those given are first guesses."""
    reaches, angles, depths, is_met = _by_newton(surfaces, rays, angles.copy(), depths.copy())
    if len(rest := np.flatnonzero(~is_met)):
        reaches[rest], angles[rest], depths[rest] = _by_brackets(surfaces.at(rest), rays[rest], angles[rest])
    return reaches, angles, depths


def _by_newton(
    surfaces: Surfaces, rays: Floats, angles: Floats, depths: Floats
) -> tuple[Floats, Floats, Floats, Flags]:
    """Quick, but it can lose its way at a ridge or a tip of the surface."""
    count = len(rays)
    reaches, is_met, rows = np.zeros(count), np.zeros(count, bool), np.arange(count)
    misses, steps = np.full(count, np.inf), np.full((2, count), NUDGE)
    for _ in range(NEWTON_STEPS):
        angle, depth, ray = angles[rows], depths[rows], rays[rows]
        # The surface has a ridge where the corner that is compressed most changes, so slopes are one-sided.
        nudge = np.copysign(NUDGE, steps[0, rows])
        trials = (
            np.concatenate([angle, angle + nudge, angle]),
            np.concatenate([depth, depth, depth * (1 - NUDGE)]),
        )
        here, turned, raised = surfaces.at(np.tile(rows, 3)).reach(*trials).reshape(3, -1, 3)
        by_angle, by_depth = (turned - here) / nudge[:, None], (here - raised) / NUDGE
        by_angle[surfaces.scales[rows, 2] == 0] = 0, 0, 1
        reaches[rows] = np.vecdot(here, ray)
        aside = here - reaches[rows, None] * ray
        miss = np.sqrt(np.vecdot(aside, aside))
        is_met[rows] = miss <= NEAR * reaches[rows]
        normals = np.array([cross(by_depth, ray), cross(ray, by_angle)])
        volume = np.vecdot(by_angle, normals[0])
        step = -np.vecdot(here, normals) / np.where(volume, volume, np.inf)
        step /= np.maximum(np.maximum(np.abs(step[0]) / WIDEST_TURN, np.abs(step[1]) / DEEPEST_STEP), 1)
        is_met[rows] &= np.abs(step).max(axis=0) < SLIGHT
        reaches[rows] += step[0] * np.vecdot(by_angle, ray) + step[1] * np.vecdot(by_depth, ray)
        step[1] = (depth * (1 + step[1])).clip(SHALLOWEST, UNIFORM) - depth
        # A step that made it worse is taken half back. More is allowed the next time, lest it stick.
        is_worse = (miss > misses[rows]) & ~is_met[rows]
        steps[:, rows] = step = np.where(is_worse, steps[:, rows] / 2, step)
        misses[rows] = np.where(is_worse, PATIENCE * misses[rows], miss)
        angles[rows], depths[rows] = [angle, depth] + np.where(is_worse, -step, step)
        if not len(rows := rows[~is_met[rows]]):
            break
    return reaches, angles, depths, is_met


def _by_brackets(surfaces: Surfaces, rays: Floats, first: Floats) -> tuple[Floats, Floats, Floats]:
    """Sure: the moment that is left over along the neutral axis changes its sign in half a turn."""
    tips = [surfaces.reach(first, np.full(len(rays), depth)) for depth in (SHALLOWEST, UNIFORM)]
    reaches, angles, depths = np.zeros((3, len(rays)))

    def left_over(rows: Ints, trial: Floats) -> Floats:
        own, ray = surfaces.at(rows), rays[rows]
        angles[rows], depths[rows] = _in_plane(own, ray, trial, tips[0][rows], tips[1][rows])
        found = own.reach(angles[rows], depths[rows])
        sizes = [np.hypot(*_seen(each, trial)) for each in (found, ray)]
        reaches[rows] = sizes[0] / np.maximum(sizes[1], 1e-300)
        miss = found * (sizes[1] / np.maximum(sizes[0], 1e-300))[:, None] - ray
        return np.asarray((miss[:, 2] * np.sin(trial) - miss[:, 1] * np.cos(trial)) * (own.scales[:, 2] > 0))

    at_first = left_over(np.arange(len(rays)), first)
    _roots(left_over, first, first + np.pi, at_first, -at_first)
    return reaches, angles, depths


def _seen(forces: Floats, angles: Floats) -> tuple[Floats, Floats]:
    """N, and the moment about the neutral axis."""
    return forces[:, 0], forces[:, 1] * np.sin(angles) + forces[:, 2] * np.cos(angles)


def _in_plane(
    surfaces: Surfaces, rays: Floats, angles: Floats, pulled: Floats, pushed: Floats
) -> tuple[Floats, Floats]:
    """The state, at these angles or opposite them, whose N and moment are in the ratio of the ray's."""

    def bearing(forces: Floats, angle: Floats) -> Floats:
        return np.arctan2(*_seen(forces, angle)[::-1])

    def beyond_pull(forces: Floats, angle: Floats) -> Floats:
        return (bearing(forces, angle) - bearing(pulled, angle)) % (2 * np.pi)

    angles = angles + np.pi * (beyond_pull(rays, angles) > beyond_pull(pushed, angles))
    sweep = beyond_pull(pushed, angles)
    middle = bearing(pulled, angles) + sweep / 2
    wanted = ((bearing(rays, angles) - middle + np.pi) % (2 * np.pi) - np.pi).clip(-sweep / 2, sweep / 2)

    def past(rows: Ints, roots: Floats) -> Floats:
        found = surfaces.at(rows).reach(angles[rows], roots**2)
        return (bearing(found, angles[rows]) - middle[rows] + np.pi) % (2 * np.pi) - np.pi - wanted[rows]

    # By the root of the depth, as most of the turn is over while that is small.
    low, high = (np.full(len(rays), np.sqrt(depth)) for depth in (SHALLOWEST, UNIFORM))
    return angles, _roots(past, low, high, -sweep / 2 - wanted, sweep / 2 - wanted) ** 2


def _roots(
    function: Callable[[Ints, Floats], Floats], a: Floats, b: Floats, f_a: Floats, f_b: Floats
) -> Floats:
    """Chandrupatla's method, within brackets. The function's last call for a row is at its root."""
    roots = np.where(np.abs(f_a) <= np.abs(f_b), a, b)
    rows = np.flatnonzero(np.minimum(np.abs(f_a), np.abs(f_b)) > CLOSE)
    a, b, f_a, f_b, share = a[rows], b[rows], f_a[rows], f_b[rows], np.full(len(rows), 0.5)
    for _ in range(BRACKET_STEPS):
        if not len(rows):
            break
        roots[rows] = new = a + share * (b - a)
        f_new = function(rows, new)
        same = (f_new > 0) == (f_a > 0)
        c, f_c, b, f_b = np.where(same, [a, f_a, b, f_b], [b, f_b, a, f_a])
        a, f_a = new, f_new
        with np.errstate(all="ignore"):
            xi, phi = (a - b) / (c - b), (f_a - f_b) / (f_c - f_b)
            curve = f_a / (f_b - f_a) * f_c / (f_b - f_c)
            curve += (c - a) / (b - a) * f_a / (f_c - f_a) * f_b / (f_c - f_b)
            share = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), curve, 0.5).clip(1e-9, 1 - 1e-9)
        goes_on = (np.abs(f_a) > CLOSE) & (np.abs(b - a) > 1e-13)
        rows, a, b, f_a, f_b, share = (each[goes_on] for each in (rows, a, b, f_a, f_b, share))
    return roots
