"""TPNC, CMORC and rent from a package, by the arithmetic that settles our own days."""

from dataclasses import replace

import pandas as pd

from portal.problems import refuse_if_any
from portal.rulesets import rule_set
from portal.tables import day
from portal.tables.case import DayCase
from portal.tables.consistency import Checked
from portal.text import Text
from reports.eor_packages.calc.contracts import contracts_in
from reports.eor_packages.calc.reader import Package
from reports.eor_packages.calc.tables import RIGHTS
from settlement.charges.calc.charges import settle
from settlement.charges.calc.rent import NEWER_RIGHTS_FROM

_PATH = ["injection_node", "withdrawal_node"]
_TERMS = ["holder", *_PATH, "kw", "called_on"]

_NO_PAYER = Text(
    "The package does not say who pays the transmission of {contract}, so its CMORC was not computed.",
    "El paquete no indica quién paga la transmisión de {contract}, por lo que no se calculó su CMORC.",
)
_UNPRICED = Text(
    "Node {node} has no price in {count} periods, so what depends on it was not computed.",
    "El nodo {node} no tiene precio en {count} periodos, por lo que no se calculó lo que depende de él.",
)
_IDLE = Text(
    "No firm contract in the package rests on right {right}, so it earns no rent.",
    "Ningún contrato firme del paquete se apoya en el derecho {right}, por lo que no genera renta.",
)
_WHICH = Text(
    "{holder} holds more than one right on this path, and the package does not say which contract rests on which.",
    "{holder} tiene más de un derecho en este trayecto, y el paquete no indica qué contrato se apoya en cuál.",
)
_NAME_CONTRACT = Text(
    "Write each one's firm contract in a column headed «contract».",
    "Escriba el contrato firme de cada uno en una columna «Código de CF».",
)
_OTHER_TERMS = Text(
    "Right {right} has other terms in an earlier row.", "El derecho {right} tiene otros datos más arriba."
)
_SAME_TERMS = Text("Let its rows differ only in the contract.", "Sus filas solo deben diferir en el contrato.")
_TWO_RIGHTS = Text("Contract {contract} already rests on a right.", "El contrato {contract} ya se apoya en un derecho.")
_ONE_RIGHT = Text("Name it in one row only.", "Indíquelo en una sola fila.")


def charges_of(package: Package, agent: str, rights: pd.DataFrame) -> tuple[pd.DataFrame, list[Text]]:
    """One agent's charges from a package, or with a blank agent everybody's, each with its metering `point`.

    Also gives a warning for whatever could not be computed.
    """
    offers = package.offers[package.offers["scheduled_kw"] > 0]
    contracts = contracts_in(package.contracts)
    if agent:
        offers, rights = offers[offers["agent"] == agent], rights[rights["holder"] == agent]
    contracts["right"] = _rights_of(contracts, rights)
    if agent:
        contracts = contracts[
            (contracts[["seller", "buyer"]] == agent).any(axis="columns") | (contracts["right"] != "")
        ]
    sides = offers["transaction"].map({"i": "injection", "r": "withdrawal"})
    offers = offers.assign(
        offer=offers.index.astype("str"), block=1, side=sides, contract="", kw=offers["scheduled_kw"]
    )
    # A package has no required energy from before the reductions, and so tells nothing of refunds.
    rules = replace(rule_set(package.date), refunds="none")
    held = rights.drop_duplicates("right").assign(payment_cents=0)[day.RIGHTS.fields]
    case = DayCase(package.date, rules, rights=held, contracts=contracts[day.CONTRACTS.fields], offers=offers)
    energies = ["period", "contract", "declared_initial_kw", "declared_final_kw", "injected_kw", "withdrawn_kw"]
    commitments = contracts[energies].assign(required_initial_kw=0, required_final_kw=0)
    lines, unpriced = settle(case, commitments, offers, _every_period(package, offers, contracts))

    warnings = [_NO_PAYER.format(contract=c) for c in contracts.loc[contracts["charge_payer"] == "", "code"].unique()]
    gaps = unpriced.groupby("node")["period"].nunique()
    warnings += [_UNPRICED.format(node=node, count=count) for node, count in gaps.items()]
    idle = held[(held["called_on"] >= NEWER_RIGHTS_FROM) & ~held["right"].isin(contracts["right"])]
    warnings += [_IDLE.format(right=right) for right in idle["right"]]
    lines = _named(lines, offers, contracts)
    return lines[lines["agent"] == agent] if agent else lines, warnings


def _every_period(package: Package, *transactions: pd.DataFrame) -> pd.DataFrame:
    """The package's prices, with a dummy row for each period that has trades and no price.

    `settle` would skip such a period. With the row, it reports the trades as unpriced.
    """
    bare = {period for rows in transactions for period in rows["period"].unique()} - set(package.prices["period"])
    extra = pd.DataFrame({"period": sorted(bare), "node": "", "price_cents": 0})
    return pd.concat([package.prices, extra], ignore_index=True) if bare else package.prices


def _rights_of(contracts: pd.DataFrame, rights: pd.DataFrame) -> pd.Series:
    """The right on which each firm contract rests: the one that names it, or else a party's right on the same path."""
    table = Checked(rights, RIGHTS.name)
    unnamed = rights["contract"] == ""
    table.flag(rights.duplicated("right") & ~rights.duplicated(["right", *_TERMS]), "right", _OTHER_TERMS, _SAME_TERMS)
    table.flag(~unnamed & rights.duplicated("contract"), "contract", _TWO_RIGHTS, _ONE_RIGHT)
    named = dict(zip(rights.loc[~unnamed, "contract"], rights.loc[~unnamed, "right"], strict=True))
    firm = contracts[contracts["firm"] & ~contracts["code"].isin(list(named))].drop_duplicates("code")
    parties = pd.concat(firm[["code", *_PATH]].assign(holder=firm[party]) for party in ("seller", "buyer"))
    # Two rights on a path are enough to show a doubt, and keep the merge from multiplying rows.
    latest = rights[unnamed].sort_values("called_on", kind="stable").groupby(["holder", *_PATH]).tail(2)
    fits = parties.drop_duplicates().merge(latest[["right", "holder", *_PATH]])
    contested = rights["right"].isin(fits.loc[fits.duplicated("code", keep=False), "right"])
    table.flag(contested & (rights["called_on"] >= NEWER_RIGHTS_FROM), "contract", _WHICH, _NAME_CONTRACT)
    refuse_if_any(table.problems())
    fits = fits.drop_duplicates("code", keep=False)
    by_code = dict(zip(fits["code"], fits["right"], strict=True)) | named
    return contracts["code"].map(by_code).astype("str").where(contracts["firm"]).fillna("")


def _named(lines: pd.DataFrame, offers: pd.DataFrame, contracts: pd.DataFrame) -> pd.DataFrame:
    """The charges with the package's own codes in place of the numbers given to offers and contracts.

    A CMORC whose payer is not stated, and the TPNC of a party whose rows the package lacks, are left out.
    """
    terms = contracts.set_index("contract").reindex(lines["contract"]).set_axis(lines.index)
    points = offers["point"].where(offers["point"] != "", offers["node"]).set_axis(offers["offer"])
    point = lines["reference"].map(points).where(lines["role"].isin(["injection", "withdrawal"]))
    known = (lines["concept"] != "CMORC") | (terms["charge_payer"] != "")
    for party, end in (("seller", "injection"), ("buyer", "withdrawal")):
        own = (lines["concept"] == "TPNC") & (lines["role"] == party)
        point = point.astype("str").mask(own, terms[f"{end}_point"])
        known &= ~own | terms[f"{party}_listed"].eq(True)
    codes = dict(zip(contracts["contract"], contracts["code"], strict=True))
    which, distinct = pd.factorize(lines["contract"])
    spelt = pd.array([" ".join(map(codes.__getitem__, text.split())) for text in distinct], "str")
    contract = pd.Series(spelt.take(which), lines.index)
    reference = contract.where(contract != "", point).mask(lines["concept"] == "RC", lines["right"])
    unknown = {name: pd.Series(None, lines.index, "Int64") for name in ("required_initial_kw", "required_final_kw")}
    lines = lines.assign(point=point.fillna(""), contract=contract, reference=reference, payment_cents=None, **unknown)
    return lines[known].sort_values(["agent", "concept", "period", "reference"], kind="stable")
