import pytest
from django.core.exceptions import PermissionDenied

from portal.registry.changes import put, retire
from portal.registry.models import Line, Node
from portal.submissions.blanks import FORMS, blank_file
from portal.submissions.cases import Inputs, case_of
from portal.submissions.intake import submit
from portal.submissions.models import KINDS_OF
from tests.submissions.situations import DAY, places, send

LIMITS = "constraint,period,min_mw,max_mw,responsible_area,exempt"
OFFERS = "period,offer,block,agent,node,side,mw,price"
NATIONAL = "period,node,generation_mw,demand_mw"


def test_the_tighter_side_of_a_border_holds_unless_eor_files_it(market):
    send(market.operators["GUA"], "limits", LIMITS, "GUAELS,0,-100,300,,no", "GUAELS,1,-100,300,,no")
    send(market.osom, "limits", LIMITS, "GUAELS,0,-300,120,ELS,no")
    send(market.eor, "limits", LIMITS, "GUAELS,1,-400,400,GUA,yes")
    assert case_of(DAY).limits.to_numpy().tolist() == [
        ["GUAELS", 0, -100_000, 120_000, "ELS", False, "", "none", "", ""],
        ["GUAELS", 1, -400_000, 400_000, "GUA", True, "", "", "", ""],
    ]


def test_an_operator_speaks_only_for_its_own_area(market):
    limits = send(market.osom, "limits", LIMITS, "NICCRI,0,0,5,,no", "GUAELS,0,0,5,GUA,no", "ELSHON,0,0,5,ELS,yes")
    assert places(limits) == [(2, "constraint"), (3, "responsible_area"), (4, "exempt")]
    assert places(send(market.osom, "national", NATIONAL, "0,28161,5,5", "0,1124,5,5", "0,X,5,5")) == [
        (3, "node"),
        (4, "node"),
    ]
    line = Line.objects.filter(from_node__startswith="6", to_node__startswith="6").first()
    header = "from_node,to_node,circuit,first_period,last_period,out_of_service"
    row = f"{line.from_node},{line.to_node},{line.circuit},0,3,yes"
    assert places(send(market.osom, "outages", header, row)) == [(2, "from_node")]
    assert send(market.operators["PAN"], "outages", header, row).state == "accepted"
    offers = send(market.osom, "offers", OFFERS, "0,A,1,2GDEMO01,28161,i,5,9", "0,B,1,1GDEMO01,1124,i,5,9")
    assert places(offers) == [(3, "agent")]


def test_each_role_files_only_its_kinds(market):
    for user, kind in ((market.agent, "limits"), (market.eor, "offers"), (market.crie, "national")):
        with pytest.raises(PermissionDenied):
            send(user, kind, "")


def test_two_agents_may_choose_the_same_code_for_an_offer(market):
    send(market.agent, "offers", "period,offer,block,node,side,mw,price", "0,A,1,1124,i,5,9", "0,B,1,1124,i,5,9")
    send(market.buyer, "offers", OFFERS, "0,A,1,2DDEMO01,28161,r,5,90")
    assert case_of(DAY).offers["offer"].tolist() == ["A@1GDEMO01", "A@2DDEMO01", "B"]


def test_a_node_retired_after_the_upload_costs_only_its_rows(market):
    put(Node, Node.schema.frame([("NEW", "", "ELS")]), DAY, None, market.eor)
    send(market.osom, "national", NATIONAL, "0,28161,5,5", "0,NEW,5,5")
    retire(Node, [("NEW",)], DAY, market.eor)
    case, warnings = Inputs.of(DAY).case()
    assert case.national["node"].tolist() == ["28161"]
    assert "1 rows were left out" in warnings[0].en


@pytest.mark.parametrize("language", ["es", "en"])
def test_every_template_is_accepted_as_it_is(market, language):
    for kind in KINDS_OF["osom"]:
        for form in FORMS[kind]:
            content = blank_file(market.osom, DAY, kind, form, language)
            assert submit(market.osom, DAY, kind, content, f"template.{form}").problems == [], (kind, form)
