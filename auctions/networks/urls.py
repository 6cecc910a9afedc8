from django.urls import path

from auctions.networks import steps, views
from portal.steps.pages import step_pages

app_name = "networks"
urlpatterns = [
    path("networks/", views.ImportList.as_view(), name="list"),
    path("networks/<id:pk>/", views.ImportPage.as_view(), name="import"),
    path("networks/<id:pk>/original/", views.Original.as_view(), name="original"),
    path("networks/<id:pk>/changes.<sheet:extension>", views.Report.as_view(), name="report"),
    *step_pages(steps.STEPS),
]
