from auctions.dispatches import running
from auctions.dispatches.models import Dispatch
from auctions.rtmer import tables
from portal.operations.columns import column
from portal.operations.steps import Step
from portal.tables.schema import Kind
from portal.text import Text
from portal.web.access import EOR

RUN = Step(
    "run",
    "dispatch-2002/new/",
    EOR,
    Text("Run a dispatch", "Ejecutar un despacho"),
    Text(
        "Without curves, it reuses those published that week. Without tolls or links, those of annex F apply.",
        "Sin curvas, reutiliza las publicadas esa semana. Sin peajes ni enlaces, rigen los del anexo F.",
    ),
    running.start,
    (column(Kind.DATE, "day", "Day", "Día"), tables.LOSS_PRICE),
    tables=tables.INPUTS[:1],
    optional_tables=tables.INPUTS[1:],
)
PUBLISH = Step(
    "publish",
    "dispatch-2002/<id:pk>/publish/",
    EOR,
    Text("Publish", "Publicar"),
    Text(
        "Its bids and results become public and never change. They are billed with the day's deviations.",
        "Sus ofertas y resultados serán públicos y no cambiarán. Se facturan con las desviaciones del día.",
    ),
    running.publish,
    target=Dispatch,
)
