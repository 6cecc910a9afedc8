"""Every open data set, by name."""

from django.http import Http404

from reports.opendata import of_dispatches, of_records, of_runs
from reports.opendata.dataset import DataSet

DATA_SETS = {data.name: data for data in (*of_records.DATA_SETS, *of_runs.DATA_SETS, *of_dispatches.DATA_SETS)}


def data_set(name: str) -> DataSet:
    if name not in DATA_SETS:
        raise Http404
    return DATA_SETS[name]
