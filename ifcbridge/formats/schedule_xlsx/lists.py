"""The bars and the strands, member by member."""

from collections.abc import Iterable, Sequence
from functools import cache

from ifcbridge.detailing.marks import as_shown
from ifcbridge.detailing.marks_by_member import Batch, ByMember, ScheduledType
from ifcbridge.detailing.shapes_sketch import WIDTH, bends_in_words, sketch_of
from ifcbridge.formats.schedule_xlsx.columns import (
    AS_GIVEN,
    DIAMETER,
    DO_NOT_ORDER,
    EACH,
    HUNDREDTHS,
    LENGTH,
    MARK,
    MASS,
    MEMBER,
    MEMBERS,
    STEEL,
    TOTAL,
    TYPE,
    WHOLE,
    having,
    here,
)
from ifcbridge.formats.schedule_xlsx.pictures import FINE, png_of
from ifcbridge.formats.workbook import A4, Cell, Column, Formula, Sheet, Workbook
from ifcbridge.model.reinforcement import STEEL_DENSITY, BarSet
from ifcbridge.model.schedule import Mark
from ifcbridge.units import MM, MPA

USES_SHOWN = 3
SIZES = {letter: Column(letter, 6.5, WHOLE) for letter in ("A", "B", "C", "D", "E", "F / R")}
SHAPE, MANDREL = Column("Shape code", 7.5), Column("Mandrel (mm)", 8, WHOLE)
SKETCH, REMARKS = Column("Sketch, not to scale", WIDTH / 7 + 0.5), Column("Use and remarks", 24)
AREA = Column("Area (mm²)", 9, AS_GIVEN)
BAR_COLUMNS = (
    *(MEMBER, MARK, STEEL, DIAMETER, MEMBERS, EACH, TOTAL, LENGTH, SHAPE),
    *(*SIZES.values(), MANDREL, SKETCH, MASS, REMARKS, TYPE),
)
MARK_COLUMNS = (MARK, STEEL, DIAMETER, SHAPE, TOTAL, LENGTH, MASS, Column("Remarks", 70))
STRAND_COLUMNS = (
    *(
        MEMBER,
        MARK,
        Column("Steel", 14),
        DIAMETER,
        AREA,
        MEMBERS,
        EACH,
        TOTAL,
        LENGTH,
    ),
    Column("Jacking stress (MPa)", 14, WHOLE),
    *(Column(f"Debonded at {end} (m)", 14, HUNDREDTHS) for end in ("one end", "the other")),
    *(MASS, REMARKS, TYPE),
)
ELEMENT_COLUMNS = (
    *(Column("Member", 30), Column("Element", 44), Column("GlobalId", 28)),
    *(Column("Concrete (m³)", 14, HUNDREDTHS), Column("Remarks", 18)),
)


def list_bars(book: Workbook, types: Sequence[ScheduledType]) -> Sheet:
    sheet, picture = book.sheet("Schedule", BAR_COLUMNS), cache(png_of)
    sheet.header()
    for kind, batch in _batches(types):
        for mark, sets in batch.bars.items():
            total = _total(sheet, batch, batch.counts[mark])
            cells: list[Cell] = [batch.name, mark.name, as_shown(mark.steel.name), _mm(mark.diameter)]
            cells += [len(batch.elements), batch.counts[mark], total, _mm(mark.length), mark.shape_code]
            sizes, others = _sizes(mark)
            cells += [*sizes, _mm(mark.mandrel) or None, None]
            remarks = [
                f"{DO_NOT_ORDER}." * batch.is_held,
                _uses(sets),
                others,
                bends_in_words(mark),
                *mark.remarks,
            ]
            cells += [
                _mass(sheet, mark, len(batch.elements) * batch.counts[mark]),
                " ".join(remarks),
                kind.name,
            ]
            sketch = sketch_of(mark)
            sheet.row(cells, "held" if batch.is_held else "ruled", least_height=sketch.height + 4)
            sheet.picture(SKETCH, picture(sketch), 1 / FINE, f"Shape {mark.shape_code}")
    sheet.keep_header(frozen_columns=2)
    sheet.print_up_to(REMARKS, A4)
    return sheet


def list_marks(book: Workbook, marks: Iterable[Mark], members: ByMember, bars: Sheet) -> None:
    """What the shop makes: each mark once."""
    sheet = book.sheet("Marks", MARK_COLUMNS)
    sheet.header()
    for mark in marks:
        chosen, is_held = having(bars, MARK, here(sheet, MARK)), members.is_held(mark)
        total = Formula(f"=SUMPRODUCT({chosen},{bars.cells(TOTAL)})", mark.count)
        cells: list[Cell] = [mark.name, as_shown(mark.steel.name), _mm(mark.diameter), mark.shape_code, total]
        remarks = " ".join([f"{DO_NOT_ORDER}: in a member that fails." * is_held, *mark.remarks])
        sheet.row(
            [*cells, _mm(mark.length), _mass(sheet, mark, mark.count), remarks], "held" if is_held else ""
        )
    sheet.make_list()


def list_strands(book: Workbook, types: Sequence[ScheduledType]) -> Sheet:
    sheet = book.sheet("Strands", STRAND_COLUMNS)
    sheet.header()
    for kind, batch in _batches(types):
        for mark, each in batch.strands.items():
            one, product = mark.sets[0], "*".join(here(sheet, own) for own in (TOTAL, LENGTH, AREA))
            cells: list[Cell] = [batch.name, mark.name, one.grade, _mm(one.diameter), one.area / MM**2]
            cells += [len(batch.elements), each, _total(sheet, batch, each), _mm(mark.length)]
            cells += [one.jacking_stress and one.jacking_stress / MPA, *(end or None for end in one.debonded)]
            mass = Formula(f"={product}*{STEEL_DENSITY:g}/10^9", len(batch.elements) * each * mark.unit_mass)
            sheet.row(
                [*cells, mass, DO_NOT_ORDER * batch.is_held, kind.name], "held" if batch.is_held else "ruled"
            )
    sheet.keep_header()
    sheet.print_up_to(REMARKS, A4)
    return sheet


def list_elements(book: Workbook, members: ByMember) -> None:
    """Which elements each member of the schedule stands for."""
    sheet = book.sheet("Members", ELEMENT_COLUMNS)
    sheet.header()
    for kind in members.types:
        batches = {guid: batch.name for batch in kind.batches for guid in batch.elements}
        for guid in filter(None, kind.elements):
            cells: list[Cell] = [batches.get(guid, kind.name), members.names.get(guid), guid]
            is_held = guid in members.holds
            sheet.row([*cells, members.volume_of([guid]), DO_NOT_ORDER * is_held], "held" if is_held else "")
    sheet.make_list()


def _batches(types: Sequence[ScheduledType]) -> list[tuple[ScheduledType, Batch]]:
    return [(kind, batch) for kind in types for batch in kind.batches]


def _total(sheet: Sheet, batch: Batch, each: int) -> Formula:
    return Formula(f"={here(sheet, MEMBERS)}*{here(sheet, EACH)}", len(batch.elements) * each)


def _mass(sheet: Sheet, mark: Mark, count: int) -> Formula:
    volume = f"{here(sheet, TOTAL)}*{here(sheet, LENGTH)}*PI()*{here(sheet, DIAMETER)}^2/4"
    return Formula(f"={volume}*{STEEL_DENSITY:g}/10^9", count * mark.unit_mass)


def _sizes(mark: Mark) -> tuple[list[Cell], str]:
    """For their columns, and in words those that have none."""
    rest = {letter: _mm(size) for letter, size in mark.dimensions.items()}
    cells: list[Cell] = [rest.pop(letter, None) for letter in (*"ABCDE", "F" if "F" in rest else "R")]
    return cells, ", ".join(f"{letter} {size:.0f}" for letter, size in rest.items()) + "." * bool(rest)


def _uses(sets: Iterable[BarSet]) -> str:
    uses = list(dict.fromkeys(each.purpose.strip(" .") for each in sets if each.purpose))
    return "; ".join(uses[:USES_SHOWN]) + "; others" * (len(uses) > USES_SHOWN) + "." * bool(uses)


def _mm(length: float) -> float:
    return round(length / MM, 6)
