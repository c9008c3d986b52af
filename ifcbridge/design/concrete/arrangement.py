"""The rules of arrangement of a beam, a column or a pile, on its steel as it is placed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifcbridge.codes import en1992_detailing as rules
from ifcbridge.design.concrete import limits
from ifcbridge.design.concrete.arrangement_limits import SteelLimits
from ifcbridge.design.concrete.basis import f_ctm, left_out, worst
from ifcbridge.design.concrete.links import Cage, Legs
from ifcbridge.design.findings import Check, Finding
from ifcbridge.design.verdicts import HOPELESS
from ifcbridge.geometry.arrays import Flags, Floats
from ifcbridge.model.verdicts import Step, Working
from ifcbridge.units import MM

LEAST, GREATEST, LINKS, SPACING = "Least steel", "Greatest steel", "Links", "Bar spacing"
IN_JOINTS = Check("Bars in joints", "EN 1992-1-1 8.2", "detailing")
_CLASH = (
    "Bars that run in from a joined member pass too close to its own. Joints are not detailed, so move them "
    "apart on the drawing."
)
FACES = "bottom", "top"
SLACK = 1 * MM  # on a spacing, for round-off
IN_CONTACT = 3 * MM  # bars this close are a bundle or a lap
FAR = 1e3  # m: sets the cuts apart in one search


@dataclass(frozen=True, eq=False)
class Rule:
    """A size that may not exceed another, by place."""

    title: str
    clause: str
    smaller: tuple[str, Floats, str]  # the symbol, the values and what they are
    larger: tuple[str, Floats, str]
    unit: str
    inputs: Callable[[int], list[Step]] = lambda row: []

    @property
    def utilisations(self) -> Floats:
        demands, limits = self.smaller[1], self.larger[1]
        slack = SLACK if self.unit == "mm" else 1e-4 * limits
        ratios = np.minimum(demands / np.maximum(limits, 1e-12), HOPELESS)
        return np.where(demands <= limits + slack, np.minimum(ratios, 1), ratios)[:, None]

    def working(self, row: int, _: int) -> Working:
        sides = [
            Step(name, float(sizes[row]), self.unit, note=note)
            for name, sizes, note in (self.smaller, self.larger)
        ]
        formula = f"{sides[0].symbol} ≤ {sides[1].symbol}"
        return Working(formula, (*self.inputs(row), *sides), sides[0].value, sides[1].value, self.unit)


def arrangement_findings(needs: SteelLimits) -> Iterator[Finding]:
    cage = needs.sections.cage
    assert cage
    of_kind = _of_beam(needs, cage) if needs.is_beam else _of_column(needs, cage)
    for rule in (*of_kind, *_of_any(needs, cage)):
        check = Check(rule.title, f"EN 1992-1-1 {rule.clause}", "detailing")
        yield from worst(cage.bar, check, rule.utilisations, rule.working)
    yield from _clashes(cage)


def _clashes(cage: Cage) -> list[Finding]:
    """Each member is detailed by itself, so this is for the drawing of the joint to settle."""
    if not cage.visitors.any():
        return []
    wanted, gaps, _ = _tightest(cage, with_visitors=True)
    return left_out(cage.bar, IN_JOINTS, _CLASH) if (gaps < wanted - SLACK).any() else []


def _of_any(needs: SteelLimits, cage: Cage) -> Iterator[Rule]:
    bars, webs = cage.bars, cage.webs
    yield Rule(
        GREATEST,
        "9.2.1.1(3)" if needs.is_beam else "9.5.2(3)",
        ("A_s", cage.by_place(bars.pieces.areas * bars.developed), "two bars that lap count as one"),
        ("A_s,max", needs.greatest[cage.cut_at], ""),
        "mm²",
        lambda row: [Step("A_c", webs.areas[cage.cut_at[row]], "m²"), _named(cage, row)],
    )
    wanted, gaps, sizes = _tightest(cage)
    yield Rule(
        SPACING,
        "8.2(2)",
        # Between centres, since the clear gap of bars that clash is less than nothing.
        ("s_min", wanted + sizes, "a_min and the two radii"),
        (
            "s",
            np.maximum(gaps + sizes, SLACK),
            "between the centres of bars that neither lap nor are bundled",
        ),
        "mm",
        lambda row: [
            Step("a_min", wanted[row], "mm", note="for the bar and the aggregate"),
            Step("a", gaps[row], "mm", note="the bars clash" if gaps[row] < 0 else "clear"),
        ],
    )
    thinnest = _extreme(np.minimum, cage, np.where(_is_main(cage), bars.pieces.diameters, np.inf), np.inf)
    allowed, legs = needs.link_spacings(thinnest), cage.legs(1)[1]
    gaps, allowed = _link_gaps(cage, legs, allowed)
    yield Rule(
        LINKS,
        "9.2.2(6), 9.2.3(3)" if needs.is_beam else "9.5.3",
        ("s", gaps, "between links, along the member"),
        ("s_max", allowed, ""),
        "mm",
        lambda row: [Step("d", needs.depths[row], "mm", note=legs.near(cage.stations[row]))],
    )


def _of_beam(needs: SteelLimits, cage: Cage) -> Iterator[Rule]:
    own, design = needs.sections, cage.design
    for face in (0, 1):
        yield from _of_face(needs, cage, face)
    legs, ratio = cage.legs(1)[1], limits.least_link_ratio(design, cage.bar.f_ck)
    yield Rule(
        LINKS,
        "9.2.2(5)",
        ("a_sw,min", needs.least_legs[:, 1], "ρ_w,min b_w"),
        ("a_sw", own.legs[:, 1], "of the upright legs"),
        "mm²/m",
        lambda row: [
            Step("ρ_w,min", ratio, "%"),
            Step("b_w", own.webs.widths[row, 1], "mm", note=legs.near(cage.stations[row])),
        ],
    )
    yield Rule(
        LINKS,
        "9.2.2(8)",
        ("s_t", _leg_gaps(cage, legs, own.levers[:, 1]), "between legs, across a web"),
        ("s_t,max", needs.leg_spacings, ""),
        "mm",
        lambda row: [Step("d", needs.depths[row], "mm", note=legs.near(cage.stations[row]))],
    )


def _of_face(needs: SteelLimits, cage: Cage, face: int) -> Iterator[Rule]:
    strands, design, sense = needs.sections.prestress, cage.design, 2 * face - 1
    areas = cage.by_place(cage.bar_areas * (sense * cage.bars.at[:, 1] > 0))
    if strands:
        areas += (sense * strands.at[..., 1] > 0) @ strands.areas * strands.f_p01k / design.steel.strength
    placed = "A_s", areas, f"in the {FACES[face]} half" + ", with strands by their strength" * bool(strands)
    A_ct, reaches, W, h = needs.zones[:, face].T
    strengths = [Step("f_ctm", f_ctm(cage.bar.f_ck), "MPa"), Step("f_yk", design.steel.strength, "MPa")]

    def of_brittleness(row: int) -> list[Step]:
        sizes = [
            Step("b_t", A_ct[row] / reaches[row], "mm"),
            Step("d", needs.sections.depths[row, 1, face], "mm"),
        ]
        if limits.is_spanish(design):
            sizes = [Step("W", W[row], "m³"), Step("h", h[row], "mm")]
        return [_named(cage, row), *strengths, *sizes]

    def of_cracks(row: int) -> list[Step]:
        factors = Step("k_c", needs.k_c[row]), Step("k", float(rules.self_stress_factor(h=h[row])))
        return [_named(cage, row), *strengths, *factors, Step("A_ct", A_ct[row], "m²")]

    form = (
        "W f_ctm,fl / (0.8 h f_yd)" if limits.is_spanish(design) else "max(0.26 f_ctm / f_yk, 0.0013) b_t d"
    )
    yield Rule(
        LEAST,
        "9.2.1.1(1)",
        ("A_s,min", needs.against_brittleness[:, face], form),
        placed,
        "mm²",
        of_brittleness,
    )
    yield Rule(
        LEAST,
        "7.3.2",
        ("A_s,min", needs.against_cracks[:, face], "k_c k f_ctm A_ct / f_yk"),
        placed,
        "mm²",
        of_cracks,
    )


def _of_column(needs: SteelLimits, cage: Cage) -> Iterator[Rule]:
    diameters, each = cage.bars.pieces.diameters, np.ones(len(cage.stations))
    clause = "9.8.5(3)" if needs.is_bored else "9.5.2"
    yield Rule(
        LEAST,
        clause,
        ("A_s,min", needs.least, ""),
        ("A_s", cage.by_place(cage.bars.pieces.areas), ""),
        "mm²",
        lambda row: [
            Step("A_c", cage.webs.areas[row], "m²"),
            Step("N_Ed", needs.pushes[row], "kN"),
            _named(cage, row),
        ],
    )
    thickest = _extreme(np.maximum, cage, diameters, 0.0)
    least = rules.PILE_BAR_DIAMETER if needs.is_bored else cage.design.values.column_bar_mm * MM
    yield Rule(
        LEAST, clause, ("Ø_min", least * (thickest > 0), ""), ("Ø", thickest, "of the main bars"), "mm"
    )
    count = rules.PILE_BARS if needs.is_bored else rules.COLUMN_BARS
    yield Rule(
        LEAST, clause, ("n_min", count * each, ""), ("n", cage.by_place(np.ones(len(diameters))), "bars"), ""
    )
    if needs.is_bored and cage.webs.is_round.all():
        gaps = "a", _ring_gaps(cage), "clear, round the cage"
        yield Rule(SPACING, clause, gaps, ("a_max", rules.PILE_BAR_GAP * each, ""), "mm")
    if len((legs := cage.legs(1)[1]).stations):
        links = np.zeros(legs.rows[-1] + 1)
        np.maximum.at(links, legs.rows, legs.diameters)
        nearest = np.rint(np.interp(cage.stations, legs.row_stations, np.arange(len(links)))).astype(int)
        wanted = "Ø_w,min", rules.column_link_diameter(diameter=thickest), "max(6 mm, Ø / 4)"
        yield Rule(LINKS, "9.5.3(1)", wanted, ("Ø_w", links[nearest], "of the links"), "mm")


def _named(cage: Cage, row: int) -> Step:
    sizes, counts = np.unique(cage.bars.pieces.diameters[cage.bars.cuts == row], return_counts=True)
    names = " + ".join(f"{count} Ø{size / MM:g}" for size, count in zip(sizes, counts, strict=True))
    return Step("n", float(counts.sum()), note=f"bars in the section: {names or 'none'}")


def _extreme(pick: np.ufunc, cage: Cage, values: Floats, start: float) -> Floats:
    found = np.full(len(cage.stations), start)
    pick.at(found, cage.bars.cuts, values)
    return found


def _is_main(cage: Cage) -> Flags:
    """Not the thin bars that only control cracks in a side."""
    diameters = cage.bars.pieces.diameters
    return np.asarray(diameters > _extreme(np.maximum, cage, diameters, 0.0)[cage.bars.cuts] / 2)


def _tightest(cage: Cage, *, with_visitors: bool = False) -> Floats:
    """By place: the clear gap that the closest pair of bars needs, the one it has, and its mean diameter."""
    bars, diameters = cage.bars, cage.bars.pieces.diameters
    found = np.outer([0.0, 1.0, 0.0], np.ones(len(cage.stations)))
    if not len(diameters):
        return found
    reach = diameters.max() + 2 * float(limits.clear_spacing(cage.design, diameters.max()))
    a, b = KDTree(np.column_stack([bars.at, FAR * bars.cuts])).query_pairs(reach, output_type="ndarray").T
    sizes = (diameters[a] + diameters[b]) / 2
    gaps = np.linalg.norm(bars.at[a] - bars.at[b], axis=1) - sizes
    # A bar that is still gaining its strength is at a lap or an anchorage, where bars may touch: 8.2(4).
    is_free = (np.abs(gaps) > IN_CONTACT) & (bars.developed[a] >= 1) & (bars.developed[b] >= 1)
    is_free &= (cage.visitors[a] | cage.visitors[b]) == with_visitors
    needs = limits.clear_spacing(cage.design, np.maximum(diameters[a], diameters[b]))
    ratios = (needs + sizes) / np.maximum(gaps + sizes, SLACK)
    order = np.flatnonzero(is_free)[np.argsort(ratios[is_free], kind="stable")]
    found[:, bars.cuts[a[order]]] = needs[order], gaps[order], sizes[order]  # the worst is last
    return found


def _link_gaps(cage: Cage, legs: Legs, allowed: Floats) -> tuple[Floats, Floats]:
    """By place: the worst gap near it, and its limit. Between two places, the kinder limit holds."""
    (low, high), stations, found = cage.extent, cage.stations, np.zeros(len(allowed))
    at = legs.row_stations if len(legs.stations) else np.zeros(0)
    # Skew ends and joints keep the first link from the very end.
    grace = min(cage.webs.sizes.max() / 2, (high - low) / 4) if len(at) else 0.0
    at = np.r_[low + grace, at[(at > low + grace) & (at < high - grace)], high - grace]
    gaps, middles = np.diff(at), (at[1:] + at[:-1]) / 2
    after = np.searchsorted(stations, middles).clip(1, len(stations) - 1)
    rows = np.where(allowed[after] >= allowed[after - 1], after, after - 1)
    np.maximum.at(found, rows, gaps)
    return found, allowed


def _leg_gaps(cage: Cage, legs: Legs, lengths: Floats) -> Floats:
    """The widest between neighbouring legs of one web, taking staggered links together."""
    found, known = np.zeros(len(lengths)), dict[tuple[object, bytes], float]()
    for row in range(1, len(lengths), 3):
        first, last = np.searchsorted(
            legs.stations, cage.stations[row] + np.array([-0.5, 0.5]) * lengths[row]
        )
        across, section = np.unique(legs.at[first:last, 0].round(3)), cage.webs.sections[row]
        if len(across) > 1:
            if (key := (section, across.tobytes())) not in known:
                probes = across[:-1, None] + np.diff(across)[:, None] * [0.25, 0.5, 0.75]
                is_solid = shapely.contains_xy(section.outline, probes, legs.at[first, 1]).all(axis=1)
                known[key] = float((np.diff(across) * is_solid).max())
            found[row] = known[key]
    return found


def _ring_gaps(cage: Cage) -> Floats:
    bars = cage.bars
    angles = np.arctan2(bars.at[:, 1], bars.at[:, 0])
    order = np.lexsort((angles, bars.cuts))
    cuts, angles, radii = bars.cuts[order], angles[order], np.linalg.norm(bars.at[order], axis=1)
    following = np.where(np.diff(cuts, append=-1) == 0, np.arange(len(cuts)) + 1, np.searchsorted(cuts, cuts))
    found = np.zeros(len(cage.stations))
    np.maximum.at(
        found, cuts, (angles[following] - angles) % (2 * np.pi) * radii - bars.pieces.diameters[order]
    )
    return found
