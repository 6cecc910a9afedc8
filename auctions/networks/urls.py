from django.urls import path

from auctions.networks import views

app_name = "networks"
urlpatterns = [
    path("networks/", views.ImportList.as_view(), name="list"),
    path("networks/upload/", views.Upload.as_view(), name="upload"),
    path("networks/<id:pk>/", views.ImportPage.as_view(), name="import"),
    path("networks/<id:pk>/original/", views.Original.as_view(), name="original"),
    path("networks/<id:pk>/changes.<sheet:extension>", views.Report.as_view(), name="report"),
    path("networks/<id:pk>/apply/", views.Apply.as_view(), name="apply"),
    path("networks/<id:pk>/discard/", views.Discard.as_view(), name="discard"),
]
