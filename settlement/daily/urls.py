from django.urls import path

from portal.steps.pages import step_pages
from settlement.daily import board, first_day, review, steps, views

app_name = "runs"
urlpatterns = [
    path("board/", board.NextBoard.as_view(), name="next-board"),
    path("board/<day:day>/", board.Board.as_view(), name="board"),
    path("board/<day:day>/<slug:kind>.xlsx", first_day.BidTemplate.as_view(), name="bid-template"),
    path("runs/", review.RunList.as_view(), name="list"),
    path("runs/<id:pk>/", review.RunPage.as_view(), name="run"),
    path("runs/<id:pk>/<slug:part>.zip", review.RunFiles.as_view(), name="files"),
    path("results/", views.LatestResults.as_view(), name="latest"),
    path("results/<id:pk>/", views.Results.as_view(), name="results"),
    path("results/<id:pk>.<sheet:extension>", views.ResultsFile.as_view(), name="results-file"),
    *step_pages([steps.CLOSE, review.Reopen, steps.START, steps.REDISPATCH, steps.START_RANGE, review.Publish]),
]
