from django.urls import path

from portal.operator_grids import views
from portal.steps.pages import step_pages

app_name = "operator_grids"
urlpatterns = [
    path("operator/agents/", views.AgentsPage.as_view(), name="agents"),
    *step_pages([views.LimitsPage, views.OutagesPage, views.NationalPage]),
]
