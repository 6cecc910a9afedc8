#!/usr/bin/env python
"""Django's management commands. An installed copy has them as `istmo manage`."""

import sys

from portal.commands.manage import forward

if __name__ == "__main__":
    forward(sys.argv[1:])
