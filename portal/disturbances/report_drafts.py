"""Opens a disturbance and works on its draft."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django.db import transaction

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.disturbances.calc import checks
from portal.disturbances.calc.content import ITEMS
from portal.disturbances.calc.sheets import Row
from portal.disturbances.models import EDITABLE, Disturbance, SheetRow, State
from portal.filings import deadlines, dockets
from portal.filings.parties import EOR, party_name, party_of
from portal.problems import Refused
from portal.tables import bounds
from portal.tables.faults import refuse
from portal.tables.schema import Schema
from portal.text import Text

FINAL_DAYS = 12
"""Working days from the disturbance to its final report (annex B)."""

_TITLE = Text("Disturbance {name}", "Perturbación {name}")
_SEND_NOTICE = Text("Send the first notice", "Enviar el parte de novedades")
_SEND_FINAL = Text("Send the final report", "Enviar el informe final")
_CONTRIBUTE = Text("Add your events to the chronology", "Aportar sus eventos a la cronología")
_OPENED = Text("The report was opened, for {party} to write.", "Se abrió el informe, a cargo de {party}.")
_INVITED = Text("Invited to contribute: {parties}.", "Se invitó a aportar a: {parties}.")
_CONTRIBUTED = Text("{party} added its rows to the sheets.", "{party} aportó sus filas a las planillas.")
_REDATED = Text(
    "The disturbance's day was corrected from {old:%d/%m/%Y} to {new:%d/%m/%Y}.",
    "Se corrigió el día de la perturbación, del {old:%d/%m/%Y} al {new:%d/%m/%Y}.",
)
_SAVED = Text("The draft of {code} was saved: {part}.", "Se guardó el borrador de {code}: {part}.")
_SECTIONS = Text("sections", "secciones")
_DISCARDED = Text("The draft was discarded.", "Se descartó el borrador.")
_REQUESTED = Text(
    "EOR asked for this report, so only EOR may discard it.", "El EOR pidió este informe; solo él puede descartarlo."
)
_NOT_AUTHOR = Text("You do not contribute to this report.", "Usted no aporta a este informe.")
_NO_ROW = Text("That row is no longer there.", "Esa fila ya no existe.")
_OVERTAKEN = Text(
    "Someone else saved the draft while you were writing. Copy your text, and open the draft again.",
    "Alguien más guardó el borrador mientras usted escribía. Copie su texto y abra el borrador de nuevo.",
)
_FUTURE = Text("The disturbance lies in the future.", "La perturbación está en el futuro.")
_MARKET_TIME = Text("Give its date and time in UTC−6.", "Indique su fecha y hora en UTC−6.")
_NO_AREA = Text("No OS/OM is named.", "No se indicó ningún OS/OM.")
_NAME_AREA = Text("Name the area that must write the report.", "Indique el área que debe elaborar el informe.")


def open_disturbance(*, title: str, began_at: datetime, user: User, area: str = "") -> Disturbance:
    """Start the report on a disturbance, with its deadlines.

    An OS/OM opens its own. EOR opens one for the `area` that must write it.
    """
    _require_past(began_at)
    if not (area := user.area or area):
        refuse(_NO_AREA, _NAME_AREA, "")
    with transaction.atomic():
        docket, by_eor = dockets.open_docket([area], is_drafting=True), party_of(user) == EOR
        disturbance = Disturbance(docket=docket, area=area, title=title, began_at=began_at, requested_by_eor=by_eor)
        disturbance.save_numbered()
        _name(disturbance)
        dockets.admit(docket, [party_of(user)])
        dockets.record(docket, user, "disturbance.opened", _OPENED.format(party=party_name(area)), tell=[area])
        deadlines.set_deadline(docket, "notice", area, _SEND_NOTICE)
        _set_final_deadline(disturbance)
    return disturbance


def _require_past(began_at: datetime) -> None:
    if began_at > clock.now():
        refuse(_FUTURE, _MARKET_TIME, "")


def _name(disturbance: Disturbance) -> None:
    dockets.name(disturbance.docket, _TITLE.format(name=str(disturbance)), disturbance.get_absolute_url())


def _set_final_deadline(disturbance: Disturbance) -> None:
    day = disturbance.began.date()
    deadlines.set_deadline(
        disturbance.docket, "final", disturbance.area, _SEND_FINAL, working_days=FINAL_DAYS, after=day
    )


def save_draft(
    disturbance: Disturbance,
    *,
    user: User,
    sections: Mapping[str, str] | None = None,
    revision: int | None = None,
    **fields: Any,
) -> None:
    """Change the named sections, and any of `title`, `began_at`, `total_demand_kw` and `no_information`."""
    disturbance.require_own(user)
    with disturbance.changing(*EDITABLE):
        if revision not in (None, disturbance.revision):
            raise Refused(_OVERTAKEN)
        old = disturbance.began.date()
        for name, value in fields.items():
            setattr(disturbance, name, value)
        _require_past(disturbance.began_at)
        disturbance.sections = {
            key: text for key, text in (disturbance.sections | dict(sections or {})).items() if text
        }
        disturbance.no_information = [item for item in ITEMS if item in disturbance.no_information]
        disturbance.revision += 1
        _name(disturbance)
        audit(user, "disturbance.saved", _SAVED.format(code=disturbance.code, part=_SECTIONS))
        if (new := disturbance.began.date()) != old:
            dockets.record(disturbance.docket, user, "disturbance.redated", _REDATED.format(old=old, new=new))
            if disturbance.state in (State.DRAFT, State.NOTIFIED):
                _set_final_deadline(disturbance)


def invite(disturbance: Disturbance, *, areas: Iterable[str], user: User) -> None:
    """Let other OS/OMs, whose equipment was involved, see the draft and add their own rows and files."""
    if party_of(user) != EOR:
        disturbance.require_own(user)
    with disturbance.changing(*EDITABLE):
        docket, authors = disturbance.docket, disturbance.authors
        if new := [area for area in dict.fromkeys(areas) if area not in authors]:
            dockets.admit(docket, new, dockets.AUTHOR)
            for area in new:
                deadlines.set_deadline(docket, f"contribute:{area}", area, _CONTRIBUTE)
            text = _INVITED.format(parties=", ".join(map(party_name, new)))
            dockets.record(docket, user, "disturbance.invited", text, tell=[*new, disturbance.area])


@contextmanager
def _own_rows(disturbance: Disturbance, schema: Schema, user: User) -> Iterator[Any]:
    with disturbance.changing(*EDITABLE):
        if not disturbance.may_draft(user):
            raise Refused(_NOT_AUTHOR)
        rows = disturbance.rows.filter(sheet=schema.name, area=user.area)
        yield rows
        bounds.require_within(rows.count(), checks.MAX_ROWS, bounds.ROWS_UNIT, "")
        audit(user, "disturbance.saved", _SAVED.format(code=disturbance.code, part=schema.title))
        if rows.exists() and deadlines.meet(disturbance.docket, f"contribute:{user.area}"):
            text = _CONTRIBUTED.format(party=party_name(user.area))
            dockets.record(disturbance.docket, user, "disturbance.contributed", text, tell=[disturbance.area])


def _add(disturbance: Disturbance, schema: Schema, rows: Sequence[Row], user: User) -> None:
    shared = {"disturbance": disturbance, "sheet": schema.name, "area": user.area}
    SheetRow.objects.bulk_create(SheetRow(cells=cells, **shared) for cells in rows)


def _replace(disturbance: Disturbance, schema: Schema, rows: Sequence[Row], user: User) -> None:
    with _own_rows(disturbance, schema, user) as own:
        own.delete()
        _add(disturbance, schema, rows, user)


def upload_sheet(disturbance: Disturbance, schema: Schema, content: bytes, name: str, user: User) -> None:
    """Replace the rows that the user's area has in one sheet with those of a file."""
    _replace(disturbance, schema, checks.read_sheet(schema, content, name, disturbance.began), user)


def set_rows(disturbance: Disturbance, schema: Schema, rows: Iterable[Row], user: User) -> None:
    _replace(disturbance, schema, checks.typed_rows(schema, rows, disturbance.began), user)


def save_row(disturbance: Disturbance, schema: Schema, row: Row, user: User, pk: int | None = None) -> None:
    rows = checks.typed_rows(schema, [row], disturbance.began, count=False)
    with _own_rows(disturbance, schema, user) as own:
        if pk is None:
            _add(disturbance, schema, rows, user)
        elif not own.filter(pk=pk).update(cells=rows[0]):
            raise Refused(_NO_ROW)


def delete_row(disturbance: Disturbance, schema: Schema, pk: int, user: User) -> None:
    with _own_rows(disturbance, schema, user) as own:
        if not own.filter(pk=pk).delete()[0]:
            raise Refused(_NO_ROW)


def discard(disturbance: Disturbance, *, user: User) -> None:
    """Abandon a report before its first notice is sent. If EOR asked for it, only EOR may."""
    if party_of(user) != EOR:
        disturbance.require_own(user)
        if disturbance.requested_by_eor:
            raise Refused(_REQUESTED)
    with disturbance.changing(State.DRAFT):
        disturbance.state = State.DISCARDED
        deadlines.drop(disturbance.docket)
        dockets.set_closed(disturbance.docket)
        dockets.record(disturbance.docket, user, "disturbance.discarded", _DISCARDED, tell=disturbance.authors)
