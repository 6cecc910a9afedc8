"""El Salvador's OS/OM types its limits, outages and national schedule."""

import json
from datetime import timedelta

from portal.registry.models import Line, Node
from portal.submissions.cases import case_of
from portal.submissions.models import Submission
from tests.submissions.situations import DAY, at, declare, send

LIMITS = "constraint,first_period,last_period,min_mw,max_mw,responsible_area,cause"
OUTAGES = "from_node,to_node,circuit,first_period,last_period,out_of_service,limit_forward_mw,limit_reverse_mw"


def opened(client, kind, query=""):
    return client.get(f"/operator/{kind}/?date={DAY}{query}")


def rows_of(page):
    return {row.key: row for row in page.context["grid"].rows}


def post(client, page, typed=None, **fields):
    """Send a page's grid, with `typed` over it: by key, and then by period."""
    cells = json.loads(page.context["grid"].posted)
    for key, hours in (typed or {}).items():
        cells[key] = [hours.get(period, text) for period, text in enumerate(cells.get(key, [""] * 24))]
    sent = {"cells": json.dumps(cells), "version": page.context["version"], **fields}
    return client.post(page.wsgi_request.get_full_path(), sent)


def test_a_limit_is_lowered_beside_yesterdays_and_the_neighbours(market, client_of):
    send(market.operators["GUA"], "limits", LIMITS, "GUAELS,0,23,-300,250,,", "GUAHON,0,23,-77,77,,")
    client = client_of(market.osom)
    send(market.osom, "limits", LIMITS, "GUAELS,0,22,-200,300,,", "GUAELS,23,23,-200,90,ELS,Obra")
    page = opened(client, "limits")
    rows = rows_of(page)
    assert (rows["max:GUAELS"].values[9], rows["max:GUAELS:neighbour"].values[9]) == (300_000, 250_000)
    assert not any(77_000 in row.values.values() for row in rows.values())

    answer = post(client, page, {"max:GUAELS": {9: "80", 10: "80,5"}}, responsible="own", cause="=Tormenta")
    receipt = Submission.objects.first()
    assert (answer.url, receipt.state, receipt.rows) == (receipt.get_absolute_url(), "accepted", 24)
    filed = receipt.frame().set_index("period")[["max_kw", "responsible_area", "cause", "min_responsible_area"]]
    assert [tuple(filed.loc[period]) for period in (8, 9, 10, 23)] == [
        (300_000, "", "", ""),
        (80_000, "ELS", "=Tormenta", "none"),
        (80_500, "ELS", "=Tormenta", "none"),
        (90_000, "ELS", "Obra", ""),
    ]
    limits = case_of(DAY).limits.set_index(["constraint", "period"])["max_kw"]
    assert (limits["GUAELS", 8], limits["GUAELS", 9]) == (250_000, 80_000)

    # The page that was open before is out of date: it files nothing, keeps what was typed and shows what counts.
    stale = post(client, page, {"max:GUAELS": {0: "1"}})
    assert "Something else was filed" in stale.text and rows_of(stale)["max:GUAELS:filed"].values[9] == 80_000
    assert stale.context["grid"].typed["max:GUAELS"][0] == "1"

    tomorrow = client.get(f"/operator/limits/?date={DAY + timedelta(days=1)}")
    assert rows_of(tomorrow)["max:GUAELS"].values == rows_of(tomorrow)["max:GUAELS:yesterday"].values != {}
    assert "do not count until you send them" in tomorrow.text
    assert post(client, tomorrow).status_code == 302
    assert Submission.objects.first().frame().equals(receipt.frame())


def test_a_border_that_only_the_neighbour_filed_is_completed_from_its_figure(market, client_of):
    send(market.operators["GUA"], "limits", LIMITS, "GUAELS,0,23,-300,250,,")
    client = client_of(market.osom)
    offered = post(client, opened(client, "limits"), {"max:GUAELS": {9: "80"}}, responsible="own")
    assert "Nothing was sent yet" in offered.text and Submission.objects.count() == 1
    post(client, offered, responsible="own")
    filed = Submission.objects.first().frame()[
        ["period", "min_kw", "max_kw", "responsible_area", "min_responsible_area"]
    ]
    assert filed.to_numpy().tolist() == [[9, -300_000, 80_000, "ELS", "none"]]


def test_what_is_wrong_in_a_grid_is_named_and_nothing_is_filed(market, client_of):
    client = client_of(market.osom)
    page = opened(client, "limits")
    both = {"max:GUAELS": {3: "50"}, "min:GUAELS": {3: "-50"}}
    for typed, fields, said in (
        ({"max:GUAELS": {3: "50"}}, {}, "only one direction"),
        (both | {"min:GUAELS": {3: "50"}}, {}, "Minimum (MW) · 03:00"),
        (both | {"max:GUAELS": {3: "mucho"}}, {}, "«mucho»"),
        ({"max:CRIPAN": {3: "50"}, "min:CRIPAN": {3: "-50"}}, {}, "no longer in this grid"),
        ({}, {"cause": "Obra"}, "changed no figure"),
        ({}, {"cells": "[1]"}, "did not arrive whole"),
    ):
        assert said in post(client, page, typed, **fields).text
    assert not Submission.objects.exists()
    with at(12):
        assert "does not count" in post(client, page, both).text
        assert not opened(client, "limits").context["grid"].editable
    assert Submission.objects.get().state == "late"


def test_outages_are_typed_by_the_hour_and_filed_as_ranges(market, client_of):
    areas = dict(Node.objects.values_list("node", "area"))
    tie = next(row for row in Line.objects.all() if {areas[row.from_node], areas[row.to_node]} == {"GUA", "ELS"})
    name, turned = f"{tie.from_node}-{tie.to_node}-{tie.circuit}", f"{tie.to_node},{tie.from_node},{tie.circuit}"
    client = client_of(market.osom)
    added = post(client, opened(client, "outages"), add="", row=f"out:{name}")
    assert f"reverse:{name}" in rows_of(added) and not Submission.objects.exists()

    send(market.operators["GUA"], "outages", OUTAGES, f"{turned},2,3,no,10,20", f"{turned},3,4,yes,,")
    page = opened(client, "outages")
    assert rows_of(page)[f"out:{name}:neighbour"].values == {2: "20/10", 3: "X", 4: "X"}
    typed = {f"out:{name}": {5: "x", 6: "X", 7: "sí"}, f"reverse:{name}": {8: "40", 9: "40"}}
    assert "out of service in this hour" in post(client, page, typed | {f"forward:{name}": {5: "9"}}).text
    post(client, page, typed)
    filed = Submission.objects.first().frame().fillna({"limit_forward_kw": -1, "limit_reverse_kw": -1})
    assert filed.iloc[:, 3:].to_numpy().tolist() == [[5, 7, True, -1, -1], [8, 9, False, -1, 40_000]]

    # Emptying the grid withdraws them.
    post(client, opened(client, "outages"), {key: dict.fromkeys(hours, "") for key, hours in typed.items()})
    assert (Submission.objects.first().state, Submission.objects.first().rows) == ("accepted", 0)


def test_the_national_schedule_gets_the_same_flags_as_a_file(market, client_of):
    first, second = Node.objects.filter(area="ELS").order_by("node").values_list("node", flat=True)[:2]
    client, header = client_of(market.osom), "period,node,generation_mw,demand_mw"
    send(market.osom, "national", header, *(f"{p},{first},100,0" for p in range(24)))
    page = opened(client, "national")
    assert [key for key, row in rows_of(page).items() if row.editable] == [f"generation:{first}"]
    post(client, page, {f"demand:{second}": {0: "30"}})
    typed = Submission.objects.first()
    assert typed.frame().to_numpy().tolist()[:3] == [
        [0, first, 100_000, 0],
        [0, second, 0, 30_000],
        [1, first, 100_000, 0],
    ]
    as_a_file = send(market.osom, "national", typed.original.read().decode())
    assert [flag["cause"] for flag in typed.flags] == [flag["cause"] for flag in as_a_file.flags] != []


def test_an_operator_sees_which_of_its_agents_have_filed_and_match(market, client_of):
    declare(market.agent, "0,23,CF001,40,40,40,10")
    client = client_of(market.osom)

    def buyer():
        rows = {row.agent.agent: row for row in opened(client, "agents").context["agents"]}
        assert "1GDEMO01" not in rows
        row = rows["2DDEMO01"]
        return [
            bool(row.declarations),
            *("CF001" in [m.contract for m in of] for of in (row.undeclared, row.unmatched)),
        ]

    assert buyer() == [False, True, True]
    declare(market.buyer, "0,23,CF001,35,35,,")
    assert buyer() == [True, False, True]
    assert "Contracts that do not match: 1" in client.get("/desk/").text
    declare(market.buyer, "0,23,CF001,40,40,,")
    assert buyer() == [True, False, False]
