"""The manual's pages, open to anyone: its index and search, a guide, and a picture."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.cache import patch_cache_control

from portal.manual.guides import INDEX, NAMES, PICTURES, UserGuide, guide
from portal.manual.menu_paths import menu_paths
from portal.manual.rendering import to_html
from portal.manual.search import MANUAL, passages
from portal.text import Text
from portal.web.access import ANYONE
from portal.web.downloads import attachment
from portal.web.language import language, say
from portal.web.pages import Download, Link, Page
from portal.web.search_views import SearchForm

_IN_SPANISH = "The guides are in Spanish, and name the pages and buttons as the Spanish interface does."
_COPY = Text("Download a copy", "Descargar una copia")


class ManualPage(Page):
    roles = ANYONE
    template_name = "manual/guide.html"

    @cached_property
    def guide(self) -> UserGuide:
        return guide(INDEX)

    @property
    def title(self) -> str:
        return self.guide.title

    @property
    def lede(self) -> str:
        return _IN_SPANISH if language() == "en" else ""

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        text = to_html(self.guide, menu_paths(self.request.user))
        return super().get_context_data(guides=[guide(name) for name in NAMES], text=text, **kwargs)


class ManualIndex(ManualPage):
    """The list of guides or, with `?q=`, what a search of them finds."""

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = SearchForm(self.request.GET)
        typed = form.cleaned_data["q"] if form.is_valid() else ""
        return super().get_context_data(asked=typed, errors=form["q"].errors, found=passages(typed, self.request.user))


class GuidePage(ManualPage):
    """With `?download`, the guide's text, to keep for when the portal is down."""

    @cached_property
    def guide(self) -> UserGuide:
        if self.kwargs["name"] not in NAMES:
            raise Http404
        return guide(self.kwargs["name"])

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "download" in request.GET:
            return attachment(self.guide.source.encode("utf-8-sig"), f"{self.guide.name}.txt")
        return super().get(request, *args, **kwargs)

    def back(self) -> Link:
        return Link(say(MANUAL), reverse("manual:index"))

    def actions(self) -> list[Link]:
        return [Link(say(_COPY), "?download")]


class GuidePicture(Download):
    roles = ANYONE

    def get(self, request: HttpRequest, name: str) -> HttpResponse:
        picture = next((path for path in PICTURES.glob("*.webp") if path.stem == name), None)
        if picture is None:
            raise Http404
        response = HttpResponse(picture.read_bytes(), content_type="image/webp")
        patch_cache_control(response, max_age=3600)
        return response
