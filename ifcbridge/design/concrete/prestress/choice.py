"""Which beams are pretensioned, and which have a prestress that is not covered."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np
from shapely import LineString

from ifcbridge.actions.choosing import chosen_members
from ifcbridge.actions.scene import Scene
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.once import once
from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.interior import Interior
from ifcbridge.geometry.outlines import distances_along, points_along
from ifcbridge.model.bridge import Element
from ifcbridge.model.concrete import ConcreteBar, ConcreteMember
from ifcbridge.model.reinforcement import Copies, Reinforcement, StrandSet
from ifcbridge.project.actions.choice import Choice
from ifcbridge.project.design.prestress import Pretensioning
from ifcbridge.sections.section import Section
from ifcbridge.units import MM

Evidence = Literal["", "shape", "words", "post-tensioned"]

LARGEST_STRAND = 300 * MM**2  # more steel in one tendon is a bundle in a duct
KINK, HARPED = 0.005, 6  # a strand held down at points has few corners of this size in m; a draped one many
UPRIGHT = 0.9  # the cosine of a section's lean
LONGEST = 65.0  # m: no longer beam is carried from a casting bed
WIDEST = 3.5  # m: nor a wider one
CROOKED = 1 / 200  # of the length: more than a camber
FLANGED = 0.7  # an I, a T or a U fills less of its convex hull than this, and a solid beam more
# Flanged girders of plain reinforced concrete are seldom longer, or more slender over a fair span.
LONG_SPAN, FAIR_SPAN, SLENDER = 20.0, 10.0, 18.0
OVERHANG = 0.15  # of the length, at most, beyond the bearing of a simply supported beam

_POST = re.compile(r"post[\s_-]?(tens|tes|contr)|\bpostesad", re.I)
_PRE = re.compile(
    r"\bHP[\s-]?\d\d|\bpre[\s_-]?(stress|tension|tensad|tesad)|\bpr[ée]contrain|spannbeton", re.I
)
_PRECAST = re.compile(r"\bpre[\s_-]?cast|\bpr[ée]fabri|fertigteil", re.I)
_DENIED = re.compile(r"\b(non|not|no|sin|un)[\s-]?(pr[ée]|post)\S*", re.I)
_ASSUMED = {
    "words": "Beams whose name, material or properties speak of prestress are taken as pretensioned.",
    "shape": "Straight, simply supported, flanged girders that are precast, or too long or slender for bars "
    "alone, are taken as pretensioned.",
}
POST_TENSIONED = "It is post-tensioned, or prestressed but no straight beam. That is not covered."
NO_STRANDS = "It is pretensioned, but has no strands. Model them, or let the run design its steel."


def is_pretensioned(design: ConcreteBasis, bar: ConcreteMember, reinforcement: Reinforcement) -> bool:
    if not isinstance(bar, ConcreteBar) or is_post_tensioned(design, bar, reinforcement):
        return False
    if entry := stated(design).get(bar):
        return entry.pretensioned
    if strands_of(design, bar, reinforcement):
        return True
    evidence = _evidence_of(design).get(bar, "")
    if evidence == "shape" and any(each.host in bar.elements for each in reinforcement.bars):
        return False
    if evidence:
        design.basis.assume(_ASSUMED[evidence], "pretensioning.pretensioned", *bar.elements)
    return bool(evidence)


def is_post_tensioned(design: ConcreteBasis, member: ConcreteMember, reinforcement: Reinforcement) -> bool:
    """Or prestressed in any other way that is not covered, as a slab with tendons is."""
    strands, entry = strands_of(design, member, reinforcement), stated(design).get(member)
    if strands and ((entry and not entry.pretensioned) or any(map(_is_in_duct, strands))):
        return True
    if (strands or (entry and entry.pretensioned)) and not _fits_a_bed(member):
        return True
    return not entry and _evidence_of(design).get(member) == "post-tensioned"


def why_left_out(design: ConcreteBasis, member: ConcreteMember, reinforcement: Reinforcement) -> str:
    """Why a member has a prestress that is not known, so that its strength cannot be; else empty."""
    if is_post_tensioned(design, member, reinforcement):
        return POST_TENSIONED
    if is_pretensioned(design, member, reinforcement) and not strands_of(design, member, reinforcement):
        return NO_STRANDS
    return ""


def strands_of(
    design: ConcreteBasis, member: ConcreteMember, reinforcement: Reinforcement
) -> list[StrandSet]:
    own = (_within(design, member, each) for each in reinforcement.strands if each.host in member.elements)
    return [each for each in own if len(each.copies)]


@once
def _within(design: ConcreteBasis, member: ConcreteMember, strands: StrandSet) -> StrandSet:
    """Where an element is several members, each has the strands that pass through it."""
    if sum(strands.host in each.elements for each in design.members) == 1 or not len(strands.copies):
        return strands
    line = strands.line.polyline(MM)
    lengths = distances_along(line)
    points = strands.copies.of(points_along(line, lengths[-1] * np.linspace(0.1, 0.9, 9)))
    is_in = (Interior(member.solid).depths(points.reshape(-1, 3), MM).reshape(len(points), -1) > 0).any(
        axis=1
    )
    return replace(strands, copies=Copies(strands.copies.origins[is_in], strands.copies.axes[is_in]))


@once
def stated(design: ConcreteBasis) -> dict[ConcreteMember, Pretensioning]:
    """The project file's entries, merged for each bar that they choose."""
    study, project = design.basis.study, design.project
    scene = Scene(study.bridge, study.identities, design.basis.model, study.decks, project)
    said: dict[ConcreteMember, dict[str, object]] = defaultdict(dict)
    for index, entry in enumerate(project.pretensioning):
        keys = ("pretensioning", index)
        chosen = set(chosen_members(scene, entry, keys))
        bars = [bar for bar in design.bars if bar.kind == "beam" and bar.members[0] in chosen]
        if not bars:
            remedy = "Choose concrete elements that are analysed as lying bars."
            raise project.document.error(keys, f"chooses no concrete beam. {remedy}")
        for bar in bars:
            values = entry.model_dump(exclude=set(Choice.model_fields), exclude_none=True)
            said[bar] = said[bar] | values if entry.pretensioned else values
    return {bar: Pretensioning.model_validate(values) for bar, values in said.items()}


def _fits_a_bed(bar: ConcreteMember) -> bool:
    """A straight, upright beam that can be carried."""
    if not isinstance(bar, ConcreteBar) or bar.kind != "beam" or bar.axes[:, 2, 2].min() < UPRIGHT:
        return False
    length = bar.stations[-1]
    return bool(length <= LONGEST and _off_chord(bar.points)[:, 1].max() <= CROOKED * length)


def _off_chord(points: Floats) -> Floats:
    """(n, 2): how far each lies along the line from the first to the last, and from it."""
    arms, along = points - points[0], unit(points[-1] - points[0])
    return np.column_stack([arms @ along, np.linalg.norm(arms - np.outer(arms @ along, along), axis=1)])


def has_one_span(bar: ConcreteBar) -> bool:
    """It is held near each end, and nowhere between."""
    shares = bar.carried_at / bar.stations[-1]
    first, last = np.abs(shares) <= OVERHANG, np.abs(shares - 1) <= OVERHANG
    return bool(first.any() and last.any() and not ((shares > OVERHANG) & (shares < 1 - OVERHANG)).any())


def middle_section(design: ConcreteBasis, bar: ConcreteBar) -> Section:
    known = bar.sections[bar.sections >= 0]
    return design.basis.model.sections[known[len(known) // 2]]


def _is_in_duct(strands: StrandSet) -> bool:
    if strands.area > LARGEST_STRAND:
        return True
    if len(strands.line.corners) == 2:
        return False
    profile = _off_chord(strands.line.polyline(MM))
    corners = len(LineString(profile).simplify(KINK).coords)
    return corners > HARPED and bool(profile[:, 1].max() > CROOKED * profile[-1, 0])


@once
def _evidence_of(design: ConcreteBasis) -> dict[ConcreteMember, Evidence]:
    elements = {each.guid: each for each in design.basis.study.bridge.elements}
    return {
        bar: _judged(design, bar, [text for guid in bar.elements for text in _texts(elements[guid])])
        for bar in design.bars
        if bar.kind == "beam"
    }


def _texts(element: Element) -> Iterator[str]:
    yield from (element.name, element.type_name, element.material.name if element.material else "")
    for values in element.properties.values():
        for name, value in values.items():
            yield name if value is True else value if isinstance(value, str) else ""


def _judged(design: ConcreteBasis, bar: ConcreteBar, texts: list[str]) -> Evidence:
    words = _DENIED.sub("", " ; ".join([bar.concrete.name, *texts]).replace("_", " "))
    length = float(bar.stations[-1])
    fits_a_bed = _fits_a_bed(bar)
    if _POST.search(words):
        return "post-tensioned"
    if _PRE.search(words):
        return "words" if fits_a_bed else "post-tensioned"
    section, sections = middle_section(design, bar), design.basis.model.sections
    depths = np.array([np.ptp(sections[i].outline.bounds[1::2]) for i in set(bar.sections.tolist()) - {-1}])
    is_flanged = section.area < FLANGED * section.outline.convex_hull.area
    is_open = not getattr(section.outline, "interiors", ())
    if not (fits_a_bed and is_flanged and has_one_span(bar) and depths.min() > 0.9 * depths.max()):
        return ""
    is_precast = bool(_PRECAST.search(words))
    # A beam with no slab over it that is wider than a lorry can carry is a deck, cast where it stands.
    is_girder = is_open and (bar.slab is not None or np.ptp(section.outline.bounds[::2]) <= WIDEST)
    is_long = length >= LONG_SPAN or length >= SLENDER * depths.max()
    return "shape" if length >= FAIR_SPAN and (is_precast or (is_girder and is_long)) else ""
