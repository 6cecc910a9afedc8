from django.urls import path

from settlement.daily import board, review, views

app_name = "runs"
urlpatterns = [
    path("board/", board.NextBoard.as_view(), name="next-board"),
    path("board/<day:day>/", board.Board.as_view(), name="board"),
    path("board/<day:day>/close/", board.Close.as_view(), name="close"),
    path("board/<day:day>/reopen/", board.Reopen.as_view(), name="reopen"),
    path("board/<day:day>/run/", board.Start.as_view(), name="start"),
    path("board/<day:day>/redispatch/", board.Redispatch.as_view(), name="redispatch"),
    path("runs/", review.RunList.as_view(), name="list"),
    path("runs/range/", board.StartRange.as_view(), name="range"),
    path("runs/<id:pk>/", review.RunPage.as_view(), name="run"),
    path("runs/<id:pk>/publish/", review.Publish.as_view(), name="publish"),
    path("runs/<id:pk>/<slug:part>.zip", review.RunFiles.as_view(), name="files"),
    path("results/", views.LatestResults.as_view(), name="latest"),
    path("results/<id:pk>/", views.Results.as_view(), name="results"),
    path("results/<id:pk>.<sheet:extension>", views.ResultsFile.as_view(), name="results-file"),
]
