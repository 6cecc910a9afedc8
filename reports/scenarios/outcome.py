"""Who gains and who loses, as tables. The pages, the workbook and the API all show these."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd
from django.db.models import Sum
from django.utils.http import urlencode

from auctions.predispatch.calc.tables import COMMITMENTS
from portal.exact import divide
from portal.market import AREAS
from portal.tables.day import CONTRACT
from portal.tables.schema import Column
from portal.text import Text
from portal.web.language import say
from reports.scenarios.models import Effect, Scenario, ScenarioDay
from reports.widgets import columns
from reports.widgets.listings import Listing, Row
from reports.widgets.selection import address
from settlement.carn.calc.correction import DATE
from settlement.daily.calc.differences import energy_changes
from settlement.ledger.calc.entries import Account, Concept, Holder

GAIN = replace(columns.usd("gain", "Gain", "Ganancia"), meaning="Official less scenario. Negative: a loss.")
MONEY = (GAIN, columns.usd("before", "Official", "Oficial"), columns.usd("after", "Scenario", "Escenario"))
ENERGY = columns.power("received", "Change in energy received", "Cambio en la energía recibida", "MWh")
PARTY = columns.code("party", "Account", "Cuenta")
_MWH = (columns.power("before", "Official", "Oficial", "MWh"), columns.power("after", "Scenario", "Escenario", "MWh"))
_SUMS = ("before_cents", "after_cents", "before_kw", "after_kw")
_ENERGIES = {
    "contracts_kw": Text("Scheduled in contracts", "Programada en contratos"),
    "reduced_kw": Text("Required energy cut", "Energía requerida reducida"),
    "shortfall_kw": Text("Required energy not served", "Energía requerida no atendida"),
}


@dataclass(frozen=True)
class ScenarioResults:
    """A scenario's results beside the official ones: over its finished days or one, for every account or one."""

    scenario: Scenario
    day: ScenarioDay | None = None
    account: Account | None = None

    @cached_property
    def days(self) -> list[ScenarioDay]:
        return [day for day in ([self.day] if self.day else self.scenario.days.all()) if day.results_id]

    @property
    def effects(self) -> Any:
        rows = Effect.objects.filter(day__in=self.days)
        return rows.filter(kind=self.account.kind, code=self.account.code) if self.account else rows

    def address(self, account: str = "") -> str:
        page = (self.day or self.scenario).get_absolute_url()
        return f"{page}?{urlencode({'account': account})}" if account else page

    def listings(self) -> Iterator[Listing]:
        if not self.account:
            yield from (self.accounts, self.countries())
        yield self.concepts()
        if not self.day:
            yield self.by_day()
        if not self.account:
            yield from (self.energies(), self.prices(), *([self.contracts(self.day)] if self.day else ()))

    def _tally(self, *keys: str, **only: str) -> pd.DataFrame:
        """Both sides' money and energy, added up by `keys`, with the gain and the change in energy received."""
        sums = self.effects.filter(**only).values_list(*keys).annotate(*(Sum(name) for name in _SUMS))
        rows = pd.DataFrame(list(sums), columns=[*keys, *_SUMS]).astype(dict.fromkeys(_SUMS, "int64"))
        return rows.assign(
            gain_cents=rows["before_cents"] - rows["after_cents"], received_kw=rows["after_kw"] - rows["before_kw"]
        )

    @cached_property
    def accounts(self) -> Listing:
        """The accounts that the scenario changes, from the greatest gain to the greatest loss. Gains add up to zero."""
        rows = self._tally("kind", "code").query("gain_cents != 0 or received_kw != 0")
        rows = rows.sort_values(["gain_cents", "kind", "code"], ascending=[False, True, True])
        accounts = [Account(*key) for key in zip(rows["kind"], rows["code"], strict=True)]
        rows = rows.assign(party=[say(account.name) for account in accounts], account=list(map(str, accounts)))
        links = dict.fromkeys((PARTY.field, GAIN.field), lambda row: self.address(row["account"]))
        return Listing(
            "accounts", Text("By account", "Por cuenta"), (PARTY, *MONEY, ENERGY), rows, links, sided=MONEY[1:]
        )

    def countries(self) -> Listing:
        rows = self._tally("area").query("area != ''").sort_values("area", key=lambda areas: areas.map(AREAS.index))
        title = Text("By country: its agents and its CARN", "Por país: sus agentes y su CARN")
        return Listing("countries", title, (columns.COUNTRY, *MONEY, ENERGY), rows, totalled=True, sided=MONEY[1:])

    def concepts(self) -> Listing:
        """The gain under each concept: of the chosen account or, with none, of all agents together."""
        rows = self._tally("concept", **self._whose)
        rows = rows.sort_values("concept", key=lambda concepts: concepts.map(list(Concept).index))
        title = self._titled(Text("By concept", "Por concepto"))
        return Listing("concepts", title, (columns.CONCEPT, *MONEY), rows, totalled=True, sided=MONEY[1:])

    def by_day(self) -> Listing:
        def link(row: Row) -> str:
            return address("scenarios:day", self.scenario.pk, row["date"], account=self.account and str(self.account))

        rows = self._tally("day__date", **self._whose).rename(columns={"day__date": "date"}).sort_values("date")
        title = self._titled(Text("By day", "Por día"))
        shown: Sequence[Column] = (DATE, *MONEY, *([ENERGY] if self.account else ()))
        return Listing("days", title, tuple(shown), rows, {"date": link}, totalled=True)

    def _titled(self, title: Text) -> Text:
        return title if self.account else Text("{title}, all agents", "{title}, los agentes").format(title=title)

    @property
    def _whose(self) -> dict[str, str]:
        return {} if self.account else {"kind": Holder.AGENT}

    @cached_property
    def measures(self) -> tuple[Counter[str], Counter[str]]:
        before, after = Counter[str](), Counter[str]()
        for day in self.days:
            before.update(day.before)
            after.update(day.after)
        return before, after

    def energies(self) -> Listing:
        rows = [(say(name), *(side[key] for side in self.measures)) for key, name in _ENERGIES.items()]
        return _listing("energies", Text("Energy", "Energía"), (columns.code("what", "Energy", "Energía"), *_MWH), rows)

    def prices(self) -> Listing:
        def mean(side: Counter[str], area: str) -> int | None:
            return divide(side[f"prices:{area}"], side[f"priced:{area}"]) if side[f"priced:{area}"] else None

        rows = [(area, *(mean(side, area) for side in self.measures)) for area in AREAS]
        sides = (columns.price("before", "Official", "Oficial"), columns.price("after", "Scenario", "Escenario"))
        return _listing("prices", Text("Mean nodal price", "Precio nodal medio"), (columns.COUNTRY, *sides), rows)

    def contracts(self, day: ScenarioDay) -> Listing:
        def link(row: Row) -> str:
            return address("explain:contract", day.run_id, row["period"], contract=row["contract"])

        rows = energy_changes(day.run.table(COMMITMENTS), day.table(COMMITMENTS))
        title = Text("Contracts with another schedule", "Contratos con otro programa")
        return Listing("contracts", title, (columns.HOUR, CONTRACT, *_MWH), rows, {"before_kw": link}, totalled=True)


def _listing(name: str, title: Text, shown: tuple[Column, ...], rows: Sequence[Sequence[Any]]) -> Listing:
    empty = Listing(name, title, shown, pd.DataFrame())
    return replace(empty, frame=empty.schema.frame(rows))
