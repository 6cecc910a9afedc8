"""The pages on the way in: password, code, lockout, and links that set a password."""

import time
from functools import cached_property
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from django.conf import settings
from django.contrib.auth import login, user_login_failed, views
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts import passwords, two_factor
from portal.accounts.audit import audit
from portal.accounts.backends import BACKEND, Backend
from portal.accounts.forms import CodeForm, ForgottenForm, NewPasswordForm, SignInForm
from portal.accounts.models import User
from portal.text import Text
from portal.web.access import ANYONE
from portal.web.pages import FormPage

CODE_SECONDS = 300
"""How long a right password waits for its code."""
WRONG_CODE = _("The code is wrong or already used. Wait for the next one, and try again.")

_WAITING = "awaiting_code"
_SIGNED_IN = Text("{name} signed in.", "{name} inició sesión.")


def _admit(request: HttpRequest, user: User, address: str) -> HttpResponse:
    request.session.pop(_WAITING, None)
    login(request, user, BACKEND)
    audit(user, "user.signed_in", _SIGNED_IN.format(name=user.username))
    return redirect(address)


def locked_out(request: HttpRequest, response: Any = None, credentials: Any = None) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    context = {"attempts": settings.AXES_FAILURE_LIMIT, "minutes": seconds // 60}
    page = render(request, "accounts/locked.html", context, status=429)
    page["Retry-After"] = seconds
    return page


class SignIn(views.LoginView):
    roles = ANYONE
    template_name = "accounts/login.html"
    form_class = SignInForm

    def form_valid(self, form: Any) -> HttpResponse:
        user = form.get_user()
        if not two_factor.is_enrolled(user):
            return _admit(self.request, user, self.get_success_url())
        self.request.session.cycle_key()
        self.request.session[_WAITING] = {
            "user": user.pk,
            "password": user.get_session_auth_hash(),
            "until": time.time() + CODE_SECONDS,
            "next": self.get_success_url(),
        }
        return redirect("accounts:code")


class Entrance(FormPage):
    roles = ANYONE
    template_name = "accounts/entrance.html"


class EnterCode(Entrance):
    form_class = CodeForm
    title = _("Two-step verification")
    lede = _("Type the code that your authenticator app shows. If you have lost it, ask an administrator.")
    submit = _("Sign in")
    claimant: Any

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.waiting = request.session.get(_WAITING, {})
        self.claimant = Backend().get_user(self.waiting["user"]) if self.waiting.get("until", 0) > time.time() else None
        if not self.claimant or self.claimant.get_session_auth_hash() != self.waiting["password"]:
            return redirect("accounts:login")
        return super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        credentials = {"username": self.claimant.username}
        if not AxesProxyHandler.is_allowed(self.request, credentials):
            return locked_out(self.request)
        if two_factor.accepts(self.claimant, form.cleaned_data["code"]):
            return _admit(self.request, self.claimant, self.waiting["next"])
        user_login_failed.send(sender=__name__, credentials=credentials, request=self.request)
        form.add_error("code", WRONG_CODE)
        return self.form_invalid(form)


class Forgotten(Entrance):
    form_class = ForgottenForm
    title = _("Forgotten password")
    lede = _("We will e-mail you a link to choose a new one.")
    submit = _("Send the link")
    done = _("If that account exists and has an e-mail address, a link is on its way.")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if settings.EMAIL_ENABLED:
            return super().dispatch(request, *args, **kwargs)
        dead_end = _("This portal sends no e-mail. Ask your organisation's administrator for a password link.")
        return self.render_to_response({"view": self, "dead_end": dead_end})

    def perform(self, form: Any) -> str:
        passwords.request_link(form.cleaned_data["who"])
        return reverse("accounts:login")


class SetPassword(Entrance):
    form_class = NewPasswordForm
    title = _("Choose your password")
    done = _("Your password is set. You may now sign in.")

    @cached_property
    def owner(self) -> Any:
        return passwords.owner_of_link(self.request.GET.get("user", ""), self.request.GET.get("token", ""))

    @property
    def lede(self) -> str:
        return f"{self.owner.username} · {self.owner.organisation}"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.owner:
            return super().dispatch(request, *args, **kwargs)
        dead_end = _("This link has expired or was already used. Ask for another.")
        return self.render_to_response({"view": self, "dead_end": dead_end})

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"request": self.request, "user": self.owner}

    def perform(self, form: Any) -> str:
        passwords.set_password(self.owner, form.cleaned_data["new_password1"])
        return reverse("accounts:login")
