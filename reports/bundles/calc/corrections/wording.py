"""What a reader is told of the corrections that move a bundle's figures."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from portal.exact import usd
from portal.tables.faults import shown
from portal.text import Text
from reports.bundles.calc.corrections.attribution import Corrected

_CORRECTION = Text("Correction {name}, since {version}: {mends}", "Corrección {name}, desde la {version}: {mends}")
_PERIODS = Text("  Periods: {spans}.", "  Periodos: {spans}.")
_MONTHS = Text("  Months: {spans}.", "  Meses: {spans}.")
_TABLES = Text("  Figures moved: {tables}.", "  Cifras que cambian: {tables}.")
_MONEY = Text("  Money moved, in USD (+ pays more): {payers}.", "  Dinero que cambia, en USD (+ paga más): {payers}.")
_NO_MONEY = Text("  Nobody pays more or less.", "  Nadie paga más ni menos.")
_INDENTED = Text("    {line}", "    {line}")
_MORE = Text("… and {count} more; --all lists them.", "… y {count} más; --all las muestra.")


def first(lines: list[Text], most: int | None) -> list[Text]:
    """The first `most` lines, and one that counts the rest. With None, all of them."""
    listed = lines[:most]
    return [*listed, *([_MORE.format(count=len(lines) - len(listed))] if len(lines) > len(listed) else [])]


def payers(money: Mapping[str, int], most: int | None) -> str:
    listed = [f"{shown(payer)} {usd(cents):+,}" for payer, cents in money.items()][:most]
    return "; ".join([*listed, *(["…"] if len(listed) < len(money) else [])])


def account(corrected: Iterable[Corrected], most: int | None) -> Iterator[Text]:
    """The lines that tell what each correction moved: its periods, tables, payers and figures.

    `most` is how many figures, and how many payers, are listed under each correction.
    """
    for group in corrected:
        for correction in group.corrections:
            yield _CORRECTION.format(name=correction.name, version=correction.version, mends=correction.mends)
        if spans := group.spans:
            yield (_MONTHS if group.corrections[0].engine == "auction" else _PERIODS).format(spans=", ".join(spans))
        tables = Counter(figure.table for figure in group.figures)
        yield _TABLES.format(tables=", ".join(f"{table} ({count})" for table, count in tables.items()))
        yield _MONEY.format(payers=payers(group.money, most)) if group.money else _NO_MONEY
        prices_first: list[Text] = [*sorted(group.figures, key=lambda figure: figure.column != "price")]
        yield from (_INDENTED.format(line=line) for line in first(prices_first, most))
