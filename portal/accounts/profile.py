"""A user's own account: its details, password, second step and API tokens."""

from base64 import b32encode
from textwrap import wrap
from typing import Any

import segno
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts import forms, passwords, people, tokens, two_factor
from portal.accounts.models import ApiToken
from portal.accounts.signin import WRONG_CODE
from portal.problems import Refused
from portal.web.access import SIGNED_IN
from portal.web.language import say
from portal.web.pages import Action, FormPage, Guarded, Link


class Own(Guarded):
    roles = SIGNED_IN

    def back(self) -> Link | None:
        return Link(_("My account"), reverse("accounts:profile"))


class Profile(FormPage):
    roles = SIGNED_IN
    template_name = "accounts/profile.html"
    form_class = forms.OwnProfileForm
    title = _("My account")
    done = _("The changes were saved.")

    def get_initial(self) -> dict[str, Any]:
        return {"name": self.user.name, "language": self.user.language, "time_zone": self.user.time_zone}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            enrolled=two_factor.is_enrolled(self.user), tokens=tokens.of(self.user), **kwargs
        )

    def perform(self, form: Any) -> str:
        people.change_own(self.user, **form.cleaned_data)
        return reverse("accounts:profile")


class Confirmed(Own, FormPage):
    """A change for which the password is asked again."""

    form_class: Any = forms.ConfirmForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"request": self.request, "user": self.user}


class ChangePassword(Confirmed):
    form_class = forms.ChangePasswordForm
    title = _("Change the password")
    done = _("The password was changed, and your other sessions were ended.")

    def perform(self, form: Any) -> str:
        passwords.set_password(self.user, form.cleaned_data["new_password1"])
        update_session_auth_hash(self.request, self.user)
        return reverse("accounts:profile")


class TurnOn(Confirmed):
    title = _("Turn on two-step verification")
    lede = _("Signing in will then take your password and a code from an authenticator app on your phone.")
    submit = _("Continue")

    def perform(self, form: Any) -> str:
        self.request.session["enrolling"] = two_factor.begin(self.user).pk
        return reverse("accounts:two-factor-scan")


class Scan(Own, FormPage):
    """Shows the secret only to the session that has just given the password."""

    template_name = "accounts/scan.html"
    form_class = forms.CodeForm
    title = _("Turn on two-step verification")
    done = _("Two-step verification is on.")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.device: Any = two_factor.begun(self.user)
        if not self.device or self.device.pk != request.session.get("enrolling"):
            return redirect("accounts:two-factor-on")
        return super().dispatch(request, *args, **kwargs)

    def picture(self) -> str:
        return segno.make(self.device.config_url).svg_data_uri(scale=4, light="#fff")

    def key(self) -> str:
        return " ".join(wrap(b32encode(self.device.bin_key).decode(), 4))

    def form_valid(self, form: Any) -> HttpResponse:
        if two_factor.confirm(self.user, form.cleaned_data["code"]):
            return super().form_valid(form)
        form.add_error("code", WRONG_CODE)
        return self.form_invalid(form)

    def perform(self, form: Any) -> str:
        del self.request.session["enrolling"]
        return reverse("accounts:profile")


class TurnOff(Confirmed):
    title = submit = _("Turn off two-step verification")
    done = _("Two-step verification is off.")

    def perform(self, form: Any) -> str:
        two_factor.remove(self.user, self.user)
        return reverse("accounts:profile")


class NewToken(Own, FormPage):
    form_class = forms.TokenForm
    title = _("New API token")
    lede = _("A token lets a program do through the API whatever you may do.")
    submit = _("Create the token")

    def form_valid(self, form: Any) -> HttpResponse:
        """The token is in this one response, and never in a cookie or the session."""
        try:
            token, text = tokens.issue(self.user, **form.cleaned_data)
        except Refused as error:
            form.add_error(None, say(error.reason))
            return self.form_invalid(form)
        address = self.request.build_absolute_uri(reverse("api:account"))
        return render(self.request, "accounts/token.html", {"view": self, "token": token, "text": text, "url": address})


class RevokeToken(Own, Action):
    done = _("The token was revoked.")

    def perform(self) -> str | None:
        token = get_object_or_404(ApiToken.objects.visible_to(self.user), pk=self.kwargs["pk"])
        owner = token.secret.user
        tokens.revoke(token, self.user)
        return None if owner == self.user else owner.get_absolute_url()
