"""Search published days for prices that no offer explains, and say what they cost.

Clears again the version in force of each day that the portal has published or, with no database, the bundles given.
Changes nothing. Exits 0 if no price needs correcting, 3 if some do, 1 if a day differs for no known reason, and 2 if
a file is not a bundle.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple

from portal.exact import usd
from portal.problems import BadInput
from portal.progress import Progress, terminal_progress
from portal.tables.decode import content_of
from portal.tables.faults import refuse, shown
from portal.text import Text
from reports.bundles.calc.corrections.wording import first, payers
from reports.bundles.calc.engines import engine_of
from reports.bundles.calc.format import read_bundle
from reports.bundles.calc.scan import Period, ScannedDay, scan_day
from reports.commands import CORRECTED

_SHOWN = 10
_SCANNING = Text("{name} ({turn} of {count})", "{name} ({turn} de {count})")
_NO_BUNDLES = Text("The folder has no .zip file.", "La carpeta no tiene ningún archivo .zip.")
_GIVE_BUNDLES = Text("Give the bundles that the portal publishes.", "Indique los paquetes que publica el portal.")
_OTHER_RUN = Text(
    "{name}: not scanned, as it is an auction or a dispatch of 2002. Use istmo verify.",
    "{name}: no se revisó, pues es una subasta o un despacho de 2002. Use istmo verify.",
)
_DOUBTFUL = Text(
    "{name}: differs in ways that no correction accounts for.",
    "{name}: tiene diferencias que ninguna corrección explica.",
)
_CORRECTED = Text(
    "{name}, period {period}: {count} prices change, by {corrections}. Dearest offer: {dearest} USD/MWh.",
    "{name}, periodo {period}: cambian {count} precios, por {corrections}. Oferta más cara: {dearest} USD/MWh.",
)
_MOVED = Text(
    "  Node {node}: published {published}, and now {repeated} USD/MWh.",
    "  Nodo {node}: se publicó {published}, y ahora da {repeated} USD/MWh.",
)
_MONEY = Text(
    "  A redispatch gives back {back:,} USD and charges {more:,} USD (+ pays more): {payers}.",
    "  Un redespacho devuelve {back:,} USD y cobra {more:,} USD (+ paga más): {payers}.",
)
_NO_MONEY = Text("  Nobody's bill changes.", "  No cambia la cuenta de nadie.")
_OTHER_MONEY = Text(
    "{name}, period {period}: the prices stand, but money moves, by {corrections}.",
    "{name}, periodo {period}: los precios se mantienen, pero cambian montos, por {corrections}.",
)
_EXTREME = Text(
    "{name}, period {period}: {count} prices are beyond the shortfall price, and this version gives them too. "
    "They come of a tight loop, and stand.",
    "{name}, periodo {period}: {count} precios superan el de la energía no atendida, y esta versión también los da. "
    "Provienen de un lazo congestionado y se mantienen.",
)
_STANDS = Text("  Node {node}: {published} USD/MWh.", "  Nodo {node}: {published} USD/MWh.")
_REDISPATCH = Text(
    "{name}: EOR can redispatch periods {periods} from the board of {day:%d/%m/%Y}. Publishing that posts the "
    "differences as adjustments, and the version that it replaces is kept.",
    "{name}: el EOR puede redespachar los periodos {periods} desde el tablero del {day:%d/%m/%Y}. Al publicarlo, las "
    "diferencias se asientan como ajustes y se conserva la versión reemplazada.",
)
_SUMMARY = Text(
    "Days scanned: {days}. With prices to correct: {corrected}. That could not be accounted for: {doubtful}.",
    "Días revisados: {days}. Con precios por corregir: {corrected}. Sin explicación: {doubtful}.",
)
_INDENTED = Text("  {line}", "  {line}")
_NONE = Text("none", "ninguno")


class _Source(NamedTuple):
    name: str
    read: Callable[[], bytes]
    fingerprint: str = ""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("bundles", nargs="*", type=Path, metavar="BUNDLE.zip", help="bundles, or folders of them")
    parser.add_argument("--first", type=date.fromisoformat, default=date.min, metavar="YYYY-MM-DD", help="first day")
    parser.add_argument("--last", type=date.fromisoformat, default=date.max, metavar="YYYY-MM-DD", help="last day")
    parser.add_argument("--all", action="store_true", help=f"list every node and payer, not only {_SHOWN} a period")


def run(options: Namespace) -> int:
    sources = _given(options.bundles) if options.bundles else _published(options.first, options.last)
    most, lines, statuses = None if options.all else _SHOWN, [], []
    with terminal_progress(options.lang) as progress:
        for turn, source in enumerate(sources):
            step = _SCANNING.format(name=source.name, turn=turn + 1, count=len(sources))
            status, said = _scanned(source, options, partial(_within, progress, turn, len(sources), step), most)
            lines += said
            statuses += [] if status is None else [status]
    doubtful = statuses.count(1) + statuses.count(2)
    lines.append(_SUMMARY.format(days=len(statuses), corrected=statuses.count(CORRECTED), doubtful=doubtful))
    print("\n".join(line.in_language(options.lang) for line in lines))
    return next((status for status in (2, 1, CORRECTED) if status in statuses), 0)


def _within(progress: Progress, turn: int, count: int, step: Text, fraction: float, _: Text) -> None:
    progress((turn + fraction) / count, step)


def _given(paths: list[Path]) -> list[_Source]:
    files = []
    for path in paths:
        found = sorted(file for file in path.rglob("*") if file.suffix.lower() == ".zip") if path.is_dir() else [path]
        files += found or refuse(_NO_BUNDLES, _GIVE_BUNDLES, str(path))
    return [_Source(file.name, partial(content_of, file, file.name)) for file in dict.fromkeys(files)]


def _published(first_day: date, last_day: date) -> list[_Source]:
    from portal.commands.manage import require_portal

    require_portal()
    from reports.bundles.models import PublishedRun

    entries = PublishedRun.objects.filter(run__is_current=True, date__range=(first_day, last_day))
    entries = entries.select_related("run", "file").defer("manifest").order_by("date")
    return [_Source(f"{entry.date} v{entry.version}", entry.file.read, entry.fingerprint) for entry in entries]


def _scanned(
    source: _Source, options: Namespace, progress: Progress, most: int | None
) -> tuple[int | None, list[Text]]:
    """The day's exit status, unless it is left out, and what to say of it. One bad file does not stop the others."""
    try:
        bundle = read_bundle(source.read(), source.name)
        if engine_of(bundle.record) != "day":
            return None, [_OTHER_RUN.format(name=source.name)]
    except BadInput as error:
        return 2, [problem.as_text() for problem in error.problems]
    except OSError as error:
        return 1, [Text(f"{source.name}: {error}", f"{source.name}: {error}")]
    stated = str(bundle.record.get("date"))
    if (options.first, options.last) != (date.min, date.max) and not str(options.first) <= stated <= str(options.last):
        return None, []
    found = scan_day(bundle, source.fingerprint, progress)
    name = source.name if stated in source.name else f"{shown(stated)} ({source.name})"
    lines, doubts = ([], found) if isinstance(found, list) else (list(_findings(name, found, most)), found.doubts)
    if doubts:
        return 1, [*lines, _DOUBTFUL.format(name=name), *(_INDENTED.format(line=line) for line in first(doubts, most))]
    return CORRECTED if isinstance(found, ScannedDay) and found.corrected else 0, lines


def _findings(name: str, day: ScannedDay, most: int | None) -> Iterator[Text]:
    for periods, heading, line in (
        (day.corrected, _CORRECTED, _MOVED),
        (day.others, _OTHER_MONEY, _MOVED),
        (day.extreme, _EXTREME, _STANDS),
    ):
        for found in periods:
            facts = {"count": len(found.prices), "corrections": ", ".join(found.corrections)}
            yield heading.format(name=name, period=found.period, dearest=_price(found.dearest_offer), **facts)
            nodes = [
                line.format(node=shown(node), published=_price(published), repeated=_price(repeated))
                for node, published, repeated in found.prices
            ]
            yield from first(nodes, most)
            if found.corrections:
                yield _money(found, most)
    if day.corrected:
        periods_moved = ", ".join(str(found.period) for found in day.corrected)
        yield _REDISPATCH.format(name=name, periods=periods_moved, day=day.day)


def _money(found: Period, most: int | None) -> Text:
    back, more = (sum(max(0, sign * cents) for cents in found.money.values()) for sign in (-1, 1))
    return _MONEY.format(back=usd(back), more=usd(more), payers=payers(found.money, most)) if found.money else _NO_MONEY


def _price(cents: int | None) -> Text | str:
    return _NONE if cents is None else f"{usd(cents):,}"
