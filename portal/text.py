"""Text in both languages, for code that runs without Django and for messages that are stored."""

from collections.abc import Mapping
from typing import NamedTuple


class Text(NamedTuple):
    """One message, in English and in Spanish."""

    en: str
    es: str

    def format(self, **values: object) -> "Text":
        """Fill the `{placeholders}`. A value that is itself a `Text` goes in in each language."""
        en = {name: value.en if isinstance(value, Text) else value for name, value in values.items()}
        es = {name: value.es if isinstance(value, Text) else value for name, value in values.items()}
        return Text(self.en.format(**en), self.es.format(**es))

    def in_language(self, language: str) -> str:
        return self.en if language.startswith("en") else self.es

    def as_json(self) -> dict[str, str]:
        return {"en": self.en, "es": self.es}

    @classmethod
    def from_json(cls, data: Mapping[str, str]) -> "Text":
        return cls(data["en"], data["es"])
