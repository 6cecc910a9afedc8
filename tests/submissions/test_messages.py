"""A message speaks the reader's language, about the thing that the reader sent."""

from portal.registry.models import Line
from tests.submissions.situations import DAY, send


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
