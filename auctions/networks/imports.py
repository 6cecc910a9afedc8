"""Previewing, applying and discarding an uploaded network."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from auctions.networks.calc.psse.convert import ImportedNetwork, import_network
from auctions.networks.calc.psse.difference import NetworkChanges, NetworkTables, difference, modelled_areas
from auctions.networks.models import NetworkImport
from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.days.models import Run
from portal.jobs.files import store
from portal.market import AREAS
from portal.problems import Refused
from portal.registry.changes import put, retire
from portal.registry.models import Contract, Line, MeteringPoint, Node, Record, Right
from portal.tables.faults import refuse
from portal.text import Text
from portal.web.locks import exclusively

CHANGES = ("added", "changed", "retired", "kept")
_REGISTRIES: dict[str, type[Record]] = {"node": Node, "line": Line}
_NODE_USERS: dict[type[Record], tuple[str, ...]] = {
    MeteringPoint: ("node",),
    Right: ("injection_node", "withdrawal_node"),
    Contract: ("injection_node", "withdrawal_node"),
}

_PUBLISHED = Text(
    "The day {day:%d/%m/%Y} is already published, and keeps the network that it ran on. Choose a later date.",
    "El día {day:%d/%m/%Y} ya está publicado y conserva la red con la que se calculó. Elija una fecha posterior.",
)
_NOTHING_THERE = Text(
    "The file has no line in service within {areas}.", "El archivo no tiene líneas en servicio dentro de {areas}."
)
_ANY_AREA = Text("any area", "ningún área")
_CHECK_AREAS = Text(
    "Choose only areas that it models, or say which areas its numbers stand for.",
    "Elija solo áreas que el archivo modele, o indique a qué áreas corresponden sus números.",
)
_STALE = Text(
    "The registries have changed since this preview was made. It is now up to date: review it and confirm again.",
    "Los registros cambiaron desde que se hizo esta vista previa. Ya está actualizada: revísela y confirme de nuevo.",
)
_DISCARDED = Text(
    "This import was discarded. Upload the file again.", "Esta importación se descartó. Suba el archivo de nuevo."
)
_APPLIED = Text(
    "This import is already applied. To undo it, import the earlier network from the same date.",
    "Esta importación ya se aplicó. Para deshacerla, importe la red anterior desde la misma fecha.",
)
_AUDITED = {
    "uploaded": Text("Network {name} uploaded, to apply from {day}", "Red {name} subida, para regir desde {day}"),
    "applied": Text("Network {name} applied from {day}", "Red {name} aplicada desde {day}"),
    "discarded": Text("Network {name}, from {day}, discarded", "Red {name}, desde {day}, descartada"),
}


class _Plan(NamedTuple):
    difference: NetworkChanges
    preview: bytes


def suggested_start() -> date:
    """The first day for which nobody is likely to have filed yet, and which is not published."""
    return max(clock.today() + timedelta(days=3), (_last_published() or date.min) + timedelta(days=1))


def upload(
    content: bytes,
    name: str,
    user: User,
    *,
    valid_from: date,
    areas: Sequence[str] = (),
    area_numbers: Mapping[int, str] | None = None,
    ratios: bool = False,
) -> NetworkImport:
    """Keep a RAW file, with a preview of what it would change in the registries. Nothing changes until `apply`.

    With no `areas`, it replaces those that it models. Uploading the same again gives the import that is already
    waiting.
    """
    _require_unpublished(valid_from)
    network = import_network(content, name, areas=area_numbers, ratios=ratios)
    modelled = modelled_areas(NetworkTables(network.nodes, network.lines))
    if not modelled or set(areas) - set(modelled):
        absent = ", ".join(sorted(set(areas) - set(modelled))) or _ANY_AREA
        refuse(_NOTHING_THERE.format(areas=absent), _CHECK_AREAS, name)
    chosen = [area for area in AREAS if area in (areas or modelled)]
    numbers = {str(number): area for number, area in (area_numbers or {}).items()}
    plan = _plan(network, valid_from, chosen)
    with exclusively("network imports"):
        file = store(content, name)
        waiting = NetworkImport.objects.filter(
            state=NetworkImport.State.PREVIEW, file__sha256=file.sha256, valid_from=valid_from, ratios=ratios
        )
        record = next((row for row in waiting if (row.areas, row.area_numbers) == (chosen, numbers)), None)
        if record:
            file.delete()
        else:
            record = NetworkImport(file=file, valid_from=valid_from, areas=chosen, area_numbers=numbers, ratios=ratios)
            record.version, record.uploaded_by = network.version, user
            _audit(record, user, "uploaded")
        _show(record, plan)
    return record


def apply(pk: int, user: User) -> NetworkImport:
    """Make in the registries exactly the changes that the preview showed. Applying twice changes nothing more.

    If the registries have changed since, it brings the preview up to date instead, and raises `Refused`.
    """
    network = network_of(NetworkImport.objects.get(pk=pk))
    with exclusively("network imports"), exclusively("registry"):
        record = NetworkImport.objects.get(pk=pk)
        if record.state == NetworkImport.State.APPLIED:
            return record
        if record.state == NetworkImport.State.DISCARDED:
            raise Refused(_DISCARDED)
        _require_unpublished(record.valid_from)
        plan = _plan(network, record.valid_from, record.areas)
        if plan.preview == record.preview.read():
            _change_registries(plan.difference, record.valid_from, user)
            return _decide(record, user, NetworkImport.State.APPLIED)
        _show(record, plan)
    raise Refused(_STALE)


def discard(pk: int, user: User) -> NetworkImport:
    with exclusively("network imports"):
        record = NetworkImport.objects.get(pk=pk)
        if record.state == NetworkImport.State.APPLIED:
            raise Refused(_APPLIED)
        return record if record.decided_at else _decide(record, user, NetworkImport.State.DISCARDED)


def network_of(record: NetworkImport) -> ImportedNetwork:
    numbers = {int(number): area for number, area in record.area_numbers.items()}
    return import_network(record.file.read(), record.file.name, areas=numbers, ratios=record.ratios)


def _last_published() -> date | None:
    return Run.objects.published().order_by("-date").values_list("date", flat=True).first()


def _require_unpublished(first: date) -> None:
    if (last := _last_published()) and first <= last:
        raise Refused(_PUBLISHED.format(day=last))


def _plan(network: ImportedNetwork, first: date, areas: Sequence[str]) -> _Plan:
    later: dict[type[Record], Any] = {
        model: model.objects.current().filter(valid_from__gt=first) for model in (Node, Line)
    }
    uses = [model.objects.between(first, None).values_list(*fields) for model, fields in _NODE_USERS.items()]
    uses.append(later[Line].values_list("from_node", "to_node"))
    in_use = {node for rows in uses for row in rows for node in row}
    registered = NetworkTables(Node.objects.on(first).frame(), Line.objects.on(first).frame())
    found = difference(registered, NetworkTables(network.nodes, network.lines), areas, in_use)
    shown = {
        "changes": found.changes,
        "unchanged": found.unchanged,
        "adjustments": network.adjustments,
        "later_records": sum(rows.count() for rows in later.values()),
    }
    return _Plan(found, json.dumps(shown).encode())


def _show(record: NetworkImport, plan: _Plan) -> None:
    tally = Counter((change.kind, change.change) for change in plan.difference.changes)
    record.counts = {
        kind: {change: tally[kind, change] for change in CHANGES} | {"unchanged": plan.difference.unchanged[kind]}
        for kind in _REGISTRIES
    }
    record.preview = store(plan.preview, "preview.json")
    record.save()


def _change_registries(found: NetworkChanges, first: date, user: User) -> None:
    """Retire and record the nodes and lines, in an order that never leaves a line without its nodes."""
    if found.retired["line"]:
        retire(Line, found.retired["line"], first, user)
    for kind, model in _REGISTRIES.items():
        if found.recorded[kind]:
            put(model, model.schema.frame(found.recorded[kind]), first, None, user)
    if found.retired["node"]:
        retire(Node, found.retired["node"], first, user)


def _decide(record: NetworkImport, user: User, state: str) -> NetworkImport:
    record.state, record.decided_at, record.decided_by = state, clock.now(), user
    record.save()
    _audit(record, user, str(state))
    return record


def _audit(record: NetworkImport, user: User, action: str) -> None:
    audit(user, f"network.{action}", _AUDITED[action].format(name=record.file.name, day=record.valid_from))
