from auctions.rights import publication
from settlement.ledger.models import Line
from tests.public.reading import Seen


def test_the_auctions_dashboard_shows_a_call_once_published_and_agrees_with_the_ledger(desk, client_of):
    stranger, call = client_of(None), desk.contested()
    desk.clear(call)
    assert call.code not in Seen(stranger, "/dashboards/auctions/?first=2021-01-01&last=2021-01-31").text
    assert stranger.get("/api/v1/public/data/auction_awards.json").json() == []

    publication.publish(call, desk.cast.eor)
    page = Seen(stranger, "/dashboards/auctions/")
    assert Line.objects.filter(concept="AUCTION_REVENUE").total() == -100 * 1000_00
    assert page.drawn("months") == {"Awarded": 100, "Asked for": 120}
    assert page.drawn("revenue") == {"Nicaragua": 100_000}
    assert page.drawn("paths") == page.drawn("calls") == {"Payment": 100_000}
    assert "70,000.00" in page.click("100,000.00").click("70,000.00").text
    account = Seen(stranger, "/explain/account/?first=2021-01-01&last=2021-01-31")
    assert "30,000.00" in account.click("30,000.00").text
    rows = stranger.get("/api/v1/public/data/auction_awards.json").json()
    assert [(row["mw"], row["payment_usd"]) for row in rows] == [("70.000", "70000.00"), ("30.000", "30000.00")]
