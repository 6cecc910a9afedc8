"""Notices, and each user's choice of those that come by e-mail."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.notices.kinds import kind_of
from portal.web.access import AuthUser


class Notices(models.QuerySet["Notice"]):
    def visible_to(self, user: AuthUser) -> "Notices":
        return self.filter(user=user)

    def unread(self) -> "Notices":
        return self.filter(read_at=None)

    def latest_of_groups(self) -> "Notices":
        return self.filter(
            pk__in=self.order_by().values("user", "group").annotate(last=models.Max("pk")).values("last")
        )

    def unread_groups(self) -> int:
        return self.unread().order_by().values("group").distinct().count()


class Notice(models.Model):
    """A message to one user, with a link to the page that it concerns."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="notices")
    key = models.CharField(max_length=200)
    """What it is about. A user is told of each thing once."""
    group = models.CharField(max_length=200, default="")
    """What it shares with the notices that are shown and mailed with it."""
    text = models.JSONField(_("Notice"))
    url = models.CharField(max_length=300)
    created_at = models.DateTimeField(_("When"), default=clock.now)
    read_at = models.DateTimeField(null=True)
    to_mail = models.BooleanField(default=False, db_index=True)
    mailed_at = models.DateTimeField(null=True)

    objects = Notices.as_manager()

    class Meta:
        ordering = ["-created_at", "-pk"]
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_notice_for_each_thing")]
        indexes = [models.Index(fields=["user", "group"])]

    def get_absolute_url(self) -> str:
        return reverse("notices:open", args=[self.pk])

    @property
    def kind(self) -> str:
        return kind_of(self.key)


class MailChoice(models.Model):
    """The kinds of notice that a user reads only in the portal."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    unwanted = models.JSONField(default=list)
