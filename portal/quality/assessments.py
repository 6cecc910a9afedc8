"""Judges a record, a scheme or a disturbance's load shedding, and keeps the findings.

EOR is told of any breach, and of every scheme and its events, which it coordinates.
"""

from collections import Counter

from django.db import transaction

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.disturbances.models import Disturbance
from portal.filings.parties import EOR, organisations_of
from portal.jobs.files import store
from portal.market import AREA_NAMES
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.quality.calc import schemes, tables
from portal.quality.calc.records import Judgement, judge
from portal.quality.calc.shedding import shedding
from portal.quality.models import KINDS, SHEDDING, Assessment
from portal.registry.models import Node
from portal.steps.step import File
from portal.tables.write import to_csv
from portal.text import Text

_JUDGED = Text("{kind}, {area}, {subject}. Breaches: {count}.", "{kind}, {area}, {subject}. Incumplimientos: {count}.")
_NO_SCHEME = Text(
    "Events are judged against your area's scheme. First upload «{kind}».",
    "Los eventos se evalúan frente al esquema de su área. Cargue primero «{kind}».",
)
_NO_REPORT = Text(
    "No report that you may read has been sent with that number.",
    "No se ha enviado ningún informe con ese número que usted pueda leer.",
)


def assess_record(*, user: User, **files: File) -> Assessment:
    """Judge an OS/OM's record of voltage, frequency, reserves, interchange or generating units against annex A.

    Takes one file, under the name of its table.
    """
    ((kind, (name, content)),) = files.items()
    nominal_kv = dict(Node.objects.on(clock.today()).filter(area=user.area).values_list("node", "kv"))
    judgement = judge(kind, content, name, user.area, nominal_kv)
    with transaction.atomic():
        assessment = Assessment(kind=kind, subject=name[-255:], original=store(content, name))
        return _keep(assessment, judgement, user)


def assess_scheme(*, user: User, **files: File) -> Assessment:
    """Judge an OS/OM's under-voltage or special protection scheme, or how it behaved.

    Takes one file, under the name of its table: a whole scheme, which replaces the last, or a scheme's events.
    """
    ((kind, (name, content)),) = files.items()
    criterion, scheme = schemes.CRITERIA[kind], None
    if criterion.against and not (scheme := Assessment.objects.all().in_force(criterion.against, user.area)):
        raise Refused(_NO_SCHEME.format(kind=KINDS[criterion.against]))
    nodes = Node.objects.on(clock.today()).filter(area=user.area).values_list("node", flat=True)
    record, findings = schemes.judge(kind, content, name, nodes, scheme and scheme.record)
    with transaction.atomic():
        assessment = Assessment(kind=kind, subject=name[-255:], original=store(content, name), scheme=scheme)
        assessment.record_file = store(to_csv(criterion.record, record), f"{kind}.csv")
        if scheme:
            assessment.first_day, assessment.last_day = record["time"].min().date(), record["time"].max().date()
        return _keep(assessment, Judgement(findings), user)


def assess_shedding(*, user: User, disturbance: str, demand_kw: int, lowest_hz: float) -> Assessment:
    """Judge the load that the user's area shed in a disturbance against the regional under-frequency scheme.

    It reads the rows that the area gave in the latest report's sheet of under-frequency relays.
    """
    found = Disturbance.objects.visible_to(user).filter(code=disturbance.strip().upper()).first()
    if not (report := found and found.reports.last()):
        raise Refused(_NO_REPORT)
    shed_kw: Counter[int] = Counter()
    for row in report.content.rows("relays"):
        if row["area"] == user.area:
            shed_kw[row["stage"]] += row["cut_kw"]
    day = report.content.began.date()
    assessment = Assessment(kind=SHEDDING, subject=found.code, source_url=report.get_absolute_url())
    assessment.first_day, assessment.last_day = day, day
    assessment.demand_kw, assessment.lowest_hz = demand_kw, lowest_hz
    with transaction.atomic():
        return _keep(assessment, Judgement(shedding(shed_kw, demand_kw, lowest_hz)), user)


def _keep(assessment: Assessment, judgement: Judgement, user: User) -> Assessment:
    findings, samples = judgement
    assessment.user, assessment.area, assessment.breaches = user, user.area, int((~findings["complies"]).sum())
    assessment.findings_file = store(to_csv(assessment.findings_schema, findings), "findings.csv")
    if samples is not None:
        assessment.samples_file = store(to_csv(tables.SAMPLES, samples), "samples.csv")
        assessment.first_day, assessment.last_day = samples["time"].min().date(), samples["time"].max().date()
    assessment.save()
    words = {"kind": KINDS[assessment.kind], "area": AREA_NAMES[user.area], "subject": assessment.subject}
    text = _JUDGED.format(count=assessment.breaches, **words)
    audit(user, "quality.assessed", text)
    if assessment.breaches or assessment.record_file:
        notify(organisations_of([EOR]), f"quality:{assessment.pk}", text, assessment.get_absolute_url())
    return assessment
