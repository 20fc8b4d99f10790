"""The one reader of users' tables. A kind of table declares its columns, and this finds and reads them."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from tankersim.core.errors import InputError
from tankersim.core.notices import Notice, note, warning
from tankersim.core.spelling import name_key
from tankersim.files.columns import NamedColumns, named_headings, parse_columns, with_names
from tankersim.files.frames import frame_table
from tankersim.files.layout import locate_table
from tankersim.files.numbers import readings
from tankersim.files.parser import DAMAGED, ParsedRows, ReadColumn, TableParser, is_blank
from tankersim.files.plan import names_column
from tankersim.files.reading import TOTALS, TableReading
from tankersim.files.rows import name_lines
from tankersim.files.schema import TableSchema
from tankersim.files.sheets import read_sheets
from tankersim.files.table import Table
from tankersim.files.time_values import Times
from tankersim.files.totals import find_totals
from tankersim.files.unit_row import with_units

if TYPE_CHECKING:
    import pandas as pd

TableSource: TypeAlias = "str | Path | pd.DataFrame | Table"
_LONGEST_HEADING = 200


def find_table(
    source: TableSource,
    schema: TableSchema,
    columns: NamedColumns | None = None,
    *,
    start: bytes | None = None,
) -> Table:
    """Find a declared table among a file's titles and notes, and leave its cells as text.

    Parameters
    ----------
    source : path, DataFrame or Table
    schema : TableSchema
    columns : mapping, optional
        The user's NAME=HEADING pairs.
    start : bytes, optional
        The first whole lines of a large file, to be read in its place. `source` then only names the file.
    """
    if isinstance(source, Table):
        return source
    if not isinstance(source, str | Path):
        return frame_table(source)
    sources = parse_columns(columns or {})
    asked = set(map(name_key, [*named_headings(sources), *(own.typed for own in sources.values())]))

    def score(row: list[str]) -> int:
        """How many columns a row names. A title such as "Date:, 2014-07-11" or a row of data is no header."""
        if row[0].endswith(":") and sum(map(bool, row)) <= 2:
            return 0
        words = [cell for cell in row if 0 < len(cell) < _LONGEST_HEADING and not _is_value(cell)]
        if not words:
            return 0
        declared = sum(any(names_column(column, cell) for cell in words) for column in schema.columns)
        named = len(asked.intersection(map(name_key, words)))
        is_data = any(map(_is_value, row)) and declared < 3 and not named
        return 0 if is_data else declared + named

    path = Path(source)
    sheets = read_sheets(path, content=start)
    return locate_table(path, sheets, score, or_unnamed=True, drops_bad_rows=schema.drops_bad_rows)


def _is_value(cell: str) -> bool:
    """Whether a cell is a number, a date or a time."""
    return (cell[:1].isdigit() and sum(map(str.isdigit, cell)) > len(cell) / 2) or bool(readings(cell))


@dataclass(frozen=True, eq=False, repr=False)
class TableData:
    """The declared columns of a table, as `read_declared` gives them. `data[name]` is one's values."""

    _parser: TableParser
    _parsed: ParsedRows
    _table: Table
    _names: NamedColumns
    _notices: tuple[Notice, ...]

    def __len__(self) -> int:
        return len(self._table)

    def __contains__(self, name: str) -> bool:
        return name in self._parsed.columns

    def __getitem__(self, name: str) -> np.ndarray:
        """A value for each row. It is NaN, NaT or "" where a cell is empty or the table lacks the column."""
        if name in self:
            return self.each(name)[0].values
        kind = self._parser.schema[name].kind
        if kind == "text":
            return np.full(len(self), "", dtype=object)
        return np.full(len(self), np.datetime64("NaT", "s") if kind == "time" else np.nan)

    @property
    def path(self) -> Path:
        return self._table.path

    @property
    def lines(self) -> list[int]:
        """The line of the file, or the row of the sheet, of each row."""
        return self._table.lines

    def each(self, name: str) -> list[ReadColumn]:
        """All the columns that give `name`, which is more than one only if it is declared with `many`."""
        return self._parsed.columns.get(name, [])

    def heading(self, name: str) -> str:
        """The file's heading for a declared column that it has."""
        return self.each(name)[0].heading

    def unit(self, name: str) -> str:
        """The unit in which the file gives a declared column; empty if it states none."""
        return self.each(name)[0].unit

    def texts(self, name: str) -> list[str]:
        """A declared column's cells as typed."""
        return self._table.texts(self.each(name)[0].position)

    def times(self, name: str = "time") -> Times:
        """A time as it is written, with its zone."""
        return self._parsed.times[name]

    @cached_property
    def table(self) -> Table:
        """The same rows as text, for what a caller reads itself. Its headings have their units and names."""
        table = self._table
        units = self._table.units or [""] * len(self._table.headings)
        if sources := parse_columns(self._names):
            table, units = with_names(table, sources, units)
        return with_units(table, units) if any(units) else table

    def use(self, name: str, heading: str, unit: str = "") -> None:
        """Record in the reading that the caller has read a column of `table` itself."""
        self._parser.use(name, heading, unit)

    def error(self, row: int, name: str | None, problem: str, code: str = "bad_cell") -> InputError:
        """An error that names the file, the line of `row` (from 0) and, with a declared column, the cell."""
        position = self.each(name)[0].position if name and name in self else None
        return self._table.error(row, position, problem, code)

    def require(self, name: str, problem: str = "Every row needs it") -> None:
        """Refuse the table if a row has no value in this column."""
        for row in np.flatnonzero(is_blank(self[name]))[:1].tolist():
            blank = [at for at in self._parser.positions_of(name) if not self._table._rows[row][at]]
            raise self._table.error(row, blank[-1], problem) if blank else self.error(row, name, problem)

    def select(self, keep: np.ndarray) -> "TableData":
        """Only some rows, such as those of one ship. The others do not count as dropped."""
        keep = np.asarray(keep, dtype=bool)
        return replace(self, _parsed=self._parsed.select(keep), _table=self._table.select(keep))

    def drop(self, rows: np.ndarray, cause: str) -> "TableData":
        """Without the rows of this mask, which are counted in the reading. Losing most rows is an error."""
        rows = np.asarray(rows, dtype=bool)
        self._parser.count_dropped(cause, int(rows.sum()))
        self._parser.finish()
        return self.select(~rows)

    @property
    def reading(self) -> TableReading:
        return self._parser.reading

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What was assumed or left out. They must reach the user."""
        return (*self._parser.notices, *self._notices)


def read_declared(
    source: TableSource,
    schema: TableSchema,
    *,
    columns: NamedColumns | None = None,
    day_first: bool | None = None,
    time_zone: str | None = None,
) -> TableData:
    """Read a table whose columns are declared.

    Parameters
    ----------
    source : path, DataFrame or Table
        Delimited text, gzipped or not, or an .xlsx workbook; or data in memory.
    schema : TableSchema
    columns : mapping, optional
        The user's NAME=HEADING pairs.
    day_first : bool, optional
        Settles dates such as 03/04/2025.
    time_zone : str, optional
        The zone of the times that state none: UTC, an offset such as -8, or a name such as America/Vancouver.

    Examples
    --------
    >>> import pandas as pd
    >>> from tankersim.files.schema import DeclaredColumn
    >>> schema = TableSchema("a list of ships", [DeclaredColumn("draught_m", aliases="draft", required=True)])
    >>> data = read_declared(pd.DataFrame({"Draft (ft)": [10], "Flag": ["CA"]}), schema)
    >>> data["draught_m"].tolist(), data.reading.ignored
    ([3.048], ('Flag',))
    """
    table = find_table(source, schema, columns)
    parser = TableParser(schema, table, columns=columns, day_first=day_first, time_zone=time_zone)
    parser.count_dropped(DAMAGED, table.damaged_rows, unparsed=True)
    notices = _about_merged_cells(parser)
    if schema.totals:
        table = _without_totals(parser, notices)
    parsed = parser.parse({position: table.texts(position) for position in parser.positions}, table)
    parser.finish()
    kept = table if parsed.kept.all() else table.select(parsed.kept)
    return TableData(parser, parsed, kept, columns or {}, tuple(notices))


def _about_merged_cells(parser: TableParser) -> list[Notice]:
    """A merged cell counts in each of its rows, which would multiply an amount."""
    table, notices = parser.table, []
    for declared in parser.schema.columns:
        positions = parser.positions_of(declared.name)
        for line, position in [cell for cell in table.merged if cell[1] in positions][:1]:
            if declared.adds_up:
                problem = "It is merged with the cell above. Give each row its own amount"
                raise table.error(table.lines.index(line), position, problem, "cells_merged")
            said = f"A merged cell under '{table.heading_of(position)}' counts in each of its rows."
            notices.append(note("cells_merged", f"{table.path.name}: {said}"))
    return notices


def _without_totals(parser: TableParser, notices: list[Notice]) -> Table:
    table = parser.table
    naming = parser.positions_of(*(c.name for c in parser.schema.columns if c.kind in ("text", "time")))
    naming = [at for at in naming if not _holds_numbers(parser, at)]
    amounts = [at for at in range(len(table.headings)) if at not in naming]
    totals, doubtful = find_totals(table, naming, amounts)
    if len(totals) == len(table):
        raise InputError(f"{table.path}: it holds only totals.", code="no_rows")
    if doubtful:
        lines = name_lines([table.lines[row] for row in doubtful])
        said = "a row that is called a total holds no sum of the others, so it counts. Delete it if it is one"
        notices.append(warning("total_kept", f"{table.path.name}, {lines}: {said}."))
    if not totals:
        return table
    lines = name_lines([table.lines[row] for row in totals])
    notices.append(note("totals_left_out", f"{table.path.name}, {lines}: a row of totals is left out."))
    parser.count_dropped(TOTALS, len(totals), unparsed=True)
    return table.select(~np.isin(np.arange(len(table)), totals))


def _holds_numbers(parser: TableParser, position: int) -> bool:
    """Whether a column that is declared as text holds amounts, which its caller reads itself."""
    recognised = [
        column.name for column in parser.schema.columns if column.recognises and column.kind == "text"
    ]
    return position in parser.positions_of(*recognised) and any(
        map(readings, parser.table.texts(position)[:50])
    )
