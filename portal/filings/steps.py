"""What the parties to any filing do: attach files, and keep the holidays by which deadlines are counted."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from django.db import transaction
from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import User
from portal.filings import attachments, calendars, forms
from portal.filings.models import Attachment, Docket
from portal.filings.serializers import AttachSerializer, DocketSerializer, HolidaySerializer
from portal.market import AREAS
from portal.steps.pages import to_page
from portal.steps.routes import Api, reading
from portal.steps.step import Step
from portal.web.access import CRIE, EOR, OSOM
from portal.web.language import say
from portal.web.pages import Link

PARTIES = OSOM | EOR | CRIE
"""The roles that take part in filings."""


def _calendar_url(area: str, year: int) -> str:
    return f"{reverse('filings:holidays')}?area={area}&year={year}"


@transaction.atomic
def _set_holiday(*, user: User, areas: list[str], date: date, name: str, is_holiday: bool = True) -> None:
    for area in areas:
        calendars.set_holiday(area, date, is_holiday, name, user)


def _calendar_day(user: User, area: str, day: date, is_holiday: bool) -> list[Any]:
    if area not in AREAS:
        raise Http404
    return [area, day, is_holiday]


ATTACH = Step(
    "attach",
    "dockets/<id:pk>/attach/",
    PARTIES,
    _("Attach files"),
    None,
    attachments.attach,
    target=Docket,
    form=forms.AttachForm,
    done=_("The files are attached."),
    back=lambda docket: Link(say(docket.title), docket.url),
    api=Api(
        "docket-attachments",
        "Attach files: all of them, or none.",
        AttachSerializer,
        DocketSerializer,
        201,
        "dockets/<id:pk>/attachments/",
        prepare=reading("files"),
        of_target=True,
    ),
)
REMOVE_ATTACHMENT = Step.button(
    "remove-attachment",
    "attachments/<id:pk>/remove/",
    PARTIES,
    attachments.remove,
    target=Attachment,
    done=_("The attachment is removed."),
    back=lambda attachment: Link("", attachment.docket.url),
    api=Api(method="delete", status=204),
)
ADD_HOLIDAY = Step(
    "add-holiday",
    "holidays/add/",
    EOR,
    _("Add a holiday"),
    _("Open deadlines are counted again. Those that have ended stay as they were recorded."),
    _set_holiday,
    form=forms.HolidayForm,
    submit=_("Save"),
    done=_("The calendar is updated."),
    back=to_page(_("Holiday calendar"), "filings:holidays"),
    then=lambda taken: _calendar_url(taken.values["areas"][0], taken.values["date"].year),
    api=Api(body=HolidaySerializer, status=204, prepare=lambda route, given: {"areas": [given.pop("area")], **given}),
)
REMOVE_HOLIDAY = Step.button(
    "remove-holiday",
    "holidays/<area>/<day:day>/remove/",
    EOR,
    partial(calendars.set_holiday, name=""),
    target=partial(_calendar_day, is_holiday=False),
    done=ADD_HOLIDAY.done,
    then=lambda taken: _calendar_url(taken.targets[0], taken.targets[1].year),
)
RESTORE_HOLIDAY = replace(
    REMOVE_HOLIDAY,
    name="restore-holiday",
    address="holidays/<area>/<day:day>/restore/",
    target=partial(_calendar_day, is_holiday=True),
)
STEPS = [ATTACH, REMOVE_ATTACHMENT, ADD_HOLIDAY, REMOVE_HOLIDAY, RESTORE_HOLIDAY]
