"""The bank's statement: reading it, the proposals, and each line counting once."""

from datetime import date

import pytest

from portal.problems import BadInput, Refused
from portal.tables.write import to_xlsx
from settlement.cash import bank_lines, payments, recheck
from settlement.cash.bank_files import import_statement
from settlement.cash.book import Book
from settlement.cash.calc.camt import read_camt
from settlement.cash.calc.movements import read_movements
from settlement.cash.calc.tables import BANK_STATEMENT
from settlement.cash.models import BankLine
from settlement.cash.orders import order_payments
from tests.cash.months import BUYER, ELS, on, unpaid
from tests.ledger.books import csv

HEADER = "date,bank_reference,amount_usd,reference"


def entry(reference, amount, side="CRDT", words="", more="", status="<Cd>BOOK</Cd>", details=None):
    details = details or f"<TxDtls><RmtInf><Ustrd>{words}</Ustrd></RmtInf></TxDtls>"
    return (
        f'<Ntry><Amt Ccy="USD">{amount}</Amt><CdtDbtInd>{side}</CdtDbtInd>{more}<Sts>{status}</Sts>'
        f"<ValDt><Dt>2019-03-01</Dt></ValDt><AcctSvcrRef>{reference}</AcctSvcrRef><NtryDtls>{details}</NtryDtls></Ntry>"
    )


def camt(*entries, closing=None):
    balances = "".join(
        f"<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp><Amt>{usd}</Amt><CdtDbtInd>CRDT</CdtDbtInd></Bal>"
        for code, usd in ((("OPBD", "10.00"), ("CLBD", closing)) if closing else ())
    )
    return (
        '<?xml version="1.0"?><Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08"><BkToCstmrStmt><Stmt>'
        f"<Acct><Id><Othr><Id>00-123</Id></Othr></Id></Acct>{balances}{''.join(entries)}</Stmt></BkToCstmrStmt></Document>"
    ).encode()


def upload(content, user, account="123"):
    return import_statement(bank_statement=("statement", content), account=account, user=user)


def confirm_all(user):
    tokens = [bank_lines.token(*pair) for pair in bank_lines.proposals().items()]
    bank_lines.confirm(proposals_seen=tokens, user=user)
    return tokens


def test_camt_gives_booked_entries_returns_and_the_parts_of_a_batch():
    batch = "".join(f"<TxDtls><Amt>{usd}</Amt><RmtInf><Ustrd>AV-00000{usd}</Ustrd></RmtInf></TxDtls>" for usd in (2, 5))
    content = camt(
        entry("A", "1000.1", words="AV-000002", status="BOOK"),
        entry("B", "0.10", "DBIT", more="<RvslInd>true</RvslInd>"),
        entry("C", "99", status="<Cd>PDNG</Cd>"),
        entry("D", "7.00", details=batch),
        closing="1017.00",
    )
    assert [(m.bank_reference, m.cents, m.reference, m.is_return) for m in read_camt(content, "f")] == [
        ("A", 1_000_10, "AV-000002", False),
        ("B", -10, "", True),
        ("D/1", 2_00, "AV-000002", False),
        ("D/2", 5_00, "AV-000005", False),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (camt(entry("A", "5"), closing="16.00"), "closing balance is 16.00"),
        (camt(entry("A", "5.001")), "Entry 1 has no valid Amt"),
        (camt(entry("", "5")), "AcctSvcrRef"),
        (camt(entry("A", "5"))[:-9], "damaged"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DTD"),
        (b"<Document><BkToCstmrAcctRpt/></Document>", "not a camt.053"),
    ],
)
def test_a_bad_camt_is_refused(content, message):
    with pytest.raises(BadInput, match=message):
        read_camt(content, "f")


def test_a_table_may_give_its_sign_in_three_ways():
    for lines in (
        ("date,bank_reference,amount_usd", "2019-03-21,A,1250.50", "2019-03-21,B,-7.25"),
        ("Fecha valor;Documento;Débito;Crédito", "21/03/2019;A;;1.250,50", "21/03/2019;B;7,25;0,00"),
        ("Fecha,Documento,Tipo,Monto", '21/03/2019,A,CR,"1,250.50"', "21/03/2019,B,Débito,7.25"),
    ):
        assert [move.cents for move in read_movements(csv(*lines), "f")] == [1_250_50, -7_25]
    with pytest.raises(BadInput, match=r"row 2.*disagree"):
        read_movements(csv("date,bank_reference,debit_usd,credit_usd", "2019-03-21,A,1,2"), "f")


def test_the_same_movements_count_once_whatever_the_format(january, cast):
    eor = cast.eor
    rows = [(date(2019, 3, 1), "0071", 400_00), (date(2019, 3, 1), "72", 500_00)]
    with on(3, 2):
        assert upload(camt(entry("0071", "400", words="Pago av000002"), entry("72", "500")), eor) == (2, 0)
        assert Book().cash().received == 0
        assert [(p.party, p.is_sure) for p in bank_lines.proposals().values()] == [(BUYER, True), (ELS, False)]
        tokens = confirm_all(eor)
        with pytest.raises(Refused, match="already confirmed"):
            bank_lines.confirm(proposals_seen=tokens, user=eor)
        assert upload(to_xlsx([(BANK_STATEMENT, BANK_STATEMENT.frame(rows))]), eor) == (0, 2)
        assert upload(csv(HEADER, "2019-03-01,71,400.00,"), eor, "00123") == (0, 1)
        for content, message in (
            (csv(HEADER, "2019-03-01,80,1,", "2019-03-01,71,401,"), "row 3.*already that of 400.00"),
            (csv(HEADER, "2019-03-01,80,1,", "2019-03-01,80,1,"), "twice"),
            (csv(HEADER, "2019-03-21,80,1,"), "future"),
            (csv(f"{HEADER},currency", "2019-03-01,80,1,,GTQ"), "not in USD"),
            (csv(f"{HEADER},account", "2019-03-01,80,1,,999"), "account 999"),
        ):
            with pytest.raises(BadInput, match=message):
                upload(content, eor)
        assert upload(csv(HEADER, "2019-03-01,71,400,AV-000002"), eor, "SV00123") == (1, 0)
        assert bank_lines.proposals() == {}
        assert (BankLine.objects.count(), Book().cash().received, unpaid()[2]) == (3, 900_00, 600_00)


def test_the_statement_shows_what_was_recorded_by_hand_and_what_came_back(january, cast):
    eor = cast.eor
    with on(3, 5):
        first = payments.receive(amount_cents=1_000_00, day=date(2019, 3, 1), reference="AV-000002", user=eor)
        payments.receive(amount_cents=500_00, day=date(2019, 3, 1), party=ELS, user=eor)
        paid, other, *_ = order_payments(user=eor).payments.order_by("pk")
        lines = ["2019-03-02,A,1000,AV-000002", f"2019-03-05,B,-900,{paid} AV-000001", "2019-03-05,C,-25,Comisión"]
        upload(csv(HEADER, *lines, f"2019-03-05,D,900,Cuenta cerrada {paid}", "2019-03-05,E,-1000,AV-000002"), eor)
        found = [(proposal.action, proposal.payment) for proposal in bank_lines.proposals().values()]
        assert found == [("recorded", first.pk), ("recorded", paid.pk), ("return", paid.pk), ("return", first.pk)]
        confirm_all(eor)
        assert Book().cash()[:2] == (500_00, 600_00)
        assert unpaid() == {1: 900_00, 2: 1_000_00}
        fee = BankLine.objects.get(state="open")
        with pytest.raises(Refused, match="another amount"):
            bank_lines.decide(fee, action="recorded", payment=other.code, user=eor)
        assert bank_lines.decide(fee, action="set_aside", reason="The bank's fee", user=eor).state == "set_aside"
        upload(csv(HEADER, "2019-03-05,F,77,"), eor)
        line = bank_lines.decide(BankLine.objects.get(state="open"), action="receipt", party=ELS, user=eor)
        payments.reverse(line.payment, reason="It was the buyer's", is_mistake=True, user=eor)
        bank_lines.decide(line, action="receipt", party=BUYER, user=eor)
        assert (unpaid()[2], recheck.problems()) == (923_00, [])
