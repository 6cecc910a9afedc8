"""Each reader of people's files, sound files for it, and what must hold of whatever it accepts."""

import json
import warnings
from datetime import date
from functools import cache
from random import Random
from unittest import mock

from pandas.testing import assert_frame_equal

from auctions.networks.calc.psse.convert import import_network
from portal.problems import BadInput, RunFailed
from portal.tables import bulk_rows, day
from portal.tables.archive import unzipped
from portal.tables.consistency import day_problems
from portal.tables.folder import day_case_files
from portal.tables.layouts.declarations import read_declaration_file
from portal.tables.layouts.limits import read_limits_file
from portal.tables.layouts.outages import read_outages_file, write_outages_file
from portal.tables.read import read_sound_rows, read_table
from portal.tables.settings import parse_settings, to_toml, typed_settings
from portal.tables.stored import read_stored
from portal.tables.write import to_csv, to_xlsx
from reports.bundles.calc.format import read_bundle
from reports.bundles.calc.verification import verify
from reports.eor_packages.calc.check import Given, check_package
from reports.eor_packages.calc.tables import COMPARISON
from tests.bundles.situations import bundle_of, contested_auction, restricted_day
from tests.eor_packages import files as eor
from tests.fuzz.backups import backup, small_backup
from tests.fuzz.forms import FORMS
from tests.fuzz.mutations import mutated
from tests.networks.raw import three_countries
from tests.tables.files import old_workbook, open_workbook, workbook, zipped
from tests.tables.samples import CLEAN, DECLARED, EVERY_KIND, LIMITS, OUTAGES, declaration


def written(schema, frame):
    """What a reader accepted must not be refused once it is stored."""
    again, problems = read_sound_rows(schema, to_csv(schema, frame))
    assert not problems, problems[0].describe()
    return again


def reads_back(schema, frame):
    again = written(schema, frame)
    assert_frame_equal(again.reset_index(drop=True), frame[schema.fields].reset_index(drop=True), check_flags=False)


def table(content):
    reads_back(EVERY_KIND, read_table(EVERY_KIND, content, "file"))


def stored(content):
    """The fast reader of our own files gives what was written."""
    frame = read_table(day.LIMITS, content, "file").reset_index(drop=True)
    again = read_stored(day.LIMITS, to_csv(day.LIMITS, frame), "file")
    assert_frame_equal(again, frame[day.LIMITS.fields], check_flags=False)


def in_bulk(content):
    """A sheet that is taken in bulk gives the rows that it gives when it is walked."""
    with mock.patch.object(bulk_rows, "FIRST_BYTES", 400):
        quickly = read_table(day.OUTAGES, content, "file")
    assert_frame_equal(quickly, read_table(day.OUTAGES, content, "file"))


def outage_rows(count):
    header = OUTAGES.splitlines()[0].split(",")
    return [header, *([1124, node, "0A", 6, 17, True, 1.5, 2] for node in range(count))]


def typed_rows():
    header = CLEAN.splitlines()[0].split(",")
    return [header, [0, "0A", "Peñón", "CRI", 1234.5, -12.25, None, 0.5, 1, True, date(2021, 1, 15), "2021-01"]]


def spellings():
    spanish = to_csv(EVERY_KIND, read_table(EVERY_KIND, CLEAN.encode()), "es").decode("utf-8-sig")
    regional = "Título\r\n\r\n" + spanish.replace(",", ";").replace(".", ",").replace("2021-01-15", "15/01/2021")
    return [CLEAN.encode(), regional.encode("cp1252"), CLEAN.replace(",", "\t").encode("utf-16")]


def settings(content):
    typed = typed_settings(parse_settings(content), day.SETTINGS)
    assert typed_settings(parse_settings(to_toml(typed)), day.SETTINGS)["date"] == typed["date"]


def network(content):
    found = import_network(content, "file")
    tables = {schema.name: schema.frame() for schema in day.INPUTS}
    for schema in (day.NODES, day.LINES, day.NATIONAL):
        tables[schema.name] = written(schema, getattr(found, schema.name))
    assert day_problems(tables) == []


def declared(content):
    entries = read_declaration_file(content, "file").entries
    assert entries["period"].between(0, 23).all() and (entries["required_kw"] <= entries["declared_kw"]).all()


def package(content):
    """The package, its report and the rights travel in one archive, so that any of them may be the damaged one."""
    files = unzipped(content, "file", 10**6)
    given = {name: Given(files.get(name, b""), name) for name in ("package", "report", "rights")}
    found = check_package(given["package"], "", [given["report"]], given["rights"])
    assert found.comparison["amount_cents"].sum() == found.charges["amount_cents"].sum()
    written(COMPARISON, found.comparison)
    json.dumps([found.totals(), list(found.files())])


def checked_files():
    loose = [
        eor.side(0, *ends, "CNFFF", 9, 4, "") for ends in ((eor.SELLER, eor.BUYER, "i"), (eor.BUYER, eor.SELLER, "r"))
    ]
    whole = eor.package(eor.area([*eor.SOLD, *eor.BOUGHT, *loose], [eor.offer(0, eor.SELLER, "i", 1.5, 43.49)]))
    held = eor.rights(
        f"A,{eor.SELLER[0]},1126,27211,20,2020-01-01,", f"B,{eor.BUYER[0]},1126,27211,9,2021-01-01,CFPI12A00015"
    )
    return zipped({"package": whole.content, "report": eor.report().content, "rights": held.content})


def bundle(content):
    found = read_bundle(content)
    verdict = verify(found)
    "".join(text for line in (*verdict.differences, *verdict.notes) for text in line).encode()
    assert verdict.differences or found.files in [
        read_bundle(sample(name)).files for name in TARGETS if "bundle" in name
    ]


TARGETS = {
    "csv": (table, spellings),
    "workbook": (table, lambda: to_xlsx([(EVERY_KIND, read_table(EVERY_KIND, CLEAN.encode()))], "es", ["Título"])),
    "workbook-in-bulk": (in_bulk, lambda: workbook(outage_rows(40))),
    "xls": (table, lambda: old_workbook({"Hoja1": typed_rows()})),
    "ods": (table, lambda: open_workbook(typed_rows())),
    "stored": (stored, lambda: LIMITS.encode()),
    "settings": (settings, lambda: b'date = 2021-01-15\nrules = "crie-50-2020"\n[more]\nlist = [1, 2.5, "a"]\n'),
    "psse-33": (network, lambda: three_countries(33, cw=2, cz=2).content()),
    "psse-35": (network, lambda: three_countries(35, cw=3, cz=3).content()),
    "declaration-table": (declared, lambda: DECLARED.encode()),
    "declaration-workbook": (declared, lambda: declaration("workbook")),
    "declaration-xml": (declared, lambda: declaration("xml")),
    "limits": (lambda content: read_limits_file(content, "file"), lambda: LIMITS.encode()),
    "outages": (
        lambda content: read_outages_file(content, "file"),
        lambda: write_outages_file(read_table(day.OUTAGES, OUTAGES.encode()), "ENEE-HN", date(2021, 1, 15)),
    ),
    "package": (package, checked_files),
    "day-bundle": (bundle, lambda: bundle_of(day_case_files(restricted_day())).zipped()),
    "auction-bundle": (bundle, lambda: bundle_of(contested_auction()).zipped()),
    "backup": (backup, small_backup),
    **FORMS,
}


@cache
def samples(name):
    made = TARGETS[name][1]()
    return made if isinstance(made, list) else [made]


def sample(name):
    return samples(name)[0]


def damaged(name, seed):
    random, content = Random(f"{name} {seed}"), sample(name)
    for _ in range(random.choice([1, 1, 1, 2, 4])):
        content = mutated(content, random)
    return content


def attempt(name, content):
    """Whether the file was accepted. A refusal must be fit to store and to print; anything else is raised."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return TARGETS[name][0](content) is not False
    except BadInput as refusal:
        told(refusal.problems)
        return False
    except RunFailed:
        return False


def told(problems):
    assert json.dumps([problem.as_json() for problem in problems]) != "[]"
    for problem in problems:
        message = problem.describe("en") + problem.describe("es")
        assert problem.remedy.es and len(message) < 3000, message
        assert message.replace("\xa0", " ").replace("\t", " ").isprintable(), ascii(message)
