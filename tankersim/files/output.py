"""Writes results: whole or not at all, never over an input or a user's file, and with text kept as text."""

import json
import math
import os
import re
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tankersim.core.errors import InputError
from tankersim.files.inputs import is_input
from tankersim.files.manifest import MANIFEST, SET_ASIDE, Manifest, checksum
from tankersim.files.staging import exclusively, is_staging, staging_folder
from tankersim.files.unlisted import same_layout

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

_WORKSHEET_ROWS = 1_048_576


@contextmanager
def atomic_directory(
    out: Path | str, *, writes: Iterable[str] = (), outdates: Iterable[str] = ()
) -> Iterator[Path]:
    """Stage results, and move them into a folder, all or none, when the block ends without an error.

    Only files that are as tankersim wrote them are replaced or removed, and never an input. A file that is
    known only by its looks, as the earliest results are, is moved into `.replaced-by-tankersim`.

    Parameters
    ----------
    out : path
        The results folder. It is made if need be.
    writes : iterable of str
        Names that will be written. They are checked at once, ahead of a long computation.
    outdates : iterable of str
        Names or glob patterns of an earlier run's files. Those not written again are removed.

    Yields
    ------
    Path
        The folder to write into.

    Raises
    ------
    InputError
        Naming the file that stands in the way.
    """
    with _staged(Path(out), writes, outdates) as staging:
        yield staging


@contextmanager
def atomic_file(path: Path | str) -> Iterator[Path]:
    """Stage one file, under the rule of `atomic_directory`.

    Parameters
    ----------
    path : path
        Where the file belongs.

    Yields
    ------
    Path
        The path to write to. It has the same name, and files written beside it move into place too.
    """
    with _staged(Path(path).parent) as staging:
        yield staging / Path(path).name


def check_free(out: Path | str, names: Iterable[str]) -> None:
    """Refuse to go on if one of these names in the folder is an input, or a file that is not ours."""
    manifest = Manifest(Path(out))
    _refuse([_obstacle(manifest, name) for name in names])


@contextmanager
def _staged(
    out: Path, writes: Iterable[str] = (), outdates: Iterable[str] = (), *, any_content: bool = False
) -> Iterator[Path]:
    """With `any_content` the caller chose the content, so an earlier file is known only by its layout."""
    if any(map(is_staging, out.parents)):  # an outer block applies the rule
        out.mkdir(parents=True, exist_ok=True)
        yield out
        return
    with staging_folder(out) as staging:
        check_free(out, writes)
        yield staging
        out.mkdir(parents=True, exist_ok=True)
        with exclusively(out):
            _move_in(staging, Manifest(out), outdates, any_content)


def _move_in(staging: Path, manifest: Manifest, outdates: Iterable[str], any_content: bool) -> None:
    out = manifest.folder
    listed = {MANIFEST, *manifest.checksums}
    set_aside = out / SET_ASIDE / uuid.uuid4().hex[:8]
    new = {_name(file, staging): checksum(file) for file in sorted(staging.rglob("*")) if file.is_file()}
    for name in new.keys() - manifest.checksums.keys():
        if any_content and same_layout(out / name, staging / name):
            manifest.checksums[name] = [checksum(out / name)]
    _refuse([_obstacle(manifest, name, own) for name, own in new.items()])
    earlier = {_name(file, out) for pattern in outdates for file in out.glob(pattern)}
    outdated = earlier - new.keys()
    stale = sorted(name for name in outdated if manifest.may_remove(name) and not is_input(out / name))
    manifest.write(staging / MANIFEST, new, {name for name in (*new, *stale) if (out / name).exists()})
    with ExitStack() as undo:
        for name in (MANIFEST, *new, *stale):
            target = out / name
            try:
                _make_parents(target, undo)
                if target.exists():
                    # Only a checksum proves that a file holds no work of the user's.
                    expendable = name in listed or checksum(target) == new.get(name)
                    old = staging.parent / uuid.uuid4().hex if expendable else set_aside / name
                    _make_parents(old, undo)
                    undo.callback(target.replace(old).replace, target)
                if name not in stale:
                    undo.callback((staging / name).replace(target).unlink)
            except PermissionError:
                raise InputError(
                    f"Cannot write {target}: it is protected, or open in another program."
                ) from None
        undo.pop_all()
    for folder in sorted({folder for name in stale for folder in Path(name).parents[:-1]}, reverse=True):
        with suppress(OSError):  # it holds something else
            (out / folder).rmdir()


def _make_parents(file: Path, undo: ExitStack) -> None:
    for folder in reversed([folder for folder in file.parents if not folder.exists()]):
        folder.mkdir()
        undo.callback(folder.rmdir)


def _name(file: Path, folder: Path) -> str:
    return file.relative_to(folder).as_posix()


def _obstacle(manifest: Manifest, name: str, new_checksum: str = "") -> str | None:
    """What stands in the way of writing this file, if anything."""
    target = manifest.folder / name
    for folder in Path(name).parents[:-1]:
        if (manifest.folder / folder).is_file():
            return f"the file {manifest.folder / folder}, where they need a folder"
    if not os.path.lexists(target):
        return None
    if target.is_dir():
        return f"{target}, but a folder has that name"
    if is_input(target):
        return f"the input {target}"
    with suppress(OSError):
        if manifest.owns(name) or (target.is_file() and checksum(target) == new_checksum):
            return None
    history = (
        "has changed since tankersim wrote it" if name in manifest.checksums else "tankersim did not write"
    )
    return f"{target}, which {history}"


def _refuse(obstacles: list[str | None]) -> None:
    if found := list(dict.fromkeys(filter(None, obstacles))):
        more = f"; and {len(found) - 5} more" if len(found) > 5 else ""
        raise InputError(
            f"The results would overwrite {'; and '.join(found[:5])}{more}. "
            f"Choose another folder, or move {'them' if found[1:] else 'it'} away.",
            code="would_overwrite",
        )


def _write_text(text: str, path: Path, encoding: str = "utf-8") -> None:
    with _staged(path.parent, any_content=True) as staging:
        (staging / path.name).write_text(text, encoding=encoding, newline="")


def write_json(content: Any, path: Path | str) -> None:
    """Write indented JSON, under the rule of `atomic_directory`.

    Parameters
    ----------
    content : object
        Plain values, dates, paths and arrays. NaN and infinity are refused.
    path : path
        The file.
    """
    _write_text(json.dumps(content, indent=2, allow_nan=False, default=json_value) + "\n", Path(path))


def json_value(value: Any) -> Any:
    """A date, a path or a numpy value as one that JSON has."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Path):
        return str(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} cannot be written as JSON.")


def write_csv(frame: "pd.DataFrame", path: Path | str) -> None:
    """Write a table as CSV, under the rule of `atomic_directory`.

    Parameters
    ----------
    frame : DataFrame
        Its index is left out. Text that a spreadsheet would run as a formula gets a leading apostrophe.
    path : path
        The file.
    """
    safe = frame.copy()
    for position, kind in enumerate(frame.dtypes):
        column = frame.iloc[:, position]
        if kind == "category":  # each category is looked at once
            safe.isetitem(position, column.map(_inert, na_action="ignore").astype(object))
        elif kind.kind == "O":
            safe.isetitem(position, column.astype(object).map(_inert))
        elif kind == "float64":
            safe.isetitem(position, _float_texts(column.to_numpy()))
    text = safe.rename(columns=_inert).to_csv(index=False, lineterminator="\n")
    # Excel takes a file without a byte-order mark for the local code page.
    _write_text(text, Path(path), "utf-8" if text.isascii() else "utf-8-sig")


def _float_texts(values: "np.ndarray") -> "np.ndarray":
    """The texts that pandas would write, far sooner where values repeat, as a study's samples do."""
    import numpy as np

    bits, places = np.unique(values.view(np.int64), return_inverse=True)  # 0.0 and -0.0 differ in their bits
    texts = ["" if math.isnan(value) else repr(value) for value in bits.view(float).tolist()]
    return np.array(texts, object)[places]


def _inert(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = value.replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def write_xlsx(sheets: Mapping[str, "pd.DataFrame"], path: Path | str, opens_at: str | None = None) -> None:
    """Write tables as an Excel workbook, under the rule of `atomic_directory`.

    Parameters
    ----------
    sheets : mapping of str to DataFrame
        A sheet for each frame, without its index. Text is stored as text, never as a formula.
    path : path
        The file.
    opens_at : str, optional
        The sheet that shows when the workbook is opened; by default the first.
    """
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
        book.active = list(sheets).index(opens_at) if opens_at else 0
        book.save(staged)
