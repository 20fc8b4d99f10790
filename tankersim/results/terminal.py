"""Results as plain text."""

import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from tankersim.results import comparison, findings
from tankersim.results.report import Table, number

if TYPE_CHECKING:
    import xarray as xr

_WIDTH = 100
_EVENTS_LISTED = 8
_SPECIES_LISTED = 5


def paragraph(text: str, label: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=label, subsequent_indent=" " * len(label), break_on_hyphens=False
    )


def table_text(table: Table) -> str:
    """Aligned columns. A last column of words wraps within itself."""
    rows = [[" ".join(text.split()) for text in row] for row in [table.columns, *table.texts()]]
    widths, numeric = [max(map(len, column)) for column in zip(*rows, strict=True)], table.numeric()
    lines = []
    for row in rows:
        *cells, last = (
            text.rjust(width) if right else text.ljust(width)
            for text, width, right in zip(row, widths, numeric, strict=True)
        )
        start = "".join(f"{cell}  " for cell in cells)
        fits = numeric[-1] or not last.strip() or len(start) > 0.7 * _WIDTH
        lines.append((start + last).rstrip() if fits else paragraph(last, start))
    return "\n".join(lines + [paragraph(table.caption)] * bool(table.caption))


def files_text(folder: Path, names: Iterable[str]) -> str:
    return f"Wrote to {folder}:\n{paragraph(', '.join(sorted(names)), '  ')}"


def run_text(result: "xr.Dataset", summary: findings.Summary) -> str:
    facts = findings.totals(summary)
    if species := findings.ranked_species(summary["vented_by_species_kg"])[:_SPECIES_LISTED]:
        facts.insert(3, ("Mostly", ", ".join(f"{name} {number(share, 2)}%" for name, _, share in species)))
    parts = [
        f"{paragraph(summary['name'])}\n{paragraph(findings.answer(summary))}",
        table_text(findings.factors_table(summary)),
        table_text(findings.events_listed(summary, _EVENTS_LISTED)) if summary["events"] else "",
        "\n".join(paragraph(text, f"{label:<11}") for label, text in facts),
        paragraph(findings.caveat(result, summary)),
    ]
    return "\n\n".join(filter(None, parts))


def comparison_text(compared: comparison.Comparison) -> str:
    table = table_text(comparison.factors_table(compared))
    return "\n\n".join(
        [paragraph(comparison.answer(compared)), table, paragraph(comparison.caveat(compared))]
    )
