"""Keeps offers as they were, on a day that EOR reopened for everything else."""

from collections.abc import Iterable, Sequence

from portal.days.models import MarketDay
from portal.problems import BadInput, Problem, refuse_if_any
from portal.submissions import current_files
from portal.submissions.calc.matching import Declaration
from portal.submissions.models import Submission, SubmissionKind
from portal.text import Text

_FIXED = Text(
    "EOR reopened {day:%d/%m/%Y} with its offers fixed, so no file of offers is taken.",
    "El EOR reabrió el {day:%d/%m/%Y} sin cambios en las ofertas, por lo que no se reciben archivos de ofertas.",
)
_THEY_STAND = Text("The offers sent before the gate still count.", "Siguen contando las enviadas antes del cierre.")
_CHANGED = Text(
    "EOR reopened {day:%d/%m/%Y} with its offers fixed, and this changes those of {agent} on contract {contract}.",
    "El EOR reabrió el {day:%d/%m/%Y} sin cambios en las ofertas, y esto cambia las de {agent} en el contrato "
    "{contract}.",
)
_KEEP_BLOCKS = Text(
    "Keep the contract's blocks, with their MW and prices, as they were at the gate.",
    "Conserve los bloques del contrato, con sus MW y precios, tal como estaban al cierre.",
)


def refuse_changes(receipt: Submission, name: str, declarations: Sequence[Declaration] = ()) -> None:
    """Raises `BadInput` if the day's offers are fixed and the file would add, change or withdraw one.

    A declaration counts too, as it carries its contract's flexibility and transmission offers.
    """
    day, fixed_at = receipt.day, MarketDay.of(receipt.day).offers_close_at
    if fixed_at is None or receipt.received_at < fixed_at:
        return
    if receipt.kind == SubmissionKind.OFFERS:
        raise BadInput([Problem(_FIXED.format(day=day), _THEY_STAND, name)])
    if receipt.kind != SubmissionKind.DECLARATIONS:
        return
    agents = {declaration.agent for declaration in declarations} | set(receipt.agents)
    if not receipt.contract:
        files = current_files.files_by_agent(day, SubmissionKind.DECLARATIONS)
        agents |= {agent for agent, file in files.items() if file.organisation_id == receipt.organisation_id}
        agents.add(receipt.organisation.code)
    standing = [d for d in current_files.counted_declarations(day, agents) if receipt.contract in ("", d.contract)]
    changed = sorted({(agent, contract) for agent, contract, _ in _blocks(standing) ^ _blocks(declarations)})
    refuse_if_any(
        Problem(_CHANGED.format(day=day, agent=agent, contract=contract), _KEEP_BLOCKS, name)
        for agent, contract in changed
    )


def _blocks(declarations: Iterable[Declaration]) -> set[tuple[str, str, tuple[object, ...]]]:
    return {(each.agent, each.contract, tuple(block)) for each in declarations for block in each.blocks}
