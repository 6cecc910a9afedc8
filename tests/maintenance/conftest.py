from datetime import date

import pytest

from auctions.maintenance import decisions, work_requests
from portal import clock
from portal.market import period_start
from portal.registry import models as registry
from portal.registry.changes import put

DAY = date(2021, 3, 10)
FIRST, SECOND = "G-S-1", "G-S-2"


def moment(day, hour):
    return period_start(DAY.replace(day=day), hour)


@pytest.fixture
def ties(cast):
    """Two lossless ties of 60 MW carry firm contracts of 75 and 25 MW from Guatemala to El Salvador."""
    seller, buyer = "1GDEMO01", "2DDEMO01"
    tables = {
        registry.Agent: [(seller, "Vende", "GUA"), (buyer, "Compra", "ELS")],
        registry.Node: [("G", "Gamma", "GUA", 230), ("S", "Sigma", "ELS", 230), ("H", "Eta", "HON", 230)],
        registry.Line: [
            ("G", "S", "1", 0, 0.1, 60_000),
            ("G", "S", "2", 0, 0.1, 60_000),
            ("G", "H", "1", 0, 0.1, None),
        ],
        registry.Right: [(f"DF{mw}", seller, "G", "S", mw * 1000, date(2020, 12, 1), 0) for mw in (75, 25)],
        registry.Contract: [(f"CF{mw}", "CF", seller, "G", buyer, "S", f"DF{mw}", "seller") for mw in (75, 25)],
    }
    with clock.stopped_at(moment(1, 9)):
        for model, rows in tables.items():
            put(model, model.schema.frame(rows), date(2021, 1, 1), None, cast.eor)
        yield cast


def form(**changes):
    return {
        "disconnects": True,
        "is_scheduled": True,
        "equipment": "Línea Gamma–Sigma",
        "lines": [FIRST],
        "place": "Torre 4",
        "starts_at": moment(10, 7.5),
        "ends_at": moment(10, 10),
        "restoration_hours": 2,
        "description": "Cambio de aisladores.",
        "applicant": "Jefatura de líneas",
        "company": "Transmisora",
        "manoeuvres": "Abrir ambos extremos.",
    } | changes


def submitted(user, **changes):
    request = work_requests.open_request(user=user, **form(**changes))
    work_requests.submit(request, user=user)
    return request


def approved(cast, **changes):
    request = submitted(cast.osom, **changes)
    decisions.approve(request, user=cast.eor)
    return request
