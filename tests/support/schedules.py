"""Bars of every shape, drawn from their outside dimensions, and studies that have them."""

from dataclasses import replace
from math import pi, sqrt, tan

import numpy as np
from scipy.spatial.transform import Rotation

from ifcbridge.detailing.marks import schedule_of
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.reinforcement import BarSet, BarSteel, Copies, MemberType, Reinforcement, StrandSet
from ifcbridge.project.settings import Project
from tests.support.report_study import PARTS, takeoff

B500 = BarSteel("B500B", 500e6)
D, R = 10.0, 25.0  # mm: the bar, and its centre line round a mandrel of 4 diameters
H = D / 2  # from the centre line to the outside
H45, OVER135 = (
    H * tan(pi / 8),
    R * tan(3 * pi / 8) - R - H,
)  # the same at 45°; from a hook's back to its corner


def walk(*steps, radius=R):
    """A flat line in m from its legs in mm, corner to corner, with the turns in degrees between them."""
    headings = np.radians(np.cumsum([0, *steps[1::2]]))
    legs = np.array(steps[::2])[:, None] * np.c_[np.cos(headings), np.sin(headings), 0 * headings]
    return Bent(
        np.vstack([np.zeros(3), legs.cumsum(axis=0)]) / 1e3, np.broadcast_to(radius, len(legs) - 1) / 1e3
    )


def arc(radius, degrees, pieces):
    leg = radius * tan(np.radians(degrees) / pieces / 2)
    return walk(leg, *[degrees / pieces, 2 * leg] * (pieces - 1), degrees / pieces, leg, radius=radius)


def chords(radius, degrees, count, pitch=0.0):
    """Through points on a circle or a helix, with sharp corners."""
    angles = np.radians(np.linspace(0, degrees, count + 1))
    return Bent.through(
        np.c_[radius * np.cos(angles), radius * np.sin(angles), pitch * angles / (2 * pi)] / 1e3
    )


def _link(first, last, *legs):
    return walk(first, *(part for leg in legs for part in (90, leg - D)), 90, last)


_SLOPE = 500 - 2 * H45
# By code: the centre line, and the outside dimensions in mm that it was drawn from.
SHAPES = {
    "00": (walk(3000), {"A": 3000}),
    "11": (walk(1000 - H, 90, 500 - H), {"A": 1000, "B": 500}),
    "12": (walk(1500 - H, 90, 900 - H, radius=300 + H), {"A": 1500, "B": 900, "R": 300}),
    "13": (walk(900 - H, 90, 400 - D, 90, 600 - H, radius=200 - H), {"A": 900, "B": 400, "C": 600}),
    "14": (
        walk(800 + OVER135, 135, 400 + OVER135),
        {"A": 800, "B": 800 / sqrt(2), "C": 400, "D": 800 / sqrt(2)},
    ),
    "15": (walk(800 - H45, 45, 400 - H45), {"A": 800, "B": 800 / sqrt(2), "C": 400, "D": 800 / sqrt(2)}),
    "21": (_link(700 - H, 600 - H, 300), {"A": 700, "B": 300, "C": 600}),
    "22": (walk(300 - H, 90, 900 - D, 90, 2 * R, 90, 150 - H), {"A": 300, "B": 900, "C": 60, "D": 150}),
    "23": (walk(700 - H, 90, 300 - D, -90, 600 - H), {"A": 700, "B": 300, "C": 600}),
    "25": (
        walk(600 - H45, 45, _SLOPE, 45, 400 - H45),
        {"A": 600, "B": 400, "C": 600 / sqrt(2), "D": 400 / sqrt(2), "E": 500},
    ),
    "26": (
        walk(900 - H45, 45, _SLOPE, -45, 700 - H45),
        {"A": 900, "B": 500, "C": 700, "D": _SLOPE / sqrt(2) + D, "E": 500 / sqrt(2)},
    ),
    "31": (_link(250 - H, 200 - H, 400, 600), {"A": 250, "B": 400, "C": 600, "D": 200}),
    "32": (walk(250 - H, 90, 400 - D, 90, 600 - D, -90, 200 - H), {"A": 250, "B": 400, "C": 600, "D": 200}),
    "41": (_link(150 - H, 120 - H, 400, 600, 400), {"A": 150, "B": 400, "C": 600, "D": 400, "E": 120}),
    "44": (
        walk(150 - H, -90, 400 - D, 90, 600 - D, 90, 400 - D, -90, 120 - H),
        {"A": 150, "B": 400, "C": 600, "D": 400, "E": 120},
    ),
    "46": (
        walk(900 - H45, -45, _SLOPE, 45, 2000 - 2 * H45, 45, _SLOPE, -45, 700 - H45),
        {"A": 900, "B": 500, "C": 2000, "D": _SLOPE / sqrt(2) + D, "E": 700, "F": 500 / sqrt(2)},
    ),
    "51": (_link(130 - H, 130 - H, 600, 400, 600, 400), {"A": 600, "B": 400, "C": 130, "D": 130}),
    "52": (
        walk(
            *(100 + OVER135, 135, 600 - H + OVER135, 90, 400 - D, 90),
            *(600 - D, 90, 400 - H + OVER135, 135, 100 + OVER135),
        ),
        {"A": 600, "B": 400, "C": 100, "D": 100},
    ),
    "63": (_link(140 - H, 140 - H, 400, 600, 400, 600, 400), {"A": 600, "B": 400, "C": 140}),
    "67": (
        arc(1000 + H, 90, 3),
        {"A": 1005 * pi / 2, "B": 1010 * sqrt(2), "C": 1010 * (1 - sqrt(0.5)), "R": 1000},
    ),
    "75": (arc(400 - H, 360 + np.degrees(500 / (400 - H)), 5), {"A": 800, "B": 500}),
    "77": (chords(300 - H, 6 * 360, 6 * 120, pitch=150), {"A": 600, "B": 150}),
    "99": (walk(100 + OVER135, 135, 500 + 2 * OVER135, 135, 100 + OVER135), {"A": 100, "B": 500, "C": 100}),
}
# The spatial bar of the BVBS guideline 3.1, for 12 mm: five legs of 300 mm outside.
SPATIAL = Bent.through(
    np.cumsum([(0, 0, 0), (294, 0, 0), (0, 288, 0), (0, 0, 288), (0, -288, 0), (294, 0, 0)], 0) / 1e3, 0.03
)


def placed(line, seed, *, reverse=False, mirror=False):
    corners = line.corners * [1, 1 - 2 * mirror, 1] @ Rotation.random(random_state=seed).as_matrix() + [
        7,
        -3,
        seed,
    ]
    return Bent(corners[::-1], line.radii[::-1]) if reverse else Bent(corners, line.radii)


def bar_set(line, count=1, diameter_mm=D, host="girder", purpose="Bars", step=(0, 0, 0.15), **more):
    copies = Copies.shifted(np.outer(np.arange(count), step))
    return BarSet(host, purpose, diameter_mm / 1e3, more.pop("steel", B500), line, copies, **more)


def project_with(**settings):
    return Project.model_validate({"reinforcement": settings})


def scheduled(*sets, **settings):
    return schedule_of(Reinforcement(sets), project_with(**settings))


def with_steel(study, steel, **settings):
    return replace(study, reinforcement=steel, schedule=schedule_of(steel, project_with(**settings)))


def reinforced(shortfalls=None):
    """The girder and its twin of 10 m³ each, with bars, links and strands; and every shape in the slab."""
    twin = ("twin", "IfcBeam", "Second girder", (0, 0.75, -0.5), (20, 0.5, 1), "structure", "structure", "")
    bars, strands = [], []
    for host, y in (("girder", 0.0), ("twin", 1.0)):
        straight = Bent.through(np.array([(5, y - 0.18, -0.43), (15, y - 0.18, -0.43)]))
        corners = [
            (-0.1, 0.45),
            (0.2, 0.45),
            (0.2, -0.45),
            (-0.2, -0.45),
            (-0.2, 0.45),
            (0.2, 0.45),
            (0.2, 0.3),
        ]
        link = Bent.through(np.array([(0.1, y + across, up) for across, up in corners]), R / 1e3)
        bars.append(bar_set(straight, 4, 25, host, "Bottom bars", (0, 0.12, 0)))
        bars.append(bar_set(link, 100, 10, host, "Links", (0.2, 0, 0), is_link=True))
        line = Bent.through(np.array([(0, y - 0.1, -0.3), (20, y - 0.1, -0.3)]))
        copies = Copies.shifted(np.outer(range(5), (0, 0.05, 0)))
        strands.append(StrandSet(host, 0.0152, 140e-6, line, copies, "Y1860S7", 1860e6, 1395e6))
    bars += [bar_set(line, 3, host="slab") for line, _ in SHAPES.values()] + [bar_set(SPATIAL, 2, 12, "slab")]
    types = (MemberType("Beam type 1", ("girder", "twin")),)
    return with_steel(takeoff([*PARTS, twin]), Reinforcement((*bars,), (*strands,), types, shortfalls or {}))
