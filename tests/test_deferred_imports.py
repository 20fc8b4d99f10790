"""A command's process puts off the imports that it may not need, and must behave as if it had not."""

import json
import subprocess
import sys
from importlib import import_module
from pkgutil import iter_modules

import pytest

from tankersim.core.deferred import after_import, defer_imports
from tankersim.core.process import DEFERRED, HOMES

_FILES = {
    "__init__": "from sample.small import double\nLIMIT = 3\nfrom sample.needy import TWICE\n",
    "small": "def double(x):\n    return 2 * x\n",
    "needy": "from sample import LIMIT\nTWICE = 2 * LIMIT\n",
    "late": "from sample import LIMIT\n",
}


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A package called `sample`, which is forgotten afterwards."""
    (tmp_path / "sample").mkdir()
    for name, text in _FILES.items():
        (tmp_path / "sample" / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    yield tmp_path / "sample"
    for name in ("sample", *(f"sample.{name}" for name in _FILES)):
        sys.modules.pop(name, None)


def test_a_package_runs_only_when_a_name_of_its_own_is_needed(package):
    defer_imports({"sample": ()})
    import sample
    from sample import small

    assert small.double(2) == 4
    assert "LIMIT" not in vars(sample)
    assert sample.LIMIT == 3
    assert type(sample) is type(sys)
    assert not hasattr(sample, "absent")


def test_a_listed_function_waits_until_it_is_called(package):
    defer_imports({"sample": ("double",)})
    from sample import double

    assert "sample.small" not in sys.modules
    assert double(x=4) == 8


@pytest.mark.parametrize(("part", "name", "value"), [("needy", "TWICE", 6), ("late", "LIMIT", 3)])
def test_a_part_that_needs_its_package_gets_it(package, part, name, value):
    defer_imports({"sample": ()})
    assert getattr(getattr(import_module("sample"), part), name) == value
    assert import_module("sample").TWICE == 6


@pytest.mark.parametrize(
    ("home", "has_run"), [("sample.small", False), ("sample.gone", True), ("json", True)]
)
def test_a_name_comes_from_its_home_or_else_from_its_package(package, home, has_run):
    defer_imports({"sample": ()}, {"sample.double": home})
    assert import_module("sample").double(2) == 4
    assert ("LIMIT" in vars(sys.modules["sample"])) == has_run


def test_a_waiting_module_lists_its_names(package):
    defer_imports({"sample": ()})
    assert "LIMIT" in dir(import_module("sample"))


def test_a_broken_module_fails_at_every_use_and_an_absent_one_at_its_import(package):
    (package / "__init__.py").write_text("raise RuntimeError('broken')")
    defer_imports({"sample": (), "no_such_sample": ()})
    for _ in range(2):
        with pytest.raises(RuntimeError, match="broken"):
            import_module("sample").LIMIT  # noqa: B018
    with pytest.raises(ModuleNotFoundError):
        import_module("no_such_sample")


def test_a_module_can_be_finished_after_its_import(package):
    after_import("sample.small", lambda module: setattr(module, "double", abs))
    assert import_module("sample").double is abs


def _printed(code, *arguments):
    words = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout.splitlines()[-1]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", DEFERRED)
def test_no_deferred_package_gives_the_name_of_a_part_to_something_else(name):
    """Until such a package had run, the name would mean the part."""
    module = pytest.importorskip(name)
    parts = {part.name for part in iter_modules(vars(module).get("__path__", []))} & vars(module).keys()
    assert not {part for part in parts if not isinstance(vars(module)[part], type(sys))}
    assert all(callable(getattr(module, function)) for function in DEFERRED[name])


@pytest.mark.parametrize("whole_name", HOMES)
def test_a_name_means_the_same_at_its_home(whole_name):
    package, _, name = whole_name.rpartition(".")
    assert getattr(import_module(HOMES[whole_name]), name) is getattr(import_module(package), name)


def test_a_run_imports_little_of_what_it_does_not_use(tmp_path):
    code = """if True:
        import json, sys
        from tankersim.cli import main
        try:
            main()
        finally:
            print(json.dumps(list(sys.modules)))
    """
    loaded = json.loads(_printed(code, "run", "montreal_to_levis", "--out", tmp_path))
    assert "pvlib.irradiance" in loaded
    assert not {"fipy", "pvlib.iotools", "thermo.flash", "scipy.integrate"} & set(loaded)
