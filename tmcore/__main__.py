"""`python -m tmcore` is the `tmcore` command."""

import sys

from .cli.main import main

sys.exit(main())
