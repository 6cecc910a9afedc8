"""Finds the Django apps, and the optional modules that every app may have, by name alone."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

PACKAGES = ("portal", "auctions", "settlement", "reports")


@cache
def _app_folders() -> dict[str, Path]:
    folders = {}
    for package in PACKAGES:
        spec = find_spec(package)
        assert spec and spec.origin
        for path in sorted(Path(spec.origin).parent.glob("*/apps.py")):
            folders[f"{package}.{path.parent.name}"] = path.parent
    return folders


def app_names() -> list[str]:
    """Every folder directly inside one of the four packages that has an `apps.py`."""
    return list(_app_folders())


def app_modules(name: str) -> list[ModuleType]:
    """The module of this name in each app that has one. The name may hold a `*`."""
    return [import_module(module) for module in _module_names(name)]


@cache
def _module_names(name: str) -> list[str]:
    """The dotted names for `app_modules`.

    They come from the files, not from what would import: an old path (`portal.moves`) is no module of an app.
    """
    return [
        f"{app}.{path.relative_to(folder).parts[0].removesuffix('.py')}"
        for app, folder in _app_folders().items()
        for path in sorted([*folder.glob(f"{name}.py"), *folder.glob(f"{name}/__init__.py")])
    ]
