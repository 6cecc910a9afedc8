"""Istmo for notebooks and scripts: clear a day or an auction, verify a published run, and talk to a portal.

    import istmo

    day = istmo.day("case")
    day.prices, day.charges, day.warnings
    day.write("out")

The names in `__all__` are the public interface, and docs/python.md is their manual. None of them loads Django, and
each loads its part of the calculations only when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from portal import __version__
from portal.problems import BadInput, Problem, Refused, RunFailed

if TYPE_CHECKING:
    from istmo.client import Client, Receipt
    from istmo.days import Day, day
    from istmo.networks import Network, read_network
    from istmo.rights import Auction, auction
    from istmo.verification import Verification, verify

__all__ = [
    "Auction",
    "BadInput",
    "Client",
    "Day",
    "Network",
    "Problem",
    "Receipt",
    "Refused",
    "RunFailed",
    "Verification",
    "__version__",
    "auction",
    "day",
    "read_network",
    "verify",
]

_MODULES = {
    "client": ("Client", "Receipt"),
    "days": ("Day", "day"),
    "networks": ("Network", "read_network"),
    "rights": ("Auction", "auction"),
    "verification": ("Verification", "verify"),
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # Or a type checker would accept any misspelt name.

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"istmo.{module}"), name)
        raise AttributeError(f"module 'istmo' has no attribute {name!r}")
