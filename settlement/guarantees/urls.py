from django.urls import path

from settlement.guarantees import views

app_name = "guarantees"
urlpatterns = [
    path("guarantees/", views.AllAgents.as_view(), name="list"),
    path("guarantees/agents/<path:agent>/", views.OneAgent.as_view(), name="agent"),
    path("guarantees/runs/<id:pk>/<path:agent>/", views.InARun.as_view(), name="run"),
]
