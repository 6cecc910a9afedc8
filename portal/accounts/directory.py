"""The pages of organisations and their users."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _

from portal.accounts import filters, forms, people, tokens, two_factor
from portal.accounts.models import Organisation, Role, User
from portal.problems import Refused
from portal.web.access import CRIE, EOR, OSOM, SIGNED_IN
from portal.web.columns import NumberColumn
from portal.web.language import say
from portal.web.pages import Action, FormPage, Guarded, Link, ListPage, Page
from portal.web.templatetags.istmo import badge


def _recent_failures() -> Any:
    return AccessAttempt.objects.filter(attempt_time__gt=timezone.now() - settings.AXES_COOLOFF_TIME)


def _locked_out() -> set[str]:
    """The names of the users who cannot sign in from some address."""
    counts = _recent_failures().values("username", "ip_address").annotate(failures=Sum("failures_since_start"))
    return {row["username"] for row in counts.filter(failures__gte=settings.AXES_FAILURE_LIMIT)}


def state_of(user: User, locked_out: set[str]) -> str:
    if not user.is_active:
        return badge(_("Deactivated"))
    if user.username in locked_out:
        return badge(_("Locked out"), "bad")
    return badge(_("Active"), "good") if user.has_usable_password() else badge(_("Invited"), "info")


def _users_address(record: Organisation) -> str:
    return f"{reverse('accounts:users')}?{urlencode({'organisation': record.code})}"


class OrganisationTable(tables.Table):
    user_count = NumberColumn(_("Active users"))

    class Meta:
        model = Organisation
        fields = ("code", "name", "role", "area", "user_count")


class LinkedOrganisationTable(OrganisationTable):
    code = tables.Column(linkify=_users_address)


class OrganisationList(ListPage):
    roles = OSOM | EOR | CRIE
    title = _("Organisations")
    lede = _("An agent's organisation is created when the agent is registered.")
    queryset = Organisation.objects.annotate(user_count=Count("users", filter=Q(users__is_active=True)))
    ordering = ("role", "code")
    filterset_class = filters.OrganisationFilter

    def get_table_class(self) -> Any:
        return LinkedOrganisationTable if self.user.role == Role.EOR else OrganisationTable


class UserTable(tables.Table):
    username = tables.Column(linkify=True)
    organisation = tables.Column(_("Organisation"), "organisation__code")
    is_administrator = tables.BooleanColumn(yesno=(_("Yes"), _("No")))
    is_active = tables.Column(_("State"))
    last_login = tables.DateTimeColumn(verbose_name=_("Last sign-in"))

    class Meta:
        model = User
        fields = ("username", "name", "email", "organisation", "is_administrator", "is_active", "last_login")

    @cached_property
    def locked_out(self) -> set[str]:
        return _locked_out()

    def render_is_active(self, record: User) -> str:
        return state_of(record, self.locked_out)


class UserList(ListPage):
    roles = SIGNED_IN
    title = _("Users")
    empty = _("There are no users here yet.")
    queryset = User.objects.select_related("organisation").order_by("username")
    table_class = UserTable
    filterset_class = filters.UserFilter

    def actions(self) -> list[Link]:
        code = self.request.GET.get("organisation") or self.user.organisation.code
        shown = Organisation.objects.filter(code__iexact=code).first() or self.user.organisation
        if not self.user.manages(shown):
            return []
        invite = Link(
            _("Invite a user"), f"{reverse('accounts:invite')}?{urlencode({'organisation': shown.code})}", True
        )
        rename = Link(_("Rename %(code)s") % {"code": shown.code}, reverse("accounts:rename", args=[shown.pk]))
        return [invite] if shown.role == Role.AGENT else [rename, invite]


class OfUsers(Guarded):
    roles = SIGNED_IN

    @cached_property
    def person(self) -> User:
        return get_object_or_404(User.objects.visible_to(self.user), pk=self.kwargs["pk"])

    def back(self) -> Link | None:
        return Link(_("Users"), reverse("accounts:users"))


class Administering(OfUsers):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not self.user.is_administrator:
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)  # type: ignore[misc]

    def hand_over(self, person: User, link: str | None) -> HttpResponse:
        """Show an administrator a user's password link. It is in this response only, and in no cookie or session."""
        if link:
            return render(self.request, "accounts/link.html", {"view": self, "person": person, "link": link})
        messages.success(self.request, _("A link to choose a password was sent to %(to)s.") % {"to": person.email})
        return redirect(person)


class UserPage(OfUsers, Page):
    template_name = "accounts/user.html"

    @property
    def title(self) -> str:
        return str(self.person)

    def actions(self) -> list[Link]:
        edit = Link(_("Edit"), reverse("accounts:edit-user", args=[self.person.pk]), True)
        return [edit] if self.user.is_administrator else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        failures = _recent_failures().filter(username=self.person.username)
        return super().get_context_data(
            person=self.person,
            state=state_of(self.person, _locked_out()),
            enrolled=two_factor.is_enrolled(self.person),
            failures=sum(failures.values_list("failures_since_start", flat=True)),
            tokens=tokens.of(self.person).visible_to(self.user),
        )


class Invite(Administering, FormPage):
    form_class = forms.InvitationForm
    title = submit = _("Invite a user")
    lede = _("The user chooses a password through a link. If it cannot be e-mailed, it is shown to you next.")

    def get_initial(self) -> dict[str, Any]:
        return {"organisation": self.request.GET.get("organisation", self.user.organisation.code)}

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if self.user.role != Role.EOR:
            form.fields["organisation"].queryset = Organisation.objects.filter(pk=self.user.organisation_id)
        return form

    def form_valid(self, form: Any) -> HttpResponse:
        try:
            return self.hand_over(*people.invite(self.user, **form.cleaned_data))
        except Refused as error:
            form.add_error("username", say(error.reason))
            return self.form_invalid(form)


class EditUser(Administering, FormPage):
    form_class = forms.UserForm
    done = _("The changes were saved.")

    @property
    def title(self) -> str:
        return self.person.username

    def get_initial(self) -> dict[str, Any]:
        return {name: getattr(self.person, name) for name in self.form_class.base_fields}

    def perform(self, form: Any) -> str:
        people.change(self.user, self.person, **form.cleaned_data)
        return self.person.get_absolute_url()


class OnUser(Administering, Action):
    def back(self) -> Link:
        return Link(self.person.username, self.person.get_absolute_url())


class IssueLink(OnUser):
    title = _("Password link")

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        try:
            return self.hand_over(self.person, people.issue_link(self.user, self.person))
        except Refused as error:
            messages.error(request, say(error.reason))
            return redirect(self.person)


class Unlock(OnUser):
    done = _("The account was unlocked.")

    def perform(self) -> None:
        people.unlock(self.user, self.person)


class ResetTwoFactor(OnUser):
    done = _("Two-step verification is off.")

    def perform(self) -> None:
        people.reset_two_factor(self.user, self.person)


class Rename(Administering, FormPage):
    form_class = forms.RenameForm
    done = _("The changes were saved.")

    @cached_property
    def organisation(self) -> Organisation:
        return get_object_or_404(Organisation.objects.visible_to(self.user), pk=self.kwargs["pk"])

    @property
    def title(self) -> str:
        return _("Rename %(code)s") % {"code": self.organisation.code}

    def get_initial(self) -> dict[str, Any]:
        return {"name": self.organisation.name}

    def perform(self, form: Any) -> str:
        people.rename(self.user, self.organisation, form.cleaned_data["name"])
        return _users_address(self.organisation)
