"""The accounts and concepts of the ledger's cash book, which follows each final DTER until it is paid."""

from enum import StrEnum

from portal.text import Text

SOURCE = "cash:"
"""How the source of every posting of the cash book begins."""


class CashHolder(StrEnum):
    """The kinds of account. None of them appears in a DTER."""

    AGENT = "cash_agent"
    OPERATOR = "cash_osom"
    FUND = "cash_fund"
    """The compensation account, the transmission owners or EOR, by its code."""
    INTEREST = "interest"
    BANK = "bank"


class CashConcept(StrEnum):
    NOTICE = "NOTICE"
    RECEIPT = "RECEIPT"
    DRAW = "DRAW"
    PAYOUT = "PAYOUT"
    EXCESS_RETURNED = "EXCESS_RETURNED"
    REVERSAL = "REVERSAL"
    INTEREST = "INTEREST"
    INTEREST_SHARE = "INTEREST_SHARE"


CASH_KINDS = tuple(kind.value for kind in CashHolder)
OWN_NAMES = {
    CashHolder.INTEREST: Text("Interest not yet collected", "Intereses aún no cobrados"),
    CashHolder.BANK: Text("Settlement bank account", "Cuenta bancaria de liquidación"),
}
CASH_CONCEPT_NAMES: dict[str, Text] = {
    CashConcept.NOTICE: Text("Payment notice", "Aviso de cobro o pago"),
    CashConcept.RECEIPT: Text("Payment received", "Pago recibido"),
    CashConcept.DRAW: Text("Draw on the guarantee", "Ejecución de garantía"),
    CashConcept.PAYOUT: Text("Payment to a creditor", "Pago a acreedor"),
    CashConcept.EXCESS_RETURNED: Text("Overpayment paid back", "Devolución de saldo a favor"),
    CashConcept.REVERSAL: Text("Payment reversed", "Pago revertido"),
    CashConcept.INTEREST: Text("Late interest", "Intereses por mora"),
    CashConcept.INTEREST_SHARE: Text("Share of late interest", "Parte de los intereses por mora"),
}
