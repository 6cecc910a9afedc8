from django.urls import path

from reports.explain import restriction_totals, restrictions, totals, views
from reports.explain.subjects import SUBJECTS

_carn_total = views.OfASpan.as_view(
    filters=("area", "constraint", "cause", "standing", "period"), explainer=totals.explain_carn_total
)
_indicative_total = views.OfASpan.as_view(
    filters=restriction_totals.FILTERS, explainer=restriction_totals.explain_indicative_total
)
_restriction_total = views.OfASpan.as_view(
    filters=restriction_totals.FILTERS, explainer=restriction_totals.explain_restriction_total
)
_indicative = views.Indicative.as_view(explainer=restrictions.explain_indicative)
_restrictions = views.Indicative.as_view(explainer=restrictions.explain_restrictions)
_account_total = views.OfASpan.as_view(filters=("concept",), explainer=totals.explain_account_total)
_awards = views.OfASpan.as_view(filters=("area", "origin", "call_code"), explainer=totals.explain_awards)
_uncovered = views.OfASpan.as_view(filters=totals.PATH_FILTERS, explainer=totals.explain_uncovered_rent)

app_name = "explain"
urlpatterns = [
    path("explain/", views.Index.as_view(), name="index"),
    path("explain/runs/<id:pk>/", views.Day.as_view(), name="day"),
    path("explain/runs/<id:pk>/charges/", views.Charges.as_view(), name="charges"),
    path("explain/runs/<id:pk>/charges/<id:row>/", views.Charge.as_view(), name="charge"),
    path("explain/runs/<id:pk>/changes/", views.Changes.as_view(), name="changes"),
    path("explain/runs/<id:pk>/cuts/", views.Cuts.as_view(), name="cuts"),
    path("explain/runs/<id:pk>/limits/", views.Limits.as_view(), name="limits"),
    path("explain/runs/<id:pk>/hours/<id:period>/", views.Hour.as_view(), name="hour"),
    *(
        path(f"explain/runs/<id:pk>/hours/<id:period>/{name}/", views.InAnHour.as_view(), {"subject": name}, name=name)
        for name in SUBJECTS
    ),
    path("explain/carn/", _carn_total, name="carn-total"),
    path("explain/carn/<day:day>/<id:period>/", views.Carn.as_view(), name="carn"),
    path("explain/indicative-carn/", _indicative_total, name="indicative-total"),
    path("explain/indicative-carn/<day:day>/<id:period>/", _indicative, name="indicative"),
    path("explain/restrictions/", _restriction_total, name="restriction-total"),
    path("explain/restrictions/<day:day>/<id:period>/", _restrictions, name="restrictions"),
    path("explain/account/", _account_total, name="account-total"),
    path("explain/prices/<slug:area>/", views.MeanPrice.as_view(), name="mean"),
    path("explain/uncovered-rent/", _uncovered, name="uncovered"),
    path("explain/awards/", _awards, name="awards"),
    path("explain/totals/<slug:measure>/", views.Total.as_view(), name="total"),
]
