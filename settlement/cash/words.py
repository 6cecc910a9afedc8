"""What pages, PDFs and the API call a notice's side and state. Amounts are never shown with a bare sign."""

from datetime import date

from portal.text import Text
from settlement.cash.calc.debts import Debt
from settlement.cash.calc.shares import Claim
from settlement.cash.models import PaymentNotice

NO_INVOICE = Text("This notice is not a tax invoice.", "Este aviso no es una factura fiscal.")
STATES = {
    "pending": (Text("Pending", "Pendiente"), "info"),
    "partly_paid": (Text("Partly paid", "Pago parcial"), "warn"),
    "overdue": (Text("Overdue", "Vencido"), "bad"),
    "paid": (Text("Paid", "Pagado"), "good"),
}
"""Each state of a notice, with its name and its badge's tone."""

_HOW = Text("Give {code} as the transfer's reference.", "Ponga {code} como referencia de la transferencia.")
_WHERE = Text("Pay into account {account}, {bank}.", "Pague en la cuenta {account}, {bank}.")
_LATE = Text(
    "From the day after it is due, what is unpaid bears simple interest at the rate that EOR sets, on a year of "
    "{days} days, and EOR may draw on an agent's guarantee.",
    "Desde el día siguiente al vencimiento, lo no pagado devenga interés simple a la tasa que fije el EOR, sobre un "
    "año de {days} días, y el EOR podrá ejecutar la garantía del agente.",
)
_SHORTFALL = Text(
    "If the month's debtors fall short, every creditor is paid the same proportion, and the rest stays owed.",
    "Si los deudores del mes no han pagado todo, cada acreedor recibe la misma proporción y el resto se le adeuda.",
)


def state_of(row: Debt | Claim, today: date) -> str:
    if row.unpaid <= 0:
        return "paid"
    if row.due_on < today:
        return "overdue"
    return "partly_paid" if row.unpaid < row.cents + row.interest else "pending"


def title_of(notice: PaymentNotice) -> Text:
    charges = Text("Notice to pay {code}", "Aviso de cobro {code}")
    pays = Text("Notice of payment {code}", "Aviso de pago {code}")
    return (charges if notice.amount_cents > 0 else pays).format(code=notice.code)


def day(value: date) -> str:
    return f"{value:%d/%m/%Y}"


def per_cent(rate: int) -> str:
    return f"{rate / 1000:g} %"


def instructions(notice: PaymentNotice) -> list[Text]:
    terms = notice.terms
    if notice.amount_cents <= 0:
        return [_SHORTFALL] if notice.amount_cents else []
    where = [_WHERE.format(account=terms.bank_account, bank=terms.bank or "USD")] if terms.bank_account else []
    return [*where, _HOW.format(code=notice.code), _LATE.format(days=terms.year_days)]
