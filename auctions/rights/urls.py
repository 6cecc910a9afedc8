from django.urls import include, path

from auctions.rights import steps
from auctions.rights.views import bids, calls, drafts, results, review
from portal.steps.pages import step_pages

app_name = "calls"

_OF_CALL = [
    path("", calls.CallPage.as_view(), name="call"),
    path("announced/<slug:table>.<sheet:extension>", calls.AnnouncedTable.as_view(), name="announced-table"),
    path("inputs/<slug:table>.xlsx", drafts.InputTemplate.as_view(), name="input-template"),
    path("minimum/", bids.Minimum.as_view(), name="minimum"),
    path("bids.xlsx", bids.BidsFile.as_view(), name="bids-file"),
    path("clearing/", review.ClearingPage.as_view(), name="clearing"),
    path("verification/", review.VerificationPage.as_view(), name="verification"),
    path("verification/<month:month>/", review.MonthPage.as_view(), name="month"),
    path("results/", results.ResultsPage.as_view(), name="results"),
    path("results/<slug:table>.<sheet:extension>", results.ResultTable.as_view(), name="result-table"),
    path("results/<id:serial>/", results.AwardPage.as_view(), name="award"),
    path("results/<id:serial>/certificate.pdf", results.Certificate.as_view(), name="certificate"),
]

urlpatterns = [
    path("auctions/", calls.CallList.as_view(), name="list"),
    *step_pages([drafts.NewCall]),
    path("auctions/rights/<path:right>/", results.RightPage.as_view(), name="right"),
    path("auctions/<slug:code>/", include(_OF_CALL)),
    *step_pages([steps.CHANGE, steps.DISCARD, drafts.Inputs, steps.REMOVE_INPUT, steps.USE_PUBLISHED_DAYS]),
    *step_pages([steps.ANNOUNCE, steps.MOVE_CLOSE, steps.CLOSE_NOW, steps.CANCEL, steps.CLEAR, steps.PUBLISH]),
    *step_pages([bids.MyBids, bids.BidPage, bids.AmendBidPage, steps.WITHDRAW_BID]),
]
