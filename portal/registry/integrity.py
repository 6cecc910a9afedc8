"""What must hold in every registry: sound dates, and references that exist on each of a row's days."""

from collections.abc import Collection
from datetime import date
from operator import attrgetter

from portal.registry.batch import Batch, grouped
from portal.registry.calc.spans import overlap, uncovered
from portal.registry.models import REGISTRIES, Contract, Line, Record
from portal.tables.consistency import day_problems
from portal.text import Text

_NO_START = Text("{code} has no first day.", "{code} no tiene fecha inicial.")
_GIVE_START = Text("Give one in the row, or for the whole file.", "Indíquela en la fila o para todo el archivo.")
_BACKWARDS = Text("{code} ends before it starts.", "{code} termina antes de empezar.")
_MEND_DATES = Text("Correct its dates.", "Corrija sus fechas.")
_LONG = Text("The text is longer than {limit} characters.", "El texto tiene más de {limit} caracteres.")
_SHORTEN = Text("Shorten it.", "Acórtelo.")
_TWICE = Text("{code} is given twice for {day:%d/%m/%Y}.", "{code} figura dos veces para el {day:%d/%m/%Y}.")
_KEEP_ONE = Text(
    "Keep one row, or give them dates that do not overlap.", "Deje una fila, o deles fechas que no se traslapen."
)
_UNKNOWN = Text("«{value}» is not in the registry «{table}».", "«{value}» no está en el registro «{table}».")
_REGISTER = Text("Correct the code, or have it registered first.", "Corrija el código o pida que se registre antes.")
_NOT_VALID = Text(
    "«{value}» is not valid in the registry «{table}» on {day:%d/%m/%Y}.",
    "«{value}» no está vigente en el registro «{table}» el {day:%d/%m/%Y}.",
)
_KEEP_WITHIN = Text("Keep the dates of {code} within its own.", "Limite las fechas de {code} a las de su vigencia.")


def check_rows(batch: Batch) -> None:
    """Flag what is wrong with a batch's rows. Those that cannot even be stored are dropped from it."""
    _check_lengths(batch)
    _check_dates(batch)
    _check_repeats(batch)
    _check_references(batch)
    if batch.model in (Line, Contract):
        # A line may come once for each of its dates, which a day's own checks would take for a repeat.
        frame = batch.frame.assign(circuit=batch.frame.reset_index().index.astype(str))
        batch.adopt(day_problems({batch.model.schema.name: frame}, incomplete=("nodes", "rights")))


def _check_lengths(batch: Batch) -> None:
    for field in batch.model._meta.fields:
        if limit := field.max_length:
            long = [row for row in batch.rows if len(getattr(row, field.name)) > limit]
            for row in long:
                batch.flag(row, field.name, _LONG, _SHORTEN, limit=limit)
            batch.drop(long)


def _check_dates(batch: Batch) -> None:
    wrong = [row for row in batch.rows if row.valid_from is None or row.span[1] < row.valid_from]
    for row in wrong:
        if row.valid_from is None:
            batch.flag(row, "valid_from", _NO_START, _GIVE_START)
        else:
            batch.flag(row, "valid_to", _BACKWARDS, _MEND_DATES)
    batch.drop(wrong)


def _check_repeats(batch: Batch) -> None:
    repeats = []
    for versions in grouped(batch.rows, attrgetter("identity")).values():
        kept, *later = sorted(versions, key=attrgetter("valid_from"))
        for row in later:
            if overlap(kept.span, row.span):
                batch.flag(row, batch.model.schema.key[-1], _TWICE, _KEEP_ONE, day=row.valid_from)
                repeats.append(row)
            else:
                kept = row
    batch.drop(repeats)


def _check_references(batch: Batch) -> None:
    for target in dict.fromkeys(batch.model.references.values()):
        fields = [field for field, other in batch.model.references.items() if other is target]
        found = target.objects.current().having(target.schema.key[0], set().union(*map(batch.codes, fields)))
        spans = {code: [row.span for row in rows] for code, rows in grouped(found, attrgetter("code")).items()}
        for row in batch.rows:
            for field in fields:
                value = getattr(row, field)
                if value and value not in spans:
                    batch.flag(row, field, _UNKNOWN, _REGISTER, value=value, table=target.schema.title)
                elif value and (gaps := uncovered(row.span, spans[value])):
                    batch.flag(
                        row, field, _NOT_VALID, _KEEP_WITHIN, value=value, table=target.schema.title, day=gaps[0][0]
                    )


def dependants(model: type[Record], codes: Collection[str], first: date) -> list[Record]:
    """The rows of other registries that name one of these codes, on `first` or later."""
    return [
        row
        for other in REGISTRIES.values()
        for field, target in other.references.items()
        if target is model
        for row in other.objects.between(first, None).having(field, codes)
    ]
