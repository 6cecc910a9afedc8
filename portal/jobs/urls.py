from django.urls import path

from portal.jobs import views

app_name = "jobs"
urlpatterns = [
    path("jobs/", views.JobList.as_view(), name="list"),
    path("jobs/<id:pk>/", views.JobPage.as_view(), name="job"),
    path("jobs/<id:pk>/progress/", views.JobProgress.as_view(), name="progress"),
]
