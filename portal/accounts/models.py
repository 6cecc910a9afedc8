from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.web.forms import AREA_CHOICES


class Role(models.TextChoices):
    AGENT = "agent", _("Agent")
    OSOM = "osom", "OS/OM"
    EOR = "eor", "EOR"
    CRIE = "crie", "CRIE"


class Organisation(models.Model):
    code = models.CharField(_("Code"), max_length=64, unique=True)
    """For an agent, its code in the registry."""
    name = models.CharField(_("Name"), max_length=200)
    role = models.CharField(_("Role"), max_length=5, choices=Role)
    area = models.CharField(_("Area"), max_length=3, choices=AREA_CHOICES, blank=True)
    """Blank for EOR and CRIE."""

    class Meta:
        ordering = ["role", "code"]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"


class User(AbstractBaseUser):
    username = models.CharField(_("User name"), max_length=150, unique=True)
    name = models.CharField(_("Name"), max_length=200, blank=True)
    email = models.EmailField(_("E-mail"), blank=True)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="users", verbose_name=_("Organisation"))
    is_administrator = models.BooleanField(_("Administrator"), default=False)
    """Manages the users of its own organisation; at EOR, of every organisation."""
    is_active = models.BooleanField(_("Active"), default=True)
    is_demo = models.BooleanField(default=False)
    language = models.CharField(max_length=2, default="es")
    """Of its e-mail."""

    USERNAME_FIELD = "username"
    objects: ClassVar[BaseUserManager["User"]] = BaseUserManager()

    def __str__(self) -> str:
        return self.name or self.username

    @property
    def role(self) -> str:
        return self.organisation.role

    @property
    def area(self) -> str:
        return self.organisation.area

    @property
    def is_regional(self) -> bool:
        """EOR and CRIE oversee all six areas."""
        return self.role in (Role.EOR, Role.CRIE)


class AuditEntries(models.QuerySet["AuditEntry"]):
    def visible_to(self, user: User) -> "AuditEntries":
        return self if user.is_regional else self.filter(organisation=user.organisation)


class AuditEntry(models.Model):
    at = models.DateTimeField(_("When"), default=clock.now, db_index=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("User"))
    """Nobody, for what the portal did by itself."""
    organisation = models.ForeignKey(
        Organisation, models.PROTECT, null=True, related_name="+", verbose_name=_("Organisation")
    )
    action = models.CharField(_("Action"), max_length=60)
    description = models.JSONField(_("Description"))

    objects = AuditEntries.as_manager()

    class Meta:
        ordering = ["-at", "-pk"]

    def save(self, *args: Any, **options: Any) -> None:
        if self.pk:
            raise TypeError("The audit trail is append-only.")
        super().save(*args, **options)
