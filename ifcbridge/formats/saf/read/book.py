"""A SAF workbook as rows of values in SI, however a program or a person saved it."""

import math
import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from ifcbridge.errors import InputError
from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.schema import Sheet
from ifcbridge.formats.saf.units import IMPERIAL, size_of, unit_named
from ifcbridge.model.records import Notice
from ifcbridge.project.document import suggestion

TITLE_ROWS = 30  # the most that may stand above a header
PLACES_NAMED = 3  # in a notice about many rows
OLD_EXCEL = b"\xd0\xcf\x11\xe0"  # .xls, and any workbook with a password
NO_EFFECT_SHEETS = re.compile(r"project|model|structuralstorey|structuralproxyelement.*|result.*")
NO_EFFECT_COLUMNS = re.compile(
    r"(parent)?id|colou?r|layer|description.*|subtype|formcode|iw|wpl[yz]|thermalexpansion|nationalstandard"
    r"|structural[yz]eccentricity.*|(begin|end)node|length|area|geometricalshape|shapeoftherib|effectivewidth"
    r"|width(left|right).*|resistance.*|function.*|validity(from|to)|localzdirection"
)
_UNIT = re.compile(r"\[(.*?)\]|\((?![xXnN][;)])([^()]*)\)\s*$")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([,.])\d{3}")  # its mark may part thousands
_DECIMAL = re.compile(r"[+-]?\d+([,.])\d+")

Cells = Sequence[Any]


@lru_cache(4096)
def plain(text: str) -> str:
    """For comparing titles and enumerations: without case, spaces or signs, and in one spelling."""
    letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())
    return letters.replace("behaviour", "behavior").replace("center", "centre")


def text_of(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else " ".join(str(value).replace("\u200b", "").split())


@dataclass(frozen=True)
class Column:
    index: int
    size: float  # of its unit


@dataclass(frozen=True, eq=False)
class Row:
    book: "Book"
    sheet: Sheet
    number: int
    cells: Cells
    columns: dict[str, Column]  # by plain title

    @property
    def name(self) -> str:
        return self.text("Name")

    @property
    def place(self) -> str:
        return f'row {self.number} ("{self.name}")' if self.name else f"row {self.number}"

    def fault(self, text: str) -> InputError:
        return InputError(f"{self.book.path}: sheet {self.sheet.name}, {self.place}: {text}")

    def note(self, text: str) -> None:
        self.book.note(self, text)

    def text(self, title: str) -> str:
        return text_of(self._cell(title))

    def required(self, title: str) -> str:
        if text := self.text(title):
            return text
        if plain(title) in self.columns:
            raise self.fault(f'"{title}" is empty. Fill it in.')
        raise self.fault(f'the sheet has no column "{title}". Add it, or correct its header.')

    def names(self, title: str) -> list[str]:
        return [name for part in self.text(title).split(";") if (name := part.strip())]

    def choice(self, title: str, options: Sequence[str], default: str | None = None) -> str:
        text = self.required(title) if default is None else self.text(title) or default
        for option in options:
            if plain(option) == plain(text):
                return option
        offer = suggestion(text, options, f"Give one of: {', '.join(options)}.")
        raise self.fault(f'"{title}" is "{text}", which SAF does not have. {offer}')

    def size(self, title: str) -> float:
        """Of the column's unit, in SI."""
        return self.columns[plain(title)].size

    def bare(self, title: str, default: float | None = None) -> float:
        """The number as the cell has it."""
        value = self._cell(title)
        if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
        if default is not None and not text_of(value):
            return default
        return self.parsed(self.required(title), title)

    def value(self, title: str, default: float | None = None) -> float:
        if default is not None and not self.text(title):
            return default
        return self.bare(title) * self.size(title)

    def optional(self, title: str) -> float | None:
        return self.value(title) if self.text(title) else None

    def values(self, title: str, text: str | None = None) -> list[float]:
        """Of a list such as "200; 10" or "(0; 0; -5)", which is the whole cell unless it is given."""
        if text is None and isinstance(self._cell(title), int | float):
            return [self.value(title)]
        parts = (self.required(title) if text is None else text).strip("() ;").split(";")
        return [self.parsed(part, title) * self.size(title) for part in parts]

    def parsed(self, text: str, title: str) -> float:
        digits = re.sub(r"[\s'’]", "", unicodedata.normalize("NFKC", text)).replace("−", "-")
        if (doubtful := _DOUBTFUL.fullmatch(digits)) and doubtful[1] != self.book.decimal_mark:
            raise self.fault(
                f'"{title}" has the text "{digits}", whose mark may be a decimal one or part thousands. '
                "Enter it as a number."
            )
        point = max(",.", key=digits.rfind)
        digits = digits.replace("," if point == "." else ".", "").replace(",", ".")
        scale = 0.01 if digits.endswith("%") else 1.0
        if not _NUMBER.fullmatch(digits := digits.removesuffix("%")) or not math.isfinite(float(digits)):
            raise self.fault(f'"{title}" has "{text.strip()}" where a number belongs. Correct it.')
        return float(digits) * scale

    def numbered(self, title: str) -> list[int]:
        """The numbers of those columns "title 1", "title 2"... that this row fills."""
        found = (re.fullmatch(rf"{plain(title)}(\d+)", key) for key in self.columns)
        return sorted(int(match[1]) for match in found if match and self.text(match[0]))

    def refers(self, title: str, sheet: Sheet, name: str | None = None) -> "Row":
        name = self.required(title) if name is None else name
        if found := self.book.find(sheet, name):
            return found
        offer = suggestion(name, (row.name for row in self.book.rows(sheet)), "Add it, or correct the name.")
        raise self.fault(f'"{title}" names "{name}", which sheet {sheet.name} does not have. {offer}')

    def numbers_as_text(self) -> list[str]:
        cells = (self._cell(title) for title in self.columns if title != "name")
        return [cell for cell in cells if isinstance(cell, str)]

    def _cell(self, title: str) -> Any:
        column = self.columns.get(plain(title))
        return self.cells[column.index] if column and column.index < len(self.cells) else None


class Book:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._notes: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        self._rows: dict[Sheet, list[Row]] = defaultdict(list)
        self._named: dict[Sheet, dict[str, Row]] = {}
        self._unread: list[Notice] = []
        found = _sheets(path)
        known = {plain(sheet.name): sheet for sheet in schema.SHEETS}
        self._settings = {
            name: _pairs(cells)
            for title, cells in found.items()
            if (name := plain(title)) in ("model", "project")
        }
        if plain(schema.NODE.name) not in map(plain, found):
            raise InputError(
                f"{path}: is not a SAF workbook: it has no sheet {schema.NODE.name} (its sheets: "
                f"{', '.join(list(found)[:8])}). Export the model in the Structural Analysis Format."
            )
        self.units = self.option("System of units", ("Metric", "Imperial"))
        for title, cells in found.items():
            if sheet := known.get(plain(title)):
                self._rows[sheet] += self._table(sheet, cells)
            elif not NO_EFFECT_SHEETS.fullmatch(plain(title)):
                self._leave_sheet(title, cells)

    @cached_property
    def decimal_mark(self) -> str:
        """A comma if the numbers that are text show it and none shows a point; otherwise a point."""
        texts = (cell for rows in self._rows.values() for row in rows for cell in row.numbers_as_text())
        parts = {part.strip() for text in texts for part in re.split(r"[;|:()]", text)}
        marks = {found[1] for p in parts if (found := _DECIMAL.fullmatch(p)) and not _DOUBTFUL.fullmatch(p)}
        return "," if marks == {","} else "."

    def setting(self, key: str, sheet: str = "model") -> str:
        return self._settings.get(sheet, {}).get(plain(key), (0, ""))[1]

    def option(self, key: str, options: Sequence[str]) -> str | None:
        number, text = self._settings.get("model", {}).get(plain(key), (0, ""))
        found = next((option for option in options if plain(option) == plain(text)), None)
        if text and not found:
            raise InputError(
                f'{self.path}: sheet Model, row {number} ("{key}"): "{text}" is not a value that SAF has. '
                f"Give one of: {', '.join(options)}."
            )
        return found

    def rows(self, sheet: Sheet) -> list[Row]:
        return self._rows[sheet]

    def find(self, sheet: Sheet, name: str) -> Row | None:
        """By its very name, or else by one that differs only in case."""
        if sheet not in self._named:
            exact: dict[str, Row] = {}
            for row in self.rows(sheet):
                if (first := exact.setdefault(row.required("Name"), row)) is not row:
                    raise row.fault(f"row {first.number} has the same name. Rename or remove one.")
            self._named[sheet] = {name.casefold(): row for name, row in exact.items()} | exact
        return self._named[sheet].get(name) or self._named[sheet].get(name.casefold())

    def note(self, row: Row, text: str) -> None:
        self._notes[row.sheet.name, text][row.place] = None

    def notices(self) -> list[Notice]:
        """One for each thing said of a sheet's rows."""
        return self._unread + [
            Notice(f"Sheet {sheet}, {_some(list(places))}: {text}")
            for (sheet, text), places in self._notes.items()
        ]

    def _leave_sheet(self, title: str, cells: Sequence[Cells]) -> None:
        count = sum(any(map(text_of, row)) for row in cells) - 1
        if count > 0:
            offer = "" if re.match("structural|relconnects", plain(title)) else None
            offer = suggestion(title, [sheet.name for sheet in schema.SHEETS]) if offer is None else offer
            text = f"Sheet {title} is not understood, so the analysis lacks what its rows ({count}) describe."
            self._unread.append(Notice(f"{text} {offer}".strip()))

    def _table(self, sheet: Sheet, cells: Sequence[Cells]) -> list[Row]:
        filled = [(number, row) for number, row in enumerate(cells, 1) if any(map(text_of, row))]
        if not filled:
            return []
        start = next((i for i, (_, row) in enumerate(filled[:TITLE_ROWS]) if _is_header(row)), None)
        if start is None:
            raise InputError(
                f'{self.path}: sheet {sheet.name} has no row of headers with a column "Name". Add one.'
            )
        (number, header), body = filled[start], filled[start + 1 :]
        columns = self._columns(sheet, number, header, [row for _, row in body])
        return [Row(self, sheet, number, row, columns) for number, row in body if row != header]

    def _columns(self, sheet: Sheet, number: int, header: Cells, body: Sequence[Cells]) -> dict[str, Column]:
        units = {plain(title): unit for title, unit in sheet.units.items()}
        columns: dict[str, Column] = {}
        for index, title in enumerate(map(text_of, header)):
            key, stated = plain(_UNIT.sub("", title)), _UNIT.search(title)
            unit = units.get(key, units.get(key.rstrip("0123456789")))
            place = f'{self.path}: sheet {sheet.name}, row {number}, header "{title}"'
            if unit is not None and key in columns:
                raise InputError(f"{place}: the sheet has this column twice. Remove one.")
            if unit is not None:
                columns[key] = Column(index, self._size(unit, stated and (stated[1] or stated[2]), place))
            elif not NO_EFFECT_COLUMNS.fullmatch(key) and any(
                text_of(c) for r in body for c in r[index:][:1]
            ):
                text = f'Sheet {sheet.name}: column "{title}" is not understood, and its values are not used.'
                self._unread.append(Notice(f"{text} {suggestion(key, sheet.units)}".strip()))
        return columns

    def _size(self, metric: str, stated: str | None, place: str) -> float:
        """A header's own unit, or else the one that the format prescribes."""
        if not metric:
            return 1.0
        usual = IMPERIAL[metric] if self.units == "Imperial" else metric
        if not stated:
            return size_of(usual)
        unit, wanted = unit_named(stated), unit_named(metric)
        if unit is None or wanted is None or unit.powers != wanted.powers:
            raise InputError(f'{place}: "{stated}" is not a unit of this column. Give its values in {usual}.')
        if self.units and unit.systems - {self.units}:
            raise InputError(
                f"{place}: sheet Model says that the units are {self.units}. Correct whichever is wrong."
            )
        return unit.size


def _sheets(path: Path) -> dict[str, list[Cells]]:
    import openpyxl  # slow to import, and only this needs it

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            if file.read(4) == OLD_EXCEL:
                raise InputError(
                    f"{path}: is an old Excel file, or has a password. Save it as .xlsx without one."
                )
            found = {}
            for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs state them wrongly
                found[sheet.title] = list(sheet.iter_rows(values_only=True))
            return found
    except InputError:
        raise
    except FileNotFoundError as error:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from error
    except Exception as error:  # the library lets out whatever its zip and XML readers raise
        raise InputError(
            f"{path}: cannot be read as an Excel workbook ({error}). Export it again, as .xlsx."
        ) from error


def _pairs(cells: Iterable[Cells]) -> dict[str, tuple[int, str]]:
    """Of a sheet that has a key and its value in each row: the row's number and the value."""
    rows = (
        (number, [text for cell in row if (text := text_of(cell))]) for number, row in enumerate(cells, 1)
    )
    return {plain(texts[0]): (number, texts[1]) for number, texts in rows if len(texts) > 1}


def _is_header(cells: Cells) -> bool:
    return any(plain(text_of(cell)) == "name" for cell in cells)


def _some(places: list[str]) -> str:
    more = len(places) - PLACES_NAMED
    return ", ".join(places[:PLACES_NAMED]) + (f" and {more} more" if more > 0 else "")
