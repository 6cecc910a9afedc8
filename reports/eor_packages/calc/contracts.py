"""The contracts that a package's TCP rows describe: each row is one party's side of one contract in one period."""

import re

import pandas as pd

from portal.tables.decode import folded
from portal.tables.layouts.declarations import PARTIES
from portal.tables.layouts.ranged import NOTHING

_INJECTS = re.compile(r"\bO\.?\s?I\b|\binyec", re.IGNORECASE)
_WITHDRAWS = re.compile(r"\bO\.?\s?R\b|\bret(?:\b|ir)", re.IGNORECASE)
_NON_FIRM = re.compile(r"\bcnf|no\W*firme", re.IGNORECASE)
_POINT = re.compile(r"^[1-6]_(.+)_[^_]+$")
_OWN, _OTHERS = ("s", "si"), ("n", "no")
_ENDS = (("seller", "injection"), ("buyer", "withdrawal"))


def contracts_in(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each contract and period, with the fields of both a contract and its commitment.

    `contract` is unique, and `code` is what people call it. `seller_listed` and `buyer_listed` say whose rows the
    package has; `charge_payer` is blank where it does not say.
    """
    rows = _sides(_grouped(rows.astype(dict.fromkeys(rows.select_dtypes("str"), object))))
    groups = rows.groupby("group")
    found = groups[["period", "firm", "code"]].first()
    for party, end in _ENDS:
        own = rows["party"] == party
        # Where the package lacks a party's rows, the other party's name it.
        named = pd.concat([rows.loc[own, ["group", "agent", "node", "point"]], _counterparts(rows[~own])])
        named = named.drop_duplicates("group").set_index("group")
        found[party], found[f"{end}_node"], found[f"{end}_point"] = named["agent"], named["node"], named["point"]
        found[f"{party}_listed"] = found.index.isin(rows.loc[own, "group"])
    signed = rows["scheduled_kw"].where(rows["injects"], -rows["scheduled_kw"])
    declared = groups["declared_kw"].max()
    transferred = rows[~rows["flexible"]].groupby("group")["scheduled_kw"].max().reindex(found.index)
    found = found.assign(
        contract=found.index.astype("str"),
        type=found["firm"].map({True: "CF", False: "CNFFF"}),
        code=found["code"].where(found["code"] != "", found["injection_point"] + " → " + found["withdrawal_point"]),
        charge_payer=_payers(rows).reindex(found.index, fill_value=""),
        declared_initial_kw=declared,
        declared_final_kw=declared.where(found["firm"], transferred.fillna(declared)).astype("int64"),
        injected_kw=signed.where(rows["party"] == "seller", 0).groupby(rows["group"]).sum(),
        withdrawn_kw=-signed.where(rows["party"] == "buyer", 0).groupby(rows["group"]).sum(),
    )
    return found.astype(dict.fromkeys(found.select_dtypes([object, "str"]), "str")).reset_index(drop=True)


def _grouped(rows: pd.DataFrame) -> pd.DataFrame:
    """Numbers each contract and period.

    A firm contract is known by its code. A non-firm one is known by its two ends, and where rows repeat, each party's
    second row belongs to the second such contract.
    """
    code = rows["contract"].mask(rows["contract"].map(lambda text: bool(NOTHING.fullmatch(text))).astype(bool), "")
    kind = rows["contract_type"] + " " + rows["offer_type"]
    firm = ~_says(kind, _NON_FIRM) & (code != "")
    flexible = _says(rows["offer_type"], re.compile("flex(?!ible)", re.IGNORECASE))
    injects = _says(rows["offer_type"], _INJECTS) | (
        ~_says(rows["offer_type"], _WITHDRAWS) & (rows["transaction"] == "i")
    )
    point = rows["point"].where(rows["point"] != "", rows["node"])
    own, other = rows["agent"] + "\n" + point, rows["counterparty"] + "\n" + rows["counterparty_point"]
    ends = (own + "\n" + other).where(own < other, other + "\n" + own).mask(firm, "")
    # Two parties may trade both ways at once.
    seller = own.where(injects, other).mask(firm, "").where(~flexible | firm)
    key = [rows["period"], code, ends]
    seller = seller.fillna(seller.groupby(key).transform("first")).fillna("")
    repeat = rows.groupby([*key, seller, injects, flexible]).cumcount().mask(firm | flexible, 0)
    group = rows.groupby([*key, seller, repeat], sort=False).ngroup()
    return rows.assign(code=code, point=point, firm=firm, flexible=flexible, injects=injects, group=group)


def _sides(rows: pd.DataFrame) -> pd.DataFrame:
    """Mark each row as the seller's or the buyer's.

    A flexibility offer may go against its party's direction, so the contract's other rows decide.
    """
    rows = rows.sort_values("flexible", kind="stable")
    first = rows.groupby("group")[["agent", "node", "point", "injects"]].transform("first")
    same_end = (rows[["agent", "node", "point"]] == first[["agent", "node", "point"]]).all(axis="columns")
    one_end = (rows["agent"] == rows["counterparty"]) & (rows["point"] == rows["counterparty_point"])
    sells = (same_end == first["injects"]).mask(one_end, rows["injects"]).astype(bool)
    return rows.assign(party=sells.map({True: "seller", False: "buyer"}))


def _counterparts(rows: pd.DataFrame) -> pd.DataFrame:
    """The other party of each row, with its node and metering point.

    A point's code reads `area_node_number`. One that does not is taken as the node's own.
    """
    points = rows["counterparty_point"]
    nodes = points.map(lambda point: _POINT.sub(r"\1", point))
    return pd.DataFrame({"group": rows["group"], "agent": rows["counterparty"], "node": nodes, "point": points})


def _payers(rows: pd.DataFrame) -> pd.Series:
    """Who pays each contract's CMORC, `seller` or `buyer`, where the package says."""

    def payer(text: str, agent: str, counterparty: str, party: str) -> str:
        other, word = "buyer" if party == "seller" else "seller", folded(text)
        if text.upper() == agent.upper() or word in _OWN:
            return party
        return other if text.upper() == counterparty.upper() or word in _OTHERS else PARTIES.get(word, "")

    terms = rows[["charge_payer", "agent", "counterparty", "party"]].itertuples(index=False)
    payers = pd.Series([payer(*row) for row in terms], rows["group"].to_numpy(), dtype=object)
    return payers[payers != ""].groupby(level=0).first()


def _says(texts: pd.Series, pattern: re.Pattern[str]) -> pd.Series:
    return texts.isin([text for text in texts.unique() if pattern.search(text)])
