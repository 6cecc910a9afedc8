"""Finds the Django apps, and the optional modules that every app may have, by name alone."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

PACKAGES = ("portal", "auctions", "settlement", "reports")


def app_names() -> list[str]:
    """Every folder directly inside one of the four packages that has an `apps.py`."""
    names = []
    for package in PACKAGES:
        spec = find_spec(package)
        assert spec and spec.origin
        names += [f"{package}.{path.parent.name}" for path in sorted(Path(spec.origin).parent.glob("*/apps.py"))]
    return names


def app_modules(name: str) -> list[ModuleType]:
    """The module of this name in each app that has one."""
    return [import_module(f"{app}.{name}") for app in app_names() if find_spec(f"{app}.{name}")]
