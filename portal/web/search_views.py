"""The search box's page, and its route in the API."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from portal.web.access import SIGNED_IN
from portal.web.finder import LONGEST_QUERY, MOST, search
from portal.web.pages import Page
from portal.web.rest import Route, TextField


class SearchForm(forms.Form):
    q = forms.CharField(max_length=LONGEST_QUERY, required=False)


class SearchPage(Page):
    """The whole page or, while the user types, the short list under the box."""

    roles = SIGNED_IN
    title = _("Search")

    def get_template_names(self) -> list[str]:
        return ["web/hits.html" if self.request.headers.get("HX-Target") == "hits" else "web/search.html"]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = SearchForm(self.request.GET)
        typed = form.cleaned_data["q"] if form.is_valid() else ""
        return super().get_context_data(searched=typed, errors=form["q"].errors, found=search(typed, self.user))


class SearchQuerySerializer(serializers.Serializer):
    q = serializers.CharField(max_length=LONGEST_QUERY, help_text="A code, a name, a receipt's number or a day.")


class HitSerializer(serializers.Serializer):
    text = serializers.CharField(source="label")
    detail = serializers.CharField(allow_blank=True)
    url = serializers.CharField(help_text="Of its page.")


class HitsSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = TextField()
    hits = HitSerializer(many=True)
    has_more = serializers.BooleanField(help_text=f"Only the first {MOST} are given.")


class SearchRoute(Route):
    """Contracts, rights, agents, nodes, days, receipts and filings that match, among those that the caller may see."""

    roles = SIGNED_IN
    serializer_class = HitsSerializer
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[SearchQuerySerializer], responses=HitsSerializer(many=True))
    def get(self, request: Any) -> Response:
        query = SearchQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        return Response(HitsSerializer(search(query.validated_data["q"], self.user), many=True).data)
