"""The indicative figures of the two-node days in `situations`.

At 09:00 on `DAY`, El Salvador's limit of 50 MW cuts 50 MWh. NEW is refunded 30 USD, and the line's debit is 600. Under
the earlier rules the day is cut and paid in the same way, with no refund, so its indicative CARN is 600 too.
"""

from dataclasses import replace
from datetime import date, timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from portal.days.models import RunFile
from portal.filings.calc.hours import Hours
from portal.jobs.runner import run_waiting
from portal.rulesets import RULE_SETS
from portal.tables import day as tables
from reports.restrictions import jobs, queries, recheck
from reports.restrictions.calc import indicative
from reports.restrictions.models import AreaCosts, CostDay, LimitCost
from reports.widgets.calc.spans import Span
from reports.widgets.selection import Selection
from settlement.carn.exemptions import ExemptPeriod, Ground, exempt
from settlement.daily.calc.run import run_day
from settlement.daily.publication import publish_case
from settlement.emergencies import measures
from settlement.force_majeure import decisions, dossiers
from settlement.ledger.models import Line
from tests.filings.files import PDF
from tests.public.reading import Seen
from tests.public.situations import CARN_DAY, DAY, REDISPATCHED, two_nodes

ALL_YEARS = Span(date(2019, 1, 1), date(2021, 12, 31))


def figures(day=DAY, **only):
    """By area: the indicative CARN, what is exempt of it, kW cut, refunds and deficit."""
    rows = queries.costs(Selection(Span(day, day), only), "area").set_index("area")
    return {area: row[2:] for area, row in zip(rows.index, rows.to_numpy().tolist(), strict=True)}


def ledger():
    return list(Line.objects.order_by("pk").values_list("pk", "amount_cents"))


def test_publication_gives_the_costs_and_a_job_the_carn_of_the_current_version_and_nothing_is_posted(stranger):
    before = ledger()
    assert figures() == {"ELS": [0, 0, 50_000, 30_00, 600_00]}
    assert "2 days from 15/01/2021 to 16/01/2021" in queries.unfinished_note(ALL_YEARS).en
    assert "not been computed" in Seen(stranger, "/explain/indicative-carn/2021-01-15/9/").text
    run_waiting()
    assert figures() == {"ELS": [600_00, 0, 50_000, 30_00, 600_00]}
    assert figures(REDISPATCHED) == {"ELS": [240_00, 0, 20_000, 12_00, 240_00]}
    assert queries.unfinished_note(ALL_YEARS) is None and ledger() == before
    assert queries.costs(Selection(ALL_YEARS), "month").to_numpy().tolist() == [
        [date(2019, 2, 1), 1500_00, 0, 0, 0, 0, 0, 0],
        [date(2021, 1, 1), 0, 0, 840_00, 0, 70_000, 42_00, 840_00],
    ]
    assert queries.restricted_hours(ALL_YEARS, "ELS") == {CARN_DAY: 1, DAY: 1, REDISPATCHED: 1}

    years = "?first=2019-01-01&last=2021-12-31"
    for total, month, said in (
        ("indicative-carn", "840.00", "El Salvador would have owed 600.00 USD"),
        ("restrictions", "840.00", "El Salvador: 50.000 MWh cut, 30.00 USD in refunds and a deficit of 600.00 USD"),
    ):
        hour = Seen(stranger, f"/explain/{total}/{years}").click(month).click("600.00")
        assert said in hour.text and "indicative: nobody is billed" in hour.text and "<img" not in hour.main
        assert len(hour.formulas) >= 2 and all(worked == stated for _, worked, stated in hour.formulas)
        assert said in " ".join(
            stranger.get(f"/api/v1/public/explain/{total}/2021-01-15/9/").json()["answer"][0].split()
        )
        assert Seen(stranger, f"/explain/{total}/2021-01-15/8/").formulas == []
        for nothing in ("2019-02-05/9", "2021-01-15/3", "2021-01-17/9"):
            assert stranger.get(f"/explain/{total}/{nothing}/").status_code == 404


def test_exemptions_move_both_figures_whether_they_come_before_or_after_the_job(runs, people):
    before = ledger()
    fire = {"key": "fire", "ground": Ground.FORCE_MAJEURE}
    exempt(**fire, spans=[ExemptPeriod(DAY, 9, "IMP_TOT_SAL", "max")], area="ELS")
    jobs.fill(runs.day)
    assert figures() == {"": [0, 0, 50_000, 30_00, 600_00], "ELS": [0, 600_00, 0, 0, 0]}
    assert figures(area="ELS") == {"ELS": [0, 600_00, 0, 0, 0]}
    owed = {"ELS": [600_00, 0, 50_000, 30_00, 600_00]}
    for area, span in (("GUA", ExemptPeriod(DAY, 9)), ("ELS", ExemptPeriod(DAY, 9, "IMP_TOT_SAL", "min"))):
        exempt(**fire, spans=[span], area=area)
        assert figures() == owed
    hours = {"first_day": DAY, "last_day": DAY, "first_period": 9, "last_period": 9}
    measure = measures.record(kind="emergency", text="Blackout", user=people.eor, **hours)
    assert figures()["ELS"] == [0, 600_00, 0, 0, 0] and LimitCost.objects.get(day=DAY).ground == "emergency"
    measures.annul(measure, reason="Wrong day", user=people.eor)
    assert figures() == owed and ledger() == before


def test_a_redispatch_with_room_for_all_leaves_nothing_and_a_late_job_cannot_bring_it_back(runs, people):
    record = jobs.fill(runs.day)
    tables_of_then = [(indicative.LIMITS, record.table(indicative.LIMITS))]
    publish_case(two_nodes(DAY, 200), people.eor, "More room")
    jobs.records.keep(record, tables_of_then, "has_carn")
    assert jobs.fill(runs.day) is None
    assert figures() == {} and queries.costs(Selection(ALL_YEARS))["cut_kw"].item() == 20_000


def test_a_recheck_names_a_day_whose_refunds_are_not_those_charged_and_the_command_mends_it(runs):
    LimitCost.objects.filter(day=DAY).update(refunds_cents=29_99)
    assert [problem.en[:35] for problem in recheck.problems()] == ["The restriction costs of 2021-01-15"]
    call_command("fill_restrictions", "--again", "--last", str(DAY))
    assert not list(recheck.problems())


def test_the_command_fills_in_a_day_whose_run_has_no_such_files(runs, stranger, capsys):
    RunFile.objects.filter(run=runs.day, file__name__startswith="restriction_").delete()
    CostDay.objects.filter(day=DAY).delete()
    before = ledger()
    for count in (1, 0):
        call_command("fill_restrictions", "--last", str(DAY))
        assert f"Days filled in: {count}" in capsys.readouterr().out
    assert figures() == {"ELS": [600_00, 0, 50_000, 30_00, 600_00]} and ledger() == before
    for name, column in (
        ("restriction_costs", "deficit_usd"),
        ("restriction_shares", "deficit_usd"),
        ("indicative_carn", "amount_usd"),
    ):
        (row,) = stranger.get(f"/api/v1/public/data/{name}/?first={DAY}&last={DAY}").json()["results"]
        assert (row["area"], float(row[column])) == ("ELS", 600)


@pytest.mark.parametrize(
    ("limit", "at_risk"),
    [
        (("GUAELS", 9, -100_000, 50_000, "GUA"), [9]),
        (("GUAELS", 9, -100_000, 100_000, "GUA"), []),
        (("IMP_TOT_SAL", 9, 0, 50_000, "", False, "", "ELS"), []),
    ],
)
def test_only_the_hours_that_could_have_a_carn_are_cleared_and_they_give_the_whole_days(limit, at_risk):
    case = replace(two_nodes(DAY), limits=tables.LIMITS.frame([limit]))
    assert indicative.periods_at_risk(case) == at_risk
    whole = run_day(replace(case, rules=RULE_SETS["crie-112-2018"])).carn_limits
    found = indicative.indicative_carn(case, case.declarations, at_risk)[1][1]
    assert found[found["share_cents"] > 0].to_numpy().tolist() == whole[whole["share_cents"] > 0].to_numpy().tolist()
    assert whole["share_cents"].any() == bool(at_risk)


def test_the_page_tells_billed_from_indicative_and_leads_from_a_month_to_the_derivation(stranger):
    assert "still to be computed" in Seen(stranger, "/dashboards/carn/").text
    run_waiting()
    page = Seen(stranger, "/dashboards/carn/")
    assert "still to be computed" not in page.text
    billed, striped = page.charts["months"]["data"]
    assert (billed["x"], billed["y"], "pattern" in billed["marker"]) == (["02/2019"], [1500], False)
    assert (striped["x"], striped["y"], "pattern" in striped["marker"]) == (["01/2021"], [840], True)
    assert [label.strip() for label in page.charts["months"]["layout"]["xaxis"]["categoryarray"]] == [
        "02/2019",
        "…",
        "01/2021",
    ]
    assert page.drawn("calendar") == page.drawn("hours") == {"Billed": 1500, "Indicative": 840}
    for panel in ("by_area", "by_constraint", "by_cause"):
        assert page.drawn(panel) == {"Billed": 1500, "Exempted": 0, "Indicative": 840, "Indicative, exempted": 0}
    for panel in ("costs_months", "costs_by_area", "costs_by_constraint"):
        assert page.drawn(panel) == {"Refunds": 42, "Deficit": 840}
    assert "Most indicative CARN: 15/01/2021, with 600.00 USD" in page.text

    day = Seen(stranger, striped["customdata"][0].partition("#")[0]).click("16/01/2021")
    assert "area=ELS" in day.address and day.drawn("hours") == {"Indicative, before exemptions": 240}
    assert (
        "El Salvador would have owed 240.00 USD" in Seen(stranger, day.charts["hours"]["data"][0]["customdata"][0]).text
    )
    assert stranger.get("/dashboards/carn/hours.csv").text.splitlines()[1:] == [
        "2019-02-05,9,1500.00,0.00",
        "2021-01-15,9,0.00,600.00",
        "2021-01-16,9,0.00,240.00",
    ]
    for standing in ("billed", "indicative", "exempt", "no_area"):
        assert stranger.get(f"/dashboards/carn/?standing={standing}").status_code == 200


def test_the_page_takes_no_more_queries_for_many_days_and_adds_their_hours_up(stranger):
    def read():
        with CaptureQueriesContext(connection) as queries:
            return Seen(stranger, "/dashboards/carn/?first=2019-01-01&last=2021-12-31"), len(queries)

    before, days = read()[1], [date(2021, 3, 1) + timedelta(k) for k in range(70)]
    same = {"area": "HON", "constraint": "ELSHON", "standing": "indicative", "carn_cents": 10_00}
    nothing = {"cut_kw": 0, "refunds_cents": 0, "deficit_cents": 0}
    LimitCost.objects.bulk_create(LimitCost(day=day, period=18, **same) for day in days)
    AreaCosts.objects.bulk_create(AreaCosts(grain="day", date=day, **same, **nothing) for day in days)
    page, after = read()
    assert after == before and page.drawn("hours_of_day") == {"Billed": 1500, "Indicative": 700}
    assert len(stranger.get("/dashboards/carn/hours.csv?first=2021-01-01&last=2021-12-31").text.splitlines()) == 71


def test_a_dossier_after_the_repeal_starts_from_the_hours_attributed_and_its_ruling_posts_nothing(
    runs, people, client_of
):
    jobs.fill(runs.day)
    osom, before = client_of(people.osom), ledger()
    assert "15/01/2021 · Indicative CARN: 600.00 USD" in Seen(osom, reverse("force_majeure:list")).text
    claimed = osom.get(f"{reverse('force_majeure:new')}?day={DAY}").context["form"].initial["hours"]
    assert claimed == [Hours(DAY, 9, DAY, 9, "IMP_TOT_SAL", "max")]
    hours, texts = [vars(run) for run in claimed], {"title": "T", "cause": "fire", "facts": "F", "justification": "J"}
    dossier = dossiers.open_dossier(user=people.osom, event_day=DAY, hours=hours, files=[("a.pdf", PDF)], **texts)
    dossiers.file(dossier, user=people.osom)
    decisions.forward(dossier, recommendation="grant", opinion="O", user=people.eor)
    decisions.rule(dossier, granted=True, hours=hours, resolution="CRIE-1", reasons="R", user=people.crie)
    assert "Indicative CARN 600.00 0.00 Refunds and deficit 630.00 0.00" in Seen(osom, dossier.get_absolute_url()).text
    assert figures()["ELS"] == [0, 600_00, 0, 0, 0] and ledger() == before
    assert "Indicative, exempted" in Seen(osom, f"/dashboards/carn/?first={DAY}&last={DAY}").text
