"""Imports that wait: a module runs only when something is asked of it. `process.py` says which modules do.

`importlib.util.LazyLoader` is not enough, for its module runs at a second import, or at that of a part.
"""

import sys
import threading
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

Finish = Callable[[ModuleType], None]


def defer_imports(modules: Mapping[str, Collection[str]], homes: Mapping[str, str] | None = None) -> None:
    """From now on, importing one of these modules does not run it. Looking up a name in it does.

    A package's submodules can be imported without running the package. So can the functions that are listed
    for a module: it runs when one of them is called. So can a name such as `package.name`, if `homes` gives
    another module that has it.
    """
    sys.meta_path.insert(
        0, _Finder(modules, lambda spec: _WaitingLoader(spec, modules[spec.name], homes or {}))
    )


def after_import(name: str, finish: Finish) -> None:
    """Has `finish` called with that module as soon as it has run, if it is ever imported."""
    sys.meta_path.insert(0, _Finder([name], lambda spec: _FinishingLoader(spec, finish)))


class _Finder:
    """Gives the named modules another loader, if they are ordinary files of source."""

    def __init__(self, names: Collection[str], loader_for: Callable[[ModuleSpec], SourceFileLoader]) -> None:
        self._names = names
        self._loader_for = loader_for

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in self._names else None
        if spec is None or type(spec.loader) is not SourceFileLoader:
            return None
        spec.loader = self._loader_for(spec)
        return spec


class _FinishingLoader(SourceFileLoader):
    def __init__(self, spec: ModuleSpec, finish: Finish) -> None:
        super().__init__(spec.name, str(spec.origin))
        self._finish = finish

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        self._finish(module)


class _WaitingLoader(SourceFileLoader):
    def __init__(self, spec: ModuleSpec, functions: Collection[str], homes: Mapping[str, str]) -> None:
        super().__init__(spec.name, str(spec.origin))
        self.functions = functions
        self.homes = homes
        self.has_started = False
        self._lock = threading.RLock()

    def exec_module(self, module: ModuleType) -> None:
        module.__class__ = _WaitingModule

    def run(self, module: ModuleType) -> None:
        """Runs the module once. Another thread waits for the end, and the module's own imports do not."""
        with self._lock:
            if self.has_started:
                return
            self.has_started = True
            try:
                super().exec_module(module)
            except BaseException:
                self.has_started = False
                raise
            module.__class__ = ModuleType


class _WaitingModule(ModuleType):
    """A module that has not run. Python calls `__getattr__` only for the names that it lacks."""

    __loader__: _WaitingLoader

    def __getattr__(self, name: str) -> Any:
        loader = self.__loader__
        if not loader.has_started:
            if name in loader.functions:
                return _stand_in(self, loader, name)
            whole_name = f"{self.__name__}.{name}"
            # The package runs after all if a part cannot do without it, or if a name has left its home.
            with suppress(ImportError, AttributeError):
                if whole_name in loader.homes:
                    return getattr(import_module(loader.homes[whole_name]), name)
                if PathFinder.find_spec(whole_name, vars(self).get("__path__", [])):
                    return import_module(whole_name)
        loader.run(self)
        return ModuleType.__getattribute__(self, name)

    def __dir__(self) -> list[str]:
        self.__loader__.run(self)
        return list(ModuleType.__dir__(self))


def _stand_in(module: ModuleType, loader: _WaitingLoader, name: str) -> Callable[..., Any]:
    def call(*arguments: Any, **options: Any) -> Any:
        loader.run(module)
        return getattr(module, name)(*arguments, **options)

    return call
