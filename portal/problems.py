"""The ways in which work is turned down: bad input, a run that fails its own checks, and a step out of turn."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from portal.text import Text

_ROW, _COLUMN = Text("row", "fila"), Text("column", "columna")


def printable(text: str) -> str:
    """A user's text with a space for whatever a terminal would obey or could not show."""
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)


@dataclass(frozen=True)
class Problem:
    """One thing wrong with an input: where it is, why it is wrong and what to do about it."""

    cause: Text
    remedy: Text
    file: str = ""
    row: int | None = None
    """As a spreadsheet numbers it: the file's first line is row 1."""
    column: str = ""

    def __post_init__(self) -> None:
        for place in ("file", "column"):  # Both are as the user spelt them.
            object.__setattr__(self, place, printable(getattr(self, place)))

    def describe(self, language: str = "en") -> str:
        place = [self.file] if self.file else []
        if self.row is not None:
            place.append(f"{_ROW.in_language(language)} {self.row}")
        if self.column:
            place.append(f"{_COLUMN.in_language(language)} {self.column}")
        message = f"{self.cause.in_language(language)} {self.remedy.in_language(language)}"
        return f"{', '.join(place)}: {message}" if place else message

    def as_text(self) -> Text:
        return Text(self.describe("en"), self.describe("es"))

    def as_json(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "row": None if self.row is None else int(self.row),
            "column": self.column,
            "cause": self.cause.as_json(),
            "remedy": self.remedy.as_json(),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Problem":
        cause, remedy = Text.from_json(data["cause"]), Text.from_json(data["remedy"])
        return cls(cause, remedy, data["file"], data["row"], data["column"])


class BadInput(Exception):
    """The input cannot be used. Carries every problem found; commands exit 2."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(problem.describe() for problem in self.problems)


class RunFailed(Exception):
    """The input was good, but no result passed the run's own checks; commands exit 1."""

    def __init__(self, reasons: Iterable[Text]) -> None:
        self.reasons = list(reasons)
        super().__init__(self.reasons)

    def __str__(self) -> str:
        return "\n".join(reason.en for reason in self.reasons)


def refuse_if_any(problems: Iterable[Problem]) -> None:
    if found := list(problems):
        raise BadInput(found)


class Refused(Exception):
    """A sound request that the state of things does not allow, such as an upload after the gate."""

    def __init__(self, reason: Text) -> None:
        self.reason = reason
        super().__init__(reason)

    def __str__(self) -> str:
        return self.reason.en
