"""What EOR does with the cash: receives, reverses, draws, matches the bank's statement, pays, and sets the terms."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms

from portal import clock
from portal.steps.columns import choice, column
from portal.steps.pages import to_page
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.tables.schema import Column, Kind
from portal.text import Text
from portal.web.access import EOR
from portal.web.language import say, say_later
from settlement.cash import bank_files, bank_lines, issuing, orders, payments, terms
from settlement.cash import serializers as shapes
from settlement.cash.calc.tables import BANK_STATEMENT
from settlement.cash.models import BankLine, Payment, Terms
from settlement.cash.parties import account_url
from settlement.ledger.forms import MonthField

ACCOUNTS, NOTICES = Text("Accounts", "Cuentas"), Text("Payment notices", "Avisos de cobro y pago")
PAYMENTS, BANK = Text("Payments", "Pagos"), Text("Bank", "Banco")
TO_MAKE, TERMS = Text("Payments to make", "Pagos por hacer"), Text("Terms", "Condiciones")

_PARTY = column(
    Kind.TEXT, "party", "Party", "Participante", "`agent:CODE`, `osom:ELS`, `cgc`, `transmission` or `eor`."
)
_AMOUNT = column(Kind.USD, "amount_usd", "Amount (USD)", "Monto (USD)", minimum=0.01)
_BANK, _ACCOUNT = column(Kind.TEXT, "bank", "Bank", "Banco"), column(Kind.ID, "bank_account", "Account", "Cuenta")
_REASON = column(Kind.TEXT, "reason", "Reason", "Motivo")
_SAVE = Text("Save", "Guardar")


def _optional(field: Column, en: str = "", es: str = "") -> Column:
    return replace(field, optional=True, label=Text(en, es) if en else field.label)


def _days(name: str, en: str, es: str, least: int, most: int) -> Column:
    return column(Kind.INTEGER, name, en, es, minimum=least, maximum=most)


def _to(label: Text, route: str) -> Any:
    return to_page(say_later(label), f"cash:{route}")


def _to_account(taken: Any) -> str:
    return account_url(taken.result.party)


def _set_rate(*, rate_percent: float, **given: Any) -> Any:
    return terms.set_rate(rate=round(Decimal(str(rate_percent)) * 1000), **given)


class _Tokens(forms.MultipleChoiceField):
    def valid_value(self, value: str) -> bool:
        """The service knows which proposals still stand."""
        return True


class _ConfirmForm(forms.Form):
    proposals_seen = _Tokens(required=False)


class _MonthForm(forms.Form):
    month = MonthField(label=say_later(Text("DTER's month", "Mes del DTER")))


RECEIVE = Step(
    "receive",
    "cash/payments/new/",
    EOR,
    Text("Record a payment", "Registrar un pago"),
    Text(
        "Money received. It pays the notice that its reference names, or else the payer's oldest debt.",
        "Dinero recibido. Cubre el aviso que nombre su referencia o, si no, la deuda más antigua de quien paga.",
    ),
    payments.receive,
    (
        _optional(_PARTY, "Payer", "Quién paga"),
        _AMOUNT,
        column(Kind.DATE, "day", "Value date", "Fecha valor"),
        column(Kind.TEXT, "reference", "Reference", "Referencia", optional=True),
        column(
            Kind.YES_NO,
            "is_second",
            "It is a second payment of the same amount on that day",
            "Es un segundo pago del mismo monto en ese día",
            optional=True,
        ),
        column(
            Kind.YES_NO,
            "is_excess",
            "It is an overpayment: more than twice what the payer owes",
            "Es un pago en exceso: más del doble de lo que debe quien paga",
            optional=True,
        ),
    ),
    initial=lambda: {"day": clock.today()},
    done=Text("The payment is recorded.", "El pago quedó registrado."),
    back=_to(PAYMENTS, "payments"),
)
REVERSE = Step(
    "reverse",
    "cash/payments/<id:pk>/reverse/",
    EOR,
    Text("Reverse the payment", "Revertir el pago"),
    Text(
        "For a payment that the bank returned, or that was recorded by mistake. What it paid is owed again.",
        "Para un pago que el banco devolvió o que se registró por error. Lo que cubría vuelve a deberse.",
    ),
    lambda payment, **given: Payment.objects.get(pk=payments.reverse(payment, **given).pk),
    (
        _REASON,
        column(Kind.DATE, "day", "Date (blank: today)", "Fecha (en blanco: hoy)", optional=True),
        column(Kind.YES_NO, "is_mistake", "It was recorded by mistake", "Se registró por error", optional=True),
    ),
    target=Payment,
    done=Text("The payment is reversed.", "El pago quedó revertido."),
)
DRAW = Step(
    "draw",
    "cash/draws/new/",
    EOR,
    Text("Draw on the guarantee", "Ejecutar la garantía"),
    Text(
        "Pays an agent's overdue notices today, and lowers its guarantee by the same amount.",
        "Paga hoy los avisos vencidos de un agente y reduce su garantía en el mismo monto.",
    ),
    payments.draw,
    (_PARTY, _optional(_AMOUNT, "Amount (USD; blank: as much as can be)", "Monto (USD; en blanco: todo lo posible)")),
    done=Text("The guarantee was drawn on.", "Se ejecutó la garantía."),
    back=_to(ACCOUNTS, "accounts"),
)
PAY_BACK = Step(
    "pay-back",
    "cash/overpayments/pay-back/",
    EOR,
    Text("Pay back an overpayment", "Devolver el saldo a favor"),
    Text(
        "Records that it was transferred today. Left alone, it pays the party's next notice.",
        "Registra que se transfirió hoy. Si no se devuelve, cubre el próximo aviso del participante.",
    ),
    payments.pay_back,
    (_PARTY, _optional(_AMOUNT, "Amount (USD; blank: all)", "Monto (USD; en blanco: todo)")),
    back=_to(ACCOUNTS, "accounts"),
)
IMPORT = Step(
    "import",
    "cash/bank-statements/",
    EOR,
    Text("Upload a bank statement", "Cargar un extracto"),
    Text(
        "CSV, Excel or camt.053. Nothing is paid until you confirm it, and a movement sent twice counts once.",
        "CSV, Excel o camt.053. Nada se aplica hasta que usted lo confirme, y un movimiento repetido cuenta una vez.",
    ),
    bank_files.import_statement,
    (column(Kind.ID, "account", "Account (blank: the usual one)", "Cuenta (en blanco: la habitual)", optional=True),),
    tables=[BANK_STATEMENT],
    done=lambda taken: say(bank_files.SUMMARY.format(**taken.result._asdict())),
    back=_to(BANK, "bank"),
)
CONFIRM = Step(
    "bank",
    "cash/bank/",
    EOR,
    None,
    None,
    bank_lines.confirm,
    form=_ConfirmForm,
    submit=Text("Confirm those ticked", "Confirmar las marcadas"),
    done=lambda taken: say(
        Text("Movements matched: {n}.", "Movimientos conciliados: {n}.").format(n=len(taken.result))
    ),
    api=Api(
        "cash-confirm",
        "Confirms proposed matches: all of them or, if any has changed, none.",
        shapes.BankConfirmationSerializer,
        shapes.BankLineSerializer,
        address="cash/bank-lines/confirm/",
        many=True,
    ),
)
DECIDE = Step(
    "bank-line",
    "cash/bank-lines/<id:pk>/match/",
    EOR,
    Text("Match a movement", "Conciliar un movimiento"),
    Text("Say what this movement of the bank's statement is.", "Indique qué es este movimiento del extracto."),
    bank_lines.decide,
    (
        choice(
            "action",
            "It is",
            "Es",
            {
                "receipt": Text("A new payment received", "Un nuevo pago recibido"),
                "recorded": Text("A payment already recorded", "Un pago ya registrado"),
                "return": Text("The return of a payment", "La devolución de un pago"),
                bank_lines.SET_ASIDE: Text("Not the market's: set it aside", "Ajeno al mercado: apartarlo"),
                bank_lines.REOPEN: Text("Not matched yet", "Aún sin conciliar"),
            },
        ),
        _optional(_PARTY, "Payer, if it is a new payment", "Quién paga, si es un pago nuevo"),
        column(
            Kind.ID, "payment", "Payment, if recorded or returned", "Pago, si ya consta o se devuelve", optional=True
        ),
        _optional(_REASON, "Reason, if it is set aside", "Motivo, si se aparta"),
    ),
    target=BankLine,
    submit=_SAVE,
    back=_to(BANK, "bank"),
    then=lambda taken: None,
)
ORDER = Step(
    "to-make",
    "cash/orders/new/",
    EOR,
    Text("Order the payments", "Ordenar los pagos"),
    Text(
        "Each creditor is paid its share of what its month's debtors have paid.",
        "Cada acreedor recibe su parte de lo que han pagado los deudores de su mes.",
    ),
    orders.order_payments,
    (
        column(Kind.DATE, "due_by", "Notices due by", "Avisos que vencen hasta", optional=True),
        column(Kind.USD, "total_usd", "Total", "Total", "If given, the order must add up to it.", optional=True),
    ),
    done=Text(
        "The payments are recorded. Download their file for the bank.",
        "Los pagos quedaron registrados. Descargue su archivo para el banco.",
    ),
)
SET_TERMS = Step(
    "set-terms",
    "cash/terms/change/",
    EOR,
    Text("Change the terms", "Cambiar las condiciones"),
    Text("Notices already issued keep their due dates.", "Los avisos ya emitidos conservan su vencimiento."),
    terms.set_terms,
    (
        _days("days_to_pay", "Working days for debtors to pay", "Días hábiles para que paguen los deudores", 0, 90),
        _days(
            "days_to_pay_out",
            "Further working days to pay creditors",
            "Días hábiles más para pagar a los acreedores",
            0,
            90,
        ),
        _days("year_days", "Days in a year of interest", "Días del año para los intereses", 360, 366),
        _days("days_to_draw", "Days overdue before a draw", "Días de mora para ejecutar una garantía", 1, 365),
        _days("age_band_days", "Days in each band of age", "Días de cada tramo de antigüedad", 1, 365),
        _days(
            "match_days",
            "Days between a payment and its bank movement",
            "Días entre un pago y su movimiento bancario",
            0,
            90,
        ),
        _optional(_BANK, "EOR's bank", "Banco del EOR"),
        _optional(_ACCOUNT, "Settlement account", "Cuenta de liquidación"),
    ),
    initial=lambda: vars(Terms.current()),
    submit=_SAVE,
    back=_to(TERMS, "terms"),
)
SET_RATE = Step(
    "set-rate",
    "cash/rates/new/",
    EOR,
    Text("Set the rate of interest", "Fijar la tasa de mora"),
    Text("It holds from that day until the next rate.", "Rige desde ese día hasta la tasa siguiente."),
    _set_rate,
    (
        column(Kind.DATE, "valid_from", "From", "Desde"),
        column(Kind.NUMBER, "rate_percent", "Yearly rate (%)", "Tasa anual (%)", minimum=0, maximum=100),
    ),
    initial=lambda: {"valid_from": clock.today()},
    submit=_SAVE,
    back=_to(TERMS, "terms"),
)
SET_BENEFICIARY = Step(
    "set-beneficiary",
    "cash/beneficiaries/new/",
    EOR,
    Text("Set the bank account", "Registrar cuenta bancaria"),
    Text(
        "The account into which a party is paid. It is told.",
        "La cuenta en que se paga a un participante. Se le avisa.",
    ),
    terms.set_beneficiary,
    (_PARTY, _BANK, _ACCOUNT),
    submit=_SAVE,
    back=_to(ACCOUNTS, "accounts"),
    then=_to_account,
)
ISSUE_EARLIER = Step(
    "issue-earlier",
    "cash/notices/earlier/",
    EOR,
    Text("Issue an earlier month's notices", "Emitir avisos de un mes anterior"),
    Text(
        "Only for a final DTER that has no notices and has not been paid. Its days to pay count from today. It cannot "
        "be undone.",
        "Solo para un DTER definitivo sin avisos que aún no se haya pagado. El plazo cuenta desde hoy. No puede "
        "deshacerse.",
    ),
    issuing.issue_for_earlier,
    form=_MonthForm,
    back=_to(NOTICES, "notices"),
    api=Api(
        "cash-issue-earlier",
        "Issues the notices of a final statement from before Istmo issued them.",
        shapes.EarlierNoticesSerializer,
        shapes.PaymentNoticeSerializer,
        201,
        many=True,
    ),
)
