"""A firm contract must fit its right: the same nodes, the holder as a party, and no other contract on it."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any

from portal.registry.batch import Batch, grouped
from portal.registry.calc.spans import overlap
from portal.registry.models import Contract, Right
from portal.text import Text

_OTHER_NODE = Text(
    "Contract {contract} uses node {used}, but its right {right} uses {held}.",
    "El contrato {contract} usa el nodo {used}, pero su derecho {right} usa el {held}.",
)
_NOT_A_PARTY = Text(
    "The holder of right {right}, {held}, is not a party to contract {contract}.",
    "El titular del derecho {right}, {held}, no es parte del contrato {contract}.",
)
_FOLLOW_RIGHT = Text("Make the contract agree with its right.", "Haga coincidir el contrato con su derecho.")
_RETIRE_FIRST = Text(
    "Retire that contract first, from the same day.", "Dé antes de baja ese contrato, desde el mismo día."
)
_TAKEN = Text(
    "Right {right} already carries contract {other} on {day:%d/%m/%Y}.",
    "El derecho {right} ya respalda el contrato {other} el {day:%d/%m/%Y}.",
)
_ONE_EACH = Text(
    "A right carries one contract at a time. Retire the other, or choose other dates.",
    "Un derecho respalda un solo contrato a la vez. Dé de baja el otro o elija otras fechas.",
)


def check_contracts(batch: Batch) -> None:
    """Flag the contracts that do not fit their right, or that share it with another contract.

    Call once the batch is written, so that its contracts are also compared with each other.
    """
    rights, contracts = _on_rights(Right, batch), _on_rights(Contract, batch)
    for row in batch.rows:
        for right in _at_once(row, rights):
            for column, cause, values in _misfits(row, right):
                batch.flag(row, "right" if column == "holder" else column, cause, _FOLLOW_RIGHT, **values)
        if other := rival(row, contracts):
            day = max(row.valid_from, other.valid_from)
            batch.flag(row, "right", _TAKEN, _ONE_EACH, right=row.right, other=other.contract, day=day)


def check_rights(batch: Batch) -> None:
    """Flag the rights whose change would leave a registered contract no longer fitting them."""
    contracts = _on_rights(Contract, batch)
    for row in batch.rows:
        for contract in _at_once(row, contracts):
            for column, cause, values in _misfits(contract, row):
                batch.flag(row, column, cause, _RETIRE_FIRST, **values)


def rival(contract: Contract, contracts: dict[str, list[Contract]]) -> Contract | None:
    """Another contract on the same right and the same day. Rent and refunds are paid for one contract a right."""
    return next((other for other in _at_once(contract, contracts) if other.contract != contract.contract), None)


def _on_rights(model: type[Right | Contract], batch: Batch) -> dict[str, list[Any]]:
    return grouped(model.objects.current().having("right", batch.codes("right")), attrgetter("right"))


def _at_once(row: Right | Contract, by_right: dict[str, list[Any]]) -> list[Any]:
    return [other for other in by_right.get(row.right, ()) if overlap(row.span, other.span)]


def _misfits(contract: Contract, right: Right) -> Iterator[tuple[str, Text, dict[str, str]]]:
    names = {"contract": contract.contract, "right": right.right}
    for end in ("injection_node", "withdrawal_node"):
        if (used := getattr(contract, end)) != (held := getattr(right, end)):
            yield end, _OTHER_NODE, names | {"used": used, "held": held}
    if right.holder not in (contract.seller, contract.buyer):
        yield "holder", _NOT_A_PARTY, names | {"held": right.holder}
