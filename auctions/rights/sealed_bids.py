"""An agent's sealed bids: placed, amended, withdrawn or uploaded until the close."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import pandas as pd
from django.db.models import Max

from auctions.rights import guarantees
from auctions.rights.calc import inputs
from auctions.rights.calc.case import rows_of
from auctions.rights.calc.folder import check_bids, check_paths
from auctions.rights.calc.minimums import by_month, minimum_cents
from auctions.rights.calc.screening import REASONS, defect
from auctions.rights.models import Bid, Call, with_warnings
from auctions.rights.stages import at_stage, refusal
from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.problems import Problem, Refused, refuse_if_any
from portal.registry.models import Agent
from portal.tables import bounds
from portal.tables.consistency import Checked
from portal.tables.day import NODES
from portal.tables.faults import refuse
from portal.tables.read import read_sound_rows
from portal.text import Text

MOST_BIDS = 200
"""From one agent, where the call sets no lower cap."""

OWN_BIDS = replace(
    inputs.BIDS,
    columns=(
        replace(inputs.BID, optional=True, meaning="Blank for a new bid; the code of a standing bid keeps its number."),
        replace(inputs.BIDS["agent"], optional=True, meaning="Blank, or the uploader's own code."),
        *inputs.BIDS.columns[2:],
    ),
    key=(),
)
FIELDS = inputs.BIDS.fields[2:]
"""What an agent says in a bid."""

_COLUMN_AT_FAULT = {"no_mw": "mw", "same_node": "withdrawal_node", "right_not_held": "right"}
_MEND = Text("Correct the bid, or leave it out.", "Corrija la solicitud u omítala.")
_NOT_YOURS = Text("The bid is in the name of {agent}.", "La solicitud está a nombre de {agent}.")
_OWN_ONLY = Text("Write your own code, or leave it blank.", "Escriba su propio código o deje la celda vacía.")
_NO_BIDS = Text("The file has no bids.", "El archivo no tiene solicitudes.")
_WITHDRAW = Text("To have none, withdraw each on its page.", "Para no tener ninguna, retire cada una en su página.")
_UNREGISTERED = Text("{agent} is not a registered agent today.", "{agent} no es hoy un agente registrado.")
_GONE = Text("There is no such standing bid.", "No existe esa solicitud vigente.")
_THE_CALL = Text("the call's network", "la red de la convocatoria")
_SEALED = Text("Sealed bids for {code} changed", "Cambio en las solicitudes selladas de {code}")


def standing(call: Call, user: User) -> Any:
    return call.bids.standing().visible_to(user)


def as_table(bids: Iterable[Bid]) -> pd.DataFrame:
    return inputs.BIDS.frame((bid.code, bid.agent, *(getattr(bid, name) for name in FIELDS)) for bid in bids)


def minimums(call: Call, paths: Iterable[tuple[str, str, int]]) -> list[int]:
    """The least amount for each injection node, withdrawal node and kW."""
    prices = by_month(call.announced(inputs.PROJECTED_PRICES))
    return [minimum_cents(prices, *path) for path in paths]


def place(call: Call, user: User, values: Mapping[str, Any], number: int | None = None) -> Bid:
    """A new bid, or with `number` a new version of a standing one. It may be below its minimum."""
    rows = OWN_BIDS.frame([{name: value for name, value in values.items() if name in FIELDS and value != ""}])
    with _in_time(call):
        if number is not None:
            _end(call, user, number)
        refuse_if_any(replace(problem, file="", row=None) for problem in _problems(call, user, Checked(rows, "")))
        return _add(call, user, rows, [number])[0]


def withdraw(call: Call, user: User, number: int) -> None:
    with _in_time(call):
        _end(call, user, number)
        audit(user, "bids.changed", _SEALED.format(code=call.code))


def upload(call: Call, user: User, content: bytes, name: str) -> list[Bid]:
    """Replace all of an agent's standing bids with those of a file. If the file has a problem, nothing changes."""
    bounds.require_within(len(content), bounds.MEGABYTE, bounds.BYTES_UNIT, name)
    rows, problems = read_sound_rows(OWN_BIDS, content, name)
    bounds.require_within(len(rows), MOST_BIDS, bounds.ROWS_UNIT, name)
    with _in_time(call):
        problems += _problems(call, user, Checked(rows, name))
        refuse_if_any(sorted(problems, key=lambda problem: problem.row or 0))
        if rows.empty:
            refuse(_NO_BIDS, _WITHDRAW, name)
        numbers = {bid.code: bid.number for bid in standing(call, user)}
        standing(call, user).update(ended_at=clock.now())
        return _add(call, user, rows, [numbers.pop(code, None) for code in rows["bid"]])


@contextmanager
def _in_time(call: Call) -> Iterator[None]:
    """Hold the call for a change that arrived before the close, even if it is handled after; else raise `Refused`.

    Once a clearing has taken the bids, they change no more.
    """
    with at_stage(call, "open", "closed"):
        cleared = call.clearings.filter(created_at__gte=call.closes_at)
        if call.is_closed and (clock.arrival() >= call.closes_at or cleared.exists()):
            raise refusal(call)
        yield
        if call.screened_at:
            guarantees.undo(call)
            guarantees.screen(call)


def _end(call: Call, user: User, number: int) -> None:
    if not standing(call, user).filter(number=number).update(ended_at=clock.now()):
        raise Refused(_GONE)


def _problems(call: Call, user: User, bids: Checked) -> list[Problem]:
    check_paths(bids, call.announced(NODES)["node"], _THE_CALL)
    check_bids(bids)
    bids.flag(~bids.frame["agent"].isin(["", user.organisation.code]), "agent", _NOT_YOURS, _OWN_ONLY)
    held, terms = call.announced(inputs.EXISTING_RIGHTS), call.terms
    defects = pd.Series([defect(bid, terms, held) for bid in rows_of(bids.frame.assign(agent=user.organisation.code))])
    for code in sorted(set(defects) - {""}):
        bids.flag(defects == code, _COLUMN_AT_FAULT.get(code, "kind"), REASONS[code], _MEND)
    return bids.problems()


def _add(call: Call, user: User, rows: pd.DataFrame, numbers: list[int | None]) -> list[Bid]:
    agent, cap = user.organisation.code, call.max_bids_per_agent or MOST_BIDS
    if not Agent.objects.on(clock.today()).filter(agent=agent).exists():
        raise Refused(_UNREGISTERED.format(agent=agent))
    if standing(call, user).count() + len(rows) > cap:
        raise Refused(REASONS["too_many_bids"].format(cap=cap))
    last = call.bids.filter(agent=agent).aggregate(last=Max("number"))["last"] or 0
    area, bids = call.announced(NODES).set_index("node")["area"], []
    placed = {"placed_by": user, "placed_at": clock.arrival()}
    for row, number in zip(rows_of(rows), numbers, strict=True):
        said = {name: None if pd.isna(value := getattr(row, name)) else value for name in FIELDS}
        areas = {"injection_area": area[row.injection_node], "withdrawal_area": area[row.withdrawal_node]}
        last += number is None
        bids.append(Bid(call=call, agent=agent, number=number or last, **placed, **said, **areas))
    audit(user, "bids.changed", _SEALED.format(code=call.code))
    return with_warnings(Bid.objects.bulk_create(bids))
