"""The command line. Everything it does can be done from Python."""

from tankersim.cli.app import main

__all__ = ["main"]
