"""Takes in a case and its allocations, and verifies them in a job, with the code of `istmo auction-check`."""

import re
from collections.abc import Sequence
from posixpath import basename, dirname

from django.db import transaction

from auctions.allocation_checks.models import AllocationCheck
from auctions.rights.calc.audit import check_allocations
from auctions.rights.models import Call
from auctions.rights.stored_files import by_name, contents, store_all
from portal.accounts.models import User
from portal.jobs.files import scratch_case, store
from portal.jobs.queue import enqueue
from portal.problems import Problem, Refused
from portal.progress import Progress
from portal.steps.attachments import Upload
from portal.tables import bounds
from portal.tables.archive import unzipped
from portal.tables.decode import content_of
from portal.tables.faults import refuse
from portal.tables.read_log import note
from portal.tables.settings import SETTINGS_FILE
from portal.text import Text

CASE_BYTES = 50 * bounds.MEGABYTE
MOST_FILES = 50

_PLAIN_NAME = re.compile(r'(?!\.)[^\x00-\x1f/\\:*?"<>|]+')
_TITLE = Text("Check of {name}", "Verificación de {name}")
_ONE_CASE = Text(
    "Choose a published auction or send the files of a case: one of the two.",
    "Elija una subasta publicada o envíe los archivos de un caso: una de las dos cosas.",
)
_NO_CALL = Text("No published auction has the code {code}.", "Ninguna subasta publicada tiene el código {code}.")
_TWICE = Text("Two files have this name.", "Hay dos archivos con este nombre.")
_KEEP_ONE = Text("Send only one of them.", "Envíe solo uno de ellos.")
_ODD_NAME = Text("The file's name is too long, or has unusual signs.", "El nombre es muy largo o tiene signos raros.")
_RENAME = Text("Rename it, as in bids.csv.", "Cámbiele el nombre, como en bids.csv.")
_SEVERAL = Text("The archive holds more than one case.", "El ZIP contiene más de un caso.")
_OUTSIDE = Text("It is not beside case.toml, and was not read.", "No está junto a case.toml, y no se leyó.")
_MOVE = Text("If it is an input, move it there.", "Si es un dato de entrada, muévalo allí.")
_FILES = Text("files", "archivos")


def start(user: User, allocations: Upload, call: str = "", case: Sequence[Upload] = ()) -> AllocationCheck:
    """Keep the files and queue their check. `call` is a published call's code; `case` is loose files, or one ZIP."""
    if bool(call) == bool(case):
        raise Refused(_ONE_CASE)
    published = Call.objects.filter(state=Call.State.PUBLISHED, code__iexact=call).first() if call else None
    if call and not published:
        raise Refused(_NO_CALL.format(code=call))
    name, content = allocations
    content_of(content, _plain(name), bounds.FORM_BYTES)
    files = _case_files(case)
    with transaction.atomic():
        check = AllocationCheck.objects.create(user=user, call=published, allocations=store(content, name))
        check.case_files.set(published.result.case_files.all() if published and published.result else store_all(files))
        title = _TITLE.format(name=name)
        check.job = enqueue(f"{__name__}.run", title=title, user=user, next_url=check.get_absolute_url(), pk=check.pk)
        check.save(update_fields=["job"])
    return check


def _plain(name: str) -> str:
    """A name that is safe to write in a folder."""
    if not _PLAIN_NAME.fullmatch(name) or len(name.encode(errors="replace")) > 200:
        refuse(_ODD_NAME, _RENAME, name[:60])
    return name


def _case_files(sent: Sequence[Upload]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for upload in sent:
        bounds.require_within(len(upload[1]), CASE_BYTES, bounds.BYTES_UNIT, upload[0])
        for name, content in _beside_settings(*upload) if upload[0].lower().endswith(".zip") else [upload]:
            if name.lower() in map(str.lower, files):
                refuse(_TWICE, _KEEP_ONE, name)
            files[_plain(name)] = content
            bounds.require_within(len(files), MOST_FILES, _FILES, upload[0])
        bounds.require_within(sum(map(len, files.values())), CASE_BYTES, bounds.BYTES_UNIT, upload[0])
    return files


def _beside_settings(name: str, content: bytes) -> list[Upload]:
    """The files in the archive's folder that has `case.toml`, as a bundle's `case` does. The rest are named."""
    members = unzipped(content, name, CASE_BYTES)
    folders = {dirname(path) for path in members if basename(path).lower() == SETTINGS_FILE} or {""}
    if len(folders) > 1:
        refuse(_SEVERAL, _KEEP_ONE, name)
    for outside in sorted(
        {f"{dirname(path)}/" if "/" in path else path for path in members if dirname(path) not in folders}
    ):
        note(Problem(_OUTSIDE, _MOVE, outside))
    return [(basename(path), member) for path, member in members.items() if dirname(path) in folders]


def run(progress: Progress, pk: int) -> None:
    check, warnings = AllocationCheck.objects.get(pk=pk), list[Text]()
    progress(0.1, Text("Verifying each month", "Verificando cada mes"))
    with scratch_case(contents(by_name(check.case_files))) as (folder, beside):
        beside.mkdir()
        (path := beside / check.allocations.name).write_bytes(check.allocations.read())
        failures, files = check_allocations(folder, path, warnings.append)
    AllocationCheck.objects.filter(pk=pk, verification=None).update(
        verification=store_all(files)[0],
        failures=[text.as_json() for text in failures],
        warnings=[text.as_json() for text in warnings],
    )
