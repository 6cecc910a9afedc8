from django.utils import translation

from portal.web.api_wording import add_wording, wording


def test_every_group_and_operation_has_its_spanish(client_of):
    """Add what is missing to portal/web/api_wording.toml, and take out what is gone."""
    schema = client_of(None).get("/api/v1/schema/?format=json&lang=es").json()
    summaries = {
        f"{method.upper()} {address}": operation.get("summary")
        for address, operations in schema["paths"].items()
        for method, operation in operations.items()
    }
    assert [name for name, summary in summaries.items() if not summary] == []
    assert summaries["POST /api/v1/days/{day}/submissions/{kind}/"] == "Enviar un archivo para un día"
    written = {key.replace(" ", f" /api/v1/{name}") for name, group in wording().items() for key in group if " " in key}
    assert written == summaries.keys()
    assert all(group["description"] for group in schema["tags"]) and "Mi cuenta" in schema["info"]["description"]


def test_the_page_follows_the_portals_language(client_of):
    for language in ("en", "es"):
        assert f"/api/v1/schema/?lang\\u003D{language}" in client_of(None, language).get("/api/docs/?script=").text
    assert "lang\\u003Den" in client_of(None, "es").get("/api/docs/?script=&lang=en").text
    operation = {"tags": ["jobs"]}
    with translation.override("en"):
        english = add_wording({"info": {}, "paths": {"/api/v1/jobs/": {"get": operation}}})
    assert english["tags"] == [{"name": "jobs", "description": "Background jobs"}] and "summary" not in operation
