"""Auctions full of ties, and the ways to present one differently. Every bid and limit here is invented.

python -m tests.rights.calc.tied $(seq 0 299)                    # lists the seeds in which new codes move a figure
python -m tests.rights.calc.tied --out FILE.json $(seq 0 299)    # their figures, to compare between processors
"""

import argparse
import csv
import io
import json
import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from auctions.rights.calc.case import AuctionCase, rows_of
from auctions.rights.calc.inputs import AREA_LIMITS, BIDS, CAPACITIES, DIRECTIONS, EXISTING_RIGHTS
from auctions.rights.calc.run import run_auction
from portal.market import AREAS, TRANSFER_LIMITS
from portal.sample.grid import enlarged_network
from portal.tables.day import LINES, NODES
from tests.rights.calc.situations import JANUARY, TERMS, bid, kw


def tied_auction(seed):
    """Few prices and round sizes. Odd seeds have losses, and two in every ten are on the sample network."""
    random = np.random.default_rng(seed)
    nodes, lines = enlarged_network(0) if seed % 10 >= 8 else _round_network(random)
    ends = random.choice(sorted(nodes["node"]), min(len(nodes), 14), replace=False)
    extras, prices = random.random() < 0.4, random.choice([0, 744, 1000, 1000, 2000, 2500.5, 30000], 3)

    def path():
        return [str(code) for code in random.choice(ends, 2, replace=False)]

    def size(*choices):
        return float(random.choice(choices))

    existing = [(JANUARY, f"R{k}", *path(), kw(size(20, 50))) for k in range(random.integers(0, 3))]
    kinds = ["DF", "DF", "DF", "DFPP" if extras else "DF"]
    bids = [
        bid(f"B{k}", *path(), size(10, 25, 50, 50, 100), size(*prices), f"A{k % 5}", kind=str(random.choice(kinds)))
        for k in range(random.integers(2, 30))
    ]
    for _, code, source, sink, held in existing if extras else ():
        bids.append(bid(f"S{code}", source, sink, held / 1000, size(*prices), "A0", kind="sale", right=code))
    capacities = [(JANUARY, name, -kw(size(50, 100, 200)), kw(size(50, 100, 100, 200))) for name in TRANSFER_LIMITS]
    own = [(JANUARY, a, way, *(kw(size(100, 200)) for _ in range(3))) for a in AREAS for way in DIRECTIONS if extras]
    terms = replace(TERMS, allow_sales=True, allow_financial_rights=True, price_group_limits=random.random() < 0.5)
    return AuctionCase(
        replace(terms, loss_factor=size(0.02, 0.1, 0.1) * (seed % 2)),
        nodes,
        lines,
        BIDS.frame(bids),
        EXISTING_RIGHTS.frame(existing),
        CAPACITIES.frame(capacities),
        AREA_LIMITS.frame(own),
    )


def _round_network(random):
    size = int(random.integers(1, 4))
    nodes = [(f"n{area}{k}", "", area) for area in AREAS for k in range(size)]
    codes = [node[0] for node in nodes]
    near = random.integers(0, len(codes) - 2, random.integers(0, 2 * size + 1))
    pairs = [*pairwise(codes), *((codes[k], codes[k + int(random.integers(1, 3))]) for k in near)]
    return NODES.frame(nodes), LINES.frame(
        (a, b, str(k), float(random.choice([0, 0.01, 0.02])), 0.1, [None, kw(50), kw(100)][random.integers(3)])
        for k, (a, b) in enumerate(pairs)
    )


def renamed(case, seed=0):
    """The same auction with new codes, in another order of rows; and each new code's old one."""
    random, old = np.random.default_rng(seed), {}

    def names(letter, codes):
        codes = sorted(set(codes) - {""})
        new = {code: f"{letter}_{k:04}" for code, k in zip(codes, random.permutation(len(codes)), strict=True)}
        old.update({value: code for code, value in new.items()})
        return new | {"": ""}

    node, right = names("N", case.nodes["node"]), names("R", case.existing_rights["right"])
    columns = dict.fromkeys(("node", "from_node", "to_node", "injection_node", "withdrawal_node"), node)
    columns |= {"right": right, "bid": names("B", case.bids["bid"]), "agent": names("A", case.bids["agent"])}
    columns["circuit"] = names("C", case.lines["circuit"])
    tables = {
        name: table.assign(**{c: table[c].map(new).astype("str") for c, new in columns.items() if c in table}).sample(
            frac=1, random_state=seed
        )
        for name, table in vars(case).items()
        if name != "terms" and len(table)
    }
    return replace(case, **tables), old


def figures(case, old=None):
    """Each result file's lines, sorted, under the old codes.

    Of lines that stop a bid alike, the one named is the last by code, so `limited_by` only says that it was a line.
    """
    lines = {f"{row.from_node}-{row.to_node}-{row.circuit}" for row in rows_of(case.lines)}
    files, found = run_auction(case, {}), {}
    record = json.loads(files.pop("run.json"))
    for name, content in files.items():
        rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
        for row in rows:
            if row.get("limited_by") in lines:
                row["limited_by"] = "a line"
        texts = (",".join(row.values()) for row in rows)
        found[name] = sorted(re.sub(r"[NRBAC]_\d{4}", lambda code: old[code[0]], text) for text in texts)
    return found | {"run.json": [record["ivdt_usd"], record["verified"]]}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("seeds", type=int, nargs="+")
    parser.add_argument("--out", type=Path)
    options = parser.parse_args()
    found = {seed: figures(tied_auction(seed)) for seed in options.seeds}
    if options.out:
        options.out.write_text(json.dumps(found))
        return
    for seed, ours in found.items():
        theirs = figures(*renamed(tied_auction(seed), seed))
        if moved := [name for name in ours if ours[name] != theirs[name]]:
            print(seed, *moved)


if __name__ == "__main__":
    main()
