"""What EOR does in the dispatch under the 2002 rules, its CVT curves and its tolls."""

from auctions.dispatch_2002 import curves, runs
from auctions.dispatch_2002.calc import tables
from auctions.dispatch_2002.calc.curves import tables as curve_tables
from auctions.dispatch_2002.models import CurveSet, Dispatch
from portal.steps.columns import column
from portal.steps.step import Step
from portal.tables.schema import Kind
from portal.text import Text
from portal.web.access import EOR

RUN = Step(
    "run",
    "dispatch-2002/new/",
    EOR,
    Text("Run a dispatch", "Ejecutar un despacho"),
    Text(
        "Without curves, it takes those computed and published for the week, or else those of its last dispatch. "
        "Without tolls or links, those of annex F apply.",
        "Sin curvas, toma las calculadas y publicadas para la semana o, si no, las de su último despacho. "
        "Sin peajes ni enlaces, rigen los del anexo F.",
    ),
    runs.start,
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
    runs.publish,
    target=Dispatch,
)
COMPUTE_CURVES = Step(
    "compute-curves",
    "dispatch-2002/curves/new/",
    EOR,
    Text("Compute the curves", "Calcular las curvas"),
    Text(
        "From the demand and the units of El Salvador, Nicaragua and Costa Rica. Unless you give others, it takes the "
        "registry's network on that day, the annex's substations, and steps of 20 MW up to 300 MW.",
        "Con la demanda y las unidades de El Salvador, Nicaragua y Costa Rica. Si no indica otros, toma la red del "
        "registro en ese día, las subestaciones del anexo y escalones de 20 MW hasta 300 MW.",
    ),
    curves.start,
    curve_tables.SETTINGS,
    tables=curve_tables.INPUTS[:2],
    optional_tables=curve_tables.INPUTS[2:],
)
PUBLISH_CURVES = Step(
    "publish-curves",
    "dispatch-2002/curves/<id:pk>/publish/",
    EOR,
    PUBLISH.title,
    Text(
        "The curves and their data, with the units' costs, become public. The week's next dispatches use them.",
        "Las curvas y sus datos, con los costos de las unidades, serán públicos. Los próximos despachos de la semana "
        "las usarán.",
    ),
    curves.publish,
    target=CurveSet,
)
