"""Create the first EOR administrator, or give one its access back.

Prints a link with which to choose the password. The first use also creates EOR, CRIE and the six OS/OMs. For an
existing user of EOR, it discards the password, the lockout and the second step.
"""

import argparse

from portal import console
from portal.commands.manage import open_database
from portal.problems import BadInput, Problem
from portal.text import Text

_AGAIN = Text("Correct it, and run the command again.", "Corríjalo y ejecute de nuevo el comando.")
_READY = Text("{name} administers EOR, and may sign in.", "{name} administra el EOR y ya puede iniciar sesión.")
_LINK = Text(
    "{name} administers EOR. Start the portal, and choose its password here within three days.\n"
    "If the portal has another address or port, put that in the link:\n{link}",
    "{name} administra el EOR. Inicie el portal y elija su contraseña aquí, antes de tres días.\n"
    "Si el portal tiene otra dirección u otro puerto, póngalos en el enlace:\n{link}",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("username", help="the name with which it signs in")
    parser.add_argument("--email", default="", help="where a forgotten password's link goes")
    parser.add_argument("--password-stdin", action="store_true", help="read the password from standard input instead")


def run(options: argparse.Namespace) -> None:
    open_database()
    from django.core.management import call_command
    from django.utils import translation

    from portal.accounts import passwords, people
    from portal.accounts.forms import AppointmentForm

    password = console.read_line() if options.password_stdin else None
    with translation.override(options.lang):
        form = AppointmentForm({"username": options.username, "email": options.email}, password=password)
        if not form.is_valid():
            reasons = [
                f"{field}: {error}".removeprefix("__all__: ")
                for field, errors in form.errors.items()
                for error in errors
            ]
            raise BadInput(Problem(Text(reason, reason), _AGAIN) for reason in reasons)
    call_command("migrate", verbosity=0)
    user = people.appoint_from_console(password=password, **form.cleaned_data)
    done = _LINK if password is None else _READY
    print(done.format(name=user.username, link=passwords.link_for(user)).in_language(options.lang))
