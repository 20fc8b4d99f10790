"""Work that pauses between its parts, so that many voyages can go through each part in a row.

Python takes a third less time over code that the processor has just run. A generator pauses with a bare
`yield`, and returns its result.
"""

from collections.abc import Generator, Iterable
from itertools import zip_longest
from typing import TypeVar

Result = TypeVar("Result")
InParts = Generator[None, None, Result]


def finish(work: InParts[Result]) -> Result:
    """Does all the parts of one piece of work, and gives its result."""
    while True:
        try:
            next(work)
        except StopIteration as finished:
            result: Result = finished.value
            return result


def take_turns(works: Iterable[InParts[None]]) -> None:
    """Does the first part of each piece of work, then the second of each, and so on until all are done."""
    for _ in zip_longest(*works):
        pass
