"""The columns that several sheets have, and formulas over them."""

from ifcbridge.formats.workbook import Column, Sheet

WHOLE, TENTHS, HUNDREDTHS, AS_GIVEN = "#,##0", "#,##0.0", "#,##0.00", "General"
DO_NOT_ORDER = "DO NOT ORDER"

MEMBER, MARK, STEEL = Column("Member", 16), Column("Mark", 6.5), Column("Steel", 8)
DIAMETER = Column("Ø (mm)", 6, AS_GIVEN)
MEMBERS, EACH, TOTAL = (
    Column("No. of mbrs", 6.5, WHOLE),
    Column("No. in each", 6.5, WHOLE),
    Column("Total no.", 6.5, WHOLE),
)
LENGTH, MASS = Column("Length (mm)", 7.5, WHOLE), Column("Mass (kg)", 9, TENTHS)
TYPE = Column("Member type", 30)  # what the totals go by; it is not printed


def here(sheet: Sheet, column: Column) -> str:
    """That column's cell in the row that is about to be written."""
    return f"{sheet.letter(column)}{sheet.rows + 1}"


def having(sheet: Sheet, column: Column, cell: str) -> str:
    """A factor of SUMPRODUCT. SUMIF would take a name for a pattern or a number, and ignore its case."""
    return (
        f"--({sheet.cells(column)}={cell})"
        if column.number_format
        else f"--EXACT({sheet.cells(column)},{cell})"
    )
