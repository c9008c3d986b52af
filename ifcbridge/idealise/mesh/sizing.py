"""How finely each part is divided, and where it needs nodes."""

from collections import defaultdict

import numpy as np

from ifcbridge.geometry.arrays import Floats
from ifcbridge.idealise.form.bar import Bar
from ifcbridge.idealise.form.plate import Plate
from ifcbridge.idealise.layout.layout import Layout
from ifcbridge.idealise.mesh.grids import BarGrid, BlockGrid, Grid, bar_grid, plate_grid
from ifcbridge.idealise.mesh.joints import Joint, station_range
from ifcbridge.idealise.parts import Part

SHELLS = 1500  # a bridge gets about this many, within the sizes below
FINEST, COARSEST = 0.5, 1.5  # m


def divide(layout: Layout, joints: list[Joint], rods: list[Part]) -> dict[Part, Grid]:
    sizes = _sizes(layout, joints)
    marks = _marks(layout, joints)
    grids: dict[Part, Grid] = {}
    for part in layout.parts:
        form = part.form
        if isinstance(form, Plate):
            grids[part] = plate_grid(form, sizes[part], marks[part])
        elif not isinstance(form, Bar):
            grids[part] = BlockGrid(part.solid.centroid[None])
        elif part in rods:
            grids[part] = BarGrid(form, np.array([0.0, form.length]), form.length)
        elif layout.footings.get(part) == "pile":
            # Held by the ground all the way down, it only shortens.
            grids[part] = bar_grid(
                form, form.length, _stations(part, form, marks[part], _fixity(part, form, joints))
            )
        else:
            grids[part] = bar_grid(form, sizes[part], _stations(part, form, marks[part]))
    return grids


def _fixity(part: Part, bar: Bar, joints: list[Joint]) -> float:
    heads = [
        station_range(bar, joint.contact)[0] for joint in joints if part in (joint.follower, joint.leader)
    ]
    return max(min(heads, default=bar.length) - bar.size, bar.length / 4)


def _sizes(layout: Layout, joints: list[Joint]) -> dict[Part, float]:
    area = sum(part.form.outline.area for part in layout.parts if isinstance(part.form, Plate))
    stated = layout.settings.element_size_m
    usual = stated or float(np.clip(np.sqrt(area / SHELLS), FINEST, COARSEST))
    sizes = {}
    for part in layout.parts:
        if isinstance(part.form, Plate):
            sizes[part] = min(usual, part.form.length / 6, max(part.form.width / 4, usual / 1.5))
        elif isinstance(part.form, Bar):
            sizes[part] = min(
                stated or max(1.0, min(part.form.depth, 2.0)), part.length / (8 if part.length > 5 else 4)
            )
    # A bar tied at nodes closer together than its leader's would hold the leader too tightly.
    for joint in sorted(joints, key=lambda joint: isinstance(joint.leader.form, Bar)):
        if joint.spread and isinstance(joint.follower.form, Bar) and joint.leader in sizes:
            sizes[joint.follower] = min(sizes[joint.leader], joint.follower.length / 2)
    return sizes


def _marks(layout: Layout, joints: list[Joint]) -> dict[Part, list[Floats]]:
    """Lines, or points given twice, where something meets each part. Bearings come first."""
    marks: dict[Part, list[Floats]] = defaultdict(list)
    for seat in layout.seats:
        for part in (seat.upper, seat.lower):
            if part:
                marks[part].append(np.array([seat.at, seat.at]))
    for joint in joints:
        if not joint.spread:
            for part in (joint.follower, joint.leader):
                marks[part].append(np.array([joint.point, joint.point]))
        elif isinstance(bar := joint.follower.form, Bar):
            marks[joint.leader].append(bar.axis.at(np.linspace(*station_range(bar, joint.contact), 9)))
        else:
            line = _line_through(joint.contact.points)
            marks[joint.leader].append(joint.follower.nearest(line))
            if isinstance(joint.leader.form, Plate):
                marks[joint.follower].append(joint.leader.nearest(line))
    return marks


def _line_through(points: Floats) -> Floats:
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    way = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2][0]
    along = (points - centre) @ way
    return centre + np.outer([along.min(), along.max()], way)


def _stations(part: Part, bar: Bar, marks: list[Floats], *more: float) -> list[float]:
    stations = [bar.axis.station_of(mark) for mark in marks]
    wanted = [float(found.mean()) for found in stations if np.ptp(found) < max(bar.size, 0.5)]
    seams = [float(bar.axis.station_of(piece.solid.vertices).max()) for piece in part.pieces]
    return [*wanted, *more, *seams, *bar.steps]
