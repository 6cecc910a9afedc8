"""API tokens. Only a token's hash is kept, so it is shown once."""

from datetime import timedelta

from django.db import transaction
from knox.models import AuthToken

from portal.accounts.audit import audit
from portal.accounts.models import ApiToken, ApiTokens, User
from portal.problems import Refused
from portal.text import Text

DEFAULT_DAYS = 90
MOST_DAYS = 365
MOST_TOKENS = 20

_TOO_MANY = Text(
    "A user may have {most} tokens. Revoke one first.", "Un usuario puede tener {most} tokens. Revoque uno antes."
)
_CREATED = Text(
    "{user} created the token «{name}», for {days} days.", "{user} creó el token «{name}», por {days} días."
)
_REVOKED = Text("The token «{name}» of {user} was revoked.", "Se revocó el token «{name}» de {user}.")


@transaction.atomic
def issue(user: User, name: str, days: int = DEFAULT_DAYS) -> tuple[ApiToken, str]:
    """Create an API token. Returns its row, and the secret text that the user must copy now."""
    if of(user).count() >= MOST_TOKENS:
        raise Refused(_TOO_MANY.format(most=MOST_TOKENS))
    secret, text = AuthToken.objects.create(user, timedelta(days=days))
    audit(user, "token.created", _CREATED.format(user=user.username, name=name, days=days))
    return ApiToken.objects.create(secret=secret, name=name), text


@transaction.atomic
def revoke(token: ApiToken, author: User) -> None:
    owner = token.secret.user
    audit(author, "token.revoked", _REVOKED.format(user=owner.username, name=token.name), owner.organisation)
    token.secret.delete()


def of(user: User) -> ApiTokens:
    return ApiToken.objects.live().filter(secret__user=user)
