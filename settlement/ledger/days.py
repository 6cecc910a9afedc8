"""Posts a published day, and the rounding of a month's refunds."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date
from fractions import Fraction
from typing import Any

import pandas as pd

from portal.accounts.models import User
from portal.days.models import Run
from portal.exact import rounded, usd
from portal.months import add_months, month_name
from portal.text import Text
from settlement.charges.calc.refunds import unrounded_refund
from settlement.charges.calc.tables import CHARGES
from settlement.ledger.calc.entries import CGC, Account, Concept, Entry
from settlement.ledger.dues import Due
from settlement.ledger.models import RefundDay
from settlement.ledger.posting import books, open_month

_PREDISPATCH = Text("Predispatch of {day}", "Predespacho del {day:%d/%m/%Y}")
_REDISPATCH = Text("Redispatch of {day}, version {version}", "Redespacho del {day:%d/%m/%Y}, versión {version}")
_ROUNDING = Text("Rounding of the refunds of {month:%Y-%m}", "Redondeo de los reintegros de {month:%m/%Y}")
_ROUNDED = Text(
    "The month's refund, rounded once, is {whole:,} USD; its hours, rounded one by one, add up to {hourly:,} USD.",
    "El reintegro del mes, redondeado una vez, es de {whole:,} USD; sus horas, una a una, suman {hourly:,} USD.",
)


def day_source(day: date) -> str:
    return f"day:{day}"


def on_run_published(sender: Any, run: Run, user: User | None, **others: Any) -> None:
    post_day(run, run.table(CHARGES), user)


def post_day(run: Run, charges: pd.DataFrame, user: User | None) -> None:
    """Post a published run's charges. Of a redispatch, the ledger takes only what changed."""
    day = run.date
    with books():
        day_due(run, charges).post(user)
        _keep_refunds(day, charges[charges["concept"] == "REFUND"])
        if open_month(day) > day:
            post_refund_rounding(day.replace(day=1), user)


def day_due(run: Run, charges: pd.DataFrame, then: Callable[[User | None], None] | None = None) -> Due:
    day, title = run.date, _REDISPATCH if (run.version or 1) > 1 else _PREDISPATCH
    description = title.format(day=day, version=run.version)
    return Due(day_source(day), day, description, day_entries(day, charges), run=run, then=then)


def line_references(charges: pd.DataFrame) -> pd.Series:
    """The reference under which each charge goes to the ledger: its contract or its right.

    An agent's offers outside contracts share one ledger line, whose reference is blank.
    """
    return charges["reference"].where(~charges["role"].isin(["injection", "withdrawal"]), "")


def day_entries(day: date, charges: pd.DataFrame) -> list[Entry]:
    """A day's charges as ledger entries, added up over its hours, with the compensation account on the other side.

    That account takes the net CVT, which the run has proved equal to the charges, and pays the refunds.
    """
    sums = charges.groupby(["agent", "concept", line_references(charges)])["amount_cents"].sum()
    entries = []
    net_cvt = 0
    for (agent, concept, reference), cents in zip(sums.index, sums.tolist(), strict=True):
        entries.append(Entry(Account.agent(agent), concept, cents, day, reference=reference))
        if concept == Concept.REFUND:
            entries.append(Entry(CGC, concept, -cents, day, reference=reference))
        else:
            net_cvt += cents
    return [*entries, Entry(CGC, Concept.NET_CVT, -net_cvt, day)]


def _keep_refunds(day: date, refunds: pd.DataFrame) -> None:
    """Store each right's refunds of the day, exact and as posted, for the month's rounding."""
    rows = []
    for (right, holder), hours in refunds.groupby(["reference", "agent"]):
        terms = hours[["payment_cents", "right_kw", "month_periods", "kw"]].itertuples(index=False)
        exact, posted = sum(unrounded_refund(*hour) for hour in terms), int(hours["amount_cents"].sum())
        rows.append(RefundDay(day=day, right=right, holder=holder, unrounded_cents=str(exact), amount_cents=posted))
    RefundDay.objects.filter(day=day).delete()
    RefundDay.objects.bulk_create(rows)


def post_refund_rounding(month: date, user: User | None) -> None:
    rounding_due(month).post(user)


def rounding_due(month: date) -> Due:
    """The cents by which each right's refund for the month differs from the sum of its rounded hours.

    A month's refund is the rounded sum of its unrounded periods (RMER, Libro III, 8.7.3).
    """
    days: dict[tuple[str, str], list[RefundDay]] = defaultdict(list)
    for row in RefundDay.objects.filter(day__gte=month, day__lt=add_months(month, 1)):
        days[row.right, row.holder].append(row)
    entries = []
    for (right, holder), rows in days.items():
        whole = rounded(sum((Fraction(row.unrounded_cents) for row in rows), Fraction()))
        hourly = sum(row.amount_cents for row in rows)
        why = _ROUNDED.format(whole=usd(-whole), hourly=usd(-hourly))
        for account, cents in ((Account.agent(holder), whole - hourly), (CGC, hourly - whole)):
            entries.append(Entry(account, Concept.REFUND_ROUNDING, cents, reference=right, explanation=why))
    return Due(f"refund-rounding:{month_name(month)}", month, _ROUNDING.format(month=month), entries)
