"""The colours, width and matplotlib settings that every plot has. `plot_style` draws with them."""

import struct
import threading
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from tankersim.core.units import INCH

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
INK, GREY, PALE = "#1c2530", "#66707c", "#e3e7eb"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK)
WIDTH_IN = 5.8  # at this width, a plot's letters are still 9 pixels high across a phone
SIGNATURE = "Made by tankersim"  # near the start of each picture and page

# Settings for saving a figure, which a user who saves one of ours may choose.
_USERS_OWN = ("backend", "savefig.", "pdf.", "ps.", "svg.", "pgf.")
_STYLE: dict[str, Any] = {
    "font.size": 10,
    # A name may hold dollar signs. Logarithmic axes therefore need a plain formatter, such as "{x:g}".
    "text.parse_math": False,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # a fixed place spares measuring every label
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "grid.color": PALE,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "lines.linewidth": 1.4,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "legend.handlelength": 1.5,
    "legend.labelspacing": 0.25,
}
# Matplotlib has one set of settings for all threads. Two that changed it at once would each put back what
# the other had set, so they take turns.
_DRAWING = threading.RLock()


@contextmanager
def own_style() -> Iterator[None]:
    """Within this block matplotlib has the project's settings, whatever the user's matplotlibrc says."""
    import matplotlib
    from matplotlib.rcsetup import cycler

    defaults, current = matplotlib.rcParamsDefault, matplotlib.rcParams
    with _DRAWING:
        undone = {
            key: defaults[key]
            for key in defaults
            if not key.startswith(_USERS_OWN) and current[key] != defaults[key]
        }
        settings: Any = undone | _STYLE | {"axes.prop_cycle": cycler(color=PALETTE)}
        with matplotlib.rc_context(settings), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from font")
            yield


def to_png(figure: "Figure") -> bytes:
    """A figure as a PNG file's content, without transparency.

    Pillow would try five filters on each row. A plot's flat colours pack smaller with none, in half the time.
    """
    import numpy as np
    from PIL import Image

    figure.canvas.draw()
    pixels = figure.canvas.buffer_rgba()  # type: ignore[attr-defined]
    height, width, _ = pixels.shape
    image = Image.frombuffer("RGBA", (width, height), pixels, "raw", "RGBA", 0, 1)
    colours = np.frombuffer(image.tobytes("raw", "RGB"), np.uint8).reshape(height, -1)
    rows = np.pad(colours, ((0, 0), (1, 0))).tobytes()  # a row's first byte names its filter
    dots_per_m = round(figure.dpi / INCH)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),  # 8 bits each of red, green and blue
        b"tEXtSoftware\0" + SIGNATURE.encode(),
        b"pHYs" + struct.pack(">IIB", dots_per_m, dots_per_m, 1),
        b"IDAT" + zlib.compress(rows, 3),
        b"IEND",
    )
    framed = (
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
