from django.urls import path

from settlement.carn import entry_views, views

app_name = "carn"
urlpatterns = [
    path("settlement/carn/", views.Overview.as_view(), name="overview"),
    path("settlement/carn/months/<month:month>/", views.MonthPage.as_view(), name="month"),
    path("settlement/carn/days/<day:day>/", views.DayPage.as_view(), name="day"),
    path("settlement/carn/correction/", views.WorksheetPage.as_view(), name="worksheet"),
    path("settlement/carn/correction.<sheet:extension>", views.WorksheetPage.as_view(), name="worksheet-file"),
    path("settlement/carn/correction/order/", entry_views.OrderPage.as_view(), name="order"),
    path("settlement/carn/import/", entry_views.ImportPage.as_view(), name="import"),
    path("settlement/demand/", entry_views.DemandPage.as_view(), name="demand"),
    path("settlement/demand/base-charges/", entry_views.BaseChargePage.as_view(), name="base-charges"),
    path("settlement/templates/<slug:name>.<sheet:extension>", entry_views.TemplateFile.as_view(), name="template"),
]
