"""Redraws Figures 3 to 6 of Hu et al. 2020, and prints its Tables 2 and 3 beside ours."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from hu2020.figures import FIGURES
from hu2020.runs import Runs
from hu2020.tables import TABLES
from tankersim import InputError, RunStopped, summarise

PAGE = Path(__file__).resolve().parents[2] / "docs" / "verification.md"


def place_of(name: str) -> re.Pattern[str]:
    """Matches what stands between a table's two marks on the page."""
    return re.compile(rf"(?<=<!-- hu2020 {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)


def _options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/hu2020"), help="folder for the figures")
    parser.add_argument("--weather", type=Path, help="a weather file in place of the bundled Montreal week")
    parser.add_argument("--start", help="the week's first day in that file (default: its hottest week)")
    parser.add_argument("--docs", action="store_true", help=f"renew the tables and figures of {PAGE.name}")
    options = parser.parse_args(arguments)
    if options.start and not options.weather:
        parser.error("--start needs --weather")
    if options.docs and options.weather:
        parser.error("the page shows the bundled weather, so --docs takes no --weather")
    return options


def main(arguments: Sequence[str] | None = None) -> int:
    options = _options(arguments)
    weather = {"weather.file": str(options.weather.resolve())} if options.weather else {}
    runs = Runs(weather and weather | {"weather.start": options.start or "hottest"})
    folder = PAGE.parent / "images" if options.docs else options.out
    try:
        tables = {name: make(runs) for name, (_, make) in TABLES.items()}
        folder.mkdir(parents=True, exist_ok=True)
        for name, draw in FIGURES.items():
            (folder / name).write_bytes(draw(runs))
    except (InputError, RunStopped, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    for warning in dict.fromkeys(text for run in runs.own.values() for text in summarise(run)["warnings"]):
        print(f"Warning: {warning}", file=sys.stderr)
    for name, (title, _) in TABLES.items():
        print(f"{title}\n\n{tables[name]}\n")
    if options.docs:
        page = PAGE.read_text(encoding="utf-8")
        for name, table in tables.items():
            page = place_of(name).sub(f"\n{table}\n\n", page, count=1)
        PAGE.write_text(page, encoding="utf-8")
    print(f"Figures 3 to 6 are in {folder}.")
    return 0
