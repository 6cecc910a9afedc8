"""What the commands print beside their results."""

import sys

from istmo.results import Calculation, Run


def print_warnings(results: Calculation | Run) -> None:
    """Print a calculation's warnings, except what was not read: `portal.cli` prints that for every command."""
    for warning in results.warnings[len(results.unread) :]:
        print(warning, file=sys.stderr)
