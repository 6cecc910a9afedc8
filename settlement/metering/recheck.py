"""Rechecks the ledger against EOR's valuations of measurement errors."""

from collections.abc import Iterator

from portal.exact import usd
from portal.text import Text
from settlement.ledger.calc.entries import Account
from settlement.ledger.models import Line
from settlement.metering.models import Correction

_DIFFERS = Text(
    "Measurement error {number} is valued at {valued:,} USD, and the ledger holds {posted:,}. Value it again.",
    "El error de medición {number} está valorado en {valued:,} USD y el libro mayor tiene {posted:,}. "
    "Valórelo de nuevo.",
)


def problems() -> Iterator[Text]:
    latest = {row.failure_id: row for row in Correction.objects.select_related("failure__point").order_by("pk")}
    for number, correction in latest.items():
        own = Line.objects.of(Account.operator(correction.failure.point.area))
        if (posted := own.filter(posting__source=f"metering:{number}").total()) != correction.amount_cents:
            yield _DIFFERS.format(number=number, valued=usd(correction.amount_cents), posted=usd(posted))
