"""Every open data set, by name."""

from django.http import Http404

from reports.opendata import dispatch_sets, record_sets, restriction_sets, run_sets
from reports.opendata.dataset import DataSet

DATA_SETS = {
    data.name: data
    for data in (*record_sets.DATA_SETS, *restriction_sets.DATA_SETS, *run_sets.DATA_SETS, *dispatch_sets.DATA_SETS)
}


def data_set(name: str) -> DataSet:
    if name not in DATA_SETS:
        raise Http404
    return DATA_SETS[name]
