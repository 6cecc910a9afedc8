"""The API of users, their organisations and signing in."""

from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from portal.accounts import filters, people, tokens, zones
from portal.accounts.models import ApiToken, AuditEntry, Organisation, User
from portal.problems import Refused
from portal.text import Text
from portal.web.access import SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, Route, TextField

_NO_HEIRS = Text(
    "A token cannot create another, or it would never expire. Sign in to the portal to create one.",
    "Un token no puede crear otro, pues así nunca vencería. Inicie sesión en el portal para crearlo.",
)


class OrganisationSerializer(serializers.ModelSerializer):
    class Meta:
        model = Organisation
        fields = ("id", "code", "name", "role", "area")
        read_only_fields = ("code", "role", "area")


class UserSerializer(serializers.ModelSerializer):
    organisation = OrganisationSerializer(read_only=True)
    language = serializers.ChoiceField(settings.LANGUAGES, required=False, help_text="Of its e-mail.")

    class Meta:
        model = User
        fields = (
            "id",
            "username",
            "name",
            "email",
            "language",
            "time_zone",
            "organisation",
            "is_administrator",
            "is_active",
            "last_login",
        )
        read_only_fields = ("username", "time_zone", "last_login")


class OwnDetailsSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=200, required=False, allow_blank=True)
    language = serializers.ChoiceField(settings.LANGUAGES, required=False)


class OwnProfileSerializer(OwnDetailsSerializer):
    time_zone = serializers.CharField(
        required=False, allow_blank=True, help_text="As America/Panama. Blank: its country's."
    )

    def validate_time_zone(self, name: str) -> str:
        return serializers.ChoiceField(zones.names(), allow_blank=True).run_validation(name)


class InvitationSerializer(OwnDetailsSerializer):
    username = serializers.CharField(max_length=150, validators=[people.USERNAME])
    email = serializers.EmailField(max_length=254, required=False, allow_blank=True)
    organisation = serializers.CharField(max_length=64, required=False, help_text="Its code. Default: the caller's.")
    is_administrator = serializers.BooleanField(default=False)


class PasswordLinkSerializer(serializers.Serializer):
    user = UserSerializer()
    link = serializers.URLField(allow_null=True, help_text="To hand to the user. Null if it was e-mailed.")


class ApiTokenSerializer(serializers.ModelSerializer):
    user = serializers.CharField(source="secret.user.username", read_only=True)
    days = serializers.IntegerField(
        min_value=1, max_value=tokens.MOST_DAYS, default=tokens.DEFAULT_DAYS, write_only=True
    )
    created_at = serializers.DateTimeField(source="secret.created", read_only=True)
    expires_at = serializers.DateTimeField(source="secret.expiry", read_only=True)
    token = serializers.CharField(read_only=True, allow_null=True, help_text="Given once, on creation; then null.")

    class Meta:
        model = ApiToken
        fields = ("id", "name", "user", "days", "created_at", "expires_at", "token")


class AuditEntrySerializer(serializers.ModelSerializer):
    user = serializers.CharField(source="user.username", allow_null=True)
    organisation = serializers.CharField(source="organisation.code", allow_null=True)
    description = TextField()

    class Meta:
        model = AuditEntry
        fields = ("id", "at", "user", "organisation", "action", "description")


class Account(Route):
    roles = SIGNED_IN
    serializer_class = UserSerializer

    def get(self, request: Any) -> Response:
        """The caller's own account."""
        return Response(UserSerializer(self.user).data)

    @extend_schema(request=OwnProfileSerializer)
    def patch(self, request: Any) -> Response:
        """Change the caller's name, its time zone, or the language of its e-mail."""
        details = {"name": self.user.name, "language": self.user.language} | self.validated(OwnProfileSerializer)
        people.change_own(self.user, **details)
        return self.get(request)


class OfOrganisations(Route):
    roles = SIGNED_IN
    queryset = Organisation.objects.all()
    serializer_class = OrganisationSerializer


class OrganisationList(OfOrganisations, ListRoute):
    """The market's organisations. An agent gets its own, an OS/OM those of its area, and EOR and CRIE all."""

    filterset_class = filters.OrganisationFilter


class OrganisationDetail(OfOrganisations, DetailRoute):
    """One organisation."""

    def patch(self, request: Any, pk: int) -> Response:
        """Rename an organisation. For administrators. An agent's name comes from its registry."""
        organisation = self.get_object()
        details = self.validated(OrganisationSerializer, partial=True)
        people.rename(self.user, organisation, details.get("name", organisation.name))
        return self.get(request)


class OfUsers(Route):
    roles = SIGNED_IN
    queryset = User.objects.select_related("organisation").order_by("username")
    serializer_class = UserSerializer


class UserList(OfUsers, ListRoute):
    """The users of the caller's organisation; for EOR, of all."""

    filterset_class = filters.UserFilter

    @extend_schema(request=InvitationSerializer, responses={201: PasswordLinkSerializer})
    def post(self, request: Any) -> Response:
        """Invite a user. For administrators."""
        details = self.validated(InvitationSerializer)
        organisation = Organisation.objects.filter(
            code=details.pop("organisation", self.user.organisation.code)
        ).first()
        if organisation is None:
            raise PermissionDenied
        user, link = people.invite(self.user, organisation, **details)
        return Response(PasswordLinkSerializer({"user": user, "link": link}).data, 201)


class UserDetail(OfUsers, DetailRoute):
    """One user."""

    def patch(self, request: Any, pk: int) -> Response:
        """Change or deactivate a user. For administrators."""
        people.change(self.user, self.get_object(), **self.validated(UserSerializer, partial=True))
        return self.get(request)


class IssueLink(OfUsers):
    @extend_schema(request=None, responses=PasswordLinkSerializer)
    def post(self, request: Any, pk: int) -> Response:
        """Give a user a link to choose a new password. For administrators."""
        user = self.get_object()
        return Response(PasswordLinkSerializer({"user": user, "link": people.issue_link(self.user, user)}).data)


class Unlock(OfUsers):
    @extend_schema(request=None, responses={204: None})
    def post(self, request: Any, pk: int) -> Response:
        """Forget a user's failed attempts to sign in. For administrators."""
        people.unlock(self.user, self.get_object())
        return Response(status=204)


class ResetTwoFactor(OfUsers):
    @extend_schema(request=None, responses={204: None})
    def post(self, request: Any, pk: int) -> Response:
        """Turn off the two-step verification of a user who lost its authenticator. For administrators."""
        people.reset_two_factor(self.user, self.get_object())
        return Response(status=204)


class OfTokens(Route):
    roles = SIGNED_IN
    queryset = ApiToken.objects.all()
    serializer_class = ApiTokenSerializer


class TokenList(OfTokens, ListRoute):
    """The caller's live tokens; for an administrator, also those of the users that it manages."""

    @extend_schema(responses={201: ApiTokenSerializer})
    def post(self, request: Any) -> Response:
        """Create a token. Only a signed-in session may: a token cannot create another."""
        if request.auth:
            raise Refused(_NO_HEIRS)
        token, text = tokens.issue(self.user, **self.validated(ApiTokenSerializer))
        return Response(ApiTokenSerializer(token).data | {"token": text}, 201)


class TokenDetail(OfTokens):
    def delete(self, request: Any, pk: int) -> Response:
        """Revoke a token."""
        tokens.revoke(self.get_object(), self.user)
        return Response(status=204)


class AuditList(ListRoute):
    """What the caller's organisation did, or had done to it, newest first. EOR and CRIE see everything."""

    roles = SIGNED_IN
    queryset = AuditEntry.objects.select_related("user", "organisation")
    serializer_class = AuditEntrySerializer
    filterset_class = filters.AuditFilter


urlpatterns = [
    path("account/", Account.as_view(), name="account"),
    path("organisations/", OrganisationList.as_view(), name="organisations"),
    path("organisations/<id:pk>/", OrganisationDetail.as_view(), name="organisation"),
    path("users/", UserList.as_view(), name="users"),
    path("users/<id:pk>/", UserDetail.as_view(), name="user"),
    path("users/<id:pk>/password-link/", IssueLink.as_view(), name="user-link"),
    path("users/<id:pk>/unlock/", Unlock.as_view(), name="user-unlock"),
    path("users/<id:pk>/reset-two-step/", ResetTwoFactor.as_view(), name="user-reset-two-factor"),
    path("tokens/", TokenList.as_view(), name="tokens"),
    path("tokens/<id:pk>/", TokenDetail.as_view(), name="token"),
    path("audit/", AuditList.as_view(), name="audit"),
]
