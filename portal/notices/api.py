"""The API of a user's notices."""

from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.response import Response

from portal.notices import choices
from portal.notices.kinds import optional_for
from portal.notices.models import Notice
from portal.web.access import SIGNED_IN
from portal.web.rest import ListRoute, Route, TextField


class NoticeSerializer(serializers.ModelSerializer):
    text = TextField()
    kind = serializers.CharField()
    group = serializers.CharField(help_text="Equal for the notices that are shown and mailed as one.")

    class Meta:
        model = Notice
        fields = ("id", "created_at", "text", "url", "read_at", "kind", "group")


class NoticeList(ListRoute):
    """What the caller has been told, newest first."""

    roles = SIGNED_IN
    queryset = Notice.objects.all()
    serializer_class = NoticeSerializer


class MailChoiceSerializer(serializers.Serializer):
    kinds = serializers.ListField(child=serializers.CharField(), help_text="Those that come by e-mail.")
    available = serializers.DictField(child=TextField(), read_only=True, help_text="The kinds to choose among.")

    def validate_kinds(self, kinds: list[str]) -> list[str]:
        one = serializers.ChoiceField(list(optional_for(self.context["request"].user.role)))
        return [one.run_validation(kind) for kind in kinds]


class MailChoiceRoute(Route):
    """The kinds of notice that come to the caller by e-mail. Those about security always do."""

    roles = SIGNED_IN
    serializer_class = MailChoiceSerializer

    def get(self, request: Any) -> Response:
        available = {name: kind.label for name, kind in optional_for(self.user.role).items()}
        return Response(MailChoiceSerializer({"kinds": choices.wanted_by(self.user), "available": available}).data)

    def put(self, request: Any) -> Response:
        choices.choose(self.user, self.validated(MailChoiceSerializer)["kinds"])
        return self.get(request)


urlpatterns = [
    path("notices/", NoticeList.as_view(), name="notices"),
    path("notices/mail/", MailChoiceRoute.as_view(), name="notices-mail"),
]
