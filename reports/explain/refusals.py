"""Why a declaration or an offer was not admitted."""

import pandas as pd
from django.urls import reverse

from auctions.predispatch.calc.tables import REASONS
from portal.text import Text
from portal.web.schemas import records
from reports.explain.pieces import Section, Term
from reports.summaries.published import PublishedDay
from settlement.guarantees.use import why_out

TITLE = Text("Why it was not admitted", "Por qué no fue admitido")


def why_refused(day: PublishedDay, refused: pd.DataFrame) -> Section:
    """Each row's reason. Where that is a guarantee, a reader who may see it also gets its figures."""
    terms, stories = [], []
    for row in records(refused):
        story = why_out(day.run, row["agent"], day.reader) if row["reason"] == "guarantee" else None
        address = reverse("guarantees:run", args=[day.pk, row["agent"]]) if story else ""
        terms.append(Term(REASONS[row["reason"]], row["agent"], address))
        stories += [story] if story else []
    return Section(TITLE, list(dict.fromkeys(stories)), terms=terms)
