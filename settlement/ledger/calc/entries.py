"""The ledger's accounts, concepts and entries, and the difference between the amounts due and those already posted."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from portal.market import AREA_NAMES
from portal.text import Text
from settlement.ledger.calc.cash import CASH_KINDS, OWN_NAMES, CashHolder


class Holder(StrEnum):
    """The kinds of account."""

    AGENT = "agent"
    OPERATOR = "osom"
    COUNTRY = "country"
    CARN = "carn"
    CGC = "cgc"
    TRANSMISSION = "transmission"
    EOR = "eor"


HOLDER_NAMES = {
    Holder.AGENT: Text("Agent", "Agente"),
    Holder.OPERATOR: Text("OS/OM", "OS/OM"),
    Holder.COUNTRY: Text("Complementary charge", "Cargo complementario"),
    Holder.CARN: Text("CARN to be billed", "CARN por facturar"),
    Holder.CGC: Text("Compensation account (CGC)", "Cuenta General de Compensación (CGC)"),
    Holder.TRANSMISSION: Text("Transmission owners", "Agentes transmisores"),
    Holder.EOR: Text("EOR's fees", "Cargos del EOR"),
}
PARTICIPANTS = (Holder.AGENT, Holder.OPERATOR, Holder.COUNTRY)
"""The accounts that pay or are paid by a DTER. A country's CARN is only accrued until it is billed."""


class Account(NamedTuple):
    """An account of the ledger, written `agent:CODE`, `country:ELS` or `cgc`."""

    kind: str
    code: str = ""

    @classmethod
    def agent(cls, code: str) -> "Account":
        return cls(Holder.AGENT, code)

    @classmethod
    def operator(cls, area: str) -> "Account":
        return cls(Holder.OPERATOR, area)

    @classmethod
    def country(cls, area: str) -> "Account":
        """What the country's demand pays through its complementary charge."""
        return cls(Holder.COUNTRY, area)

    @classmethod
    def carn(cls, area: str) -> "Account":
        """The CARN assigned to a country and not yet billed."""
        return cls(Holder.CARN, area)

    @classmethod
    def parse(cls, text: str) -> "Account":
        kind, _, code = text.partition(":")
        return cls(kind, code)

    @property
    def running(self) -> "Account":
        """The account in the cash book of whoever pays, or is paid, what a DTER puts on this one.

        A country's complementary charge is its OS/OM's to pay. The accrued CARN, which adds up to zero, is nobody's.
        """
        if self.kind == Holder.AGENT:
            return Account(CashHolder.AGENT.value, self.code)
        if self.kind in (Holder.OPERATOR, Holder.COUNTRY):
            return Account(CashHolder.OPERATOR.value, self.code)
        return Account(CashHolder.FUND.value, str(Holder.CGC if self.kind == Holder.CARN else self.kind))

    @property
    def owner(self) -> "Account":
        """Whose running account this is: the reverse of `running`."""
        if self.kind == CashHolder.FUND:
            return Account(self.code)
        return Account(self.kind.removeprefix("cash_"), self.code)

    @property
    def name(self) -> Text:
        if self.kind in CASH_KINDS:
            return OWN_NAMES.get(CashHolder(self.kind)) or self.owner.name
        if self.kind == Holder.AGENT and self.code:
            return Text(self.code, self.code)
        kind = HOLDER_NAMES[Holder(self.kind)]
        if self == CARN_POOL:
            return Text("CARN to be credited", "CARN por abonar")
        return (
            Text("{kind}, {area}", "{kind}, {area}").format(kind=kind, area=AREA_NAMES[self.code])
            if self.code
            else kind
        )

    def __str__(self) -> str:
        return f"{self.kind}:{self.code}" if self.code else str(self.kind)


CGC, TRANSMISSION, EOR_FEES = Account(Holder.CGC), Account(Holder.TRANSMISSION), Account(Holder.EOR)
CARN_POOL = Account(Holder.CARN)
"""The other side of the accrued CARN: what the other countries will be credited."""


class Concept(StrEnum):
    """What an amount is charged or credited for, in the order in which a DTER lists them."""

    TPNC = "TPNC"
    CMORC = "CMORC"
    RC = "RC"
    NET_CVT = "NET_CVT"
    REFUND = "REFUND"
    REFUND_ROUNDING = "REFUND_ROUNDING"
    RIGHT_PAYMENT = "RIGHT_PAYMENT"
    AUCTION_REVENUE = "AUCTION_REVENUE"
    DEVIATION = "DEVIATION"
    SEVERE_FAULT = "SEVERE_FAULT"
    OPPORTUNITY = "OPPORTUNITY"
    WHEELING = "WHEELING"
    TOLL = "TOLL"
    NATIONAL_CVT = "NATIONAL_CVT"
    OPERATOR_FEE = "OPERATOR_FEE"
    METERING = "METERING"
    CC_INTERCONNECTOR = "CC_INTERCONNECTOR"
    CC_NON_INTERCONNECTOR = "CC_NON_INTERCONNECTOR"
    CARN_INSTALMENT = "CARN_INSTALMENT"
    CARN_CREDIT = "CARN_CREDIT"
    CARN_ADJUSTMENT = "CARN_ADJUSTMENT"
    CARN_CORRECTION = "CARN_CORRECTION"
    CARN_RES = "CARN_RES"
    CARN_BILLED = "CARN_BILLED"
    RESOLUTION = "RESOLUTION"
    OBJECTION = "OBJECTION"


CONCEPT_NAMES = {
    Concept.TPNC: Text("Energy outside contracts (TPNC)", "Transacciones no comprometidas (TPNC)"),
    Concept.CMORC: Text("Contracts' transmission charge (CMORC)", "Cargo por compromisos contractuales (CMORC)"),
    Concept.RC: Text("Congestion rent", "Renta de congestión"),
    Concept.NET_CVT: Text("Net CVT", "CVT neto"),
    Concept.REFUND: Text("Refunds", "Reintegros"),
    Concept.REFUND_ROUNDING: Text("Rounding of the month's refunds", "Redondeo de los reintegros del mes"),
    Concept.RIGHT_PAYMENT: Text("Payments for rights", "Pagos por derechos de transmisión"),
    Concept.AUCTION_REVENUE: Text("Auction revenue", "Ingresos por venta de derechos"),
    Concept.DEVIATION: Text("Deviations", "Desviaciones"),
    Concept.SEVERE_FAULT: Text("Severe faults", "Fallas severas"),
    Concept.OPPORTUNITY: Text("Opportunity energy (2002 rules)", "Energía de oportunidad (reglas de 2002)"),
    Concept.WHEELING: Text("Wheeling (2002 rules)", "Porteo (reglas de 2002)"),
    Concept.TOLL: Text("Tolls", "Peajes"),
    Concept.NATIONAL_CVT: Text("National CVT", "CVT nacional"),
    Concept.OPERATOR_FEE: Text("Operator's fee", "Cargo por operación"),
    Concept.METERING: Text("Metering corrections", "Correcciones de medición"),
    Concept.CC_INTERCONNECTOR: Text("Base charge, interconnectors", "Cargo base, interconector"),
    Concept.CC_NON_INTERCONNECTOR: Text("Base charge, other lines", "Cargo base, no interconector"),
    Concept.CARN_INSTALMENT: Text("CARN instalment", "Cuota de CARN (CARN_RES)"),
    Concept.CARN_CREDIT: Text("Credit for others' CARN", "Abono por CARN de otros (CARN_NO_RES)"),
    Concept.CARN_ADJUSTMENT: Text("Adjustment of billed CARN", "Ajuste del CARN facturado"),
    Concept.CARN_CORRECTION: Text("CARN correction by resolution", "Corrección del CARN por resolución"),
    Concept.CARN_RES: Text("CARN assigned", "CARN asignado"),
    Concept.CARN_BILLED: Text("CARN moved to billing", "CARN pasado a facturación"),
    Concept.RESOLUTION: Text("Correction by resolution", "Corrección por resolución"),
    Concept.OBJECTION: Text("Correction after an objection", "Corrección por objeción"),
}

Key = tuple[Account, str, date | None, int | None, str]


@dataclass(frozen=True)
class Entry:
    """An amount to be posted to one account. Once stored, it is a `Line`."""

    account: Account
    concept: str
    cents: int
    """Positive: a charge to the account's holder."""
    day: date | None = None
    period: int | None = None
    reference: str = ""
    """The contract, right, line or resolution that the amount is for."""
    explanation: Text | None = None

    @property
    def key(self) -> Key:
        """What an amount is for. Entries with the same key add up."""
        return self.account, self.concept, self.day, self.period, self.reference


def difference(target: Iterable[Entry], posted: Iterable[Entry]) -> list[Entry]:
    """The entries to post so that those already `posted` add up to `target`: 20, if 100 was posted and 120 is due.

    They come in a fixed order, and none is for zero.
    """
    amounts: Counter[Key] = Counter()
    models: dict[Key, Entry] = {}
    for entry in posted:
        amounts[entry.key] -= entry.cents
        models[entry.key] = replace(entry, explanation=None)
    for entry in target:
        amounts[entry.key] += int(entry.cents)
        models[entry.key] = entry
    changed = [replace(models[key], cents=cents) for key, cents in amounts.items() if cents]
    return sorted(changed, key=_place)


def _place(entry: Entry) -> tuple[object, ...]:
    period = -1 if entry.period is None else entry.period
    return entry.day or date.min, period, entry.account, entry.concept, entry.reference
