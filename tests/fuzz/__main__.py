"""Fuzz each parser with atheris, which keeps the files that reach new branches of our code and damages those further.

    python -m tests.fuzz [SECONDS [TARGET ...]]

Gives each target that many seconds of CPU, ten minutes by default. The corpus is kept in .venv/fuzz, so a later run
goes on from it. Prints each different fault with the file that causes it, and exits 1 if there is any.
"""

import io
import os
import re
import sys
import time
import traceback
from collections import deque
from contextlib import redirect_stderr
from hashlib import sha1
from pathlib import Path
from random import Random

import atheris

from portal.discovery import PACKAGES

FOLDER = Path(sys.prefix, "fuzz")
SLOW_SECONDS = 20
OPTIONS = ["-max_len=200000", "-len_control=0", "-timeout=600", "-rss_limit_mb=2500", "-reload=0", "-reduce_inputs=0"]


class Campaign:
    """One target's run. libFuzzer never returns, so this ends the process when the time is spent."""

    def __init__(self, name, seconds):
        self.name, self.seconds, self.folder = name, seconds, FOLDER / name
        self.files, self.accepted, self.slowest, self.faults = 0, 0, 0, set()
        self.sound = deque(maxlen=200)

    def run(self):
        (corpus := self.folder / "corpus").mkdir(parents=True, exist_ok=True)
        for content in targets.samples(self.name):
            (corpus / sha1(content).hexdigest()).write_bytes(content)
        os.dup2(os.open(self.folder / "log", os.O_WRONLY | os.O_CREAT | os.O_TRUNC), sys.stderr.fileno())
        arguments = ["fuzz", *OPTIONS, f"-artifact_prefix={self.folder}/", str(corpus)]
        self.began = time.process_time()
        atheris.Setup(arguments, self.attempt, custom_mutator=self.damaged)
        atheris.Fuzz()

    def damaged(self, content, most, seed):
        """By values, lines and parts of archives; or by libFuzzer's own changes, which learn from our comparisons."""
        random = Random(seed)
        if self.sound and random.random() < 0.5:  # Most of a corpus is refused early, and hides what lies further in.
            content = random.choice(targets.samples(self.name) if random.random() < 0.3 else self.sound)
        for _ in range(random.choice([1, 1, 1, 2, 3])):
            content = mutated(content, random, lambda part, _: atheris.Mutate(part, len(part) + 64), by_bytes=0.35)
        return content[:most]

    def attempt(self, content):
        started = time.process_time()
        try:
            if targets.attempt(self.name, content):
                self.accepted += 1
                self.sound.append(content)
        except Exception as error:
            ours = [frame for frame in traceback.extract_tb(error.__traceback__) if "/lib/" not in frame.filename]
            self.found(f"{os.path.relpath(ours[-1].filename)}:{ours[-1].lineno}", f"{error!a:.300}", content)
        self.files += 1
        self.slowest = max(self.slowest, spent := time.process_time() - started)
        if spent > SLOW_SECONDS:
            self.found("too slow", f"{spent:.0f} s", content)
        if time.process_time() > self.began + self.seconds:
            self.finish()

    def found(self, place, what, content):
        if place not in self.faults:
            self.faults.add(place)
            (path := self.folder / f"fault-{sha1(content).hexdigest()[:10]}").write_bytes(content)
            print(f"  {os.path.relpath(path)}, {place}: {what}", flush=True)

    def finish(self):
        branches = re.findall(rb"cov: (\d+)", (self.folder / "log").read_bytes()) or [0]
        print(
            f"{self.name}: {time.process_time() - self.began:.0f} s of CPU, {self.files} files, {self.accepted} "
            f"accepted, branches {int(branches[0])} to {int(branches[-1])}, slowest {self.slowest:.2f} s, "
            f"{len(self.faults)} faults",
            flush=True,
        )
        os._exit(3 if self.faults else 0)


def fails(name, seconds):
    """A copy of the process does the work, so that our modules are instrumented once for all targets."""
    if not (process := os.fork()):
        Campaign(name, seconds).run()
    if (status := os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])) not in (0, 3):
        print(f"{name}: the process died with status {status}. See {FOLDER / name / 'log'}", flush=True)
    return status != 0


if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with atheris.instrument_imports(include=list(PACKAGES)):
        with redirect_stderr(io.StringIO()):  # It names each module.
            from tests.fuzz import targets
            from tests.fuzz.mutations import mutated

        if unknown := set(sys.argv[2:]) - set(targets.TARGETS):
            sys.exit(f"No such target: {', '.join(unknown)}. There are: {', '.join(targets.TARGETS)}")
        seconds = float(sys.argv[1]) if sys.argv[1:] else 600
        sys.exit(bool(sum(fails(name, seconds) for name in sys.argv[2:] or targets.TARGETS)))
