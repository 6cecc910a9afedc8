"""A month is paid from the pages and the API, and each reader sees only its own."""

import io
import re
from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from settlement.cash import demo, payments, recheck
from settlement.cash.book import Book
from settlement.cash.models import BankLine, Payment, PaymentOrder
from settlement.ledger.models import Line
from tests.cash.months import BUYER, ELS, PLANT, SELLER, on, unpaid
from tests.ledger.books import close, csv, month


def statement(*lines):
    return SimpleUploadedFile("bank.csv", csv("date,bank_reference,amount_usd,reference", *lines))


def test_eor_collects_and_pays_from_the_pages(january, cast, client_of):
    eor, buyer = client_of(cast.eor, "es"), client_of(cast.buyer, "es")

    def send(address, **fields):
        answer = eor.post(f"/cash/{address}", fields)
        assert answer.status_code == 302, answer.text
        return eor.get(answer["Location"]).text

    with on(3, 11):
        send("rates/new/", valid_from="2019-01-01", rate_percent="36")
        send("beneficiaries/new/", party=SELLER, bank="=Banco", bank_account="0012")
        send("payments/new/", amount_cents="500.00", day="2019-03-01", reference="AV-000005")
        page = send("bank-statements/", account="1", bank_statement=statement("2019-03-11,A,410,AV-000002"))
        assert "nuevos: 1" in page
        send("bank/", proposals_seen=re.findall(r'name="proposals_seen" value="([^"]+)"', page))
        assert "suman ahora 910.00" in eor.post("/cash/orders/new/", {"total_cents": "900.00"}).text
        assert "546.00" in eor.get("/cash/to-make.csv").text
        assert "546.00" in send("orders/new/", total_cents="910.00")
        received, paid = (Payment.objects.get(party=party) for party in (ELS, SELLER))
        ordered = eor.get(f"/cash/orders/{PaymentOrder.objects.get().pk}/order.csv").text
        assert f"'=Banco,0012,546.00,USD,{paid.code} AV-000001" in ordered
        assert "1,000.00 × 36% × 10 ÷ 360" in buyer.get("/cash/notices/2/").text
        assert "600.00 a pagar" in buyer.get("/cash/", follow=True).text
        assert "900.00 × 900.00 ÷ 1,500.00" in client_of(cast.agent).get("/cash/notices/1/").text
        line = Line.everything.get(code="2DDEMO01", concept="INTEREST")
        assert "= 10.00 USD" in buyer.get(line.get_absolute_url()).text
        assert "Revertido" in send(f"payments/{received.pk}/reverse/", reason="Sin fondos")
        for address in (
            *("", "notices/?state=overdue", "notices/4/", "notices/5/", "payments/", "orders/new/"),
            *(f"payments/{paid.pk}/", f"bank-lines/{BankLine.objects.get().pk}/match/"),
            *("terms/", "terms/change/", "accounts/cgc/", "accounts.xlsx", "draws/new/"),
        ):
            assert eor.get(f"/cash/{address}").status_code == 200, address
        assert "Pagar el aviso AV-000002" in buyer.get("/desk/").text
    text = PdfReader(io.BytesIO(buyer.get("/api/v1/cash/notices/2/notice.pdf").content)).pages[0].extract_text()
    assert all(words in text for words in ("AV-000002", "1,000.00 a pagar", "01/03/2019", "no es una factura"))


def test_the_api_does_the_same_and_shows_each_reader_its_own(january, cast, client_of):
    eor = client_of(cast.eor)

    def send(address, **fields):
        answer = eor.post(f"/api/v1/cash/{address}", fields)
        assert answer.status_code in (200, 201), answer.text
        return answer.json()

    with on(3, 5):
        send("payments/new/", party=ELS, amount_usd="520.00", day="2019-03-01")
        misspelt = eor.post("/api/v1/cash/overpayments/pay-back/", {"party": ELS, "amount": "5.00"})
        assert misspelt.json()["error"]["problems"][0]["column"] == "amount"
        assert send("overpayments/pay-back/", party=ELS)["amount_usd"] == "20.00"
        assert send("bank-statements/", account="1", bank_statement=statement("2019-03-01,A,1000,"))["new"] == 1
        (line,) = eor.get("/api/v1/cash/bank-lines/").json()["results"]
        assert send("bank-lines/confirm/", proposals=[line["proposal"]["token"]])[0]["state"] == "payment"
        assert len(send("orders/new/")["payments"]) == 4
        sellers, funds = (Payment.objects.get(party=party).pk for party in (SELLER, "cgc"))
        assert send(f"payments/{sellers}/reverse/", reason="Closed account")["reversal"]["day"] == "2019-03-05"
        position = eor.get("/api/v1/cash/position/").json()
        assert [position[f"{name}_usd"] for name in ("received", "paid", "held")] == ["1520.00", "620.00", "900.00"]
    for user, own in ((cast.agent, {SELLER}), (cast.osom, {BUYER, PLANT, ELS})):
        client = client_of(user)
        for route in ("notices", "payments", "accounts"):
            assert {row["party"] for row in client.get(f"/api/v1/cash/{route}/").json()["results"]} == own
        for address in ("notices/4/", "notices/4/notice.pdf", "accounts/cgc/", f"payments/{funds}/"):
            assert client.get(f"/cash/{address}").status_code == 404
        assert "transmission" not in client.get("/cash/accounts.csv").text
        lines = client.get("/api/v1/ledger/lines/?book=cash").json()["results"]
        assert {row["account"].removeprefix("cash_") for row in lines} == own
    assert eor.get("/api/v1/ledger/lines/").json()["count"] == Line.objects.count()


def test_a_payments_line_is_in_no_statement_and_offers_no_objection(january, cast, client_of):
    with on(2, 20):
        payments.receive(party=BUYER, amount_cents=1_000_00, day=date(2019, 2, 20), user=cast.eor)
    with on(3, 5):
        close(month(2), cast.eor, final=False)
        line = Line.everything.visible_to(cast.buyer).filter(month=month(2)).latest("pk")
        page = client_of(cast.buyer).get(line.get_absolute_url()).text
    assert "1,000.00" in page and "Object to this line" not in page


def test_the_demo_leaves_one_part_unpaid(january, cast):
    demo.seed(cast)
    demo.pay_month(january.month, cast.eor)
    assert set(unpaid()) == {1, 2, 3, 4, 6}
    assert (Book().debts[2].principal_paid, recheck.problems()) == (600_00, [])
    with on(3, 20):
        demo.pay_arrears(cast.eor, before=month(2))
    assert (unpaid(), recheck.problems(), BankLine.objects.filter(state="open").count()) == ({}, [], 0)
