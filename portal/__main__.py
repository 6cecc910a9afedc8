import sys

from portal.cli import program

sys.exit(program())
