from django.urls import path

from portal.steps.pages import step_pages
from settlement.carn import entry_views, views

app_name = "carn"
urlpatterns = [
    path("settlement/carn/", views.Overview.as_view(), name="overview"),
    path("settlement/carn/months/<month:month>/", views.MonthPage.as_view(), name="month"),
    path("settlement/carn/days/<day:day>/", views.DayPage.as_view(), name="day"),
    path("settlement/carn/correction/", views.WorksheetPage.as_view(), name="worksheet"),
    path("settlement/carn/correction.<sheet:extension>", views.WorksheetPage.as_view(), name="worksheet-file"),
    path("settlement/templates/<slug:name>.<sheet:extension>", entry_views.TemplateFile.as_view(), name="template"),
    *step_pages([entry_views.ImportPage, entry_views.DemandPage, entry_views.BaseChargePage, entry_views.OrderPage]),
]
