from django.urls import path

from settlement.statements import objection_views, views

app_name = "statements"
urlpatterns = [
    path("statements/", views.MonthList.as_view(), name="months"),
    path("statements/<month:month>/", views.MonthPage.as_view(), name="month"),
    path("statements/<month:month>/lines/", views.StatementLines.as_view(), name="lines"),
    path("statements/<month:month>/dter.pdf", views.PdfFile.as_view(), name="pdf"),
    path("statements/<month:month>/dter.xlsx", views.WorkbookFile.as_view(), name="xlsx"),
    path("statements/<month:month>/idle-days/", views.IdlePage.as_view(), name="idle"),
    path("statements/<month:month>/close/", views.Close.as_view(), name="close"),
    path("statements/<month:month>/issue/", views.IssueFinal.as_view(), name="issue"),
    path("statements/lines/<id:pk>/object/", objection_views.RaisePage.as_view(), name="object"),
    path("statements/objections/", objection_views.ObjectionList.as_view(), name="objections"),
    path("statements/objections/<id:pk>/", objection_views.ObjectionPage.as_view(), name="objection"),
    path("daily-reports/", views.DailyReports.as_view(), name="daily"),
    path("daily-reports/<id:pk>/<slug:name>.<sheet:extension>", views.ReportFile.as_view(), name="report"),
]
