"""`--help`, and complaints about arguments, follow the user's language."""

import ctypes
import re
import sys
from unittest import mock

import pytest

from portal import cli, console, usage

ENGLISH = re.compile(r"\b(the|and|of|with|usage|options|arguments?|default|invalid|required|expected|CASE|DIR)\b")


def printed(capsys, *arguments):
    with pytest.raises(SystemExit):
        cli.main(arguments)
    return "".join(capsys.readouterr())


@pytest.mark.parametrize("command", cli._commands())
def test_each_command_has_all_of_its_help_in_spanish(command, capsys):
    """Add what is missing to portal/usage.es.toml. Its figures and file names must be those of the English."""
    parser = cli._parser(command, "en")._actions[-1].choices[command]
    own = [action for action in parser._actions if action.dest not in ("help", "lang")]
    english = {"about": parser.description} | {action.dest: action.help or "" for action in own}
    spanish = usage.spanish_help().get(command, {})
    assert spanish.keys() == english.keys()
    for key, text in english.items():
        facts = [set(re.findall(r"\d+|\w+\.(?:csv|toml|json)|ISTMO_\w+", each)) for each in (text, spanish[key])]
        assert facts[0] == facts[1], key
    named = {action.metavar or action.dest.upper() for action in own if action.nargs != 0 and not action.choices}
    assert named <= usage.PLACEHOLDERS.keys()
    told = printed(capsys, command, "--lang", "es", "--help")
    assert told.startswith(f"uso: istmo {command}") and not ENGLISH.findall(told)
    assert printed(capsys, command, "--help").startswith("usage: ")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("", "Predespacha y concilia un día"),
        ("day", "faltan estos argumentos: CASO, --out"),
        ("day a --out", "argumento --out: necesita un valor"),
        ("day a --out b --fast", "argumentos desconocidos: --fast"),
        ("dia", "argumento COMANDO: 'dia' no es válido"),
        ("sample --out a --date ayer", "valor no válido: 'ayer'"),
        ("sample --out a --cvt --rules rtmer-2002", "no se admite junto con --cvt"),
        ("network a --out b --area x", "escriba un número"),
        ("demo --history-days x", "no es un número entero"),
    ],
)
def test_argparse_speaks_spanish_too(arguments, expected, capsys):
    told = printed(capsys, "--lang=es", *arguments.split())
    assert expected in told and not ENGLISH.findall(told)
    assert usage.spanish_help().keys() == {"istmo", *cli._commands()}


@pytest.mark.parametrize(
    ("arguments", "environment", "expected"),
    [
        ("--lang en", "ISTMO_LANG=es", "en"),
        ("", "ISTMO_LANG=en LANG=es_GT.UTF-8", "en"),
        ("", "LANG=es_GT.UTF-8", "es"),
        ("", "LC_ALL=C LANG=es_SV LANGUAGE=es", "en"),
        ("", "LC_MESSAGES=es_PA LANG=en_US", "es"),
        ("", "LANGUAGE=fr:es:en LANG=en_US", "es"),
        ("", "LANG=et_EE", "en"),
        ("", "WINDOWS=0x100A", "es"),  # Spanish of Guatemala
        ("", "WINDOWS=0x0409", "en"),
        ("", "", "en"),
    ],
)
def test_the_option_comes_before_the_environment_and_that_before_the_system(arguments, environment, expected):
    given, windows = dict(each.split("=") for each in environment.split()), mock.Mock()
    windows.kernel32.GetUserDefaultUILanguage.return_value = int(given.get("WINDOWS", "0"), 16)
    with (
        mock.patch.dict("os.environ", given, clear=True),
        mock.patch.object(sys, "platform", "win32" if "WINDOWS" in given else "linux"),
        mock.patch.object(ctypes, "windll", windows, create=True),
    ):
        assert console.language_of(["day", *arguments.split()]) == expected
