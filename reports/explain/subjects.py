"""What can be explained within one hour of a run."""

from collections.abc import Callable
from typing import NamedTuple

from reports.explain.contracts import explain_contract
from reports.explain.limits import explain_limit
from reports.explain.lines import explain_line
from reports.explain.pieces import Explanation
from reports.explain.prices import explain_offer, explain_price
from reports.summaries.published import PublishedDay


class Subject(NamedTuple):
    parameter: str
    """The query parameter that holds its code. A code may have any character, so it is not put in the path."""
    explain: Callable[[PublishedDay, int, str], Explanation]


SUBJECTS = {
    "contract": Subject("contract", explain_contract),
    "price": Subject("node", explain_price),
    "limit": Subject("constraint", explain_limit),
    "line": Subject("line", explain_line),
    "offer": Subject("offer", explain_offer),
}
