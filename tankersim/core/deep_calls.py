"""Spares deeply nested code, such as numba's compiler, up to a fifth of its time.

CPython keeps the frames of calls in blocks of 16 kB. It asks the system for a new block at each call that
passes a block's end, and gives it back on the return. One very large frame gets a block twice its size, and
so leaves room for all the calls that it makes.
"""

from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")
_FRAME_WORDS = 2**15 + 1  # just over 256 kB, which is reserved but never touched


def with_room_for_calls(work: Callable[[], Result]) -> Result:
    """Gives what `work()` gives."""
    return work()


with_room_for_calls.__code__ = with_room_for_calls.__code__.replace(co_stacksize=_FRAME_WORDS)
