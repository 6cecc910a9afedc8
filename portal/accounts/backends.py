"""Who is behind a password, a session or a token."""

from ipaddress import ip_address
from typing import Any

import knox.auth
from django.contrib.auth.backends import ModelBackend
from django.utils.translation import gettext as _
from drf_spectacular.contrib.knox_auth_token import KnoxTokenScheme
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.throttling import BaseThrottle

from portal.accounts.models import User

BACKEND = "portal.accounts.backends.Backend"


class Backend(ModelBackend):
    def user_can_authenticate(self, user: Any) -> bool:
        return user.may_sign_in

    def get_user(self, user_id: int) -> Any:
        user = next(iter(User.objects.select_related("organisation").filter(pk=user_id).order_by()), None)
        return user if user and user.may_sign_in else None


class TokenAuthentication(knox.auth.TokenAuthentication):
    def authenticate_credentials(self, token: bytes) -> tuple[User, Any]:
        try:
            user, secret = super().authenticate_credentials(token) if token.isalnum() else (None, None)
        except AuthenticationFailed:
            user = None
        if not (user and user.may_sign_in):
            raise AuthenticationFailed(_("The token is wrong, expired or revoked."))
        return user, secret


class TokenScheme(KnoxTokenScheme):
    target_class = f"{__name__}.TokenAuthentication"
    name = "token"


def client_address(request: Any) -> str | None:
    """The caller's IP address, as the rate limits count it. Behind proxies, the one that the outermost of them saw."""
    try:
        return str(ip_address(BaseThrottle().get_ident(request)))
    except ValueError:
        return request.META.get("REMOTE_ADDR") or None
