"""What one check found. It needs no Django, since the first thing checked is whether Django can start."""

from enum import StrEnum
from typing import NamedTuple

from portal.text import Text

SETTINGS = Text("Settings", "Parámetros")


class Health(StrEnum):
    OK = "ok"
    WARNING = "warning"
    FAILED = "failed"


_LABELS = {
    Health.OK: Text("OK", "Bien"),
    Health.WARNING: Text("Warning", "Aviso"),
    Health.FAILED: Text("FAILED", "FALLA"),
}


class Diagnosis(NamedTuple):
    health: Health
    finding: Text
    remedy: Text = Text("", "")

    @property
    def label(self) -> Text:
        return _LABELS[self.health]

    def format(self, **values: object) -> "Diagnosis":
        return Diagnosis(self.health, self.finding.format(**values), self.remedy.format(**values))


def sound(en: str, es: str) -> Diagnosis:
    return Diagnosis(Health.OK, Text(en, es))


def warning(finding: Text, remedy: Text) -> Diagnosis:
    return Diagnosis(Health.WARNING, finding, remedy)


def failure(finding: Text, remedy: Text) -> Diagnosis:
    return Diagnosis(Health.FAILED, finding, remedy)
