"""`istmo scan` on days that are sound, and on what is not a day."""

from portal.cli import main
from portal.tables.folder import write_folder
from reports.bundles.models import PublishedRun
from settlement.daily.publication import publish_case
from tests.bundles.situations import edited, rehashed, restricted_day


def test_one_bad_file_does_not_stop_the_scan(day, auction, tmp_path, capsys):
    forged = rehashed(edited(day, "results/prices.csv", "80.00", "81.00"))
    files = {"a.zip": b"not one", "b.zip": auction.zipped(), "c.ZIP": day.zipped(), "d.zip": forged.zipped()}
    write_folder(tmp_path, files)
    assert main(["scan", str(tmp_path)]) == 2
    said = capsys.readouterr().out
    assert "b.zip: not scanned" in said
    assert "2019-01-15 (d.zip): differs in ways that no correction accounts for." in said
    assert "Days scanned: 3. With prices to correct: 0. That could not be accounted for: 2." in said
    assert main(["scan", str(tmp_path / "d.zip"), "--first", "2019-01-16"]) == 0


def test_the_portals_days_are_scanned_and_an_older_one_lists_its_corrections(cast, client_of, capsys):
    publish_case(restricted_day(), cast.eor)
    assert main(["scan", "--lang", "es"]) == 0
    assert capsys.readouterr().out == "Días revisados: 1. Con precios por corregir: 0. Sin explicación: 0.\n"
    entry = PublishedRun.objects.get()
    assert "tied-offers" not in client_of(None).get(entry.get_absolute_url()).text
    PublishedRun.objects.update(manifest=entry.manifest | {"versions": {"istmo": "0.1.0"}})
    assert "tied-offers" in client_of(None).get(entry.get_absolute_url()).text
