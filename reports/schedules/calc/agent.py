"""One agent's contracts and offers in a run: what it declared, what was cut, and what it must deliver."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from auctions.predispatch.calc.tables import AWARDS, COMMITMENTS, INVALIDATED, PRICES
from portal.tables.day import CONTRACTS, OFFERS
from portal.tables.schema import Schema
from reports.schedules.calc.tables import AGENT_SCHEDULE, CONTRACT_KIND, INVALID, OFFER_KIND, SCHEDULED, UNMATCHED

Tables = Callable[[Schema], pd.DataFrame]
Row = dict[Any, Any]
_ENDS = {"seller": "injection_node", "buyer": "withdrawal_node"}
_NOTHING = {"scheduled_kw": 0, "net_injection_kw": 0}


def agent_schedule(agent: str, results: Tables, filed: Tables, unmatched: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """The `AGENT_SCHEDULE` table, from a run's `results` and its case as `filed`, before screening.

    `unmatched` has each contract whose parties differed, with its `periods`. No offer's price is read.
    """
    refused = results(INVALIDATED)
    refused = refused[refused["agent"] == agent]
    rows = [*_contracts(agent, results, filed, refused, unmatched), *_offers(agent, results, filed, refused)]
    prices = results(PRICES)
    prices = prices[prices["node"].isin({row["node"] for row in rows})]
    price = prices.set_index(["period", "node"])["price_cents"].to_dict()
    for row in rows:
        row["price_cents"] = price.get((row["period"], row["node"]))
        row["reduced_kw"] = row["declared_kw"] - row["scheduled_kw"] if "declared_kw" in row else None
    return AGENT_SCHEDULE.frame(sorted(rows, key=lambda row: [row[name] for name in AGENT_SCHEDULE.key]))


def _contracts(
    agent: str, results: Tables, filed: Tables, refused: pd.DataFrame, unmatched: Sequence[Mapping[str, Any]]
) -> Iterator[Row]:
    contracts, commitments = filed(CONTRACTS), results(COMMITMENTS)
    own = contracts[(contracts["seller"] == agent) | (contracts["buyer"] == agent)].to_dict("records")
    differing = [row for row in unmatched if agent in (row["seller"], row["buyer"])]
    for code, terms in {row["contract"]: row for row in (*differing, *own)}.items():
        invalid = refused[(refused["kind"] == "declaration") & (refused["reference"] == code)]
        periods = [period for row in differing if row["contract"] == code for period in row["periods"]]
        for role in (role for role in _ENDS if terms[role] == agent):
            hours = {period: {"state": UNMATCHED} | _NOTHING for period in periods}
            for period, kw in zip(invalid["period"].tolist(), invalid["kw"].tolist(), strict=True):
                hours[period] = {"state": INVALID, "declared_kw": kw} | _NOTHING
            for row in commitments[commitments["contract"] == code].to_dict("records"):
                hours[row["period"]] = {
                    "state": SCHEDULED,
                    "declared_kw": row["declared_initial_kw"],
                    "scheduled_kw": row["declared_final_kw"],
                    "net_injection_kw": row["injected_kw"] if role == "seller" else -row["withdrawn_kw"],
                }
            shared = {"kind": CONTRACT_KIND, "reference": code, "role": role, "node": terms.get(_ENDS[role], "")}
            yield from (shared | hour | {"period": period} for period, hour in hours.items())


def _offers(agent: str, results: Tables, filed: Tables, refused: pd.DataFrame) -> Iterator[Row]:
    """A bid for transmission is left out: what it won is its contract's scheduled energy."""
    offers = filed(OFFERS)
    own = offers[(offers["agent"] == agent) & (offers["side"] != "transmission")]
    awards = results(AWARDS)
    awarded = awards[awards["offer"].isin(own["offer"].unique())].groupby(["period", "offer"])["kw"].sum().to_dict()
    invalid = set(refused.loc[refused["kind"] == "offer", ["period", "reference"]].itertuples(index=False, name=None))
    offered = own.groupby(["period", "offer", "side", "node", "contract"])["kw"].sum().reset_index()
    for period, code, side, node, contract, kw in offered.itertuples(index=False):
        scheduled = awarded.get((period, code), 0)
        yield {
            "period": period,
            "kind": OFFER_KIND,
            "reference": code,
            "role": side,
            "node": node,
            "contract": contract,
            "state": INVALID if (period, code) in invalid else SCHEDULED,
            "declared_kw": kw,
            "scheduled_kw": scheduled,
            "net_injection_kw": 0 if contract else scheduled if side == "injection" else -scheduled,
        }
