from django.urls import include, path

from auctions.maintenance import views

app_name = "maintenance"
_ONE = [
    path("", views.RequestPage.as_view(), name="request"),
    path("solmant.pdf", views.RequestFile.as_view(), name="pdf"),
    path("edit/", views.EditRequest.as_view(), name="edit"),
    path("submit/", views.Submit.as_view(), name="submit"),
    path("withdraw/", views.Withdraw.as_view(), name="withdraw"),
    path("ask-to-cancel/", views.AskToCancel.as_view(), name="ask-to-cancel"),
    path("study/", views.StudyAgain.as_view(), name="study"),
    path("cuts.<sheet:extension>", views.CutsFile.as_view(), name="cuts"),
    path("approve/", views.Approve.as_view(), name="approve"),
    path("reject/", views.Reject.as_view(), name="reject"),
    path("cancel/", views.Cancel.as_view(), name="cancel"),
]
urlpatterns = [
    path("maintenance/", views.CalendarPage.as_view(), name="calendar"),
    path("maintenance/months/<month:month>/", views.CalendarPage.as_view(), name="month"),
    path("maintenance/requests/", views.RequestList.as_view(), name="list"),
    path("maintenance/requests/new/", views.NewRequest.as_view(), name="new"),
    path("maintenance/requests/<id:pk>/", include(_ONE)),
]
