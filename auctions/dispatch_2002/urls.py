from django.urls import path

from auctions.dispatch_2002 import curve_views, steps, views
from portal.steps.pages import step_pages

app_name = "dispatches"
urlpatterns = [
    path("dispatch-2002/", views.DispatchList.as_view(), name="list"),
    path("dispatch-2002/tolls/", views.TollPage.as_view(), name="tolls"),
    path("dispatch-2002/<id:pk>/", views.DispatchPage.as_view(), name="dispatch"),
    path("dispatch-2002/<id:pk>/files.zip", views.Archive.as_view(), name="archive"),
    path("dispatch-2002/<id:pk>/results.xlsx", views.Results.as_view(), name="results"),
    path("dispatch-2002/blank/<slug:name>.<sheet:extension>", views.BlankFile.as_view(), name="blank"),
    path("dispatch-2002/curves/", curve_views.CurveSetList.as_view(), name="curves"),
    path("dispatch-2002/curves/<id:pk>/", curve_views.CurveSetPage.as_view(), name="curve-set"),
    path("dispatch-2002/curves/<id:pk>/files.zip", curve_views.Archive.as_view(), name="curves-archive"),
    path("dispatch-2002/curves/<id:pk>/results.xlsx", curve_views.Results.as_view(), name="curves-results"),
    *step_pages([steps.COMPUTE_CURVES, steps.PUBLISH_CURVES], curve_views.HOME),
    *step_pages([steps.RUN, steps.PUBLISH], views.HOME),
]
