from django.urls import path

from reports.dashboards import views
from reports.dashboards.catalogue import DASHBOARDS
from reports.dashboards.home import Home

app_name = "dashboards"
urlpatterns = [
    path("", Home.as_view(), {"slug": "home"}, name="home"),
    path("dashboards/", views.Index.as_view(), name="index"),
    *(path(f"dashboards/{slug}/", views.DashboardPage.as_view(), {"slug": slug}, name=slug) for slug in DASHBOARDS),
    path("dashboards/report.pdf", views.Report.as_view(), {"slug": "report"}, name="report-pdf"),
    path("dashboards/<slug:slug>/<slug:name>.<sheet:extension>", views.Table.as_view(), name="table"),
]
