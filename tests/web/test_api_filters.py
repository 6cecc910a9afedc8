"""A filter of the API uses the value that it is given, or refuses it."""

from tests.disturbances.reports import notified


def test_a_yes_or_no_filter_takes_each_usual_spelling_and_no_other(cast, client_of):
    notified(cast.osom)
    client = client_of(cast.eor)
    counts = {word: client.get(f"/api/v1/deadlines/?open={word}").json()["count"] for word in ("", "1", "TRUE", "0")}
    assert counts["1"] == counts["TRUE"] == counts[""] - counts["0"] > 0

    for route, name in (("deadlines", "open"), ("scenarios", "is_trial"), ("registry/agents", "history")):
        (problem,) = client.get(f"/api/v1/{route}/?{name}=maybe").json()["error"]["problems"]
        assert (problem["column"], problem["remedy"]) == (name, "Write true or false, or leave it out.")
