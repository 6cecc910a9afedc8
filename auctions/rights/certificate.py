"""The certificate of a right, as a PDF."""

from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape

from django.utils.translation import gettext as _

from auctions.rights.calc.inputs import FIRM
from auctions.rights.models import Bid
from portal.accounts.models import Organisation
from portal.market import MARKET_TIME
from portal.tables.day import NODES
from portal.web import display
from portal.web.charts import ACCENT, MUTED


def _facts(bid: Bid) -> list[tuple[str, str]]:
    call, names = bid.call, bid.call.announced(NODES).set_index("node")["name"]
    assert call.published_at
    holder = Organisation.objects.filter(code=bid.agent).values_list("name", flat=True).first()
    ends = (bid.injection_node, bid.injection_area), (bid.withdrawal_node, bid.withdrawal_area)
    source, sink = (f"{node} {names[node]}, {display.area(area)}" for node, area in ends)
    return [
        (_("Holder"), f"{bid.agent} {holder or ''}"),
        (_("Injection node"), source),
        (_("Withdrawal node"), sink),
        (_("Call"), f"{call.code}, {call.called_on:%d/%m/%Y}, {call.terms.rules.resolution}"),
        (_("Bid"), bid.code),
        (_("Awarded on"), f"{call.published_at.astimezone(MARKET_TIME):%d/%m/%Y}"),
    ]


def certificate(bid: Bid, address: str, demo: bool) -> bytes:
    """The PDF that certifies a bid's award, the same bytes each time. `address` is the award's public page."""
    from reportlab.lib.pagesizes import letter
    from reportlab.lib.styles import ParagraphStyle
    from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

    def text(words: str, size: int = 10, after: int = 0, **style: Any) -> Paragraph:
        return Paragraph(
            escape(words), ParagraphStyle("", fontSize=size, leading=size * 1.3, spaceAfter=after, **style)
        )

    assert bid.call.result
    title = _("Certificate of firm transmission right") if bid.kind == FIRM else _("Certificate of financial right")
    awards, bold = list(bid.awards.all()), "Helvetica-Bold"
    months = [
        (_("Month"), "MW", _("Payment (USD)")),
        *((f"{award.month:%m/%Y}", display.mw(award.kw), display.usd(award.payment_cents)) for award in awards),
        (_("Total"), "", display.usd(sum(award.payment_cents for award in awards))),
    ]
    ruled = [("ALIGN", (1, 0), (-1, -1), "RIGHT"), ("LINEBELOW", (0, 0), (-1, -2), 0.4, MUTED)]
    ruled += [("FONTNAME", (0, row), (-1, row), bold) for row in (0, -1)]
    note = _(
        "It states the award as published, after the complementary verification. Later sales or transfers are in the "
        "registry of rights. Anyone can check it at %(address)s, where the run's record has this SHA-256: %(hash)s"
    ) % {"address": address, "hash": bid.call.result.record_hash}
    story = [
        text(_("Regional Electricity Market"), 11, 6, textColor=ACCENT),
        text(title, 19, 4, fontName=bold),
        text(bid.awarded_right, 15, 18, textColor=ACCENT),
        Table([(text(label, fontName=bold), text(value)) for label, value in _facts(bid)], (130, 326), spaceAfter=18),
        Table(months, (130, 150, 176), style=ruled, spaceAfter=18),
        text(note, 8, 8),
        text(_("Demonstration: every agent, offer and amount here is invented.") if demo else "", 9, fontName=bold),
    ]
    out = BytesIO()
    SimpleDocTemplate(out, pagesize=letter, title=f"{title} {bid.awarded_right}", author="Istmo", invariant=1).build(
        story
    )
    return out.getvalue()
