"""What an accepted file loses when a registry changes after it: rows that name something that is no longer there."""

from collections.abc import Collection, Iterator
from datetime import date

import pandas as pd

from portal.problems import Problem
from portal.registry import models as registry
from portal.submissions import current_files
from portal.submissions.calc.matching import Declaration
from portal.submissions.calc.plausibility.doubts import listed
from portal.submissions.calc.plausibility.network import line_names
from portal.submissions.models import Submission, SubmissionKind
from portal.text import Text

_LOST = Text(
    "Receipt {number} of {sender} has rows that are left out of the day, as the registry changed after it: {what}.",
    "El acuse {number} de {sender} tiene filas que quedan fuera del día, pues el registro cambió después: {what}.",
)
_REMEDY = Text(
    "Send the file again as the registry now stands, or have the registry corrected.",
    "Envíe de nuevo el archivo conforme al registro actual, o pida corregir el registro.",
)
_WHAT = {
    "agent": Text("agent {names} was retired", "se dio de baja al agente {names}"),
    "node": Text("node {names} was retired", "se dio de baja el nodo {names}"),
    "line": Text("line {names} was retired", "se dio de baja la línea {names}"),
    "contract": Text("contract {names} was retired or changed", "se dio de baja o se modificó el contrato {names}"),
    "right": Text("right {names} no longer covers what was declared", "el derecho {names} ya no cubre lo declarado"),
}
_MODELS = (registry.Agent, registry.Node, registry.Line, registry.Contract, registry.Right)


def left_out(day: date, files: Collection[Submission]) -> Iterator[tuple[Submission, Problem]]:
    """Each of a day's files that has rows which no longer count, with a problem that says why.

    Every file was checked on arrival, so only those older than the registries' last change are read again.
    """
    changes = (model.objects.exclude(superseded_at=None).order_by("superseded_at").last() for model in _MODELS)
    changed = max((row.superseded_at for row in changes if row and row.superseded_at), default=None)
    if not (older := [file for file in files if changed and file.received_at <= changed]):
        return
    agents, nodes, lines, contracts, rights = (model.objects.on(day).frame() for model in _MODELS)
    known = {
        "agent": agents["agent"],
        "node": nodes["node"],
        "line": line_names(lines),
        "contract": contracts["contract"],
    }
    offering = current_files.files_by_agent(day, SubmissionKind.OFFERS)
    declared = current_files.declared(current_files.standing(day, SubmissionKind.DECLARATIONS))
    for file in older:
        if file.kind == SubmissionKind.DECLARATIONS:
            own = current_files.as_declarations(row for row in declared if row.submission_id == file.pk)
            gone = _of_declaration(
                [declaration for declaration in own if declaration.by_period], known, contracts, rights
            )
        else:
            gone = _of_table(file, [agent for agent, latest in offering.items() if latest == file], known)
        for field, names in gone.items():
            if names:
                what = _WHAT[field].format(names=listed(names))
                yield file, Problem(_LOST.format(number=file.pk, sender=file.organisation.code, what=what), _REMEDY)


def _of_table(file: Submission, agents: list[str], known: dict[str, pd.Series]) -> dict[str, set[str]]:
    rows = file.frame()
    if file.kind == SubmissionKind.OFFERS:
        rows = rows[rows["agent"].isin(agents)]
    if file.kind == SubmissionKind.OUTAGES:
        rows = rows.assign(line=line_names(rows))
    return {field: set(rows[field].unique()) - {"", *codes} for field, codes in known.items() if field in rows}


def _of_declaration(
    declarations: list[Declaration], known: dict[str, pd.Series], contracts: pd.DataFrame, rights: pd.DataFrame
) -> dict[str, set[str]]:
    registered = {row["contract"]: {str(k): v for k, v in row.items()} for row in contracts.to_dict("records")}
    right_kw = dict(zip(rights["right"], rights["kw"], strict=True))
    standing = [s for s in declarations if s.holds_under(registered)]
    return {
        "agent": {s.agent for s in declarations} - set(known["agent"]),
        "node": {s.terms[end] for s in standing for end in ("injection_node", "withdrawal_node")} - set(known["node"]),
        "contract": {s.contract for s in declarations if not s.holds_under(registered)},
        "right": {
            right
            for s in standing
            if (right := s.terms["right"]) and max(s.by_period.values())[0] > right_kw.get(right, 0)
        },
    }
