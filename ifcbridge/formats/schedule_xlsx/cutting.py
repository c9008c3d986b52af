"""The cutting list."""

from collections.abc import Sequence

from ifcbridge.detailing.cutting import Order
from ifcbridge.detailing.marks_by_member import ByMember
from ifcbridge.formats.schedule_xlsx.columns import DIAMETER, DO_NOT_ORDER, STEEL, TENTHS, WHOLE, here
from ifcbridge.formats.workbook import Cell, Column, Formula, Sheet, Workbook
from ifcbridge.model.reinforcement import STEEL_DENSITY
from ifcbridge.units import MM

BARS, STOCK = Column("Stock bars", 8, WHOLE), Column("Stock length (mm)", 12, WHOLE)
USED, OFFCUT = Column("Used (mm)", 9, WHOLE), Column("Offcut (mm)", 9, WHOLE)
ORDERED, WASTE = Column("To order (kg)", 11, TENTHS), Column("Waste (kg)", 10, TENTHS)
COLUMNS = (
    DIAMETER,
    STEEL,
    BARS,
    STOCK,
    Column("Cut from each: pieces × length (mark)", 76),
    USED,
    OFFCUT,
    ORDERED,
    WASTE,
)


def list_cuts(book: Workbook, orders: Sequence[Order], members: ByMember) -> Sheet:
    sheet = book.sheet("Cutting", COLUMNS)
    sheet.header()
    for order in orders:
        rows = [(each.bars, order.stock_length, each.cuts, "") for each in order.patterns]
        rows += [
            (mark.count, mark.length, ((mark, 1),), ": a special length, or from coil")
            for mark in order.overlong
        ]
        for bars, stock, cuts, note in rows:
            used = sum(mark.length * pieces for mark, pieces in cuts)
            text = (
                " + ".join(f"{pieces} × {mark.length / MM:.0f} ({mark.name})" for mark, pieces in cuts) + note
            )
            is_held = any(members.is_held(mark) for mark, _ in cuts)
            cells: list[Cell] = [round(order.diameter / MM, 6), order.steel, bars, stock / MM]
            cells += [f"{DO_NOT_ORDER}. " * is_held + text, used / MM]
            cells.append(Formula(f"={here(sheet, STOCK)}-{here(sheet, USED)}", round((stock - used) / MM, 6)))
            per_mm = f"{here(sheet, BARS)}*PI()*{here(sheet, DIAMETER)}^2/4*{STEEL_DENSITY:g}/10^9"
            for column, length in ((STOCK, stock), (OFFCUT, round(stock - used, 9))):
                cells.append(
                    Formula(f"={here(sheet, column)}*{per_mm}", bars * length * order.mass_per_metre)
                )
            sheet.row(cells, "held" if is_held else "ruled")
    sheet.make_list()
    return sheet
