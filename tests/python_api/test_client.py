import re
import socket
import threading
from datetime import date, datetime
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import plotly.graph_objects as go
import pytest

import istmo
from portal import clock
from portal.accounts import tokens
from portal.days import market_settings
from portal.demo.cast import fill_registries
from portal.tables.folder import read_day_case
from settlement.daily.publication import publish_case
from tests.catalogs import ROOT
from tests.python_api.situations import BUYER, DAY, saved


@pytest.fixture
def publish(live_server, transactional_db, cast, tmp_path):
    def publish(day):
        return publish_case(read_day_case(saved(tmp_path / day, f"date = {day}")), cast.eor)

    return publish


def test_the_manuals_example_plots_what_the_limit_cost(live_server, publish, monkeypatch):
    publish(DAY)
    shown = []
    monkeypatch.setattr(go.Figure, "show", lambda figure: shown.append(figure))
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    exec(example.replace("https://istmo.example.org", live_server.url), {})
    [bars] = shown[0].data
    assert dict(zip(bars.x, bars.y, strict=True)) == {8: 0, 9: 1800, 10: 735}


def test_open_data_and_own_results_come_whole(live_server, publish, cast, monkeypatch):
    days = ["2021-01-15", "2021-01-16", "2021-01-17"]
    fill_registries(cast.eor)
    for day in days:
        publish(day)
    monkeypatch.setattr("reports.opendata.run_sets.MOST_DAYS", 1)
    monkeypatch.setattr("istmo.connection._PAGE_ROWS", 2)
    stranger, buyer = (
        istmo.Client(f"{live_server.url}/"),
        istmo.Client(live_server.url, tokens.issue(cast.buyer, "t")[1]),
    )

    prices = stranger.data("prices", date(2020, 1, 1), node=28161)
    assert prices["price"].tolist() == [50, 80, 80] * 3 and set(prices["node"]) == {"28161"}
    assert (prices["date"] == days[1]).sum() == 3
    runs = stranger.runs()
    assert sorted(runs["date"].astype(str)) == days and stranger.runs(kind="auction").empty
    assert istmo.verify(stranger.bundle(runs["id"].iloc[0]), runs["fingerprint"].iloc[0])
    with clock.stopped_at(datetime(2021, 1, 17, 12)):  # noqa: DTZ001
        market_settings.change(cast.eor, embargo_days=1)
        with pytest.raises(istmo.Refused, match="become public on 18/01/2021"):
            buyer.bundle(days[2])
        assert istmo.Client(live_server.url, tokens.issue(cast.crie, "t")[1]).bundle(days[2]).startswith(b"PK")

    charges = buyer.results("charges", days[0], days[1], exact=True)
    assert set(charges["agent"]) == {BUYER} and len(charges) == 6
    assert charges["amount_usd"].sum() == 2 * Decimal(5000 + 8000 + 8000)
    assert "period" in buyer.results("reductions", DAY)

    with pytest.raises(istmo.BadInput, match="column nod: This data set has no such parameter"):
        stranger.data("prices", nod=1)
    with pytest.raises(istmo.BadInput, match="first"):
        stranger.data("prices", "yesterday")
    for refused in (
        lambda: stranger.results("charges", DAY),
        lambda: stranger.data("guarantees"),
        lambda: stranger.bundle(DAY, version=2),
        lambda: buyer.results("charges", "2021-02-01"),
    ):
        with pytest.raises(istmo.Refused):
            refused()


def test_a_declaration_gets_a_receipt_or_the_portals_reasons(live_server, transactional_db, market, tmp_path):
    seller = istmo.Client(live_server.url, tokens.issue(market.agent, "test")[1])
    row = {"first_period": 0, "last_period": 23, "contract": "CF001", "declared_mw": 40.0, "required_mw": 0.1 + 0.2}
    declaration = pd.DataFrame([row | {"flex_1_mw": 40, "flex_1_price": 55.5, "desk": "Ana"}])
    declaration.to_excel(file := tmp_path / "declaración.xlsx", index=False)
    with clock.stopped_at(datetime(2021, 1, 14, 9)):  # noqa: DTZ001
        receipt = seller.declare(DAY, declaration, key="one")
        assert (receipt.state, receipt.rows, receipt.date) == ("accepted", 24, date(2021, 1, 15))
        assert any("desk" in warning for warning in receipt.warnings)
        assert seller.declare(DAY, declaration, key="one").id == receipt.id != seller.declare(DAY, file).id
        with pytest.raises(istmo.BadInput, match=r"declarations\.csv, row 2, column contract"):
            seller.declare(DAY, declaration.assign(contract="NONE"))
        with pytest.raises(istmo.Refused):
            seller.declare("2021-01-10", declaration)
    assert file.name in set(seller.rows("submissions/")["file"])


@pytest.fixture
def serve():
    """`serve(*answers)` starts a stand-in for a portal. It gives its address, and a list of what it is asked."""
    servers = []

    def start(*answers):
        asked = []

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                status, headers, body = answers[len(asked)]
                asked.append((self.path, self.headers["Authorization"]))
                self.send_response_only(status)
                for header in headers.items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body.encode())

        servers.append(server := HTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        return f"http://127.0.0.1:{server.server_port}", asked

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


def page(count, following=""):
    return 200, {}, f'{{"count": {count}, "next": "{following}", "results": [{{"id": 1}}]}}'


def test_the_token_follows_no_link_and_no_redirect(serve):
    elsewhere, reached = serve(page(2))
    url, asked = serve(page(2, elsewhere), (429, {"Retry-After": "0"}, ""), page(2), (302, {"Location": elsewhere}, ""))
    client = istmo.Client(url, "secret\n")
    assert len(client.rows("runs/")) == 2 and asked[2] == ("/api/v1/runs/?page_size=1000&page=2", "Token secret")
    with pytest.raises(istmo.Refused, match="redirects"):
        client.rows("runs/")
    assert reached == [] and "secret" not in repr(client)


@pytest.mark.parametrize(
    ("answer", "error"),
    [(page(2), istmo.Refused), ((200, {}, "<html>"), ConnectionError), ((502, {}, "<html>"), ConnectionError)],
)
def test_part_of_a_list_or_another_sites_page_is_an_error(serve, answer, error):
    with pytest.raises(error):
        istmo.Client(serve(answer)[0]).runs()


def test_a_silent_portal_times_out():
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(ConnectionError, match="timed out"):
        istmo.Client(f"http://127.0.0.1:{silent.getsockname()[1]}", timeout=0.05).runs()


def test_an_address_needs_its_scheme():
    with pytest.raises(istmo.BadInput, match="https://HOST"):
        istmo.Client("istmo.example.org")
