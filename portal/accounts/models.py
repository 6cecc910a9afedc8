"""Organisations, their users and API tokens, and the entries of the audit trail."""

from datetime import tzinfo
from typing import Any, ClassVar, NoReturn

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts import zones
from portal.web.forms import AREA_CHOICES

_APPEND_ONLY = "The audit trail is append-only."


class Role(models.TextChoices):
    AGENT = "agent", _("Agent")
    OSOM = "osom", "OS/OM"
    EOR = "eor", "EOR"
    CRIE = "crie", "CRIE"


class Organisations(models.QuerySet["Organisation"]):
    def visible_to(self, user: "User") -> "Organisations":
        if user.is_regional:
            return self
        return self.filter(area=user.area) if user.role == Role.OSOM else self.filter(pk=user.organisation_id)


class Organisation(models.Model):
    """An agent, an OS/OM, EOR or CRIE. Its role and area decide what its users may see and do."""

    code = models.CharField(_("Code"), max_length=64, unique=True)
    """For an agent, its code in the registry."""
    name = models.CharField(_("Name"), max_length=200)
    role = models.CharField(_("Role"), max_length=5, choices=Role)
    area = models.CharField(_("Area"), max_length=3, choices=AREA_CHOICES, blank=True)
    """Blank for EOR and CRIE."""

    objects = Organisations.as_manager()

    class Meta:
        ordering = ["role", "code"]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"


class Users(models.QuerySet["User"]):
    def visible_to(self, user: "User") -> "Users":
        return self if user.role == Role.EOR else self.filter(organisation=user.organisation)


UserManager = BaseUserManager.from_queryset(Users)


class User(AbstractBaseUser):
    """A person with an account, who acts for one organisation."""

    username = models.CharField(_("User name"), max_length=150, unique=True)
    name = models.CharField(_("Name"), max_length=200, blank=True)
    email = models.EmailField(_("E-mail"), blank=True)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="users", verbose_name=_("Organisation"))
    is_administrator = models.BooleanField(_("Administrator"), default=False)
    """Manages the users of its own organisation; at EOR, of every organisation."""
    is_active = models.BooleanField(_("Active"), default=True)
    is_demo = models.BooleanField(default=False)
    language = models.CharField(max_length=2, default="es")
    """The language of the e-mail that it is sent."""
    time_zone = models.CharField(max_length=40, blank=True, default="", db_default="")
    """An IANA name. Blank: its country's."""

    USERNAME_FIELD = "username"
    objects: ClassVar[UserManager] = UserManager()

    def __str__(self) -> str:
        return self.name or self.username

    def get_absolute_url(self) -> str:
        return reverse("accounts:user", args=[self.pk])

    @property
    def may_sign_in(self) -> bool:
        """Whether the account works, by password, session or token. The demo's accounts work only in the demo."""
        return self.is_active and (settings.DEMO or not self.is_demo)

    def manages(self, organisation: Organisation) -> bool:
        return self.is_administrator and (self.role == Role.EOR or organisation.pk == self.organisation_id)

    @property
    def role(self) -> str:
        return self.organisation.role

    @property
    def area(self) -> str:
        return self.organisation.area

    @property
    def zone(self) -> tzinfo:
        return zones.zone(self.time_zone, self.area)

    @property
    def is_regional(self) -> bool:
        """Whether the user belongs to EOR or CRIE, which oversee all six areas."""
        return self.role in (Role.EOR, Role.CRIE)


class ApiTokens(models.QuerySet["ApiToken"]):
    def live(self) -> "ApiTokens":
        return self.filter(secret__expiry__gt=timezone.now()).select_related("secret__user")

    def visible_to(self, user: User) -> "ApiTokens":
        """A user's own unexpired tokens; for an administrator, also those of the users that it manages."""
        owners = User.objects.visible_to(user) if user.is_administrator else [user]
        return self.live().filter(secret__user__in=owners)


class ApiToken(models.Model):
    """The name and number by which people know a token. Knox keeps its hash, and deletes both once it expires."""

    secret = models.OneToOneField("knox.AuthToken", models.CASCADE, related_name="+")
    name = models.CharField(_("Name"), max_length=100)

    objects = ApiTokens.as_manager()

    class Meta:
        ordering = ["-pk"]


class AuditEntries(models.QuerySet["AuditEntry"]):
    def visible_to(self, user: User) -> "AuditEntries":
        own = user.organisation
        return self if user.is_regional else self.filter(Q(organisation=own) | Q(subject=own))

    def update(self, **values: Any) -> NoReturn:
        raise TypeError(_APPEND_ONLY)

    def delete(self) -> NoReturn:
        raise TypeError(_APPEND_ONLY)


class AuditEntry(models.Model):
    """One line of the audit trail: who did what, and when. It is never changed or deleted."""

    at = models.DateTimeField(_("When"), default=clock.now, db_index=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("User"))
    """Nobody, for what the portal did by itself."""
    organisation = models.ForeignKey(
        Organisation, models.PROTECT, null=True, related_name="+", verbose_name=_("Organisation")
    )
    subject = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    """The organisation for which, or to which, it was done. It sees the entry too."""
    action = models.CharField(_("Action"), max_length=60)
    description = models.JSONField(_("Description"))

    objects = AuditEntries.as_manager()

    class Meta:
        ordering = ["-at", "-pk"]

    def save(self, *args: Any, **options: Any) -> None:
        if self.pk:
            raise TypeError(_APPEND_ONLY)
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        raise TypeError(_APPEND_ONLY)
