"""The rush before the gate: 300 agents upload within a minute, on gunicorn and PostgreSQL, while the public browses.

Each agent has a contract with another. At a random moment of the minute it sends its declaration and then 120 offer
blocks, through the API and with its own token, however many others are still waiting. Meanwhile each of five strangers
opens a public page, waits a second, and opens the next; one full-size day is published. Afterwards every receipt is
compared with the stored submission and the bytes that were sent. Exits 1 on any difference or error.

    python benchmarks/rush.py [--agents 300] [--seconds 60]
"""

import argparse
import hashlib
import itertools
import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from deployment import deployment

from portal import clock
from portal.market import PERIODS
from portal.sample import invented_day
from portal.tables import day as schemas

PAGES = ("/", "/dashboards/", "/dashboards/prices/", "/open-data/", "/api/v1/public/runs/")
STRANGERS = 5


def enrol(count: int, day: date, eor: Any) -> list[tuple[Any, dict[str, bytes]]]:
    """Register the agents and their contracts. Returns each one's user and files."""
    from portal.accounts.models import Organisation, User
    from portal.registry import models as registry
    from portal.registry.changes import put
    from portal.submissions import samples

    case = invented_day(day)
    ends = [("GUA", "1124", "injection"), ("ELS", "28161", "withdrawal")]
    agents = [(f"RUSH{k:04d}", *ends[k % 2]) for k in range(count)]
    contracts = schemas.CONTRACTS.frame(
        (f"C-{seller[0]}", "CNFFF", seller[0], seller[2], buyer[0], buyer[2], "", "seller")
        for seller, buyer in zip(agents[::2], agents[1::2], strict=True)
    )
    put(registry.Agent, registry.Agent.schema.frame((code, code, area) for code, area, *_ in agents), day, None, eor)
    put(registry.Contract, contracts, day, None, eor)
    case = replace(
        case,
        contracts=contracts,
        declarations=schemas.DECLARATIONS.frame((p, code, 5000, 0) for code in contracts["contract"] for p in PERIODS),
        offers=schemas.OFFERS.frame(
            (
                period,
                f"O-{code}",
                block,
                code,
                node,
                side,
                1000,
                9000 + block * (100 if side == "injection" else -100),
                "",
            )
            for code, _, node, side in agents
            for period in PERIODS
            for block in range(1, 6)
        ),
    )
    enrolled = []
    for k, (code, *_) in enumerate(agents):
        own = contracts.iloc[[k // 2]]
        energies = case.declarations[case.declarations["contract"].isin(own["contract"])]
        files = {
            "declarations": samples.declaration_file(replace(case, contracts=own, declarations=energies), [code]),
            "offers": samples.offers_file(case, [code]),
        }
        user = User.objects.create(username=code.lower(), organisation=Organisation.objects.get(code=code))
        enrolled.append((user, files))
    return enrolled


def send(client: Any, day: date, files: dict[str, bytes], at: float) -> list[tuple[Any, bytes]]:
    time.sleep(max(0, at - time.monotonic()))
    return [(client.upload(day, kind, content, key=kind), content) for kind, content in files.items()]


def browse(client: Any, addresses: list[str], over: threading.Event) -> list[Any]:
    pages = itertools.takewhile(lambda _: not over.wait(1), itertools.cycle(addresses))
    return [client.get(address, follow_redirects=False) for address in pages]


def is_stored(answer: Any, sent: bytes) -> bool:
    from portal.submissions.models import Submission

    if answer.status_code != 201 or answer.json()["sha256"] != hashlib.sha256(sent).hexdigest():
        return False
    return Submission.objects.get(pk=answer.json()["id"], state="accepted").original.read() == sent


def report(name: str, answers: list[Any]) -> None:
    median, high, most = np.percentile([1000 * answer.elapsed.total_seconds() for answer in answers], [50, 95, 100])
    statuses = dict(Counter(answer.status_code for answer in answers))
    print(f"{name}: {statuses}; median {median:.0f} ms, 95th percentile {high:.0f} ms, slowest {most:.0f} ms")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--agents", type=int, default=300, help="an even number")
    parser.add_argument("--seconds", type=float, default=60)
    options, day, draw = parser.parse_args(), clock.today() + timedelta(days=3), random.Random(0)
    with deployment() as (stack, cast):
        from portal.submissions import current_files
        from portal.submissions.models import Submission
        from settlement.daily.publication import publish_case

        publish_case(invented_day(clock.today(), size="full"), cast.eor)
        agents = [(stack.client(user), files) for user, files in enrol(options.agents, day, cast.eor)]
        stack.start()
        stack.beat.start()
        addresses, over = [stack.url + page for page in PAGES], threading.Event()
        with ThreadPoolExecutor(len(agents) + STRANGERS) as pool:
            began = time.monotonic()
            public = [
                pool.submit(browse, stack.client(), draw.sample(addresses, len(PAGES)), over) for _ in range(STRANGERS)
            ]
            sending = [
                pool.submit(send, client, day, files, began + draw.uniform(0, options.seconds))
                for client, files in agents
            ]
            try:
                uploads = [upload for agent in sending for upload in agent.result()]
            finally:
                over.set()
            elapsed = time.monotonic() - began
        pages = [page for stranger in public for page in stranger.result()]
        stored = sum(is_stored(*upload) for upload in uploads)
        matched = sum(pair.state == "matched" for pair in current_files.matches(day))
        print(f"{len(agents)} agents, last receipt after {elapsed:.1f} s")
        report("Uploads", [answer for answer, _ in uploads])
        report("Public pages", pages)
        print(f"{stored} of {len(uploads)} receipts match a stored submission; {matched} contracts matched")
        whole = stored == len(uploads) == Submission.objects.count() and 2 * matched == len(agents)
        return 0 if whole and all(page.status_code == 200 for page in pages) else 1


if __name__ == "__main__":
    raise SystemExit(main())
