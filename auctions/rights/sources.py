"""What a draft call is made from: studies, capacities and prices, uploaded or taken from the published days."""

from collections.abc import Collection
from datetime import date

import pandas as pd
from django.urls import reverse

from auctions.predispatch.calc import tables as predispatch
from auctions.rights.calc import inputs
from auctions.rights.calc.history import day_history, isolated_periods
from auctions.rights.calc.minimums import discarded_periods, history_months, month_of, monthly_means, monthly_sums
from auctions.rights.models import Call
from auctions.rights.stages import at_stage
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.days.models import Run
from portal.jobs.files import store
from portal.jobs.models import Job, StoredFile
from portal.jobs.queue import enqueue
from portal.months import add_months
from portal.problems import Refused
from portal.progress import Progress
from portal.tables import day
from portal.tables.faults import refuse
from portal.tables.read import read_table
from portal.tables.schema import Schema
from portal.tables.write import to_csv
from portal.text import Text

KEPT = (inputs.STUDIES, inputs.CAPACITIES, inputs.AREA_LIMITS, inputs.MONTHLY_PRICES, inputs.PROJECTED_PRICES)
UPLOADS = {schema.name: schema for schema in (*KEPT, inputs.PRICE_HISTORY)}
"""The tables that EOR may upload for a draft. Hourly prices are kept as their monthly means."""

_NO_ROWS = Text("The table has no rows.", "La tabla no tiene filas.")
_FILL_IT = Text("Fill it in below its header.", "Complétela debajo del encabezado.")
_NOTHING_LEFT = Text(
    "There is no price from a congested period in which no area was isolated.",
    "No hay ningún precio de un periodo con congestión y sin áreas aisladas.",
)
_NO_DAYS = Text(
    "No day of the 36 months before the call is published here. Upload the prices instead.",
    "No hay días publicados aquí en los 36 meses anteriores a la convocatoria. Cargue los precios.",
)
_AVERAGING = Text("{code}: averaging past prices", "{code}: promedio de precios históricos")
_GIVEN = Text("{code}: {table}, {count} rows", "{code}: {table}, {count} filas")


def upload(call: Call, schema: Schema, content: bytes, name: str, user: User) -> Job | None:
    """Add a file's rows to a draft.

    Hourly prices, which can be millions of rows, are read by the job that is returned.
    """
    if schema is inputs.PRICE_HISTORY:
        with at_stage(call, "draft"):
            return _enqueue(call, "average_file", user, file_id=store(content, name).pk)
    rows = read_table(schema, content, name)
    if rows.empty:
        refuse(_NO_ROWS, _FILL_IT, name)
    give(call, schema, rows, user)
    return None


def give(call: Call, schema: Schema, rows: pd.DataFrame, user: User | None) -> None:
    """Add rows to a draft's table, in place of the months that they cover.

    A study's update replaces only that update.
    """
    with at_stage(call, "draft"):
        old, scope = call.given(schema), ["month", "update"] if schema is inputs.STUDIES else ["month"]
        kept = old[~pd.MultiIndex.from_frame(old[scope]).isin(pd.MultiIndex.from_frame(rows[scope]))]
        _replace(call, schema, pd.concat([kept, rows]).sort_values(list(schema.key)), user)
        if schema is inputs.MONTHLY_PRICES:
            _forget(call, inputs.DISCARDED_PERIODS, set(rows["month"]))


def remove(call: Call, schema: Schema, user: User) -> None:
    with at_stage(call, "draft"):
        _replace(call, schema, schema.frame(), user)
        if schema is inputs.MONTHLY_PRICES:
            _keep(call, inputs.DISCARDED_PERIODS, inputs.DISCARDED_PERIODS.frame())


def _forget(call: Call, schema: Schema, months: Collection[date]) -> None:
    old = call.given(schema)
    _keep(call, schema, old[~(old["month"] if "month" in old else month_of(old["date"])).isin(months)])


def _keep(call: Call, schema: Schema, rows: pd.DataFrame) -> None:
    name = f"{schema.name}.csv"
    call.input_files.remove(*call.input_files.filter(name=name))
    if len(rows):
        call.input_files.add(store(to_csv(schema, rows), name))


def _replace(call: Call, schema: Schema, rows: pd.DataFrame, user: User | None) -> None:
    _keep(call, schema, rows)
    audit(user, "call.input", _GIVEN.format(code=call.code, table=schema.title, count=len(rows)))


def use_published_days(call: Call, user: User) -> Job:
    """Queue a job that takes the draft's past prices from the days published in the 36 months before the call."""
    with at_stage(call, "draft"):
        if not _past_runs(call.terms.called_on):
            raise Refused(_NO_DAYS)
        return _enqueue(call, "average_days", user)


def _enqueue(call: Call, handler: str, user: User, **more: int) -> Job:
    title, url = _AVERAGING.format(code=call.code), reverse("calls:inputs", args=[call.code])
    return enqueue(
        f"{__name__}.{handler}", title=title, user=user, next_url=url, call_id=call.pk, user_id=user.pk, **more
    )


def _past_runs(called_on: date) -> list[Run]:
    window = history_months(called_on)
    return list(Run.objects.current().filter(date__gte=window[0], date__lt=add_months(window[-1], 1)).order_by("date"))


def average_file(progress: Progress, call_id: int, user_id: int, file_id: int) -> None:
    call, file = Call.objects.get(pk=call_id), StoredFile.objects.get(pk=file_id)
    progress(0.1, Text("Reading the prices", "Leyendo los precios"))
    history = read_table(inputs.PRICE_HISTORY, file.read(), file.name)
    _give_means(
        call, [monthly_sums(history, call.terms.rules)], [discarded_periods(history, call.terms.rules)], user_id
    )


def average_days(progress: Progress, call_id: int, user_id: int) -> None:
    call, sums, discarded = Call.objects.get(pk=call_id), [], []
    for done, run in enumerate(runs := _past_runs(call.terms.called_on)):
        progress(done / len(runs), Text("Reading {day}", "Leyendo el {day:%d/%m/%Y}").format(day=run.date))
        isolated = isolated_periods(*(run.table(table, "admitted") for table in (day.NODES, day.LINES, day.OUTAGES)))
        history = day_history(run.date, run.table(predispatch.PRICES), run.table(predispatch.CONSTRAINTS), isolated)
        sums.append(monthly_sums(history, call.terms.rules))
        discarded.append(discarded_periods(history, call.terms.rules))
    _give_means(call, sums, discarded, user_id)


def _give_means(call: Call, sums: list[pd.DataFrame], discarded: list[pd.DataFrame], user_id: int) -> None:
    """Keep the monthly means of hourly prices, in place of the months that those cover, even one wholly discarded."""
    means, schema = monthly_means(sums), inputs.DISCARDED_PERIODS
    if means.empty:
        raise Refused(_NOTHING_LEFT)
    periods = pd.concat(discarded)
    with at_stage(call, "draft"):
        for table in (inputs.MONTHLY_PRICES, schema):
            _forget(call, table, set(month_of(periods["date"])))
        give(call, inputs.MONTHLY_PRICES, means, User.objects.get(pk=user_id))
        _keep(call, schema, pd.concat([call.given(schema), periods]).sort_values(list(schema.key)))
