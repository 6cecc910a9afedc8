"""One version of a report, or its draft, as a user may read it."""

from dataclasses import dataclass

from django.conf import settings
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from portal.accounts.models import User
from portal.disturbances.calc.content import Content
from portal.disturbances.calc.document import Document, lay_out
from portal.disturbances.calc.sections import NOTICE
from portal.disturbances.models import Disturbance, Report
from portal.filings.parties import EOR
from portal.market import MARKET_TIME
from portal.text import Text
from portal.web.downloads import attachment
from portal.web.language import language, say

_DRAFT = Text("{code} · Draft, not sent", "{code} · Borrador, sin enviar")
_SENT = Text(
    "{code} · Version {version}, sent on {at:%d/%m/%Y at %H:%M}",
    "{code} · Versión {version}, enviada el {at:%d/%m/%Y a las %H:%M}",
)
_INVENTED = Text(" · Demonstration: invented data", " · Demostración: datos inventados")


@dataclass(frozen=True)
class Edition:
    """A report to be shown or downloaded: one version that was sent, or the draft."""

    disturbance: Disturbance
    content: Content
    report: Report | None = None
    """None for the draft."""

    @classmethod
    def of(cls, disturbance: Disturbance, user: User, version: int | None = None) -> "Edition":
        """One version of the report. With no version, the draft, which only its authors may read."""
        if version is not None:
            report = get_object_or_404(disturbance.reports, version=version)
            return cls(disturbance, report.content, report)
        if not disturbance.may_draft(user):
            raise Http404
        return cls(disturbance, disturbance.draft())

    @classmethod
    def latest(cls, disturbance: Disturbance, user: User) -> "Edition | None":
        """The draft, for a user who may write in it; for others the last version sent, if any."""
        if disturbance.may_draft(user):
            return cls(disturbance, disturbance.draft())
        report = disturbance.reports.last()
        return cls(disturbance, report.content, report) if report else None

    @property
    def kind(self) -> str:
        return self.report.kind if self.report else self.disturbance.next_kind

    @property
    def notice(self) -> Content | None:
        """The first notice, with which a later version is compared."""
        return None if self.kind == NOTICE else self.disturbance.reports.get(kind=NOTICE).content

    @property
    def caption(self) -> str:
        code, report = self.disturbance.code, self.report
        if report is None:
            return say(_DRAFT.format(code=code))
        return say(_SENT.format(code=code, version=report.version, at=report.sent_at.astimezone(MARKET_TIME)))

    def document(self) -> Document:
        """This version laid out for reading. EOR's observations go with the latest version only."""
        notes = self.disturbance.notes.filter(party=EOR) if self.report == self.disturbance.reports.last() else []
        observations = [(note.at.astimezone(MARKET_TIME), note.text) for note in notes]
        subtitle = self.caption + (say(_INVENTED) if settings.DEMO else "")
        return lay_out(self.content, self.kind, subtitle, language(), self.notice, observations)

    def download(self, extension: str) -> HttpResponse:
        from portal.disturbances.pdf import to_pdf
        from portal.disturbances.word import to_docx

        writer = {"pdf": to_pdf, "docx": to_docx}.get(extension)
        if writer is None:
            raise Http404
        content = writer(self.document(), lambda pk: self.disturbance.docket.attachments.get(pk=pk).file.read())
        return attachment(
            content, f"{self.disturbance.code}-{self.report.version if self.report else 'draft'}.{extension}"
        )
