from portal.registry.models import Node
from tests.rights.test_publishing import registry


def test_an_awards_keys_join_its_call_its_right_and_its_nodes(desk, client_of):
    desk.publish(desk.contested())
    stranger = client_of(None)
    rows = stranger.get("/api/v1/public/data/auction_awards.json").json()
    [listed] = stranger.get("/api/v1/public/runs/").json()["results"]
    assert {row["call_code"] for row in rows} == {listed["call"]}
    assert {row["right"]: row["agent"] for row in rows} == {right: held[0] for right, held in registry().items()}
    ends = {(row[f"{end}_node"], row[f"{end}_area"]) for row in rows for end in ("injection", "withdrawal")}
    assert len(ends) == 2 and ends <= set(Node.objects.values_list("node", "area"))
    assert stranger.get("/api/v1/public/data/publications.json").json() == []
