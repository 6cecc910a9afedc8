"""A day's result that EOR reviews as a draft, and then publishes as a version whose files never change."""

from collections.abc import Mapping
from typing import Any, Self

import django_tables2 as tables
import pandas as pd
from django.db import models
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import Role, User
from portal.archives import zipped
from portal.jobs.files import store
from portal.jobs.models import StoredFile
from portal.problems import Refused
from portal.tables.read import read_table
from portal.tables.schema import Schema
from portal.text import Text

_PUBLISHED = Text("This version is already published.", "Esta versión ya está publicada.")
_OVERTAKEN = Text("A later draft of this day has been published.", "Ya se publicó un borrador posterior de este día.")


class Versions(models.QuerySet[Any]):
    def visible_to(self, user: Any) -> Self:
        return self if user.is_authenticated and user.role == Role.EOR else self.exclude(version=None)


class DayVersion(models.Model):
    day = models.DateField(_("Day"), db_index=True)
    version = models.PositiveSmallIntegerField(_("Version"), null=True)
    """None for a draft."""
    is_current = models.BooleanField(default=False)
    inputs = models.ManyToManyField(StoredFile, related_name="+")
    results = models.ManyToManyField(StoredFile, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    published_at = models.DateTimeField(_("Published on"), null=True)

    objects = Versions.as_manager()

    class Meta:
        abstract = True
        ordering = ["-day", "-pk"]
        constraints = [
            models.UniqueConstraint(fields=["day", "version"], name="one_%(class)s_for_each_version"),
            models.UniqueConstraint(fields=["day"], condition=models.Q(is_current=True), name="one_current_%(class)s"),
        ]

    @property
    def of_the_day(self) -> models.QuerySet[Any]:
        return type(self)._default_manager.filter(day=self.day)

    def files(self, part: str) -> dict[str, bytes]:
        """Those of `inputs` or of `results`, by name."""
        return {file.name: file.read() for file in getattr(self, part).order_by("name")}

    def keep(self, part: str, files: Mapping[str, bytes]) -> None:
        getattr(self, part).add(*(store(content, name) for name, content in files.items()))

    def table(self, schema: Schema) -> pd.DataFrame:
        """One of its results."""
        file = self.results.filter(name=f"{schema.name}.csv").first()
        return read_table(schema, file.read(), file.name).reset_index(drop=True) if file else schema.frame()

    def archive(self) -> bytes:
        folders = {"case": self.files("inputs"), "results": self.files("results")}
        return zipped({f"{folder}/{name}": data for folder, files in folders.items() for name, data in files.items()})

    def make_current(self) -> None:
        """Call it inside a lock."""
        self.refresh_from_db()
        published = self.of_the_day.exclude(version=None)
        if self.version:
            raise Refused(_PUBLISHED)
        if published.filter(pk__gt=self.pk).exists():
            raise Refused(_OVERTAKEN)
        published.update(is_current=False)
        self.version, self.is_current, self.published_at = published.count() + 1, True, clock.now()
        self.save()


class VersionTable(tables.Table):
    day = tables.DateColumn(verbose_name=_("Day"), linkify=True)
    state = tables.TemplateColumn(template_name="operations/version.html", verbose_name=_("State"), orderable=False)
    published_at = tables.DateTimeColumn(verbose_name=_("Published on"))
