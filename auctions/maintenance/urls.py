from django.urls import include, path

from auctions.maintenance import steps, views
from portal.steps.pages import step_pages

app_name = "maintenance"
_ONE = [
    path("", views.RequestPage.as_view(), name="request"),
    path("solmant.pdf", views.RequestFile.as_view(), name="pdf"),
    path("cuts.<sheet:extension>", views.CutsFile.as_view(), name="cuts"),
]
urlpatterns = [
    path("maintenance/", views.CalendarPage.as_view(), name="calendar"),
    path("maintenance/months/<month:month>/", views.CalendarPage.as_view(), name="month"),
    path("maintenance/requests/", views.RequestList.as_view(), name="list"),
    path("maintenance/requests/<id:pk>/", include(_ONE)),
    *step_pages([views.NewRequest, views.EditRequest, steps.SUBMIT, steps.WITHDRAW, steps.ASK_TO_CANCEL]),
    *step_pages([steps.STUDY, views.Approve, steps.REJECT, steps.CANCEL]),
]
