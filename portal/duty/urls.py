from django.urls import path

from portal.duty import views
from portal.steps.pages import step_pages

app_name = "duty"
urlpatterns = [
    path("metrics", views.Metrics.as_view(), name="metrics"),
    path("duty/", views.OnDuty.as_view(), name="home"),
    path("gate-extensions/", views.Extensions.as_view(), name="extensions"),
    *step_pages([views.ExtendGate, views.EnterFile]),
]
