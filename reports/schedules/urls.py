from django.urls import path

from reports.schedules import views

app_name = "schedules"
urlpatterns = [
    path("schedule/", views.AgentPage.as_view(), name="agent"),
    path("schedule/<id:pk>.<sheet:extension>", views.AgentFile.as_view(), name="agent-file"),
    path("interconnections/", views.AreaPage.as_view(), name="interconnections"),
    path("interconnections/<id:pk>.<sheet:extension>", views.AreaFile.as_view(), name="interconnections-file"),
]
