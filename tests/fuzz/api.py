"""Send the API requests that Schemathesis makes from its OpenAPI schema, valid and not, and check every answer.

    ISTMO_API_RATE=100000/min istmo demo --port 8000 --reset
    python -m tests.fuzz.api PORT TOKEN [EXAMPLES [SEED [PATTERN]]]

It talks only to a portal on this machine, and changes its data: use a demo that you can throw away. PATTERN picks
operations, such as `POST .*/calls/`. Prints each fault once, and exits 1 if there is any.
"""

import re
import sys
from collections import Counter
from random import Random

import hypothesis
import requests
import schemathesis
from hypothesis import strategies
from schemathesis.checks import not_a_server_error
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi import checks

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
LOCKS_US_OUT = re.compile(r"(PATCH|PUT|DELETE) /api/v1/(tokens|users)/")


class Explorer:
    def __init__(self, port, token):
        self.origin, self.session = f"http://127.0.0.1:{int(port)}", requests.Session()
        self.session.trust_env, self.session.headers["Authorization"] = False, f"Token {token}"
        self.schema = schemathesis.openapi.from_dict(self._get("/api/v1/schema/?format=json"))
        self.statuses, self.faults, self.seen = Counter(), {}, {}
        day = (self._rows("/api/v1/public/runs/?kind=day") or [{"date": "2021-01-15"}])[0]["date"]
        self.known = {"day": day, "month": day[:7], "period": 9, "row": 0, "version": 1, "extension": "csv", "id": 1}

    def operations(self, pattern=""):
        """Those that read come first, while the data is still as it was seeded."""
        found = [result.ok() for result in self.schema.get_all_operations()]
        found = [each for each in found if re.search(pattern, each.label) and not LOCKS_US_OUT.match(each.label)]
        return sorted(found, key=lambda operation: operation.method.upper() != "GET")

    def explore(self, operation, examples, seed):
        """Most requests are given ids and codes that exist, or they would get no further than a 404 or a 400."""
        real, random = self._real_path(operation.path), Random(f"{operation.label} {seed}")
        modes = (
            schemathesis.GenerationMode if operation.body or operation.query else [schemathesis.GenerationMode.POSITIVE]
        )

        @hypothesis.seed(seed)
        @hypothesis.settings(
            max_examples=examples,
            phases=[hypothesis.Phase.generate],
            database=None,
            deadline=None,
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(strategies.one_of([operation.as_strategy(mode) for mode in modes]))
        def send(case):
            if random.random() < 0.85:
                case.path_parameters.update(real)
                (case.query or {}).pop("page", None)
            for fields in (case.query, case.body):
                for name, value in fields.items() if isinstance(fields, dict) else ():
                    if isinstance(value, str) and name in self.seen and random.random() < 0.6:
                        fields[name] = self.seen[name]
            response = case.call(self.origin, self.session, allow_redirects=False, timeout=300)
            self.statuses[response.status_code] += 1
            if operation.method.upper() == "GET" and response.content.startswith(b'{"count"'):
                for row in response.json()["results"][:1]:
                    self.seen |= {name: value for name, value in row.items() if value and isinstance(value, str)}
            try:
                case.validate_response(response, checks=CHECKS)
            except FailureGroup as group:
                for failure in group.exceptions:
                    request, message = response.request, " ".join(failure.message.split())
                    told = f"{request.url.removeprefix(self.origin):.200} {request.body!r:.200}: {message:.400}"
                    self.faults.setdefault(f"{operation.label}: {failure.title}", told)

        send()

    def _real_path(self, path):
        real = {name: self.known[name] for name in re.findall(r"\{(\w+)\}", path) if name in self.known}
        listing, name = re.match(r"([^{]*)(?:\{(\w+)\})?", path).groups()
        if name and name != "day" and (rows := self._rows(listing)) and name in rows[0]:
            real[name] = rows[0][name]
        return real

    def _rows(self, address):
        found = self._get(address)
        return found.get("results", []) if isinstance(found, dict) else found

    def _get(self, address):
        response = self.session.get(self.origin + address, allow_redirects=False, timeout=300)
        return response.json() if response.ok and "json" in response.headers["Content-Type"] else {}


def main(port, token, examples=20, seed=0, pattern=""):
    explorer = Explorer(port, token)
    for operation in (operations := explorer.operations(pattern)):
        before = len(explorer.faults)
        explorer.explore(operation, int(examples), int(seed))
        for fault, told in list(explorer.faults.items())[before:]:
            print(f"{fault}\n  {told}", flush=True)
    answers = dict(sorted(explorer.statuses.items()))
    print(f"{len(operations)} operations, {len(explorer.faults)} faults. Answers: {answers}")
    return bool(explorer.faults)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
