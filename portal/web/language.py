"""Shows bilingual `Text` in the language of the current request."""

from collections.abc import Mapping

from django.utils.functional import lazy
from django.utils.translation import get_language

from portal.text import Text


def language() -> str:
    return "en" if (get_language() or "es").startswith("en") else "es"


def say(text: Text | Mapping[str, str] | str | None) -> str:
    """A `Text`, or one stored as JSON, in the request's language. Anything else is shown as it is."""
    if isinstance(text, Mapping):
        text = Text.from_json(text) if text else ""
    return text.in_language(language()) if isinstance(text, Text) else str(text or "")


say_later = lazy(say, str)
