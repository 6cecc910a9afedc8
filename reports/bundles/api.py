"""The API of published runs and their bundles."""

import datetime
from typing import Any

from django.http import HttpResponse
from django.urls import path, reverse
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from portal.days import embargo
from portal.web.downloads import attachment
from portal.web.rest import DetailRoute, ListRoute, OpenRoute
from reports.bundles.lists import RunFilter
from reports.bundles.models import PublishedRun


class PublishedRunSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.CharField(help_text="`day` or `auction`.")
    date = serializers.DateField(help_text="The operating day, or the first day of an auction's rights.")
    call = serializers.CharField(source="call.code", allow_null=True, help_text="An auction's code.")
    version = serializers.IntegerField()
    current = serializers.BooleanField(source="is_current", help_text="False once a redispatch has replaced it.")
    rules = serializers.CharField()
    published_at = serializers.DateTimeField()
    versions = serializers.DictField(
        source="manifest.versions", child=serializers.CharField(), help_text="Of Istmo and its numerical libraries."
    )
    bundle = serializers.SerializerMethodField(help_text="The address of the zip file, for `istmo verify`.")
    package = serializers.SerializerMethodField(help_text="The address of a day in the layout of EOR's PUB004.")
    size = serializers.IntegerField(source="file.size", help_text="Of the zip file, in bytes.")
    sha256 = serializers.CharField(source="file.sha256", help_text="Of the zip file.")
    fingerprint = serializers.CharField(help_text="The SHA-256 of its `bundle.json`, which `istmo verify` prints.")
    embargo_ends = serializers.SerializerMethodField(help_text="Until this day, only EOR and CRIE get its files.")

    def get_embargo_ends(self, entry: PublishedRun) -> datetime.date | None:
        return entry.embargo_ends()

    def get_bundle(self, entry: PublishedRun) -> str:
        return self.context["request"].build_absolute_uri(entry.download_url)

    def get_package(self, entry: PublishedRun) -> str | None:
        address = reverse("api:public-run-package", args=[entry.pk])
        return self.context["request"].build_absolute_uri(address) if entry.run else None


class RunRoute(OpenRoute):
    queryset = PublishedRun.objects.all()
    serializer_class = PublishedRunSerializer


class PublishedRuns(RunRoute, ListRoute):
    """Every published version of every day, and every published auction, the latest first."""

    filter_backends: Any = (DjangoFilterBackend,)
    filterset_class = RunFilter


class OnePublishedRun(RunRoute, DetailRoute):
    """One published day or auction."""


class BundleFile(RunRoute):
    """A run's inputs and results, with their hashes. Its bytes never change. 403 while its offers are under embargo."""

    def get_object(self) -> Any:
        entry = super().get_object()
        if entry.kind == PublishedRun.Kind.DAY:
            embargo.require_lifted(entry.date, self.request.user)
        return entry

    def perform_content_negotiation(self, request: Any, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    def get(self, request: Any, pk: int) -> HttpResponse:
        file = self.get_object().file
        return attachment(file.read(), file.name)


urlpatterns = [
    path("public/runs/", PublishedRuns.as_view(), name="public-runs"),
    path("public/runs/<id:pk>/", OnePublishedRun.as_view(), name="public-run"),
    path("public/runs/<id:pk>/bundle.zip", BundleFile.as_view(), name="public-run-bundle"),
]
