from django.urls import path

from reports.bundles import views

app_name = "bundles"
urlpatterns = [
    path("repeat/", views.RunList.as_view(), name="list"),
    path("repeat/days/<id:run>/", views.BundlePage.as_view(), name="day"),
    path("repeat/days-2002/<id:dispatch>/", views.BundlePage.as_view(), name="dispatch"),
    path("repeat/auctions/<slug:call__code>/", views.BundlePage.as_view(), name="auction"),
]
