"""The forms of users, their organisations and signing in."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import authenticate
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.password_validation import validate_password
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from portal.accounts import tokens, zones
from portal.accounts.models import Organisation, User
from portal.accounts.people import USERNAME


def _password(label: Any, autocomplete: str, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=200, widget=widget, **options)


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {"invalid_login": _("The user name or the password is wrong.")}

    def clean_username(self) -> str:
        return self.cleaned_data["username"].lower()


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Six-digit code"),
        max_length=10,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )


class ForgottenForm(forms.Form):
    who = forms.CharField(label=_("User name or e-mail"), max_length=254)


class AccountForm(forms.Form):
    def __init__(self, *args: Any, request: HttpRequest, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        self.request, self.user = request, user


class ConfirmForm(AccountForm):
    """Asks for the password again. A wrong one counts towards the lockout, as when signing in."""

    password = _password(_("Current password"), "current-password")

    def clean_password(self) -> None:
        if not authenticate(self.request, username=self.user.username, password=self.cleaned_data["password"]):
            raise forms.ValidationError(_("The password is wrong."))


class NewPasswordForm(AccountForm):
    new_password1 = _password(_("New password"), "new-password", help_text=_("Twelve characters or more."))
    new_password2 = _password(_("Repeat it"), "new-password")

    def clean_new_password1(self) -> str:
        validate_password(self.cleaned_data["new_password1"], self.user)
        return self.cleaned_data["new_password1"]

    def clean_new_password2(self) -> None:
        if self.cleaned_data.get("new_password1") not in (None, self.cleaned_data["new_password2"]):
            raise forms.ValidationError(_("The two passwords differ."))


class ChangePasswordForm(ConfirmForm, NewPasswordForm):
    field_order = ["password"]


class ProfileForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200, required=False)
    language = forms.ChoiceField(label=_("Language of e-mail"), choices=settings.LANGUAGES)


def _zone_choices() -> list[tuple[str, Any]]:
    return [("", _("That of my country")), *((name, name.replace("_", " ")) for name in zones.names())]


class OwnProfileForm(ProfileForm):
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        choices=_zone_choices,
        required=False,
        help_text=_("For the deadlines on your desk. The market's hours are always in UTC−6."),
    )


class PersonForm(ProfileForm):
    email = forms.EmailField(label=_("E-mail"), max_length=254, required=False)
    is_administrator = forms.BooleanField(
        label=_("Administrator"), required=False, help_text=_("Invites and manages the organisation's users.")
    )


class UserForm(PersonForm):
    is_active = forms.BooleanField(
        label=_("Active"), required=False, help_text=_("Deactivating an account ends its sessions and its tokens.")
    )
    field_order = ["name", "email"]


class InvitationForm(PersonForm):
    organisation = forms.ModelChoiceField(Organisation.objects.all(), label=_("Organisation"), to_field_name="code")
    username = forms.CharField(label=_("User name"), max_length=150, validators=[USERNAME])
    field_order = ["organisation", "username", "name", "email"]


class RenameForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What it is for"), max_length=100)
    days = forms.IntegerField(
        label=_("Days until it expires"), min_value=1, max_value=tokens.MOST_DAYS, initial=tokens.DEFAULT_DAYS
    )


class AppointmentForm(forms.Form):
    """The administrator that `istmo admin` appoints."""

    username = forms.CharField(max_length=150, validators=[USERNAME])
    email = forms.EmailField(max_length=254, required=False)

    def __init__(self, data: dict[str, str], password: str | None) -> None:
        super().__init__(data)
        self.password = password

    def clean(self) -> None:
        if self.password is not None:
            validate_password(self.password, User(**self.cleaned_data))
