from django.urls import path

from portal.steps.pages import step_pages
from settlement.statements import closing_views, objection_views, steps, views

app_name = "statements"
urlpatterns = [
    path("statements/", views.MonthList.as_view(), name="months"),
    path("statements/<month:month>/", views.MonthPage.as_view(), name="month"),
    path("statements/<month:month>/lines/", views.StatementLines.as_view(), name="lines"),
    path("statements/<month:month>/dter.pdf", views.PdfFile.as_view(), name="pdf"),
    path("statements/<month:month>/dter.xlsx", views.WorkbookFile.as_view(), name="xlsx"),
    path("statements/objections/", objection_views.ObjectionList.as_view(), name="objections"),
    path("daily-reports/", views.DailyReports.as_view(), name="daily"),
    path("daily-reports/<id:pk>/<slug:name>.<sheet:extension>", views.ReportFile.as_view(), name="report"),
    *step_pages([steps.DECLARE_IDLE, closing_views.ClosePage, steps.ISSUE_FINAL]),
    *step_pages([objection_views.RaisePage, objection_views.ObjectionPage]),
]
