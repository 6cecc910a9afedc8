"""A registry as a file. What is exported can be imported again."""

from typing import Any

from django.http import HttpResponse

from portal.registry.models import Record
from portal.registry.tables import dated
from portal.tables.write import template
from portal.web.downloads import attachment, table_attachment
from portal.web.language import language


def export(rows: Any, extension: str) -> HttpResponse:
    schema = dated(rows.model.schema)
    return table_attachment(
        [(schema, schema.frame(rows.in_order().values_list(*schema.fields)))], schema.name, extension
    )


def blank(model: type[Record], extension: Any) -> HttpResponse:
    """A registry's empty template, as a download."""
    return attachment(template(dated(model.schema), language(), form=extension), f"{model.schema.name}.{extension}")
