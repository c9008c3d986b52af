"""The least and greatest steel and the widest spacings of a plate, as (sections, faces, ways)."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.codes import en1992_detailing as clauses
from ifcbridge.design.concrete import limits
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.plates.sections import Sections
from ifcbridge.design.concrete.plates.steel import Steel
from ifcbridge.design.slab_bars import SlabBars, slab_bars
from ifcbridge.geometry.arrays import Flags, Floats

STRETCHED = 0.2e6  # Pa: a face that no ultimate set stretches by this much is not a tension face


@dataclass(frozen=True, eq=False)
class Least:
    """Areas per metre by each rule, and 0 where it does not apply."""

    by_rule: dict[str, Floats]

    @property
    def area(self) -> Floats:
        return np.asarray(np.max(list(self.by_rule.values()), axis=0))


def stretched(design: ConcreteBasis, sections: Sections) -> Floats:
    """The greatest ultimate stress of the uncracked faces, along each way."""
    h, found = sections.thickness[:, None, None], []
    for name in design.situations():
        forces = sections.forces[name].values
        direct, bending = forces[..., :2] / h, 6 * forces[..., 3:5] / h**2
        found.append(np.stack([(direct + bending).max(axis=1), (direct - bending).max(axis=1)], axis=1))
    return np.asarray(np.max(found, axis=0))


def is_main(stresses: Floats) -> Flags:
    """Of the two ways of a face, the one that is stretched more."""
    return np.asarray((stresses >= stresses[..., ::-1]) & (stresses > STRETCHED))


def least_steel(design: ConcreteBasis, sections: Sections, steel: Steel, stresses: Floats) -> Least:
    f_ck, h = sections.plate.f_ck, sections.thickness[:, None, None]
    is_pulled, other = stresses > STRETCHED, steel.once[..., ::-1]
    rules = {
        "7.3.2(2), against cracking": is_pulled * limits.crack_control_steel(design, f_ck, A_ct=h / 2, h=h)
    }
    brittle = limits.least_tension_steel(design, f_ck, b_t=1.0, d=h - steel.depth, h=h)
    rules["9.3.1.1(1), of the main bars"] = is_main(stresses) * brittle
    if sections.plate.kind == "wall":
        upright = np.where(
            is_pulled,
            limits.least_wall_steel(design, h),
            limits.least_wall_steel(design, h, in_tension=False),
        )
        rules["9.6.2(1), upright"] = upright * [0, 1]
        rules["9.6.3(1), level"] = limits.least_horizontal_steel(design, h, other) * [1, 0]
    else:
        rules["9.3.1.1(2), of the secondary bars"] = (
            is_main(stresses)[..., ::-1] * clauses.SECONDARY_SHARE * other
        )
    return Least(rules)


def greatest_steel(sections: Sections, steel: Steel) -> Floats:
    """(sections, ways): both faces of a wall (9.6.2(1)), and the heavier of a slab (9.2.1.1(3))."""
    return np.asarray(steel.once.sum(axis=1) if sections.plate.kind == "wall" else steel.once.max(axis=1))


def widest_spacing(design: ConcreteBasis, sections: Sections, stresses: Floats) -> Floats:
    """Infinite in a face of a slab that needs no bars."""
    h = sections.thickness[:, None, None]
    if sections.plate.kind == "wall":
        return np.minimum(np.array([np.inf, 3]) * h, clauses.WALL_BAR_SPACING) + 0 * stresses
    main, secondary = (limits.slab_bar_spacing(design, h, is_main=each) for each in (True, False))
    return np.where(is_main(stresses), main, np.where(is_main(stresses)[..., ::-1], secondary, np.inf))


def taken_bars(design: ConcreteBasis, sections: Sections) -> dict[int, SlabBars]:
    """By way: the most that the composite checks and the cracked analysis took for each face."""
    basis, chart, found = design.basis, sections.sheet.chart, dict[int, SlabBars]()
    own = set(sections.plate.members.tolist())
    for bar in basis.bars:
        if bar.slab and bar.slab.acts.any() and not own.isdisjoint(basis.model.members[bar.member].slabs):
            along = int(np.ptp(chart.coordinates(bar.points)[:, :2], axis=0).argmax())
            thickness = float(bar.slab.thickness[bar.slab.acts].max())
            for way in (0, 1):
                bars = slab_bars(design.project, bar, thickness, crossing=way != along)
                found[way] = max(found.get(way, bars), bars, key=lambda each: each.area)
    return found
