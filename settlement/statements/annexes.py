"""A statement's annexes: its lines, and the hours behind them."""

from collections.abc import Iterator
from itertools import groupby

import pandas as pd

from portal.days.models import Run
from portal.progress import Progress
from portal.tables.read import read_table
from portal.tables.schema import Schema
from portal.text import Text
from portal.web.language import say
from settlement.carn.calc.tables import PERIOD_OUTCOMES
from settlement.charges.calc.tables import BALANCED_CONCEPTS
from settlement.ledger.calc.entries import Concept, Holder
from settlement.ledger.days import line_references
from settlement.ledger.hours import posted_charges, run_before
from settlement.statements import layouts
from settlement.statements.models import Statement
from settlement.statements.parts import Part

Sheet = tuple[Schema, pd.DataFrame]

_READING = Text("Reading the hours of {day}", "Leyendo las horas del {day:%d/%m/%Y}")


def line_table(part: Part) -> pd.DataFrame:
    """Every ledger line in this part of a statement, with its origin and explanation."""
    origins = {pk: say(text) for pk, text in part.statement.postings.values_list("pk", "description")}
    return layouts.LINES.frame(
        (
            *(line.pk, line.day, line.period, say(line.account.name), say(line.concept_name), line.reference),
            *(line.amount_cents, line.is_adjustment, origins[line.posting_id], say(line.explanation)),
        )
        for line in part.lines.order_by("pk")
    )


def runs_of(statement: Statement) -> list[tuple[Run, Run | None]]:
    """For each day in a statement: the last run posted there, and the one that earlier statements had, if any."""
    postings = statement.postings.filter(source__startswith="day:").select_related("run").order_by("source", "sequence")
    days = [list(own) for _, own in groupby(postings, lambda posting: posting.source)]
    return [(own[-1].run, run_before(own[0])) for own in days]


def hourly_sheets(part: Part, progress: Progress) -> Iterator[Sheet]:
    """The hourly annexes: TPNC, CMORC, rent and refunds, and for the whole region the net CVT."""
    agents = None if part.is_regional else set(part.totals.filter(kind=Holder.AGENT).values_list("code", flat=True))
    runs, days = runs_of(part.statement), []
    for done, (run, before) in enumerate(runs):
        progress(done / len(runs), _READING.format(day=run.date))
        charges = posted_charges(run, before, agents)
        days.append((charges if part.agent else _with_offers_together(charges)).assign(date=run.date))
    if not days:
        return
    hours = pd.concat(days, ignore_index=True)
    for concept, schema in layouts.HOURLY.items():
        yield schema, hours[hours["concept"] == concept]
    if part.is_regional:
        collected = hours[hours["concept"].isin(BALANCED_CONCEPTS)]
        yield layouts.NET_CVT, collected.groupby(["date", "period"], as_index=False)["change_cents"].sum()


def _with_offers_together(charges: pd.DataFrame) -> pd.DataFrame:
    """Add up each agent's offers by period.

    A month has over a million accepted offers: only an agent's own workbook lists them one by one.
    """
    offers = line_references(charges) == ""
    amounts = ["kw", "amount_cents", "before_cents", "change_cents"]
    together = charges[offers].groupby(["period", "agent", "concept"], as_index=False)[amounts].sum()
    return pd.concat([charges[~offers], together]).sort_values(["period", "agent"], kind="stable")


def carn_sheets(part: Part) -> Iterator[Sheet]:
    """The annexes `CARN` and `CARN_RES`.

    The month's hours as they stood when it closed, and the shares and adjustments that the statement carries.
    """
    hours = read_table(layouts.CARN, part.statement.carn_hours.read())
    yield layouts.CARN, hours.assign(outcome=[say(PERIOD_OUTCOMES[outcome]) for outcome in hours["outcome"]])
    lines = Part(part.statement, part.area).lines.filter(kind=Holder.CARN, concept=Concept.CARN_RES).exclude(area="")
    shares = lines.order_by("day", "period", "pk").values_list(
        "day", "period", "area", "reference", "posting__description", "amount_cents"
    )
    yield layouts.CARN_RES, layouts.CARN_RES.frame((*place, say(origin), cents) for *place, origin, cents in shares)
