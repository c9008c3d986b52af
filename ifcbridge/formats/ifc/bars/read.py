"""From reinforcing elements to sets of like bars and strands."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ifcbridge.formats.ifc.bars.directrix import Placings, Traced
from ifcbridge.formats.ifc.bars.stated import BAR_DIAMETERS, TENDON_DIAMETERS, Stated
from ifcbridge.formats.ifc.bars.tracing import Tracer
from ifcbridge.formats.ifc.bodies import Bodies, bodies_among
from ifcbridge.formats.ifc.describing import Describer
from ifcbridge.formats.ifc.entities import MALFORMED, Entity, ShapeError
from ifcbridge.formats.ifc.structural.remarks import listed, reason_of, title
from ifcbridge.formats.ifc.units import Units
from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.bend_fitting import own_axes, spaced
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.bridge import Element
from ifcbridge.model.records import Notice
from ifcbridge.model.reinforcement import STEEL_DENSITY, BarSet, Copies, Reinforcement, StrandSet, bar_area
from ifcbridge.units import MM

BAR_CLASSES = ("IfcReinforcingBar", "IfcReinforcingMesh", "IfcTendon")
SAME_SHAPE = 1e-4  # m
SAME_LENGTH, LENGTH_ROUNDING = 0.02, 25 * MM  # between BarLength and the line; schedules round up
RIBS = 1.25  # the most that a bar is drawn thicker or thinner than its nominal diameter
SYMBOLIC = 4.0  # how far beyond any real size a bar of known size may be drawn
STRAND_FILL = 0.78  # of its circle, by a strand of seven wires
CLOSED = math.radians(260)  # a link turns by at least three right angles
SPIRAL = math.radians(900)
MEETING = 3.0  # diameters between the two ends of a closed link
HOOK = math.radians(130)
LONGEST_TIE = 2.5  # m: a longer bar with two hooks is a main bar

_LEFT_OUT = "They are NOT in the schedule or the checks"
NO_GEOMETRY = f"The file gives some reinforcement no shape or place. {_LEFT_OUT}"
NO_CENTRE_LINE = f"No centre line could be measured for some reinforcement. {_LEFT_OUT}"
FEWER_DRAWN = "Fewer bars are drawn than the file counts. Only those that are drawn are scheduled and checked"
OTHER_LENGTH = "BarLength disagrees with the centre line of some bars. The centre line was used"
OTHER_DIAMETER = "Some reinforcement is not drawn at its nominal diameter. The nominal one was used"
BY_BAR_LENGTH = "StartParam and EndParam of some bars can be read in several ways. BarLength decided"
UNTRIMMED = (
    "StartParam and EndParam would leave only a part of some bars, and no BarLength says whether that is "
    "meant. Their whole centre lines were measured"
)
NO_AREA = (
    f"Some tendons have no believable area. {STRAND_FILL:.0%} of their circle was taken, as for a strand"
)


@dataclass(frozen=True, eq=False)
class _Alike:
    diameter: float
    line: Bent
    copies: Copies


class Bars:
    """Reads products one by one, and keeps what must be said of them."""

    def __init__(self, units: Units, describer: Describer, bodies: Bodies) -> None:
        self._units, self._describer, self._tracer = units, describer, Tracer(units, bodies)
        self._bars: list[BarSet] = []
        self._strands: list[StrandSet] = []
        self._remarks: dict[str, list[tuple[str, str]]] = defaultdict(list)
        # A stated count may be that of an element, or of all the elements of a mark.
        self._batches: dict[tuple[str, float, int], list[tuple[str, str, int]]] = defaultdict(list)

    def add(self, product: Entity, element: Element, guids: Mapping[int, str]) -> bool:
        """Whether it could be read as centre lines. `guids` are the elements', by instance number."""
        stated = self._stated(product, element)
        if not bodies_among(product):
            self._remark(NO_GEOMETRY, product, element, _amount(stated))
            return False
        try:
            sets = self._sets(product, element, stated)
        except (ShapeError, *MALFORMED) as error:
            self._remark(NO_CENTRE_LINE, product, element, reason_of(error))
            return False
        if count := stated.count:
            batch = stated.mark, sets[0].diameter, count
            self._batches[batch].append(
                (title(product), element.guid, sum(len(each.copies) for each in sets))
            )
        holders = (guids.get(holder.id()) for holder in self._describer.relations.holders(product))
        host = next(filter(None, holders), "")
        if stated.is_tendon:
            self._strands += self._strands_of(product, element, stated, host, sets)
        else:
            self._bars += _bars_of(element, stated, host, sets)
        return True

    def add_unplaced(self, product: Entity) -> None:
        """One that has no representation, and so is no element."""
        self.add(product, self._describer.element(product, ""), {})

    @property
    def starts(self) -> list[Floats]:
        """A point of each set, in model coordinates."""
        sets: list[BarSet | StrandSet] = [*self._bars, *self._strands]
        return [each.copies.origins[0] for each in sets]

    def reinforcement(self, origin: Floats) -> Reinforcement:
        def moved(copies: Copies) -> Copies:
            return Copies(copies.origins - origin, copies.axes)

        return Reinforcement(
            tuple(replace(each, copies=moved(each.copies)) for each in self._bars),
            tuple(replace(each, copies=moved(each.copies)) for each in self._strands),
        )

    @property
    def notices(self) -> list[Notice]:
        short = [
            (f"{name} ({count} stated, {drawn} drawn)", guid)
            for (_, _, count), members in self._batches.items()
            if (drawn := sum(member[2] for member in members)) < count
            for name, guid, _ in members
        ]
        return [
            Notice(f"{sentence}: {listed(name for name, _ in about)}.", tuple(g for _, g in about if g))
            for sentence, about in (self._remarks | {FEWER_DRAWN: short}).items()
            if about
        ]

    def _stated(self, product: Entity, element: Element) -> Stated:
        return Stated(product, self._describer.relations.type_of(product), element, self._units)

    def _remark(self, sentence: str, product: Entity, element: Element, detail: str = "") -> None:
        self._remarks[sentence].append((title(product) + f" ({detail})" * bool(detail), element.guid))

    def _sets(self, product: Entity, element: Element, stated: Stated) -> list[_Alike]:
        placings, length = self._tracer.of(product), stated.length
        if not placings:
            raise ShapeError("its body holds no solid")
        sets = _alike(placings)
        if length is None:
            if any(bar.is_overrun for bar in placings):
                self._remark(UNTRIMMED, product, element)
        elif not _agrees(sets, length):
            nearest = _alike({_nearest(bar, length): matrices for bar, matrices in placings.items()})
            if _agrees(nearest, length):
                sets = nearest
                self._remark(BY_BAR_LENGTH, product, element)
            else:
                detail = f"{length / MM:.0f} mm stated, {sets[0].line.length / MM:.0f} mm measured"
                self._remark(OTHER_LENGTH, product, element, detail)
        return self._at_nominal_diameters(product, element, stated, sets)

    def _at_nominal_diameters(
        self, product: Entity, element: Element, stated: Stated, sets: list[_Alike]
    ) -> list[_Alike]:
        nominal, drawn = stated.diameters, max(each.diameter for each in sets)
        least, most = TENDON_DIAMETERS if stated.is_tendon else BAR_DIAMETERS
        # What is far off is in the wrong unit, which shows once it has been meshed.
        slack = SYMBOLIC if nominal else 1.0
        if odd := [each.diameter for each in sets if not least / slack <= each.diameter <= most * slack]:
            raise ShapeError(f"it is drawn {odd[0] / MM:g} mm thick")
        if not nominal:
            return [replace(each, diameter=round(each.diameter, 4)) for each in sets]
        # A diameter given as the radius doubles both sizes of a mesh.
        scale = max(nominal) / drawn if stated.is_mesh else 1.0
        chosen = [min(nominal, key=lambda size: abs(math.log(each.diameter * scale / size))) for each in sets]
        for each, size in zip(sets, chosen, strict=True):
            if not 1 / RIBS < each.diameter / size < RIBS:
                detail = f"Ø{size / MM:g} drawn as Ø{each.diameter / MM:.3g}"
                self._remark(OTHER_DIAMETER, product, element, detail)
                break
        return [replace(each, diameter=size) for each, size in zip(sets, chosen, strict=True)]

    def _strands_of(
        self, product: Entity, element: Element, stated: Stated, host: str, sets: Sequence[_Alike]
    ) -> Iterator[StrandSet]:
        count = sum(len(each.copies) for each in sets)
        if not stated.area(sets[0].diameter, count):
            self._remark(NO_AREA, product, element)
        for each in sets:
            area = stated.area(each.diameter, count) or STRAND_FILL * bar_area(each.diameter)
            yield StrandSet(
                host,
                each.diameter,
                area,
                each.line,
                each.copies,
                stated.grade,
                stated.tensile_strength,
                stated.prestress(area, count),
                stated.debonded,
                element.guid,
            )


def _bars_of(element: Element, stated: Stated, host: str, sets: Sequence[_Alike]) -> Iterator[BarSet]:
    steel, mark, said = stated.steel, stated.mark, stated.is_link
    for each in sets:
        is_link = (
            _looks_like_link(each.line, each.diameter) if said is None else said and len(each.line.radii) > 0
        )
        purpose = stated.purpose or ("Links" if is_link else "Bars")
        yield BarSet(host, purpose, each.diameter, steel, each.line, each.copies, is_link, element.guid, mark)


def _looks_like_link(line: Bent, diameter: float) -> bool:
    """It closes on itself or winds on, or is a short tie with a hook at each end."""
    turns = line.turns
    if turns.sum() < CLOSED:
        return False
    along = spaced(line.polyline(diameter / 4), 200)
    gaps = np.linalg.norm(along[:50, None] - along[-50:], axis=2)
    is_closed = gaps.min() < MEETING * diameter + line.length / len(along) or turns.sum() > SPIRAL
    return bool(is_closed or (min(turns[0], turns[-1]) > HOOK and line.length < LONGEST_TIE))


def _alike(placings: Placings) -> list[_Alike]:
    """Congruent bars together, however the file shares, mirrors or stretches their shapes."""
    shapes: dict[bytes, tuple[float, Bent]] = {}
    places: dict[bytes, list[tuple[Floats, Floats]]] = defaultdict(list)
    for bar, matrices in placings.items():
        linear = matrices[:, :3, :3]
        corners = bar.line.corners @ linear.transpose(0, 2, 1)
        axes, local = own_axes(corners)
        stretches = np.linalg.norm(linear @ bar.line.directions[0], axis=1)
        diameters = bar.diameter * np.sqrt(np.abs(np.linalg.det(linear)) / stretches)
        radii = np.outer(stretches, bar.line.radii)
        figures = np.column_stack([diameters, radii, local.reshape(len(local), -1)])
        if not np.isfinite(figures).all() or diameters.min() <= 0:
            raise ShapeError("it has a size that is zero, negative or undefined")
        rows_of = defaultdict(list)
        for row, key in enumerate(np.rint(figures / SAME_SHAPE).astype(int)):
            rows_of[key.tobytes()].append(row)
        for name, rows in rows_of.items():
            shapes.setdefault(name, (float(diameters[rows[0]]), Bent(local[rows[0]], radii[rows[0]])))
            places[name].append((corners[rows, 0] + matrices[rows, :3, 3], axes[rows]))
    return [
        _Alike(*shape, Copies(*map(np.concatenate, zip(*places[name], strict=True))))
        for name, shape in shapes.items()
    ]


def _agrees(sets: Sequence[_Alike], stated: float) -> bool:
    """BarLength may be that of each bar, of any in a varying row, or of them all."""
    lengths = [each.line.length for each in sets]
    total = sum(each.line.length * len(each.copies) for each in sets)
    slack = SAME_LENGTH * stated + LENGTH_ROUNDING
    return min(lengths) - slack <= stated <= max(lengths) + slack or abs(total - stated) <= slack


def _nearest(bar: Traced, length: float) -> Traced:
    return Traced(min((bar.line, *bar.others), key=lambda line: abs(line.length - length)), bar.diameter)


def _amount(stated: Stated) -> str:
    """As much as is known of bars that have no geometry."""
    length, diameter, count = stated.length, next(iter(stated.diameters), None), stated.count
    words = [count and f"{count} bars", diameter and f"Ø{diameter / MM:g}", length and f"{length:.2f} m long"]
    if length and diameter:
        mass = STEEL_DENSITY * bar_area(diameter) * length
        words.append(f"{mass * count:.1f} kg" if count else f"{mass:.1f} kg each")
    return ", ".join(word for word in words if isinstance(word, str))


def is_bars(product: Entity) -> bool:
    return any(map(product.is_a, BAR_CLASSES))
