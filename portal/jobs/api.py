"""The API of background jobs."""

from django.urls import path
from rest_framework import serializers

from portal.jobs.models import Job
from portal.web.access import SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, ProblemsField, TextField


class JobSerializer(serializers.ModelSerializer):
    title = TextField()
    step = TextField(allow_blank=True)
    problems = ProblemsField()
    unread = ProblemsField(help_text="What was passed over in the files that it read.")

    class Meta:
        model = Job
        fields = ("id", "title", "state", "percent", "step", "problems", "unread", "created_at", "finished_at")


class JobList(ListRoute):
    """The background jobs of the caller's organisation."""

    roles = SIGNED_IN
    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_fields = ("state",)


class JobDetail(DetailRoute):
    """A job's progress, and why it failed if it did."""

    roles = SIGNED_IN
    queryset = Job.objects.all()
    serializer_class = JobSerializer

    def get_object(self) -> Job:
        return super().get_object().with_latest_progress()


urlpatterns = [
    path("jobs/", JobList.as_view(), name="jobs"),
    path("jobs/<id:pk>/", JobDetail.as_view(), name="job"),
]
