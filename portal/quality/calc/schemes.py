"""Judges an area's under-voltage shedding and special protection schemes, and how they behaved.

The annex leaves the settings to studies. So a scheme is judged on what it must state and meet, and an event against
the area's own scheme.
"""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from portal.problems import refuse_if_any
from portal.quality.calc import scheme_tables as tables
from portal.quality.calc.bands import VOLTAGE_PERCENT
from portal.quality.calc.records import read_record
from portal.tables.consistency import Checked
from portal.tables.schema import Schema
from portal.text import Text

NORMAL_PU = VOLTAGE_PERCENT[0].low / 100
_NAMED = 8

_NO_NODE = Text("The registry has no node «{node}» in your area.", "El registro no tiene un nodo «{node}» en su área.")
_CORRECT = Text("Correct its code.", "Corrija su código.")
_NO_STAGE = Text(
    "Your area's scheme has no stage {stage} at node «{node}».",
    "El esquema de su área no tiene una etapa {stage} en el nodo «{node}».",
)
_NO_SCHEME = Text(
    "Your area has no special protection «{scheme}».", "Su área no tiene una protección especial «{scheme}»."
)
_UPDATE = Text(
    "Correct the row, or first upload the scheme as it stood.", "Corrija la fila o cargue antes el esquema que regía."
)
_OTHER_STAGES = Text(
    "Node «{node}» has other stages, which this event does not list.",
    "El nodo «{node}» tiene otras etapas, que no figuran en este evento.",
)
_LIST_ALL = Text(
    "Give each a row with the same time, with 0 MW if it shed nothing.",
    "Dé a cada una su fila con la misma hora, con 0 MW si no desconectó.",
)
_NEVER_BELOW = Text(
    "The lowest voltage is above the stage's threshold, and yet it spent time below it.",
    "La tensión mínima supera el umbral de la etapa y, sin embargo, pasó tiempo bajo él.",
)
_ONE_OF_THEM = Text("Correct the voltage, or write 0 seconds.", "Corrija la tensión o escriba 0 segundos.")
_NOTHING = Text("The protection was not needed and did not operate.", "La protección no era necesaria y no operó.")
_ONLY_EVENTS = Text("Correct the row, or remove it.", "Corrija la fila o quítela.")


def _requirements(met: Mapping[str, pd.Series], names: pd.Series) -> pd.DataFrame:
    """A finding for each requirement, which names the first rows that do not meet it. Breaches come first."""
    lacking = {requirement: names[~rows].tolist() for requirement, rows in met.items()}
    found = [(code, not own, ", ".join(own[:_NAMED]) + "…" * (len(own) > _NAMED)) for code, own in lacking.items()]
    return tables.REQUIREMENT_FINDINGS.frame(sorted(found, key=lambda finding: finding[1]))


def under_voltage(scheme: pd.DataFrame) -> pd.DataFrame:
    """Judge the design of an under-voltage shedding scheme.

    It must meet the annex's three paragraphs, and shed no load at a normal voltage or before compensation acts.
    """
    met = {"stages": pd.Series(scheme["stage"].nunique() > 1, scheme.index)}
    met |= {name: scheme[name] != "" for name in ("study", "relay")}
    met |= {name: scheme[name].notna() for name in ("compensation_pu", "delay_s", "breaker_s")}
    met |= {name: scheme[name] for name in tables.REQUIREMENTS if name.startswith("with_")}
    met["below_normal"] = scheme["threshold_pu"] < NORMAL_PU
    met["compensation_first"] = ~(scheme["compensation_pu"] <= scheme["threshold_pu"])
    return _requirements(met, scheme["stage"].astype("str") + "/" + scheme["node"])


def protections(schemes: pd.DataFrame) -> pd.DataFrame:
    """Judge the design of special protections on the annex's three specifications, as their operator declares them."""
    met = {name: schemes[name] for name in ("redundant", "safe_if_undue", "coordinated")}
    return _requirements(met, schemes["scheme"])


def _with_settings(events: pd.DataFrame, scheme: pd.DataFrame) -> pd.DataFrame:
    return events.join(scheme.set_index(["stage", "node"]), on=["stage", "node"])


def voltage_events(events: pd.DataFrame, scheme: pd.DataFrame) -> pd.DataFrame:
    """Judge what each under-voltage stage shed against what was due.

    A stage is due once the voltage has stayed at its threshold or below for the relay's delay.
    """
    rows = _with_settings(events, scheme)
    reached, shed = rows["lowest_pu"] <= rows["threshold_pu"], rows["shed_kw"]
    is_due = reached & (rows["below_s"] >= rows["delay_s"].fillna(0))
    outcomes = {
        "short": is_due & (shed < rows["load_kw"]),
        "as_due": is_due,
        "early": reached & (shed > 0),
        "undue": shed > 0,
        "brief": reached,
    }
    rows["outcome"] = np.select(list(outcomes.values()), list(outcomes), "not_called")
    rows["due_kw"], rows["complies"] = rows["load_kw"] * is_due, ~rows["outcome"].isin(["short", "early", "undue"])
    return rows.sort_values(["time", "node", "stage"])[tables.VOLTAGE_FINDINGS.fields]


def protection_events(events: pd.DataFrame) -> pd.DataFrame:
    """Judge each time that a special protection operated, or should have.

    Each must be analysed and documented. An undue operation is allowed only if the design criteria held.
    """
    cases = [events["needed"] & events["operated"], events["needed"], events["criteria_met"]]
    rows = events.assign(behaviour=np.select(cases, ["correct", "failed", "undue"], "harmful"))
    rows["complies"] = rows["behaviour"].isin(["correct", "undue"]) & (rows["analysis"] != "")
    return rows.sort_values(["time", "scheme"])[tables.PROTECTION_FINDINGS.fields]


class Criterion(NamedTuple):
    """One kind of upload about schemes: its table, and the table of its findings."""

    record: Schema
    findings: Schema
    against: str = ""
    """For events: the kind of scheme that they are judged against."""


CRITERIA = {
    criterion.record.name: criterion
    for criterion in (
        Criterion(tables.UNDER_VOLTAGE, tables.REQUIREMENT_FINDINGS),
        Criterion(tables.VOLTAGE_EVENTS, tables.VOLTAGE_FINDINGS, tables.UNDER_VOLTAGE.name),
        Criterion(tables.PROTECTIONS, tables.REQUIREMENT_FINDINGS),
        Criterion(tables.PROTECTION_EVENTS, tables.PROTECTION_FINDINGS, tables.PROTECTIONS.name),
    )
}


def judge(
    kind: str, content: bytes, name: str, nodes: Collection[str] = (), scheme: Any = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Read a scheme or its events, and return the record and its findings.

    `nodes` are the area's, and `scheme` the record that events are judged against.
    """
    table = read_record(CRITERIA[kind].record, content, name)
    record = table.frame
    if kind == tables.UNDER_VOLTAGE.name:
        table.flag(~record["node"].isin(list(nodes)), "node", _NO_NODE, _CORRECT)
    if kind == tables.VOLTAGE_EVENTS.name:
        _check_voltage_events(table, scheme)
    if kind == tables.PROTECTION_EVENTS.name:
        table.flag(~record["scheme"].isin(scheme["scheme"]), "scheme", _NO_SCHEME, _UPDATE)
        table.flag(~record["needed"] & ~record["operated"], "operated", _NOTHING, _ONLY_EVENTS)
    refuse_if_any(table.problems())
    judges: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
        tables.UNDER_VOLTAGE.name: under_voltage,
        tables.VOLTAGE_EVENTS.name: lambda events: voltage_events(events, scheme),
        tables.PROTECTIONS.name: protections,
        tables.PROTECTION_EVENTS.name: protection_events,
    }
    return record, judges[kind](record)


def _check_voltage_events(table: Checked, scheme: pd.DataFrame) -> None:
    """Flag the events that do not fit the area's scheme.

    An event lists every stage of each node that it names, so that one which failed to shed is not missed.
    """
    rows = _with_settings(table.frame, scheme)
    table.flag(rows["load_kw"].isna(), "stage", _NO_STAGE, _UPDATE)
    listed = rows.groupby(["time", "node"])["stage"].transform("size")
    table.flag(listed < rows["node"].map(scheme["node"].value_counts()), "node", _OTHER_STAGES, _LIST_ALL)
    never = (rows["lowest_pu"] > rows["threshold_pu"]) & (rows["below_s"] > 0)
    table.flag(never, "below_s", _NEVER_BELOW, _ONE_OF_THEM)
