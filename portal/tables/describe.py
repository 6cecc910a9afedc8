"""What a column takes, in words: for the guide in a template and for the manual."""

from collections.abc import Iterable

from portal.tables.cells import LARGEST
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

_KINDS = {
    Kind.ID: Text("code", "código"),
    Kind.TEXT: Text("text", "texto"),
    Kind.YES_NO: Text("yes or no", "sí o no"),
    Kind.INTEGER: Text("whole number", "número entero"),
    Kind.PERIOD: Text("period, 0 to 23", "periodo, de 0 a 23"),
    Kind.NUMBER: Text("number", "número"),
    Kind.MW: Text("MW, to 3 decimals", "MW, hasta 3 decimales"),
    Kind.PRICE: Text("USD/MWh, to 2 decimals", "USD/MWh, hasta 2 decimales"),
    Kind.USD: Text("USD, to 2 decimals", "USD, hasta 2 decimales"),
    Kind.DATE: Text("date", "fecha (día/mes/año)"),
    Kind.MONTH: Text("month", "mes (año-mes)"),
    Kind.TIMESTAMP: Text("date and time, UTC−6", "fecha y hora, UTC−6"),
}


def accepted_values(column: Column, language: str) -> str:
    if column.kind is Kind.CHOICE:
        return ", ".join(column.spelling(value, language) for value in column.choices)
    own = (("≥", column.minimum), ("≤", column.maximum))
    limits = [f"{sign} {limit:g}" for sign, limit in own if limit is not None and abs(limit) <= LARGEST[Kind.USD]]
    return ", ".join([_KINDS[column.kind].in_language(language), *limits])


def column_table(schema: Schema) -> str:
    """A schema's columns as a Markdown table."""
    lines = ["| Column | Spanish header | Values | Notes |", "|---|---|---|---|"]
    for column in schema.columns:
        values = accepted_values(column, "en")
        if column.kind is Kind.CHOICE:
            values = ", ".join(f"`{value}`" for value in column.choices)
        notes = " ".join(filter(None, ["Optional." * column.optional, column.meaning]))
        lines.append(_row([f"`{column.name}`", column.label.es, values, notes]))
    if schema.key:
        lines += ["", f"One row for each {_listed(f'`{name}`' for name in schema.key)}."]
    return "\n".join(lines)


def reference(schemas: Iterable[Schema], level: int = 3) -> str:
    """A Markdown section for each table, headed by its file's name."""
    return "\n\n".join(
        f"{'#' * level} `{schema.name}.csv`: {schema.title.en}\n\n{column_table(schema)}" for schema in schemas
    )


def with_section(page: str, name: str, content: str) -> str:
    """A page with new content between `<!-- name -->` and `<!-- /name -->`. A current page comes back unchanged."""
    before, opening, rest = page.partition(f"<!-- {name} -->")
    _, closing, after = rest.partition(f"<!-- /{name} -->")
    if not closing:
        raise ValueError(f"The page has no section marked {name}")
    return f"{before}{opening}\n\n{content}\n\n{closing}{after}"


def _row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
