from random import Random

from portal.accounts import tokens


def test_a_sample_of_operations_answers_as_the_schema_says(cast, live_server, transactional_db):
    from tests.fuzz.api import Explorer  # Schemathesis is slow to load, and only this test needs it.

    explorer = Explorer(live_server.thread.port, tokens.issue(cast.eor, "Schemathesis")[1])
    asking = [operation for operation in explorer.operations() if operation.body or operation.query]
    for operation in Random(0).sample(asking, 8):
        explorer.explore(operation, examples=4, seed=0)
    assert explorer.faults == {}
    assert explorer.statuses.total() >= 8 and 401 not in explorer.statuses
