"""A gate rehearsed on the whole stack, as docker/ describes it, while parts of it are killed.

nginx, two web servers, two workers, beat, Redis and PostgreSQL take two files from each of 300 agents in the last
minute before a gate. Fifty files trickle in, and a fifth of those finish after the gate. Meanwhile EOR runs an earlier
day. The worker that takes that run is killed, then Redis, and then, just before the gate, a web server with uploads in
hand. Each comes back five seconds later. Half the senders give an Idempotency-Key, and repeat an upload that got no
receipt. At the end EOR runs and publishes both days. Exits 1 if any of the printed checks fails.

    python benchmarks/rehearsal.py [--agents 300] [--slow 50] [--seconds 60]
"""

import argparse
import hashlib
import random
import resource
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Any

import httpx
import numpy as np
from deployment import deployment
from rush import enrol

from portal import clock
from portal.sample import invented_day
from tests.services import stack as stacks
from tests.services.stack import Stack, wait_for

DOWN_SECONDS = 5
PIECES = 20


def sleep_until(moment: float) -> None:
    time.sleep(max(0, moment - time.time()))


@dataclass
class Upload:
    """One file, sent from `begins` to `ends`, and what its sender saw. Times are seconds of the epoch."""

    client: Any
    sender: int
    kind: str
    content: bytes
    key: str
    begins: float = 0
    ends: float = 0
    last_byte: float = 0
    answered: float = 0
    tries: int = 0
    answer: Any = None

    def send(self, day: date) -> None:
        sleep_until(self.begins)
        while self.answer is None and self.tries < (5 if self.key else 1):
            self.tries += 1
            try:
                answer = self.client.upload(day, self.kind, self.content, self.key, pace=self._pace)
                self.answer = answer if answer.status_code < 500 else time.sleep(1)
            except httpx.TransportError:
                time.sleep(1)
        self.answered = time.time()

    def _pace(self, body: bytes) -> Iterator[bytes]:
        count = PIECES if self.ends > self.begins else 1
        for piece in range(1, count + 1):
            sleep_until(self.begins + (self.ends - self.begins) * piece / count)
            if piece == count:
                self.last_byte = time.time()
            yield body[len(body) * (piece - 1) // count : len(body) * piece // count]


def schedule(uploads: list[Upload], slow: int, gate: float, seconds: float) -> None:
    """The quick ones come more thickly toward the gate. The slow ones take half the time or so."""
    draw = random.Random(0)
    draw.shuffle(uploads)
    for turn, upload in enumerate(uploads):
        upload.begins = upload.ends = gate - 1 - draw.triangular(0, seconds - 1, 0)
        if turn < slow:
            upload.ends = gate + draw.uniform(1, 4) if turn % 5 == 0 else gate - draw.uniform(1, seconds / 3)
            upload.begins = upload.ends - draw.uniform(seconds / 3, 2 * seconds / 3)


def kill_for_a_while(process: Any) -> None:
    process.kill()
    time.sleep(DOWN_SECONDS)
    process.start()


def kill_the_worker_of_a_run(eor: Any, workers: list[Any], day: date, at: float) -> dict[str, Any]:
    sleep_until(at)
    run = eor.close_and_run(day)
    started = f'"job": "{run["job"]}", "message": "settlement.daily.jobs.clear started'
    kill_for_a_while(wait_for(lambda: next((each for each in workers if started in each.log), None), "the run"))
    return run


def kill_redis(stack: Stack, at: float) -> None:
    sleep_until(at)
    kill_for_a_while(stack.redis)


def kill_a_web_server(stack: Stack, gate: float) -> None:
    """It is frozen first, so that uploads which came in time are sure to be waiting in it when it dies."""
    sleep_until(gate - 3)
    stack.web.freeze()
    sleep_until(gate - 0.2)
    kill_for_a_while(stack.web)


def receipt_checks(uploads: list[Upload], day: date, gate: float) -> dict[str, bool]:
    """Compares what each sender saw with what is stored."""
    from portal.accounts.models import AuditEntry
    from portal.submissions.models import Submission

    stored = Submission.objects.filter(day=day, organisation__code__startswith="RUSH").select_related("original")
    by_sender = {(receipt.user_id, receipt.kind): receipt for receipt in stored}
    pairs = [(upload, by_sender.get((upload.sender, upload.kind))) for upload in uploads]
    pairs = [(upload, receipt) for upload, receipt in pairs if receipt and upload.answer]
    lags = [receipt.received_at.timestamp() - upload.last_byte for upload, receipt in pairs if upload.tries == 1]
    waited = sum(upload.last_byte < gate < upload.answered for upload, _ in pairs)
    states = dict(Counter(receipt.state for receipt in stored))
    print(f"Receipts: {states}; {waited} came in time and waited past the gate")
    print(f"From the sender's last byte to its receipt's time: {spread(lags)}")
    print(f"From the sender's last byte to the answer: {spread([up.answered - up.last_byte for up in uploads])}")

    def is_honoured(upload: Upload, receipt: Submission) -> bool:
        told = upload.answer.json()
        if receipt.state == "late":
            return upload.answer.status_code == 409 and f"receipt {receipt.pk} " in told["error"]["message"]
        facts = (told.get("id"), told.get("state"), told.get("sha256"))
        digest = hashlib.sha256(upload.content).hexdigest()
        return facts == (receipt.pk, "accepted", digest) and receipt.original.read() == upload.content

    audited = AuditEntry.objects.filter(action__startswith="submission.").count()
    return {
        "Every upload got a receipt": len(pairs) == len(uploads),
        "Every receipt is stored as it was given, with the bytes sent": all(is_honoured(*pair) for pair in pairs),
        "A file is accepted if its last byte left before the gate, and late otherwise": all(
            receipt.state == ("accepted" if upload.last_byte < gate else "late") for upload, receipt in pairs
        ),
        "No file is stored or audited twice": len(stored) == len(by_sender) and audited == Submission.objects.count(),
    }


def run_checks(eor: Any, interrupted: dict[str, Any], earlier: date, day: date) -> dict[str, bool]:
    """Publishes both days, and compares them with the receipts and the ledger."""
    from portal.accounts.models import AuditEntry
    from portal.days.models import Run
    from portal.jobs.models import Job
    from portal.submissions.models import Submission
    from tests.services.faults import assert_posted_once

    eor.publish(eor.outcome(interrupted)).raise_for_status()
    eor.publish(eor.outcome(eor.close_and_run(day))).raise_for_status()
    for published in (earlier, day):
        assert_posted_once(published)
    accepted = Submission.objects.filter(day=day, state="accepted").values_list("pk", flat=True)
    announced = AuditEntry.objects.filter(action="day.gate_passed", description__en__icontains=f"{day:%d/%m/%Y}")
    wait_for(announced.exists, "the gate's announcement")
    used = Run.objects.get(date=day).sources["submissions"]
    return {
        "The published run used every accepted file, and no other": sorted(used) == sorted(accepted),
        "The killed worker's job ran again": Job.objects.get(pk=interrupted["job"]).attempts >= 2,
        "Each day has one run, posted once, and the books recheck": Run.objects.count() == 2,
        "The gate was announced once": announced.count() == 1,
    }


def report(checks: dict[str, bool]) -> bool:
    for claim, holds in checks.items():
        print(f"{'ok    ' if holds else 'FAILED'} {claim}", flush=True)
    return all(checks.values())


def spread(seconds: list[float]) -> str:
    median, high, most = np.percentile(seconds, [50, 95, 100])
    return f"median {median:.3f} s, 95th percentile {high:.3f} s, longest {most:.3f} s"


def rehearse(stack: Stack, cast: Any, agents: int, slow: int, seconds: float) -> bool:
    from portal.days.models import MarketDay
    from portal.registry.changes import put
    from portal.registry.models import Guarantee
    from portal.submissions.demo import file_day

    earlier, day = (clock.today() + timedelta(days=ahead) for ahead in (3, 4))
    workers, uploads, eor = [stack.worker, stack.another_worker()], [], stack.client(cast.eor)
    enrolled = enrol(agents, day, cast.eor)
    put(Guarantee, Guarantee.schema.frame((user.organisation.code, 10**9) for user, _ in enrolled), day, None, cast.eor)
    for turn, (user, files) in enumerate(enrolled):
        client = stack.client(user)
        uploads += [Upload(client, user.pk, kind, content, kind if turn % 2 else "") for kind, content in files.items()]
    for each in (earlier, day):
        file_day(cast, invented_day(each))
    stack.start(stack.web2, workers[1], stack.beat)

    gate = time.time() + 2 + seconds
    MarketDay.objects.update_or_create(date=day, defaults={"closes_at": datetime.fromtimestamp(gate, UTC)})
    schedule(uploads, slow, gate, seconds)
    with ThreadPoolExecutor(len(uploads) + 3) as pool:
        tasks = [
            pool.submit(kill_the_worker_of_a_run, eor, workers, earlier, gate - 0.9 * seconds),
            pool.submit(kill_redis, stack, gate - seconds / 3),
            pool.submit(kill_a_web_server, stack, gate),
            *(pool.submit(upload.send, day) for upload in uploads),
        ]
    interrupted, *_ = [task.result() for task in tasks]

    passed_on = sum("," in line["answers"] for line in stack.access_log if "/submissions/" in line["path"])
    repeated, last = sum(upload.tries > 1 for upload in uploads), max(upload.answered for upload in uploads)
    print(f"{len(uploads)} uploads, {slow} of them slow; the last answer came {last - gate:.1f} s after the gate")
    print(f"nginx took {passed_on} to a second server, and their senders repeated {repeated}", flush=True)
    honoured = report(receipt_checks(uploads, day, gate) | {"The killed web server had uploads in hand": passed_on > 0})
    return report(run_checks(eor, interrupted, earlier, day)) and honoured


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--agents", type=int, default=300, help="an even number; each sends two files")
    parser.add_argument("--slow", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=60)
    options = parser.parse_args()
    stacks.PATIENCE = 900  # As long as nginx may wait.
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(8192, most_files) if most_files > 0 else 8192, most_files))
    with deployment() as (stack, cast):
        try:
            return 0 if rehearse(stack, cast, options.agents, options.slow, options.seconds) else 1
        finally:
            for process in stack.processes:
                lines = (line for line in process.log.splitlines() if '"level": "ERROR"' in line)
                errors = Counter(line.partition('"message":')[2] for line in lines)
                for text, count in errors.most_common(5):
                    print(f"{process.log_file.stem} logged {count} times:{text[:200]}")


if __name__ == "__main__":
    raise SystemExit(main())
