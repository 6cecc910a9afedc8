"""Finds a request that each operation accepts, and has Schemathesis vary it."""

import io
import json
import re
import traceback
from collections import Counter, defaultdict
from functools import cache
from random import Random
from urllib.parse import unquote

import hypothesis
import requests
import schemathesis
import urllib3
from django.contrib.auth.models import AnonymousUser
from django.db import transaction
from django.test import Client
from django.urls import Resolver404, resolve
from hypothesis import strategies
from schemathesis.checks import not_a_server_error
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi import checks

from portal.accounts import tokens
from portal.jobs.runner import run_waiting
from portal.web.access import may_use
from tests.fuzz.mutations import AWKWARD, mutated
from tests.fuzz.sound_requests import DRAFTS, SoundRequests

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
ORIGIN = "http://testserver"


class Explorer:
    def __init__(self, users):
        """`users` has one user for each role. A stranger is tried as well."""
        self.users, self.clients = {**users, "stranger": AnonymousUser()}, {}
        self.tokens = {role: tokens.issue(user, "Schemathesis")[1] for role, user in users.items()}
        for role, user in self.users.items():
            self.clients[role] = Client(raise_request_exception=False, headers={"Accept-Language": "en"})
            if user.is_authenticated:
                self.clients[role].force_login(user, "portal.accounts.backends.Backend")
        self.get = cache(self._get)
        described = self._get("stranger", "/api/v1/schema/?format=json")
        self.schema, self.sound = schemathesis.openapi.from_dict(described), SoundRequests(described, self.get)
        self.statuses, self.reached, self.open_to = defaultdict(Counter), defaultdict(set), defaultdict(set)
        self.faults, self.refusals = {}, {}

    @property
    def succeeded(self):
        return set().union(*self.reached.values())

    def operations(self, pattern=""):
        found = [result.ok() for result in self.schema.get_all_operations()]
        return [operation for operation in found if re.search(pattern, operation.label)]

    def add_drafts(self):
        """Make the rows that the demo lacks, and run their jobs. Only these requests are not undone."""
        for role, method, path in DRAFTS:
            self._first_accepted(self.schema[f"/api/v1/{path}"][method], role, keep=True)
            self.get.cache_clear()
        run_waiting()
        self.get.cache_clear()

    def explore(self, operation, examples, seed):
        """Every role sends a sound request. Those that may use the route go on to the examples."""
        try:
            self._explore(operation, examples, Random(f"{operation.label} {seed}"))
        except Exception as error:  # One operation that cannot be tried must not hide the others.
            self.faults[f"{operation.label}: not tried in full"] = "".join(traceback.format_exception(error)[-3:])[:900]

    def _explore(self, operation, examples, random):
        sound = {role: found for role in self.users if (found := self._first_accepted(operation, role))}
        if not (sound and examples and (operation.body or operation.query or operation.path_parameters)):
            return
        asks = operation.body or operation.query
        modes = list(schemathesis.GenerationMode) if asks else [schemathesis.GenerationMode.POSITIVE]

        @hypothesis.seed(random.getrandbits(32))
        @hypothesis.settings(
            max_examples=examples if asks else -(-examples // 4),
            phases=[hypothesis.Phase.generate],
            database=None,
            deadline=None,
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(strategies.one_of([operation.as_strategy(mode) for mode in modes]))
        def send(made):
            for role, request in sound.items():
                self._send(_blended(request, made, random) if asks else made, role)

        send()

    def _first_accepted(self, operation, role, keep=False):
        """The first sound request to get a 2xx, or else the one that got furthest. None if the role is shut out."""
        tried = []
        for fields in self.sound.of(operation, role):
            case = operation.Case(**fields)
            status = self._send(case, role, keep)
            if not self._may_use(case, role):
                if status not in (401, 403, 404):
                    self.faults[f"{operation.label}: open to {role}"] = f"It answered {status}"
                return None
            self.open_to[role].add(operation.label)
            if status < 300:
                return case
            tried.append((status in (403, 404), len(tried), case))
        return min(tried)[-1]

    def _may_use(self, case, role):
        try:
            view = resolve(unquote(case.formatted_path)).func
        except Resolver404:
            return False
        return may_use(self.users[role], view, case.method.upper())

    def _send(self, case, role, keep=False):
        label, sent = case.operation.label, _prepared(case)
        # A token cannot make another, so that one request goes by the session.
        by_token = role in self.tokens and label != "POST /api/v1/tokens/"
        with transaction.atomic():
            answer = self.clients[role].generic(
                sent.method,
                sent.path_url,
                sent.body or b"",
                sent.headers.get("Content-Type", "application/json"),
                headers={"Authorization": f"Token {self.tokens[role]}"} if by_token else {},
            )
            content = answer.getvalue()
            transaction.set_rollback(not keep)
        self.statuses[role][status := answer.status_code] += 1
        if status < 300:
            self.reached[role].add(label)
        elif label not in self.refusals or (status not in (401, 403, 404) and self.refusals[label][0] in (403, 404)):
            self.refusals[label] = status, sent.path_url, _cause(content)
        told = f"{role} {sent.path_url:.200} {sent.body!r:.300}"
        if answer.exc_info:
            ours = [frame for frame in traceback.extract_tb(answer.exc_info[2]) if "/lib/" not in frame.filename]
            self.faults.setdefault(f"{label}: {ours[-1].filename}:{ours[-1].lineno}", f"{told}: {answer.exc_info[1]!r}")
            return status
        raw = urllib3.HTTPResponse(io.BytesIO(content), dict(answer.headers), status, 11, preload_content=False)
        try:
            case.validate_response(requests.adapters.HTTPAdapter().build_response(sent, raw), checks=CHECKS)
        except FailureGroup as group:
            for failure in group.exceptions:
                self.faults.setdefault(f"{label}: {failure.title}", f"{told}: {' '.join(failure.message.split()):.400}")
        return status

    def _get(self, role, address):
        answer = self.clients[role].get(address)
        return answer.json() if answer.status_code == 200 and "json" in answer["Content-Type"] else {}


def _blended(sound, made, random):
    """Mostly, the sound request with one field from the made one: otherwise few would get past the first check."""
    if random.random() < 0.3:
        made.path_parameters = sound.path_parameters
        return made
    fields = {"path_parameters": sound.path_parameters, "query": _varied(sound.query, made.query, random)}
    if sound.media_type:
        fields |= {"media_type": sound.media_type, "body": _varied(sound.body, made.body, random, sound.media_type)}
    return sound.operation.Case(**fields)


def _varied(sound, made, random, media_type=""):
    made = made if isinstance(made, dict) and (not media_type or _is_json(made)) else {}
    if not (names := sorted({*(sound or {}), *made})):
        return sound
    name = random.choice(names)
    if isinstance(own := (sound or {}).get(name), tuple):
        return {**sound, name: (own[0], mutated(own[1], random))}
    return {**(sound or {}), name: made[name] if name in made and random.random() < 0.6 else random.choice(AWKWARD)}


def _is_json(value):
    try:
        return bool(json.dumps(value))
    except TypeError:
        return False


def _prepared(case):
    """The request as it would travel. In a sound form, a file is its name and its content."""
    if case.meta is not None or case.media_type != "multipart/form-data":
        wanted = ("method", "url", "headers", "params", "data", "json", "files")
        given = case.as_transport_kwargs(base_url=ORIGIN)
        return requests.Request(**{name: given[name] for name in wanted if name in given}).prepare()
    parts = {
        name: value if isinstance(value, tuple) else (None, str(value).encode(errors="replace"))
        for name, value in case.body.items()
    }
    return requests.Request(case.method, ORIGIN + case.formatted_path, files=parts, params=case.query).prepare()


def _cause(content):
    try:
        error = json.loads(content)["error"]
    except (ValueError, KeyError, TypeError):
        return ""
    return " ".join([error["message"], *(f"{each['column']}: {each['cause']}" for each in error["problems"])])[:250]
