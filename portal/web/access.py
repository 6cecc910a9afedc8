"""Who may open a route. A view that names no roles is open to nobody.

A view names `roles`, and `write_roles` where fewer may use its unsafe methods. Which rows a user then sees is up to the
view, which takes them from a queryset's `visible_to(user)`.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin

from portal.text import Text

if TYPE_CHECKING:
    # django-stubs reads this as the model that AUTH_USER_MODEL names, for the folders that lie below `accounts`.
    from django.contrib.auth.models import _User

    AuthUser: TypeAlias = _User
else:
    AuthUser = Any

Roles = frozenset[str]
View = TypeVar("View", bound=Callable[..., Any])

NOBODY: Roles = frozenset()
AGENT: Roles = frozenset({"agent"})
OSOM: Roles = frozenset({"osom"})
EOR: Roles = frozenset({"eor"})
CRIE: Roles = frozenset({"crie"})
SIGNED_IN = AGENT | OSOM | EOR | CRIE
ANYONE = SIGNED_IN | {"stranger"}


class Withheld(PermissionDenied):
    """A 403 that says why, where the reader's role may use the route but may not have this yet."""

    def __init__(self, reason: Text) -> None:
        self.reason = reason
        super().__init__(reason.en)


def allow(roles: Roles) -> Callable[[View], View]:
    """Name the roles of a function view, or of another library's view."""

    def mark(view: View) -> View:
        view.roles = roles  # type: ignore[attr-defined]
        return view

    return mark


def role_of(user: Any) -> str:
    return user.role if user.is_authenticated else "stranger"


def may_use(user: Any, view: Any, method: str = "GET") -> bool:
    """Whether the user's role may call a view with this method.

    `view` is a function, or an instance of a view class.
    """
    sources = (view, getattr(view, "view_class", None), getattr(view, "cls", None))
    names = ("roles",) if method in ("GET", "HEAD", "OPTIONS") else ("write_roles", "roles")
    declared = (
        getattr(source, "view_initkwargs", {}).get(name, getattr(source, name, None))
        for name in names
        for source in sources
    )
    return role_of(user) in next((roles for roles in declared if roles is not None), NOBODY)


class AccessMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: Any) -> HttpResponse | None:
        # API views know their user only once they have read the token; `HasRole` then asks the same question.
        if _checks_for_itself(view) or may_use(request.user, view, request.method or ""):
            return None
        if request.user.is_authenticated:
            raise PermissionDenied
        return redirect_to_login(request.get_full_path())

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if request.user.is_authenticated:
            patch_cache_control(response, private=True, no_store=True)
        return response


def _checks_for_itself(view: Any) -> bool:
    from portal.web.policies import HasRole

    return HasRole in getattr(getattr(view, "cls", None), "permission_classes", ())
