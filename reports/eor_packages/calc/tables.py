"""What a check takes besides the package, and what it gives."""

from portal.tables import day
from portal.tables.schema import DECIMALS, Column, Kind, Schema
from portal.text import Text

CONCEPTS = ("TPNC", "CMORC", "RC")

OUTCOMES = {
    "same": Text("Agrees", "Coincide"),
    "price": Text("Another price", "Otro precio"),
    "energy": Text("Another energy", "Otra energía"),
    "amount": Text("Another amount", "Otro monto"),
    "missing": Text("Not in the report", "No está en el reporte"),
    "extra": Text("Only in the report", "Solo en el reporte"),
    "unchecked": Text("Not compared", "Sin comparar"),
}
DIFFERENCES = ("price", "energy", "amount", "missing", "extra")

RIGHTS = Schema(
    "rights",
    day.RIGHTS.title,
    (
        *(column for column in day.RIGHTS.columns if column.name != "payment_usd"),
        Column(
            "contract",
            Kind.ID,
            Text("Firm contract", "Código de CF"),
            "The firm contract that rests on the right; a right takes a row for each. "
            "Blank: its holder's firm contracts on the same path.",
            optional=True,
            aliases=("Contrato", "Código Contrato Firme"),
        ),
    ),
    key=("right", "contract"),
)


def _figure(name: str, kind: Kind, en: str, es: str, meaning: str = "") -> Column:
    """An optional column with wide limits, since a sum or a difference may pass the limits of its terms."""
    most = 10**13 if kind in DECIMALS else None
    return Column(name, kind, Text(en, es), meaning, optional=True, minimum=most and -most, maximum=most)


COMPARISON = Schema(
    "comparison",
    Text("Line by line", "Línea por línea"),
    (
        day.AGENT,
        day.PERIOD,
        Column("concept", Kind.CHOICE, Text("Concept", "Concepto"), choices=dict.fromkeys(CONCEPTS, ())),
        _figure("place", Kind.TEXT, "Place", "Lugar", "TPNC: the metering point. CMORC: the path. RC: the right."),
        _figure("contract", Kind.TEXT, "Contract", "Contrato"),
        Column("outcome", Kind.CHOICE, Text("Outcome", "Resultado"), choices=dict.fromkeys(OUTCOMES, ())),
        _figure("amount_usd", Kind.USD, "Computed (USD)", "Calculado (USD)", "Positive: the agent pays."),
        _figure("reported_usd", Kind.USD, "Reported (USD)", "Reportado (USD)"),
        _figure("difference_usd", Kind.USD, "Difference (USD)", "Diferencia (USD)", "Reported less computed."),
        _figure("mw", Kind.MW, "MW", "MW", "The energy that is priced, without its sign."),
        _figure("reported_mw", Kind.MW, "Reported MW", "MW reportados"),
        _figure("price", Kind.PRICE, "Price", "Precio", "On a path, at withdrawal less at injection."),
        _figure("reported_price", Kind.PRICE, "Reported price", "Precio reportado"),
        _figure("report", Kind.TEXT, "Report", "Reporte", "The file and the sheet."),
        _figure("report_row", Kind.INTEGER, "Row", "Fila"),
    ),
)
