from django.urls import include, path

from auctions.rights.views import bids, calls, drafts, results, review

app_name = "calls"

_OF_CALL = [
    path("", calls.CallPage.as_view(), name="call"),
    path("announced/<slug:table>.<sheet:extension>", calls.AnnouncedTable.as_view(), name="announced-table"),
    path("edit/", drafts.EditCall.as_view(), name="edit"),
    path("inputs/", drafts.Inputs.as_view(), name="inputs"),
    path("inputs/<slug:table>.xlsx", drafts.InputTemplate.as_view(), name="input-template"),
    path("inputs/<slug:table>/remove/", drafts.RemoveInput.as_view(), name="remove-input"),
    path("use-published-days/", drafts.UsePublishedDays.as_view(), name="use-days"),
    path("announce/", drafts.Announce.as_view(), name="announce"),
    path("discard/", drafts.Discard.as_view(), name="discard"),
    path("move-close/", drafts.MoveClose.as_view(), name="move-close"),
    path("cancel/", drafts.Cancel.as_view(), name="cancel"),
    path("minimum/", bids.Minimum.as_view(), name="minimum"),
    path("bids/", bids.MyBids.as_view(), name="bids"),
    path("bids.xlsx", bids.BidsFile.as_view(), name="bids-file"),
    path("bids/new/", bids.BidPage.as_view(), name="new-bid"),
    path("bids/<id:number>/", bids.BidPage.as_view(), name="bid"),
    path("bids/<id:number>/withdraw/", bids.Withdraw.as_view(), name="withdraw"),
    path("clearing/", review.ClearingPage.as_view(), name="clearing"),
    path("close/", review.Close.as_view(), name="close"),
    path("clear/", review.Clear.as_view(), name="clear"),
    path("publish/", review.Publish.as_view(), name="publish"),
    path("verification/", review.VerificationPage.as_view(), name="verification"),
    path("verification/<month:month>/", review.MonthPage.as_view(), name="month"),
    path("results/", results.ResultsPage.as_view(), name="results"),
    path("results/<slug:table>.<sheet:extension>", results.ResultTable.as_view(), name="result-table"),
    path("results/<id:serial>/", results.AwardPage.as_view(), name="award"),
    path("results/<id:serial>/certificate.pdf", results.Certificate.as_view(), name="certificate"),
]

urlpatterns = [
    path("auctions/", calls.CallList.as_view(), name="list"),
    path("auctions/new/", drafts.NewCall.as_view(), name="new"),
    path("auctions/rights/<path:right>/", results.RightPage.as_view(), name="right"),
    path("auctions/<slug:code>/", include(_OF_CALL)),
]
