"""`tankersim run`"""

from typing import Annotated

import typer

from tankersim.cli.common import (
    AsJson,
    OutFolder,
    Overrides,
    output_folder,
    print_json,
    print_warnings,
    progress,
)


def command(
    source: Annotated[str, typer.Argument(metavar="CASE", help="A case file, or a bundled example's name.")],
    out: OutFolder = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Simulate one voyage."""
    from tankersim.case import load_case
    from tankersim.errors import naming
    from tankersim.files import atomic_directory

    case, folder = load_case(source, overrides or ()), output_folder(out, source)

    from tankersim.results.storage import save_result
    from tankersim.results.summary import summarise
    from tankersim.simulation import simulate

    with atomic_directory(folder) as staging:
        with naming(source), progress("Simulating") as report:
            result = simulate(case, progress=report)
        save_result(result, staging, plots=case.output.plots)
    summary = summarise(result)
    print_warnings(summary["warnings"])
    print_json(summary)
