"""`python -m istmo` is the `istmo` command."""

from portal.cli import program

raise SystemExit(program())
