"""Placing the strands of pretensioned beams, with few patterns among like ones."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.beam import Beam, beam_of
from ifcbridge.design.concrete.prestress.choice import is_pretensioned, stated, strands_of
from ifcbridge.design.concrete.prestress.materials import StrandSteel, steel_of
from ifcbridge.design.concrete.prestress.strands import end_faces
from ifcbridge.design.concrete.prestress.stress_checks import JACKING, stress_findings
from ifcbridge.detailing.strands_grid import Room, grid_of, room_of
from ifcbridge.detailing.strands_search import Pattern, Search
from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.concrete import ConcreteBar, ConcreteMember
from ifcbridge.model.records import Notice
from ifcbridge.model.reinforcement import Copies, Reinforcement, StrandSet
from ifcbridge.project.design.prestress import StrandRow
from ifcbridge.units import MM, MPA

SPARE, SPARE_STRANDS = 1.3, 4  # a beam takes a heavier one's pattern if that has no more than this to spare
_NO_ROOM = "No strand fits inside its cover and links. Make it thicker, or lessen the cover."
_NO_GRADE = (
    "The model gives it no grade, and pretensioned girders are usually of C45/55 or stronger. Give the true "
    'one under members, as material = "C50/60"'
)
_HAS_STRANDS = "The rows under pretensioning are not applied to beams that have strands in the model."


def pretension(
    design: ConcreteBasis, members: Sequence[ConcreteMember], so_far: Reinforcement
) -> Reinforcement:
    sets: list[StrandSet] = []
    searches: list[Search] = []
    shortfalls: dict[str, str] = {}
    for bar in members:
        if not (isinstance(bar, ConcreteBar) and is_pretensioned(design, bar, so_far)):
            continue
        rows = entry.rows if (entry := stated(design).get(bar)) else None
        if strands_of(design, bar, so_far):
            design.basis.notices.extend([Notice(_HAS_STRANDS, bar.elements)] if rows else [])
            continue
        beam, steel = beam_of(design, bar), steel_of(design, bar)
        room = room_of(design, beam, steel.diameter)
        if rows:
            at, sleeves = _as_stated(design, beam, room, rows)
            sets += _sets(design, beam, steel, at, sleeves, end_faces(beam, at))
        elif (grid := grid_of(room)).bottom:
            searches.append(Search(design, beam, steel, grid))
        else:
            shortfalls |= dict.fromkeys(bar.elements, _NO_ROOM)
    patterns = _patterns(searches)
    for search in searches:
        sets += _sets(design, search.beam, search.steel, *search.laid_out(patterns[search]))
        if why := _shortfall(search, patterns[search]):
            shortfalls |= dict.fromkeys(search.beam.bar.elements, why)
    return Reinforcement(strands=tuple(sets), shortfalls=shortfalls)


def _patterns(searches: list[Search]) -> dict[Search, Pattern]:
    """The neediest first, so that the others may take their patterns."""
    found: dict[Search, Pattern] = {}
    firsts: list[Search] = []
    for search in sorted(searches, key=lambda each: (-each.least, -_need(each))):
        like = [each for each in firsts if each.steel == search.steel and each.grid.is_like(search.grid)]
        known = {found[each]: each for each in like}
        found[search] = _pattern(search, known)
        if found[search] not in known:
            firsts.append(search)
    return found


def _pattern(search: Search, known: dict[Pattern, Search]) -> Pattern:
    """The lightest known one that suits it, or a new one. `known` has the beam that each was made for."""
    most = SPARE * search.count(Pattern(search.least)) + SPARE_STRANDS
    for pattern in sorted(known, key=search.count):
        if search.count(pattern) <= most and search.rating(pattern).passes:
            return pattern
    for pattern, first in known.items() if search.is_hopeless else ():
        its, own_rating = first.rating(pattern), search.rating(pattern)
        is_strongest = not (its.short.is_met or own_rating.short.is_met)
        if is_strongest and own_rating.harm.is_met and own_rating.excess.is_met >= its.excess.is_met:
            return pattern
    own = search.best()
    return own if search.rating(own).passes else next((p for p in known if _is_as_good(search, p, own)), own)


def _need(search: Search) -> float:
    """The tension that loads cause in its soffit, which ranks beams that need as many strands."""
    return -round(min((each.stresses.min() for each in search.beam.ranges.values()), default=0), -4)


def _is_as_good(search: Search, pattern: Pattern, own: Pattern) -> bool:
    """For a beam that fails anyway."""
    new, old = search.rating(pattern), search.rating(own)
    pairs = (new.short, old.short), (new.harm, old.harm), (new.excess, old.excess), (new.other, old.other)
    is_near = abs(search.count(pattern) - search.count(own)) <= SPARE_STRANDS
    return is_near and all(a.is_met or not b.is_met for a, b in pairs)


def _shortfall(search: Search, pattern: Pattern) -> str:
    """A pattern may miss its aim and still pass: fine cracks are allowed, and bars can add strength."""
    rating, needed = search.rating(pattern), Pattern(search.least)
    findings = () if rating.passes else stress_findings(search.design, search.prestressed(pattern))
    if not (
        failed := {
            f.check.title.lower(): None for f in findings if (f.utilisation or 0) > 1 and f.check != JACKING
        }
    ):
        return ""
    short, remedy = search.rating(needed).short, "Use a deeper beam, closer beams or a stronger concrete"
    if not short.is_met:
        why = f"all {search.count(needed)} that fit low in it are too few for {short.name}"
    elif pattern.bottom < needed.bottom:
        why = f"it needs {search.count(needed)} low in it, which are too many at transfer"
        remedy += ", or raise pretensioning.transfer_strength_MPa"
    else:
        why = "no other number keeps every limit either"
    *others, last = failed
    checks, concrete = f"{', '.join(others)} and {last}" if others else last, search.beam.bar.concrete
    grade = f"concrete of {search.beam.concrete.f_ck / MPA:.3g} MPa"
    if concrete.source == "assumed":
        grade, remedy = f"an assumed {grade}", _NO_GRADE
    return (
        f"No pattern of straight strands suits it in {grade}. "
        f"With {search.count(pattern)} strands it fails in {checks}: {why}. {remedy}."
    )


def _as_stated(
    design: ConcreteBasis, beam: Beam, room: Room, rows: Sequence[StrandRow]
) -> tuple[Floats, Floats]:
    """Rows of one height share it, from the middle outward. They keep to the grid where they can."""
    totals: Counter[float] = Counter()
    for row in rows:
        totals[row.height_mm] += row.strands
    index = max(i for i, entry in enumerate(design.project.pretensioning) if entry.rows == tuple(rows))
    error, keys, places = design.project.document.error, ("pretensioning", index, "rows"), {}
    for height, total in totals.items():
        is_odd = bool(total % 2)
        ways = [(is_odd, True), *([] if is_odd else [(True, True)]), (is_odd, False)]
        found = [room.row(height * MM, centred=centred, is_strict=is_strict) for centred, is_strict in ways]
        found = [y if is_odd else y[y != 0] for y in found]
        if (y := next((y for y in found if len(y) >= total), None)) is None:
            fit = f"but only {len(found[-1])} fit there at {room.pitches[0] / MM:g} mm centres"
            raise error(keys, f"has {total} strands at {height:g} mm, {fit}. Move some to another row.")
        places[height] = iter(y)
    if 2 * max(row.debonded_m for row in rows) >= beam.length:
        raise error(keys, f"debonds strands over all of a beam of {beam.length:.1f} m. Shorten debonded_m.")
    each = [row for row in rows for _ in range(row.strands)]
    at = np.array([(next(places[row.height_mm]), row.height_mm * MM) for row in each])
    return room.in_beam(at), np.array([row.debonded_m for row in each])


def _sets(
    design: ConcreteBasis, beam: Beam, steel: StrandSteel, at: Floats, sleeves: Floats, faces: Floats
) -> Iterator[StrandSet]:
    """They are cut off at the end faces."""
    alike = defaultdict(list)
    for index, (length, sleeve) in enumerate(zip(np.ptp(faces, axis=1), sleeves.tolist(), strict=True)):
        alike[sleeve, int(length / MM + 0.01)].append(index)
    host = design.element_at(beam.bar, beam.bar.points[[beam.middle]])[0]
    starts = beam.origin + np.column_stack([faces[:, 0], at]) @ beam.axes
    for (sleeve, length_mm), own in sorted(alike.items()):
        yield StrandSet(
            host=host,
            diameter=steel.diameter,
            area=steel.area,
            line=Bent.through(np.array([[0, 0, 0], [length_mm * MM, 0, 0]])),
            copies=Copies(starts[own], np.broadcast_to(beam.axes, (len(own), 3, 3))),
            grade=f"Y{steel.f_pk / MPA:.0f}S7",
            strength=steel.f_pk,
            jacking_stress=steel.jacking,
            debonded=(sleeve, sleeve),
        )
