"""The API uses each filter and field that it is given, or says that it did not."""

from rest_framework import serializers

from portal.web.unused import unused_fields
from tests.disturbances.reports import notified


def test_a_yes_or_no_filter_takes_each_usual_spelling_and_no_other(cast, client_of):
    notified(cast.osom)
    client = client_of(cast.eor)
    counts = {word: client.get(f"/api/v1/deadlines/?open={word}").json()["count"] for word in ("", "1", "TRUE", "0")}
    assert counts["1"] == counts["TRUE"] == counts[""] - counts["0"] > 0

    for route, name in (("deadlines", "open"), ("scenarios", "is_trial"), ("registry/agents", "history")):
        (problem,) = client.get(f"/api/v1/{route}/?{name}=maybe").json()["error"]["problems"]
        assert (problem["column"], problem["remedy"]) == (name, "Write true or false, or leave it out.")


def named(response):
    assert response.status_code == 200
    return [(problem["column"], problem["cause"]) for problem in response.json().get("unread", ())]


def test_a_parameter_that_was_not_used_is_named(cast, client_of):
    client = client_of(cast.eor)
    sound = client.get("/api/v1/organisations/?role=osom&page=1&page_size=2")
    assert named(sound) == [] and "Istmo-Unread" not in sound

    misspelt = client.get("/api/v1/organisations/?rol=osom&a%C3%B1o%0A=1")
    assert named(misspelt) == [("rol", "This parameter was not used."), ("año ", "This parameter was not used.")]
    assert misspelt["Istmo-Unread"] == "rol,a%C3%B1o%20"

    ((name, cause),) = named(client.get("/api/v1/organisations/?role=osom&role=crie"))
    assert name == "role" and "only its last value" in cause


def test_an_answer_that_is_a_list_names_them_in_its_header(cast, client_of):
    response = client_of(cast.eor).get("/api/v1/ledger/missed/?mes=1")
    assert isinstance(response.json(), list) and response["Istmo-Unread"] == "mes"


def test_a_field_that_was_not_used_is_named(cast, client_of):
    client, address = client_of(cast.eor), f"/api/v1/organisations/{cast.eor.organisation_id}/"
    answer = client.patch(address, {"nombre": "Otro", "code": "NEW"}, "application/json")
    assert named(answer) == [("nombre", "This field was not used."), ("code", "This field was not used.")]
    assert answer.json()["name"] == cast.eor.organisation.name
    assert named(client.patch(address, {"name": "Otro"}, "application/json")) == []


def test_a_field_inside_another_is_named_with_it():
    class Inner(serializers.Serializer):
        mw = serializers.CharField()

    class Outer(serializers.Serializer):
        changes = Inner(many=True)

    found = unused_fields({"changes": [{"mw": "1"}, {"mv": "2"}]}, Outer().fields)
    assert [problem.column for problem in found] == ["changes.mv"]
