from django.urls import path

from portal.notices import views

app_name = "notices"
urlpatterns = [
    path("notices/", views.NoticeList.as_view(), name="list"),
    path("notices/mail/", views.MailChoicePage.as_view(), name="mail"),
    path("notices/read/", views.ReadAll.as_view(), name="read-all"),
    path("notices/<id:pk>/", views.OpenNotice.as_view(), name="open"),
]
