"""Send every operation of the API, in every role, what Schemathesis makes from the schema, and check each answer.

    python -m tests.fuzz.api [EXAMPLES [SEED [PATTERN]]]

It calls the portal inside this process, on a demo of its own in .venv/fuzz, and undoes each request. PATTERN picks
operations, such as `POST .*/calls/`. Prints each fault once, and exits 1 if there is any.
"""

import logging
import os
import sys
import time
from pathlib import Path


def open_demo():
    """Start Django on the throwaway demo, which is made on first use."""
    for name in [name for name in os.environ if name.startswith("ISTMO_") or name in ("DATABASE_URL", "REDIS_URL")]:
        del os.environ[name]
    os.environ.update(DJANGO_SETTINGS_MODULE="portal.settings", ISTMO_DEMO="1", OPENBLAS_NUM_THREADS="1")
    os.environ.update(ISTMO_DATA_DIR=str(Path(sys.prefix, "fuzz")), ISTMO_HOSTS="testserver")
    os.environ.update(ISTMO_API_RATE="1000000/s", ISTMO_PUBLIC_API_RATE="1000000/s")
    from portal.commands.demo import prepare
    from portal.environment import data_dir

    prepare(reset=False, history_days=None if (data_dir() / "seeded").exists() else 0, language="en")
    logging.disable(logging.ERROR)


def main(examples=50, seed=0, pattern=""):
    open_demo()
    from django.db import transaction

    from portal.accounts.models import User
    from tests.fuzz.explorer import Explorer

    names = {"eor": "eor", "agent": "agente", "osom": "osom", "crie": "crie"}
    with transaction.atomic():
        User.objects.update(is_demo=False)  # The demo's own accounts may not manage users.
        explorer = Explorer({role: User.objects.get(username=name) for role, name in names.items()})
        explorer.add_drafts()
        for operation in (operations := explorer.operations(pattern)):
            before = len(explorer.faults)
            explorer.explore(operation, int(examples), int(seed))
            for fault, told in list(explorer.faults.items())[before:]:
                print(f"FAULT {fault}\n  {told}", flush=True)
            if operation.label not in explorer.succeeded:
                print(f"No 2xx: {operation.label}: {explorer.refusals.get(operation.label)}", flush=True)
        transaction.set_rollback(True)
    for role, statuses in explorer.statuses.items():
        print(f"{role}: {len(explorer.reached[role])} of {len(explorer.open_to[role])} operations", end=", ")
        print(f"answers {dict(sorted(statuses.items()))}")
    print(
        f"{len(explorer.succeeded)} of {len(operations)} operations reached a 2xx, in "
        f"{sum(each.total() for each in explorer.statuses.values())} requests and {time.process_time():.0f} s of CPU. "
        f"{len(explorer.faults)} faults."
    )
    return bool(explorer.faults)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
