import json

from portal.accounts.models import User
from portal.autosave.models import UnsentForm
from tests.disturbances.reports import opened


def keep(client, page, at=1000, **texts):
    changes = {name: {"values": [text], "base": [""], "at": at} for name, text in texts.items()}
    return client.post("/autosave/", {"page": page, "changes": json.dumps(changes)}).status_code


def test_what_is_typed_is_kept_for_its_user_until_it_is_saved(cast, client_of):
    url, client = f"/disturbances/{opened(cast.osom).pk}/edit/", client_of(cast.osom)
    colleague = client_of(User.objects.create(username="colega", organisation=cast.osom.organisation))
    page = client.get(url).context["autosave"]["page"]
    assert keep(client, page, chronology="Abrió</script>\0", title="Otro") == 204
    assert keep(client, page, at=999, chronology="Abr") == 204  # Typed earlier, and overtaken on the way.
    shown = client.get(url)
    assert shown.context["autosave"]["fields"]["chronology"]["values"] == ["Abrió</script>"]
    assert "Abrió</script>" not in shown.text
    assert colleague.get(url).context["autosave"]["fields"] == {}
    assert [keep(colleague, page, title="x"), keep(client, url, title="x"), keep(client, page, title=7)] == [400] * 3
    assert keep(client, page, title="x" * 1_000_001) == 400

    form = {"title": "Otro", "began_at": "2021-03-24 14:32", "revision": shown.context["form"].initial["revision"]}
    assert client.post(url, form | {"title": ""}).status_code == 200 and UnsentForm.objects.exists()
    assert client.post(url, form).status_code == 302 and not UnsentForm.objects.exists()

    dossier = client.get("/force-majeure/new/").context["autosave"]["page"]
    assert keep(client, dossier, facts="Huracán") == 204
    client.post("/autosave/", {"page": dossier, "discard": "on"})
    assert not UnsentForm.objects.exists()
