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
    from istmo.allocations import AuctionCheck, check_auction
    from istmo.bundles import BundleZip, bundle
    from istmo.carn import CarnWorksheet, carn_correction
    from istmo.client import Client, Receipt
    from istmo.curves import CvtCurves, cvt_curves
    from istmo.day_parts import ReducedDay, SettledDay, reduce, settle
    from istmo.days import Day, day
    from istmo.networks import Network, read_network
    from istmo.packages import PackageComparison, check_package, package
    from istmo.results import Calculation
    from istmo.rights import Auction, auction
    from istmo.verification import Verification, verify

__all__ = [
    "Auction",
    "AuctionCheck",
    "BadInput",
    "BundleZip",
    "Calculation",
    "CarnWorksheet",
    "Client",
    "CvtCurves",
    "Day",
    "Network",
    "PackageComparison",
    "Problem",
    "Receipt",
    "ReducedDay",
    "Refused",
    "RunFailed",
    "SettledDay",
    "Verification",
    "__version__",
    "auction",
    "bundle",
    "carn_correction",
    "check_auction",
    "check_package",
    "cvt_curves",
    "day",
    "package",
    "read_network",
    "reduce",
    "settle",
    "verify",
]

_MODULES = {
    "allocations": ("AuctionCheck", "check_auction"),
    "bundles": ("BundleZip", "bundle"),
    "carn": ("CarnWorksheet", "carn_correction"),
    "client": ("Client", "Receipt"),
    "curves": ("CvtCurves", "cvt_curves"),
    "day_parts": ("ReducedDay", "SettledDay", "reduce", "settle"),
    "days": ("Day", "day"),
    "networks": ("Network", "read_network"),
    "packages": ("PackageComparison", "check_package", "package"),
    "results": ("Calculation",),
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
