from django.urls import path

from portal.steps.pages import step_pages
from settlement.deviations import steps, views

app_name = "deviations"
urlpatterns = [
    path("deviations/", views.DayList.as_view(), name="days"),
    path("deviations/month/", views.MonthPage.as_view(), name="month"),
    path("deviations/ties/", views.TieList.as_view(), name="ties"),
    path("deviations/<id:pk>/", views.DayPage.as_view(), name="day"),
    path("deviations/<id:pk>/charges/", views.ChargesPage.as_view(), name="charges"),
    path("deviations/<id:pk>/results.xlsx", views.DayFile.as_view(), name="file"),
    path("deviations/blank/<slug:name>.<sheet:extension>", views.BlankFile.as_view(), name="blank"),
    *step_pages([steps.ADD_TIE, steps.AMEND_TIE, steps.SETTLE, steps.SETTLE_AGAIN, steps.POST], views.HOME),
]
