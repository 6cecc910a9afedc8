"""A command's help and its complaints about arguments, in the user's language.

The English is in each command's module. The Spanish is in `usage.es.toml`, which is read only to print the help.
"""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from portal.text import Text

ARGPARSE_SPANISH = {
    "usage: ": "uso: ",
    "positional arguments": "argumentos",
    "options": "opciones",
    "show this help message and exit": "muestra esta ayuda y termina",
    "show program's version number and exit": "muestra la versión y termina",
    "argument %(argument_name)s: %(message)s": "argumento %(argument_name)s: %(message)s",
    "the following arguments are required: %s": "faltan estos argumentos: %s",
    "one of the arguments %s is required": "falta uno de estos argumentos: %s",
    "unrecognized arguments: %s": "argumentos desconocidos: %s",
    "not allowed with argument %s": "no se admite junto con %s",
    "ignored explicit argument %r": "no lleva valor, y se le dio %r",
    "expected one argument": "necesita un valor",
    "expected at most one argument": "admite un valor como máximo",
    "expected at least one argument": "necesita al menos un valor",
    "ambiguous option: %(option)s could match %(matches)s": "opción ambigua: %(option)s puede ser %(matches)s",
    "invalid %(type)s value: %(value)r": "valor no válido: %(value)r",
    "invalid choice: %(value)r (choose from %(choices)s)": "%(value)r no es válido (elija entre %(choices)s)",
}
PLACEHOLDERS = {
    "ADDRESS": "DIRECCIÓN",
    "ALLOCATIONS": "ASIGNACIONES",
    "ARCHIVE": "ARCHIVO",
    "ARGUMENTS": "ARGUMENTOS",
    "BUNDLE.zip": "PAQUETE.zip",
    "CASE": "CASO",
    "CODE": "CÓDIGO",
    "COMMAND": "COMANDO",
    "DATE": "FECHA",
    "DIR": "CARPETA",
    "EMAIL": "CORREO",
    "FILE": "ARCHIVO",
    "FILE.raw": "ARCHIVO.raw",
    "HOST": "DIRECCIÓN",
    "HOURS": "HORAS",
    "N": "N",
    "NAME": "NOMBRE",
    "NUMBER=AREA": "NÚMERO=ÁREA",
    "PACKAGE": "PAQUETE",
    "PORT": "PUERTO",
    "SEED": "SEMILLA",
    "SHA256": "SHA256",
    "USERNAME": "USUARIO",
    "YYYY-MM-DD": "AAAA-MM-DD",
}
_language = ContextVar("language", default="en")


class BadOption(argparse.ArgumentTypeError):
    """Raised by an option's `type` to say what is wrong with the value."""

    def __init__(self, reason: Text) -> None:
        super().__init__(reason.in_language(_language.get()))


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Parsers that are made and used inside the block speak this language. argparse ships no translations."""
    english, earlier = vars(argparse)["_"], _language.set(language)
    if language == "es":
        vars(argparse)["_"] = lambda message: ARGPARSE_SPANISH.get(message, message)
    try:
        yield
    finally:
        vars(argparse)["_"] = english
        _language.reset(earlier)


def spanish_help() -> dict[str, dict[str, str]]:
    """By command: its description under `about`, and each argument's help under the argument's name."""
    import tomllib

    return tomllib.loads(Path(__file__).with_name("usage.es.toml").read_text(encoding="utf-8"))


class CommandParser(argparse.ArgumentParser):
    """The parser of `istmo` or of one subcommand. Whatever lacks its Spanish stays in English."""

    def parse_known_args(self, *args: Any, **kwargs: Any) -> Any:
        for action in self._actions if _language.get() == "es" else ():
            if action.nargs != 0 and (action.metavar or not action.choices):
                action.metavar = PLACEHOLDERS.get(str(action.metavar or action.dest.upper()), action.metavar)
        return super().parse_known_args(*args, **kwargs)

    def format_help(self) -> str:
        if _language.get() == "es":
            self._translate(spanish_help())
        return super().format_help()

    def _translate(self, spanish: dict[str, dict[str, str]]) -> None:
        own = {"lang": spanish["istmo"]["lang"], **spanish.get(self.prog.split()[-1], {})}
        self.description, self.epilog = own.get("about", self.description), own.get("epilog", self.epilog)
        for action in self._actions:
            action.help = own.get(action.dest, action.help)
            for listed in getattr(action, "_choices_actions", ()):
                listed.help = spanish.get(listed.dest, {}).get("about", listed.help).partition("\n")[0]
