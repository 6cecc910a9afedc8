"""Keeps the module paths and public names of earlier releases working, as the table in `portal.moves` lists them.

An old path gives the very same module, class or function as the new one, with a `DeprecationWarning`. An old *package*
is the exception: it is a stand-in that holds its old modules, because two old packages may now share one folder and
each have had a module of the same name.
"""

import sys
import warnings
from collections.abc import Sequence
from functools import reduce
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType

from portal.moves import MOVES

_MODULES = {old: new for old, new in MOVES.items() if ":" not in old}
_PARENTS = {old.rpartition(".")[0] for old in _MODULES}
_NAMES: dict[str, dict[str, str]] = {}
"""By the present path of the module that had them, each name that it lost, with that name's line in the table."""

for _old in MOVES.keys() - _MODULES.keys():
    _module, _, _name = _old.partition(":")
    _NAMES.setdefault(_MODULES.get(_module, _module), {})[_name] = _old


def paths_of(function: str) -> list[str]:
    """Every dotted path that a function has had, to find it in rows that an earlier release stored."""
    module, _, name = function.rpartition(".")
    moved = [f"{old}.{name}" for old, new in _MODULES.items() if new == module]
    return [function, *moved, *(old.replace(":", ".") for old, new in MOVES.items() if new == f"{module}:{name}")]


def _warn(old: str) -> None:
    """The warning points at the line that used the old path, however many frames of `importlib` lie between."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith((__name__, "importlib", "_frozen_importlib")):
        frame = frame.f_back
    warnings.warn_explicit(
        f"{old} is now {MOVES[old]}".replace(":", "."),
        DeprecationWarning,
        frame.f_code.co_filename,
        frame.f_lineno,
        frame.f_globals.get("__name__", ""),
        frame.f_globals.setdefault("__warningregistry__", {}),
    )


class _WithOldNames(ModuleType):
    """A module that still answers to the names, and a package to the modules, that have left it."""

    def _home(self, name: str) -> tuple[object, str] | None:
        if not (old := _NAMES.get(self.__name__, {}).get(name)):
            return None
        _warn(old)
        module, _, path = MOVES[old].partition(":")
        *owners, name = path.split(".")
        return reduce(getattr, owners, import_module(module)), name

    def __getattr__(self, name: str) -> object:
        if home := self._home(name):
            return getattr(*home)
        if f"{self.__name__}.{name}" in _MODULES:
            return import_module(f"{self.__name__}.{name}")
        if name == "__all__" and self.__name__ in _NAMES:
            return [name for name in (*vars(self), *_NAMES[self.__name__]) if not name.startswith("_")]
        if self.__name__ in _MODULES and not name.startswith("_"):
            return getattr(import_module(_MODULES[self.__name__]), name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    # A test that patches an old name patches the new one, which is the one that the code reads.
    def __setattr__(self, name: str, value: object) -> None:
        if home := self._home(name):
            setattr(*home, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        if home := self._home(name):
            delattr(*home)
        else:
            super().__delattr__(name)


class _SourceLoader(SourceFileLoader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _WithOldNames(spec.name)


class _OldPathLoader:
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _WithOldNames(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        _warn(old := module.__name__)
        if old not in _PARENTS:
            sys.modules[old] = import_module(_MODULES[old])

    def get_code(self, old: str) -> CodeType:
        """For `python -m`."""
        _warn(old)
        source = f"import runpy; runpy.run_module({_MODULES[old]!r}, run_name='__main__', alter_sys=True)"
        return compile(source, old, "exec")


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in _MODULES:
            return ModuleSpec(name, _OldPathLoader(), origin=_MODULES[name], is_package=name in _PARENTS)  # type: ignore[arg-type]
        if name not in _NAMES and name not in _PARENTS:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _SourceLoader(name, spec.loader.path)
        return spec


def install() -> None:
    """The finder goes first, so that an old folder's leftovers on disk are never taken for a package."""
    sys.meta_path.insert(0, _Finder())
    for name in (_NAMES.keys() | _PARENTS) & sys.modules.keys():
        sys.modules[name].__class__ = _WithOldNames
