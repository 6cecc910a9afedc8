"""Reads offers, national schedules, outages and limits, and checks each against what its sender may say."""

from dataclasses import replace

import pandas as pd

from portal.market import BORDERS, TOTALS
from portal.problems import BadInput, Problem, refuse_if_any
from portal.submissions.calc.scope import Scope
from portal.submissions.models import SubmissionKind
from portal.tables import day
from portal.tables.consistency import Checked, check_outages, day_problems
from portal.tables.layouts.declarations import read_declaration_file
from portal.tables.layouts.limits import read_limits_file
from portal.tables.layouts.outages import read_outages_file
from portal.tables.layouts.ranged import DATE
from portal.tables.read import read_sound_rows
from portal.tables.schema import Schema
from portal.text import Text

OFFERS = replace(
    day.OFFERS,
    columns=tuple(
        replace(column, optional=True, meaning="An agent may leave out its own code.")
        if column.name == "agent"
        else column
        for column in day.OFFERS.columns
    ),
    key=("period", "agent", "offer", "block"),
)
"""The table of offers as it is uploaded: as in a case, but each agent chooses its offers' codes for itself."""

NO_NODE = Text("There is no node «{node}» on this day.", "No existe el nodo «{node}» en este día.")
SEE_NODES = Text("Look it up in the registry of nodes.", "Búsquelo en el registro de nodos.")
_REGISTERED_LINES = Text("the registry of lines on this day", "el registro de líneas de este día")
_NOT_YOUR_AGENT = Text("You cannot offer for agent «{agent}».", "Usted no puede ofertar por el agente «{agent}».")
_OWN_AGENT = Text(
    "Write the code of an agent that you represent and that is registered on this day.",
    "Escriba el código de un agente que usted represente y que esté registrado en este día.",
)
_NOT_YOUR_CONTRACT = Text("{agent} has no contract «{contract}».", "{agent} no tiene un contrato «{contract}».")
_OPPORTUNITY = Text(
    "Correct it, or leave it blank for an opportunity offer.",
    "Corríjalo, o déjelo vacío si la oferta es de oportunidad.",
)
_REPEATED = Text("Another row has the same period, offer and block.", "Otra fila repite periodo, oferta y bloque.")
_DELETE_ONE = Text("Delete one of them.", "Elimine una de ellas.")
_ABROAD = Text("This is outside your area, {area}.", "Esto queda fuera de su área, {area}.")
_REMOVE = Text("Delete the row: that area's OS/OM files it.", "Elimine la fila: la presenta el OS/OM de esa área.")
_BLAME = Text("An OS/OM can name only its own area as responsible.", "Un OS/OM solo puede señalar a su propia área.")
_OWN_AREA = Text("Write {area}, or leave the cell blank.", "Escriba {area} o deje la celda vacía.")
_SELF_EXEMPT = Text("Only EOR or CRIE can exempt a limit.", "Solo el EOR o la CRIE pueden eximir un límite.")
_FILE_DOSSIER = Text(
    "Write «no», and file a force-majeure dossier.", "Escriba «no» y presente un expediente de fuerza mayor."
)
_NODE_ABROAD = Text("Node «{node}» is outside your area, {area}.", "El nodo «{node}» queda fuera de su área, {area}.")
_STANDS = Text("The offer counts: check that you meant it.", "La oferta cuenta: compruebe que sea el nodo correcto.")
_HOLDS = {
    SubmissionKind.OFFERS: Text("The file holds opportunity offers.", "El archivo contiene ofertas de oportunidad."),
    SubmissionKind.DECLARATIONS: Text(
        "The file is a contract declaration.", "El archivo es una declaración de contratos."
    ),
}
_OTHER_BOX = Text("Send it under that heading, on the day's page.", "Envíelo en ese apartado de la página del día.")


def offers(content: bytes, name: str, scope: Scope) -> pd.DataFrame:
    frame, problems = _dated_rows(OFFERS, content, name, scope)
    frame["agent"] = frame["agent"].mask(frame["agent"] == "", scope.own_agent)
    table = Checked(frame, OFFERS.name)
    table.flag(~frame["agent"].isin(scope.agents), "agent", _NOT_YOUR_AGENT, _OWN_AGENT)
    table.flag(frame.duplicated(list(OFFERS.key)), "block", _REPEATED, _DELETE_ONE)
    _check_nodes(table, scope)
    named = scope.contracts[scope.contracts["contract"].isin(frame["contract"].unique())]
    parties = named.set_index("contract").reindex(frame["contract"]).set_axis(frame.index)
    foreign = (frame["contract"] != "") & (frame["agent"] != parties["seller"]) & (frame["agent"] != parties["buyer"])
    table.flag(foreign, "contract", _NOT_YOUR_CONTRACT, _OPPORTUNITY)
    tables = {"offers": with_distinct_codes(frame[~foreign]), "contracts": named, "rights": scope.rights}
    between_rows = [problem for problem in day_problems(tables, network=False) if problem.file == table.file]
    refuse_if_any(sorted([*problems, *table.problems(), *between_rows], key=lambda problem: problem.row or 0))
    return frame


def offers_abroad(frame: pd.DataFrame, scope: Scope) -> list[Problem]:
    """A warning for each node of another country, since a mistyped node would otherwise go unseen."""
    table, nodes = Checked(frame, OFFERS.name), frame["node"]
    if abroad := set(nodes.unique()).intersection(_foreign_nodes(scope)):
        suspect = nodes.isin(abroad) & ~nodes.duplicated() & (frame["contract"] == "")
        table.flag(suspect, "node", _NODE_ABROAD, _STANDS, area=scope.area)
    return table.problems()


def misplaced(kind: str, content: bytes, name: str) -> list[Problem]:
    """A problem that says so if a rejected declaration is really a file of offers, or the other way round."""
    try:
        if kind == SubmissionKind.DECLARATIONS and len(read_sound_rows(OFFERS, content, name)[0]):
            return [Problem(_HOLDS[SubmissionKind.OFFERS], _OTHER_BOX, name)]
        if kind == SubmissionKind.OFFERS and len(read_declaration_file(content, name).entries):
            return [Problem(_HOLDS[SubmissionKind.DECLARATIONS], _OTHER_BOX, name)]
    except BadInput:
        pass
    return []


def with_distinct_codes(frame: pd.DataFrame) -> pd.DataFrame:
    """The offers with codes that are unique: where two agents chose the same one, each becomes `code@agent`."""
    owners = frame[["offer", "agent"]].drop_duplicates()
    shared = frame["offer"].isin(owners.loc[owners["offer"].duplicated(), "offer"])
    return frame.assign(offer=frame["offer"].mask(shared, frame["offer"] + "@" + frame["agent"]))


def national(content: bytes, name: str, scope: Scope) -> pd.DataFrame:
    frame, problems = _dated_rows(day.NATIONAL, content, name, scope)
    table = Checked(frame, day.NATIONAL.name)
    _check_nodes(table, scope)
    if scope.area:
        table.flag(frame["node"].isin(_foreign_nodes(scope)), "node", _ABROAD, _REMOVE, area=scope.area)
    refuse_if_any([*problems, *table.problems()])
    return frame


def outages(content: bytes, name: str, scope: Scope) -> pd.DataFrame:
    filed = read_outages_file(content, name)
    table = Checked(filed.table, day.OUTAGES.name)
    check_outages(table, Checked(scope.lines, day.LINES.name, _REGISTERED_LINES))
    if scope.area:
        abroad = filed.table[["from_node", "to_node"]].isin(_foreign_nodes(scope)).all(axis=1)
        table.flag(abroad, "from_node", _ABROAD, _REMOVE, area=scope.area)
    refuse_if_any([*scope.date_problems(filed.date, name), *table.problems()])
    return filed.table


def limits(content: bytes, name: str, scope: Scope) -> pd.DataFrame:
    filed = read_limits_file(content, name)
    frame, table = filed.table, Checked(filed.table, day.LIMITS.name)
    if area := scope.area:
        table.flag(~frame["constraint"].isin(limits_of(area)), "constraint", _ABROAD, _REMOVE, area=area)
        table.flag(~frame["responsible_area"].isin(["", area]), "responsible_area", _BLAME, _OWN_AREA, area=area)
        table.flag(frame["exempt"], "exempt", _SELF_EXEMPT, _FILE_DOSSIER)
        another = ~frame["min_responsible_area"].isin(["", day.NONE, area])
        table.flag(another, "min_responsible_area", _BLAME, _OWN_AREA, area=area)
        table.flag(frame["min_exempt"] == "yes", "min_exempt", _SELF_EXEMPT, _FILE_DOSSIER)
    refuse_if_any([*scope.date_problems(filed.date, name), *table.problems()])
    return frame


def limits_of(area: str) -> list[str]:
    """An area's borders and its total."""
    return [name for name, ends in BORDERS.items() if area in ends] + [n for n, own in TOTALS.items() if own == area]


def dated(schema: Schema) -> Schema:
    """A table as it may be uploaded: with the day that each row is for."""
    return replace(schema, columns=(*schema.columns, DATE))


def _dated_rows(schema: Schema, content: bytes, name: str, scope: Scope) -> tuple[pd.DataFrame, list[Problem]]:
    frame, problems = read_sound_rows(dated(schema), content, name)
    other = next((stated for stated in frame.pop(DATE.field).dropna().unique() if stated != scope.day), None)
    return frame, [*scope.date_problems(other, name), *problems]


def _check_nodes(table: Checked, scope: Scope) -> None:
    # `isin` is slow on a long list, so it gets the few unknown nodes and not the many known ones.
    if unknown := set(table.frame["node"].unique()) - set(scope.nodes["node"].tolist()):
        table.flag(table.frame["node"].isin(unknown), "node", NO_NODE, SEE_NODES)


def _foreign_nodes(scope: Scope) -> list[str]:
    return scope.nodes.loc[scope.nodes["area"] != scope.area, "node"].tolist()
