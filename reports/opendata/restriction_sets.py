"""The indicative figures as they stand now, after every redispatch and exemption."""

from datetime import date
from typing import Any

from django.db.models import BigIntegerField, Case, Exists, F, OuterRef, Q, QuerySet, Value, When

from portal.tables.day import AREA, CAUSE, PERIOD
from portal.tables.directions import DIRECTION
from portal.tables.schema import Column, Kind
from portal.text import Text
from reports.opendata.dataset import DATE, VERSION, optional
from reports.opendata.record_sets import database_set, version_of_the_day
from reports.restrictions.models import INDICATIVE, CostDay, LimitCost
from reports.restrictions.queries import runs_with_no_carn
from reports.widgets import columns
from reports.widgets.calc.spans import Span
from settlement.carn.calc.restriction_tables import COSTS, CUTTER

_PLACE = (DATE, VERSION, PERIOD, CUTTER, DIRECTION, *optional(AREA), CAUSE)
_STANDING = (
    Column("standing", Kind.ID, Text("Standing", "Situación")),
    Column("ground", Kind.ID, Text("Ground", "Fundamento"), optional=True),
)


def _rows(some: Q) -> QuerySet[Any]:
    return LimitCost.objects.filter(some).annotate(date=F("day")).annotate(version=version_of_the_day())


def _carn() -> QuerySet[Any]:
    standing = Case(When(standing=INDICATIVE, then="carn_cents"), default=Value(0), output_field=BigIntegerField())
    return _rows(Q(carn_cents__gt=0)).annotate(share_cents=F("carn_cents"), amount_cents=standing)


def _days() -> QuerySet[Any]:
    done = {
        flag: Exists(CostDay.objects.filter(run=OuterRef("pk"), **{flag: True})) for flag in ("has_costs", "has_carn")
    }
    return runs_with_no_carn(Span(date.min, date.max)).annotate(**done)


DATA_SETS = [
    database_set(
        "restriction_shares",
        Text(
            "Indicative restriction costs, with later exemptions",
            "Costos indicativos de las restricciones, con eximentes posteriores",
        ),
        Text(
            "The energy cut, refunds and deficit of each limit and hour since the repeal. Nobody is billed them.",
            "Energía reducida, reintegros y déficit de cada restricción y hora desde la derogación. No se cobran.",
        ),
        (*_PLACE, *COSTS, *_STANDING),
        lambda: _rows(Q(cut_kw__gt=0) | Q(deficit_cents__gt=0)),
    ),
    database_set(
        "indicative_carn",
        Text("Indicative CARN", "CARN indicativo"),
        Text(
            "What each country would have owed in each hour under the repealed rules. Nobody is billed it.",
            "Lo que cada país habría debido en cada hora con las reglas derogadas. No se le cobra a nadie.",
        ),
        (*_PLACE, columns.usd("share", "Share", "Parte"), columns.AMOUNT, *_STANDING),
        _carn,
    ),
    database_set(
        "indicative_days",
        Text("Days with indicative figures", "Días con cifras indicativas"),
        Text(
            "Which days have been computed, so that one with no cost is told from one that is missing.",
            "Qué días se han calculado, para distinguir uno sin costos de uno que falta.",
        ),
        (
            DATE,
            VERSION,
            Column("has_costs", Kind.YES_NO, Text("Restriction costs computed", "Costos calculados")),
            Column("has_carn", Kind.YES_NO, Text("Indicative CARN computed", "CARN indicativo calculado")),
        ),
        _days,
    ),
]
