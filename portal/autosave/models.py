from django.db import models

from portal.accounts.models import User


class UnsentForm(models.Model):
    """What one user has typed on one page and not yet sent. Nobody else reads it, not even of the same organisation."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    page = models.CharField(max_length=200)
    fields = models.JSONField(default=dict)
    """By name: the `values` typed, the `base` that the page had before, and the browser's time `at` which they were."""
    kept_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "page"], name="one_unsent_form_for_each_page")]
