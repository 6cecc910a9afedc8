"""Sending a grid untouched, after a file, leaves the day's case as it was."""

from portal.registry.models import Line, Node
from portal.submissions.cases import case_of
from portal.submissions.models import Submission
from portal.tables.folder import day_case_files
from tests.submissions import test_grids, test_operator_grids
from tests.submissions.situations import DAY, declare, send


def test_every_grid_gives_back_what_its_file_said(market, client_of):
    first, second, *_ = Node.objects.on(DAY).filter(area="ELS").order_by("node").values_list("node", flat=True)
    line = Line.objects.on(DAY).filter(from_node=first).first()
    ends = f"{line.from_node},{line.to_node},{line.circuit}"
    flex = "first_period,last_period,contract,declared_mw,required_mw,flex_1_mw,flex_1_price,flex_3_mw,flex_3_price"
    limits = f"{test_operator_grids.LIMITS},min_responsible_area,min_cause"
    files = {
        (market.agent, "declarations"): [flex, "0,5,CF001,12.345,1.001,1.001,0,2,1234.5", "7,7,CF001,0,0,,,,"],
        (market.agent, "offers"): [
            "period,offer,block,node,side,mw,price",
            *(
                "0,007,1,1124,i,1.234,0",
                "0,007,4,1124,i,0.001,1000",
                "1,007,1,1124,withdrawal,5,50",
                "23,B ñ,1,1124,i,0,9",
            ),
        ],
        (market.osom, "limits"): [
            limits,
            'GUAELS,0,5,-1.234,0,ELS,"Obra, fase 1",none,none',
            "GUAELS,9,9,0,300,,,ELS,=Lluvia",
        ],
        (market.osom, "outages"): [test_operator_grids.OUTAGES, f"{ends},0,2,yes,,", f"{ends},3,4,no,1.234,0"],
        (market.osom, "national"): [
            "period,node,generation_mw,demand_mw",
            *(f"0,{first},1.234,0", f"1,{first},0,0", f"0,{second},0,1234.5"),
        ],
    }
    declare(market.buyer, "0,5,CF001,12.345,1.001,,")
    for (user, kind), lines in files.items():
        assert send(user, kind, *lines).problems == []
    case, sent = case_of(DAY), Submission.objects.count()
    assert (len(case.declarations), len(case.offers), len(case.limits)) == (6, 16, 7)

    agent, operator = client_of(market.agent), client_of(market.osom)
    for address in (test_grids.CONTRACTS, test_grids.OFFERS):
        test_grids.post(agent, agent.get(address))
    for kind in ("limits", "outages", "national"):
        test_operator_grids.post(operator, test_operator_grids.opened(operator, kind))
    assert Submission.objects.filter(state="accepted").count() == sent + 5
    assert (
        f'/operator/national/?date={DAY}">See the day'
        in operator.get(Submission.objects.first().get_absolute_url()).text
    )
    assert day_case_files(case_of(DAY)) == day_case_files(case)
