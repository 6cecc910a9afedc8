"""EOR's checklist from an empty portal to a first published day. Each step is ticked by what the database holds."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from django.http import Http404, HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse

from portal import clock
from portal.accounts.models import Organisation, Role
from portal.days.models import MarketDay, MarketSettings, Run, next_open_day
from portal.registry.models import Agent, Contract, Guarantee, Line, MeteringPoint, Node, Record, Right
from portal.submissions.blanks import blank_file
from portal.submissions.calc.declarations import declaration_tables
from portal.submissions.day_flags import KIND_NAMES
from portal.submissions.models import BIDS, Submission, SubmissionKind
from portal.submissions.replacements import some_of
from portal.tables.layouts.declaration_write import write_declaration_file
from portal.text import Text
from portal.web.access import EOR
from portal.web.downloads import attachment
from portal.web.language import language
from portal.web.pages import Download, Link

_TEMPLATE = Text("Template", "Plantilla")
_TEMPLATE_OF = Text("Template of {what}", "Plantilla de {what}")
_REGISTRIES: dict[type[Record], tuple[Text, Text]] = {
    Node: (
        Text("Load the nodes", "Cargar los nodos"),
        Text(
            "Valid from {day:%d/%m/%Y} or earlier. A PSS/E file brings the lines too.",
            "Con vigencia desde el {day:%d/%m/%Y} o antes. Un archivo de PSS/E trae también las líneas.",
        ),
    ),
    Line: (
        Text("Load the lines", "Cargar las líneas"),
        Text("Each joins two of those nodes.", "Cada una une dos de esos nodos."),
    ),
    Agent: (
        Text("Register the agents", "Registrar los agentes"),
        Text("Each with its code and its country.", "Cada uno con su código y su país."),
    ),
    MeteringPoint: (
        Text("Register the metering points", "Registrar los puntos de medida"),
        Text("Only for declarations that name them.", "Solo para las declaraciones que los nombran."),
    ),
    Right: (
        Text("Register the rights in force", "Registrar los derechos vigentes"),
        Text("Only firm contracts need them.", "Solo los contratos firmes los necesitan."),
    ),
    Contract: (
        Text("Register the contracts", "Registrar los contratos"),
        Text("Agents can also register their own.", "Los agentes también pueden registrar los suyos."),
    ),
    Guarantee: (
        Text("Register the guarantees", "Registrar las garantías"),
        Text(
            "With none, nobody is screened. With any, an agent that has none cannot buy.",
            "Sin ninguna, no se valida a nadie. Con alguna, el agente que no tenga no puede comprar.",
        ),
    ),
}
_OPTIONAL = (MeteringPoint, Right, Contract, Guarantee)
_OPERATORS = Text("Invite the OS/OMs and CRIE", "Invitar a los OS/OM y a la CRIE")
_UNSTAFFED = Text("Still with no user: {names}.", "Aún sin usuario: {names}.")
_AGENTS = Text("Invite the agents", "Invitar a los agentes")
_FIRST_USER = Text("Each one's administrator invites the rest.", "El administrador de cada uno invita a los demás.")
_EMBARGO = Text("Choose the embargo on offers", "Decidir la reserva de las ofertas")
_EMBARGO_HELP = Text(
    "Until you choose, a day's offers are public as soon as it is published.",
    "Mientras no decida, las ofertas de un día son públicas en cuanto se publica.",
)
_FILES = {
    SubmissionKind.LIMITS: Text("Receive the transfer limits", "Recibir los límites de transferencia"),
    SubmissionKind.NATIONAL: Text("Receive the national schedules", "Recibir los predespachos nacionales"),
}
_BY_OPERATORS = Text("Each OS/OM sends its own, or EOR does for it.", "Cada OS/OM envía lo suyo, o el EOR en su lugar.")
_BIDS = Text("Receive offers or declarations", "Recibir ofertas o declaraciones")
_BY_AGENTS = Text("Agents send them, or their OS/OM does.", "Las envían los agentes, o su OS/OM.")
_RUN = Text("Run the day", "Ejecutar el día")
_AFTER_GATE = Text(
    "After its gate, which you can also close early.", "Después del cierre de la recepción, que puede adelantar."
)
_PUBLISH = Text("Review and publish it", "Revisarlo y publicarlo")
_LAST = Text("This list then goes away.", "Con eso desaparece esta lista.")


class FirstStep(NamedTuple):
    label: Text
    help: Text
    url: str
    is_done: bool
    links: tuple[Link, ...] = ()
    """Its templates, and any other way to do it."""
    is_optional: bool = False


def first_day() -> date:
    """The day that EOR is working towards: from today on, the last that was run or the first with a file."""
    filed = Submission.objects.filter(state=Submission.State.ACCEPTED, day__gte=clock.today()).order_by("day")
    run = Run.objects.filter(date__gte=clock.today()).order_by("-pk").values_list("date", flat=True).first()
    return run or filed.values_list("day", flat=True).first() or next_open_day()


def steps_to(day: date) -> Iterator[FirstStep]:
    for model, (label, words) in _REGISTRIES.items():
        table = model.schema.name
        links = [Link(_TEMPLATE, reverse("registry:template", args=[table, "xlsx"]))]
        links += [Link("PSS/E", reverse("networks:upload"))] * (model is Node)
        address, is_done = reverse("registry:import", args=[table]), model.objects.on(day).exists()
        yield FirstStep(label, words.format(day=day), address, is_done, tuple(links), model in _OPTIONAL)

    invite, staffed = reverse("accounts:invite"), Organisation.objects.filter(users__is_active=True)
    operators = Organisation.objects.filter(role__in=(Role.OSOM, Role.CRIE))
    codes = list(operators.exclude(pk__in=staffed).values_list("code", flat=True))
    yield FirstStep(_OPERATORS, _UNSTAFFED.format(names=some_of(codes, 7)), invite, not codes)
    yield FirstStep(_AGENTS, _FIRST_USER, invite, staffed.filter(role=Role.AGENT).exists())
    chosen = MarketSettings.current().embargo_days is not None
    yield FirstStep(_EMBARGO, _EMBARGO_HELP, reverse("days:settings"), chosen)

    kinds = set(Submission.objects.filter(day=day, state=Submission.State.ACCEPTED).values_list("kind", flat=True))
    for kind, label in _FILES.items():
        blank = Link(_TEMPLATE, reverse("submissions:template", args=[day, kind, "xlsx"]))
        yield FirstStep(label, _BY_OPERATORS, reverse("submissions:day", args=[day]), kind in kinds, (blank,))
    board = reverse("runs:board", args=[day])
    blanks = tuple(
        Link(_TEMPLATE_OF.format(what=KIND_NAMES[kind]), reverse("runs:bid-template", args=[day, kind]))
        for kind in BIDS
    )
    yield FirstStep(_BIDS, _BY_AGENTS, board, not kinds.isdisjoint(BIDS), blanks)

    solved = None if MarketDay.of(day).is_open else Run.objects.filter(date=day, state=Run.State.SOLVED).first()
    yield FirstStep(_RUN, _AFTER_GATE, board, solved is not None)
    yield FirstStep(_PUBLISH, _LAST, solved.get_absolute_url() if solved else board, False)


def panel(request: Any) -> str | None:
    if request.user.role != Role.EOR or Run.objects.published().exists():
        return None
    steps = list(steps_to(day := first_day()))
    needed = [step for step in steps if not step.is_optional]
    context = {
        "day": day,
        "steps": steps,
        "needed": len(needed),
        "done": sum(step.is_done for step in needed),
        "next": next(step for step in needed if not step.is_done),
    }
    return render_to_string("runs/first_day.html", context)


class BidTemplate(Download):
    """An empty file of declarations or offers, for EOR to hand to the agents. Their own come with sealed rows."""

    roles = EOR

    def get(self, request: HttpRequest, day: date, kind: str) -> HttpResponse:
        if kind == SubmissionKind.OFFERS:
            content = blank_file(self.user, day, kind, "xlsx", language())
        elif kind == SubmissionKind.DECLARATIONS:
            tables = declaration_tables([])
            content = write_declaration_file("workbook", *tables, operator="", date=day, language=language())
        else:
            raise Http404
        return attachment(content, f"{kind}-{day}.xlsx")
