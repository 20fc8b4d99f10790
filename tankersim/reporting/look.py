"""The colours, width and matplotlib settings that every plot has. `plot_style` draws with them."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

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
    """A figure as a PNG file's content. Leaving out transparency saves a quarter of the time and the size."""
    from PIL import Image, PngImagePlugin

    buffer = io.BytesIO()
    notes = PngImagePlugin.PngInfo()
    notes.add_text("Software", SIGNATURE)
    figure.canvas.draw()
    pixels = figure.canvas.buffer_rgba()  # type: ignore[attr-defined]
    image = Image.frombuffer("RGBA", pixels.shape[1::-1], pixels, "raw", "RGBA", 0, 1).convert("RGB")
    image.save(buffer, "png", pnginfo=notes, dpi=(figure.dpi, figure.dpi), compress_level=2)
    return buffer.getvalue()
