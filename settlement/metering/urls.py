from django.urls import path

from portal.steps.pages import step_pages
from settlement.metering import lists, views
from settlement.metering.steps import CONFIRM, STEPS

app_name = "metering"
urlpatterns = [
    path("metering/", lists.PointList.as_view(), name="points"),
    path("metering/month/", lists.MonthPage.as_view(), name="month"),
    path("metering/points/<id:pk>/", views.PointPage.as_view(), name="point"),
    path("metering/points/<id:pk>/readings/", views.ReadingsPage.as_view(), name="readings"),
    path("metering/points/<id:pk>/readings.<sheet:extension>", views.HoursFile.as_view(), name="hours-file"),
    path("metering/uploads/", lists.UploadList.as_view(), name="uploads"),
    path("metering/uploads/<id:pk>/", views.UploadPage.as_view(), name="upload"),
    path("metering/uploads/<id:pk>/file/", views.UploadFile.as_view(), name="upload-file"),
    path("metering/interventions/", lists.InterventionList.as_view(), name="interventions"),
    path("metering/interventions/<id:pk>/", views.InterventionPage.as_view(), name="intervention"),
    path("metering/failures/", lists.FailureList.as_view(), name="failures"),
    path("metering/failures/<id:pk>/", views.FailurePage.as_view(), name="failure"),
    path("metering/blank/<slug:name>.<sheet:extension>", views.BlankFile.as_view(), name="blank"),
    *step_pages([*STEPS, CONFIRM], lists.HOME),
]
