from django.urls import path

from auctions.dispatches import steps, views
from portal.operations.steps import step_pages

app_name = "dispatches"
urlpatterns = [
    path("dispatch-2002/", views.DispatchList.as_view(), name="list"),
    path("dispatch-2002/tolls/", views.TollPage.as_view(), name="tolls"),
    path("dispatch-2002/<id:pk>/", views.DispatchPage.as_view(), name="dispatch"),
    path("dispatch-2002/<id:pk>/files.zip", views.Archive.as_view(), name="archive"),
    path("dispatch-2002/<id:pk>/results.xlsx", views.Results.as_view(), name="results"),
    path("dispatch-2002/blank/<slug:name>.<sheet:extension>", views.BlankFile.as_view(), name="blank"),
    *step_pages([steps.RUN, steps.PUBLISH], views.HOME),
]
