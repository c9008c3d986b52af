"""Columns whose heads a beam holds against turning: EN 1992-1-1 5.8.3.2."""

import numpy as np

from ifcbridge.codes.en1992_slender import unbraced_length
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.geometry.arrays import Floats, interpolated
from ifcbridge.model.concrete import ConcreteBar

STIFFEST = 0.1  # the least k, since no restraint is rigid: the note to 5.8.3.2(3)
CRACKED = 0.5  # of a restraining beam's stiffness: 5.8.3.2(5)
FAR_END_PINNED = 3.0  # M / θ, in E I / l
IN_PLANE = 0.95  # the cosine within which a beam lies along the sway
SAME_HINGE = 0.3  # m between the ends of two beams that meet
CANTILEVER = 1.9, 3.0  # l_0 / l of a column that was taken as held at its foot alone


def framed_lengths(design: ConcreteBasis, bar: ConcreteBar) -> Floats:
    """l_0 for bending about y and about z; infinite where no frame shortens it."""
    found, head = np.full(2, np.inf), -1 if bar.points[-1, 2] > bar.points[0, 2] else 0
    if any(bar.hinged) or not _is_founded(design, bar, bar.points[-1 - head]):
        return found
    height = max(float(bar.spans.max()), float(bar.stations[-1]))
    sections = [design.basis.model.sections[index] for index in np.unique(bar.sections[bar.sections >= 0])]
    inertias = np.max([(each.i_y, each.i_z) for each in sections], axis=0)
    for axis, alone in enumerate(bar.buckling_lengths.max(axis=0) / height):
        restraint = _restraint(design, bar, head, bar.axes[head, 2 - axis])
        if restraint and CANTILEVER[0] < alone < CANTILEVER[1]:
            k_1 = (alone - 2) / (4 - alone)  # with which (5.16) gives the cantilever its length
            k_2 = bar.concrete.modulus * inertias[axis] / height / restraint
            found[axis] = unbraced_length(length=height, k_1=max(k_1, STIFFEST), k_2=max(k_2, STIFFEST))
    return found


def _is_founded(design: ConcreteBasis, bar: ConcreteBar, foot: Floats) -> bool:
    model = design.basis.model
    supports = (model.supports[index] for index in bar.supports)
    fixed = (model.nodes[each.nodes[each.holds[:, 3:5].all(axis=1)]] for each in supports)
    return any((np.linalg.norm(at - foot, axis=1) < bar.stations[-1] / 4).any() for at in fixed) or any(
        other.kind in ("footing", "cap") for other in design.joined(bar)
    )


def _restraint(design: ConcreteBasis, bar: ConcreteBar, head: int, sway: Floats) -> float:
    """M / θ of one span of a beam, as its other span may be hinged or have a column of its own to hold."""
    found = 0.0
    for beam in design.joined(bar):
        if not isinstance(beam, ConcreteBar) or beam.kind != "beam" or not len(beam.carried_at):
            continue
        gaps = np.linalg.norm(beam.points - bar.points[head], axis=1)
        near = int(gaps.argmin())
        if gaps[near] > bar.stations[-1] / 2 or abs(beam.axes[near, 0] @ sway) < IN_PLANE:
            continue
        held = beam.carried_at if len(beam.carried_at) > 1 else _with_props(design, beam)
        own = int(np.abs(held - beam.stations[near]).argmin())
        span = np.diff(held)[max(own - 1, 0) : own + 1].max(initial=0)
        if not span:
            continue
        inertia = min(design.basis.model.sections[index].i_y for index in beam.sections[beam.sections >= 0])
        if not (beam.hinged[0] and near == 0) and not (beam.hinged[1] and near == len(gaps) - 1):
            found = max(found, FAR_END_PINNED * CRACKED * beam.concrete.modulus * inertia / float(span))
    return found


def _with_props(design: ConcreteBasis, beam: ConcreteBar) -> Floats:
    """The stations of its one support, and of those whose short cantilevers carry its hinged ends."""
    found = [float(beam.carried_at[0])]
    for side in (side for side in (0, -1) if beam.hinged[side]):
        tip, arm = beam.points[side], beam.stations[side] - found[0]
        for other in design.bars:
            if other is beam or other.kind != "beam" or not len(other.carried_at):
                continue
            if np.linalg.norm(other.points[[0, -1]] - tip, axis=1).min() < SAME_HINGE:
                reaches = np.linalg.norm(
                    interpolated(other.carried_at, other.stations, other.points) - tip, axis=1
                )
                reaches = reaches[(reaches > SAME_HINGE) & (reaches < abs(arm) / 2)]
                found.extend(beam.stations[side] + np.sign(arm) * reaches[:1])
    return np.sort(found)
