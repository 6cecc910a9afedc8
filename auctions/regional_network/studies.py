"""Identifies the regional network from the registered lines, by annex D's 10% test, and keeps the result."""

import re
from datetime import date

import pandas as pd
from django.db import transaction

from auctions.regional_network.calc import identification
from auctions.regional_network.models import Study
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.days.models import Run
from portal.jobs.files import store
from portal.problems import Refused, refuse_if_any
from portal.registry.models import Line, Node
from portal.steps.columns import column
from portal.steps.step import File, Step
from portal.tables.consistency import Checked
from portal.tables.day import NATIONAL
from portal.tables.faults import shown
from portal.tables.read import read_table
from portal.tables.schema import Kind
from portal.tables.write import to_csv
from portal.text import Text
from portal.web.access import EOR

_NO_NETWORK = Text("The registry has no lines on that day.", "El registro no tiene líneas en ese día.")
_NO_CONDITION = Text(
    "Name a published day, or upload national schedules.", "Indique un día publicado o cargue predespachos nacionales."
)
_NO_SCHEDULES = Text(
    "{source} has no published national schedules.", "{source} no tiene predespachos nacionales publicados."
)
_NO_NODE = Text("There is no node «{node}» on that day.", "No existe el nodo «{node}» en ese día.")
_STUDIED = Text(
    "Regional network of {day:%d/%m/%Y}: {count} elements", "Red regional del {day:%d/%m/%Y}: {count} elementos"
)


def study(
    *,
    user: User,
    day: date,
    winter_day: date | None = None,
    summer_day: date | None = None,
    offer_nodes: str = "",
    national: File | None = None,
) -> Study:
    """Run the 10% test on the network of `day`, at the greatest and the least demand of each day or file given."""
    nodes, lines = Node.objects.on(day).frame(), Line.objects.on(day).frame()
    if lines.empty:
        raise Refused(_NO_NETWORK)
    schedules = {f"{when:%d/%m/%Y}": _published(when) for when in (winter_day, summer_day) if when}
    schedules |= {national[0]: _uploaded(national, nodes)} if national else {}
    if not schedules or any(table.empty for table in schedules.values()):
        raise Refused(_NO_CONDITION)
    hours = [(source, hour) for source, table in schedules.items() for hour in identification.extreme_hours(table)]
    found = identification.elements(nodes, lines, [hour for _, hour in hours])
    offering, not_found = _offering(nodes, offer_nodes)
    with transaction.atomic():
        record = Study.objects.create(
            day=day,
            conditions=[
                {"source": source, "period": int(hour["period"].iloc[0]), "demand_kw": int(hour["demand_kw"].sum())}
                for source, hour in hours
            ],
            elements_file=store(to_csv(identification.ELEMENTS, found), "elements.csv"),
            nodes_file=store(
                to_csv(identification.NODES, identification.marked_nodes(nodes, found, offering)), "nodes.csv"
            ),
            tested=len(found),
            regional=int(found["regional"].sum()),
            offering=len(offering),
            not_found=not_found,
            user=user,
        )
        audit(user, "regional.studied", _STUDIED.format(day=day, count=record.regional))
    return record


def _published(day: date) -> pd.DataFrame:
    run = Run.objects.current().filter(date=day).first()
    if run is None or (table := run.table(NATIONAL, "admitted")).empty:
        raise Refused(_NO_SCHEDULES.format(source=f"{day:%d/%m/%Y}"))
    return table


def _uploaded(file: File, nodes: pd.DataFrame) -> pd.DataFrame:
    table = Checked(read_table(NATIONAL, file[1], file[0]), NATIONAL.name)
    table.refer("node", nodes["node"], "nodes")
    refuse_if_any(table.faults.problems())
    return table.frame


def _offering(nodes: pd.DataFrame, typed: str) -> tuple[set[str], list[str]]:
    """The nodes that take offers, and the annex's substations that were not found.

    They are the nodes that EOR typed or, with none, those of the annex's substations.
    """
    if codes := set(re.findall(r"[^\s,;]+", typed)):
        if unknown := codes - set(nodes["node"]):
            raise Refused(_NO_NODE.format(node=shown(min(unknown))))
        return codes, []
    by_name = identification.offer_nodes(nodes)
    return {node for own in by_name.values() for node in own}, [name for name, own in by_name.items() if not own]


STEP = Step(
    "identify",
    "regional-network/new/",
    EOR,
    Text("Identify the regional network", "Identificar la red regional"),
    Text(
        "Each published day or file of schedules gives two conditions: its greatest and its least demand. "
        "With no nodes typed, offers are allowed at the 230 kV buses of the annex's nine substations.",
        "Cada día publicado o archivo de predespachos da dos condiciones: su demanda máxima y su mínima. "
        "Si no escribe nodos, se habilitan para ofertas las barras de 230 kV de las nueve subestaciones del anexo.",
    ),
    study,
    fields=(
        column(Kind.DATE, "day", "Network of", "Red del día"),
        column(Kind.DATE, "winter_day", "A published day of winter", "Un día publicado de invierno", optional=True),
        column(Kind.DATE, "summer_day", "A published day of summer", "Un día publicado de verano", optional=True),
        column(Kind.TEXT, "offer_nodes", "Nodes that take offers", "Nodos habilitados para ofertas", optional=True),
    ),
    optional_tables=(NATIONAL,),
)
