"""Which firm contracts a disconnection would cut: the day's reduction, with it and without it."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from auctions.predispatch.calc.run import reduce_day
from auctions.predispatch.calc.tables import COMMITMENTS
from portal.tables import day as inputs
from portal.tables.case import DayCase
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

CUTS = Schema(
    "cuts",
    Text("Cuts, hour by hour", "Reducciones, hora por hora"),
    (
        Column("day", Kind.DATE, Text("Day", "Día")),
        COMMITMENTS["period"],
        COMMITMENTS["contract"],
        inputs.CONTRACTS["seller"],
        inputs.CONTRACTS["buyer"],
        Column("before_mw", Kind.MW, Text("Without the work (MW)", "Sin el trabajo (MW)")),
        Column("after_mw", Kind.MW, Text("With the work (MW)", "Con el trabajo (MW)")),
        Column("constraint", Kind.TEXT, Text("Limiting constraint", "Restricción limitante")),
    ),
)
BY_CONTRACT = Schema(
    "contracts",
    Text("Firm contracts cut", "Contratos firmes reducidos"),
    (
        *(CUTS[name] for name in ("contract", "seller", "buyer")),
        Column("hours", Kind.INTEGER, Text("Hours", "Horas")),
        Column("deepest_mw", Kind.MW, Text("Deepest cut (MW)", "Mayor reducción (MW)")),
        Column("energy_mw", Kind.MW, Text("Energy cut (MWh)", "Energía reducida (MWh)")),
        CUTS["constraint"],
    ),
)


def at_full_rights(case: DayCase, periods: Collection[int]) -> DayCase:
    """The case as if every right were required in full, for a day that has no declarations yet.

    A right's firm contracts require it in equal parts. One with no contract gets a stand-in that bears its code.
    """
    firm = case.contracts[(case.contracts["type"] == "CF") & case.contracts["right"].isin(case.rights["right"])]
    unused = case.rights[~case.rights["right"].isin(firm["right"])]
    holder = unused["holder"]
    stand_ins = unused.assign(contract=unused["right"], type="CF", seller=holder, buyer=holder, charge_payer="seller")
    contracts = pd.concat([firm, stand_ins[inputs.CONTRACTS.fields]], ignore_index=True).drop_duplicates("contract")
    rights = contracts["right"]
    kw = rights.map(case.rights.set_index("right")["kw"]) // rights.map(rights.value_counts())
    rows = [
        (period, name, each, each) for period in periods for name, each in zip(contracts["contract"], kw, strict=True)
    ]
    declarations, offers = inputs.DECLARATIONS.frame(rows), inputs.OFFERS.frame()
    return replace(case, contracts=contracts, declarations=declarations, offers=offers, guarantees=None)


def cuts_by(outages: pd.DataFrame, case: DayCase) -> pd.DataFrame:
    """The firm energy that these outages would cut, by period and contract, beyond what the case cuts already."""
    before = reduce_day(case).commitments
    during = reduce_day(replace(case, outages=pd.concat([case.outages, outages], ignore_index=True)))
    key = ["period", "contract"]
    both = before.merge(during.commitments, on=key, suffixes=("_before", "_after"))
    both = both.assign(before_kw=both["required_final_kw_before"], after_kw=both["required_final_kw_after"])
    decisive = during.reductions[during.reductions["decisive"]].drop_duplicates(key)[[*key, "constraint"]]
    cut = both[both["after_kw"] < both["before_kw"]].merge(decisive, on=key).merge(case.contracts, on="contract")
    return cut.assign(day=case.date)[CUTS.fields]


def by_contract(cuts: pd.DataFrame) -> pd.DataFrame:
    """Each contract's cuts in sum: hours, deepest cut and energy. The largest loss of energy comes first."""
    groups = cuts.assign(kw=cuts["before_kw"] - cuts["after_kw"]).groupby(["contract", "seller", "buyer"])
    rows = [
        (*terms, len(own), own["kw"].max(), own["kw"].sum(), ", ".join(sorted(set(own["constraint"]))))
        for terms, own in groups
    ]
    return BY_CONTRACT.frame(rows).sort_values("energy_kw", ascending=False, kind="stable")
