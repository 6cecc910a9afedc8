"""EOR's desk: the next days, the checklist of an empty portal, and deadlines in the user's own zone."""

from datetime import timedelta

from auctions.dispatch_2002.models import Dispatch
from portal.days import market_settings
from portal.jobs.runner import run_waiting
from portal.submissions import standing_orders
from settlement.daily import first_day, menu, next_days
from settlement.daily.jobs import start_run
from settlement.daily.publication import publish
from tests.daily.test_a_day import FEW_FILES, LIMITS, file_one_contract
from tests.registries import fill_registries
from tests.submissions.situations import DAY, at, declare, send


def tomorrow():
    line = next(line for line in next_days.lines() if line.gate.date == DAY)
    return line.stage, [f"{each.label.en}: {each.text.en}" for each in line.obstacles]


def test_a_days_line_says_what_is_missing_and_who_owes_it_until_it_is_published(market, client_of):
    assert [line.gate.date for line in next_days.lines()] == [DAY + timedelta(ahead) for ahead in range(3)]
    declare(market.agent, "8,9,CF001,40,40,,")
    send(market.osom, "limits", LIMITS, "IMP_TOT_SAL,9,0,0")
    stage, owed = tomorrow()
    limits, declarations = (next(each for each in owed if f"Missing: {what}" in each) for what in ("transfer", "decl"))
    assert stage == 0 and "OSOM-PAN" in limits and "OSOM-ELS" not in limits
    assert "1GDEMO01" not in declarations and "No match: CF001 (2DDEMO01)" in owed
    assert any(each.startswith("Flag: These transfer limits are missing") for each in owed)
    declare(market.buyer, "8,9,CF001,30,30,,")
    assert "No match: CF001 (1GDEMO01, 2DDEMO01)" in tomorrow()[1]

    def later():
        return " ".join(each.text.en for each in next_days.lines()[1].obstacles)

    assert "national schedule: all six OS/OMs" in later() and "1GDEMO01" in later()
    standing_orders.repeat(DAY, "declarations", user=market.agent)
    assert "1GDEMO01" not in later()

    eor = client_of(market.eor)
    with at(12):
        start = next_days.lines()[0].action
        assert tomorrow()[0] == 1 and f'action="{start.url}"' in eor.get("/desk/").text
        eor.post(start.url)
        run_waiting()
        assert tomorrow()[0] == 2 and not any("Out of date" in each for each in tomorrow()[1])
    with at(12, 5):
        send(market.eor, "limits", LIMITS, "IMP_TOT_SAL,9,0,10")
        assert tomorrow()[1][0].startswith("Out of date")
        run = start_run(DAY, market.eor)
        run_waiting()
        publish(run, market.eor, FEW_FILES)
        assert tomorrow() == (3, []) and 'id="first-day"' not in eor.get("/desk/").text
    assert 'id="days"' not in client_of(market.crie).get("/desk/").text


def test_the_checklist_ticks_itself_and_each_of_its_links_opens(cast, client_of):
    def undone():
        return [step.label.en for step in first_day.steps_to(first_day.first_day()) if not step.is_done]

    eor = client_of(cast.eor)
    assert (
        "Load the nodes" in eor.get("/desk/").text and "Load the nodes" not in client_of(cast.osom).get("/desk/").text
    )
    steps = list(first_day.steps_to(DAY))
    for address in {address for step in steps for address in (step.url, *(link.url for link in step.links))}:
        assert eor.get(address).status_code == 200, address
    assert undone()[:3] == ["Load the nodes", "Load the lines", "Register the agents"]
    fill_registries(cast.eor)
    assert "Choose the embargo on offers" in undone() and not any("Load" in label for label in undone())
    market_settings.change(cast.eor, embargo_days=0)
    file_one_contract(cast)
    last = ["Receive the national schedules", "Run the day", "Review and publish it"]
    assert [label for label in undone() if "Register" not in label] == last
    with at(12):
        run = start_run(DAY, cast.eor)
        run_waiting()
        assert "Run the day" not in undone() and list(first_day.steps_to(DAY))[-1].url == run.get_absolute_url()


def test_deadlines_are_in_the_users_own_zone(market, client_of):
    assert "today 11:30</time> <small>in 2 h 30 min" in client_of(market.osom).get("/desk/").text
    panama = client_of(market.operators["PAN"])
    assert "today 12:30 (UTC−5)</time> <small>in 2 h 30 min" in panama.get("/desk/").text
    assert panama.patch("/api/v1/account/", {"time_zone": "../Mars"}, "application/json").status_code == 400
    panama.post("/account/", {"language": "es", "time_zone": "Asia/Tokyo"})
    # 09:00 on the 14th in the market is midnight on the 15th in Tokyo.
    assert "today 02:30 (UTC+9)" in panama.get("/desk/").text
    assert panama.patch("/api/v1/account/", {"name": "Ana"}, "application/json").json()["time_zone"] == "Asia/Tokyo"


def test_a_day_published_under_the_rules_of_2002_is_not_waiting_to_be_run(market):
    declare(market.agent, "8,9,CF001,40,40,,")
    with at(12):
        assert [each.url for each in menu.pending(market.eor)] == [f"/board/{DAY}/"]
        Dispatch.objects.create(day=DAY, version=1, is_current=True, created_by=market.eor)
        assert menu.pending(market.eor) == []
        assert DAY not in [line.gate.date for line in next_days.lines()]
