"""Congestion rent against CMORC."""

from portal.text import Text
from portal.web.display import usd
from portal.web.sentences import sentence
from reports.dashboards import figures
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.boards import paths
from reports.explain.totals import UNCOVERED
from reports.summaries import queries
from reports.widgets import columns
from reports.widgets.listings import Headline
from reports.widgets.selection import Selection, in_words

_AMOUNTS = (columns.RENT, columns.CMORC)
RENT_PAID = Text("Congestion rent paid", "Renta de congestión pagada")


def over_time(selection: Selection) -> Panel | None:
    table = paths.by_step(selection, "rent", Text("Rent against CMORC", "Renta frente a CMORC"), _AMOUNTS)
    note = Text(
        "What holders of rights were paid, beside what contracts paid for transmission.",
        "Lo que recibieron los titulares de derechos, junto a lo que pagaron los contratos por transmisión.",
    )
    if table is None:
        return None
    finding = sentence(
        "Holders were paid {rent} USD, while contracts paid {cmorc} USD.",
        "Los titulares recibieron {rent} USD, mientras los contratos pagaron {cmorc} USD.",
        rent=usd(table.frame["rent_cents"].sum()),
        cmorc=usd(table.frame["cmorc_cents"].sum()),
    )
    return Panel(
        table, figures.bars_by_step(table, selection.span, figures.series_of(*_AMOUNTS)), note, finding=finding
    )


def build(selection: Selection) -> Board | None:
    rows = queries.path_amounts(selection).filter(constraint="").by("vintage", "origin", "area", "holder")
    if rows.empty or (timeline := over_time(selection)) is None:
        return None
    series = figures.series_of(*_AMOUNTS)
    kinds = paths.grouped(
        selection,
        rows,
        "kinds",
        Text("Older against newer rights", "Derechos anteriores y nuevos"),
        [columns.VINTAGE],
        _AMOUNTS,
    )
    routes = paths.grouped(
        selection, rows, "paths", Text("By path", "Por trayecto"), [columns.ORIGIN, columns.DESTINATION], _AMOUNTS
    )
    held = rows[rows["holder"] != ""]
    holders = paths.grouped(selection, held, "holders", Text("By holder", "Por titular"), [columns.HOLDER], _AMOUNTS)
    older = Text(
        "A right called before 1 November 2020 earns rent on all of its MW, used or not. A newer one earns it only on "
        "what was scheduled, so its contract's CMORC covers it.",
        "Un derecho convocado antes del 1 de noviembre de 2020 gana renta por toda su potencia, la use o no. Uno nuevo "
        "solo la gana por lo programado, así que la cubre el CMORC de su contrato.",
    )
    uncovered = held["rent_cents"].sum() - held["cmorc_cents"].sum()
    headlines = [
        paths.headline(selection, rows, columns.RENT, RENT_PAID),
        paths.headline(selection, rows, columns.CMORC, Text("CMORC collected", "CMORC cobrado")),
        Headline(UNCOVERED, usd(uncovered), "USD", selection.address("explain:uncovered")),
    ]
    panels = [
        timeline,
        paths.ranked(kinds, lambda row: in_words("vintage", row["vintage"]), series, older),
        paths.ranked(routes, paths.path_name, series, half=True),
        paths.ranked(holders, lambda row: row["holder"], series, half=True),
    ]
    return Board(headlines, panels)


DASHBOARD = Dashboard(
    "rent",
    Text("Rent", "Renta"),
    Text("Congestion rent", "Renta de congestión"),
    Text(
        "Who earns from the price differences between countries?",
        "¿Quién gana con las diferencias de precio entre países?",
    ),
    Text(
        "A contract pays the price difference between its two ends (CMORC), and a transmission right earns it (rent).",
        "Un contrato paga la diferencia de precios entre sus extremos (CMORC) y un derecho de transmisión la "
        "gana (renta).",
    ),
    Text(
        "Rent is positive when the holder receives it, and CMORC when the contract pays it. A path counts in the "
        "country where it withdraws.",
        "La renta es positiva cuando la recibe el titular, y el CMORC cuando lo paga el contrato. Un trayecto "
        "cuenta en "
        "el país donde retira.",
    ),
    ("first", "last", "area", "origin", "vintage", "holder"),
    build,
    counts_days=True,
    options=lambda span: paths.options(span, "holder"),
)
