"""The data sets that come from the database: how things stand now, over any span of days."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from django.db.models import F, OuterRef, QuerySet, Subquery, Sum, TextField, Value
from django.db.models.functions import Coalesce

from auctions.predispatch.calc.tables import PRICES
from auctions.rights.models import Award
from portal.days.models import Run
from portal.market import MARKET_TIME
from portal.tables.day import AGENT, AREA, INJECTION_NODE, MW, PERIOD, WITHDRAWAL_NODE
from portal.tables.schema import Column, Kind
from portal.text import Text
from reports.bundles.models import PublishedRun
from reports.opendata.dataset import DATE, PUBLISHED_AT, VERSION, DataSet, Group, Query, optional
from reports.summaries import queries
from reports.summaries.models import CountryHour
from reports.widgets import columns
from settlement.carn.calc.tables import CARN_LIMITS
from settlement.carn.models import CarnShare

STANDING = Group(
    Text("Over the years", "A lo largo de los años"),
    Text(
        "How things stand now, after every redispatch and ruling.",
        "La situación actual, después de cada redespacho y resolución.",
    ),
)


def _id(name: str, en: str, es: str) -> Column:
    return Column(name, Kind.ID, Text(en, es), optional=True)


@dataclass(frozen=True)
class _Found:
    """A query's rows, of which only the slice that is asked for is read from the database."""

    rows: QuerySet[Any]
    shown: tuple[Column, ...]

    def __len__(self) -> int:
        return self.rows.count()

    def __getitem__(self, part: slice) -> pd.DataFrame:
        values = list(self.rows.values_list(*(column.field for column in self.shown))[part])
        cells = pd.DataFrame(values, columns=list(self.shown), dtype=object)
        if PUBLISHED_AT in self.shown:
            moments = (at.astimezone(MARKET_TIME) for at in cells[PUBLISHED_AT])
            cells[PUBLISHED_AT] = [at.isoformat(timespec="seconds") for at in moments]
        return pd.DataFrame({column.field: cells[column].astype(column.dtype) for column in self.shown})


def database_set(
    name: str, title: Text, about: Text, shown: tuple[Column, ...], rows: Any, dated: str = "date"
) -> DataSet:
    """A data set from the database. `rows()` is a queryset, in order, with a field for each column."""

    def read(query: Query) -> _Found:
        first, last = query.days
        first = first.replace(day=1) if dated == "month" else first
        return _Found(rows().filter(**{f"{dated}__range": (first, last)}, **query.matching), shown)

    return DataSet(name, STANDING, title, about, shown, read)


def _publications() -> QuerySet[Any]:
    """Every published version of a day, under any rules.

    They come from the list of bundles, so `run` is the id by which `/api/v1/public/runs/` gives the day's bundle.
    """
    of_either = {name: Coalesce(f"run__{name}", f"dispatch__{name}") for name in ("version", "is_current")}
    days: Any = PublishedRun.objects.filter(kind=PublishedRun.Kind.DAY).values("date", "published_at", "rules")
    return (
        days.annotate(**of_either, reason=Coalesce("run__reason", Value(""), output_field=TextField()))
        .annotate(run=F("pk"))
        .order_by("date", "version")
    )


def version_of_the_day() -> Subquery:
    return Subquery(Run.objects.current().filter(date=OuterRef("date")).order_by().values("version"))


def _country_prices() -> QuerySet[Any]:
    return CountryHour.objects.annotate(version=version_of_the_day()).order_by("date", "period", "area")


def _carn_shares() -> QuerySet[Any]:
    return CarnShare.objects.annotate(date=F("day")).annotate(version=version_of_the_day())


def _account() -> QuerySet[Any]:
    days = queries.account_lines().annotate(date=F("dated")).values("date", "concept")
    return days.annotate(inflow_cents=-Sum("amount_cents")).order_by("date", "concept")


def _awards() -> QuerySet[Any]:
    of_the_bid = ("agent", "kind", "injection_node", "withdrawal_node", "injection_area", "withdrawal_area", "serial")
    named = {"call_code": F("call__code"), "asked_kw": F("bid__kw"), "right": F("bid__awarded_right")}
    rows: QuerySet[Any] = Award.objects.annotate(**named, **{name: F(f"bid__{name}") for name in of_the_bid})
    return rows.order_by("month", "call__code", "bid__serial")


DATA_SETS = [
    database_set(
        "publications",
        Text("Publications", "Publicaciones"),
        Text(
            "Every published version of every day, under any rules.",
            "Todas las versiones publicadas de cada día, con cualesquiera reglas.",
        ),
        (
            DATE,
            VERSION,
            Column("is_current", Kind.YES_NO, Text("Current", "Vigente")),
            PUBLISHED_AT,
            _id("rules", "Rule set", "Reglas"),
            columns.code("reason", "Reason", "Motivo"),
            columns.count("run", "Run", "Corrida"),
        ),
        _publications,
    ),
    database_set(
        "country_prices",
        Text("Prices by country", "Precios por país"),
        Text(
            "The plain mean of each country's nodes, hour by hour.",
            "El promedio simple de los nodos de cada país, hora por hora.",
        ),
        (
            DATE,
            VERSION,
            PERIOD,
            AREA,
            *(PRICES[name] for name in ("price", "energy", "loss", "congestion")),
            columns.price("lowest", "Lowest", "Mínimo"),
            columns.price("highest", "Highest", "Máximo"),
            columns.count("nodes", "Nodes", "Nodos"),
        ),
        _country_prices,
    ),
    database_set(
        "carn_shares",
        Text("CARN, with later exemptions", "CARN, con eximentes posteriores"),
        Text(
            "Each country's share of each hour, and what it owes now.",
            "La parte de cada país en cada hora y lo que debe hoy.",
        ),
        (DATE, VERSION, PERIOD, *optional(*CARN_LIMITS.columns[1:]), _id("ground", "Ground", "Fundamento")),
        _carn_shares,
    ),
    database_set(
        "compensation_account",
        Text("The compensation account", "Cuenta General de Compensación"),
        Text("Its movement on each day, by concept.", "Su movimiento de cada día, por concepto."),
        (DATE, _id("concept", "Concept", "Concepto"), columns.INTO_ACCOUNT),
        _account,
    ),
    database_set(
        "auction_awards",
        Text("Auction results", "Resultados de las subastas"),
        Text(
            "What each admitted bid got and pays, month by month.",
            "Lo que obtuvo y paga cada solicitud admitida, mes por mes.",
        ),
        (
            Column("month", Kind.MONTH, Text("Month", "Mes")),
            _id("call_code", "Call", "Convocatoria"),
            columns.count("serial", "Number", "Número"),
            AGENT,
            _id("kind", "Kind", "Tipo"),
            INJECTION_NODE,
            _id("injection_area", "From", "Desde"),
            WITHDRAWAL_NODE,
            _id("withdrawal_area", "To", "Hacia"),
            columns.ASKED,
            MW,
            columns.PAYMENT,
            _id("right", "Right", "Derecho"),
            _id("limited_by", "Limited by", "Limitada por"),
        ),
        _awards,
        dated="month",
    ),
]
