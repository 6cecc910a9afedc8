"""Reads docker/, so that the tests start the commands, environment and health checks that are shipped.

Only what Docker would provide is replaced: folders, ports, and the addresses of PostgreSQL and Redis.
"""

import re
import shlex
from functools import cache
from pathlib import Path

import yaml

DOCKER = Path(__file__).parents[2] / "docker"


@cache
def services():
    return yaml.safe_load((DOCKER / "compose.yaml").read_text(encoding="utf-8"))["services"]


def image_environment():
    """What the Dockerfile sets, but for its PATH."""
    text = (DOCKER / "Dockerfile").read_text(encoding="utf-8").replace("\\\n", " ")
    pairs = (pair for line in re.findall(r"^ENV (.*)", text, re.MULTILINE) for pair in shlex.split(line))
    return dict(pair.split("=", 1) for pair in pairs if not pair.startswith("PATH="))


def example_environment():
    return dict(re.findall(r"^(\w+)=(.*)", (DOCKER / "env.example").read_text(encoding="utf-8"), re.MULTILINE))


class Compose:
    """compose.yaml on this machine. `filled` is what an operator writes in .env, and `places` what Docker provides."""

    def __init__(self, filled, places):
        self.variables, self.places = example_environment() | filled, places

    def placed(self, text):
        """In one pass, so that no replacement is replaced again."""
        pattern = "|".join(map(re.escape, sorted(self.places, key=len, reverse=True)))
        return re.sub(pattern, lambda found: str(self.places[found[0]]), text)

    def _value(self, text):
        def variable(found):
            assert found[0] == "$$" or self.variables[found[1]], f"{found[1]} is blank in .env"
            return "$" if found[0] == "$$" else self.variables[found[1]]

        return re.sub(r"\$\$|\$\{(\w+)(?::\?[^}]*)?}", variable, self.placed(text))

    def command(self, name):
        return [self._value(word) for word in services()[name]["command"]]

    def environment(self, name):
        service, environment = services()[name], {}
        if service["image"] == "istmo":
            environment |= {key: self.placed(value) for key, value in image_environment().items()}
        if service.get("env_file") == ".env":
            environment |= self.variables
        return environment | {key: self._value(value) for key, value in service.get("environment", {}).items()}

    def health_check(self, name):
        kind, *words = map(self._value, services()[name]["healthcheck"]["test"])
        return {"CMD": words, "CMD-SHELL": ["sh", "-c", *words]}[kind]
