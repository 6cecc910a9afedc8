"""The published figures are those of CRIE-39-2019's worked example and of CRIE-38-2020."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.market import AREAS
from portal.problems import BadInput, Refused
from settlement.carn.exemptions import ExemptPeriod, Ground, at_stake, exempt
from settlement.carn.models import CarnDay, CarnHour, Demand
from settlement.carn.records import import_published
from settlement.carn.uploads import upload_base_charges, upload_demand
from settlement.daily.publication import publish_case
from settlement.ledger import verify
from tests.ledger.books import balance, close, csv, give_carn, give_demand, month
from tests.ledger.border import DAY, border_day

EXAMPLE = ("2018-12-27,7,ELS,4110.49,IMP_TOT_SAL,,,", "2018-12-27,7,CRI,1445.99,CRIPAN,,,")
JUNE_DAY = date(2019, 6, 3)
SECOND_HALF = [month(number) for number in range(7, 13)]


def ruling(spans, area="ELS", **options):
    return exempt(key="case-1", ground=Ground.FORCE_MAJEURE, spans=spans, area=area, **options)


def test_el_salvadors_half_year_is_billed_in_six_statements_that_add_up(cast, client_of):
    give_carn(cast.eor, EXAMPLE[0], "2019-06-03,0,ELS,3564932.78,IMP_TOT_SAL,,,")
    give_demand(cast.eor, *SECOND_HALF)
    for earlier in (month(12, 2018), month(6)):
        close(earlier, cast.eor)
    statements = [close(one, cast.eor) for one in SECOND_HALF]
    parts = [statement.totals.filter(kind="country", area="ELS").total() for statement in statements]
    assert parts == [594_840_55] * 3 + [594_840_54] * 3 and sum(parts) == 3_569_043_27
    assert {statement.totals.filter(kind="country").total() for statement in statements} == {0}
    # Nicaragua has 400 of the other countries' 4,000 MWh.
    assert balance("country:NIC", month=month(12)) == -59_484_05
    assert balance("carn:ELS") == balance("carn") == 0
    (half,) = client_of(cast.agent).get("/api/v1/carn/half-years/").json()["results"]
    assert [(row["month"], row["amount_usd"]) for row in half["months"]] == [
        ("2018-12", "4110.49"),
        ("2019-06", "3564932.78"),
    ]
    assert "3,569,043.27" in client_of(None).get("/settlement/carn/").text


def test_the_published_correction_is_credited_and_charged_by_demand_to_the_cent(cast, client_of):
    give_demand(cast.eor, month(5, 2020))
    upload_base_charges(
        csv("month,area,interconnector_usd,non_interconnector_usd", "2020-05,ELS,100000,500000"), "b.csv", cast.eor
    )
    client = client_of(cast.eor)
    order = {"resolution": "CRIE-38-2020", "area": "ELS", "month": "2020-05", "amount_usd": "466455.57"}
    assert [client.post("/api/v1/carn/corrections/", order).status_code for _ in range(2)] == [201, 201]
    rows = client.get("/api/v1/complementary-charges/months/2020-05/").json()["results"]
    # 9/40, 7/40, 4/40, 10/40 and 10/40 of it; the two odd cents go to the largest remainders.
    shares = ["104952.50", "-466455.57", "81629.73", "46645.56", "116613.89", "116613.89"]
    assert [(row["area"], row["adjustment_usd"]) for row in rows] == list(zip(AREAS, shares, strict=True))
    assert (rows[1]["total_usd"], rows[1]["rate"]) == ("133544.43", "267.09")


def test_anyone_applies_the_correction_to_a_range_of_days(cast, client_of):
    rows = ("2018-12-27,0,ELS,1000,,5000,1000,308.43", "2019-01-05,0,ELS,1000,,1600,1000,269.5")
    give_carn(cast.eor, *rows, "2019-02-01,0,ELS,1000,,,,")
    client, query = client_of(None), {"area": "ELS", "first": "2018-12-26", "last": "2019-01-31"}
    sheet = client.get("/api/v1/public/carn-correction/", query | {"capacity_mw": 235}).json()
    # 1,000 × 73.43 ÷ 308.43, and 600 × 34.5 ÷ 269.5.
    assert [hour["correction_usd"] for hour in sheet["hours"]] == ["238.08", "76.81"]
    assert sheet["correction_usd"] == "314.89"
    query |= {"capacity_kw": 235}
    assert client.get("/settlement/carn/correction.csv", query).text.splitlines()[-1].endswith("600.00,76.81")
    assert "lack the rent" in client.get("/settlement/carn/correction/", query | {"last": "2019-02-01"}).text


def test_an_exempt_share_passes_to_no_other_country_and_can_be_revoked(cast, client_of):
    give_carn(cast.eor, *EXAMPLE)
    hour = [ExemptPeriod(date(2018, 12, 27), 7)]
    assert CarnHour.objects.get().carn_cents == 5_556_48
    assert [share.amount_cents for share in at_stake("CRI", hour)] == [1_445_99]
    ruling(hour, "CRI")
    assert (balance("carn:ELS"), balance("carn:CRI")) == (4_110_49, 0)
    assert ruling(hour, "CRI") == []
    assert "Force majeure" in client_of(None).get("/settlement/carn/days/2018-12-27/").text
    ruling([], "CRI")
    assert balance("carn:CRI") == 1_445_99


def test_a_late_ruling_is_settled_whole_in_the_month_of_notification(cast):
    give_carn(cast.eor, "2019-06-03,0,ELS,600,IMP_TOT_SAL,,,", "2019-06-03,1,ELS,1200,IMP_TOT_SAL,,,")
    give_demand(cast.eor, *SECOND_HALF)
    close(month(6), cast.eor)
    ruling([ExemptPeriod(JUNE_DAY, 1, "IMP_TOT_SAL")], notified_on=date(2019, 9, 20))
    assert [balance("country:ELS", month=one) // 100 for one in SECOND_HALF] == [300, 300, -900, 300, 300, 300]
    assert balance("country:CRI", concept="CARN_ADJUSTMENT") == 300_00
    assert balance("carn:ELS") == 0 and verify.problems() == []


def test_figures_billed_elsewhere_post_only_their_exemption(cast):
    give_carn(cast.eor, "2019-06-03,0,ELS,600,,,,", billed_elsewhere=True)
    assert balance("carn:ELS") == 0
    give_demand(cast.eor, month(8))
    ruling([ExemptPeriod(JUNE_DAY, 0, "GUAELS")], notified_on=date(2019, 8, 1))
    assert balance("country:ELS") == -600_00


def test_a_run_replaces_an_import_and_honours_an_earlier_emergency(cast):
    give_carn(cast.eor, f"{DAY},3,CRI,99,,,,")
    exempt(key="emergency", ground=Ground.EMERGENCY, spans=[ExemptPeriod(DAY, 7)])
    publish_case(border_day(), cast.eor)
    assert list(CarnHour.objects.values_list("period", "carn_cents", "outcome")) == [(7, 2_000_00, "exempt")]
    assert balance("carn:CRI") == balance("carn:ELS") == 0
    with pytest.raises(BadInput, match="has a published run"):
        give_carn(cast.eor, f"{DAY},3,CRI,99,,,,")


def test_a_month_that_bills_waits_for_the_other_countries_demand(cast):
    give_carn(cast.eor, "2019-06-03,0,ELS,600,,,,")
    close(month(6), cast.eor)
    upload_demand(csv("month,area,demand_mwh", "2019-07,GUA,900"), "demand.csv", cast.operators["GUA"])
    with pytest.raises(Refused, match="demand of Honduras") as refusal:
        close(month(7), cast.eor)
    assert "El Salvador" not in str(refusal.value) and "Guatemala" not in str(refusal.value)
    with pytest.raises(Refused, match="close 2019-07 first"):
        close(month(8), cast.eor)


def test_a_spanish_spreadsheets_export_imports_like_a_clean_file(cast):
    text = "Anexo\r\n\r\nFecha;Periodo;País;CARN_RES (USD)\r\n27/12/2018;7;El Salvador;4.110,49\r\n"
    import_published(text.encode("cp1252"), "anexo.csv", billed_elsewhere=False, user=cast.eor)
    assert balance("carn:ELS", day=date(2018, 12, 27), period=7) == 4_110_49


def test_a_bad_import_names_its_rows_and_stores_nothing(cast):
    with pytest.raises(BadInput) as error:
        give_carn(cast.eor, EXAMPLE[0], "2021-01-01,0,ELS,5,,,,", "2019-01-01,0,ELS,-5,,,,")
    assert sorted((problem.row, problem.column) for problem in error.value.problems) == [(3, "date"), (4, "share_usd")]
    assert not CarnDay.objects.exists()


def test_an_operator_uploads_only_its_own_countrys_open_months(cast, client_of):
    def send(*rows):
        file = SimpleUploadedFile("demand.csv", csv("month,area,demand_mwh", *rows))
        return client_of(cast.osom).post("/api/v1/national-demand/", {"file": file})

    close(month(1), cast.eor)
    refused = send("2019-02,ELS,500", "2019-02,GUA,900", "2019-01,ELS,500").json()["error"]["problems"]
    assert sorted((problem["row"], problem["column"]) for problem in refused) == [(3, "area"), (4, "month")]
    assert not Demand.objects.exists()
    assert send("2019-02,ELS,500.5").status_code == 201 and Demand.objects.get().demand_kwh == 500_500


def test_the_half_year_shows_what_a_late_ruling_took_out_of_the_instalments(cast, client_of):
    give_carn(cast.eor, "2019-06-03,0,ELS,600,IMP_TOT_SAL,,,", "2019-06-03,1,ELS,120,IMP_TOT_SAL,,,")
    assert client_of(None).get("/settlement/carn/").context["apart"] == {}
    close(month(6), cast.eor)
    ruling([ExemptPeriod(JUNE_DAY, 1, "IMP_TOT_SAL")])
    assert "El Salvador <strong>−120.00</strong>" in client_of(None).get("/settlement/carn/").text


def test_each_part_of_the_base_charge_is_billed_under_its_own_concept(cast):
    give_demand(cast.eor, month(5))
    header = "month,area,interconnector_usd,non_interconnector_usd"
    upload_base_charges(csv(header, "2019-05,ELS,100,500"), "b.csv", cast.eor)
    close(month(5), cast.eor)
    parts = [balance("country:ELS", concept=concept) for concept in ("CC_INTERCONNECTOR", "CC_NON_INTERCONNECTOR")]
    assert parts == [100_00, 500_00]
