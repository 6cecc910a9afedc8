"""An agent's check of the latest day, against an invented report with two faults."""

from dataclasses import replace
from typing import Any

from portal.days.models import Run
from portal.exact import divide
from portal.tables import bounds
from portal.tables.archive import unzipped
from portal.tables.write import to_xlsx
from portal.text import Text
from reports.eor_packages.calc.check import Given
from reports.eor_packages.calc.layout import stem
from reports.eor_packages.checks import start
from reports.eor_packages.published import admitted_day, package_of
from settlement.daily.calc import reports

ORDER = 92
STEP = Text("A check of a predispatch package", "Una verificación de un paquete de predespacho")


def seed(cast: Any) -> None:
    if not (run := Run.objects.current().first()):
        return
    agent, whole = cast.agent.organisation.code, package_of(run)
    name = f"{stem(run.date, cast.agent.area)}.zip"
    package = Given(unzipped(whole.read(), whole.name, bounds.PACKAGE_BYTES)[name], name)
    day = replace(admitted_day(run), agents=frozenset([agent]))
    ((layout, lines),) = reports.cmorc(day)
    charged = lines.index[lines["amount_cents"] != 0]
    lines.loc[charged[:1], "withdrawal_price_cents"] += 90
    lines.loc[charged[:1], "amount_cents"] += divide(lines.loc[charged[:1], "declared_final_kw"] * 90, 1000)
    sheets = [*reports.tpnc(day), (layout, lines.drop(charged[1:2]))]
    report = to_xlsx(sheets, "es", ["Datos inventados", f"F. Predespacho: {run.date:%d/%m/%Y}"])
    start(cast.agent, package, agent, [Given(report, "reporte-inventado.xlsx")])
