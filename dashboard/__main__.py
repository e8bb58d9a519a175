"""`python -m dashboard` is the `esn2` command."""

import sys

from dashboard.cli import main

sys.exit(main())
