from django.urls import path

from portal.steps.pages import step_pages
from reports.scenarios import auction_views, steps, views

app_name = "scenarios"
urlpatterns = [
    path("what-if/", views.ScenarioList.as_view(), name="list"),
    path("what-if/auctions/<slug:code>/", auction_views.AuctionPage.as_view(), name="auction"),
    path("what-if/auctions/<slug:code>/progress/", auction_views.AuctionProgress.as_view(), name="auction-progress"),
    path("what-if/auctions/<slug:code>/files/<str:name>", auction_views.AuctionFile.as_view(), name="auction-file"),
    path("what-if/<id:pk>/", views.ScenarioPage.as_view(), name="scenario"),
    path("what-if/<id:pk>/progress/", views.ScenarioProgress.as_view(), name="progress"),
    path("what-if/<id:pk>/comparison.<sheet:extension>", views.ComparisonFile.as_view(), name="comparison"),
    path("what-if/<id:pk>/<day:day>/", views.ScenarioPage.as_view(), name="day"),
    path(
        "what-if/<id:pk>/<day:day>/comparison.<sheet:extension>", views.ComparisonFile.as_view(), name="day-comparison"
    ),
    path("what-if/<id:pk>/<day:day>/files/<str:name>", views.DayFile.as_view(), name="file"),
    *step_pages([views.NewScenario, steps.DELETE, auction_views.NewAuction]),
]
