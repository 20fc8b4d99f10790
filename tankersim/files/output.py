"""Writes results so that they appear whole or not at all, and so that text stays text."""

import json
import re
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tankersim.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_WORKSHEET_ROWS = 1_048_576


@contextmanager
def atomic_directory(out: Path | str) -> Iterator[Path]:
    """Gives a staging folder whose files move into `out` when the block ends without an error.

    Files of the same name are replaced, all or none. Other files in `out` stay.
    """
    out = Path(out)
    try:
        nearest = next(folder for folder in (out.absolute(), *out.absolute().parents) if folder.exists())
        if not nearest.is_dir():
            raise InputError(f"Cannot write to {out}: {nearest} is a file, not a folder.")
        work = nearest / f".tankersim-{uuid.uuid4().hex[:12]}"
        (work / "new").mkdir(parents=True)
    except OSError as error:
        raise InputError(f"Cannot write to {out}: {error.strerror}.") from None
    try:
        yield work / "new"
        out.mkdir(parents=True, exist_ok=True)
        with ExitStack() as undo:
            _move_into(work / "new", out, work, undo)
            undo.pop_all()
    finally:
        shutil.rmtree(work, ignore_errors=True)


def _move_into(staged: Path, out: Path, work: Path, undo: ExitStack) -> None:
    for source in sorted(staged.iterdir()):
        target = out / source.name
        if source.is_dir() and target.is_dir():
            _move_into(source, target, work, undo)
            continue
        if target.exists() and source.is_dir() != target.is_dir():
            raise InputError(
                f"Cannot write {target}: a {'folder' if target.is_dir() else 'file'} has that name."
            )
        if target.exists() and not target.is_file():
            raise InputError(f"Cannot write {target}: it is not an ordinary file.")
        try:
            if target.exists():
                earlier = target.replace(work / uuid.uuid4().hex)
                undo.callback(earlier.replace, target)
            source.replace(target)
        except PermissionError:
            raise InputError(f"Cannot write {target}: it is protected, or open in another program.") from None
        undo.callback(target.replace, source)


@contextmanager
def atomic_file(path: Path | str) -> Iterator[Path]:
    """Gives a staging path of the same name. What is written to it, or beside it, moves into place."""
    with atomic_directory(Path(path).parent) as staging:
        yield staging / Path(path).name


def write_json(content: Any, path: Path | str) -> None:
    text = json.dumps(content, indent=2, allow_nan=False, default=_plain)
    with atomic_file(path) as staged:
        staged.write_text(text + "\n", encoding="utf-8")


def _plain(value: Any) -> Any:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Path):
        return str(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} cannot be written as JSON.")


def write_csv(frame: "pd.DataFrame", path: Path | str) -> None:
    """Without the index. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    safe = frame.copy()
    for position, kind in enumerate(frame.dtypes):
        if kind.kind == "O":
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(_inert))
    text = safe.rename(columns=_inert).to_csv(index=False, lineterminator="\n")
    with atomic_file(path) as staged:
        # Excel takes a file without a byte-order mark for the local code page.
        staged.write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig", newline="")


def _inert(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = value.replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def write_xlsx(sheets: Mapping[str, "pd.DataFrame"], path: Path | str) -> None:
    """One sheet a frame, without the index. Text is stored as text, never as a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any, bold: bool = False) -> Any:
        if isinstance(value, datetime) and value.tzinfo:
            value = value.isoformat()
        if not isinstance(value, str):
            return value
        value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
        if not (bold or value.startswith(("=", "#"))):  # openpyxl takes only these for formulas and errors
            return value
        text = WriteOnlyCell(sheet, value)
        text.data_type = "s"
        if bold:
            text.font = Font(bold=True)
        return text

    for name, frame in sheets.items():
        if len(frame) >= _WORKSHEET_ROWS:
            raise InputError(
                f"Cannot write {path}: '{name}' has {len(frame):,} rows, more than a sheet holds."
            )
    with atomic_file(path) as staged:
        book = Workbook(write_only=True)
        for name, frame in sheets.items():
            sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", name)[:31])
            sheet.freeze_panes = "A2"
            for position, heading in enumerate(frame.columns):
                texts = [value for value in frame.iloc[:200, position] if isinstance(value, str)]
                width = max(12, *(len(text) + 2 for text in [str(heading), *texts]))
                sheet.column_dimensions[get_column_letter(position + 1)].width = min(width, 100)
            sheet.append([cell(sheet, str(heading), bold=True) for heading in frame.columns])
            for row in frame.astype(object).where(frame.notna(), None).itertuples(index=False):
                sheet.append([cell(sheet, value) for value in row])
        book.save(staged)
