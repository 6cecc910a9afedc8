import re
from urllib.parse import unquote

import pytest
from django.contrib.auth.models import AnonymousUser

from portal.manual.guides import NAMES, anchor_of
from portal.manual.search import passages


def help_link(response):
    return unquote(re.search(r'<a id="help" href="([^"]+)"', response.text)[1])


def test_an_anchor_is_the_one_that_a_repository_host_makes():
    assert anchor_of("Si usted envía archivos: agente u OS/OM") == "si-usted-envía-archivos-agente-u-osom"


def test_a_page_links_to_the_section_for_its_reader(cast, client_of):
    stranger, agent, eor = (client_of(user) for user in (None, cast.agent, cast.eor))
    assert help_link(stranger.get("/auctions/")) == "/manual/publico/#consultar-una-subasta"
    assert help_link(agent.get("/auctions/")) == "/manual/agente/#solicitar-derechos-en-una-subasta"
    assert help_link(eor.get("/auctions/")) == "/manual/eor/#convocar-una-subasta"
    assert help_link(agent.get("/registry/contracts/")) == "/manual/agente/#registrar-un-contrato"
    assert help_link(agent.get("/registry/nodes/")) == "/manual/primeros-pasos/#consultar-los-registros"
    assert help_link(stranger.get("/login/")) == "/manual/primeros-pasos/#entrar-al-portal"
    assert help_link(stranger.get("/api/docs/")) == "/manual/publico/#descargar-datos-abiertos"
    assert help_link(stranger.get("/no-such-page/")) == "/manual/"


def test_a_stranger_reads_every_guide_and_follows_its_links_and_pictures(db, client_of):
    stranger = client_of(None)
    pages = {url: stranger.get(url).text for url in ("/manual/", *(f"/manual/{name}/" for name in NAMES))}
    articles = "".join(re.search(r"<article.*</article>", text, re.DOTALL)[0] for text in pages.values())
    for url, anchor in re.findall(r'href="(/manual/(?:[\w-]+/)?)#([^"]+)"', articles):
        assert f'id="{unquote(anchor)}"' in pages[url]
    picture = stranger.get(re.search(r'<img src="([^"]+)" alt="[^"]+" width="\d+" height="\d+"', articles)[1])
    assert (picture["Content-Type"], picture.content[8:12]) == ("image/webp", b"WEBP")
    assert "istmo doctor" in stranger.get("/manual/guardia/?download").text
    for missing in ("/manual/nada/", "/manual/nada/?download", "/manual/imagenes/nada.webp"):
        assert stranger.get(missing).status_code == 404


def test_a_path_through_the_menu_is_a_link_for_whoever_may_follow_it(cast, client_of):
    path = "Preparar el día → Declarar y ofertar → Ofertas"
    assert (
        f'<strong><a href="/tomorrow/offers/">{path}</a></strong>' in client_of(cast.agent).get("/manual/agente/").text
    )
    assert f"<strong>{path}</strong>" in client_of(None).get("/manual/agente/").text


@pytest.mark.parametrize("typed", ["garantía", "GARANTIA", "garanti\u0301a", "¿mis garantías?"])
def test_search_ignores_accents_case_and_plurals(typed):
    first = passages(typed, AnonymousUser())[0]
    assert first.section.title == "Revisar su garantía"
    assert any(asked and "arantía" in word.lower() for word, asked in first.excerpt)


def test_search_takes_a_question_and_puts_the_readers_guide_first(cast):
    assert passages("¿Cómo objeto una línea?", cast.agent)[0].section.title == "Objetar una línea del DTER"
    firsts = [passages("fuerza mayor", user)[0].section.guide for user in (cast.osom, cast.eor, cast.crie)]
    assert firsts == ["osom", "eor", "crie"]
    assert passages("garantía zzz", cast.agent) == passages("¿?", cast.agent) == []


def test_both_search_boxes_find_sections_and_keep_what_was_typed_as_text(cast, client_of):
    stranger, section = client_of(None), "/manual/eor/#hacer-un-redespacho"
    assert section in stranger.get("/manual/", {"q": "REDESPACHO"}).text
    assert section in client_of(cast.eor).get("/search/", {"q": "redespacho"}).text
    assert "No section has all of «&lt;b&gt;zz»" in stranger.get("/manual/", {"q": "<b>zz"}).text
    assert "at most 100 characters" in stranger.get("/manual/", {"q": "x" * 101}).text
    assert stranger.get("/manual/", {"q": "a\0"}).status_code in (200, 400)
