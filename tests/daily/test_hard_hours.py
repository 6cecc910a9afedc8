"""Hard hours are cleared, settled, published and explained through the portal."""

from portal.registry.changes import put
from portal.registry.models import Agent
from settlement.daily.publication import publish
from settlement.daily.solutions import solved_run
from tests.predispatch.situations import DAY, buy, case_of, line, non_firm, sell
from tests.predispatch.test_hard_hours import firm_import, triangle


def published(cast, *parts):
    put(
        Agent,
        Agent.schema.frame([(code, "", "GUA") for code in ("AGENT", "F-S", "F-B", "N-S", "N-B")]),
        DAY,
        None,
        cast.eor,
    )
    run = solved_run(case_of(*parts), cast.eor)
    return publish(run, cast.eor, "A hard hour")


def test_a_cut_that_took_the_real_losses_is_explained(cast, client_of):
    run = published(cast, triangle(r=0.02), firm_import(40), non_firm("N", "GUA", "ELS", 5))
    page = f"/explain/runs/{run.pk}/hours/0/contract/?contract="
    assert "the cut took those losses, and the hour was cleared again" in client_of(None).get(page + "F").text
    assert "with no bid runs in full if there is room" in client_of(None).get(page + "N").text
    assert run.summary["shortfall_kw"] == 0


def test_a_true_price_beyond_the_shortfall_price_is_on_the_review_in_spanish(cast, client_of):
    # One more MWh at B takes 99 from C at 50, and 98 less from A at 20.
    lines = [line("A", "B", 30, x=0.01), line("A", "C", x=0.01), line("C", "B", x=0.98)]
    offers = [sell("G", "A", 200, 20), sell("H", "C", 200, 50), buy("D", "A", 100, 500), buy("E", "B", 31, 9000)]
    review = client_of(cast.eor, "es").get(f"/runs/{published(cast, lines, offers).pk}/").text
    assert "el precio de 2,990.00 USD/MWh en el nodo B" in review and "los límites de A-B-1" in review
