"""The summary on a file's receipt: its totals, and what it changes in and withdraws from the version before it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from portal.submissions.calc.plausibility.bids import DECLARED
from portal.submissions.calc.plausibility.doubts import Doubts, Known, listed, mw, spans, usd
from portal.submissions.calc.plausibility.network import line_names
from portal.text import Text

_SHOWN = 8

_PERIODS = Text("Periods covered", "Periodos cubiertos")
_SIDES = {
    DECLARED: Text("Declared energy (MWh)", "Energía declarada (MWh)"),
    "injection": Text("Offered to inject (MWh)", "Oferta de inyección (MWh)"),
    "withdrawal": Text("Offered to withdraw (MWh)", "Oferta de retiro (MWh)"),
    "transmission": Text("Transmission bid for (MWh)", "Oferta por transmisión (MWh)"),
}
_COUNTS = Text(
    "Rows: {added} new, {changed} changed, {withdrawn} withdrawn and {same} as before.",
    "Filas nuevas: {added}; modificadas: {changed}; retiradas: {withdrawn}; iguales: {same}.",
)
_ADDED = Text("{name}: new in periods {periods}.", "{name}: se agrega en los periodos {periods}.")
_CHANGED = Text("{name}: changed in periods {periods}.", "{name}: cambia en los periodos {periods}.")
_WITHDRAWN = Text("{name}, in periods {periods}.", "{name}, en los periodos {periods}.")
_NODE = Text("Node {name}", "Nodo {name}")
_OTHERS = Text("Also: {names}.", "Además: {names}.")
_ALL_GONE = Text(
    "The file withdraws everything in the one that it replaces: {names}.",
    "El archivo retira todo lo que tenía el que reemplaza: {names}.",
)
_MOST_GONE = Text(
    "The file withdraws {count} of the {before} rows of the one that it replaces, in {names}.",
    "El archivo retira {count} de las {before} filas del que reemplaza, en {names}.",
)

Totals = list[tuple[Text, str]]


class Shape(NamedTuple):
    """How the rows of one kind of file are told apart and added up. Each row is of one period."""

    name: str
    """The field that people know a row by."""
    key: tuple[str, ...]
    totals: Callable[[pd.DataFrame], Totals]
    by_period: Callable[[pd.DataFrame], pd.DataFrame] = pd.DataFrame.copy


def _national(rows: pd.DataFrame) -> Totals:
    return [
        (Text("Generation (MWh)", "Generación (MWh)"), mw(rows["generation_kw"].sum())),
        (Text("Demand (MWh)", "Demanda (MWh)"), mw(rows["demand_kw"].sum())),
        (
            Text("Peak demand (MW)", "Demanda máxima (MW)"),
            mw(max(rows.groupby("period")["demand_kw"].sum(), default=0)),
        ),
        (Text("Nodes", "Nodos"), str(rows["node"].nunique())),
    ]


def _limits(rows: pd.DataFrame) -> Totals:
    return [
        (Text("Limits", "Límites"), str(rows["constraint"].nunique())),
        *(
            (Text(f"{name} (MW)", f"{name} (MW)"), f"{mw(own['min_kw'].min())} … {mw(own['max_kw'].max())}")
            for name, own in rows.groupby("constraint")
        ),
    ]


def _outages(rows: pd.DataFrame) -> Totals:
    out = rows["out_of_service"]
    return [
        (Text("Lines out of service", "Líneas fuera de servicio"), str(rows.loc[out, "line"].nunique())),
        (Text("Lines with a lower limit", "Líneas con límite reducido"), str(rows.loc[~out, "line"].nunique())),
    ]


def _outage_hours(rows: pd.DataFrame) -> pd.DataFrame:
    hours = [range(first, last + 1) for first, last in zip(rows["first_period"], rows["last_period"], strict=True)]
    rows = rows.assign(line=line_names(rows), period=pd.Series(hours, rows.index, object)).explode("period")
    return rows.drop(columns=["first_period", "last_period"]).astype({"period": "int64"}).reset_index(drop=True)


def _bids(rows: pd.DataFrame) -> Totals:
    """An OS/OM that declares for both parties has the contract's energy counted once."""
    sides = {side: (rows["side"] == side).to_numpy(bool) for side in _SIDES}
    prices = rows["price_cents"].to_numpy()[~sides[DECLARED]]
    if sides[DECLARED].any():
        sides[DECLARED] = sides[DECLARED] & ~rows.duplicated(["offer", "period", "side"]).to_numpy()
    totals = [(_SIDES[side], mw(rows["kw"].to_numpy()[part].sum())) for side, part in sides.items() if part.any()]
    if sides[DECLARED].any():
        totals.insert(
            1,
            (
                Text("Required energy (MWh)", "Energía requerida (MWh)"),
                mw(rows["required_kw"].to_numpy()[sides[DECLARED]].sum()),
            ),
        )
    if len(prices):
        totals.append((Text("Prices (USD/MWh)", "Precios (USD/MWh)"), f"{usd(prices.min())} … {usd(prices.max())}"))
    return totals


SHAPES = {
    "national": Shape("node", (), _national),
    "limits": Shape("constraint", (), _limits),
    "outages": Shape("line", (), _outages, _outage_hours),
    "offers": Shape("offer", ("agent", "block"), _bids),
    "declarations": Shape("offer", ("agent", "side", "block"), _bids),
}


def account(kind: str, rows: pd.DataFrame, known: Known, doubts: Doubts) -> dict[str, Any]:
    """The summary that a receipt keeps.

    Withdrawing most of a file is also flagged, since a blank template does that.
    """
    shape = SHAPES[kind]
    now = shape.by_period(rows.drop(columns="row"))
    before = None if known.previous is None else shape.by_period(known.previous)
    earlier = {} if before is None else dict(_totals(shape, before))
    totals = dict.fromkeys(earlier, "0") | dict(_totals(shape, now))
    withdrawals = Doubts("") if known.is_typed else doubts
    changes, withdraws = ([], []) if before is None else _differences(shape, now, before, withdrawals)
    return {
        "periods": sorted(map(int, now["period"].unique())),
        "totals": [
            {"label": label.as_json(), "value": value, "before": None if before is None else earlier.get(label, "0")}
            for label, value in totals.items()
        ],
        "changes": [text.as_json() for text in changes],
        "withdraws": [text.as_json() for text in withdraws],
    }


def _totals(shape: Shape, rows: pd.DataFrame) -> Totals:
    return [(_PERIODS, str(rows["period"].nunique())), *shape.totals(rows)]


def _differences(shape: Shape, now: pd.DataFrame, old: pd.DataFrame, doubts: Doubts) -> tuple[list[Text], list[Text]]:
    if now.empty and old.empty:
        return [_COUNTS.format(added=0, changed=0, withdrawn=0, same=0)], []
    key = [shape.name, "period", *shape.key]
    figures = [name for name in now.columns if name in old.columns and name not in key]
    both = now.merge(old, on=key, how="outer", suffixes=("", "_old"), indicator=True)
    added, gone, kept = (both[both["_merge"] == where] for where in ("left_only", "right_only", "both"))
    same = pd.Series(True, kept.index)
    for name in figures:
        one, other = kept[name], kept[f"{name}_old"]
        same &= ((one == other) | (one.isna() & other.isna())).fillna(False).astype(bool)
    counts = _COUNTS.format(added=len(added), changed=(~same).sum(), withdrawn=len(gone), same=same.sum())
    if len(gone) and not doubts.flags:
        names = listed(gone[shape.name].unique())
        if now.empty:
            doubts.of_file(_ALL_GONE.format(names=names))
        elif len(now) < len(old) / 2 and len(gone) > 24:
            doubts.of_file(_MOST_GONE.format(count=len(gone), before=len(old), names=names))
    changes = [counts, *_lines(kept[~same], shape, _CHANGED), *_lines(added, shape, _ADDED)]
    return changes, _lines(gone, shape, _WITHDRAWN)


def _lines(rows: pd.DataFrame, shape: Shape, text: Text) -> list[Text]:
    names = sorted(rows[shape.name].unique())
    lines = [
        text.format(
            name=_NODE.format(name=name) if shape.name == "node" else name,
            periods=spans(set(rows.loc[rows[shape.name] == name, "period"])),
        )
        for name in names[:_SHOWN]
    ]
    return lines + [_OTHERS.format(names=listed(names[_SHOWN:]))] * (len(names) > _SHOWN)
