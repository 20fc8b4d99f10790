"""Gathers the commands and turns errors into exit statuses."""

import errno
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Annotated

import typer

from tankersim.cli.common import ADVICE, with_advice
from tankersim.cli.startup import prepare_process
from tankersim.core.deep_calls import with_room_for_calls
from tankersim.core.errors import InputError
from tankersim.core.notices import quietly
from tankersim.core.version import __version__
from tankersim.files.inputs import protecting_inputs
from tankersim.files.staging import NO_ROOM

COMMANDS = (
    "app",
    "run",
    "compare",
    "measures",
    "calibrate",
    "factors",
    "voyages",
    "inventory",
    "weather",
    "cargo",
    "mesh",
    "openfoam",
    "shore",
    "reproduce",
    "init",
)
_MODULES = {"app": "serve"}  # where a command's module has another name
# How the loader, C++, SuperLU and Python's threads say that memory has run out.
_NO_MEMORY = re.compile(
    r"(?i)failed to map segment|cannot allocate memory|bad_alloc|malloc fail|start new thread"
)

# Plain help: importing rich would double the time that --help takes.
app = typer.Typer(
    add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
)


def _module_of(command: str) -> ModuleType:
    return import_module(f"tankersim.cli.{_MODULES.get(command, command)}")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"tankersim {__version__}")
        raise typer.Exit


@app.callback()
def _describe(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Work out the cargo vapour (VOC) that tankers and shore tanks let into the air."""
    ADVICE.set(getattr(_module_of(context.invoked_subcommand or ""), "ADVICE", {}))


for _name in COMMANDS:
    app.command(_name)(_module_of(_name).command)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: 0 on success, 2 for bad input, 1 for any other failure.

    Parameters
    ----------
    arguments : sequence of str, optional
        What follows `tankersim`; by default the command line's.
    """
    if arguments is None:
        prepare_process()
    try:
        with quietly(), protecting_inputs():  # each command prints its warnings
            with_room_for_calls(lambda: app(args=arguments, prog_name="tankersim"))
    except InputError as error:
        print(f"Error: {with_advice(str(error), error.code)}", file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        if os.environ.get("TANKERSIM_DEBUG"):
            raise
        print(f"Failed: {_failure(error)}", file=sys.stderr)
        sys.exit(1)


def _is_lack_of_memory(error: BaseException | None) -> bool:
    """A library may raise an error of its own on top of the system's."""
    while error and not (isinstance(error, MemoryError) or _NO_MEMORY.search(str(error))):
        error = error.__context__
    return error is not None


def _failure(error: Exception) -> str:
    """One plain sentence for a failure of the system. Anything else is a fault of ours."""
    code = getattr(error, "errno", None)
    place = f" {error.filename}" if isinstance(error, OSError) and error.filename else ""
    if _is_lack_of_memory(error):
        return "the computer ran out of memory; try fewer days, samples or workers, or a coarser grid."
    if code in NO_ROOM:
        cause = "a file is larger than the system allows" if code == errno.EFBIG else "the disk is full"
        return (
            f"cannot write{place or ' the output'}, because {cause}; free some space or choose another --out."
        )
    if isinstance(error, OSError) and error.strerror:
        return f"the system refused{place or ' a request'}: {error.strerror[0].lower()}{error.strerror[1:]}."
    return f"{type(error).__name__}: {error} (TANKERSIM_DEBUG=1 shows where)"
