"""The first sheet: what to know before ordering, and totals that follow the lists."""

from collections.abc import Sequence

from ifcbridge.detailing.cutting import Order, by_size
from ifcbridge.detailing.marks_by_member import ByMember, ScheduledType
from ifcbridge.formats.schedule_xlsx.columns import (
    AS_GIVEN,
    DIAMETER,
    DO_NOT_ORDER,
    LENGTH,
    MASS,
    STEEL,
    TENTHS,
    TOTAL,
    TYPE,
    WHOLE,
    having,
    here,
)
from ifcbridge.formats.schedule_xlsx.cutting import BARS, ORDERED, WASTE
from ifcbridge.formats.workbook import Cell, Column, Formula, Sheet
from ifcbridge.model.schedule import Schedule
from ifcbridge.model.study import Study
from ifcbridge.units import MM

# Each table has its own headings over these.
COLUMNS = (
    *(Column("1", 40), Column("2", 10, AS_GIVEN), Column("3", 11, WHOLE)),
    *(Column("4", 14, TENTHS), Column("5", 14, TENTHS), Column("6", 13, WHOLE)),
    *(Column("7", 14, TENTHS), Column("8", 14, TENTHS), Column("9", 15, TENTHS)),
)
BY_SIZE = (
    "Steel",
    "Ø (mm)",
    "Bars",
    "Length (m)",
    "Mass (kg)",
    "Stock bars",
    "To order (kg)",
    "Waste (kg)",
    "Waste (%)",
)
BY_TYPE = (
    "Member type",
    "Members",
    "Bars",
    "Concrete (m³)",
    "Mass (kg)",
    "Bars (kg/m³)",
    "Strands (kg)",
    "",
    "",
)


def introduce(sheet: Sheet, study: Study, members: ByMember) -> None:
    schedule, stability = study.schedule, study.stability
    if members.holds:
        sheet.line(
            f"{DO_NOT_ORDER} from this schedule as it stands. Members that fail: {len(members.holds):,}. The "
            'sheet "On hold" says why. Their rows are red, and their steel is in the totals.',
            "alarm",
        )
    if (stability and stability.unstable) or not all(line.passed for line in study.audit):
        sheet.line(
            "The forces that the steel rests on may not hold: the report's first page says why.", "alarm"
        )
    if not any(each.status != "not_checked" for each in study.verdicts):
        sheet.line("This is the steel as it is modelled. None of it has been checked.", "caution")
    elif members.unchecked:
        sheet.line(
            f"Members with a check that was not made: {len(members.unchecked):,}. See checks.xlsx.", "caution"
        )
    if members.bare:
        sheet.line(
            f"Concrete elements of the structure with no steel here: {len(members.bare):,}.", "caution"
        )
    sheet.line(
        f"From {study.bridge.source.name}. Shape codes are those of BS 8666. Dimensions are over the outside "
        "of the bar, angles are turns from the straight, and the cut length is along the centre line. "
        f"Lengths are to the nearest {schedule.rounding / MM:g} mm. Chairs, spacers and tying wire are left "
        f"out unless they are modelled. The cutting list is from {schedule.stock_length:g} m lengths, and "
        "does not follow changes to the schedule.",
        "note",
    )


def total_by_size(
    sheet: Sheet, schedule: Schedule, orders: Sequence[Order], bars: Sheet, cuts: Sheet
) -> None:
    first = _begin(sheet, "By diameter", BY_SIZE)
    rows = []
    for marks, order in zip(by_size(schedule).values(), orders, strict=True):
        steel, size = here(sheet, COLUMNS[0]), here(sheet, COLUMNS[1])
        of_bars, of_cuts = (
            f"{having(own, STEEL, steel)},{having(own, DIAMETER, size)}" for own in (bars, cuts)
        )
        mass = sum(mark.mass for mark in marks)
        sums = (
            (f"=SUMPRODUCT({of_bars},{bars.cells(TOTAL)})", sum(mark.count for mark in marks)),
            (
                f"=SUMPRODUCT({of_bars},{bars.cells(TOTAL)},{bars.cells(LENGTH)})/1000",
                mass / order.mass_per_metre,
            ),
            (f"=SUMPRODUCT({of_bars},{bars.cells(MASS)})", mass),
            (
                f"=SUMPRODUCT({of_cuts},{cuts.cells(BARS)})",
                order.bars + sum(mark.count for mark in order.overlong),
            ),
            (f"=SUMPRODUCT({of_cuts},{cuts.cells(ORDERED)})", mass + order.waste),
            (f"=SUMPRODUCT({of_cuts},{cuts.cells(WASTE)})", order.waste),
        )
        rows.append([value for _, value in sums])
        cells: list[Cell] = [
            order.steel,
            round(order.diameter / MM, 6),
            *(Formula(*each) for each in sums),
        ]
        sheet.row([*cells, _waste(sheet, rows[-1])])
    totals = [sum(own) for own in zip(*rows, strict=True)]
    sums_down = [
        _sum(sheet, column, first, total) for column, total in zip(COLUMNS[2:], totals, strict=False)
    ]
    sheet.row(["Total", None, *sums_down, _waste(sheet, totals)], "total")


def total_by_type(sheet: Sheet, members: ByMember, bars: Sheet | None, strands: Sheet | None) -> None:
    first, types = _begin(sheet, "By member type", BY_TYPE), members.types
    volumes, masses = COLUMNS[3:5]

    def of_type(listed: Sheet | None, column: Column, value: float) -> Cell:
        chosen = having(listed, TYPE, here(sheet, COLUMNS[0])) if listed else ""
        return Formula(f"=SUMPRODUCT({chosen},{listed.cells(column)})", value) if listed else None

    for kind in types:
        cells: list[Cell] = [kind.name, _members(kind) or None, of_type(bars, TOTAL, kind.totals.total())]
        cells += [kind.volume, of_type(bars, MASS, kind.mass)]
        cells.append(kind.ratio and Formula(f"={here(sheet, masses)}/{here(sheet, volumes)}", kind.ratio))
        cells += [of_type(strands, MASS, kind.strand_mass), None, DO_NOT_ORDER * bool(kind.held)]
        sheet.row(cells, "held" if kind.held else "")
    parts = [(_members(each), each.totals.total(), each.volume or 0, each.mass) for each in types]
    totals = [
        _sum(sheet, column, first, sum(own))
        for column, own in zip(COLUMNS[1:], zip(*parts, strict=True), strict=False)
    ]
    volume, mass = (
        f"{sheet.letter(own)}{first}:{sheet.letter(own)}{sheet.rows}" for own in (volumes, masses)
    )
    ratio = members.ratio and Formula(f'=SUMIF({volume},">0",{mass})/SUM({volume})', members.ratio)
    strand_mass = _sum(sheet, COLUMNS[6], first, sum(each.strand_mass for each in types)) if strands else None
    sheet.row(["Total", *totals, ratio, strand_mass, None, None], "total")


def _members(kind: ScheduledType) -> int:
    return sum(map(bool, kind.elements))


def _begin(sheet: Sheet, heading: str, titles: Sequence[str]) -> int:
    """The number of the table's first row."""
    sheet.line()
    sheet.line(heading, "heading")
    sheet.row(titles, "header")
    return sheet.rows + 1


def _sum(sheet: Sheet, column: Column, first: int, value: float) -> Formula:
    return Formula(f"=SUM({sheet.letter(column)}{first}:{sheet.letter(column)}{sheet.rows})", value)


def _waste(sheet: Sheet, values: Sequence[float]) -> Formula:
    return Formula(f"=100*{here(sheet, COLUMNS[7])}/{here(sheet, COLUMNS[6])}", 100 * values[-1] / values[-2])
