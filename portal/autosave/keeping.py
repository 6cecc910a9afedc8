"""Stores a form's fields as they are typed. The browser sends only those that changed."""

import json
from typing import Any

from django import forms
from django.core import signing

from portal import clock
from portal.accounts.models import User
from portal.autosave.models import UnsentForm
from portal.problems import Refused
from portal.text import Text
from portal.web.language import say
from portal.web.locks import exclusively

MOST_CHARACTERS = 1_000_000
_TOO_LONG = Text("The text is too long to be kept.", "El texto es demasiado largo para conservarlo.")
_DAMAGED = Text("The text did not arrive whole.", "El texto no llegó entero.")


def signer(user: User) -> signing.Signer:
    """Signs a page's address for one user, so that text is kept only for the pages that offered to."""
    return signing.Signer(salt=f"autosave:{user.pk}")


class KeepForm(forms.Form):
    page = forms.CharField()
    changes = forms.JSONField(required=False)
    discard = forms.BooleanField(required=False)

    def clean_changes(self) -> dict[str, Any]:
        changes = self.cleaned_data["changes"] or {}
        if not isinstance(changes, dict) or not all(map(_is_field, changes.values())):
            raise forms.ValidationError(say(_DAMAGED))
        return changes


def _is_field(field: Any) -> bool:
    if not isinstance(field, dict) or set(field) != {"values", "base", "at"} or not isinstance(field["at"], int):
        return False
    lists = (field["values"], field["base"])
    return all(isinstance(texts, list) and all(isinstance(text, str) for text in texts) for texts in lists)


def keep(*, user: User, page: str, changes: dict[str, Any], discard: bool = False) -> None:
    """Add some fields to what is kept for a signed page. Of two that arrive out of turn, the one typed later stays."""
    try:
        page = signer(user).unsign(page)
    except signing.BadSignature:
        raise Refused(_DAMAGED) from None
    if discard:
        return forget(user, page)
    with exclusively(f"autosave:{user.pk}"):
        unsent = kept(user, page) or UnsentForm(user=user, page=page)
        for name, field in changes.items():
            if not 0 < unsent.fields.get(name, field)["at"] - field["at"] < 60_000:  # Any more is another clock's.
                unsent.fields[_storable(name)] = field | {k: list(map(_storable, field[k])) for k in ("values", "base")}
        if len(json.dumps(unsent.fields, ensure_ascii=False)) > MOST_CHARACTERS:
            raise Refused(_TOO_LONG)
        unsent.kept_at = clock.now()
        unsent.save()
    return None


def _storable(text: str) -> str:
    """Without the null characters and the halves of surrogate pairs that PostgreSQL's JSON refuses."""
    return text.replace("\0", "").encode(errors="replace").decode()


def kept(user: User, page: str) -> UnsentForm | None:
    return UnsentForm.objects.filter(user=user, page=page).first()


def forget(user: User, page: str) -> None:
    UnsentForm.objects.filter(user=user, page=page).delete()
