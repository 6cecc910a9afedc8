"""Changes that people ask for, by form, file or API. EOR keeps every registry; participants, their own contracts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from operator import attrgetter
from typing import Any

from django.db.models import Max

from portal import clock
from portal.accounts.models import Organisation, Role, User
from portal.days.models import MarketDay, gate_of
from portal.notices.delivery import notify
from portal.problems import BadInput, Problem, Refused, refuse_if_any
from portal.registry import changes
from portal.registry.batch import Batch, grouped
from portal.registry.calc.spans import DAY, overlap
from portal.registry.models import Contract, Record, Right, agents_of
from portal.registry.tables import dated
from portal.tables import bounds
from portal.tables.read import read_sound_rows
from portal.tables.write import to_csv
from portal.text import Text
from portal.web.access import AGENT, EOR, OSOM, Roles
from portal.web.locks import exclusively

PARTICIPANT_ROWS = 1_000

_NO_ROWS = Problem(
    Text("The file has no rows under its header.", "El archivo no tiene filas bajo el encabezado."),
    Text("Fill it in, and send it again.", "Complételo y envíelo de nuevo."),
)
_NOT_YOURS = Text(
    "Only its right's holder, or either party if it is not firm, may register or change contract {code}.",
    "Solo el titular de su derecho, o una de las partes si no es firme, puede registrar o cambiar el contrato {code}.",
)
_ASK = Text("Ask that agent, its OS/OM or EOR.", "Pídalo a ese agente, a su OS/OM o al EOR.")
_CODE_TAKEN = Text("The code {code} is already in use.", "El código {code} ya está en uso.")
_OTHER_CODE = Text("Choose another, or open that row to change it.", "Elija otro, o abra esa fila para modificarla.")
_CLOSED = Text(
    "The days before {day:%d/%m/%Y} are closed, and only EOR may change them.",
    "Los días anteriores al {day:%d/%m/%Y} están cerrados, y solo el EOR puede modificarlos.",
)
_START_LATER = Text("Start on that day or later.", "Empiece ese día o después.")
_ALREADY_ENDED = Text(
    "{code} is not valid on {day:%d/%m/%Y} or later.", "{code} no está vigente el {day:%d/%m/%Y} ni después."
)
_TOLD = Text("{who} changed the registry of contract {code}.", "{who} modificó el registro del contrato {code}.")


def writers(model: type[Record]) -> Roles:
    return EOR | AGENT | OSOM if model is Contract else EOR


def first_open_day() -> date:
    """The first day from which no gate has closed, so that participants may still change their contracts."""
    now, tomorrow = clock.now(), clock.today() + DAY
    by_clock = tomorrow if now < gate_of(tomorrow) else tomorrow + DAY
    near = MarketDay.objects.filter(closes_at__lte=now, date__lte=tomorrow + timedelta(days=7))
    closed_early = near.aggregate(last=Max("date"))["last"]
    return max(by_clock, closed_early + DAY) if closed_early else by_clock


def may_change(row: Record, user: User) -> bool:
    return user.role == Role.EOR or (user.role in writers(type(row)) and not _foreign([row], user))


def import_file(
    model: type[Record], content: bytes, name: str, first: date | None, last: date | None, user: User
) -> changes.RowCounts:
    """Put a file's rows in a registry: all of them, or none. Rows with no dates hold from `first` to `last`."""
    bounds.require_within(len(content), bounds.FORM_BYTES, bounds.BYTES_UNIT, name)
    frame, problems = read_sound_rows(dated(model.schema), content, name)
    bounds.require_within(
        len(frame), bounds.FORM_ROWS if user.role == Role.EOR else PARTICIPANT_ROWS, bounds.ROWS_UNIT, name
    )
    if frame.empty:
        raise BadInput(problems or [replace(_NO_ROWS, file=name)])
    batch = Batch(model, frame, first, last)
    batch.adopt(problems)
    return _apply(batch, user)


def record(model: type[Record], values: Mapping[str, Any], user: User, *, new: bool = False) -> Record:
    """Put one row from a form or the API in a registry, and return it as stored.

    `values` has its dates, with power in kW and money in cents. With `new`, its code must be free on those dates.
    """
    schema = dated(model.schema)
    # By way of a file, so that what is typed meets the same limits as what is uploaded, and a day's case can hold it.
    frame, problems = read_sound_rows(schema, to_csv(schema, schema.frame([values])))
    refuse_if_any(replace(problem, file="", row=None) for problem in problems)
    frame.attrs = {}  # Nobody sent that file, so no message may cite it.
    batch = Batch(model, frame, None, None)
    row = batch.rows[0]
    with exclusively(changes.LOCK):
        if new and any(overlap(row.span, other.span) for other in versions_of(row).current()):
            batch.flag(row, model.schema.key[0], _CODE_TAKEN, _OTHER_CODE)
            raise BadInput(batch.problems())
        _apply(batch, user)
        return versions_of(row).on(row.valid_from).get()


def withdraw(row: Record, first: date, user: User) -> None:
    """Retire a row from the day `first` on. A participant may retire only its own contracts, and only for open days."""
    with exclusively(changes.LOCK):
        if not (ending := list(versions_of(row).between(first, None))):
            raise Refused(_ALREADY_ENDED.format(code=row.code, day=first))
        if user.role != Role.EOR:
            if _foreign(ending, user):
                raise Refused(_NOT_YOURS.format(code=row.code))
            if first < (day := first_open_day()):
                raise Refused(_CLOSED.format(day=day))
        changes.retire(type(row), [row.key], first, user)
        _tell_parties(ending, user)


def versions_of(row: Record) -> Any:
    """Every row that ever had this one's key."""
    return type(row).objects.filter(**dict(zip(row.schema.key, row.key, strict=True)))


def _apply(batch: Batch, user: User) -> changes.RowCounts:
    with exclusively(changes.LOCK):
        if batch.model is not Contract:
            return changes.put_batch(batch, user)
        before = Contract.objects.current().having("contract", batch.codes("contract"))
        if user.role != Role.EOR:
            _check_ownership(batch, before, user)
        outcome = changes.put_batch(batch, user)
        after = Contract.objects.current().having("contract", batch.codes("contract"))
        _tell_parties(sorted({*before} ^ {*after}, key=attrgetter("pk")), user)
        return outcome


def _check_ownership(batch: Batch, stored: Sequence[Contract], user: User) -> None:
    """Flag a participant's contracts that are not its own to change, or that change a closed day.

    Rows that are not the user's go no further, so that no later message tells of other agents' contracts.
    """
    taken = {row.code for row in _foreign(stored, user)}
    foreign = _foreign([row for row in batch.rows if row.valid_from], user)
    for row in foreign:
        batch.flag(row, "right" if row.right else "seller", _NOT_YOURS, _ASK)
    batch.drop(foreign)
    day, known = first_open_day(), grouped(stored, attrgetter("contract"))
    for row in batch.rows:
        if row.code in taken:
            batch.flag(row, "contract", _CODE_TAKEN, _OTHER_CODE)
        elif row.valid_from and row.valid_from < day and changes.differs(row, known.get(row.code, ()), before=day):
            batch.flag(row, "valid_from", _CLOSED, _START_LATER, day=day)
    batch.drop([row for row in batch.rows if row.code in taken])


def _foreign(contracts: Sequence[Any], user: User) -> list[Any]:
    """The contracts that a participant may not change.

    A firm contract may be changed by its right's holder; any other, by either party.
    """
    agents = set(agents_of(user))
    held = Right.objects.current().having("right", {row.right for row in contracts})
    rights = grouped(held, attrgetter("right"))

    def is_own(row: Contract) -> bool:
        holders = {right.holder for right in rights.get(row.right, ()) if overlap(right.span, row.span)}
        return bool(agents & {row.seller, row.buyer}) and holders <= agents

    return [row for row in contracts if not is_own(row)]


def _tell_parties(rows: Sequence[Record], user: User) -> None:
    for code, versions in grouped((row for row in rows if isinstance(row, Contract)), attrgetter("code")).items():
        parties = {party for row in versions for party in (row.seller, row.buyer)} - {user.organisation.code}
        for organisation in Organisation.objects.filter(code__in=parties):
            own = [row for row in versions if organisation.code in (row.seller, row.buyer)][-1]
            text = _TOLD.format(who=user.organisation.code, code=code)
            notify([organisation], f"contract:{own.pk}:{clock.now():%Y%m%d%H%M%S}", text, own.get_absolute_url())
