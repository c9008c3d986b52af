"""From a SAF workbook to a Bridge."""

from pathlib import Path

import numpy as np

from ifcbridge.errors import InputError
from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.read.bars import Bars
from ifcbridge.formats.saf.read.book import Book
from ifcbridge.formats.saf.read.cases import with_cases
from ifcbridge.formats.saf.read.curves import Nodes
from ifcbridge.formats.saf.read.library import Library
from ifcbridge.formats.saf.read.loads import Loads
from ifcbridge.formats.saf.read.restraints import read_links, read_supports
from ifcbridge.formats.saf.read.surfaces import Surfaces
from ifcbridge.model.bridge import Bridge
from ifcbridge.model.frame import Frame
from ifcbridge.model.records import Notice
from ifcbridge.units import LENGTHS

__all__ = ["read_saf"]


def read_saf(path: Path) -> Bridge:
    """The workbook's members, supports and loads as a frame, with Z up."""
    path = Path(path)
    book = Book(path)
    nodes, library = Nodes(book), Library(book)
    bars, surfaces = Bars(book, nodes, library), Surfaces(book, nodes, library)
    for row in book.rows(schema.RIB):
        slab = surfaces.named(row)
        bars.add_rib(row, slab.axes[2], slab.faces)
    if not (elements := (*bars.elements, *surfaces.elements)):
        raise InputError(
            f"{path}: has no members: sheets {schema.BAR.name} and {schema.SURFACE.name} are missing or "
            "empty. Export the structure too."
        )
    supports = read_supports(book, nodes, bars, surfaces)
    links = read_links(book, nodes, bars, surfaces)
    loads = Loads(book, nodes, bars, surfaces).by_row()
    frame = Frame(
        np.array(nodes.points),
        tuple(bars.lines),
        tuple(surfaces.faces),
        restraints=tuple(supports),
        couplings=(*bars.couplings, *links),
    )
    frame = with_cases(frame, book, loads)
    return Bridge(
        path,
        book.setting("Name") or book.setting("Name", "project") or path.stem.removesuffix(".saf"),
        f"SAF {book.setting('SAF Version')}".strip(),
        nodes.origin,
        LENGTHS["ft" if book.units == "Imperial" else "m"],
        elements,
        notices=(*map(Notice, _remarks(book, nodes)), *book.notices()),
        frame=frame,
    )


def _remarks(book: Book, nodes: Nodes) -> list[str]:
    remarks = []
    if book.units is None:
        remarks.append(
            'Sheet Model gives no "System of units", so columns whose header has no unit are read as metric.'
        )
    if nodes.vertical is None:
        remarks.append('Sheet Model gives no "Global coordinate system", so Z is taken to be vertical.')
    elif nodes.vertical != "Z vertical":
        ways = (f"{'-' if way.sum() < 0 else ''}{'XYZ'[np.abs(way).argmax()]}" for way in nodes.axes.T)
        remarks.append(
            f"The workbook has {nodes.vertical}. It is turned so that Z is up: the results' X, Y and Z are "
            f"its {', '.join(ways)}."
        )
    if (version := book.setting("SAF Version")) and version[0] not in "12":
        remarks.append(f"The workbook is of SAF {version}, but is read as {schema.VERSION}.")
    return remarks
