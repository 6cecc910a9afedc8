"""What an imported network would change in the registered one."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from math import isclose
from typing import Any, NamedTuple

import pandas as pd

from portal.exact import mw
from portal.market import AREAS
from portal.tables.day import LINES, NODES

Row = dict[str, Any]


class Change(NamedTuple):
    """One line of an import's preview: a node or a line, as it is registered and as the file has it."""

    kind: str
    """`node` or `line`."""
    change: str
    """`added`, `changed`, `retired`, or `kept` for a node that the file lacks but that is still in use."""
    element: str
    area: str
    before: str
    after: str


@dataclass
class NetworkChanges:
    """All that an import would do to the registries: as it is shown, and as the rows to record and to retire."""

    changes: list[Change] = field(default_factory=list)
    recorded: dict[str, list[Row]] = field(default_factory=lambda: {"node": [], "line": []})
    """The rows that are new or different."""
    retired: dict[str, list[tuple[str, ...]]] = field(default_factory=lambda: {"node": [], "line": []})
    unchanged: dict[str, int] = field(default_factory=lambda: {"node": 0, "line": 0})


class NetworkTables(NamedTuple):
    nodes: pd.DataFrame
    lines: pd.DataFrame


def modelled_areas(network: NetworkTables) -> list[str]:
    """The areas with a line of their own. A national case has only the far ends of its ties in the neighbours."""
    area = network.nodes.set_index("node")["area"]
    one, other = network.lines["from_node"].map(area), network.lines["to_node"].map(area)
    return [code for code in AREAS if ((one == code) & (other == code)).any()]


def difference(
    registered: NetworkTables, imported: NetworkTables, areas: Collection[str], in_use: Collection[str]
) -> NetworkChanges:
    """The nodes and lines that an import would add, change or retire.

    The file replaces the nodes of `areas` and every line that touches them. Elsewhere it only adds its ties' ends. A
    node that is `in_use` is never retired. A line keeps the direction in which it was registered.
    """
    old_nodes = {row["node"]: row for row in _rows(registered.nodes, NODES.fields)}
    new_nodes = {row["node"]: row for row in _rows(imported.nodes, NODES.fields)}
    own = {code for code, row in (old_nodes | new_nodes).items() if row["area"] in areas}
    old_lines, new_lines = (_lines_touching(tables.lines, own) for tables in (registered, imported))
    ends = {code for nodes, _ in new_lines for code in nodes}
    area_of = {code: row["area"] for code, row in (old_nodes | new_nodes).items()}
    found = NetworkChanges()

    for code in sorted(own | (ends - old_nodes.keys())):
        before, after = old_nodes.get(code), new_nodes.get(code)
        if before and not after and code in in_use:
            found.changes.append(Change("node", "kept", code, area_of[code], _described(before), ""))
        else:
            _compare(found, "node", (code,), area_of[code], before, after)
    for key in sorted(old_lines | new_lines, key=lambda key: (sorted(key[0]), key[1])):
        before, after = old_lines.get(key), new_lines.get(key)
        named = before or new_lines[key]
        name = (named["from_node"], named["to_node"], named["circuit"])
        after = after and after | {"from_node": name[0], "to_node": name[1]}
        places = "–".join(dict.fromkeys(area_of.get(code, "") for code in name[:2]))
        _compare(found, "line", name, places, before, after)
    return found


def _rows(table: pd.DataFrame, fields: list[str]) -> Iterator[Row]:
    for values in table[fields].itertuples(index=False):
        yield {name: None if pd.isna(value) else value for name, value in zip(fields, values, strict=True)}


def _lines_touching(lines: pd.DataFrame, nodes: set[str]) -> dict[tuple[frozenset[str], str], Row]:
    keyed = {(frozenset((r["from_node"], r["to_node"])), r["circuit"]): r for r in _rows(lines, LINES.fields)}
    return {key: row for key, row in keyed.items() if key[0] & nodes}


def _compare(
    found: NetworkChanges, kind: str, key: tuple[str, ...], area: str, before: Row | None, after: Row | None
) -> None:
    if before and after:
        differing = [name for name in after if not _same(before[name], after[name])]
        if not differing:
            found.unchanged[kind] += 1
            return
        change, sides = "changed", [_described({name: row[name] for name in differing}) for row in (before, after)]
    else:
        change, sides = "added" if after else "retired", [_described(row) if row else "" for row in (before, after)]
    found.changes.append(Change(kind, change, "-".join(key), area, *sides))
    if after:
        found.recorded[kind].append(after)
    else:
        found.retired[kind].append(key)


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return isclose(one, other, rel_tol=1e-9, abs_tol=1e-12)
    return bool(one == other)


def _described(row: Mapping[str, Any]) -> str:
    """A row's values in symbols, which read the same in both languages."""
    parts = [row[name] for name in ("name", "area") if row.get(name)]
    parts += [f"{row['kv']:g} kV"] if row.get("kv") is not None else []
    parts += [f"{name[0].upper()} {row[name]:.7g}" for name in ("r_pu", "x_pu") if name in row]
    if "limit_kw" in row:
        parts.append("∞ MW" if row["limit_kw"] is None else f"{mw(row['limit_kw']).normalize():f} MW")
    return " · ".join(parts)
