"""Keeps what is slow to make in the user's cache folder. A damaged or unwritable file only costs time."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress

from platformdirs import user_cache_path

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd


def kept_bytes(name: str, make: Callable[[], bytes]) -> bytes:
    """What `make` gives, or gave an earlier run. The name must change with all that it depends on."""
    try:
        file = user_cache_path("tankersim") / f"{name}.zst"
    except (OSError, RuntimeError):  # the user has no home folder
        return make()
    with suppress(OSError, zstd.ZstdError):
        if content := zstd.decompress(file.read_bytes()):
            return content
    content = make()
    partial = file.with_suffix(f".{os.getpid()}.partial")
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(zstd.compress(content, options={zstd.CompressionParameter.checksum_flag: 1}))
            partial.replace(file)
        finally:
            partial.unlink(missing_ok=True)
    return content
