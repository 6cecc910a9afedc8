"""The codes of notices and payments, and how they are found in what a payer wrote."""

import re


def notice_code(number: int) -> str:
    return f"AV-{number:06}"


def payment_code(number: int) -> str:
    return f"PG-{number:06}"


def numbers_in(reference: str, prefix: str = "AV") -> list[int]:
    """The numbers that a reference names, in its order. Banks change the case, and drop or replace the hyphen."""
    return list(dict.fromkeys(map(int, re.findall(rf"{prefix}[\W_]{{0,3}}([0-9]{{6}})(?![0-9])", reference.upper()))))


def bare(text: str) -> str:
    """An account's number, or a name, with only its letters and digits."""
    return "".join(filter(str.isalnum, text)).upper()
