"""What counts for one agent on a day, and the files that the portal writes to say the same for another."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from portal.problems import Problem
from portal.registry.models import Contract
from portal.submissions import current_files
from portal.submissions.calc.declarations import declaration_tables
from portal.submissions.calc.matching import Declaration
from portal.submissions.file_flags import standing_offers
from portal.submissions.models import SubmissionKind
from portal.submissions.replacements import some_of
from portal.tables.day import OFFERS
from portal.tables.layouts.declaration_write import write_declaration_file
from portal.tables.write import to_csv
from portal.text import Text

Bids = Sequence[dict[str, Any]]
"""An agent's bids of one kind, as plain rows: the fields of each `Declaration`, or each block of its `OFFERS`."""

_LEFT_OUT = Text(
    "These contracts were left out, as they are not in force on {day:%d/%m/%Y} on the same terms: {contracts}.",
    "Se omitieron estos contratos, que no están vigentes el {day:%d/%m/%Y} en los mismos términos: {contracts}.",
)
_DECLARE_ANEW = Text("Declare anew any that still apply.", "Declare de nuevo los que sigan vigentes.")


def bids_of(agent: str, day: date, kind: str) -> Bids:
    if kind == SubmissionKind.DECLARATIONS:
        return [vars(said) for said in current_files.counted_declarations(day, [agent])]
    blocks: Any = standing_offers(day, [agent])[OFFERS.fields].to_dict("records")
    return blocks


def valid_on(day: date, kind: str, bids: Bids) -> tuple[Bids, list[Problem]]:
    """The bids less those whose contract has ended or changed by a day, and a warning that names such contracts."""
    contracts = Contract.objects.on(day).filter(contract__in={row["contract"] for row in bids})
    registered = {contract.contract: contract.values for contract in contracts}

    def holds(row: dict[str, Any]) -> bool:
        if kind == SubmissionKind.DECLARATIONS:
            return Declaration(**row).holds_under(registered)
        return row["contract"] in ("", *registered)

    lost = sorted({row["contract"] for row in bids if not holds(row)})
    warning = Problem(_LEFT_OUT.format(day=day, contracts=some_of(lost, 20)), _DECLARE_ANEW)
    return list(filter(holds, bids)), [warning] if lost else []


def file_of(kind: str, bids: Bids) -> bytes:
    """The bids as a CSV file with no date, which can be sent for any day."""
    if kind == SubmissionKind.DECLARATIONS:
        return write_declaration_file("table", *declaration_tables([Declaration(**row) for row in bids]), form="csv")
    return to_csv(OFFERS, OFFERS.frame(bids))
