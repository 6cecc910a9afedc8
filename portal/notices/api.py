"""The API of a user's notices."""

from django.urls import path
from rest_framework import serializers

from portal.notices.models import Notice
from portal.web.access import SIGNED_IN
from portal.web.rest import ListRoute, TextField


class NoticeSerializer(serializers.ModelSerializer):
    text = TextField()

    class Meta:
        model = Notice
        fields = ("id", "created_at", "text", "url", "read_at")


class NoticeList(ListRoute):
    """What the caller has been told, newest first."""

    roles = SIGNED_IN
    queryset = Notice.objects.all()
    serializer_class = NoticeSerializer


urlpatterns = [path("notices/", NoticeList.as_view(), name="notices")]
