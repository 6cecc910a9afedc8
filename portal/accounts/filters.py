"""The filters that pages and API routes share."""

import django_filters
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role
from portal.web.columns import DateFilter, SearchFilter
from portal.web.forms import AREA_CHOICES


class OrganisationFilter(django_filters.FilterSet):
    q = SearchFilter("code", "name")
    role = django_filters.ChoiceFilter(label=_("Role"), choices=Role.choices)
    area = django_filters.ChoiceFilter(label=_("Area"), choices=AREA_CHOICES)


class UserFilter(django_filters.FilterSet):
    q = SearchFilter("username", "name", "email")
    organisation = django_filters.CharFilter("organisation__code", "iexact", label=_("Organisation"))


class AuditFilter(django_filters.FilterSet):
    q = SearchFilter("action", "description__en", "description__es")
    user = django_filters.CharFilter("user__username", "iexact", label=_("User"))
    organisation = django_filters.CharFilter("organisation__code", "iexact", label=_("Organisation"))
    first = DateFilter("at", "date__gte", label=_("First day"))
    last = DateFilter("at", "date__lte", label=_("Last day"))
