"""Small bridges of the usual kinds, as anonymous solids."""

import itertools

import numpy as np
from manifold3d import CrossSection

from tests.support.solids import STEEL, along_y, along_z, bearing, box, i_girder, one, part, strut

GIRDERS = (-3.75, -1.25, 1.25, 3.75)


def ribs(x0=0.0, x1=20.0, top=1.2):
    return [box(x0, x1, y - 0.25, y + 0.25, 0, top) for y in GIRDERS]


def slab(x0=0.0, x1=20.0, soffit=1.2):
    return box(x0, x1, -5, 5, soffit, soffit + 0.25)


def tee_deck():
    return [*map(part, ribs()), part(slab())]


def abutments(seat=0.0, length=20.0):
    """Each one solid: footing, stem, back wall and wings."""
    near = one(
        [
            box(-1.5, 2, -5.5, 5.5, -6, -5),
            box(-0.5, 0.6, -5, 5, -5, seat),
            box(-0.5, -0.1, -5, 5, seat, 1.45),
            *(box(-4.5, -0.5, y, y + 0.4, -2, 1.45) for y in (-5, 4.6)),
        ]
    )
    return [part(near), part(near.mirror([1, 0, 0]).translate([length, 0, 0]))]


def deck_over_gaps():
    return [*map(part, ribs()), part(slab(soffit=1.28)), *abutments(seat=-0.12)]


def skew_slab():
    pads = [(0.4 + 0.5 * y, y, "x z") for y in (1, 3, 7)] + [(2.9, 5, "x y z")]
    pads += [(11.6 + 0.5 * y, y, "z") for y in (1, 3, 5, 7)]
    return [
        part(along_z([(0, 0), (12, 0), (16, 8), (4, 8)], 0, 0.6)),
        *(bearing(x, y, 0, h) for x, y, h in pads),
    ]


def culvert(haunch=0.0):
    """A closed frame, 6 m between wall centres, extruded as one profile."""
    h = haunch
    hole = [(0.2, 0.4), (5.8, 0.4), (5.8, 3.6 - h), (5.8 - h, 3.6), (0.2 + h, 3.6), (0.2, 3.6 - h)]
    return [part(box(-0.2, 6.2, 0, 14, 0, 4) - along_y(hole, -1, 15))]


def haunched_box():
    """Three spans, built into two piers."""
    x = np.linspace(0, 120, 49)
    depth = 2 + 2 * np.clip(1 - np.minimum(abs(x - 32.5), abs(x - 87.5)) / 27.5, 0, 1) ** 2

    def profile(inset, half):
        return along_y([*zip(x, inset - depth, strict=True), (120, -inset), (0, -inset)], -half, half)

    deck = profile(0, 3) + box(0, 120, -5.5, 5.5, -0.3, 0) - profile(0.3, 2.55)
    piers = [part(box(at - 1, at + 1, -3, 3, -20, -3.85)) for at in (32.5, 87.5)]
    footings = [part(box(at - 4, at + 4, -5, 5, -22, -20)) for at in (32.5, 87.5)]
    return [
        part(deck),
        *piers,
        *footings,
        *(bearing(at, y, -2, "y z" if y < 0 else "z") for at in (0.5, 119.5) for y in (-2.5, 2.5)),
    ]


def curved_box(radius=60.0, degrees=30.0):
    section = CrossSection.square([3, 1.5], True) - CrossSection.square([2.4, 1.0], True)
    return [part(section.translate([radius, 0]).revolve(720, degrees))]


def truss_bars(short=0.0):
    """A Warren pony truss, 24 m by 2.5 m. Diagonals stop `short` of the chords' axes."""
    bodies = []
    for y in (-2, 2):
        bodies += [
            strut((0, y, 0), (24, y, 0), 0.2, 0.2, 0.01),
            strut((2, y, 2.5), (22, y, 2.5), 0.2, 0.2, 0.01),
        ]
        corners = np.array([(2 * i, y, 2.5 * (i % 2)) for i in range(13)], float)
        for a, b in itertools.pairwise(corners):
            step = short * (b - a) / np.linalg.norm(b - a)
            bodies.append(strut(a + step, b - step, 0.1, 0.1, 0.006))
    return [
        *bodies,
        *(strut((x, -1.9, 0), (x, 1.9, 0), 0.15, 0.18, 0.008) for x in (0.1, 4, 8, 12, 16, 20, 23.9)),
    ]


def truss_bearings():
    holds = {(0.15, -2): "x y z", (0.15, 2): "x z", (23.85, -2): "y z", (23.85, 2): "z"}
    return [bearing(x, y, -0.1, held) for (x, y), held in holds.items()]


def truss(short=0.0):
    return [*(part(body, material=STEEL) for body in truss_bars(short)), *truss_bearings()]


def arch_rib(span=40.0, rise=8.0, depth=0.8, half=1.0):
    x = np.linspace(0, span, 41)
    axis = np.column_stack([x, 4 * rise * x * (span - x) / span**2])
    normal = np.column_stack([-4 * rise * (span - 2 * x) / span**2, np.ones_like(x)])
    normal *= depth / 2 / np.linalg.norm(normal, axis=1, keepdims=True)
    return along_y([*(axis - normal), *(axis + normal)[::-1]], -half, half)


def deck_arch():
    posts = [part(box(x - 0.25, x + 0.25, -0.8, 0.8, 0.02 * x * (40 - x), 10)) for x in (5, 12, 20, 28, 35)]
    return [
        part(arch_rib()),
        *posts,
        part(box(-2, 42, -3, 3, 10, 10.5)),
        *(bearing(x, y, 10) for x in (-1.7, 41.7) for y in (-2, 2)),
    ]


def hammerhead_viaduct():
    pier = along_y([(19.4, -8), (20.6, -8), (20.6, -1.3), (19.4, -1.3)], -1, 1) + box(
        19.3, 20.7, -4.5, 4.5, -1.3, -0.1
    )
    foundation = one(
        [
            box(17.5, 22.5, -3, 3, -9.2, -8),
            *(strut((x, y, -21), (x, y, -9.2), 0.8) for x in (18.5, 21.5) for y in (-2, 2)),
        ]
    )
    return [*map(part, ribs(0, 40)), part(slab(0, 40)), part(pier), part(foundation), *abutments(-0.1, 40)]


def strut_frame():
    legs = [strut((4, 0, -8), (12, 0, 0.5), 2.0, 0.8), strut((40, 0, -8), (32, 0, 0.5), 2.0, 0.8)]
    return [
        part(box(0, 44, -1.5, 1.5, 0, 1.1)),
        *map(part, legs),
        *(bearing(x, y, 0, "z") for x in (0.3, 43.7) for y in (-1, 1)),
    ]


def cable_stayed():
    stays = [
        strut((30, y, top), (30 + reach, y, 0.4), 0.08)
        for y in (-2.2, 2.2)
        for reach, top in ((-28, 16), (-14, 14), (10, 14), (20, 16))
    ]
    pylons = [part(box(29.4, 30.6, y - 0.4, y + 0.4, -6, 17)) for y in (-2.2, 2.2)]
    pads = [bearing(x, y, 0, "z") for x in (0.3, 59.7) for y in (-2, 2)]
    return [
        part(box(0, 60, -2.6, 2.6, 0, 0.7)),
        *pylons,
        *(part(stay, material=STEEL) for stay in stays),
        *pads,
    ]


def braced_girders():
    """Two plate girders with stiffeners, X frames and a slab with kerbs."""
    girders = [part(one(i_girder(0, 30, y)), material=STEEL) for y in (-2, 2)]
    details = []
    for x in (0.3, 7.5, 15, 22.5, 29.7):
        details += [box(x - 0.008, x + 0.008, *sides, 0.04, 1.46) for sides in ((-1.99, -1.79), (1.79, 1.99))]
        details += [
            strut(
                (x + side * 0.048, -1.85, 0.75 - side * 0.55),
                (x + side * 0.048, 1.85, 0.75 + side * 0.55),
                0.08,
                0.08,
                0.006,
            )
            for side in (-1, 1)
        ]
    kerbs = [part(box(0, 30, y, y + 0.5, 1.75, 2.0)) for y in (-3.5, 3)]
    pads = [bearing(x, y, 0) for x in (0.3, 29.7) for y in (-2, 2)]
    return [
        *girders,
        part(box(0, 30, -3.5, 3.5, 1.5, 1.75)),
        *kerbs,
        *(part(d, material=STEEL) for d in details),
        *pads,
    ]


def trough():
    return [part(box(0, 24, -3, 3, 0, 1.8) - box(-1, 25, -2.3, 2.3, 0.45, 2))]


def voided_slab():
    return [
        part(
            box(0, 22, -4, 4, 0, 1.1)
            - one([strut((-1, y, 0.55), (23, y, 0.55), 0.7) for y in np.linspace(-3, 3, 6)])
        )
    ]


def barrel_vault():
    return [part(arch_rib(10, 3, 0.4, 9))]


def slab_on_walls():
    walls = [part(box(x, x + 0.6, -4, 4, -4, -0.08)) for x in (0, 9.4)]
    return [part(box(0, 10, -4, 4, 0, 0.5)), *walls]


def flat_slab_on_columns():
    columns = [part(strut((x, y, -6), (x, y, 0), 0.8)) for x in (12, 28) for y in (-2, 2)]
    return [part(box(0, 40, -4, 4, 0, 0.7)), *columns]


KINDS = (
    tee_deck,
    deck_over_gaps,
    skew_slab,
    culvert,
    haunched_box,
    curved_box,
    truss,
    deck_arch,
    hammerhead_viaduct,
    strut_frame,
    cable_stayed,
    braced_girders,
    trough,
    voided_slab,
    barrel_vault,
    slab_on_walls,
    flat_slab_on_columns,
)
