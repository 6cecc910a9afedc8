"""January to June 2019 have their final statements, July's is under review, and August is ready to close after it."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from datetime import date, datetime, time

from portal import clock
from portal.accounts.models import User
from portal.days.models import Run
from portal.demo.cast import Cast
from portal.months import add_months, last_day
from portal.submissions.demo import send
from portal.submissions.models import SubmissionKind
from portal.tables.day import LIMITS
from portal.tables.write import to_csv
from portal.text import Text
from settlement.carn.calc.monthly import BASE_CHARGES, DEMAND
from settlement.carn.uploads import upload_base_charges, upload_demand
from settlement.daily.demo import run_and_publish
from settlement.ledger.calc.entries import Account, Concept
from settlement.statements.closing import close_month, declare_idle, issue_final, next_to_close, unsettled_days
from settlement.statements.models import Statement
from settlement.statements.objections import answer_objection, raise_objection

ORDER = 80
STEP = Text("Closing the months of 2019", "Cerrando los meses de 2019")

_MONTHS = [date(2019, month, 1) for month in range(1, 13)]
_JUNE, _JULY, _AUGUST = _MONTHS[5:8]
_DEMAND_GWH = {"GUA": 930, "ELS": 540, "HON": 760, "NIC": 390, "CRI": 920, "PAN": 900}
_IDLE = "La demostración solo incluye algunos días inventados de 2019."


def seed(cast: Cast) -> None:
    with _in_the_next_month(_MONTHS[0], 2):
        upload_monthly_figures(_MONTHS, cast.eor)
    while (month := next_to_close()) and month <= _JUNE:
        _close(month, cast.eor)
        with _in_the_next_month(month, 15):
            issue_final(month, cast.eor)
    with _in_the_next_month(_JUNE, 18):
        _redispatch_a_june_day(cast.eor)
    object_to(_close(_JULY, cast.eor), cast)
    _declare_the_rest_idle(_AUGUST, cast.eor)


def _in_the_next_month(month: date, day: int, hour: int = 10) -> AbstractContextManager[None]:
    return clock.stopped_at(datetime.combine(add_months(month, 1).replace(day=day), time(hour)))


def upload_monthly_figures(months: Sequence[date], eor: User) -> None:
    """Invent each country's demand and base charges for these months."""
    energies = [
        (month, area, gwh * last_day(month).day * 32_877) for month in months for area, gwh in _DEMAND_GWH.items()
    ]
    charges = [(month, area, gwh * 310_00, gwh * 840_00) for month in months for area, gwh in _DEMAND_GWH.items()]
    upload_demand(to_csv(DEMAND, DEMAND.frame(energies)), "demanda-inventada.csv", eor)
    upload_base_charges(to_csv(BASE_CHARGES, BASE_CHARGES.frame(charges)), "cargos-inventados.csv", eor)


def _declare_the_rest_idle(month: date, eor: User) -> None:
    if unsettled_days(month):
        with _in_the_next_month(month, 3):
            declare_idle(month=month, first=month, last=last_day(month), reason=_IDLE, user=eor)


def _close(month: date, eor: User) -> Statement:
    _declare_the_rest_idle(month, eor)
    with _in_the_next_month(month, 5):
        return close_month(month, eor)


def _redispatch_a_june_day(eor: User) -> None:
    """June is closed by then, so the difference is an adjustment in July."""
    if run := Run.objects.current().filter(date__range=(_JUNE, last_day(_JUNE))).first():
        limits = run.case().limits.query("responsible_area != ''")
        send(eor, run.date, SubmissionKind.LIMITS, to_csv(LIMITS, limits.assign(max_kw=limits["max_kw"] + 5_000)))
        reason = "El límite de importación se había informado 5 MW por debajo del real (caso inventado)."
        run_and_publish(run.date, eor, reason)


def object_to(statement: Statement, cast: Cast) -> None:
    """Raise two objections, of which EOR upholds one and has yet to answer the other."""
    sellers = statement.lines.of(Account.agent(cast.agent.organisation.code)).order_by("pk")
    with _in_the_next_month(statement.month, 5, 15):
        payment = sellers.filter(concept=Concept.RIGHT_PAYMENT)[0]
        grounds = "El pago no descuenta el anticipo de 1,250.00 USD hecho el mes anterior (caso inventado)."
        claimed = payment.amount_cents - 1_250_00
        upheld = raise_objection(line=payment, grounds=grounds, claimed_cents=claimed, user=cast.agent)
        base = statement.lines.of(Account.country(cast.osom.area)).get(concept=Concept.CC_NON_INTERCONNECTOR)
        grounds = "El cargo incluye un tramo que estuvo fuera de servicio todo el mes (caso inventado)."
        raise_objection(line=base, grounds=grounds, user=cast.osom)
    with _in_the_next_month(statement.month, 5, 17):
        answer = "Se confirma el anticipo y se abona en el DTER definitivo (caso inventado)."
        answer_objection(upheld, upheld=True, answer=answer, correction_cents=-1_250_00, user=cast.eor)
