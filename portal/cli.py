"""The `istmo` command.

A subcommand is a module in the `commands` folder of one of the five packages, found by its name. The first line of
its docstring is its summary, and it has `add_arguments(parser)` and `run(options)`; `run` may return an exit status.
Only the module that was asked for is imported, so a calculation never pays for loading Django. The Spanish of its help
is in `usage.es.toml`.
"""

import argparse
import ast
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from portal import __version__, console, disk, startup
from portal.discovery import PACKAGES
from portal.problems import BadInput, Refused, RunFailed
from portal.tables.read_log import recording
from portal.text import Text
from portal.usage import CommandParser, speaking

_COMMANDS = Text("commands", "comandos")
_INTERRUPTED = Text("istmo: interrupted", "istmo: interrumpido")


def _commands() -> dict[str, tuple[str, Path]]:
    """Each subcommand's module name and source file."""
    found = {}
    for package in ("istmo", *PACKAGES):
        spec = find_spec(f"{package}.commands")
        assert spec and spec.origin
        for source in sorted(Path(spec.origin).parent.glob("[a-z]*.py")):
            found[source.stem.replace("_", "-")] = (f"{package}.commands.{source.stem}", source)
    return found


def _summary(source: Path) -> str:
    return (ast.get_docstring(ast.parse(source.read_text(encoding="utf-8"))) or "").partition("\n")[0]


def _parser(wanted: str, language: str) -> argparse.ArgumentParser:
    parser = CommandParser(
        prog="istmo",
        description="Clear and settle Central America's Regional Electricity Market.",
        epilog="Exit status: 0 done; 2 bad input, and nothing written; 1 any other failure.",
    )
    parser.add_argument("--version", action="version", version=f"istmo {__version__}")
    subparsers = parser.add_subparsers(title=_COMMANDS.in_language(language), metavar="COMMAND", required=True)
    commands = _commands()
    if wanted not in commands:
        for name, (_, source) in commands.items():
            subparsers.add_parser(name, help=_summary(source))
        _add_language(parser, language)
        return parser
    module = import_module(commands[wanted][0])
    command = subparsers.add_parser(
        wanted, description=module.__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    module.add_arguments(command)
    _add_language(command, language)
    command.set_defaults(run=module.run)
    return parser


def _add_language(parser: argparse.ArgumentParser, language: str) -> None:
    told = "language of the help and the messages (default: ISTMO_LANG, or else the system's)"
    parser.add_argument("--lang", choices=console.LANGUAGES, default=language, help=told)


def _command_first(arguments: Sequence[str]) -> Sequence[str]:
    """The arguments with the subcommand first, since `--lang` may also stand before it. With none, ask for help."""
    first = arguments[0] if arguments else ""
    length = 2 if first == "--lang" else 1 if first.startswith("--lang=") else 0
    language, rest = arguments[:length], arguments[length:]
    return [rest[0], *language, *rest[1:]] if rest else ["--help"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one subcommand and return its exit status: 0 done, 2 bad input, 1 any other failure."""
    own_process = arguments is None
    arguments = sys.argv[1:] if arguments is None else arguments
    language = console.language_of(arguments)
    console.print_any_text()
    with startup.loading() if own_process else nullcontext(), speaking(language):
        arguments = _command_first(arguments)
        if own_process and not arguments[0].startswith("-"):
            startup.load_numpy()
        options = _parser(arguments[0], language).parse_args(arguments)
    try:
        with recording() as reading:
            status = options.run(options) or 0
        for unread in reading.unread:
            print(unread.describe(options.lang), file=sys.stderr)
        return status
    except BadInput as error:
        status, lines = 2, [problem.describe(options.lang) for problem in error.problems]
    except RunFailed as error:
        status, lines = 1, [reason.in_language(options.lang) for reason in error.reasons]
    except Refused as error:
        status, lines = 1, [error.reason.in_language(options.lang)]
    except OSError as error:
        status, lines = 1, [f"istmo: {error}"]
        if remedy := disk.remedy_for(error):
            lines.append(remedy.in_language(options.lang))
    except KeyboardInterrupt:
        status, lines = 1, [_INTERRUPTED.in_language(options.lang)]
    print("\n".join(lines), file=sys.stderr)
    return status


def program() -> int:
    """The entry point of `istmo`: `main`, for a process that does nothing else."""
    return startup.run_and_leave(main)
