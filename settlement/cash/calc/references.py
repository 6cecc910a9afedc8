"""The codes of notices and payments, and how they are found in what a payer wrote."""

import re


def notice_code(number: int) -> str:
    return f"AV-{number:06}"


def payment_code(number: int) -> str:
    return f"PG-{number:06}"


def numbers_in(reference: str, prefix: str = "AV") -> list[int]:
    """The numbers that a reference names, in its order. Banks change the case, and drop or replace the hyphen.

    Payers drop the zeros, which is read only after a hyphen: «Av. 12» is a street.
    """
    whole, short = rf"{prefix}[\W_]{{0,3}}([0-9]{{6}}|0[0-9]{{2}} [0-9]{{3}})", rf"\b{prefix}-([0-9]{{1,5}})"
    found = re.findall(rf"(?:{whole}|{short})(?![0-9])", reference.upper())
    return list(dict.fromkeys(int("".join(digits).replace(" ", "")) for digits in found))


def bare(text: str) -> str:
    """An account's number, or a name, with only its letters and digits."""
    return "".join(filter(str.isalnum, text)).upper()
