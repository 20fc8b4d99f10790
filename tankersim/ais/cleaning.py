"""The one set of rules that makes ships' tracks from the reports sent under one MMSI.

Reports that follow closely in time and place are chained into pieces. The pieces, longest first, join the
track whose ship could have sailed to them and on from them. A track with little in it is stray positions.
Any other is a ship, since two can use one MMSI at once. Distances are chords through the Earth, so neither
180° nor a pole is a special case.
"""

import math
from bisect import bisect
from typing import Any

import numpy as np
import pandas as pd

from tankersim.ais.reports import (
    FASTEST_KN,
    JUMP,
    NO_POSITION,
    NO_TIME,
    REPEATED,
    STATIC,
    ReportNotes,
    is_static,
)
from tankersim.geography.sphere import EARTH_RADIUS_M, NAUTICAL_MILE, to_points

# All of these are assumptions.
_SCATTER_NM = 0.5  # of positions, and of the clocks of different receivers
_NEAR_NM = 5.0  # a report this near to a piece belongs to its ship, even if it is then dropped
_PIECE_GAP_S = 900
_OPEN_PIECES = 8
# A second ship needs so many reports, and either this share of the first ship's or a piece this long.
_LEAST_REPORTS = 5
_LEAST_SHARE = 0.25
_LEAST_PIECE_S = 3 * 3600

_WHEN_AND_WHERE = ("time", "latitude_deg", "longitude_deg")


def clean(reports: pd.DataFrame, notes: ReportNotes) -> list[pd.DataFrame]:
    """The track of each ship that sent these reports, longest first. `notes` counts those dropped."""
    reports = _placed(reports, notes)
    if reports.empty:
        return []
    seconds = reports["time"].to_numpy()
    points = to_points(reports["latitude_deg"], reports["longitude_deg"]) * (EARTH_RADIUS_M / NAUTICAL_MILE)
    tracks = []
    notes.dropped[JUMP] += len(reports)
    for rows in _ships(seconds, points, reports["imo"].to_numpy()):
        rows = _without_spikes(rows, seconds, points)
        notes.dropped[JUMP] -= len(rows)
        is_new = np.diff(seconds[rows], prepend=-np.inf) > 0
        notes.dropped[REPEATED] += int((~is_new).sum())
        tracks.append(reports.iloc[rows[is_new]].reset_index(drop=True))
    return tracks


def usual(values: pd.Series) -> Any:
    """The value that a ship most often gives for itself; None if it gives none."""
    is_text = isinstance(values.dtype, pd.CategoricalDtype)
    # A category's codes are counted, since the categories are those of a whole fleet.
    numbers = values.array.codes + 1 if is_text else values.to_numpy()
    codes, distinct = pd.factorize(numbers[numbers > 0])
    if not len(distinct):
        return None
    commonest = distinct[np.bincount(codes).argmax()]
    return values.array.categories[commonest - 1] if is_text else commonest


def _placed(reports: pd.DataFrame, notes: ReportNotes) -> pd.DataFrame:
    """The distinct reports with a time and a position, in order, with what the other messages said."""
    order = np.lexsort([reports[name].to_numpy() for name in reversed(_WHEN_AND_WHERE)])
    reports = reports.take(order).reset_index(drop=True)
    has_place, has_time = (reports[name].notna().to_numpy() for name in ("longitude_deg", "time"))
    notes.dropped[NO_TIME] += int((has_place & ~has_time).sum())
    if not has_place.all():
        says = reports[list(STATIC)].assign(imo=reports["imo"].where(reports["imo"] > 0))
        only_static = is_static(reports).to_numpy()
        notes.dropped[NO_POSITION] += int((~has_place & ~only_static).sum())
        for name in STATIC:
            # A report that lost its position may be another ship's, so it is asked last.
            lends = only_static if says[name][has_place].notna().any() else ~has_place
            if lends.any():
                reports[name] = says[name].fillna(says[name].where(lends).ffill().bfill())
        reports["imo"] = reports["imo"].fillna(0).astype(np.int64)
    if not (is_usable := has_place & has_time).all():
        reports = reports[is_usable]
    steps = [np.diff(reports[name].to_numpy(), prepend=np.nan) for name in _WHEN_AND_WHERE]
    is_copy = (np.array(steps) == 0).all(axis=0)
    notes.dropped[REPEATED] += int(is_copy.sum())
    if is_copy.any():  # one copy may say what another lacks
        starts = np.flatnonzero(~is_copy)
        reports = pd.DataFrame({name: _first_given(reports[name], starts) for name in reports}, copy=False)
    return reports


def _first_given(column: pd.Series, starts: np.ndarray) -> Any:
    """From each run of rows, the first value that is not missing, if there is one."""
    is_given = column > 0 if column.name == "imo" else column.notna()
    if is_given.all():
        return column.array[starts]
    rows = np.minimum.reduceat(np.where(is_given, np.arange(len(column)), len(column)), starts)
    return column.array[np.where(rows < len(column), rows, starts)]


def _reach_nm(seconds: Any, scatter_nm: float) -> Any:
    """The furthest apart that two reports of one ship can lie, with so many seconds between them."""
    return abs(seconds) * FASTEST_KN / 3600 + scatter_nm


def _steps_nm(points: np.ndarray) -> np.ndarray:
    return np.linalg.norm(np.diff(points, axis=0), axis=1)


def _pieces(seconds: np.ndarray, points: np.ndarray) -> list[np.ndarray]:
    """The rows of each chain of reports that follow closely in time and place."""
    waits = np.diff(seconds)
    is_cut = (waits > _PIECE_GAP_S) | (_steps_nm(points) > _reach_nm(waits, _SCATTER_NM))
    starts = np.concatenate([[0], np.flatnonzero(is_cut) + 1])
    ends = np.append(starts[1:], len(seconds))
    labels = np.empty(len(starts), dtype=np.int64)
    # A piece remembers its last two places, so that one bad report at its end does not break it.
    recent: dict[int, tuple[float, list[float], list[float]]] = {}
    for run, (start, end) in enumerate(zip(starts.tolist(), ends.tolist(), strict=True)):
        now = float(seconds[start])
        here = points[start].tolist()
        label, nearest = run, math.inf
        for piece, (then, last, before) in list(recent.items()):
            if now - then > _PIECE_GAP_S:
                del recent[piece]
                continue
            distance = min(math.dist(here, last), math.dist(here, before))
            remoteness = distance + (now - then) / 60  # a minute counts as a mile
            if distance <= _reach_nm(now - then, _NEAR_NM) and remoteness < nearest:
                label, nearest = piece, remoteness
        before = recent.pop(label)[1] if label in recent else here
        if end - start > 1:
            here, before = points[end - 1].tolist(), points[end - 2].tolist()
        recent[label] = (float(seconds[end - 1]), here, before)
        labels[run] = label
        if len(recent) > _OPEN_PIECES:
            del recent[next(iter(recent))]
    of_row = np.repeat(labels, ends - starts)
    order = np.argsort(of_row, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(of_row[order])) + 1)


class _Strand:
    """Pieces, in order, that one ship could have sailed."""

    def __init__(self) -> None:
        self.starts: list[int] = []
        self.pieces: list[np.ndarray] = []
        self.imo = 0

    def detour_nm(self, piece: np.ndarray, seconds: np.ndarray, points: np.ndarray) -> float:
        """How far the piece lies from its nearer neighbour here; infinite if the ship cannot reach both."""
        at = bisect(self.starts, piece[0])
        links = []
        if at > 0:
            links.append((self.pieces[at - 1][-1], piece[0]))
        if at < len(self.starts):
            links.append((piece[-1], self.starts[at]))
        distances = [math.dist(points[a].tolist(), points[b].tolist()) for a, b in links]
        fits = all(
            a < b and distance <= _reach_nm(seconds[b] - seconds[a], 2 * _NEAR_NM)
            for (a, b), distance in zip(links, distances, strict=True)
        )
        return min(distances) if fits else math.inf

    def add(self, piece: np.ndarray, imo: int) -> None:
        at = bisect(self.starts, piece[0])
        self.starts.insert(at, int(piece[0]))
        self.pieces.insert(at, piece)
        self.imo = self.imo or imo


def _ships(seconds: np.ndarray, points: np.ndarray, imos: np.ndarray) -> list[np.ndarray]:
    """The rows of each ship, longest first."""
    support = np.zeros(len(seconds))  # among lone reports, those that agree with their neighbours go first
    for apart in (1, 2):
        distances = np.linalg.norm(points[apart:] - points[:-apart], axis=1)
        agrees = distances <= _reach_nm(seconds[apart:] - seconds[:-apart], _SCATTER_NM)
        support[apart:] += agrees
        support[:-apart] += agrees
    strands: list[_Strand] = []
    for piece in sorted(_pieces(seconds, points), key=lambda rows: (-len(rows), support[rows[0]] < 2)):
        stated = imos[piece][imos[piece] > 0]
        imo = int(stated[0]) if len(stated) >= _LEAST_REPORTS and (stated == stated[0]).all() else 0
        detours = [
            math.inf if imo and strand.imo not in (0, imo) else strand.detour_nm(piece, seconds, points)
            for strand in strands
        ]
        if min(detours, default=math.inf) < math.inf:
            strands[detours.index(min(detours))].add(piece, imo)
        elif len(strands) < 4 * _OPEN_PIECES:
            strands.append(_Strand())
            strands[-1].add(piece, imo)
    found = [
        (np.concatenate(strand.pieces), max(seconds[rows[-1]] - seconds[rows[0]] for rows in strand.pieces))
        for strand in strands
    ]
    (main, _), *others = sorted(found, key=lambda pair: -len(pair[0]))
    return [main] + [
        rows
        for rows, longest_s in others
        if len(rows) >= _LEAST_REPORTS
        and (len(rows) >= _LEAST_SHARE * len(main) or longest_s >= _LEAST_PIECE_S)
    ]


def _without_spikes(rows: np.ndarray, seconds: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Of two reports in a row that the ship cannot both have sent, drop the one further from those around."""
    while True:
        waits = np.diff(seconds[rows])
        bad = np.flatnonzero(_steps_nm(points[rows]) > _reach_nm(waits, _SCATTER_NM))
        if not len(bad):
            return rows
        beside = bad[:, None] + np.array([-3, -2, -1, 2, 3, 4])
        exists = (beside >= 0) & (beside < len(rows))
        around = rows.take(beside, mode="clip")
        misfits = []
        for end in (rows[bad, None], rows[bad + 1, None]):
            usual_nm = _reach_nm(seconds[around] - seconds[end], 0) / 2
            beyond_nm = np.linalg.norm(points[around] - points[end], axis=2) - usual_nm
            misfits.append((beyond_nm.clip(0) * exists).sum(axis=1))
        rows = np.delete(rows, bad + (misfits[1] >= misfits[0]))
