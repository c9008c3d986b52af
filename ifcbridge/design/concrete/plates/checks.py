"""The checks of slabs and walls, on the bars as they lie."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ifcbridge.codes.en1992_plates import LINK_PITCHES, THINNEST_WITH_LINKS
from ifcbridge.design.concrete import limits
from ifcbridge.design.concrete.basis import ConcreteBasis, left_out, worst
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.plates import rules, workings
from ifcbridge.design.concrete.plates.sections import Sections, sections_of
from ifcbridge.design.concrete.plates.service import Service
from ifcbridge.design.concrete.plates.steel import Steel, steel_at
from ifcbridge.design.concrete.plates.ultimate import Shear, sandwich_of, shear_of
from ifcbridge.design.concrete.prestress.choice import why_left_out
from ifcbridge.design.findings import Check, Finding
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.model.concrete import ConcretePlate
from ifcbridge.model.reinforcement import Reinforcement
from ifcbridge.model.verdicts import Working

BARS = Check("Bending and membrane forces", "EN 1992-2 6.109, annex LL")
CRUSHING = Check("Crushing of the concrete", "EN 1992-2 6.109, annex LL")
SHEAR = Check("Transverse shear", "EN 1992-1-1 6.2")
BAR_STRESS = Check("Service stress: bars", "EN 1992-1-1 7.2(5)", "service")
CONCRETE_STRESS = Check("Service stress: concrete", "EN 1992-2 7.2(102)", "service")
CRACKS = Check("Crack width", "EN 1992-1-1 7.3.4", "service")
LEAST = Check("Least steel", "EN 1992-1-1 7.3.2, 9.3.1.1, 9.6", "detailing")
GREATEST = Check("Greatest steel", "EN 1992-1-1 9.3.1.1, 9.6.2", "detailing")
SPACING = Check("Spacing of bars", "EN 1992-1-1 8.2, 9.3.1.1, 9.6", "detailing")
COMPOSITE = Check("Bars that the composite checks took", "EN 1994-2 5.4.2.3, 6.6.6, 7.4", "detailing")

KINDS = "slab", "wall"
HARSH = "XD", "XF", "XS"  # exposures in which the concrete's stress is limited
COUNTING = 0.97  # bars are counted over a width, which can be out by this much beside an edge
NO_ROOM = "Its solid has voids, or no two opposite faces with room for bars, so it is not designed."
NO_BARS = "It has no bars."


def plate_findings(design: ConcreteBasis, reinforcement: Reinforcement, placed: Placed) -> Iterator[Finding]:
    for plate in (each for each in design.plates if each.kind in KINDS and design.situations()):
        own, reason = placed.of(plate), why_left_out(design, plate, reinforcement)
        sections = None if reason else sections_of(design, plate)
        if sections is None or not own:
            yield from left_out(plate, BARS, reason or (NO_BARS if sections else NO_ROOM))
            continue
        is_given = any(each.source for each in own)
        steel = alone = steel_at(sections, placed.near(plate), design.steel.strength, is_given=is_given)
        if not is_given and any(each.kind == plate.kind for each in design.joined(plate)):
            alone = steel_at(sections, Placed(design, own).pieces, design.steel.strength)
        yield from _ultimate(design, sections, steel)
        yield from _service(design, sections, steel)
        yield from _arrangement(design, sections, steel, alone)


def counted_links(
    design: ConcreteBasis, sections: Sections, steel: Steel, rows: Ints, shear: Shear
) -> Floats:
    """Σ A f_yk per square metre, where the links keep to 9.3.2; elsewhere 0."""
    least = limits.least_link_ratio(design, sections.plate.f_ck) * design.steel.strength
    is_close = steel.link_count * np.prod(LINK_PITCHES) * shear.d.min(axis=1) ** 2 >= COUNTING
    return steel.links * (may_have_links(sections)[rows] & is_close & (steel.links >= COUNTING * least))


def may_have_links(sections: Sections) -> Flags:
    return sections.thickness >= THINNEST_WITH_LINKS - 1e-3


def _ultimate(design: ConcreteBasis, sections: Sections, steel: Steel) -> Iterator[Finding]:
    rows = np.arange(len(sections.at))
    for name in design.situations():
        shear = shear_of(design, sections, steel, name, rows)
        links = counted_links(design, sections, steel, rows, shear)
        struts = shear.cot_theta * (shear.exceeds & (links > 0)[:, None])
        layers = sandwich_of(design, sections, steel, name, rows, struts)
        of_layers = workings.OfLayers(design, sections, steel, name, struts)
        yield from _worst(sections, BARS, layers.bars.max(axis=2), of_layers.bars, name)
        yield from _worst(sections, CRUSHING, layers.crushing.max(axis=2), of_layers.crushing, name)
        working = partial(workings.of_shear, design, sections, steel, name, links)
        yield from _worst(sections, SHEAR, shear.utilisations(links), working, name)


def _service(design: ConcreteBasis, sections: Sections, steel: Steel) -> Iterator[Finding]:
    service, plate, rows = Service(design, sections), sections.plate, np.arange(len(sections.at))
    lasting, strips = service.values.crack_combination, workings.OfStrips(service, steel)
    if not {"characteristic", lasting} <= sections.forces.keys():
        yield from left_out(plate, CRACKS, "The combinations for service are missing.")
        return
    if service.is_cracked.any():
        sizes = service.bars(steel, rows)[1]
        yield from _of_strips(sections, BAR_STRESS, sizes, strips.bars, "characteristic", service.rare.sets)
    sizes = service.cracks(steel, rows).width / plate.durability.crack_width
    if sizes.any():
        yield from _of_strips(sections, CRACKS, sizes, strips.cracks, lasting, service.lasting.sets)
    else:
        sizes = service.rare.stress / service.f_ct
        found = _of_strips(
            sections, CRACKS, sizes.clip(max=1), strips.whole, "characteristic", service.rare.sets
        )
        yield from (replace(each, reason="It has no open cracks.") for each in found)
    if limits_concrete(plate):
        sizes = service.concrete(steel, rows)[1] / (service.values.concrete_characteristic * plate.f_ck)
        yield from _of_strips(
            sections, CONCRETE_STRESS, sizes, strips.concrete, "characteristic", service.squeezed.sets
        )


def limits_concrete(plate: ConcretePlate) -> bool:
    return any(each in plate.durability.exposure for each in HARSH)


def _arrangement(design: ConcreteBasis, sections: Sections, steel: Steel, alone: Steel) -> Iterator[Finding]:
    """`alone` is without the bars that lap on from a neighbour, which crowd it only as any lap does."""
    stresses, of_rules = rules.stretched(design, sections), workings.OfRules(sections, steel)
    least = rules.least_steel(design, sections, alone, stresses)
    yield from _worst(sections, LEAST, least.area / steel.present, partial(of_rules.least, least))
    ratio = design.values.greatest_steel_ratio
    sizes = rules.greatest_steel(sections, steel) / (ratio * sections.thickness[:, None])
    yield from _worst(sections, GREATEST, sizes, partial(of_rules.greatest, ratio))
    # Lapped bars may touch, and those along a skew edge end one by one, so spacings are judged elsewhere.
    widest = np.where(steel.is_lapped, np.inf, rules.widest_spacing(design, sections, stresses))
    pitch = np.where(steel.is_lapped.any(axis=1, keepdims=True), np.inf, alone.spacing)
    closest = steel.diameter + limits.clear_spacing(design, steel.diameter)
    sizes = np.maximum(COUNTING * steel.spacing / widest, closest / pitch)
    yield from _worst(sections, SPACING, sizes, partial(of_rules.spacing, widest / COUNTING, closest, pitch))
    if taken := rules.taken_bars(design, sections):
        areas = np.array([taken[way].area for way in (0, 1)])
        sizes = COUNTING * areas / steel.present.sum(axis=1)
        found = _worst(sections, COMPOSITE, sizes, partial(of_rules.composite, taken, COUNTING))
        yield from found
        if any((each.utilisation or 0) > 1 for each in found):
            design.basis.notices.append(workings.fewer_bars(sections.plate))


def _of_strips(
    sections: Sections,
    check: Check,
    sizes: Floats,
    working: Callable[..., Working],
    situation: str,
    sets: Ints,
) -> list[Finding]:
    """Of (sections, faces, strips) utilisations, each under its own set of forces."""
    sizes, rows = sizes.reshape(len(sizes), -1), np.arange(len(sizes))
    which, by_set = sizes.argmax(axis=1), np.zeros(sections.forces[situation].combinations.shape)
    by_set[rows, sets.reshape(sizes.shape)[rows, which]] = sizes[rows, which]
    return _worst(
        sections, check, by_set, lambda row, _: working(row, *divmod(int(which[row]), 3)), situation
    )


def _worst(
    sections: Sections,
    check: Check,
    sizes: Floats,
    working: Callable[[int, int], Working],
    situation: str = "",
) -> list[Finding]:
    forces = sections.forces[situation] if situation else None
    sizes = sizes.reshape(len(sizes), -1)
    found = worst(sections.plate, check, sizes, working, forces, sections.shells)
    reason = f"It is exceeded at {extent(sections, sizes.max(axis=1) > 1)}."
    return [replace(each, reason=reason) if (each.utilisation or 0) > 1 else each for each in found]


def extent(sections: Sections, fails: Flags) -> str:
    """So that a fault at one spot is not taken for one of the whole plate."""
    return f"{fails.sum()} of the {sections.plate.kind}'s {len(fails)} design sections"
