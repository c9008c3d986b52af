"""Reinforced sections by hand and at random."""

import numpy as np
import shapely
from shapely import Point, box
from shapely.affinity import translate

from ifcbridge.codes import en1992_concrete as clauses
from ifcbridge.sections.reinforced import Concrete, Grade, Reinforced, Steel

KINDS = "rectangle", "T", "I", "box", "circle", "L"
F_YD, E_S = 500e6 / 1.15, 200e9


def grade(f_ck, modulus=33e9):
    laws = clauses.peak_strain, clauses.ultimate_strain, clauses.parabola_exponent
    return Grade(f_ck, modulus, *(law(f_ck=f_ck) for law in laws))


def section(outline, at, areas, f_ck=30e6, *, is_held=False, slab=None, **steel):
    """At its design strengths."""
    at = np.reshape(at, (-1, 2)).astype(float)
    steel = {"strengths": F_YD, "moduli": E_S} | steel
    parts = ((outline, grade(f_ck)), *([slab] if slab else []))
    listed = Steel.listed(1, np.zeros(len(at), int), at, areas=areas, **steel)
    return Reinforced((Concrete(parts, is_held),), np.zeros(1, int), listed, 1 / 1.5)


def random_outline(kind, rng):
    """About its centroid."""
    b, h, t = rng.uniform(0.7, 2.5), rng.uniform(0.8, 2.0), rng.uniform(0.2, 0.3)
    top, web, bottom = box(0, h - t, b, h), box((b - t) / 2, 0, (b + t) / 2, h), box(0.1, 0, b - 0.1, t)
    outline = {
        "rectangle": box(0, 0, b / 2, h),
        "T": top | web,
        "I": top | web | bottom,
        "box": box(0, 0, b, h) - box(t, t, b - t, h - t),
        "circle": Point(0, 0).buffer(h / 2, quad_segs=6),
        "L": box(0, 0, b, t) | box(0, 0, t, h),
    }[kind]
    return translate(outline, -outline.centroid.x, -outline.centroid.y)


def random_bars(outline, rng):
    """Points 60 mm inside it, and areas that add up to between 0.2 % and 3 % of its own."""
    ring, count = outline.buffer(-0.06, join_style="mitre").exterior, rng.integers(6, 30)
    at = shapely.get_coordinates(ring.interpolate((np.arange(count) + rng.random()) / count, normalized=True))
    shares = rng.uniform(0.2, 1, count)
    return at, shares / shares.sum() * outline.area * 0.002 * 15 ** rng.random()


def random_forces(outline, rng, count):
    """In all directions, and many of them with little N or with one moment."""
    width, depth = np.ptp(np.reshape(outline.bounds, (2, 2)), axis=0)
    sizes = rng.choice([0.0, 0.1, 1.0, 1.0], (count, 3)) + [0, 0.01, 0]
    return rng.normal(size=(count, 3)) * sizes * [1, depth / 3, width / 3] * outline.area * 3e6
