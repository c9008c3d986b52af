"""bar-schedule.xlsx: the bars by member and mark, with their sketches, totals and cutting list."""

from pathlib import Path

from ifcbridge.detailing.cutting import orders_of
from ifcbridge.detailing.marks_by_member import ByMember
from ifcbridge.formats.schedule_xlsx import summary
from ifcbridge.formats.schedule_xlsx.cutting import list_cuts
from ifcbridge.formats.schedule_xlsx.lists import list_bars, list_elements, list_marks, list_strands
from ifcbridge.formats.takeoff_xlsx import REMARK_COLUMNS, list_remarks
from ifcbridge.formats.workbook import Column, Workbook, workbook
from ifcbridge.model.study import Study

HOLD_COLUMNS = Column("Member type", 26), Column("Element", 34), Column("GlobalId", 28), Column("Why", 80)


def write_schedule(study: Study, path: Path) -> None:
    schedule, members = study.schedule, ByMember(study)
    title = f"Bar schedule: {study.bridge.name or study.bridge.source.name}"
    with workbook(path, title) as book:
        first = book.sheet("Summary", summary.COLUMNS)
        first.line(title, "title")
        summary.introduce(first, study, members)
        if members.holds:
            _list_holds(book, members)
        bars = list_bars(book, members.types) if schedule.marks else None
        strands = list_strands(book, members.types) if schedule.strands else None
        if bars:
            list_marks(book, schedule.marks, members, bars)
            orders = orders_of(schedule)
            summary.total_by_size(first, schedule, orders, bars, list_cuts(book, orders, members))
        if schedule:
            summary.total_by_type(first, members, bars, strands)
        else:
            first.line("The model has no bars and no strands.", "caution")
        if any(guid for kind in members.types for guid in kind.elements):
            list_elements(book, members)
        if study.assumptions or study.notices:
            list_remarks(book.sheet("Assumptions", REMARK_COLUMNS), study)
        book.head_pages(title, "Some steel is on hold: see the first sheet" * bool(members.holds))


def _list_holds(book: Workbook, members: ByMember) -> None:
    sheet = book.sheet("On hold", HOLD_COLUMNS)
    sheet.header()
    types = {guid: kind.name for kind in members.types for guid in kind.elements}
    for guid, why in members.holds.items():
        sheet.row([types.get(guid, "No bars"), members.names.get(guid), guid, why], "ruled")
    sheet.make_list()
