import re
from dataclasses import replace
from fractions import Fraction
from urllib.parse import urlsplit

import pytest

from auctions.predispatch.calc.tables import REDUCTIONS
from portal.days.models import Run, gate_of
from portal.jobs.files import store
from portal.sample import invented_day
from portal.submissions.models import Submission
from portal.text import Text
from reports.dashboards.catalogue import DASHBOARDS
from settlement.charges.calc.tables import CHARGES, CVT
from settlement.daily.publication import publish_case
from settlement.ledger.calc.entries import CGC, Account, Entry
from settlement.ledger.posting import post
from tests.public.reading import Seen
from tests.public.situations import BUYER, DAY, GUARANTEE_CENTS, SECRET, SELLER, two_nodes

HALF_A_CENT = Fraction(1, 200)
AMOUNT = re.compile(r"−?([\d,]+\.\d+)( USD| USD/MWh)?")


def test_why_was_my_contract_cut_and_what_did_i_get_back(runs, people, client_of):
    desk = Seen(client_of(people.agent), "/desk/")
    results = Seen(desk.client, next(to for _, to in desk.links if to.endswith("#reductions")).partition("#")[0])
    text = results.click("Why?").text
    assert "Contract NEW at 09:00" in text
    assert f"cut from 60.000 MW to 48.000 MW. Cause: El Salvador's imports. {SELLER} got back 12.00 USD." in text
    assert "− 44,640.00 ÷ (60.000 × 744) × (60.000 − 48.000) = −12.00 USD" in text
    assert "CRIE-50-2020" in text


def test_an_older_right_is_told_why_it_gets_nothing_back(stranger):
    text = Seen(stranger, "/").click("Explain an amount").click("OLD").text
    assert "There is no refund: its right was called before 1 November 2020" in text


def test_a_dashboards_total_leads_down_to_the_limit_and_the_marginal_offer(stranger):
    total = Seen(stranger, "/dashboards/rent/").click("4,740.00")
    rent = total.click("2,100.00").click("1,200.00 to collect")
    assert "− 40.000 × (80.00 − 50.00) = −1,200.00 USD" in rent.text
    assert "would have been worth 30.00 USD/MWh" in rent.click("El Salvador's imports").text
    assert "offered 500.000 MW, and 30.000 MW was accepted. It is at the margin" in rent.click("SELL-S").text


def test_a_statements_line_leads_to_its_formula(runs, people, client_of):
    lines = Seen(client_of(people.agent), "/ledger/?concept=REFUND&day=2021-01-15")
    assert "(60.000 − 30.000) = −30.00 USD" in lines.click("30.00 to collect").click("30.00 to collect").text


def test_a_replaced_version_keeps_its_figures_and_points_to_the_current_one(stranger, runs):
    old = Seen(stranger, f"/explain/runs/{runs.replaced.pk}/")
    assert "= −600.00 USD" in old.text
    assert "= −240.00 USD" in old.click("See the current version").text
    changes = Seen(stranger, f"/explain/runs/{runs.redispatch.pk}/").click("What changed").text
    assert (
        "(−240.00) − (−600.00) = 360.00 USD" in changes
        and "DF-NEW 30.00 to collect 12.00 to collect 18.00 to pay" in changes
    )


def test_a_node_with_no_price_is_not_said_to_cost_zero(stranger, runs):
    text = Seen(stranger, f"/explain/runs/{runs.day.pk}/hours/9/price/?node=H").text
    assert "has no price in this hour" in text and "0.00" not in text


def test_whatever_a_stranger_can_reach_adds_up_and_is_published(stranger, runs):
    """Follows a link of every shape from the dashboards. An amount must be found again on the page that it opens."""
    pages, waiting = {}, [("", "/"), *(("", f"/dashboards/{slug}/") for slug in DASHBOARDS)]
    shapes = set()
    for label, address in waiting:
        if address not in pages and (shape := re.sub(r"(?<!charges/)\d+", "", address)) not in shapes:
            shapes.add(shape)
            pages[address] = page = Seen(stranger, address)
            onward = [(text, to) for text, to in page.links if to.startswith("/explain/") and text != "0.00"]
            waiting += [(text, to) for text, to in onward if "/8/" not in to]
        if address in pages and (amount := AMOUNT.fullmatch(label)):
            assert amount[1] in pages[address].text, (label, address)
    assert {"contract", "price", "limit", "line", "offer"} <= {urlsplit(to).path.split("/")[-2] for to in pages}
    for page in pages.values():
        assert all(abs(worked - stated) <= HALF_A_CENT for _, worked, stated in page.formulas), page.formulas
        assert SECRET not in page.source and f"{GUARANTEE_CENTS // 100:,}" not in page.source
        assert "17/01/2021" not in page.text and "<img src=x" not in page.source


def test_formulas_add_up_on_a_network_with_losses(stranger, people):
    period = 19
    case = invented_day(DAY.replace(day=20), periods=[period])
    case.limits.loc[case.limits["constraint"] == "IMP_TOT_SAL", "max_kw"] = 30_000
    run = publish_case(case, people.eor)
    charges, hour = run.table(CHARGES), f"hours/{period}"
    moved = charges[charges["amount_cents"] != 0].groupby(["concept", "role"]).head(2)
    assert set(moved["concept"]) == {"TPNC", "CMORC", "RC", "REFUND"}
    pages = [f"charges/{row}/" for row in moved.index]
    pages += [f"{hour}/line/?line={line}" for line in run.table(CVT).nlargest(3, "net_cents")["line"]]
    pages += [f"{hour}/contract/?contract={code}" for code in run.table(REDUCTIONS)["contract"].unique()[:3]]
    for address in (*pages, f"{hour}/", f"{hour}/price/?node=28161"):
        formulas = Seen(stranger, f"/explain/runs/{run.pk}/{address}").formulas
        assert formulas and all(abs(worked - stated) <= HALF_A_CENT for _, worked, stated in formulas), formulas


@pytest.mark.parametrize("role", ["stranger", "eor"])
def test_an_unpublished_run_is_explained_to_nobody(runs, people, client_of, role):
    client, pk = client_of(getattr(people, role, None)), runs.unpublished.pk
    pages = ("", "charges/", "charges/0/", "cuts/", "limits/", "hours/9/", "hours/9/offer/?offer=SELL-S")
    addresses = [f"/explain/runs/{pk}/{page}" for page in pages] + [f"/api/v1/public/explain/{pk}/charges/0/"]
    assert {client.get(address).status_code for address in addresses} == {404}


def test_what_does_not_exist_is_not_found(stranger, runs):
    inside = (
        "charges/999/",
        "hours/3/",
        *(f"hours/9/{name}/" for name in ("contract", "price", "limit", "line", "offer")),
    )
    others = ("totals/none/", "totals/rent/?first=x", "prices/MEX/", "prices/ELS/?period=9", "carn/2021-01-15/9/")
    addresses = [f"runs/{runs.day.pk}/{page}" for page in inside] + list(others)
    assert {stranger.get(f"/explain/{address}").status_code for address in addresses} == {404}


def test_the_api_gives_the_same_derivation(stranger, runs):
    answer = stranger.get(f"/api/v1/public/explain/{runs.day.pk}/hours/9/contract/?code=NEW").json()
    assert answer["answer"][1] == f"{SELLER} got back 30.00\N{NO-BREAK SPACE}USD."
    results = [formula["result"].split()[0] for section in answer["sections"] for formula in section["formulas"]]
    assert results == ["0.500000", "30.000", "−30.00"]


def test_a_declaration_that_was_not_admitted_says_why(stranger, people):
    case = two_nodes(DAY.replace(day=21))
    case.declarations.loc[2, "declared_kw"] = 61_000
    run = publish_case(case, people.eor)
    text = Seen(stranger, f"/explain/runs/{run.pk}/hours/9/contract/?contract=NEW").text
    assert "It was not scheduled in this hour" in text and "exceeds the right's MW" in text


def test_the_account_shows_a_participants_correction_without_its_words(stranger, people):
    entries = [Entry(CGC, "RESOLUTION", -700), Entry(Account.agent(SELLER), "RESOLUTION", 700)]
    entries = [replace(entry, reference="PRIVATE", explanation=Text("PRIVATE", "PRIVATE")) for entry in entries]
    post(source="ruling", entries=entries, month=DAY, description=Text("PRIVATE", "PRIVATE"))
    page = Seen(stranger, "/explain/account/?first=2021-01-01&last=2021-01-31")
    assert "Correction by resolution — 7.00" in page.text and "PRIVATE" not in page.source


def test_an_uploaded_file_is_linked_only_for_those_who_may_open_it(runs, people, client_of):
    sender = {"organisation": people.buyer.organisation, "user": people.buyer, "agents": [BUYER]}
    file = {"original": store(b"offers", "my-offers.csv"), "received_at": gate_of(DAY), "state": "accepted"}
    upload = Submission.objects.create(day=DAY, kind="offers", **sender, **file)
    Run.objects.filter(pk=runs.day.pk).update(sources={"submissions": [upload.pk]})
    address = f"/explain/runs/{runs.day.pk}/hours/9/offer/?offer=BUY-S"
    readers = (people.buyer, people.crie, people.agent, None)
    assert ["my-offers.csv" in Seen(client_of(user), address).source for user in readers] == [True, True, False, False]


def test_an_agents_charges_are_found_by_its_code_in_any_case(stranger):
    page = Seen(stranger, f"/explain/?day={DAY}&agent={SELLER.lower()}")
    assert SELLER in page.text and BUYER not in page.text and "30.00 to collect" in page.text
