from random import Random
from unittest import mock


def test_a_sample_of_operations_answers_every_role_as_the_schema_says(cast):
    from tests.fuzz.explorer import Explorer  # Schemathesis is slow to load, and only this test needs it.

    explorer = Explorer({"eor": cast.eor, "agent": cast.agent, "osom": cast.osom})
    asking = [operation for operation in explorer.operations() if operation.body or operation.query]
    for operation in Random(0).sample(asking, 8):
        explorer.explore(operation, examples=3, seed=0)
    assert explorer.faults == {}
    assert explorer.succeeded and 401 not in explorer.statuses["eor"]

    with mock.patch("rest_framework.renderers.JSONRenderer.render", return_value=b"[]"):
        explorer.explore(explorer.operations("GET /api/v1/account/$")[0], examples=0, seed=0)
    assert list(explorer.faults) == ["GET /api/v1/account/: Response violates schema"]
