"""The files that a user attaches to a step, as a form or the API receives them."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from portal.steps.filetypes import EXTENSIONS, MAX_BYTES, MAX_MEGABYTES

Upload = tuple[str, bytes]
"""A file's name and content."""


def uploads(files: Iterable[Any]) -> list[Upload]:
    """A request's files, read no further than it takes to know that one is too large."""
    return [(file.name, file.read(MAX_BYTES + 1)) for file in files]


class MultipleFileInput(forms.FileInput):
    allow_multiple_selected = True


class AttachmentsField(forms.FileField):
    """Any number of files. Its cleaned value is ready for `attach`."""

    def __init__(self, **options: Any) -> None:
        kinds = _("PDF, Word, Excel, images, text or COMTRADE records, of up to {limit} MB each.")
        defaults: dict[str, Any] = {
            "label": _("Attachments"),
            "help_text": format_lazy(kinds, limit=MAX_MEGABYTES),
            "required": False,
        }
        widget = MultipleFileInput({"accept": ",".join(EXTENSIONS)})
        super().__init__(widget=widget, allow_empty_file=True, **defaults | options)

    def clean(self, data: Any, initial: Any = None) -> list[Upload]:
        one = super().clean
        return uploads(filter(None, [one(file) for file in data or [None]]))
