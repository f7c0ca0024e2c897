"""The cells of an Excel workbook, with what quicker readers lose: formulas without values, errors and formats.

openpyxl's two public modes do not serve. One sees neither merged nor hidden cells; the other builds an object for
every cell of a merged range, and needs a second pass for formulas. So its parts are put together here.
"""

import contextlib
import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal
from xml.etree.ElementTree import Element, iterparse

from openpyxl.cell.rich_text import CellRichText
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import range_boundaries
from openpyxl.worksheet._reader import WorkSheetParser

from gains_cli import limits
from gains_cli.reading import codes
from gains_cli.reading.encoding import OLD_OFFICE, ZIP
from gains_cli.reading.place import Place, Refusal
from gains_cli.reading.sheet import UNSEEN

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_CELL, _ROW, _FORMULA, _COLUMN, _MERGE = (_MAIN + tag for tag in ("c", "row", "f", "col", "mergeCell"))
_LITERALS = re.compile(r'"[^"]*"|\\.')
_PADDING = re.compile(r"[_*].|\[[^]]*]")
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384
_DEEPEST = 50
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SAVE_AGAIN = "Open it in Excel or LibreOffice, and save it again as an Excel workbook (.xlsx) without a password."

Kind = Literal["text", "number", "date", "error", "formula"]
Cell = tuple[Kind, str]
"""What a cell holds, and its text. Only a formula without a saved value is a ``formula``."""


@dataclass
class Grid:
    """The filled cells of a sheet, by line and then by position.

    Attributes:
        merged: first line, last line, first position and last position of each merged range.
        hidden_columns: first and last position of each hidden range.
    """

    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)

    def fill_merged(self) -> None:
        """Repeat a merged cell in the other rows that it covers, if they hold anything."""
        lines = sorted(self.rows)
        covered: set[tuple[int, int]] = set()
        for top, bottom, left, _ in self.merged:
            cell = self.rows.get(top, {}).get(left)
            for line in lines[bisect_left(lines, top) : bisect_right(lines, bottom)]:
                if (line, left) in covered:
                    raise ValueError("merged ranges overlap")
                covered.add((line, left))
                if cell:
                    self.rows[line][left] = cell


@contextlib.contextmanager
def _as_damage(place: Place) -> Iterator[None]:
    """Report whatever the zip, XML and openpyxl readers raise: on a damaged file, it can be any exception."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Refusal:
        raise
    except Exception as error:
        raise place.report(codes.UNREADABLE, "The workbook is damaged, or not a plain .xlsx.", _SAVE_AGAIN) from error


def _check_size(place: Place, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
    unpacked = sum(part.file_size for part in parts)
    most = min(limits.UNPACKED_BYTES, max(limits.WORKBOOK_PART_BYTES, limits.UNPACKED_RATIO * len(data)))
    if unpacked > most:
        raise place.too_large("bytes in the workbook once it is unpacked", most)
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise ValueError("only these two methods are unpacked within the declared size")


class _Archive(zipfile.ZipFile):
    """Refuses to hand over a large part whole. Sheets and their texts are streamed, and may be larger."""

    def read(self, name: str | zipfile.ZipInfo, pwd: bytes | None = None) -> bytes:
        with self.open(name) as part:
            content = part.read(limits.WORKBOOK_PART_BYTES + 1)
        if len(content) > limits.WORKBOOK_PART_BYTES:
            raise OverflowError
        return content


class Book:
    """An open workbook.

    Attributes:
        hidden: for each sheet of cells, in order, whether it is hidden.
    """

    def __init__(self, place: Place, data: bytes) -> None:
        if data.startswith(OLD_OFFICE):
            message = "The workbook has a password, or is in the old .xls format."
            raise place.report(codes.UNSUPPORTED, message, _SAVE_AGAIN)
        if not data.startswith(ZIP):
            hint = f"If it is text, let its name end in .csv. Otherwise: {_SAVE_AGAIN}"
            raise place.report(codes.UNREADABLE, "This is not the workbook that its name promises.", hint)
        with _as_damage(place):
            _check_size(place, data)
            self._reader: Any = ExcelReader(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False, rich_text=True
            )
            self._reader.archive = _Archive(io.BytesIO(data))
            try:
                self._reader.read_manifest()
                self._reader.read_strings()
                self._reader.read_workbook()
                apply_stylesheet(self._reader.archive, self._reader.wb)
            except OverflowError as error:
                raise place.too_large("bytes of styles or names in the workbook", limits.WORKBOOK_PART_BYTES) from error
            sheets = [(sheet, link) for sheet, link in self._reader.parser.find_sheets() if "chart" not in link.Type]
            self._parts = {sheet.name: link.target for sheet, link in sheets}
            self.hidden: dict[str, bool] = {sheet.name: sheet.state != "visible" for sheet, _ in sheets}
            if not sheets or len(set(self._parts.values())) != len(sheets):
                raise ValueError("no sheets, or two with one name or one content")
            book = self._reader.archive.read(self._reader.parser.workbook_part_name)
            # Libraries that cannot calculate write 0 for every formula, and ask for a calculation on opening.
            self._uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
            self._percents = dict(self._percent_styles())

    def _percent_styles(self) -> Iterator[tuple[int, int]]:
        """Yield each style that shows a percent sign, with the power of ten by which it shifts the number."""
        book = self._reader.wb
        for index, style in enumerate(book._cell_styles):
            own = style.numFmtId - BUILTIN_FORMATS_MAX_SIZE
            pattern = book._number_formats[own] if own >= 0 else BUILTIN_FORMATS.get(style.numFmtId, "")
            pattern = _PADDING.sub("", (pattern or "")[:255].partition(";")[0])
            if "%" in pattern:
                yield index, 2 if "%" in _LITERALS.sub("", pattern) else 0

    def _content(self, element: Element, parsed: dict[str, Any]) -> Cell | None:
        value, formula = parsed["value"], element.find(_FORMULA)
        if isinstance(value, CellRichText):
            value = _as_shown(value)
        unsaved = element.get("t") != "str" if value is None else self._uncalculated and value == 0
        if formula is not None and unsaved:
            return "formula", f"={formula.text or '...'}"
        if value is None:
            return None
        if parsed["data_type"] == "e":
            return "error", str(value)
        if isinstance(value, str):
            return ("text", value) if value.strip(UNSEEN) else None
        if isinstance(value, bool):
            return "text", str(value).upper()
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            return "date", str(value).removesuffix(" 00:00:00")
        if (shift := self._percents.get(parsed["style_id"])) is not None:
            return "number", f"{Decimal(repr(value)).scaleb(shift):f}%"
        return "number", repr(value).removesuffix(".0")

    def _scan(self, place: Place, grid: Grid, name: str) -> Iterator[None]:
        """Fill a grid from a sheet, pausing after each filled cell."""
        book = self._reader.wb
        with self._reader.archive.open(self._parts[name]) as source:
            parser: Any = WorkSheetParser(
                source,
                self._reader.shared_strings,
                True,
                book.epoch,
                book._date_formats,
                book._timedelta_formats,
                rich_text=True,
            )
            parents: list[Element] = []
            for event, element in iterparse(source, ("start", "end")):
                if event == "start":
                    parents.append(element)
                    if element.tag == _ROW:
                        parser.row_counter, parser.col_counter = int(element.get("r", parser.row_counter + 1)), 0
                    elif len(parents) > _DEEPEST or not parents[0].tag.startswith(_MAIN):
                        raise ValueError("not a sheet")
                    continue
                parents.pop()
                if element.tag == _CELL:
                    parsed = parser.parse_cell(element)
                    if parsed["column"] > _LAST_COLUMN:
                        raise ValueError("a cell outside the sheet")
                    if cell := self._content(element, parsed):
                        _put(place, grid, parsed["row"], parsed["column"] - 1, cell)
                        yield
                else:
                    _note_layout(grid, element, parser.row_counter)
                if parents and (element.tag == _CELL or len(parents) < 3):
                    parents[-1].remove(element)

    def is_empty(self, place: Place, name: str) -> bool:
        """Whether a sheet has no filled cell. A damaged one is not empty."""
        unheard = Place(place.path, place.file, [])
        with contextlib.suppress(Refusal), _as_damage(unheard):
            return not any(True for _ in self._scan(unheard, Grid(), name))
        return False

    def grid(self, place: Place, name: str) -> Grid:
        """Return a sheet's cells.

        Raises:
            Refusal: it is damaged or too large.
        """
        grid = Grid()
        with _as_damage(place):
            for _ in self._scan(place, grid, name):
                pass
            grid.rows = dict(sorted(grid.rows.items()))
            grid.fill_merged()
        return grid


def _as_shown(text: CellRichText) -> str:
    """Keep raised digits raised, or a footnote mark would join its number, and 10³ would be 103."""
    return "".join(
        str(run) if isinstance(run, str) or run.font.vertAlign != "superscript" else run.text.translate(_RAISED)
        for run in text
    )


def _put(place: Place, grid: Grid, line: int, position: int, cell: Cell) -> None:
    row = grid.rows.setdefault(line, {})
    if not 1 <= line <= _LAST_ROW or position in row:
        raise ValueError("a cell outside the sheet, or given twice")
    if position >= limits.COLUMNS:
        raise place.too_large("columns", limits.COLUMNS, line=line, position=position)
    if len(cell[1]) > limits.CELL_CHARACTERS:
        raise place.long_cell(line, position)
    row[position] = cell


def _note_layout(grid: Grid, element: Element, line: int) -> None:
    hidden = element.get("hidden") in ("1", "true") or element.get("ht", element.get("width")) in ("0", "0.0")
    if element.tag == _ROW and hidden:
        grid.hidden_rows.add(line)
    elif element.tag == _COLUMN and hidden:
        grid.hidden_columns.append((int(element.attrib["min"]) - 1, int(element.attrib["max"]) - 1))
    elif element.tag == _MERGE:
        left, top, right, bottom = range_boundaries(element.attrib["ref"])
        grid.merged.append((top or 1, bottom or _LAST_ROW, (left or 1) - 1, (right or _LAST_COLUMN) - 1))
