from django.urls import path

from reports.scenarios import views

app_name = "scenarios"
urlpatterns = [
    path("what-if/", views.ScenarioList.as_view(), name="list"),
    path("what-if/new/", views.NewScenario.as_view(), name="new"),
    path("what-if/<id:pk>/", views.ScenarioPage.as_view(), name="scenario"),
    path("what-if/<id:pk>/progress/", views.ScenarioProgress.as_view(), name="progress"),
    path("what-if/<id:pk>/delete/", views.Delete.as_view(), name="delete"),
    path("what-if/<id:pk>/comparison.<sheet:extension>", views.ComparisonFile.as_view(), name="comparison"),
    path("what-if/<id:pk>/<day:day>/", views.ScenarioPage.as_view(), name="day"),
    path(
        "what-if/<id:pk>/<day:day>/comparison.<sheet:extension>", views.ComparisonFile.as_view(), name="day-comparison"
    ),
    path("what-if/<id:pk>/<day:day>/files/<str:name>", views.DayFile.as_view(), name="file"),
]
