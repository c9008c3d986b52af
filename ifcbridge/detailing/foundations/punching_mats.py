"""The bars that a slab needs over a column or a bearing before links can save it from punching."""

import numpy as np
import shapely

from ifcbridge.codes.en1992_punching import BASIC_PERIMETER
from ifcbridge.codes.en1992_shear import GREATEST_RATIO
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.foundations.contacts import plan_of
from ifcbridge.design.concrete.plates.sections import Sections
from ifcbridge.design.concrete.punching import Punch, senses_of
from ifcbridge.design.concrete.punching_steel import BESIDE
from ifcbridge.design.concrete.punching_supports import punched
from ifcbridge.geometry.arrays import Floats

RATIOS = np.linspace(0, GREATEST_RATIO, 21)
TO_BARS = 0.04  # m from the cover to the middle of a mat of thick bars within links
AIM = 0.97  # the placed bars thin out towards edges and ends


def against_punching(design: ConcreteBasis, sections: Sections) -> Floats:
    """(sections, faces, ways), per metre. Links raise the concrete's resistance by k_max at the most."""
    slab, chart, found = sections.plate, sections.sheet.chart, np.zeros((len(sections.at), 2, 2))
    if not (contacts := [each for each in punched(design, slab) if each.is_sized]):
        return found
    middles = np.column_stack([sections.at, sections.sheet.levels(sections.at).mean(axis=1)])
    spots, plan = shapely.points(chart.points(middles)[:, :2]), plan_of(slab.solid)
    for contact in contacts:
        distances = shapely.distance(contact.footprint, spots)
        h = float(sections.thickness[distances.argmin()])
        d = max(h - slab.durability.cover - TO_BARS, h / 2)
        if plan.boundary.distance(contact.footprint) < BASIC_PERIMETER * d:
            continue  # more bars could not be anchored there
        for sense in senses_of(design, contact):
            punch = Punch(design, slab, contact, sense, plan, (d, 0.0))
            at = distances <= BESIDE * h, int(sense * chart.axes[2, 2] > 0)
            found[at] = np.maximum(found[at], _least_ratio(design, punch) * d)
    return found


def _least_ratio(design: ConcreteBasis, punch: Punch) -> float:
    """0 if none will do."""
    for ratio in RATIOS.tolist():
        punch.rho = ratio
        rated = (punch.rated(each, name) for each in punch.perimeters for name in design.situations())
        if all(each.utilisation <= AIM * punch.values.punching_with_links for each in rated):
            return float(ratio)
    return 0.0
