"""Check everything that the portal needs in order to hold at the gate, and give a remedy for each failure.

It checks the settings, database, broker, workers, storage, e-mail, clock, free space, last backup and the day's run.
Run it with the portal's own environment and user. It changes nothing, and exits 1 if a check fails; a warning exits 0.
"""

import argparse
import json
import textwrap

from portal.commands.manage import start_django
from portal.duty.diagnosis import SETTINGS, Diagnosis, Health
from portal.logs import without_secrets
from portal.text import Text

_UNUSABLE = Text("The portal cannot start: {error}", "El portal no puede iniciar: {error}")
_MEND = Text(
    "Correct the environment, and check that this user can write to ISTMO_DATA_DIR. docs/deployment.md lists the "
    "settings. Nothing else was checked.",
    "Corrija el entorno y compruebe que este usuario pueda escribir en ISTMO_DATA_DIR. Los parámetros están en "
    "docs/deployment.md. No se revisó nada más.",
)
_REMEDY = Text("Remedy", "Remedio")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--mail-to", metavar="ADDRESS", default="", help="also send a test message to this address")
    parser.add_argument("--json", action="store_true", help="one JSON object for each line of the report")


def run(options: argparse.Namespace) -> int:
    try:
        start_django()
    except Exception as error:
        failure = Diagnosis(Health.FAILED, _UNUSABLE.format(error=without_secrets(str(error))), _MEND)
        _report("settings", SETTINGS, failure, options)
        return 1
    from portal.duty.doctor import examine

    status = 0
    for key, subject, diagnosis in examine(options.mail_to):
        _report(key, subject, diagnosis, options)
        status |= diagnosis.health == Health.FAILED
    return status


def _report(key: str, subject: Text, diagnosis: Diagnosis, options: argparse.Namespace) -> None:
    finding, remedy = (text.in_language(options.lang) for text in (diagnosis.finding, diagnosis.remedy))
    if options.json:
        print(json.dumps({"check": key, "health": diagnosis.health, "finding": finding, "remedy": remedy}), flush=True)
        return
    head = f"{diagnosis.label.in_language(options.lang):<8} {subject.in_language(options.lang):<15} "
    for text in (finding, *([f"{_REMEDY.in_language(options.lang)}: {remedy}"] if remedy else ())):
        for line in textwrap.wrap(text, 95, break_long_words=False, break_on_hyphens=False):
            print(head + line, flush=True)
            head = " " * len(head)
