"""The running accounts: one party's movements, and the ageing of all."""

from collections.abc import Mapping
from itertools import accumulate

import pandas as pd
from django.http import Http404
from django.urls import reverse
from django.utils.http import urlencode

from portal.accounts.models import User
from portal.market import day_of
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text
from portal.web import display
from portal.web.language import say
from settlement.cash import words
from settlement.cash.blocks import DATE, PARTY, TOTAL, Cell, Table, head, money
from settlement.cash.book import AGE_BANDS, Book, Standing
from settlement.cash.models import Terms
from settlement.cash.parties import Party, account_url, parties
from settlement.ledger.models import Line

BILLED, INTEREST = Text("Billed", "Facturado"), Text("Interest", "Intereses")
PAID, DUE, OVERDUE = Text("Paid", "Pagado"), Text("Due", "Pendiente"), Text("Overdue", "Vencido")
SIDES = {"pays": Text("To pay", "A pagar"), "collects": Text("To collect", "A cobrar")}


def visible_party(key: str, user: User) -> Party:
    if not ((party := parties().get(key)) and party.is_visible_to(user)):
        raise Http404
    return party


def visible_standings(book: Book, user: User) -> dict[Party, Standing]:
    known, standings = parties(), book.standings(Terms.current().age_band_days)
    return {known[key]: row for key, row in standings.items() if known[key].is_visible_to(user)}


def standing_of(party: Party, book: Book) -> Standing:
    return book.standings(Terms.current().age_band_days).get(party.key, Standing(party.key))


def notices_url(**filters: str) -> str:
    return f"{reverse('cash:notices')}?{urlencode(filters)}"


def band_names() -> list[Text]:
    days, last = Terms.current().age_band_days, AGE_BANDS - 2
    middle = [Text("{a}–{b} days", "{a}–{b} días").format(a=k * days + 1, b=(k + 1) * days) for k in range(last)]
    return [Text("Not yet due", "Por vencer"), *middle, Text("Over {a} days", "Más de {a} días").format(a=last * days)]


def ageing(standings: Mapping[Party, Standing], side: str, title: Text, empty: Text) -> Table:
    """What is unpaid on one side, by party and by how late it is. The largest overdue amount comes first."""
    sides = [(party, getattr(row, side)) for party, row in standings.items() if any(getattr(row, side).by_age)]
    rows, totals = [], [0] * (AGE_BANDS + 2)
    for party, own in sorted(sides, key=lambda pair: (-pair[1].overdue, -pair[1].due)):
        amounts, url = [*own.by_age, own.overdue, own.due], notices_url(party=party.key, state="unpaid")
        rows.append([Cell(party.label, account_url(party.key)), *(money(cents, url) for cents in amounts)])
        totals = [total + cents for total, cents in zip(totals, amounts, strict=True)]
    heads = [PARTY, *(head(*name, "num wide-only") for name in band_names()), head(*OVERDUE, "num"), head(*DUE, "num")]
    return Table(title, heads, rows, footer=[TOTAL, *map(money, totals)], empty=empty)


def ageing_file(standings: Mapping[Party, Standing]) -> tuple[Schema, pd.DataFrame]:
    names = [BILLED, INTEREST, PAID, DUE, OVERDUE, *band_names(), Text("Paid in excess", "Pagado de más")]
    codes = ["billed", "interest", "paid", "due", "overdue", *(f"age_{k}" for k in range(AGE_BANDS)), "credit"]
    columns = [
        Column("party", Kind.TEXT, PARTY.label),
        Column("name", Kind.TEXT, Text("Name", "Nombre")),
        Column("side", Kind.TEXT, Text("Side", "Sentido")),
        *(Column(f"{code}_usd", Kind.USD, name) for code, name in zip(codes, names, strict=True)),
    ]
    rows = [
        (party.key, say(party.label), say(label), s.billed, s.interest, s.paid, s.due, s.overdue, *s.by_age, credit)
        for party, row in standings.items()
        for s, label, credit in ((row.pays, SIDES["pays"], row.credit), (row.collects, SIDES["collects"], 0))
        if s.billed or credit
    ]
    schema = Schema("running_accounts", Text("Running accounts", "Cuentas corrientes"), tuple(columns))
    return schema, schema.frame(rows)


def summary(standing: Standing) -> Table:
    url, rows = notices_url(party=standing.party), []
    for name, label in (("billed", BILLED), ("interest", INTEREST), ("paid", PAID), ("due", DUE), ("overdue", OVERDUE)):
        rows.append([label, *(money(getattr(getattr(standing, side), name), url) for side in SIDES)])
    return Table(None, [head("USD", "USD"), *(head(*label, "num") for label in SIDES.values())], rows)


def movements(party: Party) -> list[tuple[Line, int]]:
    """The party's lines in the cash book, latest first, each with the balance after it."""
    lines = list(Line.everything.of(party.account.running).select_related("posting"))
    lines.sort(key=lambda line: (line.day or day_of(line.posting.posted_at), line.pk))
    return list(zip(lines, accumulate(line.amount_cents for line in lines), strict=True))[::-1]


def movement_table(rows: list[tuple[Line, int]]) -> Table:
    heads = [DATE, head("Concept", "Concepto"), head("Reference", "Referencia", "wide-only")]
    heads += [head("Charge", "Cargo", "num"), head("Credit", "Abono", "num"), head("Balance", "Saldo", "num wide-only")]
    body = [
        [
            words.day(line.day or day_of(line.posting.posted_at)),
            line.concept_name,
            line.reference,
            *(money(c, line.get_absolute_url()) if c > 0 else "" for c in (line.amount_cents, -line.amount_cents)),
            display.sided(balance),
        ]
        for line, balance in rows
    ]
    note = Text(
        "This month's interest enters the ledger when the month ends, or with the next payment.",
        "Los intereses del mes en curso pasan al libro mayor al terminar el mes, o con el próximo pago.",
    )
    nothing = Text(
        "No final DTER has billed this account yet.", "Ningún DTER definitivo ha facturado aún a esta cuenta."
    )
    return Table(Text("Movements", "Movimientos"), heads, body, note, empty=nothing)
