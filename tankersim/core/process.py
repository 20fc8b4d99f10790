"""Settings for a process of our own: a command's or a worker's. A user's own Python never gets them.

Most of a short run is spent on imports, and much of that on code that the run never calls.
"""

import gc
from types import ModuleType

from tankersim.core.deferred import after_import, defer_imports

# Each module, with those of its functions that other libraries import but seldom call.
DEFERRED: dict[str, tuple[str, ...]] = {
    # Packages that import all their parts, of which we need few.
    "chemicals": (),
    "fluids": (),
    "pvlib": (),
    "scipy.interpolate": ("splev",),
    "scipy.linalg": ("hankel",),
    "scipy.optimize": ("bisect", "minimize_scalar"),
    "scipy.sparse.linalg": (),
    "scipy.stats": (),
    "thermo": (),
    # What libraries import for features that we seldom or never use.
    "PIL.ExifTags": (),
    "asyncio": (),
    "fontTools.agl": (),
    "h5py": (),
    "numpy.f2py": (),
    "numpy.testing": (),
    "scipy.spatial.transform": (),
    "xarray.testing": (),
    "xarray.ufuncs": (),
    "yaml": (),
}
# Where these can be had without running their packages.
HOMES = {
    "scipy.linalg.LinAlgError": "numpy.linalg",
    "scipy.sparse.linalg.splu": "scipy.sparse.linalg._dsolve",
}
_OBJECTS_OF_IMPORTS = 1_000_000  # more than the libraries of any command make
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def shorten_imports() -> None:
    """Call this once, before the heavy libraries are imported."""
    defer_imports(DEFERRED, HOMES)
    after_import("matplotlib.artist", _leave_out_help)
    # Objects made by imports never become garbage, so the first collection waits until they are over.
    gc.set_threshold(_OBJECTS_OF_IMPORTS, 20, 20)
    gc.callbacks.append(_collect_sooner)


def _collect_sooner(phase: str, details: dict[str, int]) -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def _leave_out_help(artist: ModuleType) -> None:
    """Matplotlib spends a third of its import on listing each class's properties, for `help` alone."""
    vars(artist)["kwdoc"] = lambda *_, **__: ""
    artist.Artist._update_set_signature_and_docstring = classmethod(lambda _: None)  # unused if renamed
