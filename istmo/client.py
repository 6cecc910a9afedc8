"""`istmo.Client`: a portal's open data, published runs and one's own results as DataFrames, and files sent to it."""

import datetime
import re
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from numbers import Integral
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from istmo.cases import FilePath, path_of
from istmo.connection import Connection, problem_of
from istmo.frames import as_csv, cell, from_arrow, from_rows
from istmo.results import schema_named
from portal.problems import BadInput, Refused
from portal.tables.decode import content_of
from portal.tables.schema import Column, Kind, Schema
from portal.tables.settings import typed_settings
from portal.text import Text

Date = datetime.date | str

_DATE = Column("date", Kind.DATE, Text("Day", "Día"))
_VERSION = Column("version", Kind.INTEGER, Text("Version", "Versión"))

_NOT_PUBLISHED = Text(
    "The portal has published no such run: {wanted}.", "El portal no ha publicado tal corrida: {wanted}."
)
_SEVERAL = Text(
    "Several runs were published for {wanted}. Ask for one by its id: {ids}.",
    "Se publicaron varias corridas para {wanted}. Pida una por su id: {ids}.",
)


@dataclass(frozen=True)
class Receipt:
    """The portal's record that a file arrived in time, and counts."""

    id: int
    date: datetime.date
    kind: str
    state: str
    received_at: datetime.datetime
    sha256: str
    rows: int
    warnings: list[str]
    """What looks like a slip, and what in the file was not read."""


class Client:
    """A portal, at its address. A `token` is needed for one's own results and for sending files.

    `timeout` is the seconds to wait for the portal, and `language` that of its messages. Every method raises `BadInput`
    with the portal's problems, `Refused` with its reason, or `ConnectionError` if it does not answer.
    """

    def __init__(self, url: str, token: str | None = None, *, timeout: float = 60, language: str = "en") -> None:
        self._portal, self._language = Connection(url, token, timeout, language), language

    def __repr__(self) -> str:
        return f"<Client of {self._portal.url}>"

    def data_sets(self) -> pd.DataFrame:
        """The open data sets, each with its description and its columns."""
        return self.rows("public/data/")

    def data(
        self, name: str, first: Date | None = None, last: Date | None = None, *, exact: bool = False, **filters: Any
    ) -> pd.DataFrame:
        """All the rows of an open data set from `first` to `last`, however many requests that takes.

        An end left out is open; with neither, a day's table gives the latest day. `filters` are the data set's other
        parameters, such as `node="1124"` or `version="all"`. With `exact`, MW, prices and USD are `Decimal`s.
        """
        span = _span(first, last)
        try:
            parts = [self._open_data(name, {**span, **filters})]
        except BadInput as error:
            if not span or not _too_many_days(error):
                raise
            days = sorted(set(self._open_data("publications", span)["date"].to_pylist()))
            parts = self._in_halves(name, days, filters)
        return from_arrow(pa.concat_tables(parts), exact)

    def runs(self, first: Date | None = None, last: Date | None = None, *, kind: str | None = None) -> pd.DataFrame:
        """Every published version of every day, and every auction, the latest first. `kind` is `day` or `auction`."""
        runs = self.rows("public/runs/", **_span(first, last), kind=kind)
        runs = runs if len(runs) else pd.DataFrame(columns=["id", "kind", "date", "version", "current"])
        return runs.astype({"date": "datetime64[ms]"})

    def bundle(self, run: Date | int, version: int | None = None) -> bytes:
        """The bundle of a published day, or of the run with this `id` in `runs()`, for `day`, `auction` or `verify`.

        A day's is that of the version in force, unless `version` names another. It is checked against its hash.
        """
        if isinstance(run, Integral):
            found = [self._portal.parsed(self._portal.ask(f"public/runs/{run}/"), "id", "version", "sha256")]
            found = [entry for entry in found if version in (None, entry["version"])]
        else:
            day = _date(run, "run")
            found = _versions(self._portal.rows("public/runs/", {"first": day, "last": day, "kind": "day"}), version)
        wanted = cell(run) + (f", v{version}" if version is not None else "")
        if len(found) != 1:
            ids = ", ".join(str(entry["id"]) for entry in found)
            raise Refused((_SEVERAL if found else _NOT_PUBLISHED).format(wanted=wanted, ids=ids))
        content = self._portal.ask(f"public/runs/{found[0]['id']}/bundle.zip")
        if sha256(content).hexdigest() != found[0]["sha256"]:
            raise self._portal.not_understood()
        return content

    def results(
        self, table: str, first: Date, last: Date | None = None, *, version: int | None = None, exact: bool = False
    ) -> pd.DataFrame:
        """One's own rows of a result table, for one published day or for all from `first` to `last`.

        `table` is `charges`, `commitments`, `reductions`, `invalidated` or `shortfalls`; `date` and `version` come
        before its columns. Each day gives its version in force, unless `version` names another.
        """
        schema = schema_named(table, _own_tables())
        span = _span(_date(first, "first"), first if last is None else last)
        published = [run for run in self._portal.rows("runs/", span) if run["state"] == "published"]
        runs = _versions([run | {"current": run["is_current"]} for run in published], version)
        if not runs:
            wanted = " – ".join(map(str, dict.fromkeys(span.values()))) + (f", v{version}" if version else "")
            raise Refused(_NOT_PUBLISHED.format(wanted=wanted))
        rows = [
            row | {"date": run["date"], "version": run["version"]}
            for run in sorted(runs, key=lambda run: run["date"])
            for row in self._portal.rows(f"runs/{run['id']}/{table}/", {})
        ]
        return from_rows((_DATE, _VERSION, *schema.columns), rows, exact)

    def rows(self, route: str, **parameters: Any) -> pd.DataFrame:
        """All the pages of another list of the API, such as `days/2021-01-15/matches/`. Values are as in its JSON."""
        return pd.DataFrame(self._portal.rows(f"{route.strip('/').removeprefix('api/v1/')}/", parameters))

    def declare(self, date: Date, declaration: FilePath | pd.DataFrame, *, key: str | None = None) -> Receipt:
        """Send a day's declaration of contracts, as a file or as a DataFrame with the template's columns."""
        return self.send("declarations", date, declaration, key=key)

    def send(self, kind: str, date: Date, table: FilePath | pd.DataFrame, *, key: str | None = None) -> Receipt:
        """Send a day's `declarations`, `offers`, `national`, `outages` or `limits`.

        A file with errors raises `BadInput`, and a late one `Refused`. After a `ConnectionError`, sending it again
        with the same `key` gives the first receipt, if it had arrived, and stores nothing.
        """
        day = _date(date, "date")
        if isinstance(table, pd.DataFrame):
            name, content = f"{kind}.csv", as_csv(table)
        else:
            name, content = (path := path_of(table)).name, content_of(path, path.name)
        body, headers = _form(name, content)
        headers["Idempotency-Key"] = sha256(key.encode()).hexdigest() if key else uuid.uuid4().hex
        answer = self._portal.ask(f"days/{day}/submissions/{kind}/", None, body, headers)
        told = self._portal.parsed(answer, "id", "kind", "state", "received_at", "sha256", "rows", "warnings")
        warnings = [problem_of(each).describe(self._language) for each in (*told["warnings"], *told.get("unread", ()))]
        when = datetime.datetime.fromisoformat(told["received_at"])
        facts = {name: told[name] for name in ("id", "kind", "state", "sha256", "rows")}
        return Receipt(date=day, received_at=when, warnings=list(dict.fromkeys(warnings)), **facts)

    def _open_data(self, name: str, parameters: Mapping[str, Any]) -> pa.Table:
        content = self._portal.ask(f"public/data/{name}.parquet", parameters)
        try:
            return pq.ParquetFile(pa.BufferReader(content)).read()
        except pa.ArrowException:
            raise self._portal.not_understood() from None

    def _in_halves(self, name: str, days: Sequence[datetime.date], filters: Mapping[str, Any]) -> list[pa.Table]:
        """The rows of published days that are too many for one answer."""
        parts: list[pa.Table] = []
        for half in filter(None, (days[: len(days) // 2], days[len(days) // 2 :])):
            try:
                parts.append(self._open_data(name, {"first": half[0], "last": half[-1], **filters}))
            except BadInput as error:
                if len(half) == 1 or not _too_many_days(error):
                    raise
                parts += self._in_halves(name, half, filters)
        return parts


def _too_many_days(error: BadInput) -> bool:
    """The dates that we send are sound, so the portal has no other complaint of `first`."""
    return all(problem.column == "first" for problem in error.problems)


def _span(first: Date | None, last: Date | None) -> dict[str, datetime.date]:
    return {end: _date(day, end) for end, day in (("first", first), ("last", last)) if day is not None}


def _date(given: object, argument: str) -> datetime.date:
    return typed_settings({"date": cell(given)}, [_DATE], argument)["date"]


def _versions(runs: list[dict[str, Any]], version: int | None) -> list[dict[str, Any]]:
    return [run for run in runs if (run["current"] if version is None else run["version"] == version)]


def _own_tables() -> dict[str, Schema]:
    from auctions.predispatch.calc.tables import COMMITMENTS, INVALIDATED, REDUCTIONS, SHORTFALLS
    from settlement.charges.calc.tables import CHARGES

    return {schema.name: schema for schema in (CHARGES, COMMITMENTS, REDUCTIONS, INVALIDATED, SHORTFALLS)}


def _form(name: str, content: bytes) -> tuple[bytes, dict[str, str]]:
    """The body and the header of a form with one file."""
    boundary, name = uuid.uuid4().hex, re.sub(r'["\\\x00-\x1f]', "_", name)
    head = f'--{boundary}\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
    body = head.encode(errors="replace") + content + f"\r\n--{boundary}--\r\n".encode()
    return body, {"Content-Type": f"multipart/form-data; boundary={boundary}"}
