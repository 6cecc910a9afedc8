"""`istmo.check_auction`: the complementary verification of rights that were allocated elsewhere, or edited."""

import pandas as pd

from auctions.rights.calc.audit import check_allocations
from auctions.rights.calc.results import VERIFICATION
from istmo.cases import FilePath, path_of
from istmo.results import Calculation, all_unread
from portal.text import Text


class AuctionCheck(Calculation):
    """The flows that some allocations put on every limit. It is true if they pass."""

    verification: pd.DataFrame
    failures: list[Text]
    """What is wrong with the allocations. Each has `in_language("es")`."""

    def __bool__(self) -> bool:
        return not self.failures


def check_auction(case: FilePath, allocations: FilePath, *, language: str = "en") -> AuctionCheck:
    """Verify a table like `allocations.csv` against the auction in a folder, as `istmo auction-check` does.

    Allocations that fail are a result, and not an error. Raises `BadInput`.
    """
    warnings: list[Text] = []
    with all_unread() as reading:
        failures, files = check_allocations(path_of(case), path_of(allocations), warnings.append)
    checked = AuctionCheck(files, [VERIFICATION], reading.unread, warnings, language)
    checked.failures = failures
    return checked
