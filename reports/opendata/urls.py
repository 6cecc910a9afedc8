from django.urls import path

from reports.opendata import views

app_name = "opendata"
urlpatterns = [
    path("open-data/", views.Index.as_view(), name="index"),
    path("open-data/<slug:name>/", views.DataSetPage.as_view(), name="set"),
]
