"""Takes in the bank's statement. A line is known by its account and the bank's own reference, and so counts once."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.exact import usd
from portal.jobs.files import store
from portal.problems import Problem, refuse_if_any
from portal.steps.step import File
from portal.tables import bounds
from portal.tables.faults import refuse, shown
from portal.tables.read_log import note
from portal.text import Text
from settlement.cash.calc.camt import is_camt, read_camt
from settlement.cash.calc.movements import Movement, read_movements
from settlement.cash.calc.references import bare
from settlement.cash.models import BankLine, Terms
from settlement.ledger.posting import books

_DOLLARS = ("", "USD", "US", "DOLAR", "DÓLAR", "DOLARES", "DÓLARES", "840")
_EMPTY = Text("The statement has no movements.", "El extracto no tiene movimientos.")
_CHECK_FILE = Text("Check that it is the right file.", "Compruebe que sea el archivo correcto.")
_NO_ACCOUNT = Text("The statement does not say which account it is of.", "El extracto no dice de qué cuenta es.")
_GIVE_ACCOUNT = Text(
    "Give the account's number with the file, or once and for all in the terms of payment.",
    "Indique el número de cuenta junto con el archivo, o de una vez en las condiciones de pago.",
)
_OTHER_ACCOUNT = Text(
    "The statement is of account {found}, and not of {expected}.",
    "El extracto es de la cuenta {found}, no de la {expected}.",
)
_NAME_ACCOUNT = Text(
    "If EOR collects there too, give that number with the file.",
    "Si el EOR también cobra en ella, indique ese número junto con el archivo.",
)
_CURRENCY = Text("Movement {code} is in {currency}, not in USD.", "El movimiento {code} está en {currency}, no en USD.")
_DATE = Text(
    "Movement {code} is dated {day}, which is in the future or too long ago.",
    "El movimiento {code} tiene fecha {day:%d/%m/%Y}, futura o demasiado antigua.",
)
_CHECK_DATE = Text(
    "Check the order of day and month, or send it on that day.", "Revise el orden de día y mes, o envíelo ese día."
)
_CONFLICT = Text(
    "The bank's reference {code} is already that of {amount:,} USD on {day}.",
    "La referencia del banco {code} ya corresponde a {amount:,} USD del {day:%d/%m/%Y}.",
)
_REPEATED = Text(
    "The bank's reference {code} comes twice in the file.",
    "La referencia del banco {code} aparece dos veces en el archivo.",
)
_OWN_REFERENCE = Text(
    "Each movement needs a reference of its own. If they are two, add a letter to this one.",
    "Cada movimiento necesita su propia referencia. Si son dos distintos, añada una letra a esta.",
)
_ZERO = Text("Movement {code} is for zero, and was not kept.", "El movimiento {code} es de cero y no se guardó.")
_NO_NEED = Text("Nothing needs to be done.", "No hace falta hacer nada.")
SUMMARY = Text(
    "Bank statement read. New movements: {new}. Already known, and not counted again: {known}.",
    "Extracto leído. Movimientos nuevos: {new}. Ya conocidos, que no cuentan de nuevo: {known}.",
)


class Imported(NamedTuple):
    new: int
    known: int


def import_statement(*, bank_statement: File, account: str = "", user: User) -> Imported:
    """Keep the statement's new movements: all of them or, if any is wrong, none."""
    name, content = bank_statement
    bounds.require_within(len(content), bounds.FORM_BYTES, bounds.BYTES_UNIT, name)
    if not (read := (read_camt if is_camt(content) else read_movements)(content, name)):
        refuse(_EMPTY, _CHECK_FILE, name)
    expected = bare(account or Terms.current().bank_account)
    for found, row in {bare(move.account): move.row for move in reversed(read)}.items():
        if not (found or expected):
            refuse(_NO_ACCOUNT, _GIVE_ACCOUNT, name, row, "account")
        if found and expected and found.lstrip("0") != expected.lstrip("0"):
            refuse(_OTHER_ACCOUNT.format(found=shown(found), expected=expected), _NAME_ACCOUNT, name, row, "account")
    moves = []
    for move in read:
        if move.cents:
            moves.append(
                move._replace(
                    account=_key(expected or bare(move.account))[:64], bank_reference=_key(move.bank_reference)
                )
            )
        else:
            note(Problem(_ZERO.format(code=shown(move.bank_reference)), _NO_NEED, name, move.row))
    with books():
        lines = BankLine.objects.filter(account__in={move.account for move in moves})
        known = {row[:2]: row[2:] for row in lines.values_list("account", "bank_reference", "day", "amount_cents")}
        known = _batches(known, moves) | known
        refuse_if_any(_problems(moves, known, name))
        new = [move for move in moves if move[:2] not in known]
        file = store(content, name) if new else None
        BankLine.objects.bulk_create(
            BankLine(
                account=move.account,
                bank_reference=move.bank_reference,
                day=move.day,
                amount_cents=move.cents,
                reference=move.reference[:500],
                name=move.name[:200],
                is_return=move.is_return,
                file_id=file.pk if file else None,
            )
            for move in new
        )
        imported = Imported(len(new), len(moves) - len(new))
        audit(user, "cash.bank_statement", SUMMARY.format(**imported._asdict()))
    return imported


def _key(code: str) -> str:
    """A code as it is kept. One format drops its leading zeros or its spaces, and the line must still be known."""
    return ("".join(code.split()).upper().lstrip("0") or "0")[:200]


def _batches(known: dict[tuple, tuple], moves: list[Movement]) -> dict[tuple, tuple]:
    """What is known in its other form. A table gives a batch as one line, `D`, and camt.053 as `D/1`, `D/2`..."""
    arriving = {move[:2]: (move.day, move.cents) for move in moves}
    found, wholes = _wholes(known), _wholes(arriving)
    for key, figures in arriving.items():
        if (batch := _batch_of(key)) in known and known[batch] == wholes[batch]:
            found[key] = figures
    return found


def _batch_of(key: tuple) -> tuple:
    return (key[0], part[1]) if (part := re.fullmatch(r"(.+)/[0-9]+", key[1])) else ()


def _wholes(lines: dict[tuple, tuple]) -> dict[tuple, tuple]:
    """The day and the total of each batch that has parts among the lines."""
    wholes: dict[tuple, tuple] = {}
    for key, (day, cents) in lines.items():
        if batch := _batch_of(key):
            wholes[batch] = (day, wholes.get(batch, (day, 0))[1] + cents)
    return wholes


def _problems(moves: list[Movement], known: dict[tuple, tuple], name: str) -> Iterator[Problem]:
    seen, today = set(), clock.today()
    for move in moves:
        code, key = shown(move.bank_reference), move[:2]
        if bare(move.currency) not in _DOLLARS:
            cause = _CURRENCY.format(code=code, currency=shown(move.currency))
            yield Problem(cause, _CHECK_FILE, name, move.row, "currency")
        if move.day > today or move.day.year < 1990:
            yield Problem(_DATE.format(code=code, day=move.day), _CHECK_DATE, name, move.row, "date")
        if key in seen:
            yield Problem(_REPEATED.format(code=code), _OWN_REFERENCE, name, move.row, "bank_reference")
        elif known.get(key, (move.day, move.cents)) != (move.day, move.cents):
            cause = _CONFLICT.format(code=code, day=known[key][0], amount=usd(known[key][1]))
            yield Problem(cause, _OWN_REFERENCE, name, move.row, "bank_reference")
        seen.add(key)
