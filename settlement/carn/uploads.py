"""National demand, the base complementary charges, and the corrections that resolutions order."""

from datetime import date

import pandas as pd

from portal.accounts.audit import audit
from portal.accounts.models import Role, User
from portal.exact import usd
from portal.jobs.files import store
from portal.problems import refuse_if_any
from portal.tables.consistency import Checked
from portal.tables.faults import refuse
from portal.tables.read import read_sound_rows
from portal.tables.schema import Schema
from portal.text import Text
from portal.web.schemas import records
from settlement.carn.calc.monthly import BASE_CHARGES, DEMAND
from settlement.carn.models import BaseCharge, Correction, Demand
from settlement.carn.monthly_bills import bill_month
from settlement.ledger.models import last_closed_month
from settlement.ledger.posting import books, open_month

MOST_MONTHS = 120

_NO_ROWS = Text("The table has no rows.", "La tabla no tiene filas.")
_FILL_IN = Text("Fill it in under its headers.", "Llénela debajo de sus encabezados.")
_OTHER_AREA = Text("An OS/OM gives only its own country's figures.", "Un OS/OM solo informa las cifras de su país.")
_DELETE_ROW = Text("Delete the row.", "Elimine la fila.")
_CLOSED = Text("The month {month:%Y-%m} is closed.", "El mes {month:%m/%Y} está cerrado.")
_ASK_EOR = Text("Delete the row, or ask EOR to correct it.", "Elimine la fila o pida al EOR que la corrija.")
_TOO_MANY = Text("The file has more than {most} months.", "El archivo tiene más de {most} meses.")
_SPLIT = Text("Check its months, or send it in parts.", "Revise sus meses o envíelo por partes.")
_UPLOADED = Text("{table}: {count} rows uploaded", "{table}: {count} filas cargadas")
_ORDERED = Text(
    "{resolution}: {amount:,} USD of CARN back to {area}", "{resolution}: {amount:,} USD de CARN a favor de {area}"
)


def refuse_if_empty(rows: pd.DataFrame) -> None:
    if rows.empty:
        refuse(_NO_ROWS, _FILL_IN, rows.attrs["file"])


def upload_demand(content: bytes, name: str, user: User) -> list[date]:
    return _upload(DEMAND, Demand, content, name, user)


def upload_base_charges(content: bytes, name: str, user: User) -> list[date]:
    return _upload(BASE_CHARGES, BaseCharge, content, name, user)


def _upload(schema: Schema, model: type[Demand | BaseCharge], content: bytes, name: str, user: User) -> list[date]:
    """Store a table of monthly figures by country, and bill its months again. Returns the months.

    Each row replaces the one of its month and area. An OS/OM may send only its own country's open months.
    """
    rows, problems = read_sound_rows(schema, content, name)
    rows = rows.rename(columns={DEMAND["demand_mwh"].field: "demand_kwh"})
    months = sorted(set(rows["month"]))
    if len(months) > MOST_MONTHS:
        refuse(_TOO_MANY.format(most=MOST_MONTHS), _SPLIT, name)
    with books():
        table = Checked(rows, schema.name)
        if user.role == Role.OSOM:
            table.flag(rows["area"] != user.area, "area", _OTHER_AREA, _DELETE_ROW)
            table.flag(rows["month"] <= (last_closed_month() or date.min), "month", _CLOSED, _ASK_EOR)
        refuse_if_any([*problems, *table.problems()])
        refuse_if_empty(rows)
        source = {"file": store(content, name), "recorded_by": user}
        for row in records(rows):
            model.objects.filter(month=row["month"], area=row["area"]).delete()
            model.objects.create(**row, **source)
        for month in months:
            bill_month(month, user)
        audit(user, f"{schema.name}.uploaded", _UPLOADED.format(table=schema.title, count=len(rows)))
    return months


def order_correction(*, resolution: str, area: str, month: date, amount_cents: int, user: User) -> Correction:
    """Give CARN back to an area at the other countries' expense, as CRIE-38-2020 did.

    Sent again for the same resolution and area, it keeps its month and takes the new amount; zero undoes it.
    """
    with books():
        first = {"month": open_month(month), "amount_cents": amount_cents}
        correction, _ = Correction.objects.update_or_create(
            resolution=resolution.upper(), area=area, defaults={"amount_cents": amount_cents}, create_defaults=first
        )
        bill_month(correction.month, user)
        audit(user, "carn.corrected", _ORDERED.format(resolution=resolution, amount=usd(amount_cents), area=area))
    return correction
