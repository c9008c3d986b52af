"""Supports and bearings that the project file gives."""

import numpy as np
from manifold3d import Manifold

from ifcbridge.geometry.arrays import UP, Floats, axes_from
from ifcbridge.idealise.layout.layout import Layout, Seat
from ifcbridge.idealise.layout.seats import turn_into_seats
from ifcbridge.project.settings import Project, Restraint

NEAR = 0.5  # m: how exactly a user can be expected to give a position


def add_supports(layout: Layout, project: Project, origin: Floats) -> None:
    for index, support in enumerate(project.supports):
        at = np.array(support.at_m) - origin
        grounded = [seat for seat in layout.seats if seat.lower is None and not seat.is_support]
        if seat := _nearest(grounded, at):
            _restrain(seat, support)
            continue
        spot = Manifold.cube([1e-3] * 3, True).translate(at)
        # A point on the axis of a hollow girder is far from its material.
        gaps = [
            part.body.min_gap(spot, 2 * NEAR) if part.is_block
            else min(part.body.min_gap(spot, 2 * NEAR), float(np.linalg.norm(part.nearest(at[None]) - at)))
            for part in layout.parts
        ]  # fmt: skip
        if min(gaps, default=np.inf) > NEAR:
            raise project.document.error(
                ("supports", index),
                f"no structure lies within {NEAR} m of {list(support.at_m)}. Give at_m in "
                "the model's coordinates, in metres; `ifcbridge init` lists the supports that were found.",
            )
        touched = [part for part, gap in zip(layout.parts, gaps, strict=True) if gap < min(gaps) + 1e-3]
        seat = Seat(max(touched, key=lambda part: part.solid.volume), None, at, at[None], is_support=True)
        _restrain(seat, support)
        layout.seats.append(seat)


def set_bearings(layout: Layout, project: Project, origin: Floats) -> None:
    for index, bearing in enumerate(project.bearings):
        at = np.array(bearing.at_m) - origin
        seats = [seat] if (seat := _nearest(layout.seats, at)) else _part_at(layout, at)
        if not seats:
            raise project.document.error(
                ("bearings", index),
                f"no bearing or seat lies within {NEAR} m of {list(bearing.at_m)}. Give at_m "
                "in the model's coordinates, in metres; `ifcbridge init` lists the bearings that were found.",
            )
        _restrain(min(seats, key=lambda seat: float(np.linalg.norm(seat.at - at))), bearing)


def _part_at(layout: Layout, at: Floats) -> list[Seat]:
    """Turn the joint where one part stands on another into bearings."""
    standing = [contact for contact in layout.joints if contact.upper]
    distances = [np.linalg.norm([*contact.points, contact.centre] - at, axis=1).min() for contact in standing]
    if min(distances, default=np.inf) > NEAR:
        return []
    return turn_into_seats(layout, standing[int(np.argmin(distances))])


def _nearest(seats: list[Seat], at: Floats) -> Seat | None:
    seat = min(seats, key=lambda seat: float(np.linalg.norm(seat.at - at)), default=None)
    return seat if seat and np.linalg.norm(seat.at - at) <= NEAR else None


def _restrain(seat: Seat, restraint: Restraint) -> None:
    turn = np.radians(restraint.turn_deg)
    seat.holds, seat.axes = restraint.holds, axes_from(np.array([np.cos(turn), np.sin(turn), 0.0]), UP)
