"""A payment notice as a PDF. It says what was issued, and does not change as the notice is paid."""

from typing import Any

from django.conf import settings

from portal import pdf
from portal.text import Text
from portal.web import display
from portal.web.language import say
from settlement.cash import words
from settlement.cash.blocks import cell_of
from settlement.cash.derivations import composition
from settlement.cash.models import PaymentNotice
from settlement.cash.parties import Party
from settlement.statements.pdf import INVENTED

_MARKET = Text("Regional Electricity Market", "Mercado Eléctrico Regional")
_ISSUED = Text(
    "Issued on {day} by {issuer}, for the final DTER of {month:%Y-%m}.",
    "Emitido el {day:%d/%m/%Y} por {issuer}, por el DTER definitivo de {month:%m/%Y}.",
)
_DUE = Text("{amount} · due on {day}", "{amount} · vence el {day:%d/%m/%Y}")


def to_pdf(notice: PaymentNotice) -> bytes:
    title, table = say(words.title_of(notice)), composition(notice)
    issuer = notice.recorded_by.organisation.name if notice.recorded_by else "EOR"
    rows = [[say(cell_of(value).text) for value in row] for row in (*table.rows, table.footer)]
    story: list[Any] = [
        pdf.paragraph(say(_MARKET)),
        pdf.paragraph(title, pdf.TITLE),
        pdf.paragraph(say(Party(notice.account, notice.area, notice.name).label), pdf.HEADING),
        pdf.paragraph(say(_ISSUED.format(day=notice.issued_on, issuer=issuer, month=notice.month))),
        pdf.paragraph(
            say(_DUE.format(amount=f"USD {display.sided(notice.amount_cents)}", day=notice.due_on)), pdf.HEADING
        ),
        *(pdf.paragraph(say(text)) for text in words.instructions(notice)),
        pdf.paragraph(say(table.title), pdf.HEADING),
        pdf.table(
            [say(column.label) for column in table.heads],
            rows,
            [False, True, True],
            ["{}"] * len(table.rows) + ["<b>{}</b>"],
        ),
        pdf.paragraph(say(words.NO_INVOICE)),
    ]
    return pdf.build(story, title, " · ".join([title, "Istmo", *([say(INVENTED)] if settings.DEMO else ())]))
