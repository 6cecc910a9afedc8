from django.urls import path

from settlement.emergencies import views

app_name = "emergencies"
urlpatterns = [
    path("measures/", views.MeasureList.as_view(), name="list"),
    path("measures/new/", views.NewMeasure.as_view(), name="new"),
    path("measures/<id:pk>/", views.MeasurePage.as_view(), name="measure"),
    path("measures/<id:pk>/correct/", views.CorrectMeasure.as_view(), name="correct"),
    path("measures/<id:pk>/annul/", views.AnnulMeasure.as_view(), name="annul"),
    path("operation-reports/", views.ReportDay.as_view(), name="report-day"),
    path("operation-reports/<day:day>/", views.ReportPage.as_view(), name="report"),
    path("operation-reports/<day:day>.pdf", views.ReportFile.as_view(), {"extension": "pdf"}, name="pdf"),
    path("operation-reports/<day:day>.xlsx", views.ReportFile.as_view(), {"extension": "xlsx"}, name="xlsx"),
]
