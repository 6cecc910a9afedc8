"""The tables of a statement and of its annexes."""

from dataclasses import replace

from portal.tables.day import AGENT, PERIOD
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text
from settlement.carn.calc.correction import DATE
from settlement.carn.calc.monthly import COUNTRY, usd_column
from settlement.carn.calc.published import PUBLISHED
from settlement.carn.calc.tables import CARN_PERIODS
from settlement.charges.calc.tables import CHARGES


def _text(name: str, en: str, es: str) -> Column:
    return Column(name, Kind.TEXT, Text(en, es), optional=True)


def _same(name: str, *columns: Column) -> Schema:
    """A sheet that has the same name in both languages."""
    return Schema(name.lower(), Text(name, name), columns)


_CONCEPT, _ACCOUNT = _text("concept", "Concept", "Concepto"), _text("account", "Account", "Cuenta")
_ORIGIN, _REFERENCE = _text("origin", "Origin", "Origen"), _text("reference", "Reference", "Referencia")
_AREA = replace(COUNTRY, optional=True)
_AMOUNT, _TOTAL = usd_column("amount", "Amount", "Monto"), usd_column("total", "Total", "Total")
_ADJUSTMENTS, _OTHER = usd_column("adjustments", "Adjustments", "Ajustes"), usd_column("other", "Other", "Otros")
_RENT = usd_column("rent", "Rent", "Renta")

SUMMARY = Schema(
    "summary",
    Text("Charges and credits", "Cargos y abonos"),
    (_CONCEPT, usd_column("original", "Of the month", "Del mes"), _ADJUSTMENTS, _TOTAL),
)

COUNTRIES = Schema(
    "countries",
    Text("By country", "Por país"),
    (
        _AREA,
        usd_column("agents", "Agents", "Agentes"),
        usd_column("operator", "OS/OM", "OS/OM"),
        usd_column("complementary", "Complementary charge", "Cargo complementario"),
        _TOTAL,
    ),
)

OPERATORS = Schema(
    "operators",
    Text("By OS/OM", "Por OS/OM"),
    (
        _AREA,
        usd_column("deviations", "Deviations", "Desviaciones"),
        usd_column("faults", "Severe faults", "Fallas severas"),
        usd_column("tolls", "Tolls", "Peajes"),
        usd_column("cvt", "National CVT", "CVT nacional"),
        usd_column("fee", "Operator's fee", "Cargo por operación"),
        _OTHER,
        _TOTAL,
    ),
)

AGENTS = Schema(
    "agents",
    Text("By agent", "Por agente"),
    (
        AGENT,
        _AREA,
        usd_column("tpnc", "TPNC", "TPNC"),
        usd_column("cmorc", "CMORC", "CMORC"),
        _RENT,
        usd_column("refunds", "Refunds", "Reintegros"),
        usd_column("rights", "Rights", "Derechos"),
        _OTHER,
        _TOTAL,
    ),
)

COMPENSATION = Schema(
    "compensation_account",
    Text("Compensation account (CGC)", "Cuenta de compensación (CGC)"),
    (_CONCEPT, replace(_AMOUNT, meaning="Positive: in the account's favour.")),
)

ACCRUED_CARN = Schema(
    "accrued_carn",
    Text("CARN to be billed", "CARN por facturar"),
    (
        _AREA,
        usd_column("opening", "Opening balance", "Saldo inicial"),
        usd_column("assigned", "Assigned", "Asignado"),
        _ADJUSTMENTS,
        usd_column("billed", "Billed", "Facturado"),
        usd_column("closing", "Closing balance", "Saldo final"),
    ),
)

ADJUSTMENTS = Schema("adjustments", Text("Adjustments", "Ajustes"), (_ORIGIN, _ACCOUNT, _CONCEPT, _AMOUNT))

IDLE_DAYS = Schema(
    "idle_days",
    Text("Days with no market", "Días sin mercado"),
    (_text("days", "Days", "Días"), _text("reason", "Reason", "Motivo")),
)

GAPS = Schema(
    "gaps",
    Text("What this statement lacks", "Lo que falta en este DTER"),
    (_text("gap", "Gap", "Faltante"), _text("reason", "EOR's reason", "Motivo del EOR")),
)

LINES = Schema(
    "lines",
    Text("Lines", "Líneas"),
    (
        Column("line", Kind.INTEGER, Text("No.", "N.º")),
        replace(DATE, optional=True),
        replace(PERIOD, optional=True),
        _ACCOUNT,
        _CONCEPT,
        _REFERENCE,
        _AMOUNT,
        Column("is_adjustment", Kind.YES_NO, Text("Adjustment", "Ajuste")),
        _ORIGIN,
        _text("explanation", "Explanation", "Explicación"),
    ),
)

_HOUR = (DATE, PERIOD, AGENT, _REFERENCE, CHARGES["mw"])
_PATH = tuple(CHARGES[name] for name in ("injection_node", "injection_price", "withdrawal_node", "withdrawal_price"))
_CHANGE = usd_column("change", "In this statement", "En este DTER")
_POSTED = (_AMOUNT, usd_column("before", "In earlier statements", "En DTER anteriores"), _CHANGE)

HOURLY = {
    "TPNC": _same("TPNC", *_HOUR, CHARGES["node"], CHARGES["price"], *_POSTED),
    "CMORC": _same("CMORC", *_HOUR, *_PATH, *_POSTED),
    "RC": _same("RC", *_HOUR, *_PATH, *_POSTED),
    "REFUND": Schema("refunds", Text("Refunds", "Reintegros"), (*_HOUR, *_POSTED)),
}

NET_CVT = Schema("net_cvt", Text("Net CVT", "CVT neto"), (DATE, PERIOD, _CHANGE))

# CRIE-38-2020 cites EOR's annex PUB930 by cell: RC_DF and CMORC_DF are columns E and F of CARN, and the amount is
# column F of CARN_RES.
CARN = _same(
    "CARN",
    DATE,
    PERIOD,
    CARN_PERIODS["carn_usd"],
    replace(CARN_PERIODS["debits_usd"], optional=True),
    replace(PUBLISHED["rent_usd"], label=Text("RC_DF (USD)", "RC_DF (USD)")),
    replace(PUBLISHED["cmorc_usd"], label=Text("CMORC_DF (USD)", "CMORC_DF (USD)")),
    CARN_PERIODS["outcome"],
)

CARN_RES = _same(
    "CARN_RES",
    DATE,
    PERIOD,
    _AREA,
    PUBLISHED["constraint"],
    _ORIGIN,
    usd_column("share", "CARN_RES", "CARN_RES"),
)
