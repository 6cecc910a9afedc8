from django.urls import path

from portal.steps.pages import step_pages
from settlement.emergencies import steps, views

app_name = "emergencies"
urlpatterns = [
    path("measures/", views.MeasureList.as_view(), name="list"),
    path("measures/<id:pk>/", views.MeasurePage.as_view(), name="measure"),
    path("operation-reports/", views.ReportDay.as_view(), name="report-day"),
    path("operation-reports/<day:day>/", views.ReportPage.as_view(), name="report"),
    path("operation-reports/<day:day>.pdf", views.ReportFile.as_view(), {"extension": "pdf"}, name="pdf"),
    path("operation-reports/<day:day>.xlsx", views.ReportFile.as_view(), {"extension": "xlsx"}, name="xlsx"),
    *step_pages(steps.STEPS),
]
