"""The pages that show a registry. One view of each kind serves all seven."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from portal import clock
from portal.registry import edits, files, steps
from portal.registry.filters import filter_for
from portal.registry.lists import table_for
from portal.registry.models import REGISTRIES, Agent, Contract, Guarantee, Node, Record, Right, agents_of
from portal.registry.tables import dated
from portal.web import display
from portal.web.access import SIGNED_IN
from portal.web.errors import bad_request
from portal.web.language import say
from portal.web.pages import Download, Guarded, Link, ListPage, Page

HISTORY_ROWS = 300

REMARKS: dict[type[Record], Any] = {
    Right: gettext_lazy("A right's payment is for one month: its holder is charged it in each month of its validity."),
    Contract: gettext_lazy(
        "A firm contract (CF) has the nodes of its right, and the right's holder as one of its parties."
    ),
    Guarantee: gettext_lazy(
        "On a day with no guarantee at all, nobody is screened. Once any agent has one, an agent with none counts "
        "as having zero, and its contracts and purchases are invalidated."
    ),
}
"""What a registry's columns do not say, and its users must know before they change it."""


class OfRegistry(Guarded):
    roles = SIGNED_IN

    @cached_property
    def registry(self) -> type[Record]:
        return steps.registry_named(self.kwargs["table"])

    @cached_property
    def row(self) -> Any:
        return get_object_or_404(self.registry.objects.visible_to(self.user), pk=self.kwargs["pk"])

    @property
    def name(self) -> str:
        return say(self.registry.schema.title)

    @property
    def remark(self) -> str:
        return str(REMARKS.get(self.registry, ""))

    @property
    def may_write(self) -> bool:
        return self.user.role in edits.writers(self.registry)

    def address(self, route: str, *more: Any) -> str:
        return reverse(f"registry:{route}", args=[self.registry.schema.name, *more])

    def back(self) -> Link | None:
        return Link(self.name, self.address("list"))


class RecordList(OfRegistry, ListPage):
    """A registry's rows that are valid today, or on the filter's date. A blank date shows those of every date."""

    template_name = "registry/list.html"

    @property
    def title(self) -> str:
        return self.name

    @property
    def lede(self) -> str:
        return self.remark

    @cached_property
    def query(self) -> dict[str, str]:
        given = {name: value for name, value in self.request.GET.dict().items() if name not in ("page", "sort")}
        return {"on": clock.today().isoformat()} | given

    def back(self) -> None:
        return None

    def actions(self) -> list[Link]:
        writing = [Link(pgettext("verb", "Import"), self.address("import")), Link(_("Add"), self.address("add"), True)]
        return writing if self.may_write else []

    def get_queryset(self) -> Any:
        return self.registry.objects.current().visible_to(self.user).in_order()

    def get_filterset_class(self) -> Any:
        return filter_for(self.registry)

    def get_filterset_kwargs(self, filterset_class: Any) -> dict[str, Any]:
        return super().get_filterset_kwargs(filterset_class) | {"data": self.query}

    def get_table_class(self) -> Any:
        return table_for(self.registry)

    def exports(self) -> list[Link]:
        labels = {"xlsx": "Excel", "csv": "CSV"}
        return [
            Link(label, f"{self.address('export', form)}?{urlencode(self.query)}") for form, label in labels.items()
        ]

    def later(self) -> Link | None:
        """A link to the rows that are not valid yet, which the filter's date hides."""
        if not (day := getattr(self.filterset.form, "cleaned_data", {}).get("on")):
            return None
        undated = self.query | {"on": ""}
        count = filter_for(self.registry)(undated, self.get_queryset()).qs.filter(valid_from__gt=day).count()
        label = _("Rows that start later: %(count)d. Show all dates.") % {"count": count}
        return Link(label, f"?{urlencode(undated)}") if count else None


class RecordPage(OfRegistry, Page):
    """One agent, node, line and so on: its values, its periods of validity, and every change."""

    template_name = "registry/record.html"

    @property
    def title(self) -> str:
        return self.row.code

    @cached_property
    def versions(self) -> Any:
        rows = edits.versions_of(self.row).visible_to(self.user)
        return rows.select_related("recorded_by__organisation", "superseded_by__organisation")

    def state(self) -> tuple[str, str]:
        first, last = self.row.span
        if self.row.superseded_at:
            return _("Superseded"), ""
        if first > clock.today():
            return _("Not yet valid"), "info"
        return (_("No longer valid"), "") if last < clock.today() else (_("Valid today"), "good")

    def actions(self) -> list[Link]:
        links = []
        if isinstance(self.row, Right) and self._may_register_contract():
            address = reverse("registry:add", args=["contracts"])
            links.append(Link(_("Register its contract"), f"{address}?{urlencode({'right': self.row.right})}"))
        if not self.row.superseded_at and edits.may_change(self.row, self.user):
            links.append(Link(_("Retire"), self.address("retire", self.row.pk)))
            links.append(Link(pgettext("verb", "Change"), self.address("change", self.row.pk), True))
        return links

    def _may_register_contract(self) -> bool:
        carried = Contract.objects.between(self.row.valid_from, self.row.valid_to).filter(right=self.row.right)
        allowed = self.user.role in edits.writers(Contract) and self.row.holder in agents_of(self.user)
        return allowed and not carried.exists()

    def facts(self) -> list[tuple[str, str, str | None]]:
        """Each column's label and value, with the address of the row that it names, if any."""
        facts = []
        for column in dated(self.row.schema).columns:
            value, named = getattr(self.row, column.field), None
            if value and (target := self.row.references.get(column.field)):
                rows = target.objects.current().filter(**{target.schema.key[0]: value}).order_by("valid_from")
                named = rows.on(clock.today()).first() or rows.last()
            text = f"{value} · {named.name}" if isinstance(named, Agent | Node) and named.name else None
            facts.append((say(column.label), text or display.cell(column, value), named and named.get_absolute_url()))
        return facts

    def related(self) -> list[Link]:
        """The other registries, filtered by this row."""
        name = self.row.schema.key[0] if isinstance(self.row, Agent | Node) else "q"
        query = urlencode({name: self.row.code, "on": ""})
        return [
            Link(say(other.schema.title), f"{reverse('registry:list', args=[table])}?{query}")
            for table, other in REGISTRIES.items()
            if self.registry in other.references.values()
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        columns = [column for column in dated(self.row.schema).columns if column.name not in self.row.schema.key]
        columns = [*columns[-2:], *columns[:-2]]

        def shown(rows: Any) -> list[tuple[Record, list[tuple[str, bool]]]]:
            return [
                (row, [(display.cell(c, getattr(row, c.field)), c.kind in display.NUMERIC) for c in columns])
                for row in rows
            ]

        return super().get_context_data(
            headings=[(say(column.label), column.kind in display.NUMERIC) for column in columns],
            current=shown(self.versions.current().order_by("-valid_from")[:HISTORY_ROWS]),
            superseded=shown(
                self.versions.exclude(superseded_at=None).order_by("-superseded_at", "-pk")[:HISTORY_ROWS]
            ),
        )


class Export(OfRegistry, Download):
    def get(self, request: HttpRequest, table: str, extension: str) -> HttpResponse:
        rows = filter_for(self.registry)(request.GET, self.registry.objects.current().visible_to(self.user))
        return files.export(rows.qs, extension) if rows.is_valid() else bad_request(request)


class Template(OfRegistry, Download):
    def get(self, request: HttpRequest, table: str, extension: str) -> HttpResponse:
        return files.blank(self.registry, extension)
