"""A message speaks the reader's language, about the thing that the reader sent."""

from portal.jobs.runner import run_waiting
from portal.registry.changes import put
from portal.registry.models import Line, Node
from settlement.daily.jobs import start_run
from tests.submissions.situations import DAY, at, send


def test_an_outage_of_an_unknown_line_is_referred_to_the_registry(market):
    header = "from_node,to_node,circuit,first_period,last_period,out_of_service"
    [problem] = send(market.osom, "outages", header, "28161,28181,9,0,1,yes").problems
    assert (
        problem["cause"]["es"]
        == "No hay una línea 28161-28181-9 en el registro de líneas de este día, en ningún sentido."
    )


def test_a_typed_line_is_answered_by_its_fields_and_cites_no_file(market, client_of):
    line = Line.objects.on(DAY).first().values | {"circuit": "9", "valid_from": "2021-02-01"}
    for wrong, said in (({"x_pu": 0}, "La reactancia es cero"), ({"to_node": "NOPE"}, "no está en el registro")):
        cells = {name: value for name, value in (line | wrong).items() if name != "limit_kw"}
        page = client_of(market.eor, "es").post("/registry/lines/add/", cells).text
        problems = page.partition('class="problems"')[2].partition("</section>")[0]
        assert said in problems
        assert [word for word in (".csv", "fila", "columna", *wrong) if word in problems] == []


def run_page(market, client_of):
    send(market.agent, "offers", "period,offer,block,node,side,mw,price", "8,A,1,1124,i,50,60")
    with at(12):
        run = start_run(DAY, market.eor)
        run_waiting()
        return client_of(market.eor, "es").get(run.get_absolute_url(), headers={"accept-language": "en"}).text


def test_a_runs_warnings_are_in_the_language_of_its_page(market, client_of):
    send(market.osom, "national", "period,node,generation_mw,demand_mw", "8,28161,0,20")
    page = run_page(market, client_of)
    assert "no tiene generación y se descartó" in page
    assert "has no generation" not in page


def test_a_run_that_its_network_stops_names_the_registry(market, client_of):
    put(Node, Node.schema.frame([("X", "X", "GUA", 230)]), DAY, None, market.eor)
    put(Line, Line.schema.frame([("1124", "X", "1", 0, 0.5), ("1124", "X", "2", 0, -0.5)]), DAY, None, market.eor)
    page = run_page(market, client_of)
    assert "Registro «Líneas»: Las reactancias de un lazo suman cero" in page
    assert "lines.csv" not in page
